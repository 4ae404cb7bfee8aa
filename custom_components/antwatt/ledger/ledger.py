"""The bill, against that of the same energy used unscheduled at the same prices."""

from dataclasses import dataclass, field, replace
from datetime import datetime
from typing import Annotated

from ..common.errors import Repair
from ..control.device import Device
from ..control.home import Home
from ..model.clock import HOUR, SLOT, Period
from ..model.report import Baseline, Role
from ..model.slots import Draw
from ..planner.problem import Battery
from ..storage.home import ledger_store
from .book import Book
from .days import Day
from .history import History
from .pages import Prices


@dataclass(kw_only=True)
class StoredLedger:
    """Both books, and the days of the history that are not archived yet."""

    real: Annotated[Book, "real"] = field(default_factory=Book)
    possible: Annotated[Book, "possible"] = field(default_factory=Book)
    days: Annotated[dict[str, Day], "days"] = field(default_factory=dict)


@dataclass(frozen=True, kw_only=True)
class _Sample:
    """A device's draw from a moment on."""

    at: datetime
    power_kw: float
    real_kw: float
    """It differs from the other while the plan is only imagined."""
    baseline: Baseline
    observing: bool


class Ledger:
    """Keeps one book for the devices that Antwatt controls, and one for those that it only plans for."""

    history: History

    def __init__(self, home: Home) -> None:
        self._home = home
        self._store = ledger_store(home.hass, home.entry, StoredLedger)
        self._books = StoredLedger()
        self._samples: dict[str, _Sample] = {}
        self._rest: tuple[datetime, float] | None = None
        self._saved_at: datetime | None = None

    @property
    def real(self) -> Book:
        """What was saved."""
        return self._books.real

    @property
    def possible(self) -> Book:
        """What would have been saved while Antwatt only observed."""
        return self._books.possible

    async def async_load(self) -> None:
        """Read the books."""
        self._books = await self._store.async_load()
        self.history = History(self._home, self._books.days)
        await self.history.async_load()
        for store in (self._store, self.history.store):
            if store.damaged:
                repair = Repair(self._home.hass, "damaged_store", self._home.entry.entry_id)
                repair.show(name=self._home.name, file=store.damaged_file)

    async def async_save(self, now: datetime) -> None:
        """Price what is outstanding, and write the books."""
        self.reckon(now)
        await self._store.async_save(self._books)

    def note(self, device: Device, now: datetime) -> None:
        """Enter a device's draw since it was last noted, and take its present one."""
        if (last := self._samples.get(device.id)) and now > last.at:
            self._enter(device, last, now)
        imagined = device.observing and device.role is not Role.FIXED
        real_kw = device.usage(now).draw_kw
        power_kw = device.planned_kw(now) if imagined else real_kw
        self._samples[device.id] = _Sample(
            at=now,
            power_kw=power_kw or 0.0,
            real_kw=real_kw or 0.0,
            baseline=Baseline(0.0) if power_kw is None else device.behaviour.baseline(now, power_kw),
            observing=device.observing,
        )
        self.history.diary.follow(device, now)
        if last and last.real_kw != (real_kw or 0.0):
            self.note_meters(now)

    def note_house(self, now: datetime) -> None:
        """Do the same for the rest of the house, which decides whether a moved kWh was bought or was the sun's."""
        if self._rest:
            for book in self._open_books():
                book.enter_other(Draw(max(self._rest[0], now - SLOT), now, self._rest[1]))
        self._rest = (now, self._rest_kw(now))
        self.note_meters(now)

    def note_meters(self, now: datetime) -> None:
        """Give the history the grid's power and the generation from now on."""
        self.history.diary.follow_meters(now, self._grid_kw(now), self._home.house.generation_kw() or 0.0)

    def reckon(self, now: datetime) -> None:
        """Price what has been entered, with the newest plan's prices for the present."""
        if not (schedule := self._home.schedule) or now >= schedule.slots.end:
            return
        house, before, demand_cost = self._home.house, self.real.savings(), self.real.demand.cost
        prices = Prices.of(schedule.problem, schedule.slots.floor(now))
        batteries = [self._with_stated_wear(battery) for battery in schedule.problem.batteries]
        for book in self._open_books():
            book.turn_to(now, prices, batteries, self._counted_stretch())
        for book in (self.real, self.possible):
            book.reckon(now, batteries)
            if house.has_demand_charge and (pricing := self._home.prices.pricing):
                book.reckon_demand(now, pricing, house.billing.memory)
        self._value_stored_heat(now, schedule.outlook.mean_price)
        growth = {key: saving - before.get(key, 0) for key, saving in self.real.savings().items()}
        growth = {key: change for key, change in growth.items() if abs(change) > 1e-9}
        self.history.diary.enter_growth(now, growth, self.real.demand.cost - demand_cost)
        self.history.diary.settle(now)
        if self._saved_at is None or now - self._saved_at >= HOUR:
            self._saved_at = now
            self._store.save_soon(lambda: self._books)

    def _with_stated_wear(self, battery: Battery) -> Battery:
        """Count only the wear that the user stated. The planner adds some, so that no cycle is run for a trifle."""
        return replace(battery, wear_cost=self._home.devices[battery.id].answers.get("wear_cost") or 0.0)

    def _counted_stretch(self) -> Period | None:
        stretch = self._home.house.billing.memory.stretch
        return Period(stretch.start, stretch.end) if stretch and stretch.counted else None

    def _enter(self, device: Device, sample: _Sample, now: datetime) -> None:
        used = Draw(max(sample.at, now - SLOT), now, sample.power_kw)
        self.history.diary.enter(device.id, replace(used, power_kw=sample.real_kw))
        if device.role is Role.BATTERY:
            if sample.baseline.forced and not sample.observing:
                self.real.enter_forced(device.id, used)
            return
        earlier, own_book = sample.baseline.earlier, self.possible if sample.observing else self.real
        if used.power_kw or sample.baseline.power_kw:
            own_book.enter(device.id, used, Draw(used.start - earlier, now - earlier, sample.baseline.power_kw))
            for book in self._open_books():
                if book is not own_book:
                    book.enter_other(used)

    def _value_stored_heat(self, now: datetime, price: float) -> None:
        """Keep coasting from showing as a saving before it is paid for, and heating early as a loss."""
        for device in self._home.devices.values():
            if device.role is Role.BATTERY:
                continue
            book = self.possible if device.observing else self.real
            ahead_kwh = device.behaviour.baseline(now, 0.0).ahead_kwh
            if ahead_kwh is not None and (ahead_kwh or device.id in book.stored_worth):
                book.stored_worth[device.id] = ahead_kwh * price

    def _open_books(self) -> list[Book]:
        observing = {device.observing for device in self._home.devices.values() if device.role is not Role.FIXED}
        return [self.possible if each else self.real for each in observing]

    def _rest_kw(self, now: datetime) -> float:
        """Take the devices off the grid meter's reading, or failing that go by the forecast."""
        house = self._home.house
        draws_kw = {device: device.usage(now).draw_kw for device in self._home.devices.values()}
        blind = any(power_kw is None and device.role is Role.BATTERY for device, power_kw in draws_kw.items())
        if blind or (grid_kw := house.grid_kw()) is None:
            return house.base_kw(now) - (house.generation_kw() or 0.0)
        return grid_kw - sum(filter(None, draws_kw.values()))

    def _grid_kw(self, now: datetime) -> float:
        """Read the grid meter, or add up what is known. A battery in self-use neither buys nor sells."""
        house = self._home.house
        if (grid_kw := house.grid_kw()) is not None:
            return grid_kw
        samples = self._samples.items()
        known_kw = house.base_kw(now) - (house.generation_kw() or 0.0) + sum(each.real_kw for _, each in samples)
        batteries = [each for key, each in samples if self._home.devices[key].role is Role.BATTERY]
        self_use_kw = sum(each.real_kw for each in batteries if not each.baseline.forced)
        if self_use_kw > 0:
            return min(known_kw, 0)
        return max(known_kw, 0) if self_use_kw < 0 else known_kw

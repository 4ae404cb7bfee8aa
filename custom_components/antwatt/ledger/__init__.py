"""What Antwatt has saved: the bill, against that of the same energy used unscheduled at the same prices."""

from dataclasses import dataclass, field
from datetime import datetime
from typing import TYPE_CHECKING

from ..clock import HOUR
from ..const import SLOT
from ..devices.base import AnyDevice, Baseline
from ..slots import Draw
from ..storage import LEDGER, RecordStore
from .book import Book
from .pages import Prices

if TYPE_CHECKING:
    from ..coordinator import AntwattCoordinator


@dataclass(kw_only=True)
class StoredLedger:
    """Both books."""

    real: Book = field(default_factory=Book)
    possible: Book = field(default_factory=Book)


@dataclass(frozen=True, kw_only=True)
class _Sample:
    """A device's draw from a moment on."""

    at: datetime
    power_kw: float
    baseline: Baseline
    observing: bool
    forced: bool


class Ledger:
    """Keeps one book for the devices that Antwatt controls, and one for those that it only plans for."""

    def __init__(self, home: AntwattCoordinator) -> None:
        self._home = home
        self._store = RecordStore(home.hass, StoredLedger, f"{home.config_entry.entry_id}.{LEDGER}", home.name)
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

    async def async_save(self, now: datetime) -> None:
        """Enter what is outstanding, and write the books."""
        for device in self._home.devices.values():
            self.note(device, now)
        self.reckon(now)
        await self._store.async_save(self._books)

    def note(self, device: AnyDevice, now: datetime) -> None:
        """Enter a device's draw since it was last noted, and take its present one."""
        if (last := self._samples.get(device.id)) and now > last.at:
            self._enter(device.id, last, now)
        power_kw = device.planned_kw(now) if device.observing and device.controls else device.draw_kw(now)
        self._samples[device.id] = _Sample(
            at=now,
            power_kw=power_kw or 0.0,
            baseline=Baseline(0.0) if power_kw is None else device.baseline(now, power_kw),
            observing=device.observing,
            forced=power_kw is not None and not device.observing and device.forced,
        )

    def note_house(self, now: datetime) -> None:
        """Do the same for the rest of the house, which decides whether a moved kWh was bought or was the sun's."""
        if self._rest:
            for book in self._open_books():
                book.enter_other(Draw(max(self._rest[0], now - SLOT), now, self._rest[1]))
        self._rest = (now, self._rest_kw(now))

    def reckon(self, now: datetime) -> None:
        """Price what has been entered, with the newest plan's prices for the present."""
        if not (schedule := self._home.data) or now >= schedule.slots.end:
            return
        problem = schedule.problem
        for book in self._open_books():
            book.turn_to(now, Prices.of(problem, schedule.slots.floor(now)), problem.batteries)
        for book in (self.real, self.possible):
            book.reckon(now, problem.batteries)
        self._value_stored_heat(schedule.outlook.mean_price)
        if self._saved_at is None or now - self._saved_at >= HOUR:
            self._saved_at = now
            self._store.save_soon(lambda: self._books)

    def _enter(self, device_id: str, sample: _Sample, now: datetime) -> None:
        used = Draw(max(sample.at, now - SLOT), now, sample.power_kw)
        if self._is_battery(device_id):
            if sample.forced:
                self.real.enter_forced(device_id, used)
            return
        earlier, own_book = sample.baseline.earlier, self.possible if sample.observing else self.real
        if used.power_kw or sample.baseline.power_kw:
            own_book.enter(device_id, used, Draw(used.start - earlier, now - earlier, sample.baseline.power_kw))
            for book in self._open_books():
                if book is not own_book:
                    book.enter_other(used)

    def _value_stored_heat(self, price: float) -> None:
        """Keep coasting from showing as a saving before it is paid for, and heating early as a loss."""
        for device in self._home.devices.values():
            book = self.possible if device.observing else self.real
            if not self._is_battery(device.id) and (
                (ahead_kwh := device.ahead_kwh()) or device.id in book.stored_worth
            ):
                book.stored_worth[device.id] = ahead_kwh * price

    def _is_battery(self, device_id: str) -> bool:
        schedule = self._home.data
        return schedule is not None and any(battery.id == device_id for battery in schedule.problem.batteries)

    def _open_books(self) -> list[Book]:
        observing = {device.observing for device in self._home.devices.values() if device.controls}
        return [self.possible if each else self.real for each in observing]

    def _rest_kw(self, now: datetime) -> float:
        """Take the devices off the grid meter's reading, or failing that go by the forecast."""
        house = self._home.house
        draws_kw = {key: device.draw_kw(now) for key, device in self._home.devices.items()}
        blind = any(power_kw is None and self._is_battery(key) for key, power_kw in draws_kw.items())
        if blind or (grid_kw := house.grid_kw()) is None:
            return house.base_kw(now) - (house.generation_kw() or 0.0)
        return grid_kw - sum(filter(None, draws_kw.values()))

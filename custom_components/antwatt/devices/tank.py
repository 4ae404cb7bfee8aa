"""A hot-water tank that is planned by its temperature, however it is switched."""

from abc import abstractmethod
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from datetime import datetime, time
from typing import Any

from homeassistant.helpers import issue_registry as ir
import numpy as np

from .. import history
from ..clock import DAY, HOUR, MINUTE, Period, next_time
from ..const import DOMAIN
from ..errors import async_raise_repair
from ..learning.tank import fit_water, usual_water
from ..outlook import Outlook
from ..planner.problem import Floats
from ..reason import Reason
from ..slots import Slots
from .actuator import Actuator, Change
from .base import Baseline, Device, Wish
from .elastic import ElasticSettings
from .heat_shift import Leeway, Temper
from .heat_store import HeatMemory, HeatSettings, HeatStore
from .legionella import MARGIN_C, Legionella
from .shadow_tank import CYCLING_C, ShadowTank
from .temperatures import async_past_c, quarters, sensed_c

ENTITY_KEYS = Device.entity_keys | {"deadline", "run_now"}
# The water is hot this long before it must be, in case it heats more slowly than the model says.
READY_EARLY = 30 * MINUTE
# A tank cools by degrees in this time, so a sensor that has said nothing is stuck.
SILENT_FOR = 12 * HOUR


@dataclass(frozen=True, kw_only=True)
class HotWaterSettings(HeatSettings, ElasticSettings):
    """The answers to the form."""

    also_ready: time | None = None
    litres: float = 200.0
    min_c: float = 45.0
    hot_c: float = 60.0
    extra_c: float = 0.0
    legionella: bool = False
    legionella_c: float = 60.0


def ready_times(clocks: list[time | None], now: datetime, until: datetime) -> Iterator[datetime]:
    """Yield each moment up to `until` at which one of the clock times comes round."""
    for clock in {clock for clock in clocks if clock is not None}:
        ready = now
        while (ready := next_time(clock, ready)) <= until:
            yield ready


@dataclass(kw_only=True)
class TankMemory(HeatMemory):
    """What was asked for beside the daily times, and the weekly run."""

    asked: Period | None = None
    legionella: Legionella = field(default_factory=Legionella)
    shadow: ShadowTank | None = None


class Tank[M: TankMemory](HeatStore[HotWaterSettings, M]):
    """Lets the water cool towards its minimum while power is dear, and has it hot at the set times."""

    settings_type = HotWaterSettings
    entity_keys = ENTITY_KEYS
    temper = Temper(reluctance=0.004, strictness=0.2, write_cost=0.4, felt=False, swing_c=2 * CYCLING_C)

    @abstractmethod
    def offsets_c(self, own_c: float) -> tuple[float, float]:
        """Return the lowest and the highest offset that can be set."""

    def connect(self) -> None:
        """Start with the usual tank."""
        super().connect()
        self._water = usual_water(self.settings.power_kw, self.settings.litres)
        self.model = self._water.model
        if not self.settings.legionella:
            self.memory.legionella = Legionella()
        self.memory.legionella.hot_since = None  # Nobody watched while Antwatt was stopped.

    def water_c(self, now: datetime) -> float | None:
        """Return the water's temperature, if it can be believed."""
        state = self.hass.states.get(self.thermometer)
        return sensed_c(self.hass, state) if state and now - state.last_reported < SILENT_FOR else None

    def observe(self, now: datetime, changes: Mapping[Actuator[Any], Change[Any]]) -> None:
        """Follow the weekly run."""
        super().observe(now, changes)
        if self.memory.asked and self.memory.asked.end <= now:
            self.memory.asked = None
        run, water_c = self.memory.legionella, self.water_c(now)
        if self.settings.legionella and run.watch(now, water_c is not None and water_c >= self.settings.legionella_c):
            self.changed()
        if self.observing:
            run.start = None
        self._complain(run.late(now) and not self.observing)
        self._follow_shadow(now, water_c)

    def baseline(self, now: datetime, power_kw: float) -> Baseline:
        """Go by the meter and the sensor where there are both, and otherwise by the model."""
        if shadow := self.memory.shadow:
            return Baseline(power_kw - shadow.extra_share * self.settings.power_kw)
        return super().baseline(now, power_kw)

    def ahead_kwh(self) -> float:
        """Return the heat that it holds beyond the baseline's."""
        if shadow := self.memory.shadow:
            return shadow.lead_c / self.model.rate_c_per_hour * self.settings.power_kw
        return super().ahead_kwh()

    def stop(self, now: datetime) -> None:
        """Withdraw the repair too."""
        super().stop(now)
        self._complain(False)

    def leeway(self, outlook: Outlook, own_c: float) -> Leeway:
        """Offer all from the minimum up, except at the set times and in the weekly run."""
        slots, (lowest_c, highest_c) = outlook.slots, self.offsets_c(own_c)
        ready = ready_times([self.memory.deadline, self.settings.also_ready], slots.now, slots.end)
        periods = [Period(when - READY_EARLY, when) for when in ready] + [each for each in [self.memory.asked] if each]
        hot = sum((slots.shares(period) for period in periods), np.zeros(slots.count)) > 0
        run = self._place_legionella(outlook)
        weekly = slots.shares(run) > 0 if run else np.zeros(slots.count, dtype=bool)
        return Leeway(
            setpoint_c=np.where(weekly, self.legionella_goal_c(own_c), own_c),
            offsets_c=tuple(sorted({lowest_c, 0.0, highest_c})),
            lowest_c=np.where(hot | weekly, 0, lowest_c),
            highest_c=np.where(weekly, 0, highest_c),
        )

    def drift(self, slots: Slots, own_c: float) -> Floats:
        """Expect the usual use of water."""
        return self._water.drift(quarters(slots))

    def surprise_c(self, now: datetime, expected_c: float, own_c: float) -> float:
        """Believe the sensor, unless the thermostat's own cycling explains the difference."""
        water_c = self.water_c(now)
        return 0.0 if water_c is None or abs(water_c - expected_c) <= CYCLING_C else water_c - expected_c

    def legionella_goal_c(self, own_c: float) -> float:
        """Return the setpoint of the weekly run."""
        return max(self.settings.legionella_c + MARGIN_C, own_c)

    def steered_offset_c(self, when: datetime) -> float:
        """Count the weekly run as no move of Antwatt's: it is due with or without a plan."""
        running = self.memory.legionella.running(when)
        return 0.0 if running else min(super().steered_offset_c(when), self.settings.extra_c)

    def request(self, wish: Wish, now: datetime) -> None:
        """Have the water hot by a deadline, or else as soon as it can be."""
        if wish.deadline is None:
            self.run_now(now)
        else:
            self.memory.asked = Period(wish.deadline - READY_EARLY, wish.deadline)
            self.changed(at_once=True)

    def run_now(self, now: datetime) -> None:
        """Heat at once, and keep the water hot for a while."""
        self.memory.asked = Period(now, now + self._heating_hours(now, self.own_c or self.settings.hot_c) * HOUR + HOUR)
        self.memory.manual_until = None
        self.changed(at_once=True)

    def cancel(self, now: datetime) -> None:
        """Withdraw what was asked for."""
        self.memory.asked = None
        self.changed(at_once=True)

    def free_at(self, now: datetime) -> datetime:
        """Make nobody wait for hot water that they asked for."""
        asked = self.memory.asked
        return now if asked and now in asked and self.offset_c < 0 else super().free_at(now)

    async def async_learn(self, now: datetime) -> None:
        """Now and then, learn how fast the tank heats and when its water is used."""
        if (slots := self.past_to_learn(now)) is None:
            return
        settings, shares = self.settings, np.full(slots.count, np.nan)
        if settings.power_sensor:
            shares = await history.async_power_kw(self.hass, settings.power_sensor, slots) / settings.power_kw
        water_c = (await async_past_c(self.hass, self.thermometer, slots)).at_start
        usual = usual_water(settings.power_kw, settings.litres)
        if water := await self.hass.async_add_executor_job(fit_water, usual, water_c, shares, quarters(slots)):
            self._water, self.model = water, water.model

    async def async_past_kw(self, slots: Slots) -> Floats:
        """Read the meter, or work the heating out from the rises in temperature."""
        if self.settings.power_sensor:
            return await super().async_past_kw(slots)
        water = await async_past_c(self.hass, self.thermometer, slots)
        return self._water.shares(water.at_start) * self.settings.power_kw

    def own_reason(self, now: datetime) -> Reason | None:
        """Name the weekly run, or a request."""
        if self.own_c is not None and not self.shedding:
            if self.memory.legionella.running(now):
                return Reason("legionella")
            if self.memory.asked and now in self.memory.asked:
                return Reason("runs_on_request", {"end": self.memory.asked.end})
        return super().own_reason(now)

    def details(self, now: datetime) -> dict[str, Any]:
        """Show what has been learnt, and the weekly run."""
        run = self.memory.legionella
        return super().details(now) | {
            "model": "learnt" if self._water.learnt else "default",
            "daily_use_kwh": round(self._water.daily_kwh(self.settings.power_kw), 1),
            **({"legionella_done": run.done_at, "legionella_due": run.due} if self.settings.legionella else {}),
        }

    def _follow_shadow(self, now: datetime, water_c: float | None) -> None:
        if self.observing or not self.settings.power_sensor:
            self.memory.shadow = None
            return
        shadow = self.memory.shadow = self.memory.shadow or ShadowTank(now)
        if (own_c := self.own_c) is None or water_c is None or (power_kw := self.measured_kw()) is None:
            shadow.extra_share = 0.0
            return
        setpoint_c = self.legionella_goal_c(own_c) if self.memory.legionella.running(now) else own_c
        share, moved = power_kw / self.settings.power_kw, self.steered_offset_c(now) != 0
        shadow.follow(now, self.model, past_setpoint_c=water_c - setpoint_c, share=share, moved=moved)

    def _heating_hours(self, now: datetime, goal_c: float, start_c: float | None = None) -> float:
        start_c = start_c or self.water_c(now) or self.settings.min_c
        return min(max(goal_c - start_c, 0) / self.model.rate_c_per_hour, DAY / HOUR / 2)

    def _place_legionella(self, outlook: Outlook) -> Period | None:
        run, settings, now = self.memory.legionella, self.settings, outlook.slots.now
        if not settings.legionella or self.observing:
            return None
        hours = self._heating_hours(now, settings.legionella_c + MARGIN_C, None if run.running(now) else settings.min_c)
        return run.place(outlook, hours * HOUR, settings.power_kw)

    def _complain(self, late: bool) -> None:
        """Say, for as long as it is so, that the water has not been hot enough for a week."""
        if late == (self.trouble is not None):
            return
        self.trouble, issue_id = Reason("legionella_late") if late else None, f"legionella_late_{self.id}"
        if not late:
            ir.async_delete_issue(self.hass, DOMAIN, issue_id)
            return
        async_raise_repair(self.hass, issue_id, "legionella_late", {"name": self.name})

"""Gives each plan its prices, limits and forecasts, and the guard its bounds."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import datetime
from math import inf
from typing import Annotated, NamedTuple, Protocol

from homeassistant.config_entries import ConfigEntry
from homeassistant.core import HomeAssistant
from homeassistant.util import dt as dt_util
import numpy as np

from ..common.errors import refusal
from ..const import CONF_GRID_LIMIT_KW, CONF_PRICES, DOMAIN
from ..model.clock import DAY, HOUR, MINUTE, SLOT
from ..model.outlook import Outlook
from ..model.power import SHORTEST_REST
from ..model.report import Role
from ..model.schedule import Schedule
from ..model.slots import Draw, Slots
from ..planner.problem import Floats
from ..prices.book import PriceBook
from ..prices.tariff import tariffs_from_settings
from .base_load import BaseLoad, Consumer
from .billing import BillingMemory, BillingMeter
from .forecast_record import RecordMemory
from .generation import Generation
from .meter_check import MeterCheck, MeterMemory
from .meters import Meters
from .supply import Supply, Wired

HISTORY = 21 * DAY
# Once a few days are known, another hour changes little, and reading three weeks is work for a small board.
SETTLED_AFTER = 2 * DAY
RELEARN_AFTER = 6 * HOUR
MAX_LIMITS = 100
SHORTEST_RUN = 5 * MINUTE


class Member(Consumer, Wired, Protocol):
    """A device, as far as the house is concerned."""


@dataclass(kw_only=True)
class HouseMemory:
    """What the house keeps across restarts."""

    limits: Annotated[list[Draw], "limits"] = field(default_factory=list)
    """What `antwatt.limit_power` asked for."""
    billing: Annotated[BillingMemory, "billing"] = field(default_factory=BillingMemory)
    meter: Annotated[MeterMemory, "meter"] = field(default_factory=MeterMemory)
    sun: Annotated[RecordMemory, "sun"] = field(default_factory=RecordMemory)


class Bounds(NamedTuple):
    """What the home may draw now."""

    limit_kw: float
    peak_kw: float = inf
    """Above this, the running mean would set a new peak."""
    resume_kw: float = inf
    """What it can keep up for long enough to be worth resuming a load."""

    @property
    def lowest_kw(self) -> float:
        """The draw above which loads give way."""
        return min(self.limit_kw, self.peak_kw)


class House:
    """The grid connection, and all that is behind it besides the devices."""

    def __init__(
        self,
        hass: HomeAssistant,
        entry: ConfigEntry,
        prices: PriceBook,
        devices: Mapping[str, Member],
        memory: HouseMemory,
    ) -> None:
        self._hass, self._entry, self._prices, self.memory = hass, entry, prices, memory
        tariffs = tariffs_from_settings(entry.data[CONF_PRICES])
        self.has_demand_charge = any(tariff.demand for tariff in tariffs)
        self.has_tiers = any(tariff.tiers.bands for tariff in tariffs)
        self.meters = Meters(hass, entry.data)
        self.supply = Supply(hass, self.meters, devices)
        self._grid_limit_kw: float = min(entry.data.get(CONF_GRID_LIMIT_KW, inf), self.supply.limit_kw)
        self.generation = Generation(hass, self.meters, memory.sun)
        self.billing = BillingMeter(hass, prices, self.meters, memory.billing)
        self.meter_check, self._devices = MeterCheck(memory.meter, self.meters), devices
        self._base = BaseLoad(self.meters, devices)
        self._batteries = [each for each in devices.values() if each.role is Role.BATTERY]
        self._outlook: Outlook | None = None
        self._tariff_limit_kw = np.full(1, inf)
        self._learn_at: datetime | None = None

    def grid_kw(self) -> float | None:
        """Return the present import, which is negative during export."""
        return self.meters.grid.power_kw()

    def generation_kw(self) -> float | None:
        """Return the present generation. It is zero in a home that has none, and at night."""
        if not self.generation.exists:
            return 0.0
        if (power_kw := self.meters.generation.power_kw()) is not None:
            return max(power_kw, 0.0)
        return 0.0 if self.generation.is_dark(dt_util.utcnow()) else None

    def battery_kw(self, now: datetime) -> float | None:
        """Return what the batteries take in, which is negative while they give. It is zero in a home that has none."""
        if self.meters.battery.exists and (given_kw := self.meters.battery.power_kw()) is not None:
            return -given_kw
        measured_kw = [each.usage(now).measured_kw for each in self._batteries]
        if None in measured_kw or (self.meters.battery.exists and not measured_kw):
            return None
        return sum(filter(None, measured_kw))

    def sense_curtailment(self, now: datetime) -> None:
        """Look whether the inverter holds sun back."""
        outlook, generation = self._outlook, self.generation
        export_price = _at(outlook.rates.export_price, outlook.slots, now) if outlook else 0.0
        generation.curtailment.sense(now, generation.expected_kw(now), export_price, self.battery_kw(now))

    def base_kw(self, now: datetime) -> float:
        """Return the forecast base load at a moment."""
        return _at(self._outlook.base_kw, self._outlook.slots, now) if self._outlook else 0.0

    def limit_kw(self, now: datetime) -> float:
        """Return the lowest of the grid limit, the tariff's and those that were asked for."""
        tariff_kw = _at(self._tariff_limit_kw, self._outlook.slots, now) if self._outlook else inf
        return min(self._grid_limit_kw, tariff_kw, *(limit.power_kw for limit in self.memory.limits if now in limit))

    def bounds(self, now: datetime, schedule: Schedule | None) -> Bounds:
        """Count the grid's import up to now, and return what may be drawn from here on."""
        self.count(now)
        target_kw = _peak_target_kw(schedule)
        allowances_kw = (self.billing.allowance_kw(now, target_kw, each) for each in (SHORTEST_REST, SHORTEST_RUN))
        return Bounds(self.limit_kw(now), *allowances_kw)

    def limit_power(self, limit: Draw) -> None:
        """Lower the limit for a period. Where periods overlap, the lowest holds."""
        kept = [each for each in self.memory.limits if each.end > dt_util.utcnow() and not _covers(limit, each)]
        if len(kept) >= MAX_LIMITS:
            raise refusal("too_many_limits", most=MAX_LIMITS)
        self.memory.limits = [*kept, limit]

    def clear_limits(self) -> None:
        """Withdraw the limits that were asked for."""
        self.memory.limits = []

    def reset_peak(self, peak_kw: float | None = None) -> None:
        """Forget the billing cycle's peak, or put another in its place."""
        if not self.has_demand_charge:
            raise refusal("no_demand_charge", name=self._entry.title)
        self.billing.reset_peak(dt_util.utcnow(), peak_kw)

    async def async_learn(self, now: datetime) -> None:
        """Refresh whatever comes from the recorder or a forecast. Called at the start and then hourly."""
        await self.generation.async_fetch()
        if (self.meters.grid.exists or self.meters.generation.exists) and now >= (self._learn_at or now):
            past = Slots(now.replace(minute=0, second=0, microsecond=0) - HISTORY, HISTORY // SLOT)
            known = await self._base.async_learn(past, await self.generation.async_learn(past))
            self._learn_at = now + RELEARN_AFTER if known * SLOT >= SETTLED_AFTER else None
        if self.meters.grid.exists and (self.has_demand_charge or self.has_tiers):
            await self.billing.async_learn(dt_util.utcnow())

    def sample(self, now: datetime) -> None:
        """Take the minute's readings, and fetch the forecasts just before each plan."""
        if self.meters.grid.sensors:
            self.meter_check.sample(now, self._known_draw_kw(now))
        self._sample_sun(now)
        self._base.sample(now, self.generation_kw())
        if now.minute % 15 == 14 and self.meters.sources.forecast_entries:
            fetch = self.generation.async_fetch()
            self._entry.async_create_background_task(self._hass, fetch, f"{DOMAIN} reads forecasts")

    def count(self, now: datetime) -> None:
        """Bring the billing cycle's import up to date."""
        if self.has_demand_charge or self.has_tiers:
            self.billing.advance(now)

    def outlook(self, slots: Slots, comfort: float) -> Outlook | None:
        """Describe the slots ahead, unless no price is known."""
        self.count(slots.now)
        if (rates := self._prices.rates(slots.edges, self.billing.memory.energy_kwh)) is None:
            return None
        self._sample_sun(slots.now)
        generation_kw = self.generation.forecast_kw(slots)
        # Without a solar meter, it takes that forecast to tell the base load from the grid's power.
        self._base.sample(slots.now, self.generation_kw())
        base_kw = self._base.forecast_kw(slots)
        if not self.meters.generation.exists:
            generation_kw = np.maximum(generation_kw, np.minimum(-base_kw, self._base.most_export_kw))
        base_kw, generation_kw = np.maximum(base_kw, 0).round(3), generation_kw.round(3)
        self._tariff_limit_kw = rates.limit_kw
        self._outlook = Outlook(
            slots=slots,
            rates=rates,
            comfort=comfort,
            limit_kw=self._limits_kw(slots, float(base_kw[0] - generation_kw[0])),
            base_kw=base_kw,
            generation_kw=generation_kw,
            sun_spread=self.generation.error.spread,
            sure_sun_share=self.generation.error.sure_share,
            export_limit_kw=self.generation.curtailment.usual_limit_kw,
            peak_charge=self.billing.peak_charge(slots),
        )
        return self._outlook

    def _limits_kw(self, slots: Slots, expected_kw: float) -> Floats:
        limit_kw: Floats = np.minimum(self._tariff_limit_kw, self._grid_limit_kw)
        for limit in self.memory.limits:
            limit_kw = np.where(slots.shares(limit) > 0, np.minimum(limit_kw, limit.power_kw), limit_kw)
        # A programme cannot be paused, so it must not start on top of an oven that the forecast has not caught up with.
        if (present_kw := self._base.net_kw(slots.now)) is not None:
            limit_kw[0] = max(limit_kw[0] - max(round(present_kw - expected_kw, 2), 0), 0)
        return limit_kw

    def _known_draw_kw(self, now: datetime) -> float | None:
        """Return what the devices draw less what is generated, unless a battery hides it."""
        if (battery_kw := self.battery_kw(now)) is None:
            return None
        loads = (device for device in self._devices.values() if device.role is not Role.BATTERY)
        loads_kw = sum(device.usage(now).draw_kw or 0.0 for device in loads)
        return loads_kw + battery_kw - (self.meters.generation.power_kw() or 0.0)

    def _sample_sun(self, now: datetime) -> None:
        self.sense_curtailment(now)
        self.generation.sample(now)


def _peak_target_kw(schedule: Schedule | None) -> float:
    """Return the peak that is paid for, or the higher one that the plan has chosen."""
    if schedule is None or not (charge := schedule.outlook.peak_charge).per_kw:
        return inf
    counted = True if charge.counted is None else charge.counted
    return float(np.max(schedule.plan.grid_kw, where=counted, initial=charge.already_kw))


def _at(values: Floats, slots: Slots, when: datetime) -> float:
    return float(values[min(slots.floor(when), slots.count - 1)])


def _covers(limit: Draw, other: Draw) -> bool:
    """Tell whether a limit makes another needless, as when an automation keeps renewing one."""
    return (
        limit.power_kw <= other.power_kw
        and limit.end >= other.end
        and limit.start <= max(other.start, dt_util.utcnow())
    )

"""The home around the devices: its grid connection, and what it draws and generates by itself."""

from dataclasses import dataclass, field
from datetime import datetime
from math import inf
from typing import TYPE_CHECKING, Any

from homeassistant.core import CALLBACK_TYPE, callback
from homeassistant.helpers import issue_registry as ir
from homeassistant.helpers.event import async_track_state_change_event, async_track_utc_time_change
from homeassistant.util import dt as dt_util
import numpy as np

from .. import records
from ..clock import DAY, HOUR, MINUTE
from ..const import CONF_GRID_LIMIT_KW, CONF_PRICES, DOMAIN, SLOT
from ..errors import async_raise_repair, refusal
from ..learning.sun import DARK_KW
from ..outlook import Outlook
from ..planner.problem import Floats
from ..prices.tariff import tariffs_from_settings
from ..slots import Draw, Slots
from .base_load import BaseLoad
from .billing import BillingMemory, BillingMeter
from .generation import Generation
from .guard import SHORTEST_REST, SHORTEST_RUN, Bounds, Guard, GuardStatus
from .meters import Meters

if TYPE_CHECKING:
    from ..coordinator import AntwattCoordinator

HISTORY = 21 * DAY
# Once a few days are known, another hour changes little, and reading three weeks is work for a small board.
SETTLED_AFTER = 2 * DAY
RELEARN_AFTER = 6 * HOUR
MAX_LIMITS = 100
COMPLAIN_AFTER = 30 * MINUTE


@dataclass(kw_only=True)
class HouseMemory:
    """What the house keeps across restarts."""

    limits: list[Draw] = field(default_factory=list)
    """What `antwatt.limit_power` asked for."""
    billing: BillingMemory = field(default_factory=BillingMemory)


class House:
    """Gives each plan its prices, limits and forecasts, and guards the limits between plans."""

    def __init__(self, home: AntwattCoordinator, stored: dict[str, Any]) -> None:
        self._home, data = home, home.config_entry.data
        self._memory = records.load(HouseMemory, stored)
        self._grid_limit_kw: float = data.get(CONF_GRID_LIMIT_KW, inf)
        tariffs = tariffs_from_settings(data[CONF_PRICES])
        self.has_demand_charge = any(tariff.demand for tariff in tariffs)
        self.has_tiers = any(tariff.tiers.bands for tariff in tariffs)
        self.meters = Meters(home.hass, data)
        self.generation = Generation(home.hass, self.meters)
        self.billing = BillingMeter(home.hass, home.prices, self.meters, self._memory.billing)
        self.guard = Guard()
        self._base = BaseLoad(self.meters, home.devices)
        self._outlook: Outlook | None = None
        self._tariff_limit_kw = np.full(1, inf)
        self._learn_at: datetime | None = None
        self._subscriptions: list[CALLBACK_TYPE] = []

    def start(self) -> None:
        """Begin to watch the meters."""
        hass = self._home.hass
        self._subscriptions = [
            async_track_utc_time_change(hass, self._on_minute, second=0),
            async_track_state_change_event(hass, self.meters.grid.sensors, self._on_meter),
        ]
        self._check(dt_util.utcnow())

    def stop(self) -> None:
        """Stop watching."""
        while self._subscriptions:
            self._subscriptions.pop()()
        self._count(dt_util.utcnow())
        ir.async_delete_issue(self._home.hass, DOMAIN, self._repair_id)

    def dump(self) -> dict[str, Any]:
        """Return what is to be stored."""
        stored: dict[str, Any] = records.dump(self._memory)
        return stored

    def grid_kw(self) -> float | None:
        """Return the present import, which is negative during export."""
        return self.meters.grid.power_kw()

    def generation_kw(self) -> float | None:
        """Return the present generation. It is zero in a home that has none, and at night."""
        if not self.generation.exists:
            return 0.0
        if (power_kw := self.meters.generation.power_kw()) is not None:
            return max(power_kw, 0.0)
        outlook = self._outlook
        return 0.0 if outlook and _at(outlook.generation_kw, outlook.slots, dt_util.utcnow()) < DARK_KW else None

    def base_kw(self, now: datetime) -> float:
        """Return the forecast base load at a moment."""
        return _at(self._outlook.base_kw, self._outlook.slots, now) if self._outlook else 0.0

    def limit_kw(self, now: datetime) -> float:
        """Return the lowest of the grid limit, the tariff's and those that were asked for."""
        tariff_kw = _at(self._tariff_limit_kw, self._outlook.slots, now) if self._outlook else inf
        return min(self._grid_limit_kw, tariff_kw, *(limit.power_kw for limit in self._memory.limits if now in limit))

    def limit_power(self, limit: Draw) -> None:
        """Lower the limit for a period. Where periods overlap, the lowest holds."""
        kept = [each for each in self._memory.limits if each.end > dt_util.utcnow() and not _covers(limit, each)]
        if len(kept) >= MAX_LIMITS:
            raise refusal("too_many_limits", most=MAX_LIMITS)
        self._set_limits([*kept, limit])

    def clear_limits(self) -> None:
        """Withdraw the limits that were asked for."""
        self._set_limits([])

    def reset_peak(self, peak_kw: float | None = None) -> None:
        """Forget the billing cycle's peak, or put another in its place."""
        if not self.has_demand_charge:
            raise refusal("no_demand_charge", name=self._home.name)
        self.billing.reset_peak(dt_util.utcnow(), peak_kw)
        self._home.save_soon()
        self._home.request_plan(at_once=True)

    async def async_learn(self, now: datetime) -> None:
        """Refresh whatever comes from the recorder or a forecast. Called at the start and then hourly."""
        await self.generation.async_fetch()
        if (self.meters.grid.exists or self.meters.generation.exists) and now >= (self._learn_at or now):
            past = Slots(now.replace(minute=0, second=0, microsecond=0) - HISTORY, HISTORY // SLOT)
            known = await self._base.async_learn(past, await self.generation.async_learn(past))
            self._learn_at = now + RELEARN_AFTER if known * SLOT >= SETTLED_AFTER else None
        if self.meters.grid.exists and (self.has_demand_charge or self.has_tiers):
            await self.billing.async_learn(dt_util.utcnow())

    def outlook(self, slots: Slots) -> Outlook | None:
        """Describe the slots ahead, unless no price is known."""
        self._count(slots.now)
        if (rates := self._home.prices.rates(slots.edges, self.billing.memory.energy_kwh)) is None:
            return None
        self._sample(slots.now)
        base_kw, generation_kw = self._base.forecast_kw(slots), self.generation.forecast_kw(slots)
        if not self.meters.generation.exists:
            generation_kw = np.maximum(generation_kw, np.minimum(-base_kw, self._base.most_export_kw))
        base_kw, generation_kw = np.maximum(base_kw, 0).round(3), generation_kw.round(3)
        export_limit_kw = self.meters.sources.export_limit_kw
        self._tariff_limit_kw = rates.limit_kw
        self._outlook = Outlook(
            slots=slots,
            rates=rates,
            comfort=self._home.comfort,
            limit_kw=self._limits_kw(slots, float(base_kw[0] - generation_kw[0])),
            base_kw=base_kw,
            generation_kw=generation_kw,
            export_limit_kw=inf if export_limit_kw is None else export_limit_kw,
            peak_charge=self.billing.peak_charge(slots),
        )
        return self._outlook

    def _limits_kw(self, slots: Slots, expected_kw: float) -> Floats:
        limit_kw: Floats = np.minimum(self._tariff_limit_kw, self._grid_limit_kw)
        for limit in self._memory.limits:
            limit_kw = np.where(slots.shares(limit) > 0, np.minimum(limit_kw, limit.power_kw), limit_kw)
        # A programme cannot be paused, so it must not start on top of an oven that the forecast has not caught up with.
        if (present_kw := self._base.net_kw(slots.now)) is not None:
            limit_kw[0] = max(limit_kw[0] - max(round(present_kw - expected_kw, 2), 0), 0)
        return limit_kw

    def _set_limits(self, limits: list[Draw]) -> None:
        self._memory.limits = limits
        self._check(dt_util.utcnow())
        self._home.save_soon()
        self._home.request_plan(at_once=True)

    @callback
    def _on_meter(self, _: object) -> None:
        self._check(dt_util.utcnow())

    @callback
    def _on_minute(self, _: datetime) -> None:
        now = dt_util.utcnow()
        self._sample(now)
        self._check(now)
        self._complain_if_blind(now)
        if now.minute % 15 == 14 and self.meters.sources.forecast_entries:
            fetch = self.generation.async_fetch()
            self._home.config_entry.async_create_background_task(self._home.hass, fetch, f"{DOMAIN} reads forecasts")

    def _sample(self, now: datetime) -> None:
        self.generation.sample(now)
        self._base.sample(now, self.generation_kw())

    def _count(self, now: datetime) -> None:
        if self.has_demand_charge or self.has_tiers:
            self.billing.advance(now)

    def _check(self, now: datetime) -> None:
        """Run the guard. Unless it changes something, this writes no state and stores nothing."""
        home, guard = self._home, self.guard
        if not self.meters.grid.sensors:
            return
        self._count(now)
        status, held = guard.status, len(guard.held)
        target_kw = self._peak_target_kw()
        bounds = Bounds(
            self.limit_kw(now),
            *(self.billing.allowance_kw(now, target_kw, each) for each in (SHORTEST_REST, SHORTEST_RUN)),
        )
        if changed := guard.check(now, self.meters.grid.reading(), home.devices.values(), bounds):
            home.act(changed)
        elif guard.status is not status:
            home.async_update_listeners()
        if len(guard.held) < held:
            home.request_plan()  # The load has to make up for the time that it lost.

    def _peak_target_kw(self) -> float:
        """Return the peak that is paid for, or the higher one that the plan has chosen."""
        schedule = self._home.data
        if schedule is None or not (charge := schedule.outlook.peak_charge).per_kw:
            return inf
        counted = True if charge.counted is None else charge.counted
        return float(np.max(schedule.plan.grid_kw, where=counted, initial=charge.already_kw))

    def _complain_if_blind(self, now: datetime) -> None:
        since = self.guard.blind_since
        if self.guard.status is not GuardStatus.BLIND or since is None or now - since < COMPLAIN_AFTER:
            ir.async_delete_issue(self._home.hass, DOMAIN, self._repair_id)
            return
        async_raise_repair(
            self._home.hass,
            self._repair_id,
            "guard_blind",
            {"name": self._home.name, "sensors": ", ".join(self.meters.grid.sensors)},
        )

    @property
    def _repair_id(self) -> str:
        return f"guard_blind_{self._home.config_entry.entry_id}"


def _at(values: Floats, slots: Slots, when: datetime) -> float:
    return float(values[min(slots.floor(when), slots.count - 1)])


def _covers(limit: Draw, other: Draw) -> bool:
    """Tell whether a limit makes another needless, as when an automation keeps renewing one."""
    return (
        limit.power_kw <= other.power_kw
        and limit.end >= other.end
        and limit.start <= max(other.start, dt_util.utcnow())
    )

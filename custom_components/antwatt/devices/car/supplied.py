"""A car that its supplier starts and stops. Antwatt sends it nothing, and plans around it."""

from datetime import datetime

import numpy as np

from ...control.device import Device
from ...drivers import history, reports, sensors
from ...model.clock import Period
from ...model.outlook import Need, Outlook
from ...model.power import Grant, Want, unbending
from ...model.reason import Reason
from ...model.report import Baseline, Report, Role, Usage, activity, has_begun, next_start
from ...model.slots import Draw, Slots
from ...planner.plan import Plan
from ...planner.problem import Floats
from .charger import CHARGING_KW
from .settings import CarSettings


class SuppliedCar:
    """Draws its full power in each dispatch, unless a meter says otherwise."""

    role = Role.CAR
    entity_keys = frozenset({"status", "next_start", "planned_on"})

    def __init__(self, device: Device, settings: CarSettings) -> None:
        self._device, self._settings, hass = device, settings, device.hass
        self._sensor = device.watch(reports.dispatches(hass, settings.entity_id))
        self._dispatching = sensors.flag(hass, settings.entity_id)
        self._meter = sensors.load_power(hass, settings.power_sensor)
        self._dispatches: list[Period] = []

    @property
    def reachable(self) -> bool:
        """Whether the supplier's plan can be read."""
        return self._sensor.read() is not None

    def sense(self, now: datetime) -> None:
        """Plan again when the supplier does."""
        if (dispatches := sensors.value_of(self._sensor)) is not None and dispatches != self._dispatches:
            self._dispatches = dispatches
            self._device.changed()

    def cheap_periods(self, now: datetime) -> list[Period]:
        """List the dispatches that are not over. In them the whole home pays the off-peak rate."""
        return [each for each in self._dispatches if each.end > now]

    def need(self, outlook: Outlook) -> Need:
        """Have the others planned around the dispatches."""
        now, power_kw = outlook.slots.now, self._settings.power_kw
        draws = [Draw(max(each.start, now), each.end, power_kw) for each in self.cheap_periods(now)]
        return Need(fixed_kw=outlook.slots.peak_kw(draws), unscheduled=draws)

    def follow(self, plan: Plan, need: Need, outlook: Outlook) -> list[Draw]:
        """Show the dispatches as its runs."""
        return need.unscheduled

    def want(self, now: datetime) -> Want:
        """Take what it takes."""
        return unbending(self.usage(now).draw_kw or 0.0)

    def drive(self, grant: Grant, now: datetime) -> None:
        """Leave it to the supplier."""

    def report(self, now: datetime) -> Report:
        """Name the supplier's next charge."""
        runs, running = self.cheap_periods(now), (self.usage(now).draw_kw or 0.0) > CHARGING_KW
        if running:
            reason = Reason("supplier_charges")
        elif start := next_start(runs, now):
            reason = Reason("supplier_waits", {"start": start})
        else:
            reason = Reason("supplier_idle")
        status = activity(running=running, waiting=bool(runs))
        return Report(status=status, running=running, planned_on=has_begun(runs, now), runs=runs, reason=reason)

    def usage(self, now: datetime) -> Usage:
        """Return its draw. Without a meter, a battery holds whenever the supplier may be charging."""
        measured_kw, power_kw = sensors.value_of(self._meter), self._settings.power_kw
        is_due = any(now in each for each in self._dispatches)
        may_charge = is_due or bool(sensors.value_of(self._dispatching))
        return Usage(
            measured_kw, power_kw * is_due, unfed_kw=power_kw * may_charge if measured_kw is None else measured_kw
        )

    def baseline(self, now: datetime, power_kw: float) -> Baseline:
        """Claim no saving."""
        return Baseline(power_kw)

    async def async_past_kw(self, slots: Slots) -> Floats:
        """Read the meter's past. The dispatch sensor is also on in cheap hours in which nothing was charged."""
        if self._settings.power_sensor is None:
            return np.zeros(slots.count)
        return await history.async_power_kw(self._device.hass, self._settings.power_sensor, slots)

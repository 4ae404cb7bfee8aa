"""An inverter's export control."""

from dataclasses import dataclass
from datetime import datetime
from typing import Any

from homeassistant.core import split_entity_id
import numpy as np

from ...control.channel import Channel
from ...control.device import Device
from ...control.settings import Settings
from ...drivers.entities import NUMBER_DOMAINS, Dial, OnOff
from ...model.clock import HALF_MINUTE, Period
from ...model.outlook import Need, Outlook
from ...model.power import Grant, Want
from ...model.reason import Reason
from ...model.report import Baseline, Report, Role, Status, Usage, activity, has_begun, next_start
from ...model.slots import Draw, Slots, runs_of
from ...planner.plan import Plan
from ...planner.problem import Floats
from ...storage import records


@dataclass(frozen=True, kw_only=True)
class InverterSettings(Settings):
    """The answers to the form."""

    on_allows_export: bool = False


class Inverter:
    """Is left as the user set it, but for the times at which the export price is under zero."""

    role = Role.FIXED
    entity_keys = frozenset({"status", "automatic", "resume"})

    def __init__(self, device: Device) -> None:
        self._device, hass, entity_id = device, device.hass, device.settings.entity_id
        self._settings = records.load_answers(InverterSettings, device.answers)
        self._dial = Dial(hass, entity_id) if split_entity_id(entity_id)[0] in NUMBER_DOMAINS else None
        self._control: Channel[Any] = (
            device.channel("limit", self._dial, float)
            if self._dial
            else device.channel("switch", OnOff(hass, entity_id), bool)
        )
        self._stops: list[Period] = []

    @property
    def reachable(self) -> bool:
        """Whether the control can be read."""
        return self._control.value is not None

    @property
    def stops_export(self) -> bool:
        """Whether the plan may count on it."""
        return self.reachable and not (self._device.observing or self._control.trouble)

    @property
    def _stopped(self) -> float | bool:
        """The value at which nothing is exported."""
        return max(self._dial.scale().least, 0.0) if self._dial else not self._settings.on_allows_export

    def sense(self, now: datetime) -> None:
        """Give way to people."""
        if (change := self._control.observe(now)) and change.by_hand:
            self._device.yield_to_person(now)

    def need(self, outlook: Outlook) -> Need:
        """Need nothing."""
        return Need()

    def follow(self, plan: Plan, need: Need, outlook: Outlook) -> list[Draw]:
        """Note when exporting would cost money."""
        costly = outlook.costly_export
        self._stops = [] if costly is None else runs_of(outlook.slots.draws(costly.astype(float)))
        return []

    def want(self, now: datetime) -> Want:
        """Want nothing."""
        return Want()

    def drive(self, grant: Grant, now: datetime) -> None:
        """Stop the export, or put the control back."""
        device = self._device
        if device.manual_until:
            return
        if device.planless or not has_begun(stops := self._ahead(now), now):
            device.hand_back(now)
        else:
            self._control.set(self._stopped, now, Reason("export_stopped", {"end": stops[0].end}))

    def _ahead(self, now: datetime) -> list[Period]:
        return [stop for stop in self._stops if stop.end > now + HALF_MINUTE]

    def report(self, now: datetime) -> Report:
        """Say until when the export is stopped, or when it next will be."""
        stops = self._ahead(now)
        if self._device.observing:
            return Report(status=Status.OBSERVING, reason=Reason("export_left_alone"))
        if has_begun(stops, now) and self._control.has(self._stopped):
            return Report(status=Status.RUNNING, reason=Reason("export_stopped", {"end": stops[0].end}))
        start = next_start(stops, now)
        reason = Reason("export_will_stop", {"start": start}) if start else Reason("export_left_alone")
        return Report(status=activity(running=False, waiting=bool(stops)), reason=reason)

    def usage(self, now: datetime) -> Usage:
        """Draw nothing."""
        return Usage(None, 0.0)

    def baseline(self, now: datetime, power_kw: float) -> Baseline:
        """Claim no saving, since no meter shows what was not exported."""
        return Baseline(power_kw)

    async def async_past_kw(self, slots: Slots) -> Floats:
        """Have drawn nothing."""
        return np.zeros(slots.count)

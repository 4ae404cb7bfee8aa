"""Holds the home under its limit between plans: it asks the meter and the devices, and lets `share` decide."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace
from datetime import datetime
from enum import StrEnum
from math import inf

from homeassistant.config_entries import ConfigEntry
from homeassistant.core import HomeAssistant

from ..common.errors import Repair
from ..const import LOGGER
from ..house.house import Bounds, House
from ..model.clock import MINUTE
from ..model.power import Grant, Room, Want
from ..model.schedule import Schedule
from .device import Device, for_each
from .gauge import CALM, Gauge
from .phase_watch import PhaseWatch
from .share import NOISE_KW, fits, next_kw, share

COMPLAIN_AFTER = 30 * MINUTE


class GuardStatus(StrEnum):
    """The states of the `guard` sensor."""

    OFF = "off"
    WATCHING = "watching"
    LIMITING = "limiting"
    OVERLOADED = "overloaded"
    BLIND = "blind"


class Guard:
    """Sets each device's grant. Whoever calls it drives the devices whose ceiling changed."""

    def __init__(self, hass: HomeAssistant, entry: ConfigEntry, house: House, devices: Mapping[str, Device]) -> None:
        self._name, self._house, self._devices = entry.title, house, devices
        self._gauge = Gauge(house.supply.fuse_kw)
        self._phases = PhaseWatch(hass, entry, house.supply, devices)
        self._repair = Repair(hass, "guard_blind", entry.entry_id)
        self._reversed = Repair(hass, "meter_reversed", entry.entry_id)
        self._overloaded_at: datetime | None = None
        self.status = GuardStatus.OFF
        self.sensors = [*house.meters.grid.sensors, *house.supply.sensors.values()]
        if not self.sensors:
            for device in devices.values():
                device.memory.grant = Grant()

    @property
    def held(self) -> list[Device]:
        """The devices that are under a ceiling, the longest held first."""
        held = [(each.grant.since, each) for each in self._devices.values() if each.grant.held and each.grant.since]
        return [device for _, device in sorted(held, key=lambda each: each[0])]

    def check(self, now: datetime, moving: Collection[Device], schedule: Schedule | None) -> list[Device]:
        """Share the power anew, before the `moving` devices follow their plans. Return those whose ceiling changed."""
        if not self.sensors:
            return []
        bounds, supply = self._house.bounds(now, schedule), self._house.supply
        self._phases.watch(now)
        phases = supply.readings(now) if supply.fuse_kw < inf else {}
        room = self._gauge.room(now, self._house.meters.grid.reading(), bounds, phases)
        changed = self._share(room, moving) if self._is_tight(room, moving) else []
        self.status = self._status(now, bounds)
        return changed

    def complain_if_blind(self, now: datetime) -> None:
        """Raise a repair for a meter that has the opposite sign, or has been unreadable for long."""
        since, is_reversed = self._blind_since, self._house.meter_check.is_reversed
        told = {"name": self._name, "sensors": ", ".join(self._house.meters.grid.sensors or self.sensors)}
        self._phases.complain(now, COMPLAIN_AFTER, is_guarded=since is None)
        self._reversed.show_if(is_reversed, **told)
        if self.status is not GuardStatus.BLIND or since is None or is_reversed:
            self._repair.clear()
        elif now - since >= COMPLAIN_AFTER:
            self._repair.show(**told)

    @property
    def _blind_since(self) -> datetime | None:
        """Since when the grid meter, or in a home without one every phase, cannot be read."""
        if self._house.meters.grid.sensors:
            return self._gauge.grid.blind_since
        times = [line.blind_since for line in self._gauge.phases.values()]
        return None if None in times else max(filter(None, times), default=None)

    def _is_tight(self, room: Room, moving: Collection[Device]) -> bool:
        """Tell whether there is anything to decide. A meter may report every second, and mostly there is not."""
        if self.held:
            return True
        return not (room.is_unbounded or fits(self._wants(moving, moving, room.now), {}, room))

    def _share(self, room: Room, moving: Collection[Device]) -> list[Device]:
        wants = self._wants(self._devices.values(), moving, room.now)
        grants = share(wants, room, {key: self._devices[key].grant for key in wants})
        # A load of unknown phase that was cut may well have been enough.
        hopeful = {key: replace(want, spread=replace(want.spread, known=True)) for key, want in wants.items()}
        if not fits(hopeful, grants, room):
            self._overloaded_at = room.now
        changed = []
        for key, device in self._devices.items():
            before, device.memory.grant = device.grant, grants.get(key, Grant())
            if device.grant.most_kw != before.most_kw:
                told = device.name, device.grant.most_kw, room.free_kw(), wants.get(key)
                LOGGER.debug("%s: may draw %.2f kW, with %.2f kW free, for %s", *told)
                self._await(wants.get(key, Want()), before, device.grant, room)
                changed.append(device)
        return changed

    def _await(self, want: Want, before: Grant, grant: Grant, room: Room) -> None:
        change_kw, is_raised = next_kw(want, grant) - want.drawn_kw, grant.most_kw > before.most_kw
        lines = [(self._gauge.grid, change_kw)]
        for phase, share_of in want.spread.shares.items():
            if phase in room.phases_kw and (want.spread.known or is_raised or room.phases_kw[phase] < 0):
                lines.append((self._gauge.phases[phase], share_of * change_kw))
        for line, line_kw in lines:
            if is_raised:
                line.await_raise(line_kw, room.now)
            elif line_kw < -NOISE_KW:
                line.await_cut(-line_kw, room.now)

    def _wants(self, devices: Iterable[Device], moving: Collection[Device], now: datetime) -> dict[str, Want]:
        wants = {}

        def ask(device: Device) -> None:
            want = replace(device.behaviour.want(now), spread=self._house.supply.spread(device.wiring))
            stays = device not in moving and not device.grant.held
            wants[device.id] = replace(want, planned_kw=want.set_kw) if stays else want

        for_each((each for each in devices if not (each.observing or each.manual_until)), ask)
        return wants

    def _status(self, now: datetime, bounds: Bounds) -> GuardStatus:
        if bounds.lowest_kw == inf:
            return GuardStatus.OFF
        if self._blind_since:
            return GuardStatus.BLIND
        if self._overloaded_at and now - self._overloaded_at < CALM:
            return GuardStatus.OVERLOADED
        return GuardStatus.LIMITING if self.held else GuardStatus.WATCHING

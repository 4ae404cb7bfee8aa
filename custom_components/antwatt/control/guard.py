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
from .share import NOISE_KW, next_kw, rise_kw, share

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
        self._gauge = Gauge()
        self._repair = Repair(hass, "guard_blind", entry.entry_id)
        self._reversed = Repair(hass, "meter_reversed", entry.entry_id)
        self._overloaded_at: datetime | None = None
        self.status = GuardStatus.OFF
        if not house.meters.grid.sensors:
            for device in devices.values():
                device.memory.grant = Grant()

    @property
    def held(self) -> list[Device]:
        """The devices that are under a ceiling, the longest held first."""
        held = [(each.grant.since, each) for each in self._devices.values() if each.grant.held and each.grant.since]
        return [device for _, device in sorted(held, key=lambda each: each[0])]

    def check(self, now: datetime, moving: Collection[Device], schedule: Schedule | None) -> list[Device]:
        """Share the power anew, before the `moving` devices follow their plans. Return those whose ceiling changed."""
        if not self._house.meters.grid.sensors:
            return []
        bounds = self._house.bounds(now, schedule)
        room = self._gauge.room(now, self._house.meters.grid.reading(), bounds)
        changed = self._share(room, moving) if self._is_tight(room, moving) else []
        self.status = self._status(now, bounds)
        return changed

    def complain_if_blind(self, now: datetime) -> None:
        """Raise a repair for a meter that has the opposite sign, or has been unreadable for long."""
        since, is_reversed = self._gauge.blind_since, self._house.meter_check.is_reversed
        told = {"name": self._name, "sensors": ", ".join(self._house.meters.grid.sensors)}
        self._reversed.show_if(is_reversed, **told)
        if self.status is not GuardStatus.BLIND or since is None or is_reversed:
            self._repair.clear()
        elif now - since >= COMPLAIN_AFTER:
            self._repair.show(**told)

    def _is_tight(self, room: Room, moving: Collection[Device]) -> bool:
        """Tell whether there is anything to decide. A meter may report every second, and mostly there is not."""
        if self.held:
            return True
        if room.free_kw() == inf:
            return False
        return rise_kw(self._wants(moving, moving, room.now), {}) > room.free_kw() + NOISE_KW

    def _share(self, room: Room, moving: Collection[Device]) -> list[Device]:
        wants = self._wants(self._devices.values(), moving, room.now)
        grants = share(wants, room, {key: self._devices[key].grant for key in wants})
        if rise_kw(wants, grants) > room.free_kw() + NOISE_KW:
            self._overloaded_at = room.now
        changed = []
        for key, device in self._devices.items():
            before, device.memory.grant = device.grant, grants.get(key, Grant())
            if device.grant.most_kw != before.most_kw:
                told = device.name, device.grant.most_kw, room.free_kw(), wants.get(key)
                LOGGER.debug("%s: may draw %.2f kW, with %.2f kW free, for %s", *told)
                self._await(wants.get(key, Want()), before, device.grant, room.now)
                changed.append(device)
        return changed

    def _await(self, want: Want, before: Grant, grant: Grant, now: datetime) -> None:
        change_kw = next_kw(want, grant) - want.drawn_kw
        if grant.most_kw > before.most_kw:
            self._gauge.await_raise(change_kw, now)
        elif change_kw < -NOISE_KW:
            self._gauge.await_cut(-change_kw, now)

    def _wants(self, devices: Iterable[Device], moving: Collection[Device], now: datetime) -> dict[str, Want]:
        wants = {}

        def ask(device: Device) -> None:
            want = device.behaviour.want(now)
            stays = device not in moving and not device.grant.held
            wants[device.id] = replace(want, planned_kw=want.set_kw) if stays else want

        for_each((each for each in devices if not (each.observing or each.manual_until)), ask)
        return wants

    def _status(self, now: datetime, bounds: Bounds) -> GuardStatus:
        if bounds.lowest_kw == inf:
            return GuardStatus.OFF
        if self._gauge.blind_since:
            return GuardStatus.BLIND
        if self._overloaded_at and now - self._overloaded_at < CALM:
            return GuardStatus.OVERLOADED
        return GuardStatus.LIMITING if self.held else GuardStatus.WATCHING

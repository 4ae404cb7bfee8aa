"""One step of a home's fast loop: sense, share the sun and the room, and drive."""

from collections.abc import Collection, Iterable, Mapping
from datetime import datetime
from typing import NamedTuple, Protocol

from homeassistant.util import dt as dt_util

from ..common.batches import in_batches
from ..storage.home import StoredHome
from .device import Device, for_each
from .guard import Guard
from .onlooker import Onlooker
from .planning import Planning
from .sun import Sun


class Stepped(Protocol):
    """What a step needs of its home."""

    devices: Mapping[str, Device]
    guard: Guard
    sun: Sun
    planning: Planning

    def may_look(self) -> bool:
        """Tell whether the home runs."""

    def request_plan(self) -> None:
        """Plan again."""

    def save_soon(self) -> None:
        """Write the store."""


class _Shared(NamedTuple):
    """What came of sharing the sun and the room."""

    stepped: list[Device]
    granted: list[Device]
    """Those whose ceiling changed, which move even without a plan."""
    is_news: bool


class Stepper:
    """Takes a step whenever the home says so."""

    def __init__(self, home: Stepped, stored: StoredHome, onlooker: Onlooker) -> None:
        self._home, self._stored, self._onlooker = home, stored, onlooker

    def step(self, devices: Collection[Device], *, show: bool = True) -> None:
        """Look at some devices, share the power, and drive them and any others that have to give way."""
        if not self._home.may_look():
            return
        now = dt_util.utcnow()
        self.sense(devices, now)
        shared = self._share(devices, now)
        self._drive(shared.stepped, shared.granted, now)
        if show or shared.is_news:
            self._onlooker.on_change(shared.stepped, now)

    def keep_limits(self) -> None:
        """Share the power anew, and look only at the devices that this moves."""
        self.step([], show=False)

    async def async_step_all(self) -> None:
        """Take a step with all devices, a few at a time."""
        if not await self.async_sense_all():
            return
        shared = self._share(self._home.devices.values(), dt_util.utcnow())
        async for batch in in_batches(shared.stepped):
            if self._home.may_look():
                self._drive(batch, shared.granted, dt_util.utcnow())
        self._onlooker.on_change(shared.stepped, dt_util.utcnow())

    def sense(self, devices: Iterable[Device], now: datetime) -> None:
        """Read some devices, which sends nothing."""

        def sense(device: Device) -> None:
            device.sense(now)
            self._onlooker.on_sensed(device, now)

        self._stored.seen_at = now
        for_each(devices, sense)

    async def async_sense_all(self) -> bool:
        """Read all devices, a few at a time, and return whether the home still runs."""
        async for batch in in_batches(self._home.devices.values()):
            if self._home.may_look():
                self.sense(batch, dt_util.utcnow())
        return self._home.may_look()

    def _share(self, devices: Collection[Device], now: datetime) -> _Shared:
        home, guard, schedule = self._home, self._home.guard, self._home.planning.schedule
        status, held = guard.status, len(guard.held)
        sunned = [device for device in home.sun.check(now, schedule, self._may_move) if device not in devices]
        self.sense(sunned, now)
        moving = [device for device in (*devices, *sunned) if self._may_move(device)]
        granted = guard.check(now, moving, schedule)
        self.sense((device for device in granted if device not in devices), now)
        if granted:
            home.save_soon()
        if len(guard.held) < held:
            home.request_plan()  # The load has to make up for the time that it lost.
        is_news = bool(sunned or granted) or guard.status is not status
        return _Shared(list(dict.fromkeys([*devices, *sunned, *granted])), granted, is_news)

    def _may_move(self, device: Device) -> bool:
        """Tell whether a device has something to go by: a plan for its present need, or the lack of any."""
        planning = self._home.planning
        return planning.given_up or (planning.schedule is not None and not device.stale)

    def _drive(self, devices: Iterable[Device], granted: Collection[Device], now: datetime) -> None:
        def drive(device: Device) -> None:
            if device.observing:
                device.hand_back(now)
            elif device in granted or self._may_move(device):
                device.behaviour.drive(device.grant, now)
            self._onlooker.on_driven(device, now)

        for_each((device for device in devices if not device.on_trial), drive)

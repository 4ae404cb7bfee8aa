"""Copies of a home's devices, on which a plan can be tried without anything coming of it."""

from collections.abc import Mapping
from copy import copy
from datetime import datetime
from enum import Enum
from types import MethodType
from typing import Any

from homeassistant.core import Context

from ..common.batches import in_batches
from ..model.clock import Period
from ..model.reason import Reason
from ..model.signals import Command
from .device import Device, Host

PACKAGE = __name__.rsplit(".", 2)[0]


class _Stage:
    """The home of the copies. It answers as the real one does, and does nothing that it is asked to."""

    def __init__(self, home: Host) -> None:
        self.hass, self.downtime, self.control, self.given_up = home.hass, home.downtime, home.control, home.given_up
        self.devices: Mapping[str, Device] = {}
        self._home = home

    def absences(self, now: datetime) -> list[Period]:
        return self._home.absences(now)

    def request_plan(self, *, at_once: bool = False) -> None: ...

    def answer_soon(self, device: Device) -> None: ...

    def save_soon(self) -> None: ...

    def look_at(self, device: Device) -> None: ...

    def note_command(self, device: Device, command: Command, why: Reason | None) -> Context:
        raise NotImplementedError("A copy is never driven")


async def async_copies(devices: Mapping[str, Device]) -> dict[str, Device]:
    """Return devices that can be asked for runs and follow plans. They must not sense or drive."""
    copies: dict[str, Device] = {}
    if not devices:
        return copies
    home = next(iter(devices.values())).home
    stage = _Stage(home)
    stage.devices = copies
    async for batch in in_batches(devices.values()):
        for device in batch:
            copies[device.id] = _copied(device, {id(home): stage})
            copies[device.id].is_copy = True
    return copies


def _copied(value: Any, copies: dict[int, Any]) -> Any:
    """Copy Antwatt's own objects and their lists. What is frozen, and what is Home Assistant's, is shared."""
    if id(value) in copies:
        return copies[id(value)]
    if type(value) is list:
        return [_copied(each, copies) for each in value]
    if type(value) is dict:
        return {key: _copied(each, copies) for key, each in value.items()}
    if type(value) is MethodType:
        return MethodType(value.__func__, _copied(value.__self__, copies))
    if not _can_change(value):
        return value
    copies[id(value)] = twin = copy(value)
    vars(twin).update(_copied(vars(value), copies))
    return twin


def _can_change(value: object) -> bool:
    if not type(value).__module__.startswith(PACKAGE) or isinstance(value, Enum | tuple):
        return False
    record = getattr(value, "__dataclass_params__", None)
    return record is None or not record.frozen

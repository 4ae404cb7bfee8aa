"""What a home tells those who only read it."""

from collections.abc import Collection
from datetime import datetime
from typing import Protocol

from homeassistant.core import Context

from ..model.reason import Reason
from ..model.signals import Command
from .device import Device


class Onlooker(Protocol):
    """Whatever only reads a home: its ledger, its events and its entities."""

    def on_sensed(self, device: Device, now: datetime) -> None:
        """Take a device's new readings."""

    def on_driven(self, device: Device, now: datetime) -> None:
        """Take what a device now does."""

    def on_change(self, devices: Collection[Device], now: datetime) -> None:
        """Show the home, in which these devices may look different."""

    def on_minute(self, now: datetime) -> None:
        """Take the readings of the house."""

    def on_plan(self, now: datetime) -> None:
        """Take a new plan, or the lack of one."""

    def on_command(self, device: Device, command: Command, why: Reason | None) -> Context:
        """Log a command, and return the context to send it in."""

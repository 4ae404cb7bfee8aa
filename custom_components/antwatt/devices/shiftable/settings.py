"""What the user says of an appliance with a programme."""

from dataclasses import dataclass
from datetime import time, timedelta, tzinfo
from enum import StrEnum
from typing import Any

from ...control.settings import Settings
from ...drivers.entities import only_starts
from ...model.clock import MINUTE, WEEKDAYS
from .hours import Hours


class Ask(StrEnum):
    """How a run is asked for, besides by the button and the action."""

    ON_REQUEST = "on_request"
    REPEAT = "repeat"
    CATCH = "catch"
    WHEN_READY = "when_ready"


@dataclass(frozen=True, kw_only=True)
class ShiftableSettings(Settings):
    """The answers to the form."""

    ask: Ask = Ask.ON_REQUEST
    earliest: time | None = None
    weekdays: tuple[str, ...] = WEEKDAYS
    longest_wait: timedelta | None = None
    wait_price: float | None = None
    quiet_from: time | None = None
    quiet_until: time | None = None
    after: str | None = None
    ready_entity: str | None = None
    status_entity: str | None = None
    running_states: tuple[str, ...] | None = None
    start_option: str | None = None
    start_actions: list[Any] | None = None
    start_only: bool = False
    resumes: bool = False
    switch_off_after: bool = False
    standby_w: float = 10.0
    longest_lull: timedelta = 20 * MINUTE

    @property
    def is_smart(self) -> bool:
        """Whether it is told to start, rather than held without power."""
        return any((self.start_only, only_starts(self.entity_id), self.brand, self.start_option, self.start_actions))

    @property
    def may_interrupt(self) -> bool:
        """Whether its owner has said that it goes on after a power cut."""
        return (self.resumes or self.ask is Ask.CATCH) and not self.is_smart

    def hours(self, deadline: time | None, zone: tzinfo) -> Hours:
        """Return the clock times between which the appliance may run."""
        quiet = (self.quiet_from, self.quiet_until) if self.quiet_from and self.quiet_until else None
        return Hours(opens=self.earliest, closes=deadline, quiet=quiet, longest_wait=self.longest_wait, zone=zone)

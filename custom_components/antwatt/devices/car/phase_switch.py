"""Switches a charger between one and three phases, and never while the car charges."""

from datetime import datetime, timedelta

from ...control.channel import Change
from ...control.device import Device
from ...drivers.phase_choice import PhaseChoice
from ...model.reason import Reason
from ...model.witness import Stopwatch

# The contactor has opened by then, in a charger that has no meter to say so.
UNMETERED_REST = timedelta(seconds=45)
# A car is not kept waiting longer than this for a change that does not happen.
PATIENCE = timedelta(minutes=5)


class PhaseSwitch:
    """One that does not obey is left as it is until the car next arrives."""

    def __init__(self, device: Device, entity_id: str) -> None:
        self._driver = PhaseChoice(device.hass, entity_id)
        self._channel = device.channel("phases", self._driver, str)
        self._off = Stopwatch()
        self._at_rest = self._is_there = self._given_up = False
        self._asked_at: datetime | None = None

    @property
    def is_low(self) -> bool:
        """Whether it is on one phase."""
        words = self._driver.words()
        return words is not None and self._channel.memory.known == words[0]

    @property
    def can_shift(self) -> bool:
        """Whether it can be changed."""
        return self._is_there and not self._given_up and self._driver.words() is not None

    def sense(self, now: datetime, *, off: bool, drawing: bool | None) -> Change[str] | None:
        """Read the entity. While the car may be charging, it is not even handed back."""
        change, rested = self._channel.observe(now), self._off.note(off, now) >= UNMETERED_REST
        self._is_there = self._channel.value is not None
        self._at_rest = off and (rested if drawing is None else not drawing)
        if not self._at_rest:
            self._channel.suspend()
        return change

    def shift(self, low: bool, now: datetime) -> bool:
        """Send the change once the car has stopped. Return whether the charger may be on."""
        words = self._driver.words()
        if words is None or not self.can_shift or (low == self.is_low and self._channel.pending is None):
            self._asked_at = None
            return True
        if not self._at_rest:
            return False
        self._asked_at = self._asked_at or now
        self._given_up = now - self._asked_at >= PATIENCE
        if not self._given_up:
            self._channel.set(words[not low], now, Reason("changes_phases"))
        return False

    def rest(self, now: datetime, *, hand_back: bool) -> None:
        """Wait for no change, since the charger is not wanted."""
        self._asked_at = None
        if hand_back and self.is_low:
            self._channel.hand_back(now)

    def try_again(self) -> None:
        """Trust it again."""
        self._given_up = False

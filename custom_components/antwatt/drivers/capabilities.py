"""What a real device can do, one small protocol for each capability."""

from collections.abc import Callable, Collection
from dataclasses import dataclass
from datetime import timedelta
from typing import Protocol, runtime_checkable

from homeassistant.core import Context

from ..model.signals import Command, Mode, Reading
from ..model.slots import Slots
from ..planner.problem import Bools, Floats


class Sensor[T](Protocol):
    """Something that can be read."""

    @property
    def entity_id(self) -> str | None:
        """The entity whose changes matter, if one was chosen."""

    def read(self) -> Reading[T] | None:
        """Return the present value, or None while there is none."""


class Driver[T](Protocol):
    """One value of a real device, which can be read and set."""

    entity_id: str
    echoes: bool
    """Whether the entity shows what it was told. If not, its reading is only the value at rest."""

    def read(self) -> Reading[T] | None:
        """Return the present value, or None while there is none."""

    def command(self, value: T) -> Command:
        """Return the action that sets a value."""

    def matches(self, sent: T, shown: T) -> bool:
        """Tell whether a value that the entity shows can be the result of one that was sent."""


@runtime_checkable
class Keeper[T](Protocol):
    """A driver that keeps track of its commands, since they lapse or do more than the reading shows.

    With `back`, a value is meant as handing the device back to its own logic.
    """

    def holds(self, value: T, *, back: bool) -> bool:
        """Tell whether a value that it shows needs no command."""

    def may_repeat(self, value: T, *, back: bool) -> bool:
        """Tell whether the same command has had its time."""

    def release(self, value: T) -> Command:
        """Return the command that hands it back."""

    async def async_set(self, value: T, context: Context | None, *, back: bool) -> bool:
        """Send a value. False means that it surely failed."""


type Switch = Driver[bool]
"""On or off."""
type Starter = Driver[bool]
"""Starts a programme when it is told True, and shows no result."""


@dataclass(frozen=True, kw_only=True)
class Scale:
    """What a level can be set to."""

    least: float = 0.0
    most: float | None = None
    step: float = 1.0
    per_kw: float | None = None
    """How many of its units make a kilowatt, if it is a power."""


class Level(Driver[float], Protocol):
    """A current, a power or a speed."""

    def scale(self) -> Scale:
        """Return its range."""


class BatteryModes(Driver[Mode], Protocol):
    """A battery's way of working."""

    @property
    def modes(self) -> Collection[Mode]:
        """Those that it can be put in."""


type Setting = list[float]
"""One setpoint, or a low and a high one, in the home's unit."""


@dataclass(frozen=True, kw_only=True)
class Panel:
    """What a thermostat or a water heater shows."""

    setting: Setting | None
    operation: str
    """Its own word for its mode, which is only ever compared."""
    preset: str | None
    steerable: bool
    """The setpoint may be moved in this mode."""
    kept_preset: bool
    """It is in a preset that a new setpoint would end, such as away."""
    on: bool
    direction: int | None
    """1 if it is set to heat, -1 if to cool, 0 if to do both, and None in any other mode."""
    working: int | None
    """1 while it says that it heats, -1 while it cools, and 0 while it rests."""
    sensed_c: float | None
    least: float
    most: float
    can_cool: bool = False
    longest_move: timedelta | None = None
    """For how long it may be kept from the user's own setpoint."""
    rest: Setting | None = None
    """The only setpoint that it may be moved from, and that it must pass between two others."""


class Temperature(Driver[Setting], Protocol):
    """A setpoint."""

    @property
    def unit(self) -> str:
        """The unit of its settings."""

    @property
    def step(self) -> float:
        """The smallest change of a setting."""

    def panel(self) -> Panel | None:
        """Return all that it shows, unless it is unavailable."""

    async def async_past(self, slots: Slots, read: Callable[[Panel], float | None]) -> Floats:
        """Return the mean, in past slots, of what `read` makes of its panel."""


@runtime_checkable
class OwnProgramme(Protocol):
    """A setpoint that may change by itself at certain times."""

    async def async_learn(self, slots: Slots) -> None:
        """Find those times."""

    def switching(self, slots: Slots) -> Bools:
        """Tell in which slots an override would hide such a change."""

"""What there is to plan. Every array has one value a slot, and prices are per kWh."""

from collections.abc import Mapping
from dataclasses import dataclass
from math import inf
from typing import Literal

import numpy as np
from numpy.typing import NDArray

type Floats = NDArray[np.float64]
type Ints = NDArray[np.int64]
type Bools = NDArray[np.bool_]
type BlockMode = Literal["marginal", "whole"]


class ProblemError(ValueError):
    """A problem is malformed. The message names the field."""


@dataclass(frozen=True, kw_only=True)
class Block:
    """A surcharge on slots that draw more than a threshold."""

    above_kw: float
    surcharge: Floats


@dataclass(frozen=True, kw_only=True)
class PeakCharge:
    """A price on the rise of the highest slot over the peak already paid for."""

    per_kw: float = 0.0
    already_kw: float = 0.0
    counted: Bools | None = None
    """The slots in which a peak counts; by default, all."""


@dataclass(frozen=True, kw_only=True)
class Circuit:
    """A limit that some of the loads share, such as one phase's fuse. Passing it costs what an overload does."""

    room_kw: Floats
    shares: Mapping[str, float]
    """By the id of a load or a battery, how much of its power counts. A battery charges in the room that is left."""


@dataclass(frozen=True, kw_only=True)
class Programme:
    """A run that may start later but not be interrupted."""

    id: str
    profile_kw: Floats
    starts: range
    last_share: float = 1.0
    """How much of the profile's last slot is used. It is billed for that, but counts in full against the limit."""
    wait_cost: float = 0.0
    """Per hour past the first start."""
    after: str | None = None
    """The programme that must end first. Where the starts leave no room for that, this one takes its last start."""
    due: int | None = None
    """The last start that meets the deadline. Each hour past it costs `late_cost`."""
    late_cost: float = 0.0
    announced: int | None = None
    """The start that people were told. Any other costs `move_cost`."""
    move_cost: float = 0.0
    barred: frozenset[int] = frozenset()
    """The starts that may not be used, such as those of quiet hours."""

    @property
    def most_kw(self) -> float:
        """Its highest draw."""
        return float(self.profile_kw.max())


@dataclass(frozen=True, kw_only=True)
class Elastic:
    """A load that needs an amount of energy within a window, and may be interrupted."""

    id: str
    step_kw: float
    window: range
    need_steps: float
    """In steps held for a whole slot. Where the need ends inside a slot, the plan rounds up."""
    min_steps: int = 1
    max_steps: int = 1
    min_on: int = 0
    """The shortest run, in slots of real time: a part-used slot counts for its share. 0 is no rule."""
    min_off: int = 0
    max_off: int | None = None
    start_cost: float = 0.0
    on_for: float | None = None
    """How many slots it has been on when the window opens, if it is."""
    off_for: float | None = None
    """How many slots it has been resting when the window opens, if that is known."""
    shortfall_cost: float = 100.0
    """Per kWh of the need that is left unmet."""
    spare_steps: int = 0
    """What it may take beyond its need, each kWh being worth `spare_value`."""
    spare_value: float = 0.0
    exact: bool = False
    """It cannot stop inside a slot, so whole slots must add up to the need."""

    @property
    def most_kw(self) -> float:
        """Its highest draw."""
        return self.step_kw * self.max_steps


@dataclass(frozen=True, kw_only=True)
class Thermal:
    """A room or a tank that is kept within a band. A negative gain cools."""

    id: str
    step_kw: float
    initial_c: float
    loss_per_hour: float
    gain_c_per_kwh: Floats
    ambient_c: Floats
    draw_c: Floats
    min_c: Floats
    max_c: Floats
    discomfort_cost: float
    """Per degree-hour outside the band."""
    min_steps: int = 1
    max_steps: int = 1
    target_c: Floats | None = None
    """What the user prefers. Each degree-hour from it costs `below_target_cost` or `above_target_cost`.

    With a target, up to one step that is left over at the end is refunded at the lowest price.
    """
    below_target_cost: float = 0.0
    above_target_cost: float = 0.0

    @property
    def most_kw(self) -> float:
        """Its highest draw."""
        return self.step_kw * self.max_steps


@dataclass(frozen=True, kw_only=True)
class Battery:
    """A store of energy. Its power is measured at the meter, with charging positive."""

    id: str
    initial_kwh: float
    min_kwh: float
    max_kwh: float
    final_kwh: float
    charge_kw: float
    discharge_kw: float
    efficiency: float
    wear_cost: float = 0.0
    left_value: float = 0.0
    """The worth of each kWh that is still stored at the end."""
    may_charge_from_grid: bool = True
    may_export: bool = True
    self_use: bool = False
    """It takes no commands: it stores any surplus and covers any draw, as far as it can."""
    never_feeds: tuple[str, ...] = ()
    """The loads, by id, during which it does not discharge."""


@dataclass(frozen=True, kw_only=True)
class Problem:
    """A home's prices, limits and needs over the slots ahead."""

    slot_minutes: float
    import_price: Floats
    export_price: Floats
    import_limit_kw: Floats
    fixed_kw: Floats
    generation_kw: Floats
    first_share: float = 1.0
    """How much of the first slot is still ahead."""
    blocks: tuple[Block, ...] = ()
    block_mode: BlockMode = "marginal"
    peak_charge: PeakCharge = PeakCharge()
    export_limit_kw: float = inf
    overload_cost: float = 10.0
    circuits: tuple[Circuit, ...] = ()
    loads: tuple[Programme | Elastic | Thermal, ...] = ()
    batteries: tuple[Battery, ...] = ()

    @property
    def slots(self) -> int:
        """How many slots there are."""
        return len(self.import_price)

    @property
    def hours(self) -> Floats:
        """How long each slot lasts."""
        hours = np.full(self.slots, self.slot_minutes / 60)
        hours[0] *= self.first_share
        return hours

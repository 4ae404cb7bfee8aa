"""Refuses a malformed problem, with an error that names the field."""

from collections import Counter
from collections.abc import Collection, Mapping
from math import inf, isnan
from numbers import Integral, Real

import numpy as np

from .problem import Battery, Elastic, Problem, ProblemError, Programme, Thermal

MOST_SLOTS = 2016
MOST_DEVICES = 1000
MOST_STEPS = 100
HUGE = 1e15
TINY = 1e-9


class Fields:
    """Checks the fields of one part of a problem."""

    def __init__(self, part: object, label: str, slots: int) -> None:
        self._part, self._label, self.slots = part, label, slots

    def require(self, holds: object, name: str, complaint: str) -> None:
        """Complain about a field, unless all is well."""
        if not holds:
            raise ProblemError(f"{self._label}{name} {complaint}")

    def numbers(self, *names: str, least: float = -HUGE, most: float = HUGE, whole: bool = False) -> None:
        """Require single numbers within bounds."""
        for name in names:
            value = getattr(self._part, name)
            kind = "a whole number" if whole else "a number"
            self.require(isinstance(value, Integral if whole else Real) and not isnan(value), name, f"must be {kind}")
            self.require(value >= least, name, "must be above 0" if least == TINY else f"must be {least:g} or more")
            self.require(value <= most, name, f"must be {most:g} or less")

    def optional(self, *names: str, least: float = -HUGE, most: float = HUGE, whole: bool = False) -> None:
        """Require the same of those that are given."""
        given = [name for name in names if getattr(self._part, name) is not None]
        self.numbers(*given, least=least, most=most, whole=whole)

    def series(self, *names: str, least: float = -HUGE, most: float = HUGE, slots: int | None = None) -> None:
        """Require arrays with one number a slot."""
        for name in names:
            values, length = getattr(self._part, name), slots or self.slots
            self.require(isinstance(values, np.ndarray) and values.dtype.kind in "fiub", name, "must be an array")
            self.require(values.shape == (length,), name, f"must have {length} values, not {values.size}")
            wrong = np.flatnonzero(~((values >= least) & (values <= most)))
            if len(wrong):
                raise ProblemError(f"{self._label}{name}[{wrong[0]}] may not be {values[wrong[0]]}")

    def flags(self, *names: str) -> None:
        """Require true or false."""
        for name in names:
            self.require(isinstance(getattr(self._part, name), bool | np.bool_), name, "must be true or false")

    def span(self, name: str) -> None:
        """Require a range of consecutive slots."""
        span = getattr(self._part, name)
        self.require(isinstance(span, range) and span.step == 1, name, "must be a range of consecutive slots")
        self.require(span.start >= 0 and span.stop <= self.slots, name, f"must lie within the {self.slots} slots")


def check(problem: Problem) -> None:
    """Raise ProblemError unless the problem can be planned."""
    home = Fields(problem, "", np.size(problem.import_price))
    home.require(0 < home.slots <= MOST_SLOTS, "import_price", f"must have 1 to {MOST_SLOTS} values")
    _check_meter(problem, home)
    devices: list[Programme | Elastic | Thermal | Battery] = [*problem.loads, *problem.batteries]
    home.require(len(devices) <= MOST_DEVICES, "loads", f"may hold at most {MOST_DEVICES} devices")
    home.require(all(isinstance(device.id, str) for device in devices), "id", "must be text")
    for name, count in Counter(device.id for device in devices).items():
        home.require(count == 1, "id", f"{name!r} is used {count} times")
    for device in devices:
        fields = Fields(device, f"{device.id}: ", home.slots)
        match device:
            case Programme():
                _check_programme(device, fields, problem)
            case Elastic():
                _check_elastic(device, fields)
            case Thermal():
                _check_thermal(device, fields)
            case Battery():
                _check_battery(device, fields, problem)


def _check_meter(problem: Problem, home: Fields) -> None:
    home.numbers("slot_minutes", least=TINY)
    home.numbers("first_share", least=TINY, most=1)
    home.numbers("overload_cost", least=0)
    home.numbers("export_limit_kw", least=0, most=inf)
    home.series("import_price", "export_price", "fixed_kw", "generation_kw")
    home.series("import_limit_kw", least=0, most=inf)
    home.require(problem.block_mode in ("marginal", "whole"), "block_mode", "must be marginal or whole")
    for index, block in enumerate(problem.blocks):
        fields = Fields(block, f"blocks[{index}].", home.slots)
        fields.numbers("above_kw", least=0)
        fields.series("surcharge")
    for index, circuit in enumerate(problem.circuits):
        fields = Fields(circuit, f"circuits[{index}].", home.slots)
        fields.series("room_kw", least=0, most=inf)
        fields.require(isinstance(circuit.shares, Mapping), "shares", "must be an object")
        are_sound = all(isinstance(share, Real) and 0 <= float(share) <= HUGE for share in circuit.shares.values())
        fields.require(are_sound, "shares", "must be numbers of 0 or more")
    peak = Fields(problem.peak_charge, "peak_charge.", home.slots)
    peak.numbers("per_kw", "already_kw", least=0)
    if problem.peak_charge.counted is not None:
        peak.series("counted", least=0, most=1)


def _check_programme(load: Programme, fields: Fields, problem: Problem) -> None:
    fields.require(np.size(load.profile_kw), "profile_kw", "may not be empty")
    fields.series("profile_kw", least=0, slots=np.size(load.profile_kw))
    fields.numbers("last_share", least=TINY, most=1)
    fields.numbers("wait_cost", "late_cost", "move_cost", least=0)
    fields.optional("due", "announced", whole=True)
    fields.span("starts")
    fields.require(isinstance(load.barred, Collection), "barred", "must be a list")
    starts = [start for start in load.starts if start not in load.barred]
    fields.require(starts, "starts", "must hold a start that is not barred")
    began = starts[-1] or 1 - problem.first_share
    fits = began + len(load.profile_kw) - 1 + load.last_share <= fields.slots + TINY
    fields.require(fits, "starts", "would let it run past the last slot")
    leaders = {other.id: other.after for other in problem.loads if isinstance(other, Programme)}
    known = load.after is None or (isinstance(load.after, str) and load.after in leaders)
    fields.require(known, "after", f"names {load.after!r}, which is not a programme")
    leader = load.after
    for _ in leaders:
        if not isinstance(leader, str):
            break
        fields.require(leader != load.id, "after", "makes an order that loops")
        leader = leaders.get(leader)


def _check_levels(load: Elastic | Thermal, fields: Fields) -> None:
    fields.numbers("step_kw", least=TINY)
    fields.numbers("min_steps", least=1, whole=True)
    fields.numbers("max_steps", least=load.min_steps, most=MOST_STEPS, whole=True)


def _check_elastic(load: Elastic, fields: Fields) -> None:
    _check_levels(load, fields)
    fields.span("window")
    fields.numbers("need_steps", "start_cost", "shortfall_cost", least=0)
    fields.numbers("min_on", "min_off", least=0, most=MOST_SLOTS, whole=True)
    fields.numbers("spare_steps", least=0, whole=True)
    fields.numbers("spare_value")
    fields.optional("max_off", least=max(load.min_off, 1), whole=True)
    fields.optional("on_for", "off_for", least=0)
    fields.require(load.on_for is None or load.off_for is None, "off_for", "may not be given with on_for")
    fields.flags("exact")


def _check_thermal(load: Thermal, fields: Fields) -> None:
    _check_levels(load, fields)
    fields.numbers("initial_c")
    fields.numbers("loss_per_hour", "discomfort_cost", "below_target_cost", "above_target_cost", least=0)
    fields.series("gain_c_per_kwh", "ambient_c", "draw_c")
    fields.series("min_c", least=-inf)
    fields.series("max_c", most=inf)
    fields.require((load.min_c <= load.max_c).all(), "min_c", "may not be above max_c")
    if load.target_c is not None:
        fields.series("target_c")


def _check_battery(battery: Battery, fields: Fields, problem: Problem) -> None:
    fields.numbers("initial_kwh", "min_kwh", "final_kwh", "charge_kw", "discharge_kw", "wear_cost", least=0)
    fields.numbers("max_kwh", least=battery.min_kwh)
    fields.numbers("efficiency", least=TINY, most=1)
    fields.numbers("left_value")
    fields.flags("may_charge_from_grid", "may_export", "self_use")
    fields.require(isinstance(battery.never_feeds, Collection), "never_feeds", "must be a list")
    for name in battery.never_feeds:
        known = any(load.id == name for load in problem.loads)
        fields.require(known, "never_feeds", f"names {name!r}, which is not a load")

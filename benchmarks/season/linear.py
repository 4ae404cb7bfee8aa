"""A mixed-integer programme for HiGHS, and the house's physics in a form that fits into one."""

from collections.abc import Mapping, Sequence
from copy import copy
from dataclasses import dataclass
from math import inf

import highspy
import numpy as np
from numpy.typing import NDArray

from demo.physics.load import Moment
from demo.physics.thermal import Room, Tank

type Floats = NDArray[np.float64]
# A coefficient for each of some variables.
type Terms = dict[int, float]


class Programme:
    """Variables are numbers, and the cost is minimised."""

    def __init__(self) -> None:
        self._highs = highspy.Highs()
        self._highs.silent()
        self._highs.setOptionValue("threads", 1)
        self._highs.setOptionValue("mip_rel_gap", 0)
        self._highs.setOptionValue("mip_abs_gap", 0.005)

    def variable(self, low: float = 0, high: float = inf, cost: float = 0, *, whole: bool = False) -> int:
        """Add a variable."""
        index = self._highs.getNumCol()
        self._highs.addCol(cost, low, high, 0, np.array([], np.int32), np.array([]))
        if whole:
            self._highs.changeColIntegrality(index, highspy.HighsVarType.kInteger)
        return index

    def require(self, low: float, terms: Mapping[int, float], high: float) -> None:
        """Keep a sum within bounds."""
        self._highs.addRow(low, high, len(terms), np.array(list(terms), np.int32), np.array(list(terms.values())))

    def solve(self) -> Floats:
        """Return each variable's value in a solution that is within half a cent of the best."""
        self._highs.run()
        if (status := self._highs.getModelStatus()) != highspy.HighsModelStatus.kOptimal:
            raise RuntimeError(f"HiGHS found no plan: {self._highs.modelStatusToString(status)}")
        return np.array(self._highs.getSolution().col_value)


@dataclass(frozen=True)
class Response:
    """After a quarter-hour, the temperatures are `carried @ before + per_kw * power + drift[slot]`."""

    carried: Floats
    per_kw: Floats
    drift: Floats

    @classmethod
    def of(
        cls, store: Room | Tank, names: Sequence[str], usual_c: float, slots: Sequence[Sequence[Moment]]
    ) -> Response:
        """Measure it on the physics itself, near a temperature at which that is linear."""

        def after(before_c: Floats, power_kw: float, moments: Sequence[Moment]) -> Floats:
            trial = copy(store)
            vars(trial).update(zip(names, before_c.tolist(), strict=True))
            for moment in moments:
                drive(trial, power_kw)
                trial.step(moment, 1 / 60)
            return np.array([getattr(trial, name) for name in names])

        usual = np.full(len(names), usual_c)
        idle = np.array([after(usual, 0, moments) for moments in slots])
        carried = np.array([after(usual + nudge, 0, slots[0]) - idle[0] for nudge in np.eye(len(names))]).T
        return cls(carried, after(usual, 1, slots[0]) - idle[0], idle - carried @ usual)

    def held(self, first_c: Floats, setpoint_c: float, most_kw: float) -> Floats:
        """Return the sensed temperature after each slot, under a thermostat that does not swing."""
        sensed_c, state_c = [], first_c
        for drift in self.drift:
            state_c = self.carried @ state_c + drift
            state_c = state_c + self.per_kw * np.clip((setpoint_c - state_c[0]) / self.per_kw[0], 0, most_kw)
            sensed_c.append(state_c[0])
        return np.array(sensed_c)


def drive(store: Room | Tank, power_kw: float) -> None:
    """Make a store draw a power for one step, whatever its thermostat says."""
    store.rated_kw, store.running = power_kw, True

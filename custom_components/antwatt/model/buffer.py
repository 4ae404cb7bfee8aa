"""How a battery would answer a change in the rest of the home, without a new search."""

from dataclasses import replace
from itertools import accumulate

import numpy as np

from ..planner.problem import Battery, Bools, Floats
from .batteries import power_range_kw, stored_kwh

# A planned power this near to that of self-use is self-use.
SAME_KW = 0.01


class Buffer:
    """In self-use it follows the home. Where the plan charges or sells, it makes for the planned level."""

    def __init__(self, battery: Battery, planned_kw: Floats, others_kw: Floats, hours: Floats) -> None:
        self.battery = replace(battery, min_kwh=battery.final_kwh)
        self._planned_kw: list[float] = planned_kw.tolist()
        self._others_kw, self._hours = others_kw.tolist(), hours.tolist()
        stored = (stored_kwh(battery, each) for each in (planned_kw * hours).tolist())
        self._levels_kwh = list(accumulate(stored, initial=battery.initial_kwh))
        self._alone_kw = [self._possible_kw(slot, -other_kw, 0) for slot, other_kw in enumerate(self._others_kw)]

    def answers(self, change_kw: Floats, barred: Bools) -> list[tuple[Floats, float]]:
        """List what it could do: how much more it draws in each slot, and the worth of what it then holds more."""
        following = self._answer(change_kw, barred, spends=False)
        if self.battery.self_use:
            return [following]
        return [following, self._answer(change_kw, barred, spends=True), (np.zeros(len(change_kw)), 0.0)]

    def _answer(self, change_kw: Floats, barred: Bools, *, spends: bool) -> tuple[Floats, float]:
        answer_kw, ahead_kwh = np.zeros(len(change_kw)), 0.0
        for slot, (more_kw, is_barred) in enumerate(zip(change_kw.tolist(), barred.tolist(), strict=True)):
            if not more_kw and abs(ahead_kwh) < 1e-9:
                continue
            planned_kw, hours = self._planned_kw[slot], self._hours[slot]
            power_kw = self._power_kw(slot, more_kw, ahead_kwh, spends=spends)
            if is_barred:
                power_kw = max(power_kw, 0)
            answer_kw[slot] = power_kw - planned_kw
            ahead_kwh += stored_kwh(self.battery, power_kw * hours) - stored_kwh(self.battery, planned_kw * hours)
        return answer_kw, ahead_kwh * self.battery.left_value

    def _power_kw(self, slot: int, more_kw: float, ahead_kwh: float, *, spends: bool) -> float:
        """With energy to spare, it either charges less, or `spends` it where the plan has it hold."""
        planned_kw, alone_kw, efficiency = self._planned_kw[slot], self._alone_kw[slot], self.battery.efficiency
        self_use_kw, ahead_kw = -self._others_kw[slot] - more_kw, ahead_kwh / self._hours[slot]
        if abs(planned_kw - alone_kw) < SAME_KW:
            return planned_kw - alone_kw + self._possible_kw(slot, self_use_kw, ahead_kwh)
        if spends and ahead_kw > 0:
            wanted_kw = (
                planned_kw if planned_kw > 0 else min(max(self_use_kw, planned_kw - ahead_kw * efficiency), planned_kw)
            )
        elif planned_kw > 0:
            wanted_kw = max(planned_kw - ahead_kw / efficiency, 0)
        elif planned_kw < 0:
            wanted_kw = min(planned_kw - ahead_kw * efficiency, 0)
        else:
            wanted_kw = 0.0
        return self._possible_kw(slot, wanted_kw, ahead_kwh)

    def _possible_kw(self, slot: int, wanted_kw: float, ahead_kwh: float) -> float:
        least_kw, most_kw = power_range_kw(self.battery, self._levels_kwh[slot] + ahead_kwh, self._hours[slot])
        return min(max(wanted_kw, least_kw), most_kw)

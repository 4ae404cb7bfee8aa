"""Sun that the inverter holds back, which no meter shows."""

from datetime import datetime, timedelta
from math import inf
from typing import NamedTuple

from ..learning.sun import DARK_KW
from ..model.clock import MINUTE
from .meters import Meters

# An inverter holds the export this near to its limit.
HELD_WITHIN_KW = 0.1
# A meter that stays at zero for this long, under this share of the expected sun, shows a zero-export inverter.
STILL_FOR = 5 * MINUTE
WELL_UNDER = 0.7
SURE_EXPORT_KW = 0.3
# The last output that was not held back gives way to the forecast within this time. Where it was far under the
# forecast, that takes up to this many times as long.
BELIEVED_FOR = 30 * MINUTE
MOST_TIMES = 3
# The only way to find more sun than was forecast is to try for it.
PROBE_KW = 0.5


class FreeOutput(NamedTuple):
    """What the panels gave when nothing held them back."""

    at: datetime
    output_kw: float
    believed_for: timedelta


class Curtailment:
    """Notices an output that is held down, and guesses what it could be."""

    def __init__(self, meters: Meters) -> None:
        self._meters = meters
        self._stated_kw = inf if meters.sources.export_limit_kw is None else meters.sources.export_limit_kw
        self._free: FreeOutput | None = None
        self._still_since: datetime | None = None
        self._never_exports = self.stopped_for_price = False
        self.is_held = False
        self.hidden_kw = 0.0

    @property
    def usual_limit_kw(self) -> float:
        """The most that is exported, at any price."""
        return 0.0 if self._never_exports else self._stated_kw

    @property
    def limit_kw(self) -> float:
        """The most that is exported now."""
        return 0.0 if self.stopped_for_price else self.usual_limit_kw

    def sense(self, now: datetime, expected_kw: float, export_price: float, battery_kw: float | None) -> None:
        """Take the meters' readings. A battery's intake is positive, and None if it is not known."""
        grid_kw, output_kw = self._meters.grid.power_kw(), self._meters.generation.power_kw()
        if grid_kw is None or output_kw is None or output_kw < DARK_KW:
            self.is_held, self.hidden_kw, self._still_since = False, 0.0, None
            return
        # A battery in self-use keeps the meter at zero too.
        is_still = abs(grid_kw) < HELD_WITHIN_KW and battery_kw is not None and abs(battery_kw) < HELD_WITHIN_KW
        self._note_stillness(now, is_still and output_kw < WELL_UNDER * expected_kw and export_price >= 0)
        if grid_kw < -SURE_EXPORT_KW:
            self._never_exports = self.stopped_for_price = False
        self.stopped_for_price = export_price < 0 and (is_still or self.stopped_for_price)
        self.is_held = grid_kw < HELD_WITHIN_KW - self.limit_kw if self.limit_kw else is_still
        if not self.is_held:
            times = min(max(expected_kw / output_kw, 1), MOST_TIMES)
            self._free, self.hidden_kw = FreeOutput(now, output_kw, times * BELIEVED_FOR), 0.0
            return
        possible_kw = max(expected_kw, output_kw + PROBE_KW)
        if free := self._free:
            possible_kw = free.output_kw + (possible_kw - free.output_kw) * min((now - free.at) / free.believed_for, 1)
        self.hidden_kw = max(possible_kw - output_kw, 0)

    def _note_stillness(self, now: datetime, is_suspect: bool) -> None:
        self._still_since = (self._still_since or now) if is_suspect else None
        if (now - self._still_since if self._still_since else timedelta()) >= STILL_FOR and not self._never_exports:
            self._never_exports, self._free = True, None

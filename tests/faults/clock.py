"""A clock that stands still until it is moved. Unlike freezegun's, its datetimes are real ones, which are quick."""

from contextlib import contextmanager
from datetime import UTC, datetime
import sys
import time
from types import SimpleNamespace
from unittest.mock import patch

from homeassistant.util import dt as dt_util


class Clock:
    """Gives the time of day and the event loop's time. Timers that are due fire once the loop turns."""

    def __init__(self):
        self._timestamp, self._seconds = time.time(), float(int(time.monotonic()))

    def move_to(self, moment):
        self._timestamp = moment.timestamp()

    def tick(self, length):
        self._timestamp += length.total_seconds()
        self._seconds += length.total_seconds()

    def now(self, time_zone=None):
        return datetime.fromtimestamp(self._timestamp, time_zone or dt_util.get_default_time_zone())

    @contextmanager
    def installed(self, loop):
        pairs = [(time.time, lambda: self._timestamp), (time.monotonic, lambda: self._seconds), (dt_util.now, self.now)]
        # Default factories hold `utcnow` itself, so it stays and is given another `datetime` to ask.
        module = SimpleNamespace(UTC=UTC, datetime=SimpleNamespace(now=self.now))
        with patch.dict(dt_util.utcnow.__globals__, datetime=module), patch.object(loop, "time", pairs[1][1]):
            _swap({id(real): stand_in for real, stand_in in pairs})
            try:
                yield self
            finally:
                _swap({id(stand_in): real for real, stand_in in pairs})


def _swap(others):
    for name, module in list(sys.modules.items()):
        if name == "time" or name.startswith(("homeassistant.", "custom_components.")):
            vars(module).update({key: others[id(value)] for key, value in vars(module).items() if id(value) in others})

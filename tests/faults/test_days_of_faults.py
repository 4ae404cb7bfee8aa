"""Days in a home where everything fails now and then. FAULT_SEEDS=0:125 FAULT_DAYS=8 makes the long run."""

from copy import deepcopy
from datetime import timedelta
import logging
import os
from random import Random
from unittest.mock import patch

from homeassistant.util import dt as dt_util
import pytest

from custom_components.antwatt import planner
from tests.faults.rig import NONSENSE, STEP, Compressor, Dishwasher, Radiator, Washer
from tests.home import PRICE_SENSOR, at

SEEDS = range(*map(int, os.environ.get("FAULT_SEEDS", "0:2").split(":")))
DAYS = int(os.environ.get("FAULT_DAYS", "2"))
MADE_TO_FAIL = "The search was made to fail"
CLOCK_CHANGES = ["2026-10-25", "2027-03-28"]


class Chaos:
    """Lets time pass, and breaks things."""

    def __init__(self, home, storage, chance, devices):
        self.home, self.storage, self.chance, self.devices = home, storage, chance, devices
        self.up_since = self.search_fails_until = self.prices_fail_until = dt_util.utcnow()
        self.published = None

    def solve(self, *args, **kwargs):
        if dt_util.utcnow() < self.search_fails_until:
            raise RuntimeError(MADE_TO_FAIL)
        return planner.solve(*args, **kwargs)

    async def step(self):
        await self._pass_time(up=True)
        now, luck = dt_util.utcnow(), self.chance.random()
        if luck < 0.006:
            await self._restart(crash=luck < 0.003)
        elif luck < 0.009:
            await self.home.reload()
        elif luck < 0.011:
            self.search_fails_until = now + self.chance.randrange(1, 24) * STEP
        elif luck < 0.013:
            self.prices_fail_until, self.published = now + self.chance.randrange(1, 200) * STEP, None
            rows = [{"start": now, "end": "never", "value": self.chance.choice(NONSENSE)}]
            self.home.hass.states.async_set(PRICE_SENSOR, self.chance.choice(NONSENSE), {"raw_today": rows})
        self._publish()
        for device in self.devices:
            await device.step(self.home, self.chance, dt_util.utcnow(), self.up_since)
        await self.home.settle()

    async def _pass_time(self, up):
        self.home.freezer.tick(STEP)
        now = dt_util.utcnow()
        for device in self.devices:
            if not up or now <= self.search_fails_until:
                device.trouble_at = now
            device.advance(self.chance, now)
            if device.link:
                device.link.step(self.chance, now)
        await self.home.tick(timedelta())

    async def _restart(self, crash):
        await self.home.tick(timedelta())
        on_disk = deepcopy(self.storage)
        await self.home.stop()
        if crash:
            self.storage.update(on_disk)
        for _ in range(self.chance.randrange(6)):
            await self._pass_time(up=False)
        await self.home.start()
        self.up_since = dt_util.utcnow()

    def _publish(self):
        today = dt_util.now().date()
        days = 2 if dt_util.now().hour >= 13 else 1
        if self.published != (today, days) and dt_util.utcnow() >= self.prices_fail_until:
            self.published = (today, days)
            first, end = (int(at(str(today + timedelta(n))).timestamp()) // 3600 for n in (0, days))
            self.home.publish(str(today), [Random(hour).uniform(-0.05, 0.6) for hour in range(first, end)])


@pytest.mark.parametrize("seed", SEEDS)
async def test_the_promises_hold_through_days_of_faults(home, hass_storage, caplog, seed):
    home.expects_errors = True
    begin = at(CLOCK_CHANGES[seed % 2]) - timedelta(days=DAYS // 2)
    await home.begin(dt_util.as_local(begin).strftime("%Y-%m-%d 00:00"), [0.3] * 24, grid_limit_kw=7)
    devices = [Washer(metered=seed % 3 != 1), Dishwasher(), Compressor(), Radiator()]
    if seed % 25 >= 2:  # A home of one device is four times as quick, and meets as many faults.
        devices = [devices[seed // 2 % 4]]
    for device in devices:
        await device.add(home)
    chaos = Chaos(home, hass_storage, Random(seed), devices)

    end = dt_util.utcnow() + timedelta(days=DAYS)
    with patch("custom_components.antwatt.control.search.solve", chaos.solve):
        while dt_util.utcnow() < end:
            await chaos.step()
            errors = [record for record in caplog.records if record.levelno >= logging.ERROR]
            assert all(MADE_TO_FAIL in (record.exc_text or "") for record in errors), errors[-1].exc_text
            caplog.clear()

    assert sum(device.finished for device in devices) >= DAYS // 4 + 1

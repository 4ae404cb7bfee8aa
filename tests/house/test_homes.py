"""Several homes share one Home Assistant, and nothing else."""

from threading import Event, Lock
from unittest.mock import patch

from custom_components.antwatt.control import search
from tests.home import DOMAIN, QUARTER, prices
from tests.house.mains import Mains

BUSY = {"run_time": {"hours": 2}, "earliest": "10:00", "deadline": "14:00"}


async def test_an_overload_or_a_limit_in_one_home_leaves_the_other_alone(home):
    await home.begin("2027-01-12 10:00", prices(10, 11), grid_limit_kw=6)
    first, mains = home.entry, await Mains(home).connect()
    pump = await mains.add("elastic", "pump", 2, **BUSY)
    home.entry = await home.add_home(name="Annex", grid_limit_kw=6)
    heater = await home.add("elastic", "heater", power_kw=2, **BUSY)

    await mains.show(base_kw=5)
    await home.call(DOMAIN, "limit_power", config_entry_id=first.entry_id, power_kw=0, end="2027-01-12 12:00")

    assert (pump.is_on, heater.is_on) == (False, True)


async def test_the_homes_search_in_turn(home):
    await home.begin("2027-01-12 10:00", prices(10, 11))
    for name in ("Annex", "Cabin"):
        await home.add_home(name=name)
    solve, busy, alone = search.solve, Lock(), []

    def slow_solve(*arguments, **options):
        alone.append(got := busy.acquire(blocking=False))
        Event().wait(0.05)
        if got:
            busy.release()
        return solve(*arguments, **options)

    with patch.object(search, "solve", slow_solve):
        await home.tick(QUARTER)

    assert alone == [True] * 3

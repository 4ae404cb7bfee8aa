"""A home with every kind of device, in the middle of its day."""

from homeassistant.helpers import entity_registry as er
from homeassistant.setup import async_setup_component

from demo.household import DEVICES, HOME
from demo.testing import add_simulated_home
from tests.home import QUARTER, at
from tests.house.mains import set_tariff

BEGINS, PAUSES = "2027-01-12 10:00", "2027-01-12 10:45"
DEMAND = {"demand": {"price": 4.5}, "tiers": {"bands": [{"from_kwh": 150, "change": 0.1}]}}


async def settle_in(home, now):
    await home.hass.config.async_update(
        latitude=-37.75, longitude=144.9, time_zone="Australia/Melbourne", currency="AUD"
    )
    home.freezer.move_to(at(now))
    assert await async_setup_component(home.hass, "homeassistant", {})


async def begin_whole_home(home):
    await settle_in(home, BEGINS)
    await add_simulated_home(home.hass, step_seconds=QUARTER.seconds)
    home.entry = await home.add_home(**HOME)
    await set_tariff(home, **DEMAND)
    await _add_devices(home)


async def begin_washing_day(home, now):
    """Begin the demo home with its three machines waiting."""
    await settle_in(home, now)
    await add_simulated_home(home.hass)
    home.entry = await home.add_home(**HOME)
    await _add_devices(home)
    machines = [home.device_id(name) for name in ("Washing machine", "Dryer", "Dishwasher")]
    await home.call("antwatt", "request", device_id=machines, deadline=at(now) + 96 * QUARTER)


async def _add_devices(home):
    await home.hass.config_entries.async_unload(home.entry.entry_id)  # One search will do for all of them.
    for kind, answers in DEVICES:
        await home.add_entity(kind, **answers)
    await home.start()


def own_entities(home):
    return er.async_entries_for_config_entry(er.async_get(home.hass), home.entry.entry_id)

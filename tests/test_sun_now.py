"""The card is told where the sun's power goes now."""

from random import Random
from unittest.mock import patch

import pytest
from pytest_homeassistant_custom_component.common import async_capture_events

from custom_components.antwatt import planner
from tests.card import subscribe_card
from tests.home import prices
from tests.house.mains import BATTERY_POWER, GRID, SOLAR, Mains, show_power


class Roof:
    """A home with a metered fridge and a lamp of 0.5 kW that has no meter, and a card that watches it."""

    async def begin(self, home, hass_ws_client, *meters):
        self.home = home
        await home.begin("2027-06-12 12:00", prices())
        await Mains(home).connect(*meters)
        await home.add_entity("fixed", "fridge", await home.meter("fridge", 0), power_kw=1)
        await home.add("fixed", "lamp", on=True, power_kw=0.5)
        self.names = {home.device_id(name): name for name in ("fridge", "lamp")}
        self.card = await subscribe_card(home, hass_ws_client)
        (view,) = await self.card.views()
        self.sun = view["sun"]
        return self

    async def read(self, solar, grid, discharge=0, fridge=0):
        """Show the readings in kW, and return the sun's parts by name."""
        for entity_id, kw in {
            SOLAR: solar,
            GRID: grid,
            BATTERY_POWER: discharge,
            "sensor.fridge_power": fridge,
        }.items():
            if kw is None:
                self.home.hass.states.async_set(entity_id, "unavailable")
            else:
                show_power(self.home.hass, entity_id, kw)
        await self.home.settle()
        self.messages = await self.card.views(3)
        for message in self.messages:
            self.sun = message["sun"]
        if self.sun is None:
            return None
        return {self.names.get(part.get("device_id"), part["key"]): part["kw"] for part in self.sun["parts"]}


@pytest.fixture
async def roof(home, hass_ws_client):
    return await Roof().begin(home, hass_ws_client, "generation_power", "battery_power")


async def test_the_sun_goes_to_the_loads_then_to_the_battery_and_then_to_the_grid(roof):
    assert await roof.read(5, -1, -2, 1.2) == {"house": 0.3, "fridge": 1.2, "lamp": 0.5, "battery": 2, "grid": 1}
    # What the grid or the battery adds is not the sun's.
    assert await roof.read(1, 0.5, 0.5, 1.2) == {"house": 0.15, "fridge": 0.6, "lamp": 0.25}
    assert await roof.read(2, 2, -3) == {"house": 0.5, "lamp": 0.5, "battery": 1}
    assert await roof.read(2, -4, 3) == {"house": 0.5, "lamp": 0.5, "grid": 1}


async def test_a_stated_power_gives_way_to_the_meters(roof):
    assert await roof.read(3, -1.7, fridge=1.2) == {"fridge": 1.2, "lamp": 0.1, "grid": 1.7}


async def test_what_is_not_measured_is_not_told_apart_from_the_house(roof):
    assert await roof.read(3, None, -1) == {"house_and_grid": 1.5, "lamp": 0.5, "battery": 1}
    assert await roof.read(3, -1, None) == {"house_and_battery": 1.5, "lamp": 0.5, "grid": 1}
    assert await roof.read(3, None, None) == {"elsewhere": 2.5, "lamp": 0.5}


async def test_the_parts_add_up_even_when_the_meters_disagree(roof):
    chance = Random(0)
    for _ in range(60):
        solar = round(chance.uniform(0.2, 6), 3)
        parts = await roof.read(solar, chance.uniform(-7, 4), chance.uniform(-4, 4), chance.uniform(0, 2))

        assert min(parts.values()) > 0
        assert sum(parts.values()) == pytest.approx(roof.sun["solar_kw"]) == pytest.approx(solar, abs=0.0051)


async def test_it_is_hidden_at_night_and_while_the_sensor_is_out(roof):
    assert await roof.read(0.004, 0.5) is None
    assert await roof.read(2, -1)
    assert await roof.read(None, -1) is None


async def test_it_is_hidden_without_a_solar_sensor(home, hass_ws_client):
    roof = await Roof().begin(home, hass_ws_client)

    assert await roof.read(2, -1) is None


async def test_readings_cause_no_search_and_no_write_and_an_unchanged_one_no_message(roof):
    await roof.read(3, -1)
    writes = async_capture_events(roof.home.hass, "state_changed")

    with patch("custom_components.antwatt.control.search.solve", wraps=planner.solve) as solve:
        await roof.read(3, -1)
        assert (roof.messages, writes) == ([], [])
        await roof.read(4, -2)

    assert [list(message) for message in roof.messages] == [["sun"]]
    assert (solve.call_count, {event.data["entity_id"] for event in writes}) == (0, {SOLAR, GRID})

"""Entities that get a new id while a home uses them."""

import asyncio
from datetime import timedelta

from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.storage import Store
import pytest

from tests.home import CHEAP, DEAR, DOMAIN, PRICE_SENSOR, prices
from tests.prices.helpers import arrive, rates, set_up, type_tariff

PUMP = {"power_kw": 1, "run_time": {"hours": 1}}


def register(home, entity_id):
    domain, name = entity_id.split(".")
    er.async_get(home.hass).async_get_or_create(domain, "test", name, suggested_object_id=name)


def rename(home, old, new):
    er.async_get(home.hass).async_update_entity(old, new_entity_id=new)


def move_state(home, old, new):
    state = home.hass.states.get(old)
    home.hass.states.async_remove(old)
    home.hass.states.async_set(new, state.state, state.attributes)


async def estimates(home):
    return [slot["price"] for slot in (await home.plan())["slots"] if slot["estimated"]]


@pytest.fixture
def slow_disk(monkeypatch):
    """Make reading and writing a store take some turns of the loop, so that a reload can be caught halfway."""

    def slowed(method):
        async def call(*arguments):
            for _ in range(3):
                await asyncio.sleep(0)
            return await method(*arguments)

        return call

    for name in ("async_load", "async_save"):
        monkeypatch.setattr(Store, name, slowed(getattr(Store, name)))


@pytest.mark.parametrize("turns_between", [0, 1, 5, 20])
async def test_renames_in_one_go_are_all_followed(home, slow_disk, turns_between):
    await home.begin("2027-01-12 10:00", prices(11))
    pumps = [await home.add("elastic", name, **PUMP) for name in ("first", "second", "third", "fourth")]

    for pump in pumps:
        rename(home, pump.entity_id, f"{pump.entity_id}_new")
        for _ in range(turns_between):
            await asyncio.sleep(0)
    await home.settle()
    await home.run_until("2027-01-12 12:30", step=timedelta(minutes=5))

    assert [pump.clock_runs for pump in pumps] == [["11:00-12:00"]] * 4


async def test_renames_are_followed_while_the_home_is_stopped(home):
    await home.begin("2027-01-12 10:00", prices(11))
    pump = await home.add("elastic", "pump", **PUMP)
    await home.hass.config_entries.async_unload(home.entry.entry_id)

    rename(home, "switch.pump_plug", "switch.pond")
    await home.settle()
    rename(home, "switch.pond", "switch.pool")
    await home.start()
    await home.run_until("2027-01-12 12:30", step=timedelta(minutes=5))

    assert pump.clock_runs == ["11:00-12:00"]


async def two_unlike_days(home):
    """Return estimates that rest on a day which the price entity no longer shows."""
    register(home, PRICE_SENSOR)
    await home.begin("2027-01-11 18:00", [CHEAP] * 24)
    await home.tick(timedelta(days=1))
    home.publish("2027-01-12", [DEAR] * 24)
    await home.run_for(15)
    before = await estimates(home)
    assert min(before) < DEAR - 0.05
    return before


@pytest.mark.parametrize("older_store", [False, True])
async def test_a_renamed_price_entity_keeps_its_history(home, hass_storage, older_store):
    before = await two_unlike_days(home)
    if older_store:
        await home.stop()
        del hass_storage[f"{DOMAIN}.{home.entry.entry_id}.prices"]["data"]["entities"]
        await home.start()

    rename(home, PRICE_SENSOR, "sensor.day_ahead")
    move_state(home, PRICE_SENSOR, "sensor.day_ahead")
    await home.settle()

    assert await estimates(home) == pytest.approx(before)


async def test_another_price_entity_does_not_inherit_the_history(home):
    await two_unlike_days(home)
    register(home, "sensor.other")
    move_state(home, PRICE_SENSOR, "sensor.other")

    await set_up(home, "price_entity", price_entity={"entity_id": "sensor.other"})

    assert set(await estimates(home)) == {DEAR}


async def test_a_renamed_holiday_entity_keeps_what_it_said(home):
    await arrive(home, "2027-01-12 10:00")
    register(home, "binary_sensor.holiday")
    home.hass.states.async_set("binary_sensor.holiday", "on")
    sundays = [{"start": "0", "end": "0", "price": "0.10", "days": ["sun"]}]
    await type_tariff(home, {"price": "0.30", "periods": sundays}, days={"holiday_entity_id": "binary_sensor.holiday"})

    home.hass.states.async_remove("binary_sensor.holiday")
    rename(home, "binary_sensor.holiday", "binary_sensor.day_off")
    await home.settle()

    assert list(rates(home, "2027-01-12", "2027-01-13", "2027-01-14").import_price) == [0.10, 0.30]

"""Homes whose prices are late, odd, lost or damaged."""

from datetime import timedelta
from pathlib import Path

from homeassistant.util import dt as dt_util
import pytest
from pytest_homeassistant_custom_component.components.recorder.common import async_wait_recording_done

from tests.home import CHEAP, DEAR, MINUTE, PRICE_SENSOR, at, prices

from .helpers import ENTITY, arrive, rates, set_up, slot
from .shapes import Market

EUROS = {"unit_of_measurement": "€/kWh"}
HOUR = timedelta(hours=1)


async def test_without_tomorrows_prices_the_cheap_midday_is_used_and_the_deadline_met(home):
    day = [0.20] * 7 + [0.30] * 5 + [0.05] * 3 + [0.30] * 7 + [0.20] * 2
    await home.begin("2026-06-10T10:00", day)
    plug = await home.add("elastic", "car", power_kw=5, run_time={"hours": 4}, earliest="10:00", deadline="07:00")
    assert await slot(home, "2026-06-10T23:45") == (0.2, False)
    assert await slot(home, "2026-06-11T03:00") == (pytest.approx(0.2), True)
    await home.run_until("2026-06-11T07:00", 15 * MINUTE)
    assert plug.minutes_on("2026-06-10T12:00", "2026-06-10T15:00") == 180
    assert plug.minutes_on() == 240
    assert home.repairs() == ["prices_stale"]

    home.publish("2026-06-11", day)
    await home.settle()
    assert home.repairs() == []


async def test_a_day_of_zeros_is_estimated_and_not_free(home):
    await home.begin("2026-06-10T14:00", prices(3, length=24) + [0] * 24)
    assert await slot(home, "2026-06-11T03:00") == (pytest.approx(CHEAP), True)
    assert await slot(home, "2026-06-11T12:00") == (pytest.approx(DEAR), True)


async def test_negative_prices_keep_their_signs_and_a_load_its_run_time(home):
    await arrive(home, "2026-06-10T08:00")
    home.publish("2026-06-10", [-0.05 if hour in (12, 13) else 0.2 for hour in range(48)])
    await set_up(
        home,
        "price_entity",
        price_entity={"entity_id": PRICE_SENSOR},
        price_check={"parts": ["export"]},
        tariff_export={"source": "import", "price": "-0,05"},
    )
    found = rates(home, "2026-06-10T11:00", "2026-06-10T12:00", "2026-06-10T14:00")
    assert (list(found.import_price), list(found.export_price)) == ([0.2, -0.05], [0.15, -0.1])
    await home.add("elastic", "pump", power_kw=1, run_time={"hours": 1}, earliest="08:00", deadline="20:00")
    assert await home.planned("pump", "2026-06-11") == ["12:00-13:00"]


async def test_known_prices_outlast_an_outage_and_a_restart(home):
    await home.begin("2026-06-10T14:00", prices(30, length=48))
    home.hass.states.async_set(PRICE_SENSOR, "unavailable")
    await home.restart(5)
    assert await slot(home, "2026-06-11T06:00") == (CHEAP, False)


async def test_a_source_that_never_answers_raises_a_repair_that_goes_with_the_home(home, hass_storage):
    await home.begin("2026-06-10T14:00", prices())
    home.hass.states.async_set(PRICE_SENSOR, "unavailable")
    await home.hass.config_entries.async_unload(home.entry.entry_id)
    del hass_storage[f"antwatt.{home.entry.entry_id}.prices"]
    await home.hass.config_entries.async_setup(home.entry.entry_id)
    await home.run_until("2026-06-10T14:30", 15 * MINUTE)
    assert "prices_missing" in home.repairs()
    await home.hass.config_entries.async_remove(home.entry.entry_id)
    assert home.repairs() == []


def with_rows(rows):
    return lambda stored: stored["data"]["source"].update(prices=rows)


@pytest.mark.parametrize(
    "damage",
    [
        lambda stored: stored.update(version=99),
        lambda stored: stored.update(data=["text"]),
        lambda stored: stored["data"].update(days={"added": 1}),
        with_rows([["a", "b", "c"]]),
        with_rows([[1781100000, 1781103600, None]]),
        with_rows([[1781103600, 1781107200, 1], [1781100000, 1781103600, 1]]),
    ],
)
async def test_a_damaged_store_is_set_aside_and_the_home_goes_on(home, hass_storage, tmp_path, damage):
    await home.begin("2026-06-10T14:00", prices(20))
    await home.hass.config_entries.async_unload(home.entry.entry_id)
    key = f"antwatt.{home.entry.entry_id}.prices"
    assert hass_storage[key]["version"] == 1
    damage(hass_storage[key])
    home.hass.config.config_dir = str(tmp_path)
    file = Path(tmp_path, ".storage", key)
    await home.hass.async_add_executor_job(lambda: (file.parent.mkdir(), file.write_text("damaged")))

    assert await home.hass.config_entries.async_setup(home.entry.entry_id)
    await home.settle()
    assert await slot(home, "2026-06-10T20:00") == (CHEAP, False)
    assert await home.hass.async_add_executor_job(Path(f"{file}.damaged").read_text) == "damaged"
    await home.tick()
    assert hass_storage[key]["version"] == 1


async def test_the_pattern_of_a_sensor_with_no_list_is_learnt_from_the_recorder(recorded_home):
    home = recorded_home
    await arrive(home, "2026-06-08T06:00")
    for day in (8, 9, 10):
        for time, cents in (("06:00", 30), ("22:00", 12))[: 1 if day == 10 else 2]:
            home.freezer.move_to(at(f"2026-06-{day:02}T{time}:02"))
            home.hass.states.async_set(ENTITY, cents, {"unit_of_measurement": "ct/kWh"})
            await async_wait_recording_done(home.hass)
    home.freezer.move_to(at("2026-06-10T12:00"))
    await set_up(home, "price_entity", price_entity={"entity_id": ENTITY})
    found = [await slot(home, f"2026-06-{when}") for when in ("10T12:00", "10T21:45", "10T22:00", "11T06:00")]
    assert found == [(0.3, False), (0.3, True), (0.12, True), (0.3, True)]


async def test_a_price_that_changes_every_second_is_followed_a_few_times_a_minute(home):
    await arrive(home, "2026-06-10T12:20")
    home.hass.states.async_set(ENTITY, 0.1, EUROS)
    await set_up(home, "price_entity", price_entity={"entity_id": ENTITY})
    seen = set()
    for second in range(1, 62):
        home.freezer.tick(1)
        home.hass.states.async_set(ENTITY, 0.1 + second / 1000, EUROS)
        await home.settle()
        seen.add(round(rates(home, "2026-06-10T12:25", "2026-06-10T12:30").import_price[0], 3))
    assert seen == {0.101, 0.102, 0.103, 0.16, 0.161}


async def test_a_mean_that_happens_to_be_the_next_price_does_not_shift_the_list(home):
    await arrive(home, "2026-06-10T12:20")
    rows = Market(2, 60).rows
    listed = {"prices": [{"time": row.start, "price": row.price} for row in rows]} | EUROS
    home.hass.states.async_set(ENTITY, 0.18765, listed)
    await set_up(home, "price_entity", price_entity={"entity_id": ENTITY})
    home.hass.states.async_set(ENTITY, rows[13].price, listed | {"revision": 2})
    await home.settle()
    assert await slot(home, "2026-06-10T20:00") == (rows[20].price, False)


async def test_a_part_of_the_price_does_not_stand_in_for_a_list_that_is_gone(home):
    def show(**columns):
        rows = [{"start": dt_util.start_of_local_day() + n * HOUR} | columns for n in range(24)]
        home.hass.states.async_set(ENTITY, "ready", {"prices": rows} | EUROS)

    await arrive(home, "2026-06-10T12:20")
    show(total=0.3, spot=0.1)
    await set_up(home, "price_entity", price_entity={"entity_id": ENTITY})
    for columns, price in (({"total": None, "spot": 0.1}, 0.3), ({"total": 0.35, "spot": 0.1}, 0.35)):
        show(**columns)
        await home.settle()
        assert await slot(home, "2026-06-10T20:00") == (price, False)

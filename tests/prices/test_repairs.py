"""What prices and limits depend on is reported when it is missing."""

from homeassistant.helpers import issue_registry as ir
from homeassistant.util import dt as dt_util
import pytest
from pytest_homeassistant_custom_component.components.recorder.common import async_wait_recording_done

from tests.home import DOMAIN, PRICE_SENSOR, QUARTER, at, fill_in, prices

from .helpers import ENTITY, arrive, set_up, type_tariff


def told(home):
    (issue,) = ir.async_get(home.hass).issues.values()
    return issue.translation_placeholders


async def change_meters(home, **answers):
    context = {"source": "reconfigure", "entry_id": home.entry.entry_id}
    await fill_in(home.hass.config_entries.flow, DOMAIN, {"next_step_id": "meters"} | answers, context)
    await home.settle()


async def test_a_dead_source_is_reported_within_two_hours_by_its_name_and_time_though_prices_are_known(home):
    home.hass.config.language = "de"
    await home.begin("2026-06-10T14:00", prices(30))
    await home.run_for(1)
    home.hass.states.async_set(PRICE_SENSOR, "unavailable", {"friendly_name": "Börse"})
    await home.run_until("2026-06-10T15:00", QUARTER)
    await home.restart(5)
    assert home.repairs() == []

    await home.run_until("2026-06-10T16:00", QUARTER)
    assert (home.repairs(), told(home)["source"], told(home)["since"]) == (["prices_stale"], "Börse", "14:01")
    assert "keinen Preis" in told(home)["cause"]
    home.publish("2026-06-10", prices(30))
    await home.settle()
    assert home.repairs() == []


async def test_a_deleted_holiday_entity_is_reported_and_an_unavailable_one_is_not(home):
    await arrive(home, "2026-06-10T14:00")
    home.hass.states.async_set("input_boolean.holiday", "unavailable")
    await type_tariff(home, {"price": "0.3"}, days={"holiday_entity_id": "input_boolean.holiday"})
    await home.run_until("2026-06-10T15:00", QUARTER)
    assert home.repairs() == []
    home.hass.states.async_remove("input_boolean.holiday")
    await home.run_until("2026-06-10T15:45", QUARTER)
    assert (home.repairs(), told(home)["entities"]) == (["tariff_entity_gone"], "input_boolean.holiday")


@pytest.mark.parametrize(
    ("parts", "repair"),
    [
        ({"demand": {"price": "5"}}, "bill_unmetered"),
        ({"limits": {"periods": [{"start": "8", "end": "24", "limit_kw": "4,6"}]}}, "limit_unmetered"),
    ],
)
async def test_a_demand_charge_or_a_limit_is_reported_until_it_has_a_meter(home, parts, repair):
    await arrive(home, "2026-06-10T14:00")
    await type_tariff(home, {"price": "0.3"}, **parts)
    await home.run_until("2026-06-10T14:45", QUARTER)
    assert home.repairs() == [repair]
    await change_meters(home, grid_power=[await home.meter("grid", 300)])
    assert home.repairs() == []


async def test_cleared_meters_are_not_filled_in_again_from_the_energy_dashboard(home, monkeypatch):
    async def dashboard(hass):
        return {"import_energy": ["sensor.grid_energy"]}

    monkeypatch.setattr("custom_components.antwatt.flows.house.async_dashboard_meters", dashboard)
    await home.begin("2026-06-10T14:00", prices(30))
    assert home.entry.data["meters"] == {"import_energy": ["sensor.grid_energy"]}
    await change_meters(home, import_energy=[])
    await change_meters(home)
    assert home.entry.data["meters"] == {}


HOURLY = [0.2 + hour % 7 / 50 for hour in range(48)]


async def follow_the_list(home, until):
    while dt_util.utcnow() < at(until):
        await home.tick(QUARTER)
        home.publish("2026-06-10", HOURLY)


async def test_an_entity_that_hangs_is_reported_within_two_hours_of_the_price_that_it_missed(home):
    await home.begin("2026-06-10T14:00", HOURLY)
    await follow_the_list(home, "2026-06-10T15:30")
    await home.run_until("2026-06-10T17:30", QUARTER)
    assert home.repairs() == []

    await home.run_until("2026-06-10T18:00", QUARTER)
    assert (home.repairs(), told(home)["since"]) == (["prices_stale"], "16:00")
    assert "stands still" in told(home)["cause"]
    await follow_the_list(home, "2026-06-10T18:30")
    assert home.repairs() == []


async def test_a_state_that_stands_still_is_no_fault_while_the_price_does_too(home):
    calm = [0.3] * 15 + [0.2, 0.20001] * 16
    await home.begin("2026-06-10T14:00", calm)
    await home.run_until("2026-06-10T15:00", QUARTER)
    home.publish("2026-06-10", calm)

    await home.run_until("2026-06-10T20:00", QUARTER)

    assert home.repairs() == []


@pytest.mark.parametrize("steps", [["0.26"], ["0.22", "0.3"]], ids=["mean", "lowest_to_come"])
async def test_a_state_that_sums_the_list_up_may_stand_still(home, steps):
    await home.begin("2026-06-10T14:00", HOURLY)
    for state in steps:
        await home.tick(4 * QUARTER)
        home.hass.states.async_set(PRICE_SENSOR, state, home.hass.states.get(PRICE_SENSOR).attributes)

    await home.run_until("2026-06-10T20:00", QUARTER)

    assert home.repairs() == []


def market(now):
    return 0.2 + now.hour / 100 + now.minute / 10_000


def time_of_use(now):
    return {7: 0.3, 8: 0.3, 17: 0.4, 18: 0.4}.get(now.hour, 0.2)


def calm_nights(now):
    return 0.1 if 1 <= now.hour < 5 else market(now)


def show(home, price):
    home.hass.states.async_set(ENTITY, price, {"unit_of_measurement": "EUR/kWh"})


async def stand_still_after(home, price_at, days):
    """Set a home up on a sensor without a list, which has this past and is last written at noon on 10 June."""
    await arrive(home, "2026-05-30T12:00")
    for before in reversed(range(days * 48 + 1)):
        home.freezer.move_to(at("2026-06-10T12:00") - before * 2 * QUARTER)
        show(home, price_at(dt_util.now()))
    await async_wait_recording_done(home.hass)
    await set_up(home, "price_entity", price_entity={"entity_id": ENTITY})


@pytest.mark.parametrize(
    ("price_at", "quiet", "reported"), [(market, "10T13:30", "10T14:00"), (calm_nights, "10T23:45", "11T00:15")]
)
async def test_a_market_price_without_a_list_is_reported_when_it_stands_still_as_never_before(
    recorded_home, price_at, quiet, reported
):
    home = recorded_home
    await stand_still_after(home, price_at, days=8)
    await home.run_until(f"2026-06-{quiet}", QUARTER)
    assert home.repairs() == []

    await home.run_until(f"2026-06-{reported}", QUARTER)
    assert home.repairs() == ["prices_stale"]
    assert told(home)["since"].startswith("12:00")
    assert "stood still" in told(home)["cause"]
    show(home, 0.25)
    await home.settle()
    assert home.repairs() == []


@pytest.mark.parametrize(("price_at", "days"), [(lambda _: 0.3, 8), (time_of_use, 8), (market, 2)])
async def test_a_fixed_price_a_tariff_or_a_sensor_of_which_little_is_known_may_stand_still(
    recorded_home, price_at, days
):
    await stand_still_after(recorded_home, price_at, days)

    await recorded_home.run_until("2026-06-12T12:00", 4 * QUARTER)

    assert recorded_home.repairs() == []


async def test_a_market_price_may_stand_still_while_its_sensor_goes_on_reporting_it(recorded_home):
    home = recorded_home
    await stand_still_after(home, market, days=8)

    for _ in range(6):
        await home.tick(4 * QUARTER)
        assert home.repairs() == []
        show(home, home.hass.states.get(ENTITY).state)

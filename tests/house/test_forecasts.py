"""Forecasts of sun and wind are read in their sources' shapes, and loads follow the real sun."""

from datetime import datetime
import json
from pathlib import Path
from unittest.mock import AsyncMock, Mock
from zoneinfo import ZoneInfo

from homeassistant.config_entries import ConfigEntryState
from homeassistant.core import State
import pytest
from pytest_homeassistant_custom_component.common import MockConfigEntry, MockModule, mock_integration, mock_platform

from custom_components.antwatt.house.forecasts import MAX_ROWS, read_entity, read_platform
from tests.home import MINUTE, at, prices
from tests.house.mains import Mains, reconfigure, set_meters, set_tariff

CASES = {path.stem: json.loads(path.read_text()) for path in sorted((Path(__file__).parent / "cases").glob("*.json"))}
FORECAST = "sensor.solar_forecast"
PUMP = {"run_time": {"hours": 1}, "earliest": "09:00", "deadline": "18:00"}


def expected(case):
    return [
        (at(row["start"]).timestamp(), at(row["end"]).timestamp(), pytest.approx(row["value"], abs=1e-6))
        for row in case["expect"]
    ]


def with_datetimes(value, zone):
    if isinstance(value, dict):
        return {key: with_datetimes(item, zone) for key, item in value.items()}
    if isinstance(value, list):
        return [with_datetimes(item, zone) for item in value]
    return datetime.fromisoformat(value).astimezone(zone) if str(value)[:3] == "202" and "T" in str(value) else value


def forecast(hass, hourly_kw, day="2027-06-12", entity_id=FORECAST):
    hours = {f"{day}T{hour:02}:00:00+02:00": 1000 * hourly_kw.get(hour, 0) for hour in range(24)}
    hass.states.async_set(entity_id, "20", {"wh_period": hours, "unit_of_measurement": "kWh"})


def forecaster(hass, domain, answer):
    """Add an integration that has an energy platform."""
    mock_integration(hass, MockModule(domain, async_unload_entry=AsyncMock(return_value=True)))
    mock_platform(hass, f"{domain}.energy", Mock(async_get_solar_forecast=answer))
    entry = MockConfigEntry(domain=domain, state=ConfigEntryState.LOADED)
    entry.add_to_hass(hass)
    return entry.entry_id


async def grid_kw(home, when):
    return next(slot["grid_kw"] for slot in (await home.plan())["slots"] if at(slot["start"]) == at(when))


@pytest.mark.parametrize("case", CASES.values(), ids=CASES)
def test_each_source_is_read_as_mean_power_in_utc(case):
    if case["via"] == "action":
        assert read_platform(case["source"].removeprefix("energy_platform_"), case["input"]) == expected(case)
        return
    attributes = case["input"]["attributes"]
    for shape in (attributes, with_datetimes(attributes, ZoneInfo(case["time_zone"]))):
        assert read_entity(State(FORECAST, "1", shape)) == expected(case)


@pytest.mark.parametrize("case", CASES.values(), ids=CASES)
async def test_each_source_reaches_the_plan(home, case):
    now = datetime.fromisoformat(case["now"]).astimezone(ZoneInfo(case["time_zone"]))
    await home.begin(now.strftime("%Y-%m-%d %H:%M"), prices(), case["time_zone"])
    if case["via"] == "action":
        domain = case["source"].removeprefix("energy_platform_")
        await set_meters(home, forecast_entries=[forecaster(home.hass, domain, AsyncMock(return_value=case["input"]))])
    else:
        home.hass.states.async_set(FORECAST, case["input"]["state"], case["input"]["attributes"])
        await set_meters(home, forecast_entities=[FORECAST])

    row = case["expect"][1]
    assert await grid_kw(home, row["start"]) == pytest.approx(-row["value"], abs=1e-3)


def test_a_wind_forecast_is_read_in_its_sensors_unit():
    rows = [{"datetime": f"2027-01-12T{hour:02}:00:00Z", "power": watts} for hour, watts in ((0, 1500), (3, 400))]

    read = read_entity(State(FORECAST, "900", {"forecast": rows, "unit_of_measurement": "W"}))

    assert [(end - start, power_kw) for start, end, power_kw in read] == [(10800, 1.5), (10800, 0.4)]


@pytest.mark.parametrize(
    "attributes",
    [
        {"wh_period": "soon"},
        {"wh_period": {"noon": 5, "2027-01-12T12:00:00Z": None, "2027-01-12T13:00:00Z": "nan"}},
        {"wh_period": {"2027-01-12T12:00:00Z": 1e12}},
        {"forecast": [1, None, {"datetime": "2027-01-12T12:00:00Z", "power": 5}]},
        {"forecast": [{"start": "2027-01-12T12:00:00Z", "power_kw": 1}] * (MAX_ROWS + 1)},
    ],
)
def test_what_is_not_a_forecast_is_not_read_as_one(attributes):
    assert read_entity(State(FORECAST, "1", attributes)) == []


async def test_a_sensor_without_a_forecast_is_refused_by_name(home):
    await home.begin("2027-06-12 08:00", prices())

    step = await reconfigure(home, "meters", forecast_entities=["sensor.spot_price"])

    assert step["errors"]["forecast_entities"] == "no_forecast"
    assert step["description_placeholders"]["fault"].startswith("sensor.spot_price has no forecast")


async def test_roofs_add_up_days_follow_each_other_and_an_outage_keeps_the_last_forecast(home):
    await home.begin("2027-06-12 08:00", prices())
    forecast(home.hass, {12: 2})
    forecast(home.hass, {12: 1}, entity_id="sensor.east")
    forecast(home.hass, {12: 5}, "2027-06-13", "sensor.tomorrow")
    await set_meters(home, forecast_entities=[FORECAST, "sensor.east", "sensor.tomorrow"])

    home.hass.states.async_set(FORECAST, "unavailable")
    await home.tick(15 * MINUTE)

    assert [await grid_kw(home, f"2027-06-{day} 12:00") for day in (12, 13)] == [-3, -5]


async def test_a_forecast_that_fails_costs_no_plan_and_is_asked_again(home, caplog):
    await home.begin("2027-06-12 08:00", prices())
    answer = AsyncMock(side_effect=[OSError, OSError, {"wh_hours": {"2027-06-12T12:00:00+02:00": 2000}}])
    await set_meters(home, forecast_entries=[forecaster(home.hass, "sunny", answer)])
    assert await grid_kw(home, "2027-06-12 12:00") == 0

    await home.run_until("2027-06-12 08:30")

    assert await grid_kw(home, "2027-06-12 12:00") == -2
    assert (caplog.text.count("gave no solar forecast"), caplog.text.count("gives a solar forecast again")) == (1, 1)


@pytest.mark.parametrize(("promised_kw", "real_kw", "runs"), [(3, 3, True), (3, 0.2, False), (0.4, 3, True)])
async def test_a_load_follows_the_real_sun_rather_than_the_forecast(home, promised_kw, real_kw, runs):
    await home.begin("2027-06-12 10:00", prices(length=72))
    forecast(home.hass, {10: promised_kw, 11: promised_kw, 15: 1.6, 16: 1.6})
    mains = Mains(home)
    mains.solar_kw = real_kw
    await mains.connect("generation_power", forecast_entities=[FORECAST])

    pump = await mains.add("elastic", "pump", 1.5, **PUMP)

    assert pump.is_on is runs


async def test_output_that_the_export_limit_holds_down_is_not_taken_for_cloud(home):
    await home.begin("2027-06-12 10:00", prices())
    forecast(home.hass, {10: 3, 15: 1.6})
    mains = Mains(home)
    mains.solar_kw = mains.base_kw
    await mains.connect("generation_power", forecast_entities=[FORECAST], export_limit_kw=0)

    assert home.state("Home", "expected_generation").state == "3.0"


@pytest.mark.parametrize(("draw_kw", "base_kw"), [(0, 0.3), (3.7, 0)])
async def test_a_charger_that_draws_less_than_its_switch_says_is_not_taken_for_sun(home, draw_kw, base_kw):
    await home.begin("2027-01-12 18:00", prices(22))
    await set_tariff(home, export={"price": 0})
    mains = await Mains(home).connect()
    await mains.add("car", "car", 11, draw=lambda: draw_kw, on=True)
    pump = await mains.add("elastic", "pump", 1, run_time={"hours": 1})
    await mains.run_until("2027-01-12 18:16")

    assert not pump.commands
    assert min(slot["grid_kw"] for slot in (await home.plan())["slots"]) >= 0
    assert float(home.state("Home", "expected_base_load").state) == base_kw


async def test_the_first_plan_has_the_base_load_where_the_sun_has_a_forecast_and_no_meter(home):
    await home.begin("2027-06-12 01:00", prices())
    forecast(home.hass, {12: 3})
    await Mains(home, 0.6).connect(forecast_entities=[FORECAST])

    await home.reload()

    assert await grid_kw(home, "2027-06-12 03:00") == pytest.approx(0.6)

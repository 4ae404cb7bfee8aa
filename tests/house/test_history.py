"""The house is learnt from the Energy dashboard's meters, with the real recorder."""

from datetime import timedelta

from homeassistant.components.energy.data import async_get_manager
from homeassistant.components.recorder.models import StatisticMeanType
from homeassistant.components.recorder.statistics import async_add_external_statistics, async_import_statistics
from homeassistant.data_entry_flow import FlowResultType, section
from homeassistant.setup import async_setup_component
from homeassistant.util import dt as dt_util
import pytest
from pytest_homeassistant_custom_component.components.recorder.common import async_wait_recording_done

from demo.testing import add_simulated_home
from tests.home import DOMAIN, MINUTE, PRICE_SENSOR, at, prices
from tests.house.mains import GRID, Mains, reconfigure, set_meters, set_tariff
from tests.oldest import not_on_the_oldest

HOUR = timedelta(hours=1)
NOW = "2027-01-14 00:00"  # A Thursday.


@pytest.fixture
async def home(recorder_mock, home):
    await home.begin(NOW, prices())
    return home


async def record(hass, statistic_id, days, power_kw, unit="kWh", gap=()):
    """Import hourly statistics up to now. `power_kw` takes a local time, and the meter counts on through a gap."""
    is_energy, scale = unit.endswith("h"), 1000 if unit[0] == "W" else 1
    rows, total_kwh = [], 5000.0
    for n in range(-24 * days - 1, 0):
        start = at(NOW) + n * HOUR
        total_kwh += (mean_kw := power_kw(dt_util.as_local(start)))
        if n not in gap:
            rows.append({"start": start} | ({"sum": scale * total_kwh} if is_energy else {"mean": scale * mean_kw}))
    external = ":" in statistic_id
    metadata = {
        "statistic_id": statistic_id,
        "source": statistic_id.partition(":")[0] if external else "recorder",
        "name": None,
        "has_sum": is_energy,
        "mean_type": StatisticMeanType.NONE if is_energy else StatisticMeanType.ARITHMETIC,
        "unit_class": "energy" if is_energy else "power",
        "unit_of_measurement": unit,
    }
    (async_add_external_statistics if external else async_import_statistics)(hass, metadata, rows)
    await async_wait_recording_done(hass)


def evenings(local):
    return 1.5 if local.hour == 19 else 0.3


def sunshine(local):
    return 2.0 if 11 <= local.hour < 14 else 0.0


async def planned_kw(home, *times, day="2027-01-14"):
    slots = {at(slot["start"]): slot["grid_kw"] for slot in (await home.plan())["slots"]}
    return [round(slots[at(f"{day} {time}")], 1) for time in times]


async def test_three_days_with_a_gap_are_enough_and_managed_loads_are_not_counted_twice(home):
    def pump(local):
        return 1.1 if local.hour in (3, 4) else 0.0

    await record(home.hass, "sensor.import", 3, lambda local: evenings(local) + pump(local), "Wh", gap=range(-16, -11))
    await record(home.hass, "sensor.pump_power", 3, pump, "W")
    await set_meters(home, import_energy=["sensor.import"])
    answers = {"run_time": {"hours": 1}, "earliest": "21:00", "deadline": "22:00"}
    await home.add("elastic", "pump", power_kw=1.1, power_sensor=await home.meter("pump", 0), **answers)

    assert await planned_kw(home, "03:00", "10:00", "13:00", "19:00", "21:00") == [0.3, 0.3, 0.3, 1.5, 1.4]


async def test_weekends_are_told_from_working_days(home):
    await record(home.hass, "utility:import", 14, lambda local: 2.0 if local.weekday() >= 5 else 0.4)
    await set_meters(home, import_energy=["utility:import"])
    await home.tick(24 * HOUR)

    assert await planned_kw(home, "12:00", day="2027-01-15") == [0.5]
    assert await planned_kw(home, "12:00", day="2027-01-16") == [1.4]


async def test_sun_and_battery_are_taken_out_and_the_sun_is_expected_as_on_recent_days(home):
    def charging(local):
        return 1.0 if local.hour == 12 else 0.0

    def discharging(local):
        return 0.9 if local.hour == 19 else 0.0

    def grid(local):
        return evenings(local) - sunshine(local) + charging(local) - discharging(local)

    nights = [n for n in range(-73, 0) if not 8 <= n % 24 < 17]
    await record(home.hass, "sensor.generation_energy", 3, sunshine, gap=nights)
    meters = {
        "import_energy": lambda local: max(grid(local), 0),
        "export_energy": lambda local: max(-grid(local), 0),
        "charge_energy": charging,
        "discharge_energy": discharging,
    }
    for key, power_kw in meters.items():
        await record(home.hass, f"sensor.{key}", 3, power_kw)
    await set_meters(home, **{key: [f"sensor.{key}"] for key in (*meters, "generation_energy")})

    assert await planned_kw(home, "03:00", "11:00", "12:00", "19:00") == [0.3, -1.7, -1.7, 1.5]


async def test_a_power_sensor_alone_will_do_and_its_export_is_taken_for_sun(home):
    await record(home.hass, GRID, 2, lambda local: evenings(local) - sunshine(local), "W")
    await Mains(home).connect()

    assert await planned_kw(home, "03:00", "12:00", "19:00") == [0.3, -1.7, 1.5]


async def test_a_meter_that_jumps_or_runs_backwards_teaches_nothing(home):
    faults = {(12, 5): 9000.0, (13, 7): -9000.0}
    await record(home.hass, "sensor.import", 3, lambda local: faults.get((local.day, local.hour), 0.3))
    await set_meters(home, import_energy=["sensor.import"])

    assert await planned_kw(home, "05:00", "07:00") == [0.3, 0.3]


async def test_on_the_first_day_the_present_draw_stands_in_and_an_oven_does_not(home):
    mains = await Mains(home, 0.4).connect()
    assert await planned_kw(home, "00:00", "19:00") == [0.4, 0.4]

    await mains.show(base_kw=4)
    await mains.run_until("2027-01-14 00:15", 5 * MINUTE)

    assert await planned_kw(home, "00:15", "19:00") == [4, 1]


async def test_the_bill_so_far_is_read_from_the_recorder_and_a_reset_peak_stays_reset(home):
    await record(
        home.hass, "sensor.import", 20, lambda local: {(5, 18): 6.0, (28, 18): 9.0}.get((local.day, local.hour), 0.5)
    )
    await set_tariff(home, demand={"price": 4.5}, tiers={"bands": [{"from_kwh": 150, "change": 0.1}]})
    await set_meters(home, import_energy=["sensor.import"])

    assert float(home.state("Home", "billing_energy").state) == 13 * 24 * 0.5 + 5.5
    assert (home.state("Home", "billing_peak").state, home.state("Home", "price").state) == ("6.0", "0.5")

    await home.call(DOMAIN, "reset_peak", config_entry_id=home.entry.entry_id, power_kw=3.2)
    await home.reload()
    assert home.state("Home", "billing_peak").state == "3.2"


async def add_home_by_defaults(hass):
    """Submit nothing but the name and the price entity, and return the steps."""
    answers = {"name": "Simulated", "entity_id": PRICE_SENSOR, "next_step_id": "price_entity"}
    steps = [await hass.config_entries.flow.async_init(DOMAIN, context={"source": "user"})]
    while steps[-1]["type"] is not FlowResultType.CREATE_ENTRY:
        assert not steps[-1].get("errors")
        schema = {str(key): field for key, field in steps[-1]["data_schema"].schema.items()}
        given = {key: {} if isinstance(field, section) else answers.get(key) for key, field in schema.items()}
        given = {key: value for key, value in given.items() if value is not None}
        steps.append(await hass.config_entries.flow.async_configure(steps[-1]["flow_id"], given))
    await hass.async_block_till_done(wait_background_tasks=True)
    return steps


async def test_the_energy_dashboard_is_confirmed_in_one_step_by_one_home(home):
    assert await async_setup_component(home.hass, "energy", {})
    await add_simulated_home(home.hass)

    steps = await add_home_by_defaults(home.hass)
    home.entry = steps[-1]["result"]

    assert [step.get("step_id") for step in steps].count("meters") == 1
    meters = dict(home.entry.data["meters"])
    assert len(meters.pop("forecast_entries")) == 1
    assert meters == {
        "grid_power": ["sensor.grid_power"],
        "generation_power": ["sensor.solar_power"],
        "battery_power": ["sensor.battery_power"],
        "import_energy": ["sensor.grid_import"],
        "export_energy": ["sensor.grid_export"],
        "generation_energy": ["sensor.solar_energy"],
        "charge_energy": ["sensor.battery_charged"],
        "discharge_energy": ["sensor.battery_discharged"],
    }
    assert home.entry.runtime_data.data.outlook.generation_kw.max() > 1
    assert "meters" not in (await add_home_by_defaults(home.hass))[-1]["result"].data

    assert (await home.try_adding("battery", name="battery", power_kw=5))["data"].items() >= {
        "entity_id": "sensor.battery_level",
        "capacity_kwh": 10,
    }.items()
    await set_meters(home, battery_power=[], forecast_entries=[])
    assert set(meters) - set(home.entry.data["meters"]) == {"battery_power"}


@not_on_the_oldest("The inverted sensor of its Energy dashboard has no unit")
async def test_a_dashboard_that_is_set_up_later_is_offered_with_its_inverted_sensor(home):
    assert await async_setup_component(home.hass, "energy", {})
    home.hass.states.async_set("sensor.feed_in", "-1200", {"unit_of_measurement": "W", "device_class": "power"})
    grid = {"type": "grid", "stat_energy_from": None, "power_config": {"stat_rate_inverted": "sensor.feed_in"}}
    battery = {"type": "battery", "stat_energy_from_solar": "sensor.stored", "stat_energy_to_home": "sensor.given"}
    await (await async_get_manager(home.hass)).async_update({"energy_sources": [grid, battery]})
    await home.settle()

    await set_meters(home)

    assert home.entry.runtime_data.home.house.grid_kw() == 1.2
    assert home.entry.data["meters"]["charge_energy"] == ["sensor.stored"]


@pytest.mark.parametrize(
    ("answers", "error"),
    [
        ({"grid_power": ["sensor.bare"]}, "not_power"),
        ({"grid_power": ["sensor.missing"]}, "unknown_entity"),
        ({"import_energy": ["sensor.bare"]}, "not_energy"),
        ({"import_energy": [f"utility:m{n}" for n in range(11)]}, "too_many_sources"),
        ({"export_energy": ["utility:m"], "import_energy": ["utility:m"]}, "both_directions"),
    ],
)
async def test_a_meter_that_cannot_be_read_is_asked_about(home, answers, error):
    home.hass.states.async_set("sensor.bare", "4481")

    step = await reconfigure(home, "meters", **answers)

    assert step["errors"][next(iter(answers))] == error


async def test_a_charger_that_was_left_on_without_a_car_does_not_wipe_out_the_base_load(home):
    home.freezer.move_to(at("2027-01-11 00:00"))
    charger = await home.plug_in("car", on=True)
    home.freezer.move_to(at(NOW))
    await record(home.hass, "sensor.import", 2, evenings)
    await set_meters(home, import_energy=["sensor.import"])
    await home.add_entity("car", "car", charger.entity_id, power_kw=11)

    assert await planned_kw(home, "03:00", "19:00") == [0.3, 1.5]

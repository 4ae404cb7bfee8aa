"""The grid limit holds between plans."""

import random
from unittest.mock import patch

from homeassistant.const import EVENT_STATE_CHANGED
from homeassistant.core import callback
from homeassistant.exceptions import ServiceValidationError
from homeassistant.helpers.entity import Entity
from homeassistant.helpers.storage import Store
from homeassistant.setup import async_setup_component
import pytest

from custom_components.antwatt.control import draft
from tests.devices.heating import hang
from tests.home import DOMAIN, MINUTE, prices
from tests.house.mains import GRID, SECOND, Mains, set_meters, set_tariff, show_power

BUSY = {"run_time": {"hours": 2}, "earliest": "10:00", "deadline": "14:00"}


@pytest.fixture
async def mains(home):
    await home.begin("2027-01-12 10:00", prices(10, 11), grid_limit_kw=6)
    return await Mains(home).connect()


def guard(home):
    return home.state("Home", "guard").state


async def limit_power(home, **fields):
    await home.call(DOMAIN, "limit_power", config_entry_id=home.entry.entry_id, **fields)


async def test_an_overload_pauses_loads_at_once_in_order_of_priority_and_no_more_than_needed(home, mains):
    heater = await mains.add("elastic", "heater", 2, priority=8, **BUSY)
    pump = await mains.add("elastic", "pump", 1, priority=2, **BUSY)
    boiler = await mains.add("elastic", "boiler", 2, priority=5, **BUSY)
    await mains.run_until("2027-01-12 10:02")
    assert guard(home) == "watching"

    await mains.show(base_kw=1.8)
    assert (heater.is_on, boiler.is_on, pump.is_on) == (True, True, False)
    assert (home.status("pump"), guard(home)) == ("paused", "limiting")

    await mains.show(base_kw=3.5)
    assert (heater.is_on, boiler.is_on, pump.is_on) == (True, False, False)
    assert home.state("Home", "guard").attributes["held"] == ["pump", "boiler"]


async def test_paused_loads_resume_one_at_a_time_and_make_up_for_the_pause(home, mains):
    heater = await mains.add("elastic", "heater", 2, priority=8, **BUSY)
    pump = await mains.add("elastic", "pump", 2, priority=2, **BUSY)
    await mains.run_until("2027-01-12 10:02")
    await mains.show(base_kw=5)
    await mains.run_until("2027-01-12 10:05")
    await mains.show(base_kw=0.3)
    await mains.run_until("2027-01-12 10:15")

    assert (heater.commands[1:], pump.commands[1:]) == (
        [("10:02", "off"), ("10:06", "on")],
        [("10:02", "off"), ("10:07", "on")],
    )
    assert await home.planned("pump", until="2027-01-13") == ["10:15-12:05"]


async def test_a_slow_meter_that_repeats_the_overload_pauses_nothing_more(home, mains):
    heater = await mains.add("elastic", "heater", 2, priority=8, **BUSY)
    pump = await mains.add("elastic", "pump", 2, priority=2, **BUSY)

    for power_kw in (7, 7.05, 6.95):
        show_power(home.hass, GRID, power_kw)
        await home.tick(2 * SECOND)
    await home.run_for(2)

    assert (heater.is_on, pump.is_on) == (True, False)


async def test_a_load_that_does_not_obey_is_followed_by_the_next(home, mains):
    heater = await mains.add("elastic", "heater", 2, priority=8, **BUSY)
    pump = await mains.add("elastic", "pump", 2, priority=2, **BUSY)
    pump.deaf = True

    for step in range(7):
        await mains.show(base_kw=3 + step / 100)
        await home.tick(2 * SECOND)

    assert (heater.is_on, pump.is_on) == (False, True)


async def test_an_oven_that_cycles_does_not_make_a_load_flap(home, mains):
    pump = await mains.add("elastic", "pump", 2, **BUSY)

    for minute in range(60):
        await mains.show(base_kw=4.5 if minute % 5 < 2 else 0.3)
        await mains.tick()

    assert max(power_kw for *_, power_kw in mains.log) <= 6
    assert len(pump.runs) <= 6


async def test_a_charger_is_turned_down_and_up_again_rather_than_off(home, mains):
    amps = {"min": 6, "max": 20, "step": 1, "initial": 20, "unit_of_measurement": "A"}
    assert await async_setup_component(home.hass, "input_number", {"input_number": {"amps": amps}})

    def draw_kw():
        return 0.23 * float(home.hass.states.get("input_number.amps").state)

    charger = await mains.add("car", "car", 4.6, draw_kw, current_entity="input_number.amps")
    await home.request("car", energy_kwh=9.2, deadline="2027-01-12 12:00")
    await mains.run_until("2027-01-12 10:02")

    await mains.show(base_kw=3)
    assert 5.3 < mains.grid_kw <= 6
    await mains.show(base_kw=0.3)
    await mains.run_until("2027-01-12 10:06")

    assert (draw_kw(), len(charger.runs)) == (pytest.approx(4.6), 1)


async def test_a_programme_a_person_and_a_minimum_on_time_outrank_the_guard(home, mains):
    washer = await mains.add("shiftable", "washer", 2, run_time={"hours": 1})
    compressor = await mains.add("elastic", "compressor", 1, min_on={"minutes": 10}, **BUSY)
    heater = await mains.add("elastic", "heater", 1, run_time={"hours": 1}, earliest="20:00", deadline="22:00")
    await home.press("washer", "run_now")
    heater.press(True)
    await mains.run_until("2027-01-12 10:02")

    await mains.show(base_kw=5.5)
    assert (washer.is_on, compressor.is_on, heater.is_on, guard(home)) == (True, True, True, "overloaded")

    await mains.run_until("2027-01-12 10:12")
    assert (washer.is_on, compressor.clock_runs, heater.is_on) == (True, ["10:00-10:10"], True)


async def test_a_programme_does_not_start_on_top_of_an_oven_that_has_just_come_on(home, mains):
    washer = await mains.add("shiftable", "washer", 2, run_time={"hours": 1})
    await mains.run_until("2027-01-12 10:10")
    await mains.show(base_kw=4.5)
    await home.request("washer", deadline="2027-01-12 14:00")
    await mains.run_until("2027-01-12 10:13")
    await mains.show(base_kw=0.3)
    await mains.run_until("2027-01-12 10:16")

    assert washer.clock_runs == ["10:15-10:16"]


async def test_a_thermostat_gives_way_and_gets_its_setpoint_back(home, mains):
    wall = await hang(home, hvac_action="heating")
    await home.add_entity("thermostat", "heating", wall.entity_id, power_kw=2)
    mains.loads.append(lambda: 2.0 * (wall.target_temperature >= 21))

    await mains.show(base_kw=5)
    assert wall.target_temperature < 21
    await mains.show(base_kw=0.3)
    await mains.run_until("2027-01-12 10:04")
    assert guard(home) == "watching"
    await mains.run_until("2027-01-12 10:45", 5 * MINUTE)

    assert wall.target_temperature >= 21


async def test_with_control_off_nothing_is_paused(home, mains):
    pump = await mains.add("elastic", "pump", 2, on=True, **BUSY)
    await home.switch("Home", "control", False)

    await mains.show(base_kw=5)

    assert (pump.commands, guard(home)) == ([], "overloaded")


@pytest.mark.parametrize(("state", "unit"), [("unavailable", "W"), ("nan", "W"), ("65535", "W"), ("9000", None)])
async def test_a_reading_that_cannot_be_true_blinds_the_guard_and_is_not_zero(home, mains, state, unit):
    pump = await mains.add("elastic", "pump", 2, **BUSY)
    heater = await mains.add("elastic", "heater", 1, priority=9, **BUSY)
    await mains.show(base_kw=4)

    home.hass.states.async_set(GRID, state, {"unit_of_measurement": unit})
    await home.run_for(4)

    assert (guard(home), pump.is_on, heater.is_on) == ("blind", False, True)


async def test_a_silent_meter_is_reported_and_keeps_no_load_waiting(home, mains):
    pump = await mains.add("elastic", "pump", 2, **BUSY)
    await mains.show(base_kw=5)

    await home.run_until("2027-01-12 10:45")
    assert (guard(home), home.repairs(), pump.is_on) == ("blind", ["guard_blind"], True)

    await mains.show(base_kw=0.3)
    await mains.tick()
    assert (guard(home), home.repairs()) == ("watching", [])


async def test_each_sensor_is_read_in_its_own_unit_and_sign(home, mains):
    house = {"sensor.l1": ("4481", "W"), "sensor.l2": ("7.4", "kW"), "sensor.back": ("0.0005", "MW")}
    for entity_id, (state, unit) in house.items():
        home.hass.states.async_set(entity_id, state, {"unit_of_measurement": unit})

    await set_meters(home, grid_power=["sensor.l1", "sensor.l2"], export_power=["sensor.back"])

    assert home.entry.runtime_data.home.house.grid_kw() == pytest.approx(4.481 + 7.4 - 0.5)


async def test_a_meter_that_reports_each_second_causes_no_search_state_or_write(home, mains):
    await set_tariff(home, demand={"price": 4.5, "minutes": "15", "floor_kw": 5})
    await mains.add("elastic", "pump", 2, **BUSY)
    await mains.run_until("2027-01-12 10:02")
    noise, changed = random.Random(1), set()
    home.hass.bus.async_listen(EVENT_STATE_CHANGED, callback(lambda event: changed.add(event.data["entity_id"])))

    with (
        patch.object(draft, "async_solve") as search,
        patch.object(Store, "async_delay_save") as save,
        patch.object(Entity, "async_write_ha_state") as write,
    ):
        for _ in range(55):
            show_power(home.hass, GRID, noise.uniform(2, 4))
            await home.tick(SECOND)

    assert (search.call_count, save.call_count, write.call_count, changed) == (0, 0, 0, {GRID})


async def test_a_limit_for_a_period_is_planned_for_kept_across_a_restart_and_withdrawn(home):
    await home.begin("2027-01-12 10:00", prices(12, 13, 15, 16))
    await home.add("elastic", "pump", power_kw=2, run_time={"hours": 2}, earliest="10:00", deadline="18:00")

    await limit_power(home, power_kw=1.5, start="2027-01-12 11:00", end="2027-01-12 14:00")
    await limit_power(home, power_kw=4.2, end="2027-01-12 18:00")
    await home.restart(3)
    assert await home.planned("pump", until="2027-01-13") == ["15:00-17:00"]

    await home.call(DOMAIN, "clear_power_limits", config_entry_id=home.entry.entry_id)
    await limit_power(home, power_kw=0, start="2027-01-12 15:00", end="2027-01-12 18:00")
    assert await home.planned("pump", until="2027-01-13") == ["12:00-14:00"]


async def test_a_limit_that_starts_now_stops_a_load_until_it_ends(home, mains):
    pump = await mains.add("elastic", "pump", 2, **BUSY)
    await mains.run_until("2027-01-12 10:05")

    await limit_power(home, power_kw=1, end="2027-01-12 10:30")
    assert home.state("Home", "guard").attributes["limit_kw"] == 1
    await mains.run_until("2027-01-12 10:35")

    assert pump.clock_runs == ["10:00-10:05", "10:30-10:35"]


@pytest.mark.parametrize(
    ("wrong", "key"),
    [
        ({"power_kw": -1}, "bad_power"),
        ({"power_kw": 4200}, "bad_power"),
        ({"power_kw": "nan"}, "bad_power"),
        ({"end": "2027-01-12 09:00"}, "limit_ends_first"),
        ({"start": "2027-01-12 13:00"}, "limit_ends_first"),
        ({"end": "9999-12-31 23:59"}, "too_far_away"),
    ],
)
async def test_a_limit_that_makes_no_sense_is_refused(home, wrong, key):
    await home.begin("2027-01-12 10:00", prices())

    with pytest.raises(ServiceValidationError) as refusal:
        await limit_power(home, **{"power_kw": 3, "end": "2027-01-12 12:00"} | wrong)

    assert refusal.value.translation_key == key


async def test_a_renewed_limit_does_not_pile_up_and_too_many_are_refused(home, monkeypatch):
    monkeypatch.setattr("custom_components.antwatt.house.house.MAX_LIMITS", 2)
    await home.begin("2027-01-12 10:00", prices())
    for minute in range(10, 15):
        await limit_power(home, power_kw=3, end=f"2027-01-12 10:{minute}")
        await home.tick()
    await limit_power(home, power_kw=2, start="2027-01-12 12:00", end="2027-01-12 13:00")

    with pytest.raises(ServiceValidationError) as refusal:
        await limit_power(home, power_kw=2, start="2027-01-12 14:00", end="2027-01-12 15:00")

    assert refusal.value.translation_key == "too_many_limits"


async def test_a_charger_without_a_known_need_gives_way_too_and_is_put_back(home, mains):
    charger = await mains.add("car", "car", 3.7, on=True)
    await mains.show(base_kw=4)
    assert not charger.is_on

    await mains.show(base_kw=0.3)
    await mains.run_until("2027-01-12 10:05")
    assert [command for _, command in charger.commands] == ["off", "on"]


async def test_a_load_does_not_start_where_there_is_no_room_for_it(home, mains):
    pump = await mains.add("elastic", "pump", 2, **BUSY | {"earliest": "10:15", "deadline": "12:15"})
    await mains.run_until("2027-01-12 10:14")
    await mains.show(base_kw=5)
    await home.press("pump", "run_now")
    await mains.run_until("2027-01-12 10:20")
    assert (pump.commands, home.status("pump")) == ([], "paused")

    await mains.show(base_kw=0.3)
    await mains.run_until("2027-01-12 10:23")
    assert pump.is_on


@pytest.mark.parametrize("again", ["reload", "restart"])
async def test_what_is_held_back_stays_held_across_a_reload(home, mains, again):
    charger = await mains.add("car", "car", 3.7)
    await home.press("car", "run_now")
    await mains.show(base_kw=4)
    await (home.reload() if again == "reload" else home.restart(1, [charger]))
    await mains.run_until("2027-01-12 10:10")

    assert ([command for _, command in charger.commands], guard(home)) == (["on", "off"], "limiting")


@pytest.mark.parametrize("minutes", [2, 15])
async def test_the_limit_holds_without_a_plan_and_the_load_is_put_back(home, mains, minutes):
    home.expects_errors = True
    with patch("custom_components.antwatt.control.search.solve", side_effect=MemoryError):
        pump = await mains.add("elastic", "pump", 2, on=True, **BUSY)
        await mains.run_until(f"2027-01-12 10:{minutes:02}")
        await mains.show(base_kw=5)
        assert not pump.is_on

        await mains.show(base_kw=0.3)
        await mains.run_until("2027-01-12 10:20")
        assert pump.is_on


async def test_one_spike_on_its_meter_does_not_pause_a_load_for_good(home, mains):
    pump = await mains.add("elastic", "pump", 1, power_sensor=await home.meter("pump", 1000), **BUSY)
    await home.meter("pump", 7000)
    await mains.show(base_kw=6)
    assert not pump.is_on

    await home.meter("pump", 0)
    await mains.show(base_kw=0.3)
    await mains.run_until("2027-01-12 10:18")
    assert pump.is_on

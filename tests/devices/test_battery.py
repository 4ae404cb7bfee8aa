"""A battery is planned with the loads, and commanded with few writes through the user's own entities."""

from itertools import pairwise
import random

from homeassistant.const import EVENT_HOMEASSISTANT_STOP, RESTART_EXIT_CODE
from homeassistant.core import CoreState
from homeassistant.setup import async_setup_component
import pytest

from tests.home import MINUTE, QUARTER, prices
from tests.house.mains import LEVEL, MODE, SET_POWER, Mains, set_tariff

SIZE = {"capacity_kwh": 10, "power_kw": 5}
COMMANDS = {"mode_entity": MODE, "power_entity": SET_POWER}
FIVE = 5 * MINUTE
CHEAP_NIGHT = prices(2, 3, 26, 27, 50, 51)


async def begin(home, now, hourly_prices, percent, base_kw=1.0, export_price=None, limit_kw=None, **answers):
    await home.begin(now, hourly_prices, grid_limit_kw=limit_kw)
    if export_price is not None:
        await set_tariff(home, export={"price": export_price})
    mains = Mains(home, base_kw)
    await mains.install_battery(percent)
    await mains.connect("battery_power", "generation_power")
    await home.add_entity("battery", "battery", LEVEL, **SIZE | answers)
    await mains.show()
    return mains


def advice(home):
    return home.state("battery", "advice").state


async def test_it_is_filled_in_the_cheap_hours_and_then_goes_back_to_self_use(home):
    mains = await begin(home, "2027-01-12 01:45", CHEAP_NIGHT, 14, **COMMANDS)
    assert await home.planned("battery", until="2027-01-13") == ["02:00-04:00"]

    await mains.run_until("2027-01-12 03:00", FIVE)
    assert (home.status("battery"), home.reason("battery")) == ("running", "Charges from the grid until 04:00")
    await mains.run_until("2027-01-12 04:00", FIVE)
    assert mains.battery.level > 0.97
    await mains.run_until("2027-01-12 05:00", FIVE)

    assert mains.modes == ["02:00 charge", "04:00 self_use"]
    assert home.hass.states.get(SET_POWER).state == "5000.0"
    assert len(mains.commands) <= 5


async def test_it_holds_through_middling_prices_for_a_dear_evening(home):
    evenings = [0.60 if hour % 24 in (18, 19, 20) else 0.25 for hour in range(72)]
    mains = await begin(home, "2027-01-12 16:00", evenings, 40, may_charge_from_grid=False, **COMMANDS)
    assert home.reason("battery") == "Saves its charge until 18:00"

    await mains.run_until("2027-01-12 19:00", FIVE)

    assert mains.modes == ["16:00 hold", "18:00 self_use"]


async def test_a_spread_that_does_not_pay_for_the_losses_moves_nothing(home):
    narrow = [0.20 if hour % 24 < 6 else 0.21 for hour in range(72)]
    mains = await begin(home, "2027-01-12 01:00", narrow, 12, **COMMANDS)

    await mains.run_until("2027-01-12 03:00", FIVE)

    assert "charge" not in dict(mains.commands).values()
    assert await home.planned("battery") == []


async def test_a_spread_that_does_not_pay_for_the_wear_moves_nothing(home):
    await begin(home, "2027-01-12 01:00", CHEAP_NIGHT, 12, wear_cost=0.4, **COMMANDS)

    assert await home.planned("battery") == []


async def test_on_a_flat_price_nothing_is_sent(home):
    mains = await begin(home, "2027-01-12 18:00", prices(), 60, **COMMANDS)

    await mains.run_until("2027-01-12 20:00", FIVE)

    assert (mains.commands, advice(home)) == ([], "self_use")


@pytest.mark.parametrize(("may_feed_car", "modes"), [(False, ["18:00 hold", "19:00 self_use"]), (True, [])])
async def test_it_does_not_feed_the_car_unless_allowed(home, may_feed_car, modes):
    mains = await begin(home, "2027-01-12 18:00", prices(), 90, base_kw=0.3, may_feed_car=may_feed_car, **COMMANDS)
    await mains.add("car", "car", 3)
    await home.request("car", energy_kwh=3, deadline="2027-01-12 19:00")

    await mains.run_until("2027-01-12 19:15", FIVE)

    assert mains.modes == modes


async def test_at_negative_prices_it_charges_and_never_exports(home):
    noon = [-0.05 if hour in (12, 13) else 0.25 for hour in range(72)]
    mains = await begin(home, "2027-01-12 11:30", noon, 50, export_price=-0.10, may_export=True, **COMMANDS)
    pump = await mains.add("elastic", "pump", 1, run_time={"hours": 2}, earliest="11:00", deadline="18:00")

    await mains.run_until("2027-01-12 14:00", FIVE)

    assert mains.battery.level > 0.97
    assert min(power_kw for *_, power_kw in mains.log) >= 0
    assert pump.clock_runs == ["12:00-14:00"]


@pytest.mark.parametrize("may_export", [False, True])
async def test_it_exports_only_where_allowed_and_never_its_reserve(home, may_export):
    answers = {"may_export": may_export, "may_charge_from_grid": False, "reserve_percent": 30}
    mains = await begin(home, "2027-01-12 18:00", prices(), 60, export_price=0.9, **answers, mode_entity=MODE)

    await mains.run_until("2027-01-12 19:00")

    assert ("18:00 discharge" in mains.modes) is may_export
    assert mains.battery.level > 0.29


async def test_it_holds_at_the_reserve_until_the_sun_comes(home):
    mains = await begin(home, "2027-06-12 06:00", prices(), 32, reserve_percent=30, **COMMANDS)
    await mains.run_until("2027-06-12 06:45")
    assert (home.reason("battery"), mains.battery.level) == ("Holds its reserve", pytest.approx(0.3, abs=0.003))

    mains.solar_kw = 3
    await mains.run_until("2027-06-12 07:30", FIVE)

    assert mains.modes[-1] == "07:00 self_use"
    assert mains.battery.level > 0.38


async def test_under_its_reserve_it_is_planned_from_the_true_level_and_recovers(home):
    answers = {"reserve_percent": 15, "wear_cost": 1}
    mains = await begin(home, "2027-01-12 01:45", prices(2, 3), 14, **answers, **COMMANDS)

    await mains.run_until("2027-01-12 04:00", FIVE)

    assert mains.battery.level >= 0.149
    assert max(power_kw for *_, power_kw in mains.log) <= 6


async def test_without_a_power_control_it_does_not_charge_where_full_power_would_pass_the_limit(home):
    mains = await begin(home, "2027-01-12 02:00", CHEAP_NIGHT, 30, limit_kw=4, mode_entity=MODE)

    await mains.run_until("2027-01-12 03:00", FIVE)

    assert mains.modes == ["02:00 hold"]


async def test_its_charging_gives_way_first_on_an_overload(home):
    mains = await begin(home, "2027-01-12 02:00", CHEAP_NIGHT, 10, limit_kw=8, **COMMANDS)
    pump = await mains.add("elastic", "pump", 1, run_time={"hours": 2}, earliest="02:00", deadline="04:00")
    await mains.run_until("2027-01-12 02:05")

    await mains.show(base_kw=4)
    assert (pump.is_on, mains.grid_kw) == (True, pytest.approx(8, abs=0.06))
    await mains.show(base_kw=6.95)
    assert (pump.is_on, mains.modes[-1]) == (True, "02:05 hold")


@pytest.mark.parametrize("seed", range(2))
async def test_restless_prices_change_the_mode_at_most_each_half_hour(home, seed):
    mains = await begin(home, "2027-01-12 00:00", prices(), 60, **COMMANDS)
    chance = random.Random(seed)
    home.publish("2027-01-12", [chance.uniform(0.05, 0.5) for _ in range(192)], minutes=15)
    await mains.show()

    await mains.run_until("2027-01-12 05:00", FIVE)

    minutes = [60 * int(mode[:2]) + int(mode[3:5]) for mode in mains.modes]
    assert len(minutes) >= 2
    assert min(after - before for before, after in pairwise(minutes)) >= 30


async def test_without_commands_it_is_planned_as_self_use_and_advised(home):
    mains = await begin(home, "2027-01-12 01:45", CHEAP_NIGHT, 50)
    assert (home.status("battery"), advice(home)) == ("observing", "self_use")

    await mains.run_until("2027-01-12 02:00", FIVE)

    assert (advice(home), mains.commands) == ("charge", [])
    assert home.state("battery", "advice").attributes["power_kw"] > 2
    grid_kw = [slot["grid_kw"] for slot in (await home.plan())["slots"]]
    assert (grid_kw[:12], grid_kw[20]) == ([0] * 12, 1)


async def test_a_level_and_a_size_are_enough_in_a_home_without_meters(home):
    await home.begin("2027-01-12 10:00", prices(13))
    home.hass.states.async_set(LEVEL, "80", {"unit_of_measurement": "%"})
    await home.add_entity("battery", "battery", LEVEL, **SIZE)
    await home.add("elastic", "pump", power_kw=1, run_time={"minutes": 50})

    assert {slot["grid_kw"] for slot in (await home.plan())["slots"]} == {0}


@pytest.mark.parametrize("ending", ["control", "removal", "lost level", "shutdown"])
async def test_it_goes_back_to_self_use_when_antwatt_lets_go(home, ending):
    mains = await begin(home, "2027-01-12 02:00", CHEAP_NIGHT, 50, **COMMANDS)
    assert mains.modes == ["02:00 charge"]

    if ending == "control":
        await home.switch("Home", "control", False)
    elif ending == "removal":
        await home.remove("battery")
    elif ending == "lost level":
        home.hass.states.async_set(LEVEL, "unavailable")
    else:
        home.hass.set_state(CoreState.stopping)
        home.hass.bus.async_fire(EVENT_HOMEASSISTANT_STOP)
    await home.run_for(5)

    assert [home.hass.states.get(each).state for each in (MODE, SET_POWER)] == ["self_use", "5000.0"]
    assert len(mains.modes) == 2


async def test_a_restart_and_a_reload_send_nothing(home):
    mains = await begin(home, "2027-01-12 02:00", CHEAP_NIGHT, 50, **COMMANDS)
    sent = list(mains.commands)

    await home.reload()
    home.hass.set_state(CoreState.stopping)
    home.hass.exit_code = RESTART_EXIT_CODE
    await home.restart(2)
    await mains.run_until("2027-01-12 02:10")

    assert mains.commands == sent


async def test_a_mode_set_by_hand_stays_for_an_hour_and_an_unknown_one_for_good(home):
    mains = await begin(home, "2027-01-12 02:00", CHEAP_NIGHT, 50, **COMMANDS)
    await home.call("input_select", "select_option", entity_id=MODE, option="self_use")
    await mains.run_until("2027-01-12 03:15", FIVE)
    assert mains.modes[1:] == ["02:00 self_use", "03:00 charge"]

    await home.call("input_select", "select_option", entity_id=MODE, option="backup")
    await mains.run_until("2027-01-12 06:00", QUARTER)

    assert (mains.modes[3:], home.status("battery")) == (["03:15 backup"], "manual")


async def test_scripts_can_stand_in_for_a_select(home):
    def script(mode):
        return {"sequence": [{"action": "input_select.select_option", "data": {"entity_id": MODE, "option": mode}}]}

    modes = ("self_use", "hold", "charge")
    assert await async_setup_component(home.hass, "script", {"script": {mode: script(mode) for mode in modes}})
    scripts = {f"{mode}_script": f"script.{mode}" for mode in modes}
    mains = await begin(home, "2027-01-12 01:45", CHEAP_NIGHT, 15, **scripts)

    await mains.run_until("2027-01-12 04:15", FIVE)

    assert mains.modes == ["02:00 charge", "04:00 self_use"]


@pytest.mark.parametrize(
    ("wrong", "errors"),
    [
        ({"entity_id": "sensor.grid_power"}, {"entity_id": "not_percent"}),
        ({"capacity_kwh": 10_000}, {"capacity_kwh": "bad_number"}),
        ({"power_entity": SET_POWER}, {"power_entity": "power_needs_modes"}),
        ({"hold_script": "script.a"}, {"self_use_script": "modes_needed", "scripts": "in_section"}),
        ({"hold_script": "script.a", "mode_entity": MODE}, {"mode_entity": "select_and_scripts"}),
        ({"mode_entity": MODE, "hold_option": "self_use"}, {"base": "same_command"}),
    ],
)
async def test_commands_that_cannot_work_are_refused(home, wrong, errors):
    await home.begin("2027-01-12 10:00", prices())
    await Mains(home).install_battery(50)
    home.hass.states.async_set("script.a", "off")

    step = await home.try_adding("battery", **{"name": "battery", "entity_id": LEVEL} | SIZE | wrong)

    assert step["errors"] == errors


async def test_two_homes_cannot_command_one_battery(home):
    await begin(home, "2027-01-12 10:00", prices(), 50, **COMMANDS)
    home.entry = await home.add_home(name="Annex")
    home.hass.states.async_set("sensor.other_level", "50")

    step = await home.try_adding("battery", name="other", entity_id="sensor.other_level", mode_entity=MODE, **SIZE)

    assert step["errors"] == {"mode_entity": "entity_in_use"}


@pytest.mark.parametrize("automatic", [True, False])
@pytest.mark.parametrize("metered", [True, False])
async def test_a_charger_that_is_left_on_holds_it_only_if_a_car_is_seen(home, metered, automatic):
    mains = await begin(home, "2027-01-12 18:00", prices(), 60, **COMMANDS)
    meter = await home.meter("car", 7000) if metered else None
    await mains.add("car", "car", 7, draw=lambda: 7 * metered, on=True, power_sensor=meter)
    await home.switch("car", "automatic", automatic)
    await mains.run_until("2027-01-12 18:05", FIVE)

    assert mains.modes == ["18:00 hold"] * metered

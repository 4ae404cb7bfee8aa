"""A thermostat is moved within its band, seldom, and its setpoint stays the user's."""

from itertools import pairwise
from random import Random

from homeassistant.components.climate import ClimateEntityFeature, HVACAction, HVACMode
from homeassistant.util.unit_system import US_CUSTOMARY_SYSTEM
import pytest

from tests.devices.heating import EVENING, hang, heated, peak, shown, until
from tests.home import MINUTE, at
from tests.house.mains import Mains


async def test_a_room_is_warmed_before_the_peak_and_coasts_through_it(home):
    wall = await heated(home, "14:00")
    await until(home, "16:45")
    assert (wall.target_temperature, home.reason("Room")) == (22, "Heats ahead until 17:00, while power is cheaper")
    await until(home, "22:00")

    assert wall.commands[1:] == [("17:00", 20), ("20:00", 21)]
    assert shown(home, "own_setpoint_c") == 21


async def test_a_room_is_cooled_before_the_peak(home):
    wall = await heated(home, "14:00", hvac_mode=HVACMode.COOL, target_temperature=24, current_temperature=24)
    await until(home, "22:00")

    assert wall.sent == [23, 25, 24]


@pytest.mark.parametrize("indoor_c", [17, 20.5, 21, 24])
@pytest.mark.parametrize("ripple", [0, 0.001])
async def test_on_a_flat_price_nothing_is_sent(home, indoor_c, ripple):
    wall = await heated(home, "14:00", [0.3 + hour % 3 * ripple for hour in range(72)], current_temperature=indoor_c)
    await until(home, "17:00")

    assert wall.commands == []
    assert home.reason("Room") == "Keeps your temperature"
    cost = home.state("Home", "planned_cost")
    assert float(cost.state) == cost.attributes["unscheduled"] > 0
    assert float(home.state("Room", "saving").state) == 0


@pytest.mark.parametrize("seed", range(3))
async def test_whatever_the_prices_the_band_the_step_and_the_interval_hold(home, seed):
    chance = Random(seed)
    await home.begin("2027-01-12 06:00", [chance.choice([-0.1, 0.1, 0.9]) for _ in range(72)])
    wall = await hang(home, max_temp=21.5)
    await home.add_entity("thermostat", "Room", wall.entity_id, power_kw=2, write_interval={"minutes": 45})
    await until(home, "14:00")

    assert len(wall.sent) > 1
    assert set(wall.sent) <= {20, 21, 21.5}
    assert min(later - earlier for earlier, later in pairwise(wall.times)) >= 45 * MINUTE
    assert shown(home, "own_setpoint_c") == 21


async def test_a_persons_setpoint_outranks_the_plan_for_an_hour_and_becomes_their_own(home):
    wall = await heated(home, "17:00")
    await until(home, "17:15")
    wall.show(target_temperature=22)
    await until(home, "18:00")

    assert (home.status("Room"), shown(home, "manual_until")) == ("manual", at("2027-01-12 18:15"))
    assert wall.commands == [("17:00", 20)]
    await until(home, "21:00")
    assert wall.commands[1:] == [("18:15", 21), ("20:00", 22)]


@pytest.mark.parametrize("seconds", [90, 1000])
async def test_a_late_echo_is_not_a_person(home, seconds):
    wall = await heated(home, "17:00", delay=seconds)
    await until(home, "17:21", 3 * MINUTE)

    assert wall.target_temperature == 20
    assert home.status("Room") != "manual"
    assert shown(home, "own_setpoint_c") == 21
    await until(home, "18:00")


async def test_a_cloud_that_flips_back_to_the_last_value_is_not_a_person(home):
    wall = await heated(home, "16:00")
    await until(home, "17:00")
    for value in (22, 20):
        await home.tick()
        wall.show(target_temperature=value)
        await home.settle()

    assert home.status("Room") != "manual"
    assert shown(home, "own_setpoint_c") == 21


async def test_a_person_who_turns_it_back_up_just_after_a_command_is_obeyed(home):
    wall = await heated(home, "16:00")
    await until(home, "17:00")
    await home.tick()
    wall.show(target_temperature=22)
    await home.tick()

    assert (home.status("Room"), shown(home, "own_setpoint_c")) == ("manual", 22)


async def test_a_thermostat_that_forgets_a_command_in_an_outage_does_not_make_the_setpoint_drift(home):
    wall = await heated(home, "16:00")
    await until(home, "17:00")
    wall.show(available=False)
    await until(home, "17:30")
    wall.show(available=True, target_temperature=22)
    await until(home, "17:45")

    assert wall.target_temperature < 22
    assert shown(home, "own_setpoint_c") == 21


async def test_a_frost_setting_is_never_lowered(home):
    wall = await heated(home, "17:00", target_temperature=8, current_temperature=8)

    assert (wall.sent, home.status("Room")) == ([], "running")


async def test_a_slow_command_does_not_undo_what_a_person_set_meanwhile(home):
    wall = await heated(home, "17:00", delay=120)
    await home.tick()
    wall.show(target_temperature=23)
    await until(home, "17:10", MINUTE)

    assert (wall.sent, wall.target_temperature, shown(home, "own_setpoint_c")) == ([20, 23], 23, 23)


async def test_the_users_setpoint_survives_reloads_and_restarts(home):
    wall = await heated(home, "17:00")
    await home.reload()
    await home.restart(15)
    await home.change("Room", power_kw=2.5)
    await until(home, "21:00")

    assert wall.commands == [("17:00", 20), ("20:00", 21)]


async def test_an_outage_changes_nothing(home):
    wall = await heated(home, "17:00")
    wall.show(available=False)
    await until(home, "18:00")
    assert home.status("Room") == "unreachable"
    wall.show(available=True)
    await until(home, "21:00")

    assert wall.sent == [20, 21]


@pytest.mark.parametrize("how", ["control", "automatic", "removal"])
async def test_handing_back_restores_the_setpoint_once(home, how):
    wall = await heated(home, "17:00")
    if how == "removal":
        await home.remove("Room")
    else:
        await home.switch("Home" if how == "control" else "Room", how, False)
    await until(home, "19:00")

    assert wall.commands == [("17:00", 20), ("17:00", 21)]


@pytest.mark.parametrize(
    "attributes",
    [{"hvac_mode": mode} for mode in (HVACMode.OFF, HVACMode.AUTO, HVACMode.DRY, HVACMode.HEAT_COOL)]
    + [{"preset_mode": name} for name in ("away", "away_indefinitely", "Vacation")],
)
async def test_a_mode_that_is_not_plain_heating_or_cooling_is_left_alone(home, attributes):
    wall = await heated(home, "16:30", **attributes)
    await until(home, "17:30")

    assert (wall.commands, shown(home, "reason_code")) == ([], "mode_left_alone")


@pytest.mark.parametrize(
    "meanwhile",
    [
        {"hvac_mode": HVACMode.OFF, "target_temperature": 7},
        {"hvac_mode": HVACMode.OFF, "target_temperature": None},
        {"hvac_mode": HVACMode.COOL, "target_temperature": 26},
        {"preset_mode": "sleep", "target_temperature": 17},
    ],
)
async def test_a_moved_setpoint_that_comes_back_with_its_mode_is_not_taken_for_the_users(home, meanwhile):
    wall = await heated(home, "17:00")
    wall.show(**meanwhile)
    await until(home, "17:45")
    wall.show(hvac_mode=HVACMode.HEAT, preset_mode="none", target_temperature=20)
    await until(home, "21:00")

    assert wall.sent == [20, 21]


async def test_a_home_in_fahrenheit_gets_whole_degrees_within_a_band_typed_in_fahrenheit(home):
    home.hass.config.units = US_CUSTOMARY_SYSTEM
    device = {"temperature_unit": "°F", "target_temperature_step": 1, "min_temp": 50, "max_temp": 86}
    wall = await heated(home, "14:00", target_temperature=70, current_temperature=70, **device)
    await until(home, "22:00")

    assert wall.sent == [71, 69, 70]
    await home.change("Room", band_c=3.6)
    await home.change("Room", power_kw=1)
    assert home.subentry("Room").data["band_c"] == 2


async def test_a_limit_that_is_shown_rounded_to_fahrenheit_is_kept_clear_of(home, caplog):
    home.hass.config.units = US_CUSTOMARY_SYSTEM
    wall = await heated(home, "14:00", target_temperature=18.4, current_temperature=18.4, min_temp=18, precision=1)
    await until(home, "22:00")

    assert ("refused" in caplog.text, home.repairs()) == (False, [])
    assert min(wall.sent) > 18


@pytest.mark.parametrize(
    ("indoor_c", "expected"), [(20, [(21, 24), (19, 24), (20, 24)]), (24, [(20, 23), (20, 25), (20, 24)])]
)
async def test_of_two_setpoints_only_the_one_in_use_is_moved(home, indoor_c, expected):
    both = {"target_temperature": None, "target_temperature_low": 20, "target_temperature_high": 24}
    wall = await heated(home, "14:00", hvac_mode=HVACMode.HEAT_COOL, current_temperature=indoor_c, **both)
    await until(home, "22:00")

    assert wall.sent == expected


async def test_changing_one_of_two_setpoints_leaves_the_other_the_users(home):
    both = {"target_temperature": None, "target_temperature_low": 20, "target_temperature_high": 24}
    wall = await heated(home, "17:00", hvac_mode=HVACMode.HEAT_COOL, current_temperature=20, **both)
    wall.show(target_temperature_high=26)
    await until(home, "21:00")

    assert wall.sent == [(19, 24), (20, 26)]


async def test_a_thermostat_that_does_not_obey_raises_a_repair(home):
    wall = await heated(home, "17:00", deaf=True)
    await until(home, "17:12", MINUTE)

    assert (wall.sent, home.repairs()) == ([20] * 3, ["not_obeying"])


async def test_at_full_comfort_the_setpoint_is_kept(home):
    wall = await heated(home, "12:00", peak(17, 18))
    await home.set_number("Home", "comfort", 1)
    await until(home, "18:00")

    assert wall.commands == []


async def test_an_overload_lowers_the_setpoint_at_once_and_the_way_back_keeps_the_interval(home):
    await home.begin("2027-01-12 16:00", peak(*range(17, 24)), grid_limit_kw=6)
    mains, wall = await Mains(home).connect(), await hang(home, hvac_action=HVACAction.HEATING)
    mains.loads.append(lambda: 2 * (wall.target_temperature > 20))
    await home.add_entity("thermostat", "Room", wall.entity_id, power_kw=2)
    await mains.tick()
    await mains.show(base_kw=5)
    assert (wall.commands, home.status("Room")) == ([("16:00", 22), ("16:01", 20)], "paused")

    wall.show(hvac_action=HVACAction.IDLE)
    await mains.show(base_kw=0.3)
    await mains.run_until("2027-01-12 16:31", 3 * MINUTE)
    assert [time for time, value in wall.commands[2:] if value > 20] == ["16:31"]


async def test_while_observing_the_moves_are_planned_and_nothing_is_sent(home):
    await home.begin("2027-01-12 16:00", EVENING)
    await home.switch("Home", "control", False)
    wall = await hang(home)
    await home.add_entity("thermostat", "Room", wall.entity_id, power_kw=2)
    await until(home, "17:30")

    assert (wall.commands, shown(home, "planned_setpoint_c")) == ([], 20)


@pytest.mark.parametrize(
    ("attributes", "errors"),
    [
        ({"supported_features": ClimateEntityFeature(0)}, {"entity_id": "no_setpoint"}),
        ({"target_temperature_step": 2}, {"band_c": "band_under_step"}),
    ],
)
async def test_a_thermostat_that_could_never_be_moved_is_refused(home, attributes, errors):
    await home.begin("2027-01-12 16:00", EVENING)
    wall = await hang(home, **attributes)

    assert (await home.try_adding("thermostat", name="Room", entity_id=wall.entity_id, power_kw=2))["errors"] == errors


async def test_a_room_that_the_weather_keeps_cool_is_not_cooled_ahead(home):
    wall = await heated(home, "11:00", hvac_mode=HVACMode.COOL, target_temperature=24, current_temperature=22.6)
    await until(home, "13:00")

    assert shown(home, "own_setpoint_c") == wall.target_temperature
    assert await home.planned("Room", until="2027-01-12 13:15") == []


@pytest.mark.parametrize(("mode", "indoor_c", "eased"), [(HVACMode.HEAT, 20, (19, 25)), (HVACMode.COOL, 25, (20, 26))])
async def test_a_thermostat_with_two_setpoints_in_every_mode_is_steered_too(home, mode, indoor_c, eased):
    both = {"target_temperature_low": 20, "target_temperature_high": 25}
    features = ClimateEntityFeature.TARGET_TEMPERATURE_RANGE
    wall = await heated(
        home, "17:00", hvac_mode=mode, current_temperature=indoor_c, supported_features=features, **both
    )
    wall.show(hvac_mode=HVACMode.OFF)
    await home.remove("Room")

    assert wall.sent == [eased, (20, 25)]

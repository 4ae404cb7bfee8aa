"""A heat pump is raised gently, is steered by whatever it offers, and is put back on its own schedule."""

from itertools import pairwise

from homeassistant.components.climate import ClimateEntityFeature, HVACAction, HVACMode
from homeassistant.helpers import entity_registry as er
from homeassistant.setup import async_setup_component
from homeassistant.util import dt as dt_util
import pytest
from pytest_homeassistant_custom_component.components.recorder.common import async_wait_recording_done

from tests.devices.heating import EVENING, STEP, Wall, hang, heated, peak, shown, until
from tests.home import MINUTE, answers_for, at, clock

TWO_PEAKS = peak(14, 15, 18, 19, 20)


async def test_a_setpoint_is_raised_by_a_degree_at_a_time_while_backup_heat_is_unknown(home):
    wall = await heated(home, "14:00", TWO_PEAKS)
    while dt_util.utcnow() < at("2027-01-12 18:00"):
        wall.show(current_temperature=wall.target_temperature)
        await home.tick(STEP)

    assert wall.sent[:3] == [20, 21, 22]


async def test_a_room_that_has_not_followed_is_not_raised_past_its_own_setpoint(home):
    wall = await heated(home, "14:00", current_temperature=19.9)
    await until(home, "16:45")

    assert wall.sent == []


async def test_a_room_that_has_sunk_under_its_lowered_setpoint_comes_back_in_steps(home):
    wall = await heated(home, "18:00", current_temperature=19.7)
    await until(home, "21:00")

    assert wall.sent == [20, 20.5, 21]


async def test_a_raised_setpoint_comes_down_with_a_room_that_cannot_keep_up(home):
    wall = await heated(home, "16:30")
    wall.show(current_temperature=20.6)
    await home.settle()

    assert wall.commands == [("16:30", 22), ("16:30", 21.5)]


async def test_the_top_of_a_cycle_is_not_taken_for_sunshine_that_would_carry_the_room_into_the_peak(home):
    wall = await heated(home, "14:00")
    await until(home, "16:15")
    wall.show(current_temperature=21.8, hvac_action=HVACAction.HEATING)
    await until(home, "16:44", MINUTE * 29)
    wall.show(current_temperature=22.6, hvac_action=HVACAction.IDLE)
    await until(home, "17:00", MINUTE)

    assert (await home.plan())["devices"][0]["forecast"][1]["value"] < 22
    assert wall.commands[-1] == ("17:00", 20)


async def test_backup_heat_that_wakes_is_put_to_sleep_at_once_and_the_next_rise_is_smaller(home):
    meter = await home.meter("pump", 2000)
    wall = await heated(home, "15:45", peak(17, 18, 19, 23, 0, 1), {"power_sensor": meter})
    await until(home, "16:31", MINUTE * 46)
    assert wall.sent == [22]
    await home.meter("pump", 9000)
    await home.tick()
    assert (wall.sent, shown(home, "backup_wakes_c")) == ([22, 21], 1)
    await home.meter("pump", 2000)
    await home.reload()
    await until(home, "23:00")

    assert max(wall.sent[2:]) == 21.5


class Scheduled(Wall):
    """It leaves its schedule when it is given a setpoint."""

    scheduled = 21

    async def async_set_temperature(self, **data):
        self._attr_hvac_mode = HVACMode.HEAT
        await super().async_set_temperature(**data)

    async def async_set_hvac_mode(self, hvac_mode):
        self.commands.append((clock(dt_util.utcnow()), hvac_mode))
        self.show(hvac_mode=hvac_mode, target_temperature=self.scheduled)


async def scheduled(home, **attributes):
    assert await async_setup_component(home.hass, "climate", {})
    wall = Scheduled(**{"hvac_mode": HVACMode.AUTO, "hvac_modes": ["auto", "heat", "off"]} | attributes)
    await home.hass.data["entity_components"]["climate"].async_add_entities([wall])
    return wall


async def test_a_schedule_is_shifted_if_the_owner_agrees_and_an_override_is_short_while_its_times_are_unknown(home):
    await home.begin("2027-01-12 17:00", EVENING)
    wall = await scheduled(home)
    await home.add_entity("thermostat", "Room", wall.entity_id, power_kw=2, own_schedule=True)
    await until(home, "18:45")
    assert wall.commands == [("17:00", 20), ("18:00", 21), ("18:00", "auto"), ("18:30", 20)]
    assert home.status("Room") != "manual"
    await home.remove("Room")

    assert (wall.hvac_mode, wall.target_temperature) == ("auto", 21)


async def test_a_mode_that_a_person_chose_during_an_override_is_not_undone(home):
    await home.begin("2027-01-12 17:00", EVENING)
    wall = await scheduled(home)
    await home.add_entity("thermostat", "Room", wall.entity_id, power_kw=2, own_schedule=True)
    wall.show(hvac_mode=HVACMode.OFF)
    await home.settle()
    await home.remove("Room")

    assert "auto" not in wall.sent


async def test_an_override_ends_before_the_schedule_usually_changes(recorded_home):
    home = recorded_home
    await home.hass.config.async_set_time_zone("Europe/Berlin")
    home.freezer.move_to(at("2027-01-10 12:00"))
    wall = await scheduled(home)
    for day in (10, 11):
        for when, value in ((f"{day} 19:00", 23), (f"{day + 1} 01:00", 21)):
            home.freezer.move_to(at(f"2027-01-{when}"))
            wall.show(target_temperature=value)
    await async_wait_recording_done(home.hass)
    await home.begin("2027-01-12 17:00", EVENING)
    await home.add_entity("thermostat", "Room", wall.entity_id, power_kw=2, own_schedule=True)
    await until(home, "19:00")

    assert wall.commands == [("17:00", 20), ("18:15", 21), ("18:15", "auto")]


@pytest.mark.parametrize(("actions", "moves"), [([], False), (["heating"], True), (["heating", "cooling"], False)])
async def test_one_that_can_cool_is_shifted_in_auto_only_while_it_heats(home, actions, moves):
    await home.begin("2027-01-12 16:00", peak(17))
    await home.switch("Home", "control", False)
    wall = await scheduled(home, hvac_modes=list(HVACMode))
    await home.add_entity("thermostat", "Room", wall.entity_id, power_kw=2, own_schedule=True)
    for action in actions:
        wall.show(hvac_action=HVACAction(action))
        await home.tick()
    await home.switch("Home", "control", True)
    await until(home, "17:30")

    assert bool(wall.sent) == moves


async def said_on_adding(home, **answers):
    flows = home.hass.config_entries.subentries
    step = await flows.async_init((home.entry.entry_id, "thermostat"), context={"source": "user"})
    while step.get("step_id") in ("pick", "user"):
        given = answers_for(step["data_schema"], {"name": "Room", "power_kw": 2} | answers)
        step = await flows.async_configure(step["flow_id"], given)
    await home.settle()
    return (step["description_placeholders"] or {}).get("doubts", ""), step["flow_id"]


@pytest.mark.parametrize(
    ("attributes", "agrees", "words"),
    [
        ({"hvac_mode": HVACMode.AUTO}, False, "follows its own schedule"),
        ({"hvac_mode": HVACMode.AUTO}, True, "can also cool"),
        ({"hvac_mode": HVACMode.AUTO, "target_temperature": None}, True, "cannot steer"),
        ({"hvac_mode": HVACMode.DRY}, False, "cannot steer"),
    ],
)
async def test_a_thermostat_that_will_be_left_alone_is_said_to_be_so_with_a_way_back(home, attributes, agrees, words):
    await home.begin("2027-01-12 12:00", EVENING)
    wall = await hang(home, **attributes)
    said, flow_id = await said_on_adding(home, entity_id=wall.entity_id, own_schedule=agrees, band_c=1.5)
    step = await home.hass.config_entries.subentries.async_configure(flow_id, {"go_back": True})

    assert words in said
    assert (answers_for(step["data_schema"], {})["band_c"], home.entry.subentries) == (1.5, {})


@pytest.mark.parametrize(("preset", "set_c", "platform"), [("Urlaub", 14, "other"), ("eco", 19, "nest")])
async def test_an_absence_is_kept_whatever_its_name(home, preset, set_c, platform):
    er.async_get(home.hass).async_get_or_create("climate", platform, "1", suggested_object_id="den")
    await home.begin("2027-01-12 17:00", EVENING)
    attributes = {"temperature": set_c, "preset_mode": preset, "supported_features": 1}
    home.hass.states.async_set("climate.den", "heat", attributes)
    await home.add_entity("thermostat", "Room", "climate.den", power_kw=2)

    assert shown(home, "reason_code") == "mode_left_alone"


async def test_a_preset_that_is_lived_in_is_raised_again_from_a_low_setpoint_of_antwatts(home):
    wall = await heated(home, "17:00", preset_mode="sleep", target_temperature=17, current_temperature=17)
    await until(home, "21:00")

    assert wall.sent == [16, 17]


async def curve(home, least=-10):
    config = {"offset": {"min": least, "max": 10, "step": 1, "initial": 2}}
    assert await async_setup_component(home.hass, "input_number", {"input_number": config})
    return lambda: float(home.hass.states.get("input_number.offset").state)


async def test_a_heating_curve_is_shifted_around_the_users_own_offset(home):
    await home.begin("2027-01-12 16:00", peak(17, 18, 19, 20, 21))
    offset, seen = await curve(home), []
    await home.add_entity("thermostat", "Room", "input_number.offset", power_kw=2)
    for time in ("16:45", "17:30"):
        await until(home, time)
        seen.append(offset())
    await home.call("input_number", "set_value", entity_id="input_number.offset", value=4)
    assert (seen, home.status("Room")) == ([3, 1], "manual")
    await until(home, "19:00")
    assert offset() == 3
    await home.remove("Room")

    assert offset() == 4


async def test_sg_ready_boosts_and_blocks_never_at_once_and_for_two_hours_at_most(home):
    await home.begin("2027-01-12 15:00", EVENING)
    boost, block = await home.plug_in("boost"), await home.plug_in("block")
    await home.add_entity("thermostat", "Room", boost.entity_id, power_kw=2, block_entity=block.entity_id)
    await until(home, "19:45")
    assert home.status("Room") != "manual"
    await home.remove("Room")

    assert [run[-5:] for run in boost.clock_runs] == ["17:00"]
    assert block.clock_runs == ["17:00-19:00", "19:30-19:45"]
    assert all(earlier[1] <= later[0] for earlier, later in pairwise(sorted(boost.runs + block.runs)))


async def test_a_block_that_somebody_else_set_is_never_lifted(home):
    await home.begin("2027-01-12 14:00", EVENING)
    boost, block = await home.plug_in("boost"), await home.plug_in("block", on=True)
    await home.add_entity("thermostat", "Room", boost.entity_id, power_kw=2, block_entity=block.entity_id)
    await until(home, "17:30")

    assert boost.commands + block.commands == []


async def test_controls_that_cannot_be_meant_are_refused_and_a_relay_is_questioned(home):
    await home.begin("2027-01-12 14:00", EVENING)
    await curve(home, least=0)
    relay, wall = await home.plug_in("relay"), await hang(home)

    async def errors(**answers):
        return (await home.try_adding("thermostat", name="Room", power_kw=2, **answers))["errors"]

    assert await errors(entity_id="input_number.offset") == {"entity_id": "not_an_offset"}
    assert (await errors(entity_id=wall.entity_id, block_entity=relay.entity_id))["block_entity"] == "needs_boost_relay"
    assert "must not be a heater's plug" in (await said_on_adding(home, entity_id=relay.entity_id))[0]


async def panels(home, count):
    assert await async_setup_component(home.hass, "climate", {})
    walls = [Wall(name="Panel", hvac_action=HVACAction.IDLE) for _ in range(count)]
    for number, wall in enumerate(walls):
        wall.entity_id = f"climate.panel_{number}"
    await home.hass.data["entity_components"]["climate"].async_add_entities(walls)
    return walls, [wall.entity_id for wall in walls]


async def test_eight_panel_heaters_are_one_dialog_and_their_one_meter_counts_once(home):
    await home.begin("2027-01-12 17:00", EVENING)
    (walls, ids), meter = await panels(home, 8), await home.meter("panels", 1800)
    await home.add_entity("thermostat", "Panel", ids[0], power_kw=1, more_rooms=ids, power_sensor=meter)
    for wall in walls[:2]:
        wall.show(hvac_action=HVACAction.HEATING)
    await home.tick()

    assert {each.title for each in home.entry.subentries.values()} == {"Panel", *(f"Panel {n}" for n in range(2, 9))}
    assert [wall.sent for wall in walls] == [[20]] * 8
    devices = home.entry.runtime_data.home.devices.values()
    assert sorted(each.usage(dt_util.utcnow()).draw_kw for each in devices) == [0] * 6 + [0.9] * 2


async def test_no_room_is_added_if_one_of_them_cannot_be(home):
    await home.begin("2027-01-12 12:00", EVENING)
    walls, ids = await panels(home, 3)
    walls[2].show(supported_features=ClimateEntityFeature(0))
    step = await home.try_adding("thermostat", name="Panel", entity_id=ids[0], power_kw=1, more_rooms=ids[1:])

    assert (step["errors"], step["description_placeholders"]["room"]) == ({"more_rooms": "other_room"}, ids[2])
    assert home.entry.subentries == {}

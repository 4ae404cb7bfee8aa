"""A brand that Antwatt does not know needs no YAML."""

from homeassistant.data_entry_flow import FlowResultType
import pytest

from tests.hardware.stand_ins import StandIn, form_after_picking
from tests.hardware.test_brands import DAY
from tests.home import answers_for, prices

SIZE = {"name": "battery", "capacity_kwh": 10, "power_kw": 5}
LEVEL, MODE, POWER = "sensor:level", "select:mode", "number:power"


def call(action, **data):
    return [{"action": f"other.{action}", "data": data}]


async def other(home, now, entities, actions=()):
    await home.begin(DAY + now, prices(2))
    return await StandIn("other", entities, actions).install(home.hass)


async def test_a_charger_takes_a_select_and_a_status_in_its_own_words(home):
    box = await other(home, "01:56", {MODE: ("Sun", "Now", "Wait"), "sensor:state": "A"})
    words = {
        "on_option": "Now",
        "off_option": "Wait",
        "plugged_entity": box.entity_id("sensor:state"),
        "plugged_states": ["B", "C"],
    }
    await home.add_entity("car", "car", box.entity_id(MODE), power_kw=7, energy_kwh=7, **words)
    assert home.reason("car") == "Not plugged in"
    box.show({"sensor:state": "B"})
    await home.run_for(6)
    await home.switch("Home", "control", False)

    assert box.told() == ["mode=Wait", "mode=Now", "mode=Sun"]


async def test_a_charger_takes_actions(home):
    box = await other(home, "01:58", {"sensor:state": "A"}, ["go", "halt"])
    actions = {"start_actions": call("go"), "stop_actions": call("halt")}
    await home.add_entity("car", "car", box.entity_id("sensor:state"), power_kw=7, energy_kwh=7, **actions)
    await home.run_for(4)

    assert (box.told(), home.repairs()) == (["halt", "go"], [])


async def test_a_battery_takes_actions_that_may_use_the_power(home):
    box = await other(home, "02:00", {LEVEL: (20, "%")}, ["force", "auto"])
    actions = {"self_use_actions": call("auto"), "charge_actions": call("force", watts="{{ power_w }}")}
    await home.try_adding("battery", entity_id=box.entity_id(LEVEL), **SIZE, **actions)
    await home.run_for(2)
    await home.remove("battery")

    assert box.told() == ["force 5000", "auto"]


@pytest.mark.parametrize(("sign", "told"), [("positive_charges", "power=5"), ("negative_charges", "power=-5")])
async def test_a_battery_takes_a_signed_number_alone(home, sign, told):
    box = await other(home, "02:00", {LEVEL: (20, "%"), POWER: (0, "kW", -10, 10, 0.1)})
    await home.try_adding(
        "battery", entity_id=box.entity_id(LEVEL), power_entity=box.entity_id(POWER), power_sign=sign, **SIZE
    )
    await home.run_for(2)
    await home.switch("Home", "control", False)

    assert box.told() == [told, "power=0"]


async def test_a_battery_that_empties_when_told_to_charge_is_put_back_and_left_until_its_settings_change(home):
    box = await other(home, "02:00", {LEVEL: (50, "%"), MODE: ("auto", "manual"), POWER: (0, "W", -9000, 9000)})
    commands = {
        "mode_entity": box.entity_id(MODE),
        "self_use_option": "auto",
        "charge_option": "manual",
        "power_entity": box.entity_id(POWER),
    }
    await home.try_adding("battery", entity_id=box.entity_id(LEVEL), **SIZE, **commands)
    for _ in range(10):
        box.show({LEVEL: box[LEVEL] - (box[MODE] == "manual")})
        await home.tick()
    await home.reload()
    assert (box[MODE], box[POWER], home.repairs()) == ("auto", 0, ["wrong_way"])
    assert box[LEVEL] >= 46

    await home.change("battery", power_sign="negative_charges")
    await home.run_until(DAY + "02:45")
    assert (box[MODE], box[POWER] < 0, "wrong_way" in home.repairs()) == ("manual", True, False)


async def test_an_appliance_takes_a_select_and_a_status_in_its_own_words(home):
    box = await other(home, "02:00", {MODE: ("Idle", "Go"), "sensor:state": "Idle"})
    words = {"start_option": "Go", "status_entity": box.entity_id("sensor:state"), "running_states": ["Wash"]}
    await home.add_entity("shiftable", "washer", box.entity_id(MODE), power_kw=1, run_time={"hours": 1}, **words)
    await home.request("washer")
    for state, status in (("Wash", "running"), ("Done", "idle")):
        box.show({"sensor:state": state})
        await home.tick()
        assert home.status("washer") == status

    assert box.told() == ["mode=Go"]


@pytest.mark.parametrize(
    ("options", "suggested"),
    [
        (("Not Paused", "Pause Charge", "Pause Discharge"), {}),
        (("zero", "to_full", "zero_charge_only", "standby"), {"hold_option": "standby"}),
        (("Disabled", "Enabled Battery Control", "Enabled No Discharge"), {}),
        (("autonomous", "backup", "self_consumption"), {"self_use_option": "self_consumption"}),
        (
            ("Stop Charge and Discharge", "Force Charge", "Force Discharge"),
            {"charge_option": "Force Charge", "export_option": "Force Discharge"},
        ),
    ],
)
async def test_only_a_mode_whose_name_is_beyond_doubt_is_suggested(home, options, suggested):
    box = await other(home, "12:00", {LEVEL: (20, "%"), MODE: options})
    step = await form_after_picking(home, "battery")
    answers = SIZE | {"entity_id": box.entity_id(LEVEL), "mode_entity": box.entity_id(MODE)}
    step = await home.hass.config_entries.subentries.async_configure(
        step["flow_id"], answers_for(step["data_schema"], answers)
    )

    assert (step["step_id"], answers_for(step["data_schema"], {})) == ("modes", suggested)


@pytest.mark.parametrize(
    ("entity", "wrong", "errors"),
    [
        ("sensor:state", {}, {"entity_id": "needs_actions"}),
        ("sensor:state", {"start_actions": call("go")}, {"stop_actions": "both_actions", "own": "in_section"}),
        ("sensor:state", {"start_actions": [{"nonsense": 1}]}, {"start_actions": "bad_actions", "own": "in_section"}),
        (MODE, {"off_option": "Wait"}, {"on_option": "not_chosen"}),
        (MODE, {"on_option": "Now", "off_option": "Now"}, {"off_option": "same_option"}),
    ],
)
async def test_commands_that_cannot_work_are_refused(home, entity, wrong, errors):
    box = await other(home, "12:00", {MODE: ("Now", "Wait"), "sensor:state": "A"})
    step = await home.try_adding("car", name="car", entity_id=box.entity_id(entity), power_kw=7, **wrong)

    assert (step["type"], step["errors"]) == (FlowResultType.FORM, errors)

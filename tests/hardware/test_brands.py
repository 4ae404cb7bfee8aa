"""A picked device is spoken to as its integration wants it."""

import pytest

from custom_components.antwatt.drivers.brands.brand import Brand, Find, Profile
from custom_components.antwatt.drivers.recipes import Press, Recipe, Set
from custom_components.antwatt.model.signals import Mode
from tests.hardware import catalogue
from tests.hardware.catalogue import APPLIANCES, BATTERIES, CHARGERS, OCPP_STATUS
from tests.hardware.stand_ins import GONE, StandIn, pick
from tests.home import MINUTE, QUARTER, at, prices

DAY = "2027-01-12 "
CAR = {"power_kw": 11, "phases": 3, "energy_kwh": 22, "level_sensor": None}
COMMAND = "select:~s_storage_command_mode"


async def begin_with_charger(home, stand_in, now="01:57", **answers):
    await home.begin(DAY + now, prices(2, 3))
    charger = await stand_in.install(home.hass)
    await pick(home, "car", charger, **CAR | answers)
    return charger


async def begin_with_battery(home, stand_in, now="02:00", **answers):
    """Begin in the one cheap hour."""
    await home.begin(DAY + now, prices(2))
    battery = await stand_in.install(home.hass)
    await pick(home, "battery", battery, **answers)
    return battery


@pytest.mark.parametrize("domain", CHARGERS)
async def test_a_charger_is_stopped_started_and_handed_back(home, domain):
    build, stop, start, back = CHARGERS[domain]
    charger = await begin_with_charger(home, build())
    await home.run_for(2)
    assert (charger.told(), home.status("car")) == (stop, "waiting")

    await home.run_for(3)
    assert (charger.told(), home.status("car")) == (start, "running")

    await home.switch("Home", "control", False)
    await home.run_for(4)
    assert (charger.told(), home.repairs()) == (back, [])


@pytest.mark.parametrize("domain", BATTERIES)
async def test_a_battery_is_held_charged_and_handed_back_as_it_was(home, domain):
    build, hold, charge, back = BATTERIES[domain]
    await home.begin(DAY + "01:45", prices(2))
    if hold:  # A battery holds while a car charges.
        await home.add("car", "car", power_kw=7, on=True, power_sensor=await home.meter("car", 7000))
    battery = await build().install(home.hass)
    await pick(home, "battery", battery, write_interval={"minutes": 15})
    await home.run_for(1)
    assert battery.told() == hold

    await home.tick(12 * MINUTE)
    await home.run_until(DAY + "02:04")
    assert battery.told() == charge

    await home.switch("Home", "control", False)
    await home.run_for(4)
    assert (battery.told(), home.repairs()) == (back, [])


@pytest.mark.parametrize("domain", APPLIANCES)
async def test_an_appliance_is_started_once_and_runs_for_as_long_as_it_says(home, domain):
    build, start, status, running, done = APPLIANCES[domain]
    await home.begin(DAY + "01:58", prices(2, 3))
    machine = await build().install(home.hass)
    await pick(home, "shiftable", machine, run_time={"minutes": 10})
    await home.request("shiftable")
    await home.run_until(DAY + "02:02")
    assert home.status("shiftable") != "running"

    machine.show({status: running})
    await home.run_until(DAY + "02:45", QUARTER)
    assert home.status("shiftable") == "running"
    machine.show({status: done})
    await home.tick()
    assert (home.status("shiftable"), machine.told()) == ("idle", [start])


async def test_an_appliance_started_by_hand_ends_when_it_says_that_it_will(home):
    await home.begin(DAY + "12:00", prices())
    machine = await catalogue.home_connect().install(home.hass)
    await pick(home, "shiftable", machine)

    machine.show({"sensor:operation_state": "run", "sensor:program_finish_time": at(DAY + "15:20").isoformat()})
    await home.run_for(2)

    assert (home.reason("shiftable"), machine.told()) == ("Its programme runs until about 15:20", [])


async def test_an_appliance_that_says_nothing_after_its_start_did_not_start(home):
    await home.begin(DAY + "02:00", prices(2, 3))
    await pick(home, "shiftable", await catalogue.home_connect().install(home.hass))
    await home.press("shiftable", "run_now")
    await home.run_until(DAY + "02:30", QUARTER)

    assert home.state("shiftable", "status").attributes["reason_code"] == "did_not_start"


async def test_keba_is_recognised_by_an_entity_and_told_again_for_each_car(home):
    await home.begin(DAY + "01:00", prices(2, 3))
    box = StandIn("keba", {"binary_sensor:~k_plug_state": True}, ["enable", "disable", "set_current"])
    await box.install(home.hass, has_device=False)
    await home.add_entity("car", "car", box.entity_id("binary_sensor:~k_plug_state"), **CAR)
    for plugged in (False, True):
        box.show({"binary_sensor:~k_plug_state": plugged})
        await home.run_for(4)
    await home.press("car", "run_now")

    assert box.told() == ["disable", "disable", "enable", "set_current 16"]


async def test_a_read_only_charger_gives_the_cable_and_a_read_only_car_the_level(home):
    await home.begin(DAY + "01:00", prices(2, 3))
    wall = await StandIn("tesla_wall_connector", {"binary_sensor:vehicle_connected": True}).install(home.hass)
    tesla, box = await catalogue.tesla().install(home.hass), await catalogue.goe().install(home.hass)
    volvo = StandIn("volvo", {"sensor:~v_battery_charge_level": (40, "%"), "sensor:battery_capacity": (78, "kWh")})
    await volvo.install(home.hass)
    await home.try_adding("car", name="tesla", device_id=wall.device_id, vehicle_id=tesla.device_id)
    await home.try_adding("car", name="volvo", device_id=box.device_id, vehicle_id=volvo.device_id)

    assert home.subentry("tesla").data["plugged_entity"] == wall.entity_id("binary_sensor:vehicle_connected")
    assert tesla.told() == ["charge_state_charging_state=False"]
    assert (home.subentry("volvo").data["capacity_kwh"], home.state("volvo", "status").attributes["level"]) == (78, 40)


async def test_a_local_powerwall_is_only_advised(home):
    wall = await begin_with_battery(
        home, StandIn("powerwall", {"sensor:~p_charge": (20, "%"), "switch:off_grid_operation": False})
    )

    assert (home.status("battery"), home.state("battery", "advice").state, wall.told()) == ("observing", "charge", [])


async def test_a_command_that_lapses_is_renewed_in_time(home):
    battery = await begin_with_battery(home, catalogue.huawei())
    for percent in (25, 30, 35):
        battery.show({"sensor:storage_state_of_capacity": percent})
        await home.tick(QUARTER)

    assert battery.told() == ["forcible_charge 5000 60"] * 2


async def test_a_step_waits_for_the_entity_that_an_unlock_brings(home):
    battery = catalogue.solaredge()
    battery.react, battery[COMMAND] = lambda _: None, GONE
    await begin_with_battery(home, battery)
    await home.run_for(2)
    assert (battery.told(), home.status("battery")) == (["s_storage_control_mode=Remote Control"], "waiting")

    battery.show({COMMAND: catalogue.SELF_USE})
    await home.settle()
    await home.tick()
    assert (battery.told(), home.status("battery")) == (
        ["s_storage_command_mode=Charge from Solar Power and Grid"],
        "running",
    )


async def test_a_command_that_got_half_way_is_undone(home):
    battery = catalogue.solaredge()
    battery.react, battery[COMMAND] = lambda _: None, GONE
    await begin_with_battery(home, battery)
    await home.switch("Home", "control", False)
    battery.show({COMMAND: catalogue.SELF_USE})
    await home.run_for(2)

    assert battery.told() == ["s_storage_control_mode=Remote Control", f"s_storage_control_mode={catalogue.SELF_USE}"]


async def test_a_refused_command_is_not_shown_as_obeyed(home):
    battery = catalogue.huawei()
    battery.refuses = True
    await begin_with_battery(home, battery)
    await home.run_for(10)

    assert (home.state("battery", "status").attributes["mode"], home.repairs()) == ("self_use", ["not_obeying"])


@pytest.mark.parametrize("leaving", ["remove", "restart and remove"])
async def test_a_removed_battery_gets_the_users_own_settings_back(home, leaving):
    battery = catalogue.sigen()
    before = battery.settings
    await begin_with_battery(home, battery)
    await home.run_for(2)
    assert battery.settings != before
    if "restart" in leaving:
        await home.restart(1)
    await home.remove("battery")

    assert battery.settings == before


async def test_a_limit_is_put_back_after_a_person_has_ended_the_charge(home):
    battery = catalogue.sigen()
    before = battery.settings
    await begin_with_battery(home, battery)
    await home.run_for(2)
    battery.show({catalogue.SIGEN_MODE: "Maximum Self Consumption"})
    await home.tick()
    assert home.status("battery") == "manual"
    await home.run_until(DAY + "03:30", QUARTER)

    assert battery.settings == before


async def test_a_reserve_that_a_person_sets_is_left_alone(home):
    battery = await begin_with_battery(home, catalogue.powerwall(), now="01:45")
    battery.show({"number:backup_reserve_percent": 100})
    await home.run_until(DAY + "04:00", QUARTER)

    assert (battery.told(), home.status("battery")) == ([], "manual")


async def test_a_chargers_mode_that_a_person_chooses_is_not_fought(home):
    charger = await begin_with_charger(home, catalogue.zappi(), now="02:00")
    await home.run_for(1)
    charger.show({"select:~e-1-charge_mode": "Eco"})
    await home.run_for(10)

    assert charger.told() == ["e-1-charge_mode=Fast"]


async def test_a_charge_that_begins_long_after_plugging_in_is_not_a_persons(home):
    charger = await begin_with_charger(home, catalogue.ocpp(), now="00:30")
    charger.told()
    for status in ("Available", "Preparing", "Charging"):
        charger.show({OCPP_STATUS: status})
        await home.run_for(5)

    assert (charger.told(), home.status("car")) == (["garage/2 TxProfile 47 0"], "waiting")


@pytest.mark.parametrize(("chargers", "key"), [(1, "number:available_current"), (2, "number:charger_max_current")])
async def test_an_installations_current_is_taken_only_from_its_one_charger(home, chargers, key):
    await home.begin(DAY + "01:00", prices())
    site = await StandIn("zaptec", {"number:available_current": (16, "A", 0, 32)}).install(home.hass)
    boxes = [await catalogue.zaptec().install(home.hass, under=site) for _ in range(chargers)]
    await pick(home, "car", boxes[0])

    assert home.subentry("car").data["current_entity"] == (site.parts | boxes[0].parts)[key].entity_id


@pytest.mark.parametrize(
    ("states", "fault"),
    [
        ({Mode.SELF_USE: (), Mode.HOLD: (Set("other", 0),)}, "No entity has"),
        ({Mode.SELF_USE: (), Mode.HOLD: (Set("level", 0),)}, "cannot be set"),
        ({Mode.SELF_USE: (), Mode.HOLD: (Press("limit"),)}, "cannot be pressed"),
        ({Mode.SELF_USE: (), Mode.HOLD: (Set("limit", 0),)}, "does not put back"),
        ({Mode.HOLD: ()}, "needs self-use"),
    ],
)
def test_a_brand_that_does_not_hold_together_is_refused(states, fault):
    entities = {"level": Find("sensor:level"), "limit": Find("number:limit")}

    with pytest.raises(ValueError, match=fault):
        Brand(name="Any", battery=Profile(entities=entities, recipe=Recipe(main="level", states=states)))

"""A car away from home, a charger's budget of writes, and a supplier that steers."""

from homeassistant.util import dt as dt_util
import pytest

from tests.hardware import catalogue
from tests.hardware.stand_ins import GONE, StandIn, pick
from tests.hardware.test_brands import CAR, DAY, begin_with_charger
from tests.home import MINUTE, QUARTER, at, prices

SWITCH, PLACE = "switch:charge_state_charging_state", "device_tracker:location"
DISPATCHING = "binary_sensor:~octopus_energy_1_intelligent_dispatching"


@pytest.mark.parametrize("picked", [True, False])
async def test_a_car_is_steered_only_at_home(home, picked):
    await home.begin(DAY + "00:30", prices(2, 3))
    car = await catalogue.tesla().install(home.hass)
    car.show({PLACE: "not_home"})
    if picked:
        await pick(home, "car", car, **CAR)
    else:
        await home.add_entity("car", "car", car.entity_id(SWITCH), **CAR)
    await home.run_for(3)
    car.show({PLACE: GONE})
    await home.run_for(3)
    assert (car.told(), home.reason("car")) == ([], "Not at home, and left alone")

    car.show({PLACE: "home"})
    await home.run_for(2)
    assert car.told() == ["charge_state_charging_state=False"]


async def test_a_car_is_not_handed_back_at_somebody_elses_charger(home):
    car = await begin_with_charger(home, catalogue.tesla(), now="00:30")
    car.told()
    car.show({PLACE: "Work"})
    await home.switch("Home", "control", False)
    await home.run_for(3)

    assert car.told() == []


async def test_a_full_car_is_not_woken(home):
    car = await begin_with_charger(home, catalogue.tesla(), now="02:00")
    await home.run_for(2)
    car.show({SWITCH: False, "sensor:charge_state_charging_state": "complete"})
    await home.run_until(DAY + "04:32", 10 * MINUTE)
    assert home.status("car") != "manual"
    await home.switch("Home", "control", False)
    await home.run_for(3)

    assert (car.told(), home.repairs()) == ([], [])


async def test_a_current_goes_down_at_once_and_up_within_its_makers_budget(home):
    await home.begin(DAY + "02:00", prices(2, 3, 4, 5))
    charger = await catalogue.zaptec().install(home.hass)
    await pick(home, "car", charger, **CAR | {"energy_kwh": 42, "deadline": "12:00:00"})
    current = "number:charger_max_current"
    for minute in range(90):
        if is_tight := minute % 10 == 0:
            until = (dt_util.utcnow() + 3 * MINUTE).isoformat()
            await home.call("antwatt", "limit_power", config_entry_id=home.entry.entry_id, power_kw=6, end=until)
        assert charger[current] <= 8 or not is_tight or not charger["switch:charger_operation_mode"]
        await home.tick()

    writes = [each for each in charger.told() if each.startswith("charger_max_current")]
    assert "charger_max_current=16" in writes
    assert len(writes) <= 90 / 15 + 1


async def test_a_suppliers_dispatch_is_a_cheap_hour_in_which_the_battery_holds(home):
    await home.begin(DAY + "19:00", prices(26, 27))
    supplier = StandIn(
        "octopus_energy", {DISPATCHING: False, "switch:~octopus_energy_1_intelligent_smart_charge": True}
    )
    supplier.parts[DISPATCHING].extra_state_attributes["planned_dispatches"] = [
        {"start": at(DAY + "20:00"), "end": at(DAY + "21:00")}
    ]
    await pick(home, "car", await supplier.install(home.hass))
    battery = await catalogue.fronius().install(home.hass)
    await pick(home, "battery", battery)
    await home.add("shiftable", "washer", power_kw=1, run_time={"hours": 1})
    await home.request("washer", deadline=DAY + "23:00")
    assert (await home.planned("car"), await home.planned("washer")) == (["20:00-21:00"], ["20:00-21:00"])
    assert home.reason("car") == "Your supplier will charge it at 20:00"

    await home.run_until(DAY + "20:15", QUARTER)
    assert (battery["switch:battery_discharge_power_limit_enabled"], home.status("car")) == (True, "running")
    assert supplier.told() == []

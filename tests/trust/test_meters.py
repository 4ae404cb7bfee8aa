"""The guard, when the grid meter or a device lets it down."""

from homeassistant.setup import async_setup_component
import pytest

from tests.control.test_guard import BUSY, guard
from tests.home import prices
from tests.house.mains import BATTERY_POWER, GRID, SECOND, Mains, show_power

AMPS = "input_number.amps"
EVENT = {"start": "2027-01-12 11:30", "end": "2027-01-12 12:00", "price": 0.01}


@pytest.fixture
async def mains(home):
    await home.begin("2027-01-12 10:00", prices(10, 11), grid_limit_kw=6)
    return await Mains(home).connect()


async def overload(mains, base_kw):
    """Switch an oven on, and return for how many seconds the home is over its limit."""
    seconds = 0
    for step in range(20):
        await mains.show(base_kw=base_kw + step / 1000)
        seconds += 4 * (mains.grid_kw > 6.05)
        await mains.home.tick(4 * SECOND)
    return seconds


async def add_charger(home, mains, draw_kw, **answers):
    amps = {"min": 6, "max": 20, "initial": 20, "unit_of_measurement": "A"}
    assert await async_setup_component(home.hass, "input_number", {"input_number": {"amps": amps}})
    charger = await mains.add("car", "car", 4.6, lambda: draw_kw, current_entity=AMPS, **answers)
    await home.press("car", "run_now")
    await mains.run_until("2027-01-12 10:02")
    return charger


@pytest.mark.parametrize("fault", ["ignored", "unavailable"])
async def test_a_charger_whose_current_does_not_follow_is_switched_off(home, mains, fault):
    charger = await add_charger(home, mains, 4.6)
    if fault == "unavailable":
        home.hass.states.async_set(AMPS, "unavailable")

    assert (await overload(mains, 2) <= 16, charger.is_on) == (True, False)


async def test_a_load_whose_meter_is_stuck_at_zero_is_stopped_when_nothing_else_can_be(home, mains):
    pump = await mains.add("elastic", "pump", 2, power_sensor=await home.meter("pump", 0), **BUSY)

    assert (await overload(mains, 5), pump.is_on) == (0, False)


async def test_an_empty_charger_does_not_delay_the_guard(home, mains):
    pump = await mains.add("elastic", "pump", 1, **BUSY)
    await add_charger(home, mains, 0, priority=1)

    assert (await overload(mains, 5.5) <= 28, pump.is_on) == (True, False)


async def test_a_meter_with_the_opposite_sign_is_reported_until_it_is_replaced(home, mains):
    pump = await home.add("elastic", "pump", power_kw=2, **BUSY | {"earliest": "10:15"})
    for _ in range(20):
        show_power(home.hass, GRID, -0.3 - 2 * pump.is_on)
        await home.tick()
    await home.reload()
    await home.tick()
    assert (home.repairs(), guard(home)) == (["meter_reversed"], "blind")

    await mains.connect(export_power=[await home.meter("export", 0)])
    await home.tick()
    assert home.repairs() == []


async def test_a_meter_that_stands_still_while_devices_switch_is_not_believed(home, mains):
    pump = await home.add("elastic", "pump", power_kw=2, **BUSY | {"earliest": "10:15"})
    for _ in range(70):
        show_power(home.hass, GRID, 0.3)
        await home.tick()

    assert (pump.is_on, home.repairs()) == (True, ["guard_blind"])


async def add_car_due_at_noon(home, mains):
    return await mains.add("car", "car", 4, energy_kwh=2, deadline="12:00:00")


async def test_a_car_that_is_held_past_its_last_chance_warns_before_the_next_plan(home):
    await home.begin("2027-01-12 11:30", prices(11), grid_limit_kw=6)
    mains = await Mains(home).connect()
    await add_car_due_at_noon(home, mains)
    for minute in range(22):
        await mains.show(base_kw=0.3 + 4 * (minute > 16) + minute / 1000)
        await home.tick()

    assert home.state("car", "status").attributes["reason_code"] == "short"


@pytest.mark.parametrize(("was_held", "planned"), [(False, "11:30-12:00"), (True, "11:00-11:30")])
async def test_a_car_that_had_to_give_way_is_planned_to_be_done_early(home, was_held, planned):
    await home.begin("2027-01-11 11:45", prices(35), grid_limit_kw=6)
    mains = await Mains(home).connect()
    await add_car_due_at_noon(home, mains)
    await mains.show(base_kw=0.3 + 4 * was_held)
    for minute in range(60):
        await mains.show(base_kw=0.3 + minute / 1000)
        await home.tick()
    await home.call("antwatt", "add_price_event", **EVENT, config_entry_id=home.entry.entry_id)
    await home.plan()

    assert (await home.planned("car"))[-1] == planned


async def rest_at_zero(home, mains, given_kw):
    """Have the grid meter report 0 once, while a battery follows the house for an hour."""
    await mains.connect("battery_power")
    show_power(home.hass, GRID, 0)
    for minute in range(60):
        show_power(home.hass, BATTERY_POWER, given_kw(minute))
        await home.tick()


async def test_a_meter_may_rest_at_zero_while_a_battery_covers_the_house_and_its_oven(home, mains):
    await rest_at_zero(home, mains, lambda minute: 0.3 + 2 * (minute > 5))

    assert (guard(home), home.repairs()) == ("watching", [])


async def test_a_meter_that_rests_at_zero_while_nothing_else_covers_the_load_is_not_believed(home, mains):
    await home.add("elastic", "pump", power_kw=2, **BUSY)
    await rest_at_zero(home, mains, lambda _: 0.3)

    assert (guard(home), home.repairs()) == ("blind", ["guard_blind"])

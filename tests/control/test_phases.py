"""Each phase stays under the main fuse, in the plan and between plans."""

from homeassistant.data_entry_flow import FlowResultType
from homeassistant.helpers import device_registry as dr
from homeassistant.helpers import entity_registry as er
import pytest
from pytest_homeassistant_custom_component.common import MockConfigEntry

from tests.home import MINUTE, prices
from tests.house.mains import SECOND, reconfigure, set_meters, show_power
from tests.house.roof import CURRENTS, ONE_PHASE, Roof, between

BUSY = {"run_time": {"hours": 2}, "earliest": "10:00", "deadline": "16:00"}
FUSE = {"fuse_a": 20, "phase_currents": CURRENTS}


@pytest.fixture
async def roof(home):
    return await Roof(home).begin("2027-01-12 10:00", prices(10, 11), **FUSE)


async def boil(roof, on_phase, power_kw=2.5):
    """Switch on a load that Antwatt does not know, and let the meters report once."""
    roof.unknown_kw[on_phase - 1] = power_kw
    roof.report()
    await roof.home.settle()


@pytest.mark.parametrize("currents", [CURRENTS, []], ids=["measured", "not measured"])
@pytest.mark.parametrize("phase", ["l2", None])
async def test_a_car_and_a_tank_never_pass_the_fuse_together(home, currents, phase):
    roof = await Roof(home).begin("2027-01-12 10:00", prices(10, 11, 12), fuse_a=20, phase_currents=currents)
    car = await roof.add_car(3, energy_kwh=15, deadline="14:00")
    tank = await roof.add_plug("tank", 2.3, on_phase=2, phase=phase, **BUSY)
    highest_a = 0

    for _ in range(48):
        highest_a = max(highest_a, *roof.phases_a)
        await roof.tick(5 * MINUTE)

    assert 15 < highest_a <= 20
    assert (car.got_kwh, tank.minutes_on()) == (pytest.approx(15, abs=0.8), pytest.approx(120, abs=5))
    assert home.state("Home", "guard").state == "watching"


@pytest.mark.parametrize(("second", "together"), [("l1", False), ("l2", True), (None, False)])
async def test_two_loads_are_planned_together_only_if_they_are_known_to_be_on_different_phases(
    home, roof, second, together
):
    await roof.add_plug("heater", 3, phase="l1", **BUSY)
    await roof.add_plug("sauna", 3, on_phase=2, phase=second, **BUSY)

    planned = [await home.planned(name, until="2027-01-13") for name in ("heater", "sauna")]

    assert (planned[0] == planned[1]) is together


async def test_only_a_load_on_the_overloaded_phase_gives_way_and_at_the_next_reading(home, roof):
    heater = await roof.add_plug("heater", 3, on_phase=1, phase="l1", priority=9, **BUSY)
    pump = await roof.add_plug("pump", 3, on_phase=2, phase="l2", priority=1, **BUSY)

    await boil(roof, 1)
    assert (heater.is_on, pump.is_on) == (False, True)
    assert home.status("heater") == "paused"

    await boil(roof, 1, 0)
    await roof.run_for(4)
    assert heater.is_on


async def test_a_car_is_turned_down_by_the_amps_that_one_phase_is_over(roof):
    car = await roof.add_car(3, energy_kwh=40, deadline="14:00")
    assert car.amps == 16

    await boil(roof, 3, 2.3)

    assert car.amps == 9
    assert 19 < max(roof.phases_a) <= 20


async def test_a_load_of_unknown_phase_gives_way_to_any(roof):
    pump = await roof.add_plug("pump", 1, on_phase=2, **BUSY)

    await boil(roof, 1, 5)

    assert not pump.is_on


async def test_a_phase_is_learnt_from_two_steps_and_forgotten_with_the_button(home, roof):
    pump = await roof.add_plug("pump", 1.5, on_phase=2, **BUSY)
    for button in ("cancel", "run_now"):
        await roof.run_for(2)
        await home.press("pump", button)
    await roof.run_for(2)
    await home.reload()

    await boil(roof, 1, 5)
    assert pump.is_on

    await home.press("pump", "forget")
    assert not pump.is_on


async def test_a_slow_meter_is_waited_for_before_the_next_load_is_stopped(home, roof):
    heater = await roof.add_plug("heater", 1.5, phase="l1", priority=9, **BUSY)
    pump = await roof.add_plug("pump", 1.5, phase="l1", priority=1, **BUSY)
    pump.delay = 33
    await boil(roof, 1)

    for _ in range(3):
        await home.tick(15 * SECOND)
        await home.tick(15 * SECOND)
        roof.unknown_kw[0] += 0.03
        await roof.show()

    assert (heater.is_on, pump.is_on) == (True, False)


@pytest.mark.parametrize("signed", [True, False])
async def test_a_current_that_is_exported_leaves_room_rather_than_taking_it(home, signed):
    roof = Roof(home)
    roof.signed = signed
    await roof.begin("2027-06-12 12:00", [0.32] * 72, sun_kw=12, forecast=between(8, 14, 12), **FUSE)
    car = await roof.add_car(3, energy_kwh=30)
    await roof.run_for(3)

    assert car.kw == pytest.approx(11.04)
    assert home.state("Home", "guard").state == "watching"


async def test_a_car_on_one_phase_gives_way_amp_for_amp(home):
    roof = await Roof(home).begin("2027-06-12 12:00", [0.32] * 72, sun_kw=3.6, forecast=between(8, 18, 3.6), **FUSE)
    car = await roof.add_car(3, energy_kwh=15, phase_entity=ONE_PHASE)
    await roof.run_for(3)
    assert (car.phases, car.amps) == (1, 14)

    await boil(roof, 1, 3.2)

    assert car.plug.is_on
    assert 19 < max(roof.phases_a) <= 20


async def test_the_phases_are_guarded_without_a_grid_meter(home, roof):
    await set_meters(home, grid_power=[], generation_power=[])
    heater = await roof.add_plug("heater", 3, phase="l1", **BUSY)

    await boil(roof, 1)

    assert not heater.is_on


@pytest.mark.parametrize(
    "keys",
    [
        ["em:0-total_current", "em:0-c_current", "em:0-b_current", "em:0-a_current"],
        ["rt_charging.current.max", "rt_currentL3", "rt_currentL2", "rt_currentL1"],
        ["belgium_max_current_per_phase", *(f"instantaneous_current_l{n}" for n in "321")],
        ["active_current_a", *(f"active_current_l{n}_a" for n in "321")],
    ],
    ids=["shelly", "tibber", "dsmr", "homewizard"],
)
async def test_a_fuse_finds_and_enables_the_currents_of_the_grid_meter(home, keys):
    await home.begin("2027-01-12 10:00", prices())
    (entry := MockConfigEntry(domain="meter")).add_to_hass(home.hass)
    device = dr.async_get(home.hass).async_get_or_create(config_entry_id=entry.entry_id, identifiers={("meter", "1")})
    registry, disabled = er.async_get(home.hass), er.RegistryEntryDisabler.INTEGRATION

    def add(key, **answers):
        return registry.async_get_or_create(
            "sensor", "meter", f"0a1b_{key}", config_entry=entry, device_id=device.id, **answers
        ).entity_id

    show_power(home.hass, grid := add("power"), 0.3)
    currents = [add(key, original_device_class="current", disabled_by=disabled) for key in keys]

    await set_meters(home, grid_power=[grid], fuse_a=25)

    assert home.entry.data["meters"]["phase_currents"] == currents[:0:-1]
    assert [registry.async_get(each).disabled for each in currents] == [True, False, False, False]


async def test_a_current_that_stays_unreadable_is_reported(home, roof):
    await set_meters(home, phase_currents=CURRENTS[:2])
    roof.report = lambda: super(Roof, roof).report()
    home.hass.states.async_set(CURRENTS[0], "unavailable")

    await roof.run_for(40, 5 * MINUTE)

    assert home.repairs() == ["phase_unread"]


@pytest.mark.parametrize(
    ("answers", "fault"),
    [
        ({"phase_currents": ["sensor.grid_power"]}, "not_amps"),
        ({"phase_currents": [*CURRENTS, "sensor.grid_power"]}, "too_many_sources"),
        ({"fuse_a": 2500}, "bad_number"),
        ({"fuse_a": 3}, "bad_number"),
    ],
)
async def test_what_is_no_current_or_no_fuse_is_refused(home, roof, answers, fault):
    step = await reconfigure(home, "meters", **answers)

    assert step["type"] is FlowResultType.FORM
    assert fault in step["errors"].values()

"""A car is ready, or its owner is told while there is still time."""

from datetime import timedelta

import pytest

from tests.home import MINUTE, prices
from tests.trust.driveway import Driveway

LATE = prices(4, 5, 6, 28, 29, 30, 52, 53, 54)


@pytest.mark.parametrize("parts", [("level",), ("level", "cable", "meter")])
async def test_a_sound_car_is_charged_without_a_warning(home, parts):
    car = await Driveway(home).begin(parts=parts)
    await car.until("07:30")

    assert (round(car.percent), car.charger.clock_runs, car.warnings) == (80, ["01:00-04:00"], {})


@pytest.mark.parametrize("parts", [("level",), ("level", "meter")])
async def test_a_car_at_half_the_pace_is_given_more_time(home, parts):
    car = await Driveway(home, percent=58, takes_kw=3.5).begin(parts=parts, hourly_prices=prices(0, 5, 6))
    await car.until("07:00")

    assert 79 <= car.percent <= 83


async def test_one_slow_night_changes_nothing_but_two_do_until_they_are_forgotten(home):
    car = await Driveway(home, takes_kw=3.5).begin(parts=("meter",), hourly_prices=LATE, energy_kwh=7)

    await car.until("08:00")
    assert await home.planned("car") == ["04:00-05:00"]
    await car.until("08:00", 15 * MINUTE, day=13)
    assert await home.planned("car") == ["04:00-06:13"]
    await home.press("car", "forget")
    assert await home.planned("car") == ["04:00-05:00"]


async def test_a_sleeping_car_is_nudged_then_reported_and_charged_when_it_wakes(home):
    car = await Driveway(home, takes_kw=0).begin(parts=("level", "cable", "meter"))
    await car.until("03:30")
    assert [command for _, command in car.charger.commands] == ["on", "off", "on"]
    assert car.warnings == {"not_charging": "01:20"}

    car.takes_kw = 7
    await car.until("07:00")
    assert (round(car.percent), home.state("car", "status").attributes["at_risk"]) == (80, False)


async def test_a_level_that_does_not_rise_outranks_assumed_charging(home):
    car = await Driveway(home, takes_kw=0).begin(parts=("level", "cable"))
    await car.until("03:45")
    car.takes_kw = 7
    await car.until("07:00")

    assert (round(car.percent), car.warnings["not_charging"]) == (80, "02:30")


async def test_a_car_that_stops_at_its_own_limit_is_reported_and_nothing_is_set_aside_for_it(home):
    car = await Driveway(home, own_limit=60).begin(parts=("level", "cable", "meter"))
    await car.until("03:00")

    assert (list(car.warnings), await home.planned("car")) == (["not_charging"], [])


async def test_a_level_that_is_stale_until_charging_begins_is_woken(home):
    car = await Driveway(home, percent=80).begin(parts=("level", "cable"))
    car.plugged = False
    await car.report(level=80)
    await car.until("00:30")
    car.plugged, car.percent = True, 50
    await car.until("00:50")
    assert car.kwh > 0

    await car.report(level=None)
    await car.until("07:00")
    assert car.percent == pytest.approx(80, abs=1)


async def test_a_fixed_amount_is_owed_again_when_the_cable_sensor_may_have_missed_a_trip(home):
    car = await Driveway(home).begin(parts=("cable",), hourly_prices=LATE, energy_kwh=7)
    await car.until("08:00")
    await car.report(cable="unavailable")
    await car.until("18:00", 30 * MINUTE)
    await car.report(cable=None)
    await car.until("07:00", 15 * MINUTE, day=13)

    assert car.kwh == pytest.approx(14)


async def test_what_was_counted_while_the_cable_sensor_was_dead_is_owed_again(home):
    car = await Driveway(home).begin(parts=("cable",), hourly_prices=prices(1, 5), energy_kwh=7)
    car.plugged = False
    await car.report(cable="unavailable")
    await car.until("03:00")
    car.plugged = True
    await car.report(cable=None)
    await car.until("07:00")

    assert car.kwh == pytest.approx(7)


async def test_a_level_that_neither_a_trip_nor_charging_moves_is_reported_early(home):
    car = await Driveway(home, percent=78).begin(parts=("level", "cable", "meter"), hourly_prices=LATE)
    car.plugged = False
    await car.report(level=78)
    await car.until("00:30")
    car.plugged, car.percent = True, 50
    await car.until("03:00")

    assert list(car.warnings) == ["charge_unconfirmed"]


async def test_a_car_that_leaves_a_little_short_is_not_asked_to_be_plugged_in(home):
    car = await Driveway(home, percent=69).begin("05:56", parts=("level", "cable"))
    await car.until("07:00", MINUTE)
    car.plugged = False
    await car.report()

    assert not home.state("car", "status").attributes["at_risk"]


async def test_less_than_a_percent_short_is_no_warning(home):
    car = await Driveway(home, percent=69).begin("05:56")
    await car.until("07:00", MINUTE)

    assert (round(car.percent), car.warnings) == (80, {})


async def test_one_false_zero_starts_no_charge(home):
    car = await Driveway(home, percent=80).begin(min_level=30)
    await car.report(level=0)
    await car.until("00:10")
    await car.report(level=None)
    await car.until("02:00")

    assert car.charger.commands == []


async def test_a_blink_of_the_cable_is_no_new_arrival(home):
    car = await Driveway(home).begin(parts=("cable",), energy_kwh=7)
    await car.until("02:05")
    await car.report(cable="off")
    await home.tick(timedelta(seconds=20))
    await car.report(cable=None)
    await car.until("06:55")

    assert car.kwh == pytest.approx(7, abs=0.1)


@pytest.mark.parametrize(("parts", "warnings"), [(("cable", "level"), []), (("cable",), ["cable_unknown"])])
async def test_a_dead_cable_sensor_does_not_keep_the_car_away(home, parts, warnings):
    car = Driveway(home)
    car.plugged = False
    await car.begin(parts=parts, energy_kwh=21)
    car.plugged = True
    await car.report(cable="unavailable")
    await car.until("06:00")

    assert (round(car.percent), list(car.warnings)) == (80, warnings)


async def test_run_now_knows_better_than_a_dead_cable_sensor(home):
    car = Driveway(home)
    car.plugged = False
    await car.begin("18:00", parts=("cable",))
    await car.report(cable="unavailable")
    await home.press("car", "run_now")

    assert car.charger.is_on


async def test_a_meter_that_sticks_at_full_power_counts_no_charging_while_the_charger_is_off(home):
    car = await Driveway(home).begin(parts=("meter",), hourly_prices=prices(1, 4), energy_kwh=14)
    await car.until("01:30")
    await car.report(meter=7)
    await car.until("06:00")

    assert car.kwh >= 12.5


async def test_a_car_that_is_asked_for_but_not_plugged_in_is_reported_in_time(home):
    car = Driveway(home)
    car.plugged = False
    await car.begin(parts=("cable",))
    await home.request("car", energy_kwh=7, deadline="2027-01-12 06:00")
    await car.until("03:00")

    assert car.warnings == {"not_plugged_in_time": "02:00"}


async def test_a_charger_that_cannot_be_reached_is_reported_in_time(home):
    car = await Driveway(home).begin()
    car.charger.set_reachable(False)
    await car.until("02:00")

    assert car.warnings == {"out_of_reach": "01:00"}


async def test_a_level_that_fell_on_the_road_needs_no_waking(home):
    car = await Driveway(home, percent=80).begin("12:00", parts=("level", "cable"))
    car.plugged = False
    for clock in ("12:30", "13:00", "13:30"):
        await car.until(clock)
        car.percent -= 1
    await car.until("14:00")
    car.plugged = True
    await car.until("15:00")

    assert car.kwh == 0


async def test_a_car_that_falls_asleep_between_two_runs_is_not_taken_for_full(home):
    car = await Driveway(home).begin(parts=("cable", "meter"), hourly_prices=prices(1, 3), energy_kwh=14)
    await car.until("02:30")
    car.takes_kw = 0
    await car.until("04:00")
    car.takes_kw = 7
    await car.until("07:00")

    assert (car.kwh, list(car.warnings)) == (pytest.approx(14, abs=0.6), ["not_charging"])


async def test_a_cable_sensor_that_missed_the_start_of_a_charge_is_not_believed(home):
    car = Driveway(home)
    car.plugged = False
    await car.begin(parts=("level", "cable", "meter"))
    await home.call("switch", "turn_on", entity_id=car.charger.entity_id)
    await car.report(cable="off")
    await car.until("00:15")
    car.plugged = True
    await car.until("07:00")

    assert car.percent == pytest.approx(80, abs=1)


async def test_a_cable_that_comes_out_of_a_car_that_goes_nowhere_is_reported(home):
    car = await Driveway(home).begin(parts=("level", "cable"))
    await car.until("02:00")
    car.plugged = False
    await car.until("07:00")

    assert car.warnings == {"not_plugged_in_time": "02:25"}


async def test_a_meter_at_zero_is_not_believed_while_the_level_rises(home):
    car = await Driveway(home).begin(parts=("level", "cable", "meter"))
    await car.report(meter=0)
    await car.until("07:00")

    assert (car.percent, car.warnings) == (pytest.approx(80, abs=1), {})

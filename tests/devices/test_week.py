"""Each weekday can differ, a skip can be undone, and a holiday rests the home."""

from datetime import timedelta

from homeassistant.exceptions import ServiceValidationError
import pytest

from tests.devices.heating import hang
from tests.devices.test_hot_water import Bathroom
from tests.home import DOMAIN, MINUTE, QUARTER, at, prices
from tests.house.mains import reconfigure
from tests.trust.driveway import Driveway

# The 12th of January 2027 is a Tuesday.
NIGHTS = prices(*(24 * day + hour for day in range(8) for hour in (2, 3, 4)), length=192)
HOUR = timedelta(hours=1)


async def set_routine(home, name, *days, **fields):
    await home.call(DOMAIN, "set_routine", device_id=home.device_id(name), days=list(days), **fields)


async def away(home, end, **fields):
    await home.call(DOMAIN, "away", config_entry_id=home.entry.entry_id, end=end, **fields)


async def runs(home, name):
    (device,) = [device for device in (await home.plan())["devices"] if device["name"] == name]
    return [(at(run["start"]), at(run["end"])) for run in device["runs"]]


def hours_on(planned, day):
    return (
        sum(
            (end - start for start, end in planned if at(f"2027-01-{day}") <= start < at(f"2027-01-{day + 1}")),
            timedelta(),
        )
        / HOUR
    )


@pytest.fixture
async def pump(home):
    await home.begin("2027-01-12 00:00", NIGHTS)
    return await home.add("elastic", "pump", power_kw=1, run_time={"hours": 2})


async def test_one_weekday_has_its_own_window_and_amount_until_it_is_made_usual_again(home, pump):
    await set_routine(home, "pump", "wed", earliest="10:00", deadline="15:00")
    await set_routine(home, "pump", "wed", energy_kwh=4)
    await home.reload()

    planned = await runs(home, "pump")
    assert (hours_on(planned, 12), hours_on(planned, 13)) == (2, 4)
    assert at("2027-01-13 10:00") <= planned[1][0] < planned[-1][1] <= at("2027-01-13 15:00")

    await set_routine(home, "pump", "wed")
    assert hours_on(await runs(home, "pump"), 13) == 2


async def test_every_day_can_be_switched_off(home, pump):
    await set_routine(home, "pump", "mon", "tue", "wed", "thu", "fri", "sat", "sun", enabled=False)
    await home.press("pump", "cancel")

    assert (await runs(home, "pump"), home.status("pump")) == ([], "idle")


@pytest.mark.parametrize(
    ("fields", "key"),
    [
        ({"target_level": 80}, "not_in_routine"),
        ({"earliest": "10:00", "deadline": "11:00"}, "does_not_fit_window"),
        ({"run_time": {"hours": 30}}, "bad_run_time"),
    ],
)
async def test_a_day_that_cannot_be_kept_is_refused_and_changes_nothing(home, pump, fields, key):
    before = await runs(home, "pump")

    with pytest.raises(ServiceValidationError) as refused:
        await set_routine(home, "pump", "tue", "wed", **fields)

    assert (refused.value.translation_key, await runs(home, "pump")) == (key, before)


async def test_a_car_has_its_own_departure_and_level_on_one_day(home):
    car = await Driveway(home, percent=80).begin(hourly_prices=NIGHTS)
    await set_routine(home, "car", "tue", deadline="03:30", target_level=95)
    await car.until("03:30")

    assert car.percent == pytest.approx(95, abs=1)


async def test_a_car_is_asked_for_no_more_than_fits(home):
    await Driveway(home, percent=90).begin(hourly_prices=NIGHTS)
    await home.request("car", energy_kwh=200)

    assert hours_on(await runs(home, "car"), 12) == pytest.approx(1, abs=0.05)
    assert not home.state("car", "status").attributes["at_risk"]


async def test_a_need_beyond_the_plan_is_named(home):
    await Driveway(home, percent=44).begin(hourly_prices=NIGHTS, weekdays=["fri"])

    assert home.reason("car") == "Is needed by 07:00 on Friday, and will be planned nearer the time"


async def test_run_now_does_not_claim_to_run_an_absent_car_or_an_observed_pump(home):
    car = Driveway(home)
    car.plugged = False
    await car.begin(parts=("cable",))
    await home.add("elastic", "pump", power_kw=1, run_time={"hours": 2})
    await home.switch("pump", "automatic", False)
    for name in ("car", "pump"):
        await home.press(name, "run_now")

    assert (await runs(home, "car"), home.state("car", "planned_on").state) == ([], "off")
    assert home.state("pump", "status").attributes["reason_code"] == "would_run"


async def test_run_now_does_not_claim_to_run_an_observed_machine(home):
    await home.begin("2027-01-12 10:00", NIGHTS)
    await home.add("shiftable", "washer", power_kw=1, run_time={"hours": 1})
    await home.switch("washer", "automatic", False)

    await home.press("washer", "run_now")

    assert home.reason("washer") == "Would run until 11:00, but Antwatt does not switch it"


async def test_a_machine_takes_its_days_deadline_when_asked_and_repeats_only_where_told_to(home):
    await home.begin("2027-01-12 08:00", prices(11, 20, 21, 26, 27))
    await home.add("shiftable", "washer", power_kw=1, run_time={"hours": 1})
    await set_routine(home, "washer", "tue", deadline="22:00", run_time={"hours": 2})
    assert await runs(home, "washer") == []

    await home.press("washer", "request")
    assert await home.planned("washer") == ["20:00-22:00"]

    await home.press("washer", "cancel")
    await set_routine(home, "washer", "wed", enabled=True, deadline="06:00")
    assert await home.planned("washer") == ["02:00-03:00"]


async def test_a_deadline_can_be_cleared(home):
    await home.begin("2027-01-12 08:00", NIGHTS)
    await home.add("shiftable", "washer", power_kw=1, run_time={"hours": 1}, deadline="06:00")

    await home.call(DOMAIN, "clear_deadline", device_id=home.device_id("washer"))

    assert home.state("washer", "deadline").state == "unknown"


async def test_a_tank_is_hot_at_a_days_own_time(home):
    room = await Bathroom(home, water_c=46).begin("heater", "08:00", hourly_prices=prices(23))
    await set_routine(home, "Tank", "tue", deadline="13:00")
    await room.until("12 13:00")

    assert room.tank.water_c > 53


async def test_skip_takes_the_run_that_is_next_says_so_and_resume_brings_it_back(home, pump):
    await home.run_until("2027-01-12 06:00", QUARTER)
    before = await runs(home, "pump")

    await home.press("pump", "cancel")
    assert hours_on(await runs(home, "pump"), 13) == 0
    assert home.reason("pump") == "Skipped the run that was due by 00:00 on Thursday"

    await home.reload()
    await home.press("pump", "resume")
    assert await runs(home, "pump") == before


async def test_tonights_charge_is_skipped_beside_a_later_trip(home):
    await Driveway(home).begin(hourly_prices=NIGHTS)
    await home.request("car", deadline="2027-01-15 07:00", target_level=100)

    await home.call(DOMAIN, "cancel", device_id=home.device_id("car"), deadline="2027-01-12 07:00")

    assert hours_on(await runs(home, "car"), 12) == 0
    assert home.state("car", "status").attributes["departure"] == at("2027-01-15 07:00")


async def test_a_run_that_was_only_imagined_is_not_lost_when_control_returns(home):
    await home.begin("2027-01-12 10:00", prices(12))
    washer = await home.add("shiftable", "washer", power_kw=1, run_time={"hours": 1})
    await home.switch("washer", "automatic", False)
    await home.press("washer", "run_now")

    await home.switch("washer", "automatic", True)
    await home.run_until("2027-01-12 12:15", QUARTER)

    assert (washer.clock_runs, home.status("washer")) == (["12:00-12:15"], "running")


async def test_a_later_target_is_withdrawn_and_the_soonest_is_skipped_and_brought_back(home):
    await home.begin("2027-01-12 08:00", prices(11, 26))
    await home.add("shiftable", "washer", power_kw=1, run_time={"hours": 1})
    await home.request("washer", deadline="2027-01-12 18:00")
    await home.request("washer", deadline="2027-01-13 06:00", additional=True)
    device = {"device_id": home.device_id("washer")}

    await home.call(DOMAIN, "cancel", deadline="2027-01-13 06:00", **device)
    assert await home.planned("washer") == ["11:00-12:00"]
    await home.call(DOMAIN, "cancel", deadline="2027-01-12 18:00", **device)
    assert await home.planned("washer") == []

    await home.call(DOMAIN, "resume", **device)
    assert await home.planned("washer") == ["11:00-12:00"]


async def test_resume_ends_a_change_by_hand(home, pump):
    pump.press(True)
    await home.settle()
    assert home.status("pump") == "manual"

    await home.press("pump", "resume")

    assert (home.status("pump"), pump.is_on) == ("waiting", False)


async def test_on_holiday_cars_and_machines_rest_and_a_pump_goes_on(home):
    await Driveway(home).begin(hourly_prices=NIGHTS)
    await home.add(
        "shiftable", "washer", power_kw=1, run_time={"hours": 1}, ask="repeat", earliest="01:00", deadline="06:00"
    )
    await home.add("elastic", "pump", power_kw=1, run_time={"hours": 2})
    names = "car", "washer", "pump"

    await away(home, "2027-01-26 18:00")
    await home.reload()
    assert [bool(await runs(home, name)) for name in names] == [False, False, True]
    assert [home.state(name, "status").attributes["reason_code"] for name in names[:2]] == ["nobody_home"] * 2

    await away(home, "2027-01-01 00:00")
    assert [bool(await runs(home, name)) for name in names] == [True, True, True]


@pytest.mark.parametrize(("own_c", "away_c"), [(21, 18), (11, 10)])
async def test_a_room_is_set_back_but_not_towards_frost_and_is_warm_again_by_the_end(home, own_c, away_c):
    await home.begin("2027-01-12 08:00", [0.3] * 72)
    room = await hang(home, current_temperature=own_c, target_temperature=own_c)
    await home.add_entity("thermostat", "room", room.entity_id, power_kw=2)

    await away(home, "2027-01-12 20:00", start="2027-01-12 09:00")
    assert room.target_temperature == own_c
    await home.run_until("2027-01-12 10:00", QUARTER)
    assert room.target_temperature == away_c
    await home.run_until("2027-01-12 20:00", QUARTER)
    assert room.target_temperature >= own_c


@pytest.mark.parametrize("kind", ["heater", "plug"])
async def test_a_tank_rests_and_is_disinfected_and_hot_by_the_end(home, kind):
    room = await Bathroom(home, target_c=70 if kind == "plug" else 55).begin(kind, "08:00", legionella=True)
    await away(home, "2027-01-14 12:00")
    await room.until("14 12:00", 15 * MINUTE)

    early = [when for when in room.heating if when < at("2027-01-14 04:00")]
    assert kind == "heater" or len(early) < 60
    assert min(room.water_c.values()) < 40
    assert room.tank.water_c > 53
    assert home.state("Tank", "status").attributes["legionella_done"] > at("2027-01-14 04:00")
    assert home.repairs() == []


@pytest.mark.parametrize("kind", ["heater", "plug"])
async def test_a_resting_tank_shows_the_heating_for_a_one_off_and_is_hot_for_it(home, kind):
    room = await Bathroom(home).begin(kind, "08:00")
    await away(home, "2027-01-20 12:00")
    await room.until("12 10:00", 15 * MINUTE)
    assert await runs(home, "Tank") == []

    await home.request("Tank", deadline="2027-01-13 00:00")

    ((start, end),) = await runs(home, "Tank")
    assert at("2027-01-12 21:00") < start < end <= at("2027-01-13 00:00")
    assert home.reason("Tank") == "Is needed by 00:00 tomorrow, and will be planned nearer the time"
    await room.until("13 00:00", 15 * MINUTE)
    assert room.tank.water_c > 50 > min(room.water_c.values())
    await room.until("13 00:15", 15 * MINUTE)
    assert home.reason("Tank").startswith("Rests, because nobody is home")


async def test_a_calendars_event_is_an_absence_from_which_one_can_come_home_early(home):
    await Driveway(home).begin(hourly_prices=NIGHTS)
    home.hass.states.async_set("calendar.holidays", "off")
    await reconfigure(home, "user", away_calendar="calendar.holidays")
    assert await runs(home, "car")

    event = {"start_time": "2027-01-12 00:00:00", "end_time": "2027-01-20 00:00:00"}
    for state, attributes in (("on", event), ("unavailable", {})):
        home.hass.states.async_set("calendar.holidays", state, attributes)
        await home.settle()
        assert not await runs(home, "car")

    await away(home, "2027-01-01 00:00")
    assert await runs(home, "car")


@pytest.mark.parametrize(
    ("fields", "key"),
    [
        ({"start": "2027-01-20 00:00", "end": "2027-01-15 00:00"}, "away_ends_first"),
        ({"end": "2031-01-01 00:00"}, "too_far_away"),
    ],
)
async def test_an_absence_that_cannot_be_meant_is_refused(home, pump, fields, key):
    with pytest.raises(ServiceValidationError) as refused:
        await away(home, **fields)

    assert refused.value.translation_key == key

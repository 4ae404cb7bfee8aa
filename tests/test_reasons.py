"""Each run and each wait has a true sentence."""

import pytest

from tests.home import prices
from tests.house.mains import set_meters

WASH = {"power_kw": 1.5, "run_time": {"hours": 2}}


@pytest.mark.parametrize(
    ("now", "earliest", "said"),
    [
        ("2027-01-12 01:00", "2027-01-12 22:00", "22:00"),
        ("2027-01-12 20:00", "2027-01-13 02:00", "02:00"),
        ("2027-01-12 10:00", "2027-01-13 09:00", "09:00 tomorrow"),
        ("2027-01-12 10:00", "2027-01-15 09:00", "09:00 on Friday"),
        ("2027-01-12 10:00", "2027-01-19 09:00", "09:00 on 2027-01-19"),
    ],
)
async def test_a_time_says_its_day_unless_it_is_today_or_within_the_coming_hours(home, now, earliest, said):
    await home.begin(now, prices())
    await home.add("shiftable", "washer", **WASH)
    await home.request("washer", earliest=earliest)

    assert home.reason("washer") == f"Starts at {said}, within its allowed hours"


async def test_the_day_is_dropped_as_the_time_nears(home):
    await home.begin("2027-01-12 13:59", prices(26, 27))
    await home.add("shiftable", "washer", **WASH)
    await home.request("washer", deadline="2027-01-13 07:00")
    assert home.reason("washer") == "Waits until 02:00 tomorrow: 1.05 EUR cheaper than now"

    await home.tick()
    assert home.reason("washer") == "Waits until 02:00: 1.05 EUR cheaper than now"


async def test_a_later_run_is_not_compared_with_a_now_in_which_it_could_not_run(home):
    await home.begin("2027-01-12 00:00", prices(3, 27))
    await home.add("elastic", "pump", power_kw=2, run_time={"hours": 1})

    today, tomorrow = (await home.plan())["devices"][0]["runs"]

    assert today["reason"] == "Waits until 03:00: 0.70 EUR cheaper than now"
    assert tomorrow["reason"] == "Starts at 03:00 tomorrow, for 0.05 EUR/kWh against an average of 0.39 EUR/kWh"
    assert [(run["energy_kwh"], run["cost"]) for run in (today, tomorrow)] == [(2, 0.1), (2, 0.1)]


async def test_a_name_with_braces_stays_as_it_is(home):
    await home.begin("2027-01-12 10:00", prices(13, 14))
    await home.add("shiftable", "washer", **WASH)
    await home.add("shiftable", "dryer", after=home.subentry("washer").subentry_id, **WASH)
    await home.change("washer", name="{start} {0}")
    for name in ("{start} {0}", "dryer"):
        await home.request(name)

    assert home.reason("dryer") == "Waits for {start} {0} to finish"


async def test_a_run_that_waits_for_spare_solar_power_says_so(home):
    await home.begin("2027-06-12 07:00", prices())
    hours = {f"2027-06-12T{hour:02}:00:00+02:00": 3000 * (10 <= hour < 14) for hour in range(24)}
    home.hass.states.async_set("sensor.sun", "12", {"wh_period": hours, "unit_of_measurement": "kWh"})
    await set_meters(home, forecast_entities=["sensor.sun"])
    await home.add("shiftable", "washer", **WASH)
    await home.request("washer")

    assert home.reason("washer") == "Waits for the sun until 10:00: 1.20 EUR cheaper than now"

"""What is promised for Run now and for the slider comes true where other devices make way."""

from unittest.mock import patch

from homeassistant.core import callback
import pytest

from custom_components.antwatt import planner
from tests.card import subscribe_card
from tests.home import MINUTE, QUARTER
from tests.test_trade_off import curve
from tests.test_true_figures import WASH, add_battery, add_sun, costs, promised
from tests.upgrades.whole_home import begin_washing_day, begin_whole_home

EVENING = "2026-12-26 18:40"


def shown(home, key):
    return float(home.state("Demo home", key).state)


async def share_the_sun(home, early_price=0.4):
    """Have two machines wait for a sun that is enough for one. If one runs now, the other gets it."""
    await home.begin("2027-06-12 05:00", [early_price] * 9 + [0.3] * 5 + [0.25] * 58)
    await home.set_number("Home", "comfort", 0)
    await add_sun(home, 1500)
    for name in ("washer", "dryer"):
        await home.add("shiftable", name, power_kw=1.5, run_time={"hours": 4})
        await home.request(name, deadline="2027-06-12 22:00")
    return "washer" if await home.planned("washer") == ["10:00-14:00"] else "dryer"


@pytest.mark.parametrize("name", ["Dryer", "Car"])
async def test_cheaper_than_now_is_what_run_now_costs_in_the_demo_home(home, name):
    await begin_washing_day(home, EVENING)
    saving, before = float(home.reason(name).split()[-5]), shown(home, "planned_cost")

    await home.press(name, "run_now")

    assert saving == pytest.approx(shown(home, "planned_cost") - before, abs=0.006)


@pytest.mark.parametrize("reader", ["card", "get_plan"])
async def test_whoever_looks_hours_later_gets_what_run_now_costs(home, hass_ws_client, reader):
    name = await share_the_sun(home)
    await home.run_until("2027-06-12 06:00", QUARTER)
    await home.tick(5 * MINUTE)

    if reader == "card":
        card = await subscribe_card(home, hass_ws_client)
        await home.settle()
        reasons = [each["reason"] for view in await card.views() for each in view["devices"] if each["name"] == name]
        assert (reasons[0]["code"], reasons[0]["figures"]) == ("prefers_sun", {})
        saving = reasons[-1]["figures"]["saving"]
    else:
        (device,) = [each for each in (await home.plan())["devices"] if each["name"] == name]
        saving = float(device["reason"].split()[-5])
    before, _ = costs(home)
    await home.press(name, "run_now")

    assert saving == pytest.approx(costs(home)[0] - before, rel=0.02)


async def test_a_machine_whose_sun_another_would_take_names_the_sun_but_no_amount(home):
    name = await share_the_sun(home, early_price=0.2502)
    before, _ = costs(home)
    assert home.reason(name) == "Waits for the sun until 10:00"

    await home.press(name, "run_now")

    assert costs(home)[0] == pytest.approx(before, abs=0.005)


async def test_nothing_is_rehearsed_while_nobody_is_about(home):
    await share_the_sun(home)
    await home.run_until("2027-06-12 05:45", QUARTER)

    with patch("custom_components.antwatt.control.search.solve", wraps=planner.solve) as solve:
        await home.run_until("2027-06-12 06:45", QUARTER)

    assert solve.call_count == 4


async def test_a_charge_that_is_planned_beyond_the_day_is_not_all_counted_as_saved(home):
    await home.begin("2027-01-12 08:00", [0.1 if hour in (38, 39) else 0.3 for hour in range(72)], grid_limit_kw=9)
    await home.add("elastic", "pump", **WASH)
    await home.add("car", "car", power_kw=5)
    await home.request("car", energy_kwh=10, deadline="2027-01-13 20:00")

    assert promised(home, "car") == pytest.approx(10 * (0.3 - 0.1))


async def test_a_battery_that_takes_no_commands_keeps_its_advice_through_rehearsals(home):
    await home.begin("2027-01-12 08:00", [0.1 if hour in (8, 15) else 0.4 for hour in range(72)])
    await add_battery(home, 10, 0.8)
    await home.add("shiftable", "washer", **WASH)

    await home.request("washer", earliest="2027-01-12 10:00", deadline="2027-01-12 23:00")

    assert home.state("battery", "advice").state == "charge"


async def test_the_curve_is_what_the_slider_gives_in_the_demo_home(home):
    await begin_washing_day(home, EVENING)

    points = await curve(home)

    for comfort in (0.6, 1):
        await home.set_number("Demo home", "comfort", comfort)
        cost, waiting = points[comfort]
        assert (shown(home, "planned_cost"), shown(home, "waiting_time")) == (pytest.approx(cost, rel=0.002), waiting)


@pytest.mark.usefixtures("brief_searches")
async def test_rehearsals_change_no_device_and_send_nothing(recorded_home):
    await begin_whole_home(recorded_home)
    await recorded_home.request("Dishwasher")
    home, calls = recorded_home.entry.runtime_data.home, []
    await recorded_home.tick(3 * QUARTER)

    def all_that_is_known():
        now = home.schedule.slots.now
        return home.schedule.slots, [(each.dump(), each.revision, each.report(now)) for each in home.devices.values()]

    before = all_that_is_known()
    recorded_home.hass.bus.async_listen("call_service", callback(lambda event: calls.append(event.data["service"])))
    await recorded_home.plan()
    await curve(recorded_home)
    await recorded_home.settle()

    assert home.planning.offers.by_device
    assert (all_that_is_known(), calls) == (before, ["get_plan", "trade_off"])

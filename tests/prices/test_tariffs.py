"""Ten published tariffs, typed in through the dialog. Each bill is worked out by hand beside it."""

from datetime import timedelta
from random import Random

from homeassistant.components.calendar import DATA_COMPONENT, CalendarEntity, CalendarEvent
from homeassistant.helpers import entity_registry as er
from homeassistant.setup import async_setup_component
from homeassistant.util import dt as dt_util
import numpy as np
import pytest

from tests.home import PRICE_SENSOR, at

from .helpers import arrive, rates, set_up, slot, type_tariff

WORKDAYS = ["mon", "tue", "wed", "thu", "fri"]
MAY_TO_OCTOBER = ["may", "jun", "jul", "aug", "sep", "oct"]
NOVEMBER_TO_APRIL = ["nov", "dec", "jan", "feb", "mar", "apr"]
QUARTER = timedelta(minutes=15)


class Calendar(CalendarEntity):
    """A calendar of (start, end) in local time."""

    entity_id = "calendar.events"
    event = None
    _attr_should_poll = False

    def __init__(self, *spans):
        self.spans = list(spans)

    async def async_get_events(self, hass, start_date, end_date):
        events = [CalendarEvent(dt_util.as_local(at(a)), dt_util.as_local(at(b)), "Peak") for a, b in self.spans]
        return [event for event in events if event.end > start_date and event.start < end_date]

    async def add_to(self, hass):
        assert await async_setup_component(hass, "calendar", {})
        await hass.data[DATA_COMPONENT].async_add_entities([self])
        return self


def period(start, end, price, **more):
    return {"start": start, "end": end, "price": price} | more


def bill(home, first, last, kw=1.0, *draws):
    """Return the bill for a steady power, but for some draws: (start, end, kW)."""
    edges = [at(first) + n * QUARTER for n in range((at(last) - at(first)) // QUARTER + 1)]
    grid_kw = np.full(len(edges) - 1, kw, dtype=float)
    for start, end, power in draws:
        grid_kw[edges.index(at(start)) : edges.index(at(end))] = power
    return home.entry.runtime_data.home.prices.pricing.bill(edges, grid_kw)


async def test_a_two_rate_tariff_is_one_form(home):
    await arrive(home, "2026-06-10T12:00")
    await set_up(home, "tariff", tariff={"price": "0,28", "periods": [period("22:00", "7:00", "19 ct")]})
    times = ("2026-06-10T21:45", "2026-06-10T22:00", "2026-06-11T06:45", "2026-06-11T07:00")
    assert [await slot(home, when) for when in times] == [(0.28, False), (0.19, False), (0.19, False), (0.28, False)]


async def test_victoria_has_three_periods_export_of_either_sign_and_a_change_in_july(home):
    await arrive(home, "2026-06-20T12:00", "Australia/Melbourne", "AUD")
    await type_tariff(home, {"price": "0.22", "periods": [period("3pm", "9pm", "0.36")]})
    await type_tariff(
        home,
        {"price": "21.76c", "periods": [period("16:00", "21:00", "0.3757"), period("11:00", "16:00", "0.17")]},
        export={"periods": [period("11:00", "16:00", "-0.03"), period("16:00", "21:00", "0.15")]},
        change={"starts": "2026-07-01"},
    )
    old_day, new_day = 6 * 0.36 + 18 * 0.22, 5 * 0.3757 + 5 * 0.17 + 14 * 0.2176
    assert bill(home, "2026-06-30", "2026-07-02") == pytest.approx(old_day + new_day)
    assert bill(home, "2026-07-01", "2026-07-02", -2) == pytest.approx(10 * 0.03 - 10 * 0.15)


async def test_ontario_time_of_use_swaps_its_hours_by_season_and_rests_on_holidays(home):
    await arrive(home, "2026-12-01T12:00", "America/Toronto", "CAD")
    periods = [
        period(start, end, price, days=WORKDAYS, months=months)
        for months, edges, midday in ((MAY_TO_OCTOBER, "0.157", "0.203"), (NOVEMBER_TO_APRIL, "0.203", "0.157"))
        for start, end, price in (("7", "11", edges), ("11", "17", midday), ("17", "19", edges))
    ]
    days = {"holidays": "25 Dec, 2026-12-28, Jan 1"}
    await type_tariff(home, {"price": "9.8¢", "periods": periods}, costs={"tax_percent": "-23.5"}, days=days)
    working_days = 23 - 2  # December 2026, less the 25th and the 28th.
    energy = working_days * (6 * 0.203 + 6 * 0.157) + (31 * 24 - working_days * 12) * 0.098
    assert bill(home, "2026-12-01", "2027-01-01") == pytest.approx(energy * 0.765)
    mornings = [f"2027-{day}T08:00" for day in ("01-01", "01-04", "04-30", "05-03")]
    prices = [rates(home, when, at(when) + QUARTER).import_price[0] / 0.765 for when in mornings]
    assert prices == pytest.approx([0.098, 0.203, 0.203, 0.157])


async def test_ontario_ultra_low_overnight_needs_no_normal_price(home):
    await arrive(home, "2026-06-01T12:00", "America/Toronto", "CAD")
    periods = [
        period("23:00", "7:00", "0.039"),
        period("7:00", "23:00", "0.098", days=["sat", "sun"]),
        period("7:00", "16:00", "0.157", days=WORKDAYS),
        period("16:00", "21:00", "0.391", days=WORKDAYS),
        period("21:00", "23:00", "0.157", days=WORKDAYS),
    ]
    await type_tariff(home, {"periods": periods})
    assert bill(home, "2026-06-01", "2026-06-08") == pytest.approx(56 * 0.039 + 32 * 0.098 + 55 * 0.157 + 25 * 0.391)


async def test_california_credits_a_daily_baseline_over_its_own_billing_cycle(home):
    await arrive(home, "2026-07-20T12:00", "America/Los_Angeles", "USD")
    summer, winter = MAY_TO_OCTOBER[1:5], [*NOVEMBER_TO_APRIL, "may", "oct"]
    periods = [
        period("4 p.m.", "9 p.m.", "$0.52240", months=summer),
        period("9 p.m.", "4 p.m.", "0.39940", months=summer),
        period("4 p.m.", "9 p.m.", "0.39757", months=winter),
    ]
    bands = [
        {"to_kwh": "9.8", "change": "-0.08140", "months": summer},
        {"to_kwh": "9.7", "change": "-0.08140", "months": winter},
    ]
    await type_tariff(
        home,
        {"price": "0.36757", "periods": periods},
        tiers={"bands": bands, "per": "day"},
        bill={"first_day": "2026-03-17"},
    )
    summer_day, winter_day = 5 * 0.5224 + 19 * 0.3994, 5 * 0.39757 + 19 * 0.36757
    assert bill(home, "2026-07-17", "2026-08-17") == pytest.approx(31 * (summer_day - 9.8 * 0.0814))
    mixed = 14 * (summer_day - 9.8 * 0.0814) + 16 * (winter_day - 9.7 * 0.0814)
    assert bill(home, "2026-09-17", "2026-10-17") == pytest.approx(mixed)
    book, edges = (
        home.entry.runtime_data.home.prices,
        [at("2026-08-16T23:00"), at("2026-08-17"), at("2026-08-17T01:00")],
    )
    assert book.rates(edges, 303).import_price == pytest.approx([0.318, 0.318])
    assert book.rates(edges, 304).import_price == pytest.approx([0.3994, 0.318])


async def test_spain_adds_periods_to_a_feed_and_has_two_power_limits(home):
    await arrive(home, "2026-12-07T00:00", "Europe/Madrid")
    home.publish("2026-12-07", [0.1] * 48)
    hours = [("8", "10", "0,029267"), ("10", "14", "0,097553"), ("14", "18", "0,029267"), ("18", "22", "0,097553")]
    periods = [period(*row, days=WORKDAYS) for row in [*hours, ("22", "24:00", "0,029267")]]
    limits = [{"start": "8", "end": "24", "limit_kw": "3,45", "days": WORKDAYS}]
    await set_up(
        home,
        "price_entity",
        price_entity={"entity_id": PRICE_SENSOR},
        price_check={"markup": "0,01", "tax_percent": "21 %", "parts": ["energy", "limits", "days"]},
        tariff_energy={"price": "0,003292", "periods": periods},
        tariff_limits={"periods": limits, "limit_kw": "5,75"},
        tariff_days={"holidays": "6.12., 8.12., 25.12."},
    )
    tolls = 8 * 0.097553 + 8 * 0.029267 + (8 + 24) * 0.003292  # A Monday and a holiday.
    assert bill(home, "2026-12-07", "2026-12-09") == pytest.approx((48 * 0.11 + tolls) * 1.21)
    assert list(rates(home, "2026-12-07", "2026-12-07T08:00", "2026-12-08", "2026-12-09").limit_kw) == [
        5.75,
        3.45,
        5.75,
    ]


async def test_tempo_takes_its_colour_from_sensors_and_changes_it_at_six(home):
    await arrive(home, "2027-01-15T07:00", "Europe/Paris")
    home.hass.states.async_set("sensor.today", "Rouge")
    home.hass.states.async_set("sensor.tomorrow", "unknown")
    colours = {"Bleu": ("0,1609", "0,1296"), "Blanc": ("0,1894", "0,1486"), "Rouge": ("0,7562", "0,1568")}
    periods = [
        period(*hours, price, day_type=colour)
        for colour, prices in colours.items()
        for hours, price in zip((("6h", "22h"), ("22h", "6h")), prices, strict=True)
    ]
    days = {"type_entity_id": "sensor.today", "tomorrow_type_entity_id": "sensor.tomorrow", "day_starts": "6h00"}
    await set_up(home, "tariff", tariff={"periods": periods}, tariff_days=days)
    assert await slot(home, "2027-01-16T03:00") == (0.1568, False)
    assert await slot(home, "2027-01-16T06:00") == (0.1609, True)

    home.hass.states.async_set("sensor.tomorrow", "Blanc")
    await home.settle()
    assert await slot(home, "2027-01-16T06:00") == (0.1894, False)
    home.hass.states.async_set("sensor.today", "unavailable")
    home.hass.states.async_set("sensor.tomorrow", "unavailable")
    await home.restart(5)
    assert bill(home, "2027-01-15T06:00", "2027-01-17T06:00") == pytest.approx(
        16 * (0.7562 + 0.1894) + 8 * (0.1568 + 0.1486)
    )


async def test_economy_7_ignores_daylight_saving_and_go_does_not(home):
    await arrive(home, "2026-07-01T12:00", "Europe/London", "GBP")
    await type_tariff(home, {"price": "29p", "periods": [period("00:30", "05:30", "8.5p")]})
    assert bill(home, "2026-10-25", "2026-10-26") == pytest.approx(6 * 0.085 + 19 * 0.29)
    assert bill(home, "2027-03-28", "2027-03-29") == pytest.approx(4 * 0.085 + 19 * 0.29)

    economy_7 = {"price": "31p", "periods": [period("00:30", "07:30", "14p")]}
    await type_tariff(home, economy_7, days={"ignore_dst": True})
    assert bill(home, "2026-10-25", "2026-10-26") == pytest.approx(7 * 0.14 + 18 * 0.31)
    times = ("01:15", "01:30", "08:15", "08:30")
    assert [(await slot(home, f"2026-07-02T{time}"))[0] for time in times] == [0.31, 0.14, 0.14, 0.31]


async def test_arizona_charges_for_the_highest_hour_within_a_window(home):
    await arrive(home, "2026-09-01T12:00", "America/Phoenix", "USD")

    def on_peak(summer, winter):
        seasons = ((summer, MAY_TO_OCTOBER), (winter, NOVEMBER_TO_APRIL))
        return [period("16", "19", price, days=WORKDAYS, months=months) for price, months in seasons]

    await type_tariff(
        home,
        {"price": "0.06", "periods": on_peak("0.14227", "0.10")},
        demand={"periods": on_peak("19.585", "13.747")},
        days={"holidays": "2026-09-07"},
    )
    draws = [
        ("2026-09-07T17:00", "2026-09-07T18:00", 10),  # Labor Day.
        ("2026-09-08T19:00", "2026-09-08T20:00", 10),
        ("2026-09-09T17:00", "2026-09-09T17:30", 7),
    ]
    peak_kwh, all_kwh = 21 * 3 + 3, 720 + 9 + 9 + 3
    energy = peak_kwh * 0.14227 + (all_kwh - peak_kwh) * 0.06
    assert bill(home, "2026-09-01", "2026-10-01", 1, *draws) == pytest.approx(energy + 4 * 19.585)
    assert bill(home, "2026-11-01", "2026-12-01") == pytest.approx(63 * 0.10 + 657 * 0.06 + 13.747)


async def test_norway_steps_on_the_mean_of_three_days_peaks(home):
    await arrive(home, "2026-09-01T00:00", "Europe/Oslo", "NOK")
    home.publish("2026-09-01", [0.8] * 48)
    steps = {"0": "120", "2": "200", "5": "336", "10": "468", "15": "604", "20": "740", "25": "1 408 kr"}
    await set_up(
        home,
        "price_entity",
        price_entity={"entity_id": PRICE_SENSOR},
        price_check={"tax_percent": "25", "parts": ["energy", "demand"]},
        tariff_energy={"price": "16,99 øre", "periods": [period("06", "22", "0,2899", days=WORKDAYS)]},
        tariff_demand={"top_days": "3", "steps": [{"from_kw": kw, "price": price} for kw, price in steps.items()]},
    )

    def month(third_kw):
        hours = (("05T10", 7), ("05T12", 6), ("06T10", 4), ("12T10", third_kw))  # All at weekends.
        draws = [(f"2026-09-{hour}:00", at(f"2026-09-{hour}:00") + 4 * QUARTER, kw) for hour, kw in hours]
        return bill(home, "2026-09-01", "2026-10-01", 1, *[(a, b.isoformat(), kw) for a, b, kw in draws])

    steady = 720 * 0.8 + 22 * 16 * 0.2899 + (720 - 22 * 16) * 0.1699
    assert month(4) == pytest.approx((steady + 17 * 0.9699 + 336) * 1.25)
    assert month(3.9) == pytest.approx((steady + 16.9 * 0.9699 + 200) * 1.25)


async def test_flanders_has_a_yearly_price_on_quarter_hours_above_a_floor(home):
    await arrive(home, "2026-06-01T12:00", "Europe/Brussels")
    demand = {"price": "54,20", "per": "year", "minutes": "15", "floor_kw": "2,5"}
    await type_tariff(home, {"price": "0,30"}, demand=demand)
    assert bill(home, "2026-06-01", "2026-07-01") == pytest.approx(720 * 0.3 + 2.5 * 54.2 / 12)
    spike = ("2026-06-07T03:00", "2026-06-07T03:15", 5)
    assert bill(home, "2026-06-01", "2026-07-01", 1, spike) == pytest.approx(721 * 0.3 + 5 * 54.2 / 12)
    headroom = home.entry.runtime_data.home.prices.pricing.headroom(dt_util.utcnow(), {})
    assert headroom == pytest.approx((2.5, 4.52, 0), abs=0.005)


async def test_quebec_has_seasonal_tiers_and_events_from_a_calendar_or_an_action(home):
    await arrive(home, "2027-01-11T17:00", "America/Toronto", "CAD")
    calendar = await Calendar(("2027-01-12T06:00", "2027-01-12T09:00")).add_to(home.hass)
    winter, summer = NOVEMBER_TO_APRIL[1:5], [*MAY_TO_OCTOBER, "apr", "nov"]
    bands = [
        {"from_kwh": "40", "change": "0,03925", "months": winter},
        {"from_kwh": "40", "change": "0,03747", "months": summer},
    ]
    await type_tariff(
        home,
        {"price": "6,905 ¢", "periods": [period("0:00", "24:00", "4,774 ¢", months=winter)]},
        tiers={"bands": bands, "per": "day"},
        events={"entity_id": calendar.entity_id, "price": "0,45088"},
    )
    event = {"start": "2027-01-12 16:00", "end": "2027-01-12 20:00", "price": 0.45088}
    await home.call("antwatt", "add_price_event", config_entry_id=home.entry.entry_id, **event)
    await home.restart(5)
    january = 1240 * 0.04774 + (1488 - 14 - 1240) * 0.08699 + 14 * 0.45088
    assert bill(home, "2027-01-01", "2027-02-01", 2) == pytest.approx(january)
    assert bill(home, "2027-06-01", "2027-07-01", 2) == pytest.approx(1200 * 0.06905 + 240 * 0.10652)

    calendar.spans.clear()
    await home.call("antwatt", "clear_price_events", config_entry_id=home.entry.entry_id)
    await home.run_until("2027-01-11T17:15")
    assert [await slot(home, f"2027-01-12T{time}") for time in ("07:00", "17:00")] == [(0.04774, False)] * 2


async def test_a_power_block_is_charged_on_the_excess_or_on_the_whole(home):
    await arrive(home, "2026-06-01T12:00")
    for mode, surcharge, cost in (("marginal", "0.10", 3 * 0.2 + 0.1), ("whole", "40%", 3 * 0.28)):
        blocks = {"steps": [{"above_kw": "2", "surcharge": surcharge}], "mode": mode}
        await type_tariff(home, {"price": "0.20"}, blocks=blocks)
        assert bill(home, "2026-06-02T10:00", "2026-06-02T11:00", 3) == pytest.approx(cost)
        assert bill(home, "2026-06-02T10:00", "2026-06-02T11:00", 2) == pytest.approx(0.4)


async def test_holidays_come_from_a_calendar_or_from_the_workday_sensor(home):
    await arrive(home, "2026-05-13T12:00")
    calendar = await Calendar(("2026-05-14", "2026-05-15")).add_to(home.hass)
    tariff = {"price": "0.1", "periods": [period("6", "22", "0.3", days=[*WORKDAYS, "sat"])]}
    await type_tariff(home, tariff, days={"holiday_entity_id": calendar.entity_id})
    assert [(await slot(home, f"2026-05-{day}T12:00"))[0] for day in (13, 14)] == [0.3, 0.1]

    async def check_date(call):
        return {call.data["entity_id"]: {"workday": call.data["check_date"].day in (13, 14)}}

    workday = er.async_get(home.hass).async_get_or_create("binary_sensor", "workday", "1").entity_id
    home.hass.states.async_set(workday, "on")
    home.hass.services.async_register("workday", "check_date", check_date, supports_response="only")
    await type_tariff(home, tariff, days={"holiday_entity_id": workday})
    noons = [rates(home, f"2026-05-{day}T12:00", f"2026-05-{day}T13:00").import_price[0] for day in (14, 15, 16)]
    assert noons == [0.3, 0.1, 0.3]


@pytest.mark.parametrize("zone", ["Europe/Dublin", "Australia/Lord_Howe", "America/Santiago"])
async def test_a_period_follows_the_wall_clock_all_year(home, zone):
    random = Random(zone)
    start, end = random.sample(range(96), 2)
    await arrive(home, "2026-01-01T12:00", zone)
    clocks = [f"{quarter // 4}:{quarter % 4 * 15:02}" for quarter in (start, end)]
    await type_tariff(home, {"price": "0.3", "periods": [period(*clocks, "0.1", days=["sat", "sun"])]})
    edges = [at("2026-03-01") + n * QUARTER for n in range(250 * 96)]

    def price(local):
        quarter = local.hour * 4 + local.minute // 15
        is_within = start <= quarter < end if start < end else not end <= quarter < start
        return 0.1 if is_within and local.weekday() >= 5 else 0.3

    assert list(rates(home, *edges).import_price) == [price(dt_util.as_local(edge)) for edge in edges[:-1]]

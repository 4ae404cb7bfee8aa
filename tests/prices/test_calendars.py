"""Holidays by rule, and seasons with peaks on top of them."""

from datetime import date, timedelta

import pytest

from .helpers import arrive, rates, set_up, type_tariff
from .test_dialogs import complaint

SUNDAYS = {"price": "0.3", "periods": [{"start": "0", "end": "24", "price": "0.1", "days": ["sun"]}]}
SUMMER = ["jun", "jul", "aug", "sep"]


@pytest.fixture
async def winter(home):
    await arrive(home, "2027-01-12T12:00")
    return home


def weekdays_priced_as_sundays(home):
    days = [date(2027, 1, 1) + timedelta(days=n) for n in range(366)]
    prices = rates(home, *map(str, days)).import_price
    return " ".join(
        f"{day:%m-%d}" for day, price in zip(days, prices, strict=False) if price < 0.2 and day.weekday() < 5
    )


@pytest.mark.parametrize(
    ("days", "found"),
    [
        ({"holidays": "last Monday in May, 3rd Mon of Feb, fourth Thursday of November"}, "02-15 05-31 11-25"),
        ({"holidays": "Monday before 25 May, Good Friday, Friday after Nov 22"}, "03-26 05-24 11-26"),
        ({"holidays": "Christi Himmelfahrt, Mittwoch vor dem 23.11., 1. Montag im August"}, "05-06 08-02 11-17"),
        ({"holidays": "lundi de Pâques, dernier jeudi d\u2019octobre, tweede pinksterdag"}, "03-29 05-17 10-28"),
        ({"holidays": "4 July, 25 Dec, 1 Jan", "observed": "nearest"}, "01-01 07-05 12-24 12-31"),
        ({"holidays": "25 Dec, 26 Dec", "observed": "next"}, "12-27 12-28"),
        ({"holidays": "4 July, 25 Dec, 29 Feb", "observed": "sunday"}, "07-05"),
    ],
)
async def test_holidays_fall_where_their_rules_say_also_after_a_second_look(winter, days, found):
    await type_tariff(winter, SUNDAYS, days=days)
    await set_up(winter, "tariff")
    assert weekdays_priced_as_sundays(winter) == found


async def test_a_rule_that_names_no_day_is_refused(winter):
    for rule in ("fifth Monday in May", "last week of May", "Monday after 2027-05-01", "Thanksgiving"):
        assert rule in await complaint(winter, SUNDAYS, days={"holidays": rule})


async def test_a_peak_lies_on_top_of_a_season_in_whichever_order_they_are_given(winter):
    peak = {"start": "4pm", "end": "9pm", "price": "0.52", "months": SUMMER}
    season = {"start": "0", "end": "24", "price": "0.4", "months": SUMMER}
    for periods in ([peak, season], [season, peak]):
        await type_tariff(winter, {"price": "0.37", "periods": periods})
        times = ("05-31T17:00", "06-01T12:00", "06-01T17:00")
        assert [rates(winter, f"2027-{each}", f"2027-{each}:30").import_price[0] for each in times] == [0.37, 0.4, 0.52]


async def test_a_daily_peak_and_a_cheap_weekend_leave_the_price_open(winter):
    periods = [*SUNDAYS["periods"], {"start": "16", "end": "21", "price": "0.5"}]
    assert "16:00 to 21:00 (Sunday)" in await complaint(winter, {"price": "0.3", "periods": periods})

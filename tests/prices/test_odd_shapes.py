"""Entities that are easy to misread: they are read rightly or not at all."""

from datetime import UTC, timedelta

from homeassistant.exceptions import ServiceValidationError
import pytest

from .helpers import arrive, by_instant, read
from .shapes import Market, naive, zulu
from .test_reader import EUROS, truth


@pytest.fixture
async def market(home):
    await arrive(home, "2026-06-10T14:20")
    return Market(3, 60)


def by_clock(rows, **more):
    return [
        {key: make(row) for key, make in more.items()} | {"time": f"{row.start:%H:%M}", "price": row.price}
        for row in rows
    ]


async def assert_read(home, attributes, rows, state="OK"):
    assert by_instant(await read(home, state, EUROS | attributes)) == pytest.approx(truth(rows))


@pytest.mark.parametrize("form", ["%d.%m.%Y", "%Y-%m-%dT00:00:00", "%Y/%m/%d"])
async def test_clock_times_take_the_date_in_their_row_or_beside_their_list(home, market, form):
    for rows in (market.tomorrow, market.rows):
        await assert_read(home, {"prices": by_clock(rows, date=lambda row: f"{row.start:{form}}")}, rows)
    beside = {"delivery_date": f"{market.tomorrow[0].start:{form}}", "prices": by_clock(market.tomorrow)}
    await assert_read(home, beside, market.tomorrow)


async def test_rows_for_another_day_are_never_taken_for_today(home, market):
    await assert_read(home, {"prices": by_clock(market.tomorrow, day=lambda _: "tomorrow")}, market.tomorrow)
    with pytest.raises(ServiceValidationError, match="holds no prices"):
        await read(home, "OK", EUROS | {"prices": by_clock(market.tomorrow, date=lambda _: "11/06/2026")})


@pytest.mark.parametrize("days", [("current_day", "next_day"), ("aujourdhui", "demain"), ("i_dag", "i_morgen")])
async def test_today_is_read_under_each_name_that_tomorrow_is(home, market, days):
    await assert_read(home, market.days(*days, lambda row: row.price), market.rows)


async def test_times_with_no_zone_are_utc_if_the_entity_says_so(home, market):
    rows = [{"start": naive(row.start.astimezone(UTC)), "price": row.price} for row in market.rows]
    await assert_read(home, {"timezone": "UTC", "prices": rows}, market.rows)
    await assert_read(home, {"prices_utc": rows}, market.rows)


async def test_a_list_that_is_named_after_its_ends_is_stamped_by_them(home, market):
    await assert_read(home, {"by_end_time": {zulu(row.end): row.price for row in market.ahead}}, market.ahead)


async def test_a_row_that_ends_at_59_minutes_leaves_no_hole(home, market):
    rows = [{"from": row.start, "to": row.end - timedelta(minutes=1), "price": row.price} for row in market.rows]
    prices = await read(home, market.now, EUROS | {"prices": rows})
    assert [row["end"] for row in prices[:-1]] == [row["start"] for row in prices[1:]]


async def test_rows_that_are_lists_may_hold_more_than_a_price(home, market):
    rows = [[zulu(row.start), row.price / 2, row.price, "cheap"] for row in market.rows]
    await assert_read(home, {"prices": rows}, market.rows, market.now)


async def test_the_cheapest_hours_alone_are_no_list_of_prices_but_a_sorted_day_is(home, market):
    ranked = [{"start": zulu(row.start), "price": row.price} for row in sorted(market.today, key=lambda r: r.price)]
    prices = await read(home, market.now, EUROS | {"cheapest_hours": ranked[:3]})
    assert [row["price"] for row in prices] == [market.now]
    await assert_read(home, {"sorted_prices": ranked}, market.today)


async def test_three_letters_are_a_currency_only_if_there_is_such_a_one(home, market):
    with pytest.raises(ServiceValidationError) as caught:
        await read(home, 21.8, {"unit_of_measurement": "sen/kWh"})
    assert caught.value.translation_key == "unit_unclear"
    assert (await read(home, 85, {"price_unit": "MYR/MWh"}))[0]["price"] == 0.085

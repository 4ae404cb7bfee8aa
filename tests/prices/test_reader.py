"""What `antwatt.read_prices` makes of price entities."""

from datetime import UTC, timedelta
import logging
from time import thread_time

from homeassistant.core import Context
from homeassistant.exceptions import ServiceValidationError, Unauthorized
import pytest

from tests.home import at

from .helpers import CASES, ENTITY, arrive, by_instant, cases, read, read_prices, with_datetimes
from .shapes import SHAPES, Market, naive

EUROS = {"unit_of_measurement": "€/kWh"}
MOMENTS = [
    ("Europe/Berlin", "2026-06-10T14:20", 60),
    ("Europe/Helsinki", "2026-01-10T23:20", 15),
    ("Europe/Berlin", "2026-10-25T00:40", 15),
    ("Europe/Warsaw", "2027-03-28T11:05", 60),
    ("Australia/Adelaide", "2026-04-04T17:10", 30),
]


def truth(rows):
    return by_instant([{"start": str(r.start), "end": str(r.end), "price": r.price} for r in rows])


def hourly(*prices, time="start", value="price"):
    return [{time: at("2026-06-10T12:00") + timedelta(hours=n), value: price} for n, price in enumerate(prices)]


async def refusal(home, state, attributes):
    with pytest.raises(ServiceValidationError) as caught:
        await read(home, state, attributes)
    assert caught.value.translation_key not in str(caught.value).split()  # It is a sentence, not a bare key.
    return caught.value.translation_key


@pytest.fixture
async def noon(home):
    await arrive(home, "2026-06-10T12:20")
    return home


@pytest.mark.parametrize("name", cases("state"))
async def test_known_integrations_are_read(home, name):
    case = CASES[name]
    await arrive(home, case["now"], case["time_zone"])
    now = at(case["now"]).timestamp()
    for attributes in (given := case["input"]["attributes"]), {key: with_datetimes(given[key]) for key in given}:
        prices = await read(home, case["input"]["state"], attributes)
        assert by_instant(prices, since=now) == pytest.approx(by_instant(case["expect"], "value", now), abs=1e-6)


@pytest.mark.parametrize(("zone", "now", "minutes"), MOMENTS)
async def test_other_integrations_are_read_by_their_shape(home, zone, now, minutes):
    await arrive(home, now, zone)
    market, wrong = Market(len(zone) + minutes, minutes), {}
    for name, (unit, make) in SHAPES.items():
        state, attributes, rows = make(market)
        try:
            prices = by_instant(await read(home, state, attributes | ({"unit_of_measurement": unit} if unit else {})))
        except ServiceValidationError as error:
            wrong[name] = str(error)
        else:
            if prices != pytest.approx(truth(rows), abs=1e-6):
                wrong[name] = "misread"
    assert wrong == {}


async def test_times_with_no_zone_are_utc_only_if_the_state_proves_it(noon):
    market = Market(1, 60)
    rows = [{"start": naive(row.start.astimezone(UTC)), "price": row.price} for row in market.rows]
    assert by_instant(await read(noon, market.now, {"prices": rows} | EUROS)) == truth(market.rows)
    assert (await read(noon, "OK", {"prices": rows} | EUROS))[0]["start"] == "2026-06-09T22:00:00+02:00"


async def test_a_mean_that_is_a_thousand_times_the_price_now_does_not_change_the_unit(noon):
    prices = await read(noon, 0.1, {"prices": hourly(0.0001, 0.05, 0.15, 0.31)} | EUROS)
    assert [row["price"] for row in prices] == [0.0001, 0.05, 0.15, 0.31]


async def test_a_spike_is_not_taken_for_cents_nor_cents_for_a_spike(noon):
    spike = await read(noon, 0.3, {"prices": hourly(0.3, 17.5, 17.2, 9)} | EUROS)
    assert [row["price"] for row in spike] == [0.3, 17.5, 17.2, 9]
    assert await refusal(noon, 0.3, {"wholesale": hourly(4.1, 3.8, 5.2)} | EUROS) == "unit_unclear"


async def test_the_next_or_lowest_price_as_the_state_does_not_shift_the_list(noon):
    rows = hourly(0.3, 0.1, 0.2, 0.25, time="time")
    for name in ("Next hour price", "Lowest price"):
        prices = await read(noon, 0.1, {"prices": rows, "friendly_name": name} | EUROS)
        assert (prices[0]["start"], prices[0]["price"]) == ("2026-06-10T12:00:00+02:00", 0.3)


async def test_hours_with_no_date_take_the_date_beside_their_list(noon):
    rows = [{"hour": hour, "price": hour / 100} for hour in range(24)]
    prices = await read(noon, "OK", {"date": "2026-06-11", "prices": rows} | EUROS)
    assert prices[5] == {"start": "2026-06-11T05:00:00+02:00", "end": "2026-06-11T06:00:00+02:00", "price": 0.05}
    assert len(await read(noon, "OK", {"date": "2026-06-10", "today": rows, "tomorrow": rows} | EUROS)) == 48


async def test_nobody_reads_an_entity_that_they_may_not_see(noon, hass_read_only_user):
    hass_read_only_user.mock_policy({"entities": {"entity_ids": {}}})
    context = Context(user_id=hass_read_only_user.id)
    with pytest.raises(Unauthorized):
        await noon.hass.services.async_call("antwatt", "read_prices", {"entity_id": ENTITY}, True, context, None, True)


async def test_the_state_picks_among_columns(noon):
    rows = [a | b for a, b in zip(hourly(0.1, 0.2, value="a"), hourly(0.3, 0.4, value="b"), strict=True)]
    assert [row["price"] for row in await read(noon, 0.3, {"rows": rows} | EUROS)] == [0.3, 0.4]
    assert await refusal(noon, "OK", {"rows": rows} | EUROS) == "ambiguous"
    assert [row["price"] for row in await read(noon, "OK", {"rows": rows} | EUROS, field="rows: a")] == [0.1, 0.2]


async def test_missing_rows_and_bad_values_leave_holes(noon):
    rows = hourly(0.1, 0.2, None, "n/a", float("nan"), 0.6, 0.7, 0.8, 0.9)
    del rows[6]
    prices = await read(noon, 0.1, {"prices": rows} | EUROS)
    hours = [(row["start"][11:13], row["end"][11:13]) for row in prices]
    assert hours == [("12", "13"), ("13", "14"), ("17", "18"), ("19", "20"), ("20", "21")]


async def test_a_few_hours_at_zero_are_prices(noon):
    assert [row["price"] for row in await read(noon, 0, {"prices": hourly(0, 0, 0, 0.1)} | EUROS)] == [0, 0, 0, 0.1]


@pytest.mark.parametrize(
    ("unit", "state", "price"),
    [("EUR/MWh", 85, 0.085), ("¢/kWh", 3.1, 0.031), ("öre/kWh", -4, -0.04), ("Rp./kWh", 27, 0.27), ("Ft/kWh", 36, 36)],
)
async def test_a_plain_sensor_gives_its_price_per_kwh_in_the_major_unit(noon, unit, state, price):
    assert [row["price"] for row in await read(noon, state, {"unit_of_measurement": unit})] == [price]


async def test_what_would_be_a_guess_is_refused_with_its_cause(noon):
    assert await refusal(noon, 85, {}) == "unit_missing"
    assert await refusal(noon, 12, {"prices": hourly(12, 15)}) == "unit_missing"
    assert await refusal(noon, 85, {"unit_of_measurement": "EUR"}) == "unit_unclear"
    for unit in ("€/kWh", "EUR/kWh", "A$/kWh", "SEK/kWh"):
        assert await refusal(noon, "OK", {"prices": hourly(85, 91, 77), "unit_of_measurement": unit}) == "unit_unclear"
    assert await refusal(noon, 1.3, {"unit_of_measurement": "€/m³", "prices": hourly(1.3, 1.4)}) == "not_a_price"
    assert await refusal(noon, 310, {"unit_of_measurement": "gCO2eq/kWh"}) == "not_a_price"
    assert await refusal(noon, "cheap", {"levels": ["low", "high"]}) == "no_prices"
    assert await refusal(noon, 0.1, {"prices": hourly(0.1, 0.2) + hourly(0.3)} | EUROS) == "two_prices"
    assert (await read(noon, 85, {}, unit="per_mwh"))[0]["price"] == 0.085


async def test_huge_and_deep_attributes_are_refused_quickly(noon, caplog):
    caplog.set_level(logging.INFO)  # Home Assistant's debug log would spell out every row.
    rows = [{"start": "2026-06-10T12:00:00Z", "price": 0.1}] * 100_000
    nested = rows[:2]
    for _ in range(200):
        nested = {"inner": nested}
    oversized = [
        ({"prices": rows}, "too_large"),
        ({f"list_{n}": rows[:2000] for n in range(50)}, "too_large"),
        ({str(n): 0.1 for n in range(100_000)}, "too_large"),
        ({"prices": nested}, "too_deep"),
        ({"prices": "[" * 500_000}, "too_deep"),
        ({f"list_{n}": rows[:2] for n in range(1000)}, "too_many_lists"),
    ]
    for attributes, cause in oversized:
        noon.hass.states.async_set(ENTITY, cause, attributes | EUROS)
        began = thread_time()
        with pytest.raises(ServiceValidationError) as caught:
            await read_prices(noon)
        assert (caught.value.translation_key, thread_time() - began < 0.5) == (cause, True)


@pytest.mark.parametrize("offset", ["+02:00", "+01:00"])
@pytest.mark.parametrize("order", [1, -1], ids=["oldest_first", "newest_first"])
async def test_a_repeated_hour_with_one_offset_for_both_is_read_in_its_order(home, offset, order):
    await arrive(home, "2027-10-30T14:00")
    clocks = ["01:00+02:00", f"02:00{offset}", f"02:00{offset}", "03:00+01:00"]
    rows = [{"time": f"2027-10-31T{clock}", "value": n / 10} for n, clock in enumerate(clocks, 1)]
    found = await read(home, "ready", {"prices": rows[::order]} | EUROS)
    assert [(row["start"][11:], row["price"]) for row in found] == [
        ("01:00:00+02:00", 0.1),
        ("02:00:00+02:00", 0.2),
        ("02:00:00+01:00", 0.3),
        ("03:00:00+01:00", 0.4),
    ]

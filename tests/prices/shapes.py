"""Made-up prices in the shapes of integrations that the reader has no special knowledge of."""

from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from functools import cached_property
import json
from random import Random
from statistics import fmean
from typing import NamedTuple

from homeassistant.util import dt as dt_util


class Row(NamedTuple):
    start: datetime
    end: datetime
    price: float


@dataclass
class Market:
    """The prices of today and tomorrow, per kWh, in local time."""

    seed: int
    minutes: int

    @cached_property
    def rows(self):
        random, step = Random(self.seed), timedelta(minutes=self.minutes)
        start, rows = dt_util.as_utc(dt_util.start_of_local_day()), []
        while start < dt_util.start_of_local_day(dt_util.now().date() + timedelta(days=2)):
            rows.append(Row(dt_util.as_local(start), dt_util.as_local(start + step), random.randint(-300, 4000) / 1e4))
            start += step
        return rows

    @cached_property
    def today(self):
        return [row for row in self.rows if row.start.date() == self.rows[0].start.date()]

    @property
    def tomorrow(self):
        return self.rows[len(self.today) :]

    @cached_property
    def ahead(self):
        now = dt_util.utcnow().timestamp()
        return [row for row in self.rows if row.end.timestamp() > now]

    @property
    def now(self):
        return self.ahead[0].price

    def days(self, today, tomorrow, make):
        return {today: [make(row) for row in self.today], tomorrow: [make(row) for row in self.tomorrow]}


SHAPES = {}


def shape(unit):
    """Note a function that returns an entity's state and attributes, and the rows that they hold."""

    def note(make):
        SHAPES[make.__name__] = (unit, make)
        return make

    return note


def naive(moment, separator="T"):
    return moment.replace(tzinfo=None).isoformat(separator)


def zulu(moment):
    return f"{moment.astimezone(UTC):%Y-%m-%dT%H:%M:%S}Z"


def times(price, factor):
    return round(price * factor, 4)


@shape("cents/kWh")
def ge_spot(m):
    def row(r):
        return {"time": r.start, "value": times(r.price, 100), "raw_value": times(r.price, 70)}

    return times(m.now, 100), m.days("today_interval_prices", "tomorrow_interval_prices", row) | {"vat": 25}, m.rows


@shape("PLN/kWh")
def pstryk(m):
    rows = [{"start": naive(r.start), "price": r.price} for r in m.today]
    ranked = sorted(rows, key=lambda row: row["price"])
    return m.now, {"Best prices": ranked[:5], "Worst prices": ranked[:-6:-1], "All prices": rows}, m.today


@shape("PLN/MWh")
def rce_pse(m):
    rows = [
        {
            "dtime": naive(r.end, " "),
            "period": f"{r.start:%H:%M} - {r.end:%H:%M}".replace("- 00:00", "- 24:00"),
            "rce_pln": f"{r.price * 1000:.2f}",
            "dtime_utc": naive(r.end.astimezone(UTC), " "),
            "period_utc": f"{r.start.astimezone(UTC):%H:%M} - {r.end.astimezone(UTC):%H:%M}",
            "business_date": str(r.start.date()),
        }
        for r in m.today
    ]
    return times(m.now, 1000), {"last_update": zulu(m.rows[0].start), "data_points": len(rows), "prices": rows}, m.today


@shape("kr/kWh")
def stromligning(m):
    return m.now, {"prices": [{"price": r.price, "start": r.start, "end": r.end} for r in m.today]}, m.today


@shape("€/MWh")
def omie(m):
    def hours(rows):
        return {r.start.replace(tzinfo=dt_util.parse_datetime(str(r.start)).tzinfo): times(r.price, 1000) for r in rows}

    days = {"today_hours": hours(m.today), "tomorrow_hours": hours(m.tomorrow)}
    return times(m.now, 1000), days | {"today_average": 90.1, "tomorrow_provisional": False}, m.rows


@shape("€/kWh")
def pun(m):
    return m.now, {str(r.start): r.price for r in m.today} | {str(r.start): None for r in m.tomorrow}, m.today


@shape("€/kWh")
def spot_hinta(m):
    rows = [
        {"Timestamp": r.start.timestamp(), "Rank": n % 7, "Price": times(r.price, 0.8), "TotalPrice": r.price}
        for n, r in enumerate(m.rows)
    ]
    return m.now, {"data": rows} | m.days("today_prices", "tomorrow_prices", lambda r: r.price), m.rows


@shape("€/kWh")
def spot_hinta_rest(m):
    rows = [
        {"Rank": 3, "DateTime": r.start.isoformat(), "PriceNoTax": times(r.price, 0.8), "PriceWithTax": r.price}
        for r in m.rows
    ]
    return "OK", {"data": rows}, m.rows


@shape("NOK/kWh")
def tibber_data(m):
    rows = m.days("raw_today", "raw_tomorrow", lambda r: {"time": r.start.isoformat(), "total_with_gridPrice": r.price})
    return m.now, m.days("today", "tomorrow", lambda r: r.price) | rows | {"tomorrow_valid": True}, m.rows


@shape("SEK/kWh")
def tibber_query(m):
    def row(r):
        parts = {"energy": times(r.price, 0.8), "tax": times(r.price, 0.2)}
        return {"startsAt": r.start.isoformat(timespec="milliseconds"), "level": "CHEAP", "total": r.price} | parts

    return m.now, m.days("today", "tomorrow", row), m.rows


@shape(None)
def tibber_prices_chart(m):
    return "ready", {"data": [{"start_time": r.start.isoformat(), "price_per_kwh": r.price} for r in m.rows]}, m.rows


@shape("EUR/kWh")
def enever(m):
    return m.now, m.days("prices_today", "prices_tomorrow", lambda r: {"time": r.start, "price": r.price}), m.rows


@shape("$/kWh")
def aemo(m):
    rows = [{"start_time": r.start.isoformat(), "end_time": r.end.isoformat(), "price": r.price} for r in m.ahead]
    return m.now, {"forecast": rows}, m.ahead


@shape("$/kWh")
def amber_express(m):
    rows = [{"time": r.start.isoformat(), "value": r.price} for r in m.ahead]
    return m.now, {"forecast": rows, "interpolation_mode": "previous", "start_time": zulu(m.ahead[0].start)}, m.ahead


@shape("$/kWh")
def amber2mqtt_feed_in(m):
    rows = [
        {
            "duration": m.minutes,
            "nem_date": r.end.isoformat(),
            "per_kwh": -r.price,
            "spot_per_kwh": times(r.price, 0.9),
            "start_time": zulu(r.start.astimezone(UTC) + timedelta(seconds=1)),
            "end_time": zulu(r.end),
            "advanced_price_predicted": times(r.price, -1.1),
        }
        for r in m.ahead[1:]
    ]
    return m.ahead[1].price, {"Forecasts": rows, "channel_type": "feedin"}, m.ahead[1:]


@shape("$/kWh")
def flow_power(m):
    return m.now, {"forecast_dict": {f"{r.start:%Y-%m-%d %H:%M:%S%z}": r.price for r in m.ahead}}, m.ahead


@shape("€/kWh")
def octopus_germany(m):
    def forecast(r):
        rate = {"rates": [{"latestGrossUnitRateCentsPerKwh": f"{r.price * 100:.2f}"}]}
        return {"validFrom": zulu(r.start), "validTo": zulu(r.end), "unitRateInformation": rate}

    rates = [{"start": zulu(r.start), "end": zulu(r.end), "value_inc_vat": r.price} for r in m.rows]
    return m.now, {"rates": rates, "unit_rate_forecast": [forecast(r) for r in m.rows]}, m.rows


@shape("EUR/kWh")
def real_electricity_price(m):
    rows = [
        {"start_time": zulu(r.start), "end_time": zulu(r.end), "nord_pool_price": r.price / 2, "actual_price": r.price}
        for r in m.today
    ]
    return m.now, {"hourly_prices": rows, "date": str(m.today[0].start.date())}, m.today


@shape("€/kWh")
def mean_as_state(m):
    rows = [{"time": str(r.start), "price": r.price} for r in m.rows]
    return round(fmean(r.price for r in m.today), 5), {"prices": rows}, m.rows


@shape("€/kWh")
def list_in_cents(m):
    return m.now, {"values": [{"date": r.start.isoformat(), "value": times(r.price, 100)} for r in m.rows]}, m.rows


@shape("ct/kWh")
def list_per_mwh_in_milliseconds(m):
    rows = [{"start_timestamp": int(r.start.timestamp() * 1000), "marketprice": times(r.price, 1000)} for r in m.rows]
    return times(m.now, 100), {"data": rows}, m.rows


@shape("GBp/kWh")
def pairs(m):
    return times(m.now, 100), {"series": [[zulu(r.start), times(r.price, 100)] for r in m.rows]}, m.rows


@shape("EUR / MWh")
def parallel_lists(m):
    lists = {"unix_seconds": [r.start.timestamp() for r in m.rows], "price": [times(r.price, 1000) for r in m.rows]}
    return "OK", lists, m.rows


@shape("c/kWh")
def named_ends(m):
    rows = [{"intervalEnd": zulu(r.end), "price": times(r.price, 100)} for r in m.rows]
    return times(m.now, 100), {"intervals": rows}, m.rows


@shape("€/kWh")
def unnamed_ends(m):
    return m.now, {"prices": [{"time": r.end.isoformat(), "price": r.price} for r in m.rows]}, m.rows


@shape("€/kWh")
def newest_first_with_no_zone(m):
    return m.now, {"prices": [{"from": naive(r.start), "price": r.price} for r in reversed(m.rows)]}, m.rows


@shape("€/kWh")
def sorted_and_doubled(m):
    rows = [{"start": r.start, "price": r.price} for r in m.rows]
    return m.now, {"by_price": sorted(rows, key=lambda row: row["price"]), "prices": rows + rows[:3]}, m.rows


@shape("€/kWh")
def bare_lists(m):
    days = m.days("today", "tomorrow", lambda r: r.price)
    return m.now, days | {"today_sorted": sorted(days["today"])}, m.rows


@shape("€/kWh")
def json_text_with_commas(m):
    rows = [{"von": r.start.isoformat(), "preis": str(r.price).replace(".", ",")} for r in m.rows]
    return m.now, {"daten": json.dumps(rows)}, m.rows


@shape("€/kWh")
def days_of_clock_times(m):
    def day(rows):
        return {"date": str(rows[0].start.date()), "hours": [{"at": f"{r.start:%H:%M}", "eur": r.price} for r in rows]}

    return m.now, {"days": [day(m.today), day(m.tomorrow)]}, m.rows


@shape("€/kWh")
def published_and_predicted(m):
    days = m.days("raw_today", "forecast", lambda r: {"hour": r.start, "price": r.price})
    return m.now, days | {"raw_tomorrow": None}, m.today


@shape("€/kWh")
def tomorrow_all_zeros(m):
    rows = [{"start": r.start, "price": r.price} for r in m.today] + [
        {"start": r.start, "price": 0} for r in m.tomorrow
    ]
    return m.now, {"prices": rows}, m.today

"""Prices from providers, with a real server on loopback in their place."""

import asyncio
from datetime import date, timedelta
from itertools import pairwise

from aiohttp import web
from homeassistant.helpers import issue_registry as ir
from homeassistant.util import dt as dt_util
import pytest
from pytest_homeassistant_custom_component.common import async_fire_time_changed

from custom_components.antwatt.prices.sources import PROVIDERS
from tests.home import MINUTE, at

from .helpers import CASES, arrive, assert_known, cases, choose_provider, set_up, slot, walk

OPTIONS = {"awattar": {"area": "AT"}, "energy_charts": {"area": "DE-LU"}, "octopus": {"region": "c"}}
NOON = "2026-06-10T12:00"


class Server:
    """Answers every request with `handler`, and notes when it came."""

    def __init__(self):
        self.handler, self.requests, self.times = day_ahead, [], []

    async def answer(self, request):
        self.requests.append(request)
        self.times.append(dt_util.utcnow())
        return await self.handler(request)


@pytest.fixture
async def server(socket_enabled, aiohttp_server, monkeypatch):
    server, app = Server(), web.Application()
    app.router.add_get("/{path:.*}", server.answer)
    running = await aiohttp_server(app, host="127.0.0.1", access_log=None)
    for kind, path in (("awattar", "/{country}"), ("energy_charts", "/price"), ("octopus", "/products")):
        monkeypatch.setattr(PROVIDERS[kind], "address", f"http://127.0.0.1:{running.port}{path}")
    return server


async def day_ahead(request):
    """Answer as Energy-Charts does. The price per MWh is 100 plus the local hour."""
    published = (dt_util.now() + timedelta(hours=11)).date()
    last = min(date.fromisoformat(request.query["end"]), published) + timedelta(days=1)
    seconds = list(range(int(at(request.query["start"]).timestamp()), int(at(str(last)).timestamp()), 3600))
    prices = [100 + (second // 3600 + 2) % 24 for second in seconds]
    return web.json_response({"unix_seconds": seconds, "price": prices, "unit": "EUR / MWh"})


def replying(body=None, **response):
    async def handler(request):
        return web.Response(**response) if body is None else web.json_response(body)

    return handler


async def truncated(request):
    response = web.StreamResponse(headers={"Content-Length": "5000"})
    await response.prepare(request)
    await response.write(b'{"unix_seconds": [17')
    request.transport.close()
    return response


async def try_provider(home, kind, **options):
    return await walk(home, "provider", provider={"provider": kind}, provider_options=OPTIONS[kind] | options)


async def begin(home, now=NOON):
    await arrive(home, now)
    await choose_provider(home, "import_price", "energy_charts", area="DE-LU")


@pytest.mark.parametrize("name", cases("http"))
async def test_each_providers_reply_is_read(home, server, name):
    case = CASES[name]
    kind, first = case["source"].removesuffix("_rest"), case["input"]

    async def handler(request):
        if "page" in request.query:
            return web.json_response({"next": None, "results": []})
        return web.json_response(first | {"next": first.get("next") and str(request.url.update_query(page=2))})

    server.handler = handler
    await arrive(home, case["now"], case["time_zone"])
    await choose_provider(home, case["kind"], kind, **OPTIONS[kind])
    assert_known(home, case)


async def test_awattar_is_sent_both_bounds_in_milliseconds(home, server):
    server.handler = replying(CASES["awattar_negative"]["input"])
    await arrive(home, "2026-05-01T11:00")
    await choose_provider(home, "import_price", "awattar", area="AT")
    bounds = {"start": at("2026-04-24"), "end": at("2026-05-02")}
    assert server.requests[-1].path == "/at"
    assert dict(server.requests[-1].query) == {key: f"{when.timestamp():.0f}000" for key, when in bounds.items()}


async def test_octopus_pages_are_followed_and_an_open_ended_rate_for_direct_debit_holds(home, server):
    def rate(price, start, end, method="DIRECT_DEBIT"):
        return {"value_inc_vat": price, "valid_from": start, "valid_to": end, "payment_method": method}

    async def handler(request):
        if "page" in request.query:
            return web.json_response({"results": [rate(24, "2026-04-01T00:00:00Z", "2026-06-10T15:00:00Z")]})
        rows = [rate(28, "2026-06-10T15:00:00Z", None, "NON_DIRECT_DEBIT"), rate(26, "2026-06-10T15:00:00Z", None)]
        return web.json_response({"results": rows, "next": str(request.url.update_query(page=2))})

    server.handler = handler
    await arrive(home, NOON, "Europe/London", "GBP")
    await choose_provider(home, "import_price", "octopus", region="c", product=" e-1r-var-22-11-01-c ")
    assert (
        server.requests[0].path == "/products/VAR-22-11-01/electricity-tariffs/E-1R-VAR-22-11-01-C/standard-unit-rates/"
    )
    assert [await slot(home, f"2026-06-10T{time}") for time in ("15:45", "16:00")] == [(0.24, False), (0.26, False)]


async def test_octopus_paging_has_an_end_and_stays_with_the_product(home, server):
    await arrive(home, NOON)
    for path, most in ((None, 11), ("/elsewhere", 1)):

        async def handler(request, path=path):
            return web.json_response({"results": [], "next": str(request.url.with_path(path) if path else request.url)})

        server.handler, server.requests = handler, []
        assert (await try_provider(home, "octopus"))["errors"] == {"base": "wrong_reply"}
        assert len(server.requests) <= most
    server.handler = replying(status=404)
    assert (await try_provider(home, "octopus"))["errors"] == {"product": "unknown_product"}


@pytest.mark.parametrize("kind", OPTIONS)
async def test_the_dialog_names_what_is_wrong_with_a_provider(home, server, kind):
    await arrive(home, NOON)
    row = {"start_timestamp": "soon", "marketprice": "dear", "valid_from": "soon", "value_inc_vat": "dear"}
    no_rates = "no_unit_rates" if kind == "octopus" else "nothing_published"
    faults = [
        (replying({"data": [], "results": [], "unix_seconds": [], "price": []}), no_rates),
        (replying(text=""), "wrong_reply"),
        (replying(text="<html>Sign in</html>"), "wrong_reply"),
        (replying([1, 2]), "wrong_reply"),
        (replying({"data": [row], "results": [row], "unix_seconds": [1781085600], "price": ["dear"]}), "wrong_reply"),
        (replying({"data": 1, "results": [1], "unix_seconds": [1781085600], "price": [1, 2]}), "wrong_reply"),
        (replying(text=" " * 2_000_000), "reply_too_large"),
        (replying(status=500), "provider_failed"),
        (replying(status=302, headers={"Location": "/elsewhere"}), "provider_failed"),
        (replying(status=429), "rate_limited"),
        (truncated, "cannot_connect"),
    ]
    for server.handler, cause in faults:
        assert (await try_provider(home, kind))["errors"] == {"base": cause}


async def test_a_slow_provider_is_given_up_on(home, server):
    asked, released = asyncio.Event(), asyncio.Event()

    async def slow(request):
        asked.set()
        await released.wait()
        return await day_ahead(request)

    server.handler = slow
    await arrive(home, NOON)
    dialog = asyncio.create_task(try_provider(home, "energy_charts"))
    await asked.wait()
    home.freezer.tick(30)
    async_fire_time_changed(home.hass)
    assert (await dialog)["errors"] == {"base": "cannot_connect"}
    released.set()


async def test_only_the_missing_day_is_fetched_when_it_is_due_and_a_restart_fetches_nothing(home, server):
    await begin(home)
    assert server.requests[-1].query["start"] == "2026-06-03"
    server.requests.clear()
    await home.run_until("2026-06-10T12:55", 5 * MINUTE)
    assert not server.requests
    assert await slot(home, "2026-06-11T05:00") == (0.105, True)
    await home.run_until("2026-06-10T13:15", 5 * MINUTE)
    await home.restart(120)
    assert [dict(each.query) for each in server.requests] == [
        {"bzn": "DE-LU", "start": "2026-06-11", "end": "2026-06-11"}
    ]
    assert await slot(home, "2026-06-11T05:00") == (0.105, False)


async def test_a_failing_provider_is_asked_ever_less_often_until_it_is_back(home, server):
    await begin(home, "2026-06-10T12:55")
    server.handler, server.times = truncated, []
    await home.run_until("2026-06-10T16:00", 2 * MINUTE)
    waits = [(after - before) / MINUTE for before, after in pairwise(server.times)]
    assert 5 <= len(waits) <= 6
    assert all(least <= wait <= least * 1.25 + 2 for wait, least in zip(waits, (2, 4, 8, 16, 32, 60), strict=False))
    assert await slot(home, "2026-06-10T20:00") == (0.12, False)
    server.handler = day_ahead
    await home.run_until("2026-06-10T17:20", 10 * MINUTE)
    assert await slot(home, "2026-06-11T05:00") == (0.105, False)


async def todays_only(request):
    return await day_ahead(request.clone(rel_url=request.rel_url.update_query(end="2026-06-10")))


async def test_a_late_provider_is_reported_within_two_hours_of_the_end_of_its_usual_delay(home, server):
    await begin(home, "2026-06-10T12:55")
    server.handler = todays_only
    await home.run_until("2026-06-10T16:30", 5 * MINUTE)
    assert home.repairs() == []

    await home.run_until("2026-06-10T17:00", 5 * MINUTE)

    (issue,) = ir.async_get(home.hass).issues.values()
    told = issue.translation_placeholders
    assert (told["source"], "still lacks" in told["cause"]) == ("Energy-Charts", True)
    assert "13:00" <= told["since"] <= "13:10"


async def test_prices_that_came_during_a_long_pause_are_not_reported_as_late(home, server):
    await begin(home, "2026-06-10T12:55")
    server.handler = todays_only
    await home.run_until("2026-06-10T16:35", 5 * MINUTE)
    server.handler = day_ahead

    await home.run_until("2026-06-10T17:00", 5 * MINUTE)

    assert (home.repairs(), await slot(home, "2026-06-11T05:00")) == ([], (0.105, False))


@pytest.mark.parametrize("header", ["7200", "Wed, 10 Jun 2026 13:15:00 GMT"])
async def test_retry_after_is_kept_to_even_across_a_restart(home, server, header):
    await begin(home, "2026-06-10T12:55")
    server.handler, server.times = replying(status=429, headers={"Retry-After": header}), []
    await home.tick(20 * MINUTE)
    server.handler = day_ahead
    await home.restart(10)
    await home.run_until("2026-06-10T15:55", 15 * MINUTE)
    first, second = server.times
    assert second - first >= 120 * MINUTE


async def test_the_provider_is_credited_in_the_dialog_and_on_the_price_sensor(home, server):
    case = CASES["energy_charts_null"]
    server.handler = replying(case["input"])
    await arrive(home, case["now"])
    forms = {"provider": {"provider": "energy_charts"}, "provider_options": {"area": "DE-LU"}}
    step = await walk(home, "provider", stop_at="price_check", **forms)
    assert "Bundesnetzagentur" in step["description_placeholders"]["credit"]
    await set_up(home, "provider", **forms)
    credit = home.state("Home", "price").attributes["attribution"]
    assert credit == f"Prices from Energy-Charts.info (Fraunhofer ISE): {case['input']['license_info']}"


@pytest.mark.parametrize(("area", "days"), [("PT", ("10", "11")), ("FI", ("11", "12")), ("SE3", ("11", "11"))])
async def test_energy_charts_is_asked_for_the_days_of_the_zones_own_clocks(home, server, area, days):
    await arrive(home, "2026-06-10T12:55")
    await choose_provider(home, "import_price", "energy_charts", area=area)
    await home.tick(20 * MINUTE)
    query = server.requests[-1].query
    assert (query["start"], query["end"]) == tuple(f"2026-06-{day}" for day in days)

"""Prices from Home Assistant's own integrations, which give them through an action."""

from datetime import date, timedelta

from homeassistant.components import amberelectric, easyenergy, energyzero, nordpool, tibber
from homeassistant.config_entries import ConfigEntryState
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers import entity_registry as er
from homeassistant.util import dt as dt_util
from pynordpool import API
import pytest
from pytest_homeassistant_custom_component.common import MockConfigEntry
from pytest_homeassistant_custom_component.test_util.aiohttp import AiohttpClientMockResponse

from tests.home import at

from .helpers import CASES, arrive, assert_known, cases, choose_provider, set_up, slot, walk

MODULES = {module.DOMAIN: module for module in (amberelectric, easyenergy, energyzero, nordpool, tibber)}
DOMAINS = {"nordpool_core": "nordpool"}
ENTRY_DATA = {"nordpool": {"areas": ["SE3"], "currency": "SEK"}}


class Stub:
    """An integration's actions, with its own installed schemas, that give a set reply."""

    def __init__(self, hass, domain, reply):
        self.reply, self.calls = reply, []
        self.entry = MockConfigEntry(domain=domain, data=ENTRY_DATA.get(domain, {}), state=ConfigEntryState.LOADED)
        self.entry.add_to_hass(hass)

    async def answer(self, call):
        self.calls.append((call.service, dict(call.data)))
        if isinstance(self.reply, Exception):
            raise self.reply
        return self.reply


@pytest.fixture
def integration(hass):
    stubs = []

    async def add(domain, reply):
        MODULES[domain].async_setup_services(hass)
        stubs.append(stub := Stub(hass, domain, reply))
        for name, action in hass.services.async_services_for_domain(domain).items():
            hass.services.async_register(domain, name, stub.answer, action.schema, action.supports_response)
        return stub

    yield add
    for stub in stubs:
        stub.entry.mock_state(hass, ConfigEntryState.NOT_LOADED)


@pytest.mark.parametrize("name", [name for name in cases("action") if CASES[name]["expect"]])
async def test_each_integration_accepts_the_call_and_its_reply_is_read(home, integration, name):
    case = CASES[name]
    domain = DOMAINS.get(case["source"], case["source"])
    await arrive(home, case["now"], case["time_zone"])
    await integration(domain, case["input"])
    await choose_provider(home, case["kind"], domain)
    assert_known(home, case)


@pytest.mark.parametrize(
    ("name", "options", "action", "sent"),
    [
        ("energyzero_hourly", {}, "get_energy_prices", {"incl_vat": True, "price_type": "all_in", "interval": "hour"}),
        ("energyzero_hourly", {"quarter_hours": True}, "get_energy_prices", {"interval": "quarter"}),
        ("easyenergy_usage", {}, "get_energy_usage_prices", {"incl_vat": True, "price_type": "invoice"}),
        ("easyenergy_usage", {"all_in": False}, "get_energy_usage_prices", {"price_type": "market"}),
        ("easyenergy_return_negative", {"quarter_hours": True}, "get_energy_return_prices", {"granularity": "quarter"}),
        ("amberelectric_feed_in", {}, "get_forecasts", {"channel_type": "feed_in"}),
        ("tibber_spring_change", {}, "get_prices", {"end": "2026-03-29T22:00:00+00:00"}),
    ],
)
async def test_the_options_reach_the_integration(home, integration, name, options, action, sent):
    case = CASES[name]
    await arrive(home, case["now"], case["time_zone"])
    stub = await integration(case["source"], case["input"])
    await choose_provider(home, case["kind"], case["source"], **options)
    called, data = stub.calls[-1]
    assert (called, data) == (action, data | sent)


async def test_an_unpublished_day_or_a_failure_is_named_in_the_dialog(home, integration):
    case = CASES["nordpool_core_tomorrow_unpublished"]
    await arrive(home, case["now"], case["time_zone"])
    stub = await integration("nordpool", case["input"])
    for reply, cause in (case["input"], "nothing_published"), (HomeAssistantError("Down"), "provider_failed"):
        stub.reply = reply
        assert (await walk(home, "provider", provider={"provider": "nordpool"}))["errors"] == {"base": cause}


async def test_ambers_changing_forecasts_are_followed(home, integration):
    case = CASES["amberelectric_feed_in"]
    await arrive(home, case["now"], case["time_zone"])
    stub = await integration("amberelectric", case["input"])
    await choose_provider(home, "import_price", "amberelectric")
    stub.reply = {"forecasts": [row | {"per_kwh": 9.5} for row in case["input"]["forecasts"]]}
    await home.run_for(6)
    assert await slot(home, case["expect"][0]["start"]) == (9.5, False)


async def test_picking_a_sensor_of_the_real_nord_pool_integration_brings_its_whole_list(home, aioclient_mock):
    async def day_ahead(method, url, data):
        day = date.fromisoformat(url.query["date"])
        if dt_util.utcnow() < at(f"{day - timedelta(days=1)}T13:00"):
            return AiohttpClientMockResponse(method, url, status=204, json={})
        edges = [(at(str(day)) + timedelta(minutes=15 * n)).strftime("%Y-%m-%dT%H:%M:%SZ") for n in range(97)]
        rows = [
            {"deliveryStart": edges[n], "deliveryEnd": edges[n + 1], "entryPerArea": {"SE3": day.day * 100 + n}}
            for n in range(96)
        ]
        reply = {"deliveryDateCET": str(day), "updatedAt": edges[0], "currency": "SEK", "exchangeRate": 11}
        lists = {"multiAreaEntries": rows, "blockPriceAggregates": [], "areaStates": []}
        averages = {"areaAverages": [{"areaCode": "SE3", "price": 1000}]}
        return AiohttpClientMockResponse(method, url, json=reply | lists | averages)

    await arrive(home, "2026-06-10T12:30", "Europe/Stockholm", "SEK")
    aioclient_mock.get(f"{API}/DayAheadPrices", side_effect=day_ahead)
    entry = MockConfigEntry(domain="nordpool", data=ENTRY_DATA["nordpool"])
    entry.add_to_hass(home.hass)
    assert await home.hass.config_entries.async_setup(entry.entry_id)
    sensor = er.async_get(home.hass).async_get_entity_id("sensor", "nordpool", "SE3-current_price")

    await set_up(home, "price_entity", price_entity={"entity_id": sensor}, price_check={"tax_percent": "25"})
    assert await slot(home, "2026-06-10T20:00") == (1.08 * 1.25, False)
    assert (await slot(home, "2026-06-11T20:00"))[1]
    await home.run_until("2026-06-10T13:15", timedelta(minutes=5))
    assert await slot(home, "2026-06-11T20:00") == (pytest.approx(1.18 * 1.25), False)
    assert await home.hass.config_entries.async_unload(entry.entry_id)

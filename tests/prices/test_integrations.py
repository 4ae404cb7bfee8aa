"""Prices from Home Assistant's own integrations, which give them through an action."""

from datetime import date, timedelta

from homeassistant.components import amberelectric, easyenergy, energyzero, nordpool, tibber
from homeassistant.config_entries import ConfigEntryState
from homeassistant.core import SupportsResponse
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers import entity_registry as er
from homeassistant.util import dt as dt_util
from pynordpool import API
import pytest
from pytest_homeassistant_custom_component.common import MockConfigEntry
from pytest_homeassistant_custom_component.test_util.aiohttp import AiohttpClientMockResponse

from tests.home import at
from tests.oldest import not_on_the_oldest

from .helpers import CASES, arrive, assert_known, cases, choose_provider, set_up, slot, walk

MODULES = {module.DOMAIN: module for module in (amberelectric, easyenergy, energyzero, nordpool, tibber)}
# Their libraries are not installed.
ACTIONS = {"omie": "get_prices_for_date", "green_planet_energy": "get_prices", "zonneplan": "get_electricity_prices"}
DOMAINS = {"nordpool_core": "nordpool"}
# Every release of these two has its bare market price.
BARE = {"easyenergy": {"all_in": False}, "energyzero": {"all_in": False}}
ENTRY_DATA = {"nordpool": {"areas": ["SE3"], "currency": "SEK"}}


class Stub:
    """An integration's actions, with its own installed schemas, that give a set reply."""

    def __init__(self, hass, domain, reply):
        self.reply, self.calls = reply, []
        self.entry = MockConfigEntry(domain=domain, data=ENTRY_DATA.get(domain, {}), state=ConfigEntryState.LOADED)
        self.entry.add_to_hass(hass)

    async def answer(self, call):
        self.calls.append((call.service, dict(call.data)))
        reply = self.reply(call.data) if callable(self.reply) else self.reply
        if isinstance(reply, Exception):
            raise reply
        return reply


@pytest.fixture
def integration(hass):
    stubs = []

    async def add(domain, reply):
        stubs.append(stub := Stub(hass, domain, reply))
        if domain in MODULES:
            MODULES[domain].async_setup_services(hass)
        else:
            hass.services.async_register(domain, ACTIONS[domain], stub.answer, None, SupportsResponse.ONLY)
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
    await choose_provider(home, case["kind"], domain, **BARE.get(domain, {}))
    assert_known(home, case)


@not_on_the_oldest("Its EnergyZero and easyEnergy have none of these options")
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


def hours_from(first, count, price, start="start", end="end", key="price"):
    edges = [(at(first) + timedelta(hours=n)).isoformat() for n in range(count + 1)]
    return [{start: edges[n], end: edges[n + 1], key: price} for n in range(count)]


def own_sensor(home, stub, unique_id, state, **attributes):
    registry = er.async_get(home.hass)
    entity_id = registry.async_get_or_create("sensor", stub.entry.domain, unique_id, config_entry=stub.entry).entity_id
    home.hass.states.async_set(entity_id, state, {"unit_of_measurement": "$/kWh"} | attributes)
    return entity_id


@pytest.mark.parametrize(
    ("domain", "sent"), [("green_planet_energy", {"hours": 24}), ("zonneplan", {"interval": "hour"})]
)
async def test_the_sensor_of_a_supplier_leads_to_its_list(home, integration, domain, sent):
    await arrive(home, "2026-06-10T12:20")
    stub = await integration(domain, {"prices": hours_from("2026-06-10T12:00", 24, 0.31)})
    await set_up(home, "price_entity", price_entity={"entity_id": own_sensor(home, stub, "now", 0.31)})
    assert await slot(home, "2026-06-11T08:00") == (0.31, False)
    assert stub.calls[-1][1].items() > sent.items()


async def test_the_exchange_itself_is_reported_within_two_hours_of_being_late(home, integration):
    def reply(data):
        return {"SE3": hours_from(str(data["date"]), 24, 900) if str(data["date"]) <= "2026-06-10" else []}

    await arrive(home, "2026-06-10T12:30", "Europe/Stockholm", "SEK")
    await integration("nordpool", reply)
    await choose_provider(home, "import_price", "nordpool")
    await home.run_until("2026-06-10T14:30", timedelta(minutes=5))
    assert home.repairs() == []
    await home.run_until("2026-06-10T15:00", timedelta(minutes=5))
    assert home.repairs() == ["prices_stale"]


async def test_omie_gives_the_country_of_the_picked_sensor_and_may_be_late_without_a_repair(home, integration):
    def reply(data):
        if dt_util.utcnow() < at(data["date"]) - timedelta(hours=8):
            return HomeAssistantError("Not published")
        return {each: hours_from(data["date"], 24, {"es": 0.1, "pt": 0.2}[each]) for each in data["countries"]}

    await arrive(home, "2026-06-10T13:00", "Europe/Madrid")
    home.hass.config.country = "ES"
    stub = await integration("omie", reply)
    await set_up(home, "price_entity", price_entity={"entity_id": own_sensor(home, stub, "pt_spot_price", 0.2)})
    await home.run_until("2026-06-10T15:50", timedelta(minutes=15))
    assert (await slot(home, "2026-06-11T08:00"), home.repairs()) == ((pytest.approx(0.2), True), [])
    await home.run_until("2026-06-10T17:30", timedelta(minutes=15))
    assert await slot(home, "2026-06-11T08:00") == (0.2, False)


@pytest.mark.parametrize("picked", ["current", "forecasts"])
async def test_a_spike_in_ambers_present_price_is_seen_at_once(home, integration, picked):
    await arrive(home, "2027-01-12T17:00", "Australia/Brisbane", "AUD")
    forecasts = hours_from("2027-01-12T18:00", 12, 0.3, "start_time", "end_time", "per_kwh")
    stub = await integration("amberelectric", {"forecasts": forecasts})
    present = {"start_time": "2027-01-12T07:00:01+00:00", "end_time": "2027-01-12T08:00:00+00:00"}
    sensors = {
        "current": own_sensor(home, stub, "site-current-controlled_load", 0.2, **present),
        "forecasts": own_sensor(home, stub, "site-forecasts-controlled_load", 0.3, forecasts=forecasts),
    }
    await set_up(home, "price_entity", price_entity={"entity_id": sensors[picked]})
    assert await slot(home, "2027-01-12T17:15") == (0.2, False)

    own_sensor(home, stub, "site-current-controlled_load", 15, **present)
    await home.tick()
    assert await slot(home, "2027-01-12T17:15") == (15, False)


@pytest.mark.parametrize(("homes", "found"), [(["House"], (0.9, False)), (["House", "Cabin"], (0.2, True))])
async def test_tibbers_last_home_is_taken_for_a_renamed_one_only_if_there_was_no_other(home, integration, homes, found):
    await arrive(home, "2026-06-10T12:55")
    stub = await integration("tibber", {"prices": dict.fromkeys(homes, hours_from("2026-06-10", 24, 0.2))})
    await choose_provider(home, "import_price", "tibber", home="House")
    stub.reply = {"prices": {"Cabin": hours_from("2026-06-11", 24, 0.9)}}
    await home.tick(timedelta(minutes=20))
    assert await slot(home, "2026-06-11T08:00") == (pytest.approx(found[0]), found[1])


async def test_nord_pool_is_asked_for_the_homes_currency(home, integration):
    await arrive(home, "2026-06-10T12:00", "Europe/Oslo", "NOK")
    stub = await integration("nordpool", lambda data: {"SE3": hours_from(str(data["date"]), 24, 1100)})
    await choose_provider(home, "import_price", "nordpool")
    assert (stub.calls[-1][1]["currency"], await slot(home, "2026-06-10T20:00")) == ("NOK", (1.1, False))


async def test_an_integration_that_is_gone_is_reported_before_its_prices_are_due_and_blocks_no_change(
    home, integration
):
    await arrive(home, "2026-06-10T08:00")
    stub = await integration("tibber", {"prices": {"House": hours_from("2026-06-10", 24, 0.2)}})
    await choose_provider(home, "import_price", "tibber")
    stub.entry.mock_state(home.hass, ConfigEntryState.NOT_LOADED)
    reply, stub.reply = stub.reply, HomeAssistantError("No entry")
    await home.run_until("2026-06-10T10:00", timedelta(minutes=15))
    assert home.repairs() == ["prices_stale"]

    await set_up(home, "provider", price_check_down={"markup": "0.05"})
    assert (await slot(home, "2026-06-10T20:00"), home.repairs()) == ((0.25, False), ["prices_stale"])
    stub.entry.mock_state(home.hass, ConfigEntryState.LOADED)
    stub.reply = reply
    await home.run_until("2026-06-10T10:30", timedelta(minutes=15))
    assert home.repairs() == []

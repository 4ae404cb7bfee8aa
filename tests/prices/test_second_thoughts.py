"""Changing a price source, and typed values that could be taken for something else."""

from homeassistant.data_entry_flow import FlowResultType
import pytest

from custom_components.antwatt.diagnostics import async_get_config_entry_diagnostics
from tests.home import answers_for

from .helpers import ENTITY, arrive, set_up, slot, type_tariff, walk
from .test_dialogs import EUROS, complaint, hourly

ONE = "2026-06-10T13:00"


@pytest.fixture
async def noon(home):
    await arrive(home, "2026-06-10T12:20")
    return home


def lists(**prices):
    return {name: hourly("2026-06-10T12:00", price, price) for name, price in prices.items()} | EUROS


async def test_another_entity_inherits_neither_the_unit_nor_the_tomorrow_of_the_last(noon):
    noon.hass.states.async_set(ENTITY, 85, {"prices": hourly("2026-06-10T12:00", 85, 90)})
    noon.hass.states.async_set(f"{ENTITY}_later", "on", {"prices": hourly("2026-06-11T00:00", 70, 60)})
    first = {"entity_id": ENTITY, "tomorrow_entity_id": f"{ENTITY}_later"}
    await set_up(noon, "price_entity", price_entity=first, price_unit={"unit": "per_mwh"})
    noon.hass.states.async_set("sensor.other", 0.3, lists(prices=0.3))

    await set_up(noon, "price_entity", price_entity={"entity_id": "sensor.other"})

    assert await slot(noon, ONE) == (0.3, False)
    assert await slot(noon, "2026-06-11T01:00") == (0.3, True)


async def test_the_choice_of_a_list_can_be_changed_and_a_renamed_list_picked_again(noon):
    noon.hass.states.async_set(ENTITY, "OK", lists(north=0.1, south=0.3))
    for name, price in (("south", 0.3), ("north", 0.1)):
        await set_up(noon, "price_entity", price_entity={"entity_id": ENTITY}, price_field={"field": f"{name}: price"})
        assert await slot(noon, ONE) == (price, False)

    noon.hass.states.async_set(ENTITY, "OK", lists(rates=0.2))
    await set_up(noon, "price_entity")
    assert await slot(noon, ONE) == (0.2, False)


async def test_a_home_cannot_take_its_own_price_as_its_source(noon):
    await type_tariff(noon, {"price": "0.3"})
    step = await walk(noon, "price_entity", price_entity={"entity_id": noon.entity_id("Home", "price")})
    assert step["errors"] == {"entity_id": "own_entity"}


@pytest.mark.parametrize(
    ("typed", "words"),
    [
        ("28/kWh", "type 0.28."),
        ("28 per kWh", "type 0.28."),
        ("28 TTC", "If you mean cents"),
        ("1.250 EUR/MWh", "Type 1250 or 1.2500"),
    ],
)
async def test_a_price_that_may_be_far_off_is_refused(noon, typed, words):
    assert words in await complaint(noon, {"price": typed})


async def test_thousands_are_not_taken_for_decimals_where_a_kwh_costs_thousands(noon):
    noon.hass.config.currency = "IDR"
    assert "two ways" in await complaint(noon, {"price": "1.444"})
    for typed, price in (("1.444,70", 1444.7), ("1444 per kWh", 1444), ("1.4440", 1.444)):
        await type_tariff(noon, {"price": typed})
        await set_up(noon, "tariff")
        assert await slot(noon, ONE) == (price, False)


async def test_a_demand_price_that_names_its_own_period_is_refused(noon):
    for typed in ("53 €/kW/year", "0.1 €/kWh"):
        assert "does not fit" in await complaint(noon, {"price": "0.3"}, demand={"price": typed})
    await type_tariff(noon, {"price": "0.3"}, demand={"price": "53 €/kW"})


async def test_tiers_that_overlap_are_named(noon):
    bands = [{"from_kwh": "500", "change": "0.05"}, {"from_kwh": "1000", "change": "0.08"}]
    assert "Tiers 1 and 2" in await complaint(noon, {"price": "0.3"}, tiers={"bands": bands})
    await type_tariff(noon, {"price": "0.3"}, tiers={"bands": [bands[0] | {"to_kwh": "1000"}, bands[1]]})


async def test_a_day_that_starts_at_24_00_starts_at_midnight(noon):
    wednesday = {"start": "0", "end": "24", "price": "0.1", "days": ["wed"]}
    await type_tariff(noon, {"price": "0.3", "periods": [wednesday]}, days={"day_starts": "24:00"})
    assert await slot(noon, ONE) == (0.1, False)


async def test_a_price_event_with_a_start_long_past_outlasts_a_restart(noon):
    await type_tariff(noon, {"price": "0.3"})
    event = {"start": "1970-01-01 00:00", "end": "2026-06-10 14:00", "price": 0.8}
    await noon.call("antwatt", "add_price_event", config_entry_id=noon.entry.entry_id, **event)
    await noon.reload()
    assert await slot(noon, ONE) == (0.8, False)


async def test_a_wrong_name_for_a_type_of_day_can_be_mended_with_nothing_lost(noon):
    noon.hass.states.async_set("sensor.colour", "Bleu", {"options": ["Bleu", "Rouge"]})
    red = {"start": "6", "end": "22", "price": "0,7", "day_type": "red"}
    tariff = {"price": "0,2", "periods": [red], "parts": ["costs"]}
    days = {"type_entity_id": "sensor.colour"}
    step = await walk(noon, "tariff", tariff=tariff, tariff_costs={"tax_percent": "50"}, tariff_days=days)
    assert (step["step_id"], step["errors"]) == ("tariff", {"base": "unknown_day_type"})

    while step["type"] is FlowResultType.FORM:
        answers = answers_for(step["data_schema"], {"periods": [red | {"day_type": "Rouge"}]})
        step = await noon.hass.config_entries.flow.async_configure(step["flow_id"], answers)
        assert not step.get("errors")
    noon.entry = step["result"]
    await noon.settle()
    assert await slot(noon, ONE) == (0.3, False)


async def test_diagnostics_keep_the_choices_in_a_tariff(noon):
    period = {"start": "22", "end": "24", "price": "0.1", "days": ["sat"], "months": ["jan"]}
    blocks = {"steps": [{"above_kw": "3", "surcharge": "40%"}]}
    await type_tariff(noon, {"price": "0.3", "periods": [period]}, demand={"price": "5"}, blocks=blocks, export={})
    diagnostics = await async_get_config_entry_diagnostics(noon.hass, noon.entry)
    assert diagnostics["settings"]["prices"] == noon.entry.data["prices"]

"""What the price dialogs show, ask and refuse."""

from datetime import timedelta
from string import Formatter
from time import thread_time

from homeassistant.exceptions import ServiceValidationError
from homeassistant.helpers import device_registry as dr
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.translation import async_get_translations
import pytest
from pytest_homeassistant_custom_component.common import MockConfigEntry

from tests.home import PRICE_SENSOR, at

from .helpers import ENTITY, arrive, rates, set_up, slot, type_tariff, walk

EUROS = {"unit_of_measurement": "€/kWh"}
NIGHT = {"start": "22:00", "end": "06:00", "price": "0.2"}


def hourly(first, *prices, key="price"):
    edges = [at(first) + timedelta(hours=n) for n in range(len(prices) + 1)]
    return [{"start": edges[n], "end": edges[n + 1], key: price} for n, price in enumerate(prices)]


@pytest.fixture
async def noon(home):
    await arrive(home, "2026-06-10T12:20")
    return home


async def complaint(home, tariff, **parts):
    """Return the sentence with which a typed tariff is refused."""
    forms = {f"tariff_{name}": answers for name, answers in parts.items()}
    step = await walk(home, "tariff", tariff=tariff | {"parts": list(parts)}, **forms)
    assert step.get("errors"), (tariff, parts)
    (key,) = step["errors"].values()
    texts = await async_get_translations(home.hass, "en", "config", ["antwatt"])
    return texts[f"component.antwatt.config.error.{key}"].format(**step["description_placeholders"])


async def test_the_dialog_shows_what_it_understood_before_anything_is_made(noon):
    attributes = {"data": hourly("2026-06-10T11:00", 99, 25.5, -1, 40), "unit_of_measurement": "ct/kWh"}
    noon.hass.states.async_set(ENTITY, 25.5, attributes)
    step = await walk(noon, "price_entity", stop_at="price_check", price_entity={"entity_id": ENTITY})
    shown = step["description_placeholders"]
    expected = {"now": "0.255", "lowest": "-0.01", "highest": "0.40", "until": "2026-06-10 15:00", "unit": "EUR/kWh"}
    assert shown == shown | expected
    texts = await async_get_translations(noon.hass, "en", "config", ["antwatt"])
    text = texts["component.antwatt.config.step.price_check.description"]
    assert set(expected) <= {name for _, name, _, _ in Formatter().parse(text)} - {None} <= set(shown)
    assert not noon.hass.config_entries.async_entries("antwatt")


async def test_a_missing_unit_is_asked_for(noon):
    noon.hass.states.async_set(ENTITY, 85)
    await set_up(noon, "price_entity", price_entity={"entity_id": ENTITY}, price_unit={"unit": "per_mwh"})
    assert await slot(noon, "2026-06-10T12:25") == (0.085, False)


async def test_the_user_chooses_between_lists_that_differ_and_the_choice_holds(noon):
    lists = {"north": hourly("2026-06-10T12:00", 0.1, 0.2), "south": hourly("2026-06-10T12:00", 0.3, 0.4)}
    noon.hass.states.async_set(ENTITY, "OK", lists | EUROS)
    await set_up(noon, "price_entity", price_entity={"entity_id": ENTITY}, price_field={"field": "south: price"})
    await set_up(noon, "price_entity", price_check={"markup": "1 ct"})
    assert await slot(noon, "2026-06-10T13:00") == (0.41, False)


async def test_an_entity_without_prices_is_refused_at_its_field(noon):
    past = {"prices": hourly("2026-06-01T12:00", 0.1, 0.2)} | EUROS
    for state, attributes, cause in (
        ("unavailable", EUROS, "entity_empty"),
        (4481, {"unit_of_measurement": "W"}, "not_a_price"),
        (0.1, past, "prices_past"),
        (0.1, {"prices": past["prices"] * 2000}, "too_large"),
    ):
        noon.hass.states.async_set(ENTITY, state, attributes)
        assert (await walk(noon, "price_entity", price_entity={"entity_id": ENTITY}))["errors"] == {"entity_id": cause}


async def test_octopus_entities_for_today_and_tomorrow_find_each_other(noon):
    for day, first, price in (("current", "2026-06-10T12:00", 0.2), ("next", "2026-06-11T00:00", 0.1)):
        rows = hourly(first, price, price, key="value_inc_vat")
        noon.hass.states.async_set(f"event.octopus_{day}_day_rates", "unknown", {"rates": rows})
    await set_up(noon, "price_entity", price_entity={"entity_id": "event.octopus_next_day_rates"})
    assert [await slot(noon, when) for when in ("2026-06-10T13:00", "2026-06-11T01:00")] == [(0.2, False), (0.1, False)]


async def test_an_entity_for_tomorrow_needs_no_unit_of_its_own(noon):
    noon.hass.states.async_set(ENTITY, 120, {"prices": hourly("2026-06-10T12:00", 120, 90), "unit": "øre/kWh"})
    noon.hass.states.async_set("binary_sensor.later", "off", {"prices": []})
    await set_up(noon, "price_entity", price_entity={"entity_id": ENTITY, "tomorrow_entity_id": "binary_sensor.later"})
    noon.hass.states.async_set("binary_sensor.later", "on", {"prices": hourly("2026-06-11T00:00", 70, 60)})
    await noon.settle()
    assert await slot(noon, "2026-06-11T01:00") == (0.6, False)


async def test_picking_the_current_price_finds_the_list_on_the_same_device(noon):
    (entry := MockConfigEntry(domain="entsoe")).add_to_hass(noon.hass)
    device = dr.async_get(noon.hass).async_get_or_create(config_entry_id=entry.entry_id, identifiers={("entsoe", "1")})
    current, mean = (
        er.async_get(noon.hass).async_get_or_create("sensor", "entsoe", name, device_id=device.id).entity_id
        for name in ("current", "mean")
    )
    noon.hass.states.async_set(current, 0.1, EUROS)
    noon.hass.states.async_set(mean, 0.2, {"prices": hourly("2026-06-10T12:00", 0.1, 0.3)} | EUROS)
    await set_up(noon, "price_entity", price_entity={"entity_id": current})
    assert await slot(noon, "2026-06-10T13:00") == (0.3, False)


async def test_markup_fee_and_tax_are_added_to_import_and_export_has_its_own_entity(noon):
    noon.publish("2026-06-10", [0.1] * 24)
    noon.hass.states.async_set(ENTITY, 0.08, {"prices": hourly("2026-06-10T21:00", 0.08, -0.02)} | EUROS)
    await set_up(
        noon,
        "price_entity",
        price_entity={"entity_id": PRICE_SENSOR},
        price_check={"markup": "2 ct", "tax_percent": "19", "factor": "1,1", "parts": ["energy", "export"]},
        tariff_energy={"price": "0,09", "periods": [NIGHT | {"price": "0,03"}]},
        tariff_export={"source": "entity", "price": "-0.01"},
        export_entity={"entity_id": ENTITY},
    )
    found = rates(noon, "2026-06-10T21:00", "2026-06-10T22:00", "2026-06-10T23:00")
    assert found.import_price == pytest.approx([0.22 * 1.19, 0.16 * 1.19])
    assert found.export_price == pytest.approx([0.07, -0.03])


async def test_going_through_the_dialog_again_changes_nothing(noon):
    await type_tariff(
        noon,
        {"price": "3.5 EUR", "periods": [NIGHT | {"end": "24:00", "days": ["sat"]}]},
        blocks={"steps": [{"above_kw": "3", "surcharge": "40 %"}]},
        tiers={"bands": [{"from_kwh": "1 250", "change": "1,125"}]},
        demand={"steps": [{"from_kw": "2,125", "price": "14,1250"}], "top_days": "3"},
        days={"holidays": "25 Dec\n2027-03-26", "ignore_dst": True},
        bill={"first_day": "2026-01-31", "months": "2"},
    )
    before = noon.entry.data
    await set_up(noon, "tariff")
    assert noon.entry.data == before


async def test_the_days_within_a_period_have_names(noon):
    step = await walk(noon, "tariff", stop_at="tariff")
    days = step["data_schema"].schema["periods"].serialize()["selector"]["object"]["fields"]["days"]
    assert days["selector"]["select"]["options"][0] == {"value": "mon", "label": "Monday"}


async def test_values_are_taken_as_people_type_them(noon):
    prices = ["0,28", " 0.28 ", ".28", "€0,28", "0,28 €/kWh", "28 ct", "28c/kWh", "280 EUR/MWh", "\ufeff0,280"]
    starts = ["7", "7:00", "07.00", "7h", "7 am", "0700", "07:00:00", "7 Uhr", "7:00\N{NARROW NO-BREAK SPACE}AM"]
    ends = ["24:00", "0:00", "24", "midnight", "12 am", "23:59", "00:00:00", "24.00", "2400"]
    periods = [{"start": a, "end": b, "price": price} for a, b, price in zip(starts, ends, prices, strict=True)]
    await type_tariff(noon, {"price": "\N{MINUS SIGN}0,1", "periods": periods})
    assert list(rates(noon, "2026-06-11", "2026-06-11T07:00", "2026-06-12").import_price) == [-0.1, 0.28]
    stored = noon.entry.data["prices"]["tariffs"][0]["energy"]["periods"]
    assert {(row["start"], row["end"][2:], row["price"]) for row in stored} == {("07:00", ":00", 0.28)}


async def test_what_cannot_be_taken_is_refused_with_its_cause(noon):
    flat = {"price": "0.3"}
    day = {"start": "6", "end": "21", "price": "0.3"}
    all_day = day | {"end": "6"}
    noon.hass.states.async_set("sensor.colour", "Rouge")
    refusals = [
        ({"price": "cheap"}, {}, "“cheap” is not a number"),
        ({"price": "nan"}, {}, "“nan” is not a number"),
        ({"price": "28"}, {}, "0.28"),
        ({"price": "0.28 kW"}, {}, "0.28 kW"),
        ({}, {}, "Fill this in"),
        (flat | {"periods": [NIGHT | {"end": "25:00"}]}, {}, "25:00"),
        ({"periods": [NIGHT, day]}, {}, "21:00 to 22:00"),
        (flat | {"periods": [NIGHT, day | {"start": "5", "days": ["tue"]}]}, {}, "05:00 to 06:00 (Tuesday)"),
        (flat | {"periods": [NIGHT] * 101}, {}, "up to 100"),
        (flat | {"periods": [NIGHT | {"day_type": f"type {n}"} for n in range(11)]}, {}, "up to 10 types"),
        (flat | {"periods": [NIGHT | {"day_type": "red"}]}, {}, "red"),
        ({"periods": [all_day | {"day_type": "red"}]}, {"days": {"type_entity_id": "sensor.colour"}}, "“rouge”"),
        (flat, {"tiers": {"bands": [{"to_kwh": "1,250", "change": "0.1"}]}}, "two ways"),
        (flat, {"days": {"holidays": "01/05"}}, "01/05"),
        (flat, {"days": {"holidays": "30 Feb"}}, "30 Feb"),
        (flat, {"demand": {"price": "5", "top_days": "2.5"}}, "whole"),
    ]
    for tariff, parts, words in refusals:
        assert words in await complaint(noon, tariff, **parts)


async def test_the_largest_tariff_is_checked_quickly(noon):
    periods = [
        {"start": f"{hour}:00", "end": f"{hour + 1}:00", "price": f"0.{kind}{hour}", "day_type": f"type {kind}"}
        for kind in range(10)
        for hour in range(10)
    ]
    began = thread_time()
    assert "10:00 to 24:00" in await complaint(noon, {"periods": periods})
    assert thread_time() - began < 2


async def test_a_price_event_is_planned_around_and_a_senseless_one_refused(noon):
    await type_tariff(noon, {"price": "0.2"})

    async def add(**fields):
        await noon.call("antwatt", "add_price_event", config_entry_id=noon.entry.entry_id, **fields)

    await add(start="2026-06-10 18:00", end="2026-06-10 18:20", price=0.8)
    assert [(await slot(noon, f"2026-06-10T18:{minute}"))[0] for minute in ("00", "15", "30")] == [0.8, 0.4, 0.2]
    for fields, cause in (
        ({"end": "2026-06-10 19:00"}, "event_without_price"),
        ({"end": "2026-06-10 11:00", "price": 1}, "event_ends_first"),
        ({"end": "2030-06-10 11:00", "price": 1}, "event_out_of_reach"),
    ):
        with pytest.raises(ServiceValidationError) as caught:
            await add(**fields)
        assert caught.value.translation_key == cause

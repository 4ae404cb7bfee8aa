"""The page on which a home's dialog ends shows what was understood, questions slips, and leads back."""

from homeassistant.data_entry_flow import FlowResultType, section
from homeassistant.helpers.translation import async_get_translations
import pytest

from tests.home import DOMAIN, answers_for

from .helpers import ENTITY, arrive, rates, set_up, slot, type_tariff, walk
from .test_dialogs import EUROS, NIGHT, hourly

ONE = "2026-06-10T13:00"
SOURCE = {"entity_id": ENTITY}
FLAT = {"price": "0.3"}


@pytest.fixture
async def noon(home):
    await arrive(home, "2026-06-10T12:20")
    show(home, ENTITY)
    return home


@pytest.fixture
def sweden(noon):
    noon.hass.config.currency = "SEK"
    return noon


def show(home, entity_id, unit="€/kWh", times=1):
    prices = [price * times for price in [0.05] * 6 + [0.1] * 12 + [0.3] * 2 + [0.1] * 4]
    attributes = {"prices": hourly("2026-06-10T00:00", *prices), "unit_of_measurement": unit, "friendly_name": "Spot"}
    home.hass.states.async_set(entity_id, prices[12], attributes)


async def check_page(home, route, **forms):
    step = await walk(home, route, stop_at="check", **forms)
    assert step["step_id"] == "check", step.get("errors")
    return step["description_placeholders"]


async def submit(home, step, **answers):
    return await home.hass.config_entries.flow.async_configure(
        step["flow_id"], answers_for(step["data_schema"], answers)
    )


async def test_the_page_adds_the_price_up_and_has_no_doubt_about_a_usual_tariff(noon):
    costs = {"markup": "2 ct", "tax_percent": "25", "factor": "1,1", "parts": ["energy", "export"]}
    page = await check_page(
        noon,
        "price_entity",
        price_entity=SOURCE,
        price_check=costs,
        tariff_energy={"price": "0,07", "periods": [NIGHT | {"price": "0,03", "days": ["mon", "tue", "wed", "sun"]}]},
        tariff_export={"source": "import", "price": "-0.01"},
    )
    assert page["doubts"] == ""
    assert page["summary"].split("\n\n")[:5] == [
        "### Price now: 0.25 EUR/kWh\n- Spot: 0.10 EUR/kWh\n- Factor: \xd7 1.1\n- Grid fee: + 0.07\n- Markup: + 0.02\n"
        "- Tax: + 0.05 (25 %)",
        "Today's lowest is **0.1313** at 00:00, and its highest **0.525** at 18:00.",
        "Export price now: **0.09 EUR/kWh**",
        "There is no grid limit, so devices may all start at once.",
        "**Grid fee by time of day**\n- Normal fee: 0.07 EUR/kWh\n- Periods with another fee: \n"
        "    1. 22:00\u201306:00 · 0.03 EUR/kWh · Monday\u2013Wednesday, Sunday",
    ]
    assert not noon.hass.config_entries.async_entries(DOMAIN)


async def test_slips_are_questioned(noon):
    def costs(**answers):
        return "price_entity", {"price_entity": SOURCE, "price_check": answers}

    def typed(tariff=FLAT, limit=None, **parts):
        forms = {f"tariff_{name}": answers for name, answers in parts.items()}
        return "tariff", {"user": {"grid_limit_kw": limit}, "tariff": tariff | {"parts": [*parts]}, **forms}

    slips = [
        ("EUR", costs(markup="1,5"), "type 0.015"),
        ("SEK", costs(markup="8"), "type 0.08"),
        ("SEK", costs(), "would count as SEK unchanged"),
        ("SEK", costs(factor="1,04"), "would count as SEK unchanged"),
        ("GBP", costs(factor="1,04"), "would count as GBP unchanged"),
        ("EUR", costs(tax_percent="0,25"), "type 25."),
        ("EUR", costs(tax_percent="1,19"), "type 19."),
        ("EUR", costs(factor="11,2"), "multiplied by 11.2"),
        ("EUR", costs(factor="0,01"), "far less than usual"),
        ("SEK", typed({"price": "12"}), "far more than usual"),
        ("EUR", typed(export={"price": "0,8"}), "more than import"),
        ("EUR", typed(export={"price": ",33", "periods": [{"start": "11", "end": "15", "price": "0"}]}), "than import"),
        ("USD", typed(FLAT | {"periods": [{"start": "4", "end": "9", "price": "0.5"}]}), "lies in the night"),
        ("USD", typed(FLAT | {"periods": [{"start": "4", "end": "9pm", "price": "0.5"}]}), "read as 16:00"),
        ("EUR", typed(limit="25"), "5.75 kW on one phase or 17.25 kW on three"),
        ("EUR", typed(limit=92), "Few homes"),
        ("EUR", typed(limit=9), "no meter for grid power"),
        ("EUR", typed(demand={"price": "5"}), "cannot count the peaks"),
    ]
    for noon.hass.config.currency, (route, forms), words in slips:
        assert words in (await check_page(noon, route, **forms))["doubts"], forms


async def test_slips_that_are_already_saved_are_questioned_when_only_the_name_is_changed(sweden):
    await set_up(sweden, "price_entity", price_entity=SOURCE, price_check={"markup": "8"})

    page = await check_page(sweden, None, reconfigure={"next_step_id": "user"})

    assert "type 0.08" in page["doubts"]
    assert "would count as SEK unchanged" in page["doubts"]


async def test_the_grid_limit_is_taken_as_people_state_it(noon):
    for typed, limit_kw in (("9,2", 9.2), (9.125, 9.125), ("9200 W", 9.2), ("9 kVA", 9), ("3 x 25 A", 17.25)):
        page = await check_page(noon, "tariff", user={"grid_limit_kw": typed}, tariff=FLAT)
        assert f"Grid limit: **{limit_kw} kW**" in page["summary"]
    for typed, cause in (("25 A", "needs_phases"), ("9200", "looks_like_watts"), ("9.200 W", "two_readings")):
        assert (await walk(noon, "tariff", user={"grid_limit_kw": typed}))["errors"] == {"grid_limit_kw": cause}


async def test_a_time_without_am_or_pm_fits_the_other_end_of_its_period(noon):
    for start, end, read in (
        ("4", "9pm", "16-21"),
        ("9", "5 pm", "09-17"),
        ("10pm", "6", "22-06"),
        ("4pm", "9", "16-21"),
    ):
        await type_tariff(noon, FLAT | {"periods": [{"start": start, "end": end, "price": "0.5"}]})
        (period,) = noon.entry.data["prices"]["tariffs"][0]["energy"]["periods"]
        assert f"{period['start'][:2]}-{period['end'][:2]}" == read


async def test_only_a_source_in_another_currency_is_asked_for_a_rate(noon):
    cases = [("SEK", "€/kWh", "EUR"), ("SEK", "ct/kWh", "EUR"), ("EUR", "p/kWh", "GBP"), ("NOK", "SEK/kWh", "SEK")]
    cases += [("SEK", "öre/kWh", None), ("AUD", "$/kWh", None), ("NOK", "kr/kWh", None), ("EUR", "ct/kWh", None)]
    for noon.hass.config.currency, unit, theirs in cases:
        show(noon, ENTITY, unit)
        step = await walk(noon, "price_entity", stop_at="price_currency", price_entity=SOURCE)
        assert (step["description_placeholders"] or {}).get("theirs") == theirs, unit


async def test_a_rates_entity_is_followed_for_import_and_export_and_its_last_rate_outlasts_it(sweden):
    sweden.hass.states.async_set("sensor.euro", 11)
    forms = {"price_entity": SOURCE, "price_check": {"parts": ["export"]}, "tariff_export": {"source": "import"}}
    upside_down = await check_page(sweden, "price_entity", price_currency={"exchange_rate": "0,09"}, **forms)
    assert "wrong way round" in upside_down["doubts"]
    await set_up(sweden, "price_entity", price_currency={"exchange_entity_id": "sensor.euro"}, **forms)

    for state, price in ((11, 1.1), (12, 1.2), (1200, 1.2), ("unavailable", 1.2)):
        sweden.hass.states.async_set("sensor.euro", state)
        await sweden.reload()
        found = rates(sweden, ONE, "2026-06-10T14:00")
        assert (found.import_price[0], found.export_price[0]) == (price, price)


async def test_another_source_does_not_inherit_the_factor_and_the_same_one_keeps_it(sweden):
    await set_up(sweden, "price_entity", price_entity=SOURCE, price_check={"factor": "11,2", "markup": "0,1"})
    step = await walk(sweden, "price_entity", stop_at="price_check")
    assert not step["data_schema"].schema["more"].options["collapsed"]
    assert (await check_page(sweden, "price_entity"))["doubts"] == ""

    show(sweden, "sensor.kronor", "SEK/kWh", 11)
    await set_up(sweden, "price_entity", price_entity={"entity_id": "sensor.kronor"})
    assert await slot(sweden, ONE) == (1.2, False)


async def test_the_export_price_outlasts_a_change_from_typed_prices_to_an_entity(noon):
    await type_tariff(noon, FLAT, export={"price": "0.08"})
    await set_up(noon, "price_entity", price_entity=SOURCE)
    found = rates(noon, ONE, "2026-06-10T14:00")
    assert (found.import_price[0], found.export_price[0]) == (0.1, 0.08)
    assert "An export price" in (await check_page(noon, "price_entity", price_check={"parts": []}))["doubts"]


async def test_present_and_future_prices_are_both_shown_and_changed_apart(noon):
    def both():
        return [rates(noon, day, f"{day}T01:00").import_price[0] for day in ("2026-06-10", "2026-07-02")]

    await type_tariff(noon, FLAT)
    await type_tariff(noon, {"price": "0.4"}, change={"starts": "2026-07-01"})
    now, later = (await check_page(noon, "tariff"))["summary"].split("### From 2026-07-01")
    assert ("0.3 EUR" in now, "0.4 EUR" in later) == (True, True)

    for version, tariff, expected in (
        ("now", {"parts": []}, [0.3, 0.4]),
        ("now", {"price": "0.31"}, [0.31, 0.4]),
        ("2026-07-01", {"price": "0.41", "parts": []}, [0.31, 0.41]),
        ("withdraw 2026-07-01", {}, [0.31, 0.31]),
    ):
        await set_up(noon, "tariff", tariff_version={"version": version}, tariff=tariff)
        assert both() == expected


async def test_an_export_price_that_starts_later_earns_nothing_before(noon):
    await set_up(noon, "price_entity", price_entity=SOURCE)
    later = {"tariff_export": {"source": "import"}, "tariff_change": {"starts": "2026-06-11"}}
    await set_up(noon, "price_entity", price_check={"parts": ["export", "change"]}, **later)
    assert list(rates(noon, "2026-06-10T23:00", "2026-06-11", "2026-06-11T01:00").export_price > 0) == [False, True]


async def test_the_markup_can_be_changed_while_the_source_is_down(noon):
    await set_up(noon, "price_entity", price_entity=SOURCE)
    noon.hass.states.async_set(ENTITY, "unavailable", EUROS)
    page = await check_page(noon, "price_entity", price_check_down={"markup": "5 ct"})
    assert ("gives no prices at the moment" in page["doubts"], "Price now: 0.15" in page["summary"]) == (True, True)
    await set_up(noon, "price_entity", price_check_down={"markup": "5 ct"})
    assert await slot(noon, ONE) == (0.15, False)


async def test_every_page_leads_back_and_keeps_what_was_typed_and_has_its_texts(sweden):
    texts = await async_get_translations(sweden.hass, "en", "config", [DOMAIN])
    typed = {"name": "Stuga", "next_step_id": "price_entity", "entity_id": ENTITY, "exchange_rate": "11"}
    typed |= {"markup": "8 öre", "parts": ["export", "days"], "source": "entity", "holidays": "25 dec"}
    step = await sweden.hass.config_entries.flow.async_init(DOMAIN, context={"source": "user"})
    forwards = []
    while step["step_id"] != "tariff_days":
        forwards.append(step["step_id"])
        step = await submit(sweden, step, **typed)
    step = await submit(sweden, step, holidays="26 dec", go_back=True)
    for step_id in reversed(forwards[1:]):
        assert step["step_id"] == step_id
        keys = [key for key, field in step["data_schema"].schema.items() if not isinstance(field, section)]
        assert all(
            f"component.{DOMAIN}.config.step.{step_id}.data.{key}" in texts for key in keys if key != "next_step_id"
        )
        step = await submit(sweden, step, go_back=True, next_step_id="go_back")

    while step["step_id"] != "check":
        step = await submit(sweden, step, next_step_id="price_entity")
    assert all(each in step["description_placeholders"]["summary"] for each in ("1.18 SEK", "2026-12-26"))
    step = await submit(sweden, step, go_to="tariff")
    while step["type"] is FlowResultType.FORM:
        step = await submit(sweden, step, markup="9 öre")
    assert (step["title"], step["data"]["prices"]["tariffs"][0]["costs"]) == ("Stuga", {"markup": 0.09})


async def test_a_german_home_is_shown_no_english(noon):
    noon.hass.config.language = "de"
    winter = NIGHT | {"days": ["tue"], "months": ["dec"]}
    step = await walk(noon, "tariff", tariff=FLAT | {"periods": [winter, NIGHT | {"price": "0.1"}]})
    assert step["description_placeholders"]["day"] == " (Dienstag, Dezember)"
    assert step["description_placeholders"]["listed"].startswith(
        "1. 22:00\u201306:00 · 0.2 EUR/kWh · Dienstag · Dezember\n2."
    )

    await type_tariff(noon, FLAT | {"periods": [winter]}, days={"holidays": "3.10., Karfreitag"})
    page = await check_page(noon, "tariff")
    assert all(each in page["summary"] for each in ("Aktueller Preis", "Dienstag · Dezember", "3 Oktober, Karfreitag"))

"""What prices and limits depend on is reported when it is missing."""

from homeassistant.helpers import issue_registry as ir
import pytest

from tests.home import DOMAIN, PRICE_SENSOR, QUARTER, fill_in, prices

from .helpers import arrive, type_tariff


def told(home):
    (issue,) = ir.async_get(home.hass).issues.values()
    return issue.translation_placeholders


async def change_meters(home, **answers):
    context = {"source": "reconfigure", "entry_id": home.entry.entry_id}
    await fill_in(home.hass.config_entries.flow, DOMAIN, {"next_step_id": "meters"} | answers, context)
    await home.settle()


async def test_a_dead_source_is_reported_within_two_hours_by_its_name_and_time_though_prices_are_known(home):
    home.hass.config.language = "de"
    await home.begin("2026-06-10T14:00", prices(30))
    await home.run_for(1)
    home.hass.states.async_set(PRICE_SENSOR, "unavailable", {"friendly_name": "Börse"})
    await home.run_until("2026-06-10T15:00", QUARTER)
    await home.restart(5)
    assert home.repairs() == []

    await home.run_until("2026-06-10T16:00", QUARTER)
    assert (home.repairs(), told(home)["source"], told(home)["since"]) == (["prices_stale"], "Börse", "14:01")
    assert "keinen Preis" in told(home)["cause"]
    home.publish("2026-06-10", prices(30))
    await home.settle()
    assert home.repairs() == []


async def test_a_deleted_holiday_entity_is_reported_and_an_unavailable_one_is_not(home):
    await arrive(home, "2026-06-10T14:00")
    home.hass.states.async_set("input_boolean.holiday", "unavailable")
    await type_tariff(home, {"price": "0.3"}, days={"holiday_entity_id": "input_boolean.holiday"})
    await home.run_until("2026-06-10T15:00", QUARTER)
    assert home.repairs() == []
    home.hass.states.async_remove("input_boolean.holiday")
    await home.run_until("2026-06-10T15:45", QUARTER)
    assert (home.repairs(), told(home)["entities"]) == (["tariff_entity_gone"], "input_boolean.holiday")


@pytest.mark.parametrize(
    ("parts", "repair"),
    [
        ({"demand": {"price": "5"}}, "bill_unmetered"),
        ({"limits": {"periods": [{"start": "8", "end": "24", "limit_kw": "4,6"}]}}, "limit_unmetered"),
    ],
)
async def test_a_demand_charge_or_a_limit_is_reported_until_it_has_a_meter(home, parts, repair):
    await arrive(home, "2026-06-10T14:00")
    await type_tariff(home, {"price": "0.3"}, **parts)
    await home.run_until("2026-06-10T14:45", QUARTER)
    assert home.repairs() == [repair]
    await change_meters(home, grid_power=[await home.meter("grid", 300)])
    assert home.repairs() == []


async def test_cleared_meters_are_not_filled_in_again_from_the_energy_dashboard(home, monkeypatch):
    async def dashboard(hass):
        return {"import_energy": ["sensor.grid_energy"]}

    monkeypatch.setattr("custom_components.antwatt.flows.house.async_dashboard_meters", dashboard)
    await home.begin("2026-06-10T14:00", prices(30))
    assert home.entry.data["meters"] == {"import_energy": ["sensor.grid_energy"]}
    await change_meters(home, import_energy=[])
    await change_meters(home)
    assert home.entry.data["meters"] == {}

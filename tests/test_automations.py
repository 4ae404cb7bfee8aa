"""Triggers, blueprints and the logbook."""

from unittest.mock import patch

from homeassistant.core import callback
from homeassistant.helpers import area_registry as ar
from homeassistant.helpers import device_registry as dr
from homeassistant.helpers.trigger import async_get_all_descriptions
from homeassistant.setup import async_setup_component
import pytest
from pytest_homeassistant_custom_component.common import MockConfigEntry, async_mock_service
from pytest_homeassistant_custom_component.components.recorder.common import async_wait_recording_done

from tests.home import MINUTE, prices
from tests.users import log_in

KINDS = ("planned", "started", "finished", "deadline_at_risk")
WASH = {"power_kw": 1.5, "run_time": {"minutes": 30}}


@pytest.fixture
def hass_config_dir(tmp_path):
    """Give the blueprints a folder of their own."""
    return str(tmp_path)


async def automate(home, *automations):
    assert await async_setup_component(home.hass, "automation", {})
    await home.settle()
    with patch("homeassistant.config.load_yaml_config_file", return_value={"automation": list(automations)}):
        await home.call("automation", "reload")
    assert [state.state for state in home.hass.states.async_all("automation")] == ["on"] * len(automations)


async def listen(home, kinds, **trigger):
    said = {"text": "{{ trigger.platform }} {{ trigger.name }}: {{ trigger.reason_code }}"}
    triggers = [{"trigger": f"antwatt.{kind}", **trigger} for kind in kinds]
    await automate(home, {"triggers": triggers, "actions": {"action": "test.say", "data": said}, "mode": "queued"})
    return async_mock_service(home.hass, "test", "say")


async def test_a_run_is_announced_once_as_planned_started_and_finished_even_across_a_reload(home):
    await home.begin("2027-01-12 10:30", prices(11))
    await home.add("shiftable", "washer", **WASH)
    calls = await listen(home, KINDS)

    await home.request("washer")
    await home.reload()
    await home.run_until("2027-01-12 11:15", 5 * MINUTE)
    await home.reload()
    await home.run_until("2027-01-12 12:00", 5 * MINUTE)

    assert [call.data["text"] for call in calls] == [
        "antwatt.planned washer: waits_for_price",
        "antwatt.started washer: programme_running",
        "antwatt.finished washer: nothing_planned",
    ]
    assert {f"antwatt.{kind}" for kind in KINDS} <= {
        name for name, description in (await async_get_all_descriptions(home.hass)).items() if description
    }


@pytest.mark.parametrize("by", ["device_id", "entity_id", "area_id"])
async def test_a_trigger_hears_only_its_target(home, by):
    await home.begin("2027-01-12 10:00", prices())
    for name in ("washer", "dryer"):
        await home.add("shiftable", name, **WASH)
    area = ar.async_get(home.hass).async_create("Cellar")
    ids = {"device_id": home.device_id("dryer"), "entity_id": home.entity_id("dryer", "planned_on"), "area_id": area.id}
    calls = await listen(home, ["deadline_at_risk"], target={by: ids[by]})
    dr.async_get(home.hass).async_update_device(ids["device_id"], area_id=area.id)

    for name in ("washer", "dryer"):
        await home.request(name, earliest="2027-01-12 11:00", deadline="2027-01-12 11:10")

    assert [call.data["text"] for call in calls] == ["antwatt.deadline_at_risk dryer: late"]


async def test_the_blueprint_switches_anything_with_the_plan(home):
    await home.begin("2027-01-12 10:30", prices(11))
    await home.add("elastic", "pump", power_kw=1, run_time={"hours": 1})
    await home.switch("pump", "automatic", False)
    valve, calls = await home.plug_in("valve"), async_mock_service(home.hass, "test", "say")
    inputs = {
        "planned_on": home.entity_id("pump", "planned_on"),
        "switched": {"entity_id": valve.entity_id},
        **{f"{edge}_actions": [{"action": "test.say", "data": {"text": edge}}] for edge in ("start", "stop")},
    }
    await automate(home, {"use_blueprint": {"path": "antwatt/follow_plan.yaml", "input": inputs}})

    await home.run_until("2027-01-12 11:30", 5 * MINUTE)
    await home.reload()
    await home.run_until("2027-01-12 12:15", 5 * MINUTE)

    assert valve.clock_runs == ["11:00-12:00"]
    assert [call.data["text"] for call in calls] == ["start", "stop"]


async def test_the_blueprint_tells_a_phone_whose_button_runs_the_device(home):
    await home.begin("2027-01-12 10:00", prices(13))
    washer = await home.add("shiftable", "washer", **WASH)
    app = MockConfigEntry(domain="mobile_app")
    app.add_to_hass(home.hass)
    phone = dr.async_get(home.hass).async_get_or_create(
        config_entry_id=app.entry_id, identifiers={("mobile_app", "1")}, name="My phone"
    )
    sent = async_mock_service(home.hass, "notify", "mobile_app_my_phone")
    inputs = {"devices": [home.device_id("washer")], "phone": phone.id}
    await automate(home, {"use_blueprint": {"path": "antwatt/notify_run_now.yaml", "input": inputs}})

    await home.request("washer")
    (told,) = (call.data for call in sent)
    assert (told["title"], told["message"]) == ("washer", "Waits until 13:00: 0.26 EUR cheaper than now")
    (button,) = told["data"]["actions"]
    for action, on in (("OPEN_GATE", False), (button["action"], True)):
        home.hass.bus.async_fire("mobile_app_notification_action", {"action": action})
        await home.settle()
        assert washer.is_on is on

    assert sent[-1].data == {"message": "clear_notification", "data": {"tag": told["data"]["tag"]}}


async def test_the_logbook_names_antwatt_and_its_reason_as_the_cause_of_a_switch(recorded_home, hass_client):
    home = recorded_home
    await home.begin("2027-01-12 10:00", prices(13))
    assert await async_setup_component(home.hass, "logbook", {})
    washer = await home.add("shiftable", "washer", on=True, **WASH)
    # The logbook takes the earliest event for the cause, and a frozen clock has them all at once.
    home.hass.bus.async_listen("antwatt_event", callback(lambda _: home.freezer.tick(0.001)))
    await home.request("washer")
    await home.switch("Home", "control", False)
    await home.press("washer", "run_now")
    await home.tick()
    await async_wait_recording_done(home.hass)

    _, token = await log_in(home.hass)
    entries = await (await (await hass_client(token)).get("/api/logbook/2027-01-12T00:00:00Z")).json()

    reason = "Waits until 13:00: 0.26 EUR cheaper than now"
    switched = [entry for entry in entries if entry.get("entity_id") == washer.entity_id][-2]
    assert (switched["state"], switched["context_name"]) == ("off", "Antwatt")
    assert switched["context_message"] == f"sent “off” to washer. {reason}"
    assert ("Antwatt", f"planned washer. {reason}") in [(entry.get("name"), entry.get("message")) for entry in entries]
    (started,) = (entry["message"] for entry in entries if "washer started" in entry.get("message", ""))
    assert started.endswith("(only observing: nothing was switched)")

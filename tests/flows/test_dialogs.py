"""The dialogs take what makes sense, and otherwise say what is wrong and keep what was typed."""

import json
from pathlib import Path

from homeassistant.data_entry_flow import FlowResultType, section
from homeassistant.helpers import device_registry as dr
import pytest

from custom_components import antwatt
from custom_components.antwatt.devices import KINDS
from tests.home import answers_for, fill_in, prices

STRINGS = json.loads((Path(antwatt.__file__).parent / "translations/en.json").read_text())
RUN = {"name": "Pump", "entity_id": "switch.pump_plug", "power_kw": 1.1, "run_time": {"hours": 2}}


@pytest.fixture
async def home(home):
    await home.begin("2027-01-12 10:00", prices(13, 14), grid_limit_kw=9)
    await home.plug_in("pump")
    return home


@pytest.mark.parametrize(
    ("kind", "wrong", "errors"),
    [
        ("elastic", {"name": "  "}, {"name": "bad_name"}),
        ("elastic", {"name": "x" * 101}, {"name": "bad_name"}),
        ("elastic", {"power_kw": 0}, {"power_kw": "bad_number"}),
        ("elastic", {"power_kw": "1,1,1"}, {"power_kw": "bad_number"}),
        ("elastic", {"power_kw": "2 hp"}, {"power_kw": "bad_number"}),
        ("elastic", {"extra_below_price": "1,250"}, {"extra_below_price": "two_readings", "more": "in_section"}),
        ("elastic", {"power_kw": 1100}, {"power_kw": "looks_like_watts"}),
        ("elastic", {"power_kw": 11}, {"power_kw": "over_grid_limit"}),
        ("elastic", {"run_time": {"hours": 0}}, {"run_time": "bad_duration"}),
        ("elastic", {"run_time": {"hours": 25}}, {"run_time": "bad_duration"}),
        ("elastic", {"earliest": "23:00:00", "deadline": "00:30:00"}, {"run_time": "longer_than_window"}),
        ("elastic", {"entity_id": "switch.missing"}, {"entity_id": "unknown_entity"}),
        ("elastic", {"entity_id": "switch.home_control"}, {"entity_id": "own_entity"}),
        ("elastic", {"power_sensor": "sensor.spot_price"}, {"power_sensor": "not_power"}),
        ("elastic", {"min_on": {"hours": 3}}, {"min_on": "longer_than_run_time", "rules": "in_section"}),
        ("elastic", {"weekdays": []}, {"weekdays": "no_days", "rules": "in_section"}),
        ("shiftable", {"power_kw": -1}, {"power_kw": "bad_number"}),
        ("shiftable", {"ask": "catch"}, {"ask": "catch_needs_meter"}),
        ("shiftable", {"ask": "when_ready"}, {"ask": "ready_needed"}),
        ("shiftable", {"quiet_from": "22:00:00"}, {"quiet_until": "bad_quiet_hours", "timing": "in_section"}),
        ("fixed", {"power_kw": None}, {"power_kw": "power_needed"}),
        ("fixed", {"entity_id": "sensor.spot_price"}, {"entity_id": "not_power"}),
    ],
)
async def test_a_wrong_value_gets_an_error_at_its_field_and_what_was_typed_is_kept(home, kind, wrong, errors):
    step = await home.try_adding(kind, **RUN | wrong)

    assert step["errors"] == errors
    for code in errors.values():
        assert "{" not in STRINGS["config_subentries"][kind]["error"][code].format(**step["description_placeholders"])
    schema = step["data_schema"]
    assert schema(answers_for(schema, {})) == schema(answers_for(schema, RUN | wrong))
    assert not home.entry.subentries


@pytest.mark.parametrize("given", ["8,2", " 8.2 kW", "8,200", 8.2])
async def test_a_number_is_read_with_a_comma_or_a_point_and_is_shown_again_as_it_was_read(home, given):
    await home.try_adding("elastic", **RUN | {"power_kw": given, "extra_below_price": 0})
    await home.change("Pump")

    data = home.subentry("Pump").data
    assert (data["power_kw"], data["extra_below_price"]) == (8.2, 0)


async def test_an_error_in_a_section_names_its_field(home):
    step = await home.try_adding("elastic", **RUN, priority=11)

    assert (
        step["description_placeholders"].items()
        >= {"field": "Priority", "fault": "Enter a number from 1 to 10."}.items()
    )


@pytest.mark.parametrize("kind", KINDS)
async def test_every_field_has_a_label_and_a_line_of_help(home, kind):
    step = await home.hass.config_entries.subentries.async_init((home.entry.entry_id, kind), context={"source": "user"})

    def check(schema, strings):
        for key, field in schema.schema.items():
            if isinstance(field, section):
                check(field.schema, strings["sections"][key])
            else:
                assert strings["data"][key]
                assert strings["data_description"][key]

    check(step["data_schema"], STRINGS["config_subentries"][kind]["step"]["pick"])
    step = await home.hass.config_entries.subentries.async_configure(step["flow_id"], {})
    check(step["data_schema"], STRINGS["config_subentries"][kind]["step"]["user"])


async def test_a_device_can_be_renamed_changed_and_removed(home):
    await home.try_adding("elastic", **RUN, power_sensor=await home.meter("pump", 0), min_off={"minutes": 10})

    step = await home.change("Pump", name="<b>{Pool}</b>", power_kw=2, power_sensor=None)

    assert step["reason"] == "reconfigure_successful"
    data = home.subentry("<b>{Pool}</b>").data
    assert (data["power_kw"], data["min_off"], "power_sensor" in data) == (2, {"minutes": 10}, False)
    status = home.entity_id("<b>{Pool}</b>", "status")
    await home.remove("<b>{Pool}</b>")
    assert home.hass.states.get(status) is None


async def test_two_devices_or_homes_cannot_control_one_entity(home):
    await home.try_adding("elastic", **RUN)
    assert (await home.try_adding("shiftable", **RUN | {"name": "Washer"}))["errors"] == {"entity_id": "entity_in_use"}

    home.entry = await home.add_home(name="Annex")
    step = await home.try_adding("elastic", **RUN)
    assert step["description_placeholders"] == {"device": "Pump", "home": "Home", "found": ""}


async def test_an_order_cannot_loop_and_survives_the_removal_of_its_leader(home):
    await home.add("shiftable", "washer", power_kw=1, run_time={"hours": 1})
    await home.add("shiftable", "dryer", power_kw=1, run_time={"hours": 1}, after=home.subentry("washer").subentry_id)

    step = await home.change("washer", after=home.subentry("dryer").subentry_id)
    assert step["errors"]["after"] == "order_loops"

    await home.add("shiftable", "dishwasher", power_kw=1, run_time={"hours": 1})
    await home.remove("washer")
    assert (await home.change("dryer", power_kw=2))["type"] is FlowResultType.ABORT


async def test_the_homes_name_and_limit_can_be_changed_and_the_limit_removed(home):
    flows, before = home.hass.config_entries.flow, dict(home.entry.data)
    context = {"source": "reconfigure", "entry_id": home.entry.entry_id}

    step = await fill_in(flows, "antwatt", {"next_step_id": "user", "grid_limit_kw": 0}, context)
    assert step["errors"] == {"grid_limit_kw": "bad_number"}
    flows.async_abort(step["flow_id"])
    await fill_in(flows, "antwatt", {"next_step_id": "user", "name": "Cabin", "grid_limit_kw": None}, context)
    await home.settle()

    assert (home.entry.title, home.entry.data) == ("Cabin", {"prices": before["prices"]})
    assert home.state("Cabin", "control").state == "on"


async def test_a_home_takes_a_hundred_devices_at_most(home, monkeypatch):
    monkeypatch.setattr("custom_components.antwatt.forms.device.MAX_DEVICES", 1)
    await home.try_adding("elastic", **RUN)

    assert (await home.try_adding("fixed", **RUN))["reason"] == "too_many_devices"


async def test_a_change_is_checked_against_the_run_time_and_deadline_that_the_entities_hold(home):
    await home.try_adding("elastic", **RUN, earliest="08:00:00", deadline="20:00:00")
    await home.set_number("Pump", "run_time", 300)

    assert (await home.change("Pump", earliest="16:00:00"))["errors"] == {"base": "longer_than_window"}
    assert (await home.change("Pump", min_on={"hours": 6}))["errors"]["min_on"] == "longer_than_run_time"
    assert (await home.change("Pump", min_on={"hours": 3}))["type"] is FlowResultType.ABORT


async def test_a_new_name_must_differ_from_the_others_but_old_namesakes_can_be_changed(home):
    await home.try_adding("elastic", **RUN)
    await home.add("elastic", "heater", power_kw=1, run_time={"hours": 1})

    assert (await home.change("heater", name=" pump"))["errors"] == {"name": "name_in_use"}
    home.hass.config_entries.async_update_subentry(home.entry, home.subentry("heater"), title="Pump")
    await home.settle()
    assert (await home.change("Pump", power_kw=2))["type"] is FlowResultType.ABORT


async def test_a_name_is_the_same_on_the_page_in_the_form_and_in_the_plan(home):
    await home.try_adding("elastic", **RUN)
    devices, device_id = dr.async_get(home.hass), home.device_id("Pump")

    for old, new in (("Pump", "Pool"), ("Home", "Cabin")):
        devices.async_update_device(home.device_id(old), name_by_user=new)
        await home.settle()
    assert (home.entry.title, [each["name"] for each in (await home.plan())["devices"]]) == ("Cabin", ["Pool"])

    await home.change("Pool", name="Pond")
    assert (devices.async_get(device_id).name, devices.async_get(device_id).name_by_user) == ("Pond", None)

"""What a release stored opens whole. `KEEP_SAMPLE=name` writes a sample of today's formats."""

from copy import deepcopy
from datetime import timedelta
import json
import os
from pathlib import Path

from homeassistant.config_entries import ConfigEntryState
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.json import json_dumps
import pytest
from pytest_homeassistant_custom_component.common import (
    MockConfigEntry,
    RegistryEntryWithDefaults,
    async_capture_events,
    mock_registry,
)

from tests.home import DOMAIN, QUARTER
from tests.upgrades.whole_home import PAUSES, begin_whole_home, own_entities, settle_in

FOLDER = Path(__file__).with_name("samples")
SAMPLES = {path.stem: json.loads(path.read_text()) for path in sorted(FOLDER.glob("*.json"))}
# A better planner may change the plan, but not these.
LASTING = ("control", "comfort", "automatic", "deadline", "run_time", "saving", "possible_saving")
MACHINES = ("Washing machine", "Dishwasher")


def lasting_states(home):
    entities = [each for each in own_entities(home) if each.translation_key in LASTING]
    states = {each.unique_id: home.hass.states.get(each.entity_id).state for each in entities}
    return states | {name: home.status(name) for name in MACHINES}


def stores_of(storage):
    return {key: content for key, content in storage.items() if key.startswith(f"{DOMAIN}.")}


async def open_sample(home, storage, sample):
    await settle_in(home, PAUSES)
    registered = [
        RegistryEntryWithDefaults(**row, platform="simulated_home", unique_id=row["id"]) for row in sample["registry"]
    ]
    mock_registry(home.hass, {entity.entity_id: entity for entity in registered})
    for state in sample["states"]:
        home.hass.states.async_set(state["entity_id"], state["state"], state["attributes"])
    storage.update(deepcopy(sample["stores"]))
    home.entry = MockConfigEntry(domain=DOMAIN, **sample["entry"])
    home.entry.add_to_hass(home.hass)
    await home.start()
    # A write that is due this very moment keeps the loop spinning on a frozen clock, which starves the planner.
    await home.tick(timedelta(milliseconds=1))


async def test_todays_formats_have_a_sample(recorded_home, hass_storage):
    home, hass = recorded_home, recorded_home.hass
    await begin_whole_home(home)
    await home.set_number(home.entry.title, "comfort", 0.05)
    await home.set_number("Pool pump", "run_time", 200)
    await home.switch("Dehumidifier", "automatic", False)
    await home.request("Dishwasher", earliest="2027-01-12 22:00", deadline="2027-01-13 06:00")
    entry = {"config_entry_id": home.entry.entry_id}
    await home.call(DOMAIN, "limit_power", **entry, power_kw=6, end="2027-01-12 20:00")
    await home.call(DOMAIN, "add_price_event", **entry, price=1.5, start="2027-01-12 18:00", end="2027-01-12 19:00")
    await home.run_until("2027-01-12 10:15", QUARTER)
    await home.press("Washing machine", "run_now")
    await home.run_until(PAUSES, QUARTER)
    await home.reload()
    others = er.async_entries_for_config_entry(
        er.async_get(hass), hass.config_entries.async_entries("simulated_home")[0].entry_id
    )
    stored = home.entry.as_dict()
    sample = {
        "entry": {key: stored[key] for key in ("entry_id", "title", "data", "version", "minor_version")},
        "stores": stores_of(hass_storage),
        "registry": [{"entity_id": each.entity_id, "id": each.id} for each in others],
        "states": [
            {
                "entity_id": each.entity_id,
                "state": (state := hass.states.get(each.entity_id)).state,
                "attributes": state.attributes,
            }
            for each in others
        ],
        "expected": lasting_states(home),
    }
    sample["entry"]["subentries_data"] = stored["subentries"]

    if name := os.environ.get("KEEP_SAMPLE"):
        SAMPLES[name] = json.loads(json_dumps(sample))
        await hass.async_add_executor_job(
            (FOLDER / f"{name}.json").write_text, json.dumps(SAMPLES[name], indent=1) + "\n"
        )
    assert versions(sample) in [versions(each) for each in SAMPLES.values()]


def versions(sample):
    stores = {key.replace(sample["entry"]["entry_id"], ""): each["version"] for key, each in sample["stores"].items()}
    return sample["entry"]["version"], sample["entry"]["minor_version"], stores


@pytest.mark.parametrize("name", SAMPLES)
async def test_a_sample_opens_whole_and_its_dialogs_open(recorded_home, hass_storage, name):
    home = recorded_home
    calls = async_capture_events(home.hass, "call_service")
    await open_sample(home, hass_storage, SAMPLES[name])

    assert (home.entry.state, home.repairs()) == (ConfigEntryState.LOADED, [])
    assert lasting_states(home).items() >= SAMPLES[name]["expected"].items()
    assert not [call for call in calls if "machine" in str(call.data) or "dishwasher" in str(call.data)]
    assert max(slot["price"] for slot in (await home.plan())["slots"]) >= 1.5
    for subentry in list(home.entry.subentries.values()):
        assert (await home.change(subentry.title))["reason"] == "reconfigure_successful"
        assert home.subentry(subentry.title).data.items() >= subentry.data.items()


@pytest.mark.parametrize("suffix", ["", ".ledger"])
async def test_a_damaged_store_is_set_aside_with_a_repair_and_the_home_goes_on(recorded_home, hass_storage, suffix):
    home, sample = recorded_home, deepcopy(SAMPLES[max(SAMPLES)])
    key = f"{DOMAIN}.{sample['entry']['entry_id']}{suffix}"
    sample["stores"][key]["data"] = damage = {"devices": 7, "real": {"totals": {"pump": "much"}}}
    await open_sample(home, hass_storage, sample)

    assert home.repairs() == ["damaged_store" if suffix else "store_lost"]
    assert hass_storage[f"{key}.damaged"]["data"] == damage
    assert await home.planned("Pool pump")


async def test_what_a_later_release_stored_is_left_untouched(recorded_home, hass_storage):
    home, sample = recorded_home, deepcopy(SAMPLES[max(SAMPLES)])
    home.expects_errors = True
    sample["stores"][f"{DOMAIN}.{sample['entry']['entry_id']}"]["version"] = 99

    with pytest.raises(AssertionError):
        await open_sample(home, hass_storage, sample)

    assert home.entry.state is ConfigEntryState.SETUP_ERROR
    assert stores_of(hass_storage) == sample["stores"]

"""The keys in stores and in subentries are pinned. `KEEP_KEYS=1` writes today's down, for a new format."""

from dataclasses import fields, is_dataclass
from importlib import import_module
import json
import os
from pathlib import Path

from homeassistant.helpers.entity import EntityDescription

from custom_components.antwatt.devices import KINDS
from custom_components.antwatt.house.meters import Sources
from custom_components.antwatt.prices.reader import Layout
from custom_components.antwatt.storage import records
from tests.test_structure import FILES
from tests.upgrades.whole_home import begin_whole_home

KEPT = Path(__file__).with_name("keys.json")
PINNED = json.loads(KEPT.read_text()) if KEPT.exists() else {}
MODULES = [import_module(f"custom_components.{module}") for module in FILES]
TYPES = {each for module in MODULES for each in vars(module).values() if isinstance(each, type)}
CLASSES = {each for each in TYPES if is_dataclass(each) and not issubclass(each, EntityDescription)}


def stored_keys(kind):
    try:
        return " ".join(sorted(records.layout(kind)))
    except NotImplementedError:
        return None


def names(kind):
    return sorted(field.name for field in fields(kind))


async def test_no_stored_key_has_changed(recorded_home, hass_storage):
    await begin_whole_home(recorded_home)
    await recorded_home.stop()
    devices = hass_storage[f"antwatt.{recorded_home.entry.entry_id}"]["data"]["devices"]
    today = {
        "records": sorted(set(filter(None, map(stored_keys, CLASSES)))),
        "parts": sorted({part for device in devices.values() for part in device["parts"]}),
        "settings": {name: names(kind.flow.settings_type) for name, kind in KINDS.items()}
        | {"meters": names(Sources), "layout": names(Layout)},
    }

    if os.environ.get("KEEP_KEYS"):
        PINNED.update(today)
        await recorded_home.hass.async_add_executor_job(KEPT.write_text, json.dumps(today, indent=1) + "\n")
    assert today == PINNED

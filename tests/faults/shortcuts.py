"""What makes a simulated day cheap."""

from contextlib import contextmanager
import gc
from unittest.mock import patch

from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.json import json_bytes
from homeassistant.helpers.storage import Store
from homeassistant.util.json import json_loads

from custom_components.antwatt.model.slots import Slots

# No need in these homes is known more than a day ahead, and the longest day has 25 hours.
QUARTERS_AHEAD = 4 * 25


@contextmanager
def cheap_home_assistant(hass, storage):
    """Do without threads, without a mock's record of each write, and without searching old objects for garbage."""

    def run_at_once(job, *args):
        future = hass.loop.create_future()
        try:
            future.set_result(job(*args))
        except Exception as error:
            future.set_exception(error)
        return future

    async def write(store, *args):
        data = args[-1]
        if "data_func" in data and "ledger" in store.key:
            return  # It is the largest, and no claim is about savings. It is still written at each stop.
        if "data_func" in data:
            data["data"] = data.pop("data_func")()
        storage[store.key] = json_loads(json_bytes(data))

    gc.freeze()
    try:
        with patch.object(hass, "async_add_executor_job", run_at_once), patch.object(Store, "_async_write_data", write):
            yield
    finally:
        gc.unfreeze()


@contextmanager
def rough_plans():
    """Plan a day ahead, with first plans from one sweep, and on a coarse grid of temperatures."""
    with (
        patch.object(Slots.__init__, "__defaults__", (QUARTERS_AHEAD,)),
        patch("custom_components.antwatt.planner.scouts.SWEEPS", 0),
        patch("custom_components.antwatt.planner.thermal.CELLS", 32),
    ):
        yield


async def keep_only_statuses(home):
    """Disable Antwatt's other entities, as a user may."""
    registry = er.async_get(home.hass)
    for entity in er.async_entries_for_config_entry(registry, home.entry.entry_id):
        if entity.translation_key != "status":
            registry.async_update_entity(entity.entity_id, disabled_by=er.RegistryEntryDisabler.USER)
    await home.settle()
    await home.reload()

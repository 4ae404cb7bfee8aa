"""What `antwatt.get_history` returns."""

from datetime import datetime
from typing import Any

from ..common.lookup import registered_id
from ..control.home import Home
from ..ledger.days import Entry, Share
from ..ledger.past import Past
from ..model.clock import HOUR
from .responses import rounded, run_response


async def async_history_response(home: Home, past: Past, now: datetime) -> dict[str, Any]:
    """List the slots that were seen, and each device's runs. A device that has been removed has no id."""
    entries, shares = past.entries, past.shares
    return {
        "slots": await home.hass.async_add_executor_job(lambda: [slot_response(entry, now) for entry in entries]),
        "cost": rounded(sum(entry.cost for entry in entries)),
        "demand_cost": rounded(sum(entry.demand_cost for entry in entries)),
        "saving": rounded(sum(entry.saving for entry in entries)),
        "devices": [
            device_response(home, owner, name, shares.get(owner, Share()))
            | {"runs": [run_response(home, run) for run in past.runs.get(owner, [])]}
            for owner, name in names_in(home, past).items()
        ],
    }


def names_in(home: Home, past: Past) -> dict[str, str]:
    """Name the home's devices, and after them the removed ones that have a part in the past."""
    present = {key: device.name for key, device in home.devices.items()}
    return present | {owner: past.names.get(owner, "") for owner in sorted(past.shares.keys() - present.keys())}


def device_response(home: Home, owner: str, name: str, share: Share) -> dict[str, Any]:
    """Describe a device's part."""
    return {
        "name": name,
        "device_id": registered_id(home.hass, home.entry.entry_id, owner),
        "energy_kwh": rounded(share.energy_kwh, 3),
        "cost": rounded(share.cost),
        "saving": rounded(share.saving),
    }


def slot_response(entry: Entry, now: datetime) -> dict[str, Any]:
    """Describe an entry as a slot of the plan is described. The present one ends now."""
    end = now if entry.start < now < entry.end else entry.end
    hours = (end - entry.start) / HOUR
    return {
        "start": entry.start.isoformat(),
        "end": end.isoformat(),
        "price": rounded(entry.price, 6),
        "estimated": entry.estimated,
        "grid_kw": rounded(entry.grid_kwh / hours, 3),
        "export_price": rounded(entry.export_price, 6),
        "generation_kw": rounded(entry.generation_kwh / hours, 3),
    }

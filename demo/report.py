"""The plan as text."""

from datetime import datetime
from typing import Any
from zoneinfo import ZoneInfo

MOST_RUNS = 3


def describe(plan: dict[str, Any], zone: ZoneInfo) -> str:
    """List each device's next runs by the home's clock."""
    width = max((len(device["name"]) for device in plan["devices"]), default=0)
    lines = [
        f"  {device['name']:{width}}  {_runs(device['runs'], zone) or device['reason']}" for device in plan["devices"]
    ]
    return "\n".join([f"The plan, in {zone} time, where it is now {datetime.now(zone):%a %H:%M}:", *lines])


def _runs(runs: list[dict[str, str]], zone: ZoneInfo) -> str:
    texts = [_run(run, zone) for run in runs[:MOST_RUNS]]
    if len(runs) > MOST_RUNS:
        texts.append(f"and {len(runs) - MOST_RUNS} more")
    return ", ".join(texts)


def _run(run: dict[str, str], zone: ZoneInfo) -> str:
    start, end = (datetime.fromisoformat(run[edge]).astimezone(zone) for edge in ("start", "end"))
    return f"{start:%a %H:%M} to {end:{'%H:%M' if end.date() == start.date() else '%a %H:%M'}}"

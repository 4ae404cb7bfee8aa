"""Where the sun's power goes now, by the home's live readings."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime
from itertools import accumulate, pairwise

from ..control.home import Home
from ..learning.sun import DARK_KW
from ..model.report import Role, Usage

# The card shows hundredths of a kW.
STEPS_PER_KW = 100


@dataclass(frozen=True, kw_only=True)
class Sunshine:
    """The solar power and its parts, which add up to it. No part is zero."""

    solar_kw: float
    parts_kw: dict[str, float]
    """By a device's id, or by `battery`, `grid` and one of `REST`."""


# What takes the rest, by whether the grid's power and the battery's are known.
REST = {
    (True, True): "house",
    (True, False): "house_and_battery",
    (False, True): "house_and_grid",
    (False, False): "elsewhere",
}


def sun_sensors(home: Home) -> set[str]:
    """List the entities whose changes move the sun's parts."""
    meters = home.house.meters
    if not meters.generation.sensors:
        return set()
    own = [device.settings.power_sensor for device in home.devices.values()]
    watched = [entity_id for device in home.devices.values() for entity_id in device.watched]
    return {*meters.generation.sensors, *meters.grid.sensors, *meters.battery.sensors, *filter(None, own), *watched}


def sunshine(home: Home, now: datetime) -> Sunshine | None:
    """Give the sun to the loads alike, then to the battery, then to the grid. Without a reading or sun, return None."""
    solar_kw = home.house.meters.generation.power_kw()
    if solar_kw is None or solar_kw < DARK_KW:
        return None
    usages = {key: device.usage(now) for key, device in home.devices.items() if device.role is not Role.BATTERY}
    grid_kw, charge_kw = home.house.grid_kw(), _charge_kw(home, now)
    used_kw = max(solar_kw + (grid_kw or 0.0) - (charge_kw or 0.0), 0)
    if grid_kw is None:
        used_kw = max(used_kw, sum(usage.draw_kw or 0.0 for usage in usages.values()))
    loads_kw = _within(used_kw, usages)
    loads_kw = {REST[grid_kw is not None, charge_kw is not None]: used_kw - sum(loads_kw.values()), **loads_kw}
    sunny_share = solar_kw / max(used_kw, solar_kw)
    parts_kw = {key: power_kw * sunny_share for key, power_kw in loads_kw.items()}
    spare_kw = max(solar_kw - used_kw, 0)
    stored_kw = min(max(charge_kw or 0.0, 0), spare_kw)
    return _rounded(parts_kw | {"battery": stored_kw, "grid": spare_kw - stored_kw})


def _charge_kw(home: Home, now: datetime) -> float | None:
    """Return what the batteries take, unless one of them is not measured."""
    meter = home.house.meters.battery
    if (given_kw := meter.power_kw()) is not None:
        return -given_kw
    measured_kw = [device.usage(now).measured_kw for device in home.devices.values() if device.role is Role.BATTERY]
    if None in measured_kw or (meter.exists and not measured_kw):
        return None
    return sum(filter(None, measured_kw))


def _within(used_kw: float, usages: Mapping[str, Usage]) -> dict[str, float]:
    """Cut the devices' draws down to what the home uses in all. Estimates give way before readings do."""
    measured = {key: max(usage.measured_kw, 0) for key, usage in usages.items() if usage.measured_kw is not None}
    estimated = {key: usage.estimated_kw or 0.0 for key, usage in usages.items() if key not in measured}
    fitted: dict[str, float] = {}
    for draws_kw in (measured, estimated):
        room_kw, total_kw = max(used_kw - sum(fitted.values()), 0), sum(draws_kw.values())
        share = room_kw / total_kw if total_kw > room_kw else 1.0
        fitted |= {key: power_kw * share for key, power_kw in draws_kw.items()}
    return {key: fitted[key] for key in usages}


def _rounded(parts_kw: Mapping[str, float]) -> Sunshine:
    """Round the running total and not each part, so that the parts still add up."""
    totals = [round(total_kw * STEPS_PER_KW) for total_kw in accumulate(parts_kw.values(), initial=0.0)]
    steps = dict(zip(parts_kw, (after - before for before, after in pairwise(totals)), strict=True))
    return Sunshine(
        solar_kw=totals[-1] / STEPS_PER_KW,
        parts_kw={key: count / STEPS_PER_KW for key, count in steps.items() if count > 0},
    )

"""The paper's homes and users, and what they do without a controller."""

import numpy as np

from ..referee.homes import generate
from ..referee.score import Document

USERS = "passive", "semi-active", "active"
SOLAR_KW = 3 * np.maximum(np.sin(np.pi * (np.arange(24) + 0.5 - 6) / 12), 0)
BATTERY = {
    "id": "battery",
    "initial_kwh": 0.0,
    "min_kwh": 0.0,
    "max_kwh": 5.0,
    "final_kwh": 0.0,
    "charge_kw": 2.5,
    "discharge_kw": 2.5,
    "efficiency": 0.95,
    "wear_cost": 0.0,
}


def household(seed: int, user: str, most_wait: int = 5) -> Document:
    """Return one home. The seed draws its run lengths and block thresholds, which the paper does not give."""
    home = generate("paper", seed)
    return home | {
        "block_mode": "whole",
        "generation_kw": (SOLAR_KW.round(3) * (user != "passive")).tolist(),
        "batteries": [BATTERY] * (user == "active"),
        "shiftable": [job | {"latest": min(job["latest"], job["earliest"] + most_wait)} for job in home["shiftable"]],
    }


def battery_by_rule(home: Document, draw_kw: np.ndarray) -> np.ndarray:
    """Store surplus sun, and give it back while the price is at its highest. The last axis is the hour."""
    power_kw, level_kwh = np.zeros(draw_kw.shape), np.zeros(draw_kw.shape[:-1])
    for battery in home["batteries"]:
        efficiency, dearest = battery["efficiency"], max(home["import_price"])
        for hour, price in enumerate(home["import_price"]):
            most_kw = np.minimum(battery["charge_kw"], (battery["max_kwh"] - level_kwh) / efficiency)
            least_kw = -np.minimum(battery["discharge_kw"], level_kwh * efficiency) * (price == dearest)
            kw = power_kw[..., hour] = np.minimum(np.maximum(-draw_kw[..., hour], least_kw), most_kw)
            level_kwh += np.where(kw > 0, kw * efficiency, kw / efficiency)
    return power_kw


def draw_kw(home: Document, plan: Document) -> np.ndarray:
    """Return what a plan takes from the grid in each hour, or gives to it."""
    kw = np.subtract(home["fixed_kw"], home["generation_kw"])
    for job in home["shiftable"]:
        kw[plan["shiftable"][job["id"]] :][: len(job["profile_kw"])] += job["profile_kw"]
    for load in home["elastic"]:
        kw += np.array(plan["elastic"][load["id"]]) * load["step_kw"]
    return kw + np.sum(list(plan.get("batteries", {}).values()), axis=0)


def with_battery_by_rule(home: Document, plan: Document) -> Document:
    """Complete a plan of the loads."""
    power_kw = battery_by_rule(home, draw_kw(home, plan)).tolist()
    return plan | {"batteries": {battery["id"]: power_kw for battery in home["batteries"]}}


def unscheduled(home: Document) -> Document:
    """Run each appliance from the moment that its window opens."""
    starts = {job["id"]: job["earliest"] for job in home["shiftable"]}
    steps = {
        load["id"]: [int(0 <= hour - load["start"] < load["need_steps"]) for hour in range(24)]
        for load in home["elastic"]
    }
    return with_battery_by_rule(home, {"shiftable": starts, "elastic": steps})

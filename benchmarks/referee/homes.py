"""Seeded planning problems: made-up households on made-up or recorded prices, sun and weather."""

from pathlib import Path

import numpy as np

from .score import Document
from .series import Days, made_up_days, recorded_days

KINDS = ("paper", "flat", "solar", "heated", "full", "building")
NO_LIMIT = 1000.0


def generate(kind: str, seed: int, recordings: Path | None = None) -> Document:
    """Return the same problem for the same kind and seed."""
    rng = np.random.default_rng([KINDS.index(kind), seed])
    if kind == "paper":
        return _paper(rng, "whole" if seed % 2 else "marginal")
    slots = {"flat": 96, "solar": 96, "heated": 144, "full": 192, "building": 96}[kind]
    cold, odd = kind in ("heated", "full"), seed % 2 == 1
    negative = seed % 4 == 3 and not cold
    weather = rng, slots, cold, negative
    days = recorded_days(recordings, *weather) if recordings else made_up_days(*weather)
    problem = _empty(15, days.price + rng.uniform(0.08, 0.16), days.load_kw)
    problem["export_price"] = _listed(days.price if seed % 4 >= 2 else np.full(slots, 0.06))

    homes = 10 if kind == "building" else 1
    for home in range(homes):
        _add_appliances(problem, rng, f"_{home}" if homes > 1 else "")
    limit = {"flat": 5.75, "solar": 9.2, "heated": 11.5, "full": 13.8, "building": 45.0}[kind]
    problem["fixed_kw"] = _listed(np.minimum(days.load_kw, 3) * homes)
    problem["import_limit_kw"] = [limit] * slots
    if kind != "solar":
        problem["blocks"] = [{"above_kw": round(limit * share, 2), "surcharge": [0.04] * slots} for share in (0.4, 0.7)]
    if kind in ("solar", "full"):
        problem["generation_kw"] = _listed(days.sun * rng.uniform(4, 9))
        problem["export_limit_kw"] = 5.0
        problem["batteries"] = [_battery(rng)] if kind == "full" or odd else []
    if cold:
        problem["thermal"] = [_heat_pump(rng, days), _hot_water(rng, slots)]
    if kind == "full" and odd:
        problem["peak_charge"] = {"per_kw": 1.5, "already_kw": round(rng.uniform(3, 6), 1)}
    return problem


def _listed(values: np.ndarray) -> list[float]:
    return np.round(values, 4).tolist()


def _empty(slot_minutes: int, price: np.ndarray, fixed_kw: np.ndarray) -> Document:
    slots = len(price)
    return {
        "version": 1,
        "slot_minutes": slot_minutes,
        "import_price": _listed(price),
        "export_price": [0.0] * slots,
        "blocks": [],
        "block_mode": "marginal",
        "peak_charge": {"per_kw": 0.0, "already_kw": 0.0},
        "import_limit_kw": [NO_LIMIT] * slots,
        "export_limit_kw": NO_LIMIT,
        "overload_cost": 10.0,
        "fixed_kw": _listed(fixed_kw),
        "generation_kw": [0.0] * slots,
        "shiftable": [],
        "elastic": [],
        "thermal": [],
        "batteries": [],
    }


def _elastic(name: str, step_kw: float, start: int, end: int, need: int, **rules: float) -> Document:
    defaults = {"min_steps": 1, "max_steps": 1, "min_on": 1, "min_off": 1, "max_off": None}
    window = {"start": int(start), "end": int(end), "need_steps": int(need), "start_cost": 0.0}
    return {"id": name, "step_kw": step_kw} | defaults | window | rules


def _paper(rng: np.random.Generator, block_mode: str) -> Document:
    """Tables I to III of Rahim et al. (2016). Rates, run lengths and thresholds are assumed."""
    price = np.array([0.10] * 7 + [0.18] * 9 + [0.32] * 6 + [0.10] * 2)
    fixed = np.zeros(24)
    uses = [(0.6, 17, 24), (0.75, 11, 20), (1.5, 18, 19), (1.18, 19, 20), (0.5, 7, 8), (0.8, 7, 8)]
    for kw, start, end in uses:
        fixed[start:end] += kw
    problem = _empty(60, price, fixed)
    problem["block_mode"] = block_mode
    problem["blocks"] = [
        {"above_kw": round(rng.uniform(low, low + 2), 2), "surcharge": _listed(price * 0.4)} for low in (3, 6)
    ]
    problem["import_limit_kw"] = [10.0] * 24
    for name, alpha, beta, kw in [("washer", 8, 16, 0.78), ("dishwasher", 7, 12, 3.6), ("dryer", 6, 18, 4.4)]:
        length = int(rng.integers(1, 4))
        window = {"earliest": alpha, "latest": min(beta - length, alpha + 5)}
        problem["shiftable"].append({"id": name, "profile_kw": [kw] * length, "wait_cost": 0.01} | window)
    for name, kw, low, high in [
        ("air_conditioner", 1.44, 6, 12),
        ("refrigerator", 0.73, 12, 17),
        ("water_heater", 4.45, 3, 7),
        ("space_heater", 1.5, 5, 10),
    ]:
        problem["elastic"].append(_elastic(name, kw, 6, 24, rng.integers(low, high)))
    return problem


def _add_appliances(problem: Document, rng: np.random.Generator, suffix: str) -> None:
    """Slot 0 is 14:00, when tomorrow's prices have just come out."""
    profiles = {
        "washer": [2.0, 1.6, 0.2, 0.2, 0.2, 0.2, 0.5],
        "dryer": [2.4, 2.4, 2.4, 2.2, 1.8, 0.9],
        "dishwasher": [0.1, 1.9, 1.2, 0.1, 0.1, 0.1, 1.9, 0.6, 0.05, 0.05],
    }
    for name, profile in profiles.items():
        earliest = int(rng.integers(0, 32))
        latest = int(rng.integers(70, 86) if name == "dryer" else rng.integers(44, 62))
        problem["shiftable"].append({
            "id": name + suffix,
            "profile_kw": _listed(np.array(profile) * rng.uniform(0.85, 1.15)),
            "earliest": earliest,
            "latest": latest,
            "wait_cost": float(rng.choice([0.0, 0.002, 0.01])),
            "after": "washer" + suffix if name == "dryer" else None,
        })  # fmt: skip
    car = {"min_steps": 6, "max_steps": 16, "min_on": 2, "start_cost": 0.01}
    problem["elastic"] += [
        _elastic("car" + suffix, 0.23, rng.integers(10, 24), 68, rng.integers(120, 380), **car),
        _elastic("pump" + suffix, 1.1, 0, 96, rng.integers(12, 28), min_on=4, min_off=2, start_cost=0.01),
        _elastic("freezer" + suffix, 0.15, 0, 96, 40, min_on=2, min_off=2, max_off=8),
    ]


def _thermal(name: str, step_kw: float, max_steps: int, initial_c: float, **rest: object) -> Document:
    lists = {key: _listed(value) if isinstance(value, np.ndarray) else value for key, value in rest.items()}
    return {"id": name, "step_kw": step_kw, "min_steps": 1, "max_steps": max_steps, "initial_c": initial_c} | lists


def _heat_pump(rng: np.random.Generator, days: Days) -> Document:
    slots = len(days.outdoor_c)
    hour = (14 + np.arange(1, slots + 1) / 4) % 24
    floor = np.where((hour >= 6.5) & (hour <= 22.5), 20.0, 18.0)
    floor[-1] = 20.5
    steps = int(rng.choice([1, 4]))
    return _thermal(
        "heat_pump", 3.0 / steps, steps, 20.5,
        loss_per_hour=round(rng.uniform(0.015, 0.03), 4),
        gain_c_per_kwh=np.clip(3.0 + 0.07 * days.outdoor_c, 2, 4.5) * 0.13,
        ambient_c=days.outdoor_c, draw_c=np.zeros(slots),
        min_c=floor, max_c=np.full(slots, 22.5), discomfort_cost=2.0,
    )  # fmt: skip


def _hot_water(rng: np.random.Generator, slots: int) -> Document:
    hour = (14 + np.arange(slots) / 4) % 24
    showers = np.isin(hour, [7.0, 7.25, 7.5, 20.0, 20.25, 21.0]) * rng.uniform(2.5, 5, slots)
    floor = np.full(slots, 45.0)
    floor[-1] = 55.0
    return _thermal(
        "hot_water", 3.0, 1, 55.0,
        loss_per_hour=0.008, gain_c_per_kwh=np.full(slots, 4.3),
        ambient_c=np.full(slots, 18.0), draw_c=showers,
        min_c=floor, max_c=np.full(slots, 70.0), discomfort_cost=0.5,
    )  # fmt: skip


def _battery(rng: np.random.Generator) -> Document:
    capacity = round(rng.uniform(5, 14), 1)
    initial = round(capacity * rng.uniform(0.2, 0.8), 2)
    return {
        "id": "battery",
        "max_kwh": capacity,
        "min_kwh": round(capacity * 0.1, 2),
        "initial_kwh": initial,
        "final_kwh": initial,
        "charge_kw": round(capacity * 0.4, 1),
        "discharge_kw": round(capacity * 0.45, 1),
        "efficiency": 0.95,
        "wear_cost": 0.02,
    }


def plain(problem: Document) -> Document:
    """Reduce a problem to what EMHASS can also state, so that both solve the same thing."""
    slots = len(problem["fixed_kw"])
    on_off = {"min_steps": 1, "max_steps": 1}

    def at_full_power(device: Document) -> Document:
        return device | on_off | {"step_kw": round(device["step_kw"] * device["max_steps"], 4)}

    return problem | {
        "blocks": [],
        "peak_charge": {"per_kw": 0.0, "already_kw": 0.0},
        "export_limit_kw": NO_LIMIT,
        "shiftable": [job | {"wait_cost": 0.0, "after": None} for job in problem["shiftable"]],
        "elastic": [
            at_full_power(device)
            | {"need_steps": device["need_steps"] // device["max_steps"], "max_off": None, "start_cost": 0.0}
            for device in problem["elastic"]
        ],
        "thermal": [
            at_full_power(device)
            | {
                "gain_c_per_kwh": [round(float(np.mean(device["gain_c_per_kwh"])), 4)] * slots,
                "min_c": [*device["min_c"][:-2], device["min_c"][-1], 15.0],
                "discomfort_cost": 100.0,
            }
            for device in problem["thermal"]
            if device["id"] == "heat_pump"
        ],
    }

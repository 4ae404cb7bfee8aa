"""Check a plan against its problem and price it."""

from dataclasses import dataclass
from itertools import groupby
from typing import Any

import numpy as np

Document = dict[str, Any]
TOLERANCE = 1e-5


class BrokenPlanError(Exception):
    """The plan breaks a hard rule of its problem."""


@dataclass(frozen=True)
class Score:
    """What a plan costs. `objective` is what a planner minimises."""

    objective: float
    bill: float
    overload_kwh: float
    discomfort_degree_hours: float
    waiting_hours: float
    peak_kw: float
    consumed_kwh: float


def score(problem: Document, plan: Document) -> Score:
    """Price `plan`, or raise BrokenPlanError."""
    hours = problem["slot_minutes"] / 60
    load = np.array(problem["fixed_kw"], float)
    penalties = waiting = discomfort = 0.0

    for kind in ("shiftable", "elastic", "thermal", "batteries"):
        wanted = {device["id"] for device in problem[kind]}
        _require(set(plan.get(kind, ())) == wanted, f"the plan's {kind} are not the problem's")

    jobs = {job["id"]: job for job in problem["shiftable"]}
    for name, job in jobs.items():
        start = plan["shiftable"][name]
        _require(isinstance(start, int), f"{name} needs a whole slot as its start")
        _require(job["earliest"] <= start <= job["latest"], f"{name} starts outside its window")
        if before := job.get("after"):
            end = plan["shiftable"][before] + len(jobs[before]["profile_kw"])
            _require(start >= end, f"{name} starts before {before} ends")
        load[start : start + len(job["profile_kw"])] += job["profile_kw"]
        waited = (start - job["earliest"]) * hours
        waiting += waited
        penalties += waited * job["wait_cost"]

    for device in problem["elastic"]:
        steps = _steps(plan["elastic"][device["id"]], device, len(load))
        penalties += _check_runs(device, steps) * device["start_cost"]
        load += steps * device["step_kw"]

    for device in problem["thermal"]:
        power = _steps(plan["thermal"][device["id"]], device, len(load)) * device["step_kw"]
        degree_hours = _degrees_outside_band(device, power, hours) * hours
        discomfort += degree_hours
        penalties += degree_hours * device["discomfort_cost"]
        load += power

    net = load - problem["generation_kw"]
    for battery in problem["batteries"]:
        power = np.array(plan["batteries"][battery["id"]], float)
        _require(power.shape == net.shape, f"{battery['id']} needs one value a slot")
        _check_battery(battery, power, hours)
        penalties += np.maximum(-power, 0).sum() * hours * battery["wear_cost"]
        net += power

    overload = np.maximum(net - problem["import_limit_kw"], 0).sum() * hours
    total = bill(problem, net)
    return Score(
        objective=float(total + penalties + overload * problem["overload_cost"]),
        bill=total,
        overload_kwh=float(overload),
        discomfort_degree_hours=discomfort,
        waiting_hours=waiting,
        peak_kw=float(max(net.max(), 0)),
        consumed_kwh=float(load.sum() * hours),
    )


def bill(problem: Document, net_kw: np.ndarray) -> float:
    """Return what the meter charges for this net draw."""
    imported = np.maximum(net_kw, 0)
    exported = np.minimum(np.maximum(-net_kw, 0), problem["export_limit_kw"])
    per_hour = imported * problem["import_price"] - exported * problem["export_price"]
    for block in problem["blocks"]:
        excess = np.maximum(imported - block["above_kw"], 0)
        charged = imported * (excess > TOLERANCE) if problem["block_mode"] == "whole" else excess
        per_hour += charged * block["surcharge"]
    peak = problem["peak_charge"]
    new_peak = max(imported.max() - peak["already_kw"], 0)
    return float(per_hour.sum() * problem["slot_minutes"] / 60 + new_peak * peak["per_kw"])


def _require(holds: bool, complaint: str) -> None:
    if not holds:
        raise BrokenPlanError(complaint)


def _steps(values: list[int], device: Document, slots: int) -> np.ndarray:
    steps = np.array(values)
    allowed = [0, *range(device["min_steps"], device["max_steps"] + 1)]
    _require(steps.shape == (slots,), f"{device['id']} needs one value a slot")
    _require(bool(np.isin(steps, allowed).all()), f"{device['id']} uses a level it lacks")
    return steps


def _check_runs(device: Document, steps: np.ndarray) -> int:
    """Check an elastic device's rules and return how often it starts."""
    name, window = device["id"], steps[device["start"] : device["end"]]
    _require(window.sum() == steps.sum(), f"{name} runs outside its window")
    _require(window.sum() == device["need_steps"], f"{name} gets the wrong energy")
    runs = [(on, len(list(slots))) for on, slots in groupby(window > 0)]
    for index, (on, length) in enumerate(runs):
        if on:
            _require(length >= device["min_on"], f"{name} has a run under min_on")
            continue
        between_runs = 0 < index < len(runs) - 1
        _require(not between_runs or length >= device["min_off"], f"{name} rests under min_off")
        _require(length <= (device["max_off"] or length), f"{name} rests over max_off")
    return sum(1 for on, _ in runs if on)


def _degrees_outside_band(device: Document, power: np.ndarray, hours: float) -> float:
    temperature, outside = device["initial_c"], 0.0
    for t, kw in enumerate(power):
        loss = device["loss_per_hour"] * (temperature - device["ambient_c"][t])
        temperature += hours * (device["gain_c_per_kwh"][t] * kw - loss) - device["draw_c"][t]
        outside += max(device["min_c"][t] - temperature, temperature - device["max_c"][t], 0)
    return float(outside)


def _check_battery(battery: Document, power: np.ndarray, hours: float) -> None:
    name, efficiency = battery["id"], battery["efficiency"]
    stored = np.where(power > 0, power * efficiency, power / efficiency) * hours
    level = battery["initial_kwh"] + np.cumsum(stored)
    _require(power.max() <= battery["charge_kw"] + TOLERANCE, f"{name} charges too fast")
    _require(-power.min() <= battery["discharge_kw"] + TOLERANCE, f"{name} discharges too fast")
    _require(level.min() >= battery["min_kwh"] - TOLERANCE, f"{name} goes under its reserve")
    _require(level.max() <= battery["max_kwh"] + TOLERANCE, f"{name} overfills")
    _require(level[-1] >= battery["final_kwh"] - TOLERANCE, f"{name} ends under final_kwh")

"""Moves a problem on by one slot, as a live home does each quarter-hour."""

from dataclasses import fields, replace

import numpy as np

from custom_components.antwatt.planner import Battery, Elastic, Plan, Problem, Programme, Thermal

FORECAST_ERROR = 0.05


def next_slot(problem: Problem, plan: Plan, rng: np.random.Generator) -> Problem:
    """Return what is left after the plan's first slot, with a new forecast of the fixed load."""
    begun = [name for name, start in plan.starts.items() if start == 0]
    fixed_kw = problem.fixed_kw * rng.normal(1, FORECAST_ERROR, problem.slots)
    fixed_kw += sum(plan.power_kw[name] for name in begun)
    peak = problem.peak_charge
    return replace(
        _without_first_slot(replace(problem, fixed_kw=fixed_kw)),
        blocks=tuple(map(_without_first_slot, problem.blocks)),
        peak_charge=replace(peak, already_kw=max(peak.already_kw, plan.grid_kw[0])),
        loads=tuple(_load(load, problem, plan, begun) for load in problem.loads if load.id not in begun),
        batteries=tuple(_battery(battery, problem, plan) for battery in problem.batteries),
    )


def _without_first_slot[Part](part: Part) -> Part:
    values = {field.name: getattr(part, field.name) for field in fields(part)}
    return replace(part, **{name: value[1:] for name, value in values.items() if isinstance(value, np.ndarray)})


def _earlier(slots: range, first: int = 0) -> range:
    return range(max(slots.start - 1, first), slots.stop - 1)


def _load(
    load: Programme | Elastic | Thermal, problem: Problem, plan: Plan, begun: list[str]
) -> Programme | Elastic | Thermal:
    if isinstance(load, Thermal):
        return replace(_without_first_slot(load), initial_c=plan.temperature_c[load.id][0])
    if isinstance(load, Programme):
        if load.after not in begun:
            return replace(load, starts=_earlier(load.starts))
        leader_slots = next(len(other.profile_kw) for other in problem.loads if other.id == load.after)
        return replace(load, starts=_earlier(load.starts, leader_slots - 1), after=None)
    if load.window.start:
        return replace(load, window=_earlier(load.window))
    steps = int(plan.steps[load.id][0])
    # A rest before the first run is not held to the minimum.
    rested = load.off_for or (0 if load.on_for else load.min_off - 1)
    return replace(
        load,
        window=_earlier(load.window),
        need_steps=load.need_steps - steps,
        on_for=(load.on_for or 0) + 1 if steps else None,
        off_for=None if steps else rested + 1,
    )


def _battery(battery: Battery, problem: Problem, plan: Plan) -> Battery:
    kwh = plan.power_kw[battery.id][0] * problem.hours[0]
    stored_kwh = kwh * battery.efficiency if kwh > 0 else kwh / battery.efficiency
    return replace(battery, initial_kwh=battery.initial_kwh + stored_kwh)

"""The rules and the objective, stated again slot by slot and without the planner's code."""

from itertools import groupby
from math import ceil, inf

import numpy as np
import pytest

from custom_components.antwatt.planner import Elastic, Programme, Thermal

SLACK = 1e-6


def of_kind(problem, kind):
    return [load for load in problem.loads if isinstance(load, kind)]


def lengths(problem):
    return np.array([problem.first_share] + [1.0] * (problem.slots - 1))


def end_of(problem, programme, start):
    """Return the first slot that a run does not touch."""
    began = start or 1 - problem.first_share
    return ceil(began + len(programme.profile_kw) - 1 + programme.last_share - SLACK)


def keeps_run_rules(problem, load, steps):
    """Tell whether every run and rest lasts as it should, counting what came before the window."""
    slots = [(steps[slot] > 0, lengths(problem)[slot]) for slot in load.window]
    known = load.on_for is not None or load.off_for is not None
    past = [(load.on_for is not None, load.on_for or load.off_for or 0)] if known else []
    spells = [(on, sum(time for _, time in group)) for on, group in groupby(past + slots, key=lambda slot: slot[0])]
    for index, (on, time) in enumerate(spells):
        first, last = index == 0, index == len(spells) - 1
        if on and time < load.min_on - SLACK and not (first and last and known):
            return False
        if not on and time < load.min_off - SLACK and not last and (known or not first):
            return False
        # A rest that began earlier may already be too long, or may have to reach its minimum at a slot's edge.
        if not on and time > _longest_rest(problem, load, index) + SLACK:
            return False
    return True


def _longest_rest(problem, load, index):
    if load.max_off is None:
        return inf
    if index > (load.on_for is not None) or (load.on_for is None and load.off_for is None):
        return load.max_off
    edges = (load.off_for or 0) + np.cumsum([0, *lengths(problem)[load.window.start :], 1, 1, 1, 1])
    return max(load.max_off, edges[edges >= load.min_off - SLACK][0])


def check_rules(problem, plan):
    """Fail unless the plan keeps every hard rule."""
    for load in of_kind(problem, Programme):
        _check_programme(problem, load, plan)
    for load in of_kind(problem, Elastic | Thermal):
        steps = plan.steps[load.id]
        assert set(steps) <= {0, *range(load.min_steps, load.max_steps + 1)}
        assert plan.power_kw[load.id] == pytest.approx(steps * load.step_kw)
    for load in of_kind(problem, Elastic):
        steps = plan.steps[load.id]
        assert steps[load.window.start : load.window.stop].sum() == steps.sum()
        assert keeps_run_rules(problem, load, steps) or not (steps.any() or can_keep_run_rules(problem, load))
        short_kwh = (load.need_steps - steps @ lengths(problem)) * load.step_kw * problem.slot_minutes / 60
        assert plan.shortfall_kwh[load.id] == pytest.approx(max(short_kwh, 0), abs=SLACK)
    for battery in problem.batteries:
        _check_battery(problem, battery, plan)
    assert plan.grid_kw == pytest.approx(problem.fixed_kw - problem.generation_kw + sum(plan.power_kw.values()))


def can_keep_run_rules(problem, load):
    """Tell whether one long run would do, which is the case wherever any schedule would."""
    runs = [np.arange(problem.slots) >= start for start in range(problem.slots + 1)]
    return any(keeps_run_rules(problem, load, run) for run in runs)


def _check_programme(problem, load, plan):
    start = plan.starts[load.id]
    allowed = [slot for slot in load.starts if slot not in load.barred]
    assert start in allowed
    assert list(np.flatnonzero(plan.power_kw[load.id])) == list(range(start, end_of(problem, load, start)))
    assert plan.power_kw[load.id].max() == pytest.approx(load.profile_kw.max())
    if load.after:
        (leader,) = [other for other in problem.loads if other.id == load.after]
        if start < end_of(problem, leader, plan.starts[leader.id]):
            assert start == allowed[-1] < end_of(problem, leader, _earliest(problem, leader))


def _earliest(problem, load):
    allowed = [slot for slot in load.starts if slot not in load.barred]
    ends = [end_of(problem, other, _earliest(problem, other)) for other in problem.loads if other.id == load.after]
    return next((slot for slot in allowed if slot >= max(ends, default=0)), allowed[-1])


def levels_kwh(problem, battery, kw):
    stored = np.where(kw > 0, kw * battery.efficiency, kw / battery.efficiency)
    return battery.initial_kwh + np.cumsum(stored * lengths(problem) * problem.slot_minutes / 60)


def _check_battery(problem, battery, plan):
    kw = plan.power_kw[battery.id]
    assert -battery.discharge_kw - SLACK <= kw.min() <= kw.max() <= battery.charge_kw + SLACK
    levels = levels_kwh(problem, battery, kw)
    # A level that starts out of range may only move towards it.
    before = np.append(battery.initial_kwh, levels[:-1])
    assert (levels >= np.minimum(battery.min_kwh, before) - SLACK).all()
    assert (levels <= np.maximum(battery.max_kwh, before) + SLACK).all()
    assert battery.self_use or levels[-1] >= min(battery.final_kwh, battery.initial_kwh) - SLACK
    if battery.self_use or not battery.may_charge_from_grid:
        assert (plan.grid_kw[kw > SLACK] <= SLACK).all() or len(problem.batteries) > 1
    if battery.self_use or not battery.may_export:
        assert (plan.grid_kw[kw < -SLACK] >= -SLACK).all() or len(problem.batteries) > 1
    for name in battery.never_feeds:
        assert (kw[plan.power_kw[name] > 0] >= 0).all()


def grid_cost(problem, grid_kw):
    """Return the bill, with the price of any overload and of the peak."""
    total, peak = 0.0, problem.peak_charge
    highest = peak.already_kw
    for slot, kw in enumerate(grid_kw):
        price = problem.import_price[slot] if kw > 0 else problem.export_price[slot]
        rate = max(kw, -problem.export_limit_kw) * price
        for block in problem.blocks:
            if kw > block.above_kw + SLACK:
                rate += block.surcharge[slot] * (kw if problem.block_mode == "whole" else kw - block.above_kw)
        rate += max(kw - problem.import_limit_kw[slot], 0) * problem.overload_cost
        total += rate * problem.slot_minutes / 60 * (1 if slot else problem.first_share)
        if peak.counted is None or peak.counted[slot]:
            highest = max(highest, kw)
    return total + (highest - peak.already_kw) * peak.per_kw


def temperatures(problem, load, steps):
    now, path = load.initial_c, []
    for slot, share in enumerate(lengths(problem)):
        loss = load.loss_per_hour * (now - load.ambient_c[slot])
        rate = load.gain_c_per_kwh[slot] * steps[slot] * load.step_kw - loss
        now += share * (rate * problem.slot_minutes / 60 - load.draw_c[slot])
        path.append(now)
    return np.array(path)


def draw_and_penalty(problem, load, choice):
    """Return the draw and the cost off the bill of a start, or of levels, that use whole slots."""
    hours = problem.slot_minutes / 60
    if isinstance(load, Programme):
        kw = np.zeros(problem.slots)
        kw[choice : choice + len(load.profile_kw)] = load.profile_kw
        late = 0 if load.due is None else max(choice - load.due, 0)
        moved = load.announced not in (None, choice)
        return kw, ((choice - load.starts[0]) * load.wait_cost + late * load.late_cost) * hours + moved * load.move_cost
    steps = np.array(choice)
    penalty = _discomfort if isinstance(load, Thermal) else _elastic_penalty
    return steps * load.step_kw, penalty(problem, load, steps)


def _discomfort(problem, load, steps):
    path = temperatures(problem, load, steps)
    cost = np.abs(path - path.clip(load.min_c, load.max_c)).sum() * load.discomfort_cost
    if load.target_c is not None:
        cost += (load.target_c - path).clip(0).sum() * load.below_target_cost
        cost += (path - load.target_c).clip(0).sum() * load.above_target_cost
        gain = load.gain_c_per_kwh[-1]
        spare_kw = (path[-1] - (load.min_c if gain > 0 else load.max_c)[-1]) / gain * 60 / problem.slot_minutes
        cost -= min(max(spare_kw, 0), load.step_kw) * max(min(problem.import_price), 0)
    return cost * problem.slot_minutes / 60


def _elastic_penalty(problem, load, steps):
    spells = [on for on, _ in groupby([load.on_for is not None, *(steps[slot] > 0 for slot in load.window)])]
    beyond, step_kwh = steps.sum() - load.need_steps, load.step_kw * problem.slot_minutes / 60
    missed = max(-beyond, 0) + max(beyond - load.spare_steps, 0) * load.max_steps * max(load.min_on, 1)
    spare = min(max(beyond, 0), load.spare_steps)
    return sum(spells[1:]) * load.start_cost + (missed * load.shortfall_cost - spare * load.spare_value) * step_kwh


def objective(problem, plan):
    """Price a plan that uses whole slots."""
    grid_kw, total = problem.fixed_kw - problem.generation_kw, 0.0
    for load in problem.loads:
        kw, penalty = draw_and_penalty(problem, load, {**plan.starts, **plan.steps}[load.id])
        grid_kw, total = grid_kw + kw, total + penalty
    for battery in problem.batteries:
        kw = plan.power_kw[battery.id]
        total += (-kw).clip(0).sum() * problem.slot_minutes / 60 * battery.wear_cost
        total -= (levels_kwh(problem, battery, kw)[-1] - battery.initial_kwh) * battery.left_value
        grid_kw = grid_kw + kw
    return total + grid_cost(problem, grid_kw)

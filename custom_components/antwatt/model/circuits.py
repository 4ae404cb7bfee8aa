"""The limits that a plan keeps besides the grid limit: each phase's fuse, and the grid limit without the sun."""

from collections.abc import Mapping

import numpy as np

from ..planner.problem import Circuit, Floats, Problem
from .outlook import Need, Outlook, owner_of
from .phases import Phase, Spread


def phase_circuits(
    problem: Problem, needs: Mapping[str, Need], spreads: Mapping[str, Spread], rooms_kw: Mapping[Phase, Floats]
) -> list[Circuit]:
    """State each phase's fuse, given what the base load leaves of it. The sun is not counted on."""
    ids, circuits = [each.id for each in (*problem.loads, *problem.batteries)], []
    for phase, room_kw in rooms_kw.items():
        shares = {key: spread.shares.get(phase, 0.0) for key, spread in spreads.items()}
        fixed_kw = sum(shares[key] * need.fixed_kw for key, need in needs.items())
        by_id = {name: shares[owner_of(name)] for name in ids}
        circuits.append(Circuit(room_kw=np.maximum(room_kw - fixed_kw, 0), shares=by_id))
    return circuits


def sunless_circuits(problem: Problem, outlook: Outlook) -> list[Circuit]:
    """Keep the loads within the grid limit on the dullest day, so that no deadline rests on the forecast."""
    room_kw = problem.import_limit_kw - problem.fixed_kw + outlook.sure_sun_kw
    room_kw += sum(battery.discharge_kw for battery in problem.batteries)
    room_kw = np.where(problem.generation_kw > 0, np.maximum(room_kw, 0), np.inf)
    if room_kw.min() >= sum(load.most_kw for load in problem.loads):
        return []
    return [Circuit(room_kw=room_kw, shares={load.id: 1.0 for load in problem.loads})]

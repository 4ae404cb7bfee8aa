"""Loads that share a circuit keep within it, in a problem and in its document."""

import json

import numpy as np
import pytest

from custom_components.antwatt.planner import solve_document
from custom_components.antwatt.planner.document import to_document
from custom_components.antwatt.planner.problem import Circuit, Elastic, Problem, ProblemError

SLOTS = 12


def random_problem(rng):
    same = np.ones(SLOTS)
    loads = [Elastic(id=str(n), step_kw=2, window=range(SLOTS), need_steps=int(rng.integers(1, 4))) for n in range(6)]
    phases = rng.permutation([0, 0, 0, 1, 1, 1])
    room_kw = np.append(np.inf, 3 * same[1:])
    return Problem(
        slot_minutes=15,
        import_price=rng.uniform(0.1, 0.5, SLOTS),
        export_price=0 * same,
        import_limit_kw=np.inf * same,
        fixed_kw=0 * same,
        generation_kw=0 * same,
        loads=tuple(loads),
        circuits=tuple(
            Circuit(room_kw=room_kw, shares={str(n): 1.0 for n in np.flatnonzero(phases == each)}) for each in (0, 1)
        ),
    )


@pytest.mark.parametrize("seed", range(5))
def test_every_need_is_met_within_each_circuit(seed):
    problem = random_problem(np.random.default_rng(seed))

    steps = solve_document(json.loads(json.dumps(to_document(problem), allow_nan=False)), seconds=5)["elastic"]

    assert [sum(steps[load.id]) for load in problem.loads] == [load.need_steps for load in problem.loads]
    for circuit in problem.circuits:
        assert (2 * np.sum([steps[name] for name in circuit.shares], axis=0) <= circuit.room_kw).all()


@pytest.mark.parametrize("shares", [None, [1], {"0": "much"}, {"0": -1}])
def test_shares_that_are_none_are_refused_by_name(shares):
    document = to_document(random_problem(np.random.default_rng(0)))
    document["circuits"][1]["shares"] = shares

    with pytest.raises(ProblemError, match=r"circuits\[1\]\.shares"):
        solve_document(document, seconds=0)

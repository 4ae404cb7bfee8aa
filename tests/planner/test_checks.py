"""A malformed problem is refused with an error that names the field."""

from dataclasses import replace
from math import inf, nan

import numpy as np
import pytest

from custom_components.antwatt.planner import ProblemError, Settings, solve, solve_document, to_document

from .problems import battery, for_any, hourly, pick, plan_for, pump, random_home, room, wash

PRICES = [0.1, 0.2, 0.3]
JUNK = None, "text", True, -1, 0, 0.5, 10**30, nan, inf, [], [None], [[1]], ["text"], {}, {"key": 1}


@pytest.mark.parametrize(
    ("problem", "message"),
    [
        (hourly([]), "import_price must have 1 to 2016 values"),
        (hourly([0.1, nan]), r"import_price\[1\] may not be nan"),
        (replace(hourly(PRICES), fixed_kw=np.zeros(2)), "fixed_kw must have 3 values, not 2"),
        (hourly(PRICES, first_share=0), "first_share must be above 0"),
        (hourly(PRICES, block_mode="half"), "block_mode must be marginal or whole"),
        (hourly(PRICES, pump(1, range(3)), pump(1, range(3))), "id 'pump' is used 2 times"),
        (hourly(PRICES, pump(1, range(4))), "pump: window must lie within the 3 slots"),
        (hourly(PRICES, pump(nan, range(3))), "pump: need_steps must be a number"),
        (hourly(PRICES, pump(1, range(3), min_steps=2)), "pump: max_steps must be 2 or more"),
        (hourly([0.1] * 2000, pump(9e4, range(2000), max_steps=99)), "pump: need_steps.* too large to plan"),
        (hourly(PRICES, wash([1, 1], range(3))), "wash: starts would let it run past the last slot"),
        (hourly(PRICES, wash([1], range(3), after="dry")), "wash: after names 'dry', which is not a programme"),
        (hourly(PRICES, wash([1], range(3), "a", after="b"), wash([1], range(3), "b", after="a")), "a: after .* loops"),
        (hourly(PRICES, room(3, min_c=24)), "room: min_c may not be above max_c"),
        (hourly(PRICES, battery(efficiency=1.1)), "battery: efficiency must be 1 or less"),
        (hourly(PRICES, battery(never_feeds=("car",))), "battery: never_feeds names 'car'"),
    ],
)
def test_a_malformed_problem_is_refused(problem, message):
    with pytest.raises(ProblemError, match=message):
        plan_for(problem)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"version": 2}, "version must be 1"),
        ({"colour": "red"}, "colour is not a known key"),
        ({"elastic": {}}, "elastic must be a list"),
        ({"batteries": [{"id": "battery"}]}, r"batteries\[0\].initial_kwh is missing"),
        ({"fixed_kw": ["a", "b", "c"]}, "fixed_kw must be a list of plain values"),
    ],
)
def test_a_malformed_document_is_refused(change, message):
    with pytest.raises(ProblemError, match=message):
        solve_document(to_document(hourly(PRICES)) | change, seconds=1)


def test_malformed_options_are_refused():
    with pytest.raises(ProblemError, match="seconds"):
        solve(hourly(PRICES), seconds=nan)
    with pytest.raises(ProblemError, match="ants"):
        Settings(ants=0)


@pytest.mark.filterwarnings("error::RuntimeWarning")
@for_any(300)
def test_junk_anywhere_in_a_document_gives_a_plan_or_a_clear_error(rng):
    document = to_document(random_home(rng))
    lists = [document[key] for key in ("blocks", "shiftable", "elastic", "thermal", "batteries")]
    part = pick(rng, document, document["peak_charge"], *(item for items in lists for item in items))
    part[pick(rng, *part)] = pick(rng, *JUNK)

    try:
        answer = solve_document(document, seconds=0)
    except ProblemError as error:
        answer = str(error)
    assert isinstance(answer, str) or answer.keys() == {"shiftable", "elastic", "thermal", "batteries"}

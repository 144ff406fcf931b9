"""Each kind of number is a compilation of its own, so no call may need more kinds than it must."""

from dataclasses import replace

import numpy as np
import pytest

import solver_core as sc
from solver_core.ipm import engine
from solver_core.ipm.workspace import LANES, SINGLE, new_work
from solver_core.solving import weighted


@pytest.fixture
def kinds(monkeypatch):
    used = set()

    def noting(form, pattern, kind, stop):
        used.add(kind)
        return new_work(form, pattern, kind, stop)

    monkeypatch.setattr(engine, "new_work", noting)
    return used


@pytest.mark.parametrize("name", ["dispatch", "portfolio"])
def test_a_solve_that_breaks_ties_needs_no_lanes(kinds, name):
    problem = sc.example(name)
    for weights in np.eye(len(problem.objectives)):
        sc.solve(problem, weights)
    assert kinds == {SINGLE}


def test_a_diagnosis_needs_no_lanes_and_leaves_them_to_later_calls(kinds):
    problem = sc.Problem(sc.Objective("f", [1.0, -1.0]), lower=0.0)
    with pytest.raises(sc.UnboundedError):
        sc.solve(problem)
    assert LANES not in kinds
    kinds.clear()
    weighted.solve(replace(problem, upper=1.0))
    assert kinds == {LANES}


def test_a_small_front_and_its_search_need_only_lanes(kinds):
    problem = sc.example("dispatch")
    sc.compute_front(problem, 20)
    sc.Navigator(problem).balanced()
    sc.propose(problem, sc.Preference(weights={"cost": 1.0}))
    assert kinds == {LANES}

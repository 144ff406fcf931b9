from dataclasses import replace

import numpy as np
import pytest

import solver_core as sc
from solver_core.models.variants import Variant
from solver_core.problem.edits import (
    Edits,
    constraint_to_objective,
    keep_objectives,
    limit_objective,
    objective_to_constraint,
)
from solver_core.solving.rays import find_ray, unbounded_objectives

WORKSHOP = sc.Problem(
    [sc.Objective("profit", [3, 2], sense="max", constant=-5)],
    lower=0,
    upper=[10, 6],
    matrix=[[1, 2], [1, 1]],
    row_lower=[-np.inf, 1],
    row_upper=[14, 20],
    constraint_names=["hours", "pieces"],
)


def test_the_unbounded_objective_and_only_the_variables_that_must_move_are_named():
    problem = sc.Problem(
        [
            sc.Objective("strain", [0, 0, 0, 0], squares=[[1, 1, 0, 0]]),
            sc.Objective("gain", [1, 0, 0, 9], sense="max", quadratic=np.diag([0, 0, 0, -1])),
        ],
        lower=0,
        matrix=[[1, -2, 0, 0]],
        row_upper=4,
        variable_names=["a", "b", "idle", "curved"],
    )
    with pytest.raises(
        sc.UnboundedError, match="'gain' rises without end as 'a', 'b' rise"
    ) as caught:
        sc.compute_front(problem, points=10)
    assert (caught.value.objective, caught.value.variables) == ("gain", ("a", "b"))
    assert unbounded_objectives(problem) == ("gain",)


def test_the_direction_of_gas11_keeps_every_limit_and_improves(data):
    problem = sc.load(data / "mps/gas11.mps")
    ray = find_ray(problem, np.ones(1))
    change = np.append(ray, problem.matrix @ ray)
    assert (change[np.isfinite(np.append(problem.lower, problem.row_lower))] > -1e-9).all()
    assert (change[np.isfinite(np.append(problem.upper, problem.row_upper))] < 1e-9).all()
    assert problem.objectives[0].linear @ ray < -1e-6


def test_a_problem_without_plans_is_not_called_unbounded():
    rows = {"matrix": [[0, 1, -1], [0, -1, 1]], "row_lower": 1}
    with pytest.raises(sc.InfeasibleError):
        sc.solve(sc.Problem([sc.Objective("f", [1, 0, 0])], **rows))


def test_a_best_value_makes_an_unbounded_quadratic_objective_finite():
    goal = sc.Objective("f", [0, 1], sense="max", constant=2, squares=[[1, 0]], square_weights=-1)
    assert sc.solve(limit_objective(sc.Problem([goal]), "f", best=10)).values == pytest.approx([10])


def test_a_worst_value_of_another_objective_makes_the_front_finite(data):
    # min (x1 − x2, x1 + x2) over 2x1 + x2 ≥ 6, x1 + 2x2 ≥ 6, x ≥ 0, from (0, 10) to (2, 2).
    problem = limit_objective(sc.load(data / "molp/ex01.vlp"), "f2", worst=10)
    front = sc.compute_front(problem, points=20)
    assert front.ideal == pytest.approx([-10, 4], abs=1e-5)
    assert front.nadir == pytest.approx([0, 10], abs=1e-4)


@pytest.mark.parametrize("name", ["ex01", "ex04", "ex11"])
def test_a_best_value_for_each_unbounded_objective_makes_the_front_finite(data, name):
    problem = sc.load(data / f"molp/{name}.vlp")
    limits = dict.fromkeys(unbounded_objectives(problem), (-10, None))
    front = sc.compute_front(Edits(limits=limits).apply(problem), points=30)
    assert front.complete
    assert front.ideal[0] == pytest.approx(-10, abs=1e-5)


def test_a_constraint_becomes_an_objective_and_a_constraint_again():
    both = constraint_to_objective(WORKSHOP, "hours")
    assert [(f.name, f.sense) for f in both.objectives] == [("profit", "max"), ("hours", "min")]
    assert both.constraint_names == ("pieces",)
    assert sc.compute_front(both, points=20).ideal == pytest.approx([37, 1], abs=1e-5)
    assert sc.solve(objective_to_constraint(both, "hours", upper=14)).values == pytest.approx([29])


def test_the_limit_of_a_former_objective_counts_its_constant():
    problem = objective_to_constraint(
        constraint_to_objective(WORKSHOP, "hours"), "profit", lower=10
    )
    assert sc.solve(problem).x == pytest.approx([5, 0], abs=1e-6)


@pytest.mark.parametrize(
    ("edit", "words"),
    [
        (lambda: constraint_to_objective(WORKSHOP, "pieces"), "minimise or maximise"),
        (lambda: constraint_to_objective(WORKSHOP, "other"), "no constraint 'other'"),
        (lambda: keep_objectives(WORKSHOP, []), "at least one objective"),
        (lambda: limit_objective(WORKSHOP, "profit", best=1, worst=2), "no value lies"),
        (lambda: objective_to_constraint(sc.example("dispatch"), "wear", 0, 1), "quadratic"),
    ],
)
def test_an_impossible_edit_says_why(edit, words):
    with pytest.raises(sc.InputError, match=words):
        edit()


def test_the_choices_of_a_dispatch_are_written_into_its_model():
    variant = Variant.of(sc.example("dispatch")).switched("co2", True).switched("wear", False)
    held = replace(variant, hold_demand=True).problem()
    assert held.objective_names == held.model.objectives == ("cost", "co2")
    released = replace(Variant.of(held), hold_demand=False).problem()
    assert released.objective_names == ("cost", "demand_error", "co2")

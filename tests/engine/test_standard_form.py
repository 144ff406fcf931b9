import numba
import numpy as np
import pytest

import solver_core as sc
from solver_core.ipm.kernels.memory import Packed, pointers
from solver_core.ipm.kernels.sizes import middle_above
from solver_core.ipm.presolve import presolve
from solver_core.ipm.rows import Rows
from solver_core.ipm.standard_form import standard_form
from solver_core.problem.plan import FEASIBILITY
from tests.problems import random_problem

INF = np.inf


def test_presolve_drops_implied_sides_and_lists_inequalities_first():
    problem = sc.Problem(
        sc.Objective("f", np.ones(3)),
        lower=[0, 0, 2],
        upper=[10, 1, 2],
        matrix=[[-2, 0, 0], [1, 1, 1], [1, -1, 0], [0, 1, 1], [0, 0, 0]],
        row_lower=[-8, 5, -1, 0, -1],
        row_upper=[INF, 5, 3, 3, 1],
    )
    limits = presolve(problem, np.array([7.0]))
    assert limits.origin.tolist() == [0, 1, 3, 5, 8, 4, 2]
    assert limits.lower.tolist() == [0, 0, -8, -INF, -INF, 5, 2]
    assert limits.upper.tolist() == [INF, 1, INF, 3, 7, 5, 2]
    assert np.diff(limits.rows.indptr).tolist() == [1, 1, 1, 2, 0, 3, 1]
    assert (limits.inequalities, limits.fixed, limits.contradictory) == (5, 1, False)


@pytest.mark.parametrize(("least", "contradictory"), [(2.0, False), (2.001, True)])
def test_a_constraint_beyond_the_reach_of_the_bounds_is_a_contradiction(least, contradictory):
    goal = sc.Objective("f", np.ones(2))
    problem = sc.Problem(goal, upper=1, matrix=[[1, 1]], row_lower=least)
    assert presolve(problem, np.array([INF])).contradictory == contradictory


def test_scales_are_powers_of_two_and_leave_the_problem_as_it_was():
    problem, twin = (random_problem(2) for _ in range(2))
    form, _, sizes = standard_form(problem)
    mantissas, _ = np.frexp(np.concatenate([form.column_scale, form.row_scale, sizes]))
    assert (mantissas == 0.5).all()
    assert np.array_equal(problem.matrix.data, twin.matrix.data)
    assert np.array_equal(problem.evaluate(form.centre), twin.evaluate(form.centre))


@numba.njit
def middle_of(rows, floor):
    return middle_above(pointers(rows).data, rows.data.size, floor)


@pytest.mark.parametrize("count", [0, 1, 2, 7, 1000])
@pytest.mark.parametrize("kinds", [3, 10**6])
def test_the_middle_is_the_lower_median_of_the_numbers_above_a_floor(count, kinds):
    numbers = np.random.default_rng(count).integers(kinds, size=count) * 1.0
    above = sorted(numbers[numbers > 0]) or [0.0]
    assert middle_of(Rows(0, 0, numbers), 0.0) == above[(len(above) - 1) // 2]


def test_an_array_with_gaps_never_reaches_a_kernel():
    Packed(Rows(0, 0, np.ones(4)))
    with pytest.raises(TypeError, match="contiguous"):
        Packed(Rows(0, 0, np.ones(4)[::2]))


@pytest.mark.parametrize(
    ("x", "kept"),
    [
        ([-5e-7, 1e6], True),
        ([-2e-6, 1e6], False),
        ([0.0, 1e6 + 0.5], True),
        ([0.0, 1e6 + 2.0], False),
        ([0.0, -INF], False),
        ([np.nan, 0.0], False),
    ],
)
def test_a_plan_may_miss_a_limit_by_a_millionth_of_its_size(x, kept):
    goal = sc.Objective("f", np.ones(2))
    problem = sc.Problem(goal, lower=[0, -INF], matrix=[[1, 1]], row_upper=1e6)
    assert (problem.violation(np.array(x)) <= FEASIBILITY) == kept

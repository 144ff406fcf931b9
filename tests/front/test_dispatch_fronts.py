from dataclasses import replace

import numpy as np
import pytest
from scipy import sparse

import solver_core as sc
from tests.front.checks import assert_bound_holds, assert_conforming, assert_optimal, scaled
from tests.oracles import piqp_optimum


@pytest.mark.parametrize("name", ["rts14_front", "rts73_front"])
def test_every_point_of_a_real_fleet_is_optimal_and_the_bound_holds(name, request):
    front = request.getfixturevalue(name)
    assert front.complete
    assert front.problem.evaluate(front.x) / front.scale == pytest.approx(scaled(front), abs=1e-9)
    assert_optimal(front, range(len(front)))
    assert_bound_holds(front)
    assert_conforming(front)


def test_ideal_points_are_the_published_ones(rts14_front, rts73_front):
    assert rts14_front.ideal == pytest.approx([11418.435, 0, 0], abs=1e-3)
    assert rts73_front.ideal == pytest.approx([1520391.4, 0, 0], abs=0.1)


def test_warm_starts_save_most_of_the_work(rts14, rts14_front):
    cold = sc.compute_front(rts14, points=200, warm_start=False)
    assert len(rts14_front) == 1000
    assert rts14_front.stats.factorizations <= 3 * 1000
    assert rts14_front.stats.cold_starts <= 0.06 * 1000
    assert cold.stats.cold_starts >= 200
    assert cold.stats.factorizations > 6 * 200
    assert_optimal(cold, range(0, 200, 20))


def test_a_tolerance_is_reached_with_few_points(rts14):
    front = sc.compute_front(rts14, tolerance=1e-3)
    assert front.error_bound <= 1e-3
    assert len(front) <= 600
    assert_bound_holds(front, trials=100)


def test_a_tolerance_alone_is_not_capped_at_the_default_size(rts14):
    front = sc.compute_front(rts14, tolerance=1e-4)
    assert front.error_bound <= 1e-4
    assert len(front) > 1100


def test_the_corner_without_demand_error_is_efficient(rts14, rts14_front):
    """Many plans meet demand exactly. No other that does so is better in cost and wear together."""
    held = replace(rts14.model, hold_demand=True).problem()
    weights = 1 / rts14_front.scale[:2]
    assert rts14_front.values[2, :2] @ weights == pytest.approx(
        piqp_optimum(held, weights), abs=1e-5
    )


def test_points_on_the_edges_are_efficient(rts14, rts14_front):
    """No plan with the same total output does better once the zero weight counts a little."""
    for index in np.flatnonzero((rts14_front.weights == 0).any(axis=1))[::10]:
        error, x = rts14.objectives[2], rts14_front.x[index]
        same_totals = replace(
            rts14,
            matrix=sparse.vstack([rts14.matrix, error.squares]),
            row_lower=np.concatenate([rts14.row_lower, error.squares @ x - 1e-7]),
            row_upper=np.concatenate([rts14.row_upper, error.squares @ x + 1e-7]),
            constraint_names=None,
        )
        weights = np.maximum(rts14_front.weights[index], 1e-5) / rts14_front.scale
        ours = rts14_front.values[index] @ weights
        assert ours == pytest.approx(piqp_optimum(same_totals, weights), abs=1e-7)


def test_the_result_does_not_depend_on_the_thread_count(data):
    problem = sc.load(data / "dispatch" / "rts73")
    one, three = (sc.compute_front(problem, points=80, threads=count) for count in (1, 3))
    assert np.array_equal(one.x, three.x)
    assert np.array_equal(one.simplices, three.simplices)
    assert one.stats.factorizations == three.stats.factorizations


@pytest.mark.parametrize("warm_start", [True, False])
def test_the_published_method_finds_the_same_front(rts14, warm_start):
    front = sc.compute_front(rts14, points=300, method="published", warm_start=warm_start)
    assert front.complete
    assert (front.stats.cold_starts < 0.1 * len(front)) == warm_start
    assert_optimal(front, range(0, len(front), 10))
    assert_bound_holds(front)
    assert_conforming(front)


def test_a_plant_at_its_limit_is_exactly_there(data):
    problem = sc.load(data / "dispatch" / "rts73")
    plans = sc.compute_front(problem, 100).x
    room = np.minimum(plans - problem.lower, problem.upper - plans)
    assert (room == 0).mean() > 0.3
    assert not ((room > 0) & (room < 1e-8)).any()

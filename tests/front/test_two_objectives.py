from dataclasses import replace

import numpy as np
import pytest

import solver_core as sc
from tests.front.checks import assert_bound_holds, assert_optimal, scaled


def unevenness(front):
    ends = scaled(front)[front.simplices]
    gaps = np.linalg.norm(ends[:, 0] - ends[:, 1], axis=1)
    return gaps.max() / np.median(gaps)


@pytest.mark.parametrize("number", [1, 2, 5])
def test_portfolio_frontiers_match_the_published_ones(data, number):
    front = sc.compute_front(sc.load(data / "portfolio" / f"port{number}.txt"), points=2000)
    means, variances = np.loadtxt(data / "portfolio" / f"portef{number}.txt").T
    variance, mean = front.values[front.values[:, 1].argsort()].T
    assert np.interp(means, mean, variance) == pytest.approx(variances, rel=1e-4)


def test_cost_against_wear_is_evenly_spaced_and_cheap(rts14):
    front = sc.compute_front(replace(rts14.model, hold_demand=True).problem(), points=100)
    assert len(front) == 100
    assert unevenness(front) <= 2
    assert front.stats.factorizations <= 4 * 100
    assert_optimal(front, range(100))
    assert_bound_holds(front)


def test_straight_pieces_are_crossed_without_solves_and_their_kink_is_found():
    """With y ≤ x and y ≤ 0.4, the second objective falls at 4 until x = 0.4, then at 1."""
    goals = [
        sc.Objective("a", [1, 0, 0]),
        sc.Objective("b", [-1, -3, 0], quadratic=np.diag([0, 0, 1])),
    ]
    problem = sc.Problem(
        goals, lower=0, upper=1, matrix=[[-1, 1, 0], [0, 1, 0]], row_upper=[0, 0.4]
    )
    few, many = (sc.compute_front(problem, points=count) for count in (100, 1000))
    assert many.stats.factorizations <= few.stats.factorizations + 10
    assert many.values[many.kinks] == pytest.approx(np.array([[0.4, -1.6]]))
    assert unevenness(many) <= 2
    assert_optimal(few, range(len(few)))


def test_a_kink_between_curved_pieces_is_found():
    """x runs out at 1, where its slope is 2; the slope of y begins at 10."""
    goals = [
        sc.Objective("effort", [0, 10], quadratic=2 * np.eye(2)),
        sc.Objective("gain", [1, 1], sense="max"),
    ]
    front = sc.compute_front(sc.Problem(goals, lower=0, upper=[1, 2]), points=60)
    assert front.values[front.kinks] == pytest.approx(np.array([[1, 1]]))
    assert unevenness(front) <= 2


def test_the_ends_are_lexicographic():
    goals = [sc.Objective("a", [0, 0], squares=[[1, 0]]), sc.Objective("b", [-1, 1])]
    front = sc.compute_front(sc.Problem(goals, lower=0, upper=1), points=20)
    assert front.values[:2] == pytest.approx(np.array([[0, 0], [1, -1]]), abs=1e-6)


@pytest.mark.parametrize("options", [{"points": 40}, {"tolerance": 1e-3}])
def test_limits_inside_a_straight_piece_still_give_plans(options):
    goals = [sc.Objective("a", [1, 0]), sc.Objective("b", [-1, 0], quadratic=np.diag([0, 1]))]
    problem = sc.Problem(goals, lower=0, upper=1)
    front = sc.compute_front(problem, limits={"a": 0.32, "b": -0.31}, **options)
    assert len(front) >= options.get("points", 1)
    assert ((front.x[:, 0] >= 0.31) & (front.x[:, 0] <= 0.32)).all()

import numpy as np
import pytest

import solver_core as sc
from benchmarks.measuring import enlarged
from solver_core.ipm import engine
from tests.front.checks import assert_bound_holds, assert_conforming, assert_optimal


def covariance_problem(seed, assets, factors, cap):
    """With no common factor nearly every asset is held at least variance; with some, few are."""
    rng = np.random.default_rng(seed)
    loadings = rng.normal(0.05, 0.05, (assets, factors))
    covariance = loadings @ loadings.T + np.diag(rng.uniform(0.01, 0.05, assets)) + 1e-5
    goals = [
        sc.Objective("variance", np.zeros(assets), quadratic=2 * covariance),
        sc.Objective("return", rng.normal(0.05, 0.03, assets), sense="max"),
    ]
    budget = {"matrix": np.ones((1, assets)), "row_lower": 1, "row_upper": 1}
    return sc.Problem(goals, lower=0, upper=cap, **budget)


@pytest.mark.parametrize(("factors", "cap"), [(5, 1.0), (0, 1.0), (5, 0.03)])
def test_a_dense_covariance_gives_optimal_plans_on_any_number_of_threads(factors, cap, monkeypatch):
    monkeypatch.setattr(engine, "_THREAD_WORTH", 1)
    problem = covariance_problem(0, 120, factors, cap)
    front = sc.compute_front(problem, 120, threads=1)
    assert_optimal(front, range(0, 120, 10))
    assert_bound_holds(front, 5)
    assert np.array_equal(front.x, sc.compute_front(problem, 120, threads=3).x)


def test_the_least_variance_plan_is_reached_from_the_best_return_without_a_cold_start():
    assert sc.compute_front(covariance_problem(1, 200, 5, 1.0), 20).stats.cold_starts == 1


def test_a_problem_that_counts_as_heavy_gets_as_sound_a_front(rts14, monkeypatch):
    monkeypatch.setattr(engine, "HEAVY", 0)
    front = sc.compute_front(rts14, 200)
    assert len(front) == 200
    assert_conforming(front)
    assert_optimal(front, range(0, 200, 10))
    assert_bound_holds(front)


@pytest.fixture(scope="module")
def large_fleet():
    return enlarged(sc.example("dispatch-day").model, copies=12, days=1).problem()


def test_a_large_fleet_gets_optimal_plans_mostly_by_guesses_on_any_number_of_threads(large_fleet):
    front = sc.compute_front(large_fleet, 100, threads=1)
    assert engine.Engine(large_fleet).is_heavy
    assert_conforming(front)
    assert_optimal(front, range(3, 100, 16))
    assert_bound_holds(front, 3)
    assert front.stats.cold_starts == 6, "only the corners, once roughly and once in full"
    assert np.array_equal(front.x, sc.compute_front(large_fleet, 100, threads=3).x)


def test_only_the_first_picture_of_a_large_front_is_rough(large_fleet):
    first, *later = sc.grow_front(large_fleet, 20)
    assert len(first) == 3
    assert not first.converged.any()
    assert all(front.converged.all() for front in later)
    assert len(later[-1]) == 20

from dataclasses import replace

import numpy as np
import pytest

import solver_core as sc
from solver_core.solving.binding import binding_limits
from tests.explaining.test_unbounded_and_edits import WORKSHOP
from tests.oracles import piqp_optimum
from tests.problems import random_problem


def gain_by_piqp(problem, weights, limit, step):
    """The fall of the weighted optimum per unit, when the limit is moved by `step`."""
    field = limit.side if limit.kind == "variable" else f"row_{limit.side}"
    bounds = getattr(problem, field).copy()
    bounds[limit.index] += step if limit.side == "upper" else -step
    relaxed = replace(problem, **{field: bounds})
    return (piqp_optimum(problem, weights) - piqp_optimum(relaxed, weights)) / step


def test_the_worth_of_a_limit_is_its_shadow_price():
    # At a = 10, b = 2, an hour buys half a b, and one more a displaces half a b.
    found = {each.text: each.worth[0] for each in binding_limits(sc.solve(WORKSHOP))}
    assert found == pytest.approx({"variable 'x1' ≤ 10": 2, "constraint 'hours' ≤ 14": 1})
    assert list(found.values()) == sorted(found.values(), reverse=True)


@pytest.mark.parametrize("seed", range(4))
def test_prices_of_a_front_plan_agree_with_solving_again(seed):
    front = sc.compute_front(random_problem(seed), points=30)
    plan = front.plan(int(front.weights.min(axis=1).argmax()))
    found = binding_limits(plan)
    assert len(found) >= 2
    for each in found:
        expected = gain_by_piqp(plan.problem, plan.weights, each.limit, 1e-4)
        assert each.price == pytest.approx(expected, rel=1e-2, abs=1e-3 * found[0].price)


def test_worth_is_in_the_unit_of_each_objective_with_the_other_held():
    # cost = 100x and error = (x + y − 5)², y ≤ 2. One more y saves one x, or lowers the error.
    problem = sc.Problem(
        [
            sc.Objective("cost", [100, 0]),
            sc.Objective("error", [0, 0], squares=[[1, 1]], targets=5),
        ],
        lower=0,
        upper=[9, 2],
    )
    (limit,) = binding_limits(sc.solve(problem, [1, 25]))
    assert limit.worth == pytest.approx([100, 4])


def test_a_limit_with_a_twin_is_worth_nothing_alone():
    twins = replace(WORKSHOP, matrix=[[1, 2], [2, 4]], row_upper=[14, 28])
    found = {each.limit.name: each.price for each in binding_limits(sc.solve(twins))}
    assert found == pytest.approx({"x1": 2, "hours": 0, "pieces": 0})


def test_prices_at_a_degenerate_vertex_agree_with_solving_again(data):
    plan = sc.solve(sc.load(data / "molp/bolp.lp"), [1, 0.37])
    for each in binding_limits(plan):
        assert each.exact
        expected = gain_by_piqp(plan.problem, plan.weights, each.limit, 0.01)
        assert each.price == pytest.approx(expected, abs=1e-4)


def test_a_plan_that_its_weights_do_not_explain_has_limits_but_no_prices():
    problem = random_problem(0)
    plan = sc.solve(problem, [1, 0, 0])
    for weights in (None, np.array([0, 1.0, 0])):
        found = binding_limits(replace(plan, weights=weights))
        assert {e.limit.name for e in found} == {e.limit.name for e in binding_limits(plan)}
        assert all(np.isnan(each.worth).all() for each in found)


def test_the_limits_of_a_dispatch_are_in_plant_terms():
    problem = sc.example("dispatch")
    best = binding_limits(sc.solve(problem, [1, 0, 0]))[0]
    assert best.text.startswith(problem.model.plants)
    assert best.unit == "MW"
    assert best.worth[0] > 0 and np.isnan(best.worth[1:]).all()


@pytest.mark.parametrize("linear", [(), (0, 1, 2)])
def test_prices_of_a_search_plan_agree_with_solving_again(linear):
    problem = random_problem(5, linear=linear)
    plan = sc.Navigator(problem).project(sc.compute_front(problem, points=10).ideal)
    found = sc.binding_limits(plan)
    assert found[0].price > 0
    for each in found:
        expected = gain_by_piqp(problem, plan.weights, each.limit, 1e-4)
        assert each.price == pytest.approx(expected, rel=1e-2, abs=1e-3 * found[0].price)


def test_an_objective_that_only_breaks_ties_has_no_worth():
    cheapest = sc.Navigator(sc.example("dispatch")).project([0, 1e9, 1e9])
    cost, *others = sc.binding_limits(cheapest)[0].worth
    assert cost > 0 and np.isnan(others).all()

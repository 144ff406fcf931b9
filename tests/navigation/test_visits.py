import pytest

from solver_core import Search, example, solve


@pytest.fixture
def search():
    return Search(example("arbel-korhonen"))


def test_a_visit_solves_nothing_and_lifts_only_the_limits_that_the_plan_breaks(search):
    first, second = search.problem.objective_names
    search.fix(first, 3)
    search.fix(second, 5)
    work = search.navigator.factorizations
    state = search.visit(solve(search.problem, [1, 1e-3]))
    assert state.values == pytest.approx([7, 3], abs=1e-5)
    assert dict(state.limits) == {first: 3}
    assert second in state.notice
    assert search.navigator.factorizations == work


def test_the_best_value_of_an_objective_respects_the_limits_on_the_others(search):
    first, second = search.problem.objective_names
    search.fix(second, 5.5)
    assert search.best(first).values == pytest.approx([5.75, 5.5], abs=1e-5)


def test_a_resumed_search_leaves_the_first_as_it_was(search):
    search.start("nadir")
    other = Search.resume(search.navigator, search.history, search.position)
    assert other.finish().is_real
    assert search.state.u == 1

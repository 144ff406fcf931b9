import numpy as np
import pytest
from pytest import approx

from solver_core import InfeasibleError, InputError, compute_front
from solver_core.navigation import Search
from tests.problems import random_problem


def worsening(search, states):
    values = np.array([each.values for each in states])
    return (np.diff(values, axis=0) * search.problem.signs / search.navigator.scale).max()


def test_the_papers_ideal_and_nadir(paper):
    assert paper.navigator.ideal == approx([7, 8])
    assert paper.navigator.nadir == approx([2, 3])


@pytest.mark.parametrize("x0", [None, [1, 1]])
def test_the_papers_interior_path_runs_from_4_4_to_17_thirds(paper, x0):
    first = paper.start([4, 4], [10, 10], scale=[1, 1], x0=x0)
    assert (first.kind, first.u, first.plan) == ("dominated", 1, None)
    assert first.values.tolist() == [4, 4]
    path = [paper.step() for _ in range(10)]
    assert [each.u for each in path] == approx(np.linspace(0.9, 0, 10))
    assert worsening(paper, [first, *path]) <= 0
    assert path[-1].plan.values == approx([17 / 3, 17 / 3])


def test_the_interior_path_keeps_strictly_inside_the_limits(paper):
    problem = paper.problem
    for state in [paper.start("nadir"), *(paper.step() for _ in range(9))]:
        level = problem.matrix @ state.x
        assert np.minimum(level - problem.row_lower, problem.row_upper - level).min() > 1e-3


def test_table_4_2_of_the_paper(paper):
    first = paper.start("ideal", x0=[5, 7])
    assert (first.kind, first.u, first.plan) == ("undominated", 1, None)
    assert first.values == approx([7, 8])
    paper.set_u(0.5)
    state = paper.aim([6.5, 6.5])
    assert (state.values, state.x) == (approx([6.5, 6.5]), approx([5.5, 6]))
    paper.fix("f1")
    state = paper.set_u(0.3)
    assert (state.values, state.x) == (approx([6.5, 5.5]), approx([5.9, 5.2]))
    paper.relax("f1")
    paper.fix("f2")
    assert paper.finish().plan.values == approx([5.75, 5.5])


@pytest.mark.parametrize(
    ("point", "kind"),
    [
        ([5, 7], "efficient"),
        ([6, 5], "efficient"),
        ([0, 0], "dominated"),
        ([7, 1], "dominated"),
        ([8, 0], "undominated"),
        ([6, 5.001], "undominated"),
    ],
)
def test_any_start_is_classified_begins_there_and_ends_on_the_front(paper, point, kind):
    assert paper.classify(point) == kind
    state = paper.start(point)
    assert (state.kind, state.values, state.is_real) == (kind, approx(point), kind == "efficient")
    assert paper.classify(paper.finish().plan.values) == "efficient"


@pytest.mark.parametrize("seed", range(8))
def test_no_objective_gets_worse_though_the_aspiration_changes_on_the_way(seed):
    search, rng = Search(random_problem(seed, 2 + seed % 4)), np.random.default_rng(seed)
    navigator = search.navigator
    search.start("nadir")
    while not search.state.is_real:
        search.aim(navigator.ideal + rng.uniform(-1, 2, navigator.ideal.size) * navigator.scale)
        search.step()
    assert worsening(search, search.history) < 1e-7
    assert search.classify(search.state.values) == "efficient"


@pytest.mark.parametrize("origin", ["ideal", "nadir"])
def test_shown_values_follow_the_augmented_formula(fleet, origin):
    first = fleet.start(origin)
    assert first.values.tolist() == getattr(fleet.navigator, origin).tolist()
    offset = first.values - fleet.problem.evaluate(first.x)
    for _ in range(10):
        state = fleet.step()
        assert state.values == approx(fleet.problem.evaluate(state.x) + state.u * offset)
    assert state.plan.values == approx(fleet.navigator.balanced().values)


def test_going_back_retraces_the_interior_path_and_keeps_the_new_aspiration(fleet):
    path = [fleet.start("nadir"), fleet.step(), fleet.step()]
    wish = fleet.aim({"cost": 0}).aspiration
    fleet.finish()
    for state in reversed(path):
        assert fleet.set_u(state.u).values == approx(state.values)
    assert fleet.state.aspiration == approx(wish)
    assert fleet.back().u == 1


def test_reachable_ranges_close_in_along_the_interior_path(paper):
    paper.start([4, 4], [10, 10], scale=[1, 1])
    reach = paper.ranges()
    assert (reach.worst, reach.best) == (approx([4, 4]), approx([6.5, 22 / 3]))
    paper.set_u(0.4)
    reach = paper.ranges()
    assert (reach.worst, reach.best) == (approx([5, 5]), approx([6, 7]))


def test_a_limit_that_the_sinking_front_cannot_keep_is_named_as_shown(paper):
    paper.start("ideal", x0=[5, 7])
    before = paper.fix("f1", 8)
    with pytest.raises(InfeasibleError, match="f1 ≥ 8 cannot hold") as caught:
        paper.finish()
    assert caught.value.conflict == ("f1",)
    assert paper.state is before


def test_a_start_from_an_efficient_plan_is_that_very_plan(fleet):
    plan = fleet.navigator.project(fleet.navigator.nadir)
    assert fleet.start(plan).plan.x.tolist() == plan.x.tolist()
    assert fleet.start("current").plan.x.tolist() == plan.x.tolist()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"origin": "utopia"}, "must be 'ideal', 'nadir'"),
        ({"origin": [1, 2, 3]}, r"needs 2 numbers \(f1, f2\), not 3"),
        ({"origin": {"f1": 3}}, "no value for f2"),
        ({"origin": "ideal", "x0": [5, 5]}, "needs an efficient plan"),
    ],
)
def test_a_bad_start_is_refused(paper, arguments, message):
    with pytest.raises(InputError, match=message):
        paper.start(**arguments)


def test_every_point_of_a_computed_front_starts_as_a_real_plan(fleet):
    front = compute_front(fleet.problem, 60)
    assert all(fleet.start(front.plan(index)).is_real for index in range(len(front)))

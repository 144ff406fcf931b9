from contextlib import suppress

import numpy as np
import pytest
from pytest import approx

from solver_core import InfeasibleError, InputError
from solver_core.navigation import Search
from tests.problems import random_problem


def drive_to_the_end(search, steps=1):
    for _ in range(400):
        if search.drive(steps).ended:
            return search.state
    pytest.fail("the front never ended")


def test_the_race_runs_to_both_ends_of_the_front_and_says_so(paper):
    paper.start([5, 7])
    paper.turn("f1")
    end = drive_to_the_end(paper)
    assert end.values == approx([7, 3])
    assert "front ends" in end.hint
    assert paper.drive(50).t == end.t
    assert drive_to_the_end(paper, -1).values == approx([2, 8])


def test_the_plan_is_the_projection_of_the_moving_aspiration(paper):
    paper.start([5, 7], scale=[1, 1])
    paper.steer([3, 0])
    paper.set_speed(0.5)
    state = paper.drive(3)
    assert state.aspiration == approx([6.5, 7])
    assert state.values == approx([5.5, 6])
    assert paper.steer([3, 0], t=0.5).values == approx([6, 5])


def test_driving_back_returns_to_the_same_plan(fleet):
    first = fleet.start()
    fleet.turn("wear")
    assert fleet.drive(5).values[1] < first.values[1]
    assert fleet.drive(-5).values == approx(first.values)


def test_faster_goes_further_and_slower_less_far(fleet):
    gains = []
    for change in (Search.slower, lambda search: None, Search.faster):
        search = Search(fleet.navigator)
        first = search.turn("cost")
        change(search)
        gains.append(first.values[0] - search.drive().values[0])
    assert 0 < gains[0] < gains[1] < gains[2]


@pytest.mark.parametrize("seed", range(6))
def test_one_press_improves_the_objective_and_more_presses_improve_it_faster(seed):
    search = Search(random_problem(seed, 2 + seed % 3, linear=range(seed // 2)))
    for index, name in enumerate(search.problem.objective_names):
        gains = []
        for presses in (1, 3):
            first = search.start()
            search.turn(name, presses)
            gains.append(((first.values - search.drive(0.2).values) * search.problem.signs)[index])
        assert 0 < gains[0] < gains[1]


@pytest.mark.parametrize("origin", ["ideal", "nadir", "balanced"])
def test_driving_from_any_start_comes_to_an_efficient_plan(fleet, origin):
    fleet.start(origin)
    fleet.turn("wear")
    for _ in range(25):
        state = fleet.drive()
    assert fleet.classify(state.plan.values) == "efficient"


def test_driving_can_stay_on_the_shifted_front(paper):
    paper.start("ideal", x0=[5, 7])
    paper.turn("f1")
    state = paper.drive(2, lower_u=False)
    assert state.u == 1
    assert state.values[0] > 7
    assert 2 * state.values[0] + state.values[1] == approx(22)


def test_a_fixed_objective_stays_until_it_is_relaxed(fleet):
    cost = fleet.fix("cost").values[0]
    fleet.turn("demand_error")
    end = drive_to_the_end(fleet)
    assert "cost fixed" in end.notice
    assert [each.values[0] for each in fleet.history] == approx([cost] * len(fleet.history))
    fleet.relax("cost")
    assert fleet.drive().values[0] > cost + 1


def test_the_race_ends_when_the_favoured_objective_reaches_its_best(fleet):
    fleet.turn("demand_error", 3)
    drive_to_the_end(fleet)
    errors = [each.values[2] / fleet.navigator.scale[2] for each in fleet.history]
    assert errors[-1] == errors[-2] < 1e-6
    assert errors[-3] > 1e-7


def test_a_typed_limit_moves_the_plan_to_it(paper):
    assert paper.fix("f2", 4).values == approx([6.5, 4])
    assert "relax one" in paper.drive().notice
    with pytest.raises(InputError, match="f2 is fixed"):
        paper.turn("f2")


def test_limits_that_cannot_hold_together_are_named_and_change_nothing(fleet):
    navigator = fleet.navigator
    fleet.fix("wear", navigator.nadir[1])
    before = fleet.fix("cost", navigator.ideal[0] + 0.1 * navigator.scale[0])
    with pytest.raises(InfeasibleError, match="cannot hold together") as caught:
        fleet.fix("demand_error", 0.1 * navigator.scale[2])
    assert caught.value.conflict == ("cost", "demand_error")
    assert fleet.state is before


def test_moving_one_objective_makes_the_free_ones_give_way_equally(fleet):
    first, scale = fleet.start(), fleet.navigator.scale
    change = (fleet.move("cost", first.values[0] - 0.05 * scale[0]).values - first.values) / scale
    assert change[0] == approx(-0.05)
    assert change[1] == approx(change[2]) and change[1] > 0
    assert fleet.state.limits == {}


def test_a_locked_objective_does_not_give_way_and_narrows_the_others(fleet):
    first, wide = fleet.start(), fleet.ranges()
    fleet.fix("wear")
    narrow = fleet.ranges()
    assert narrow.best[0] > wide.best[0] + 1 and narrow.worst[0] < wide.worst[0] - 1
    state = fleet.move("cost", -1e9)
    assert state.values[:2] == approx([narrow.best[0], first.values[1]])
    assert state.ended and "cost can go no further" in state.notice


def test_a_bar_can_leave_the_corner_where_another_objective_is_at_its_best(fleet):
    corner = fleet.start(fleet.navigator.best("demand_error"))
    wanted = corner.values[0] + 0.2 * (fleet.navigator.ideal[0] - corner.values[0])
    assert fleet.move("cost", wanted).values[0] == approx(wanted)


def test_a_drag_is_one_undo_and_returns_to_where_it_began(fleet):
    first = fleet.start()
    fleet.begin_gesture()
    for share in (0.9, 0.3, 1.4, 1.0):
        last = fleet.move("wear", share * first.values[1])
    fleet.end_gesture()
    assert last.values == approx(first.values)
    assert fleet.history == (first, last)


def test_undo_redo_and_going_back_into_the_history(paper):
    states = [paper.start(), paper.aim([7, 3]), paper.fix("f1")]
    assert paper.undo() is states[1] and paper.undo() is states[0]
    assert not paper.can_undo and paper.undo() is states[0]
    assert paper.go_to(2) is states[2] and not paper.can_redo
    paper.go_to(0)
    assert paper.redo() is states[1]
    new = paper.aim([2, 8])
    assert paper.history == (*states[:2], new)
    with pytest.raises(InputError, match="none at 7"):
        paper.go_to(7)


def test_a_state_cannot_be_changed_from_outside(paper):
    wish = np.array([6.0, 6.0])
    state = paper.aim(wish)
    wish[0] = 0
    assert state.aspiration.tolist() == [6, 6]
    with pytest.raises(ValueError, match="read-only"):
        state.values[0] = 0
    with pytest.raises(TypeError):
        state.limits["f1"] = 0


@pytest.mark.parametrize("seed", range(6))
def test_any_sequence_of_moves_keeps_the_limits_and_the_augmented_formula(seed):
    problem, rng = (
        random_problem(seed, 2 + seed, linear=range(seed // 2)),
        np.random.default_rng(seed),
    )
    search, names = Search(problem), problem.objective_names
    ideal, scale = search.navigator.ideal, search.navigator.scale
    moves = [
        lambda wish, i: search.start(wish),
        lambda wish, i: search.aim(wish),
        lambda wish, i: search.move(names[i], wish[i]),
        lambda wish, i: search.fix(names[i], wish[i]),
        lambda wish, i: search.fix(names[i]),
        lambda wish, i: search.relax(names[i]),
        lambda wish, i: search.drive(rng.normal(2, 5)),
        lambda wish, i: search.set_u(rng.random()),
        lambda wish, i: search.finish(),
    ]
    for _ in range(80):
        wish = ideal + problem.signs * scale * rng.normal(0.5, 0.6, scale.size)
        with suppress(InfeasibleError):
            rng.choice(moves)(wish, rng.integers(scale.size))
    assert len(search.history) > 40
    for state in search.history:
        shown = problem.evaluate(state.x) + state.u * state.offset
        assert state.values / scale == approx(shown / scale, abs=1e-6)
        end = state.target if state.is_interior else state.values
        for index, name in enumerate(names):
            miss = problem.signs[index] * (end[index] - state.limits.get(name, end[index]))
            assert miss <= 1e-6 * scale[index]

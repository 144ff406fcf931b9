from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from solver_core import InputError, Navigator, Objective, Problem, Shortlist


def test_pins_keep_their_order_names_and_notes(paper):
    shortlist = Shortlist(paper.problem)
    shortlist.pin(paper.aim([7, 3]))
    shortlist.pin(paper.aim([2, 8]).plan, "High f2", "for Monday")
    shortlist.pin(paper.navigator.balanced())
    shortlist.rename(0, " High f1 ")
    shortlist.annotate("High f1", "<b>cheap</b>")
    shortlist.remove("Plan 3")
    kept = [(pin.name, pin.note) for pin in shortlist]
    assert kept == [("High f1", "<b>cheap</b>"), ("High f2", "for Monday")]
    assert shortlist["High f2"].plan.values == approx([2, 8])


def test_unfinished_values_and_repeated_names_are_refused(paper, fleet):
    shortlist = Shortlist(paper.problem)
    with pytest.raises(InputError, match="finish the search first"):
        shortlist.pin(paper.start("ideal"))
    shortlist.pin(paper.finish(), "A")
    with pytest.raises(InputError, match="already has a plan named 'A'"):
        shortlist.pin(paper.state, "A")
    with pytest.raises(InputError, match="no plan 'B'"):
        shortlist.remove("B")
    with pytest.raises(InputError, match="other variables"):
        shortlist.pin(fleet.start())
    assert shortlist.names == ["A"]


def test_differences_are_by_plant_with_the_largest_first(fleet):
    shortlist, dispatch = Shortlist(fleet.problem), fleet.problem.model
    plans = [shortlist.pin(fleet.navigator.best(name)).plan for name in ("cost", "demand_error")]
    change = dispatch.schedule(plans[1].x - plans[0].x)
    found = shortlist.differences(0, 1)
    assert {each.name: each.mean for each in found} == approx(
        dict(zip(dispatch.plants, change.mean(axis=1), strict=True))
    )
    assert (abs(found[0].largest), found[0].unit) == (approx(np.abs(change).max()), "MW")


def test_the_plan_between_two_is_on_the_front_and_not_on_their_chord(paper):
    navigator = paper.navigator
    ends = navigator.best("f1"), navigator.best("f2")
    assert navigator.between(*ends).values == approx([16 / 3, 19 / 3])
    assert navigator.between(*ends, share=0).values == approx([7, 3])


def test_the_balanced_plan_is_equally_far_from_every_ideal(paper):
    assert paper.navigator.balanced().values == approx([16 / 3, 19 / 3])


def test_trade_offs_are_given_in_words_and_units():
    cost = Objective("cost", [-0.42, 0], unit="currency")
    problem = Problem([cost, Objective("wear", [1, 0], unit="MW²")], lower=0, upper=100)
    navigator = Navigator(problem)
    plan = navigator.balanced()
    assert navigator.trade_offs(plan) == ["1 MW² less wear costs 0.42 more here"]
    assert navigator.trade_offs(plan, "wear") == ["1 less cost costs 2.38 MW² more wear here"]
    assert navigator.trade_offs(replace(plan, weights=None)) == []


def test_trade_offs_of_small_maximised_objectives_use_a_fitting_amount():
    goals = [Objective("yield", [0.1], sense="max"), Objective("risk", [0.004])]
    navigator = Navigator(Problem(goals, lower=0, upper=1))
    assert navigator.trade_offs(navigator.balanced()) == [
        "0.001 less risk costs 0.025 of yield here"
    ]


def test_at_an_objectives_best_no_meaningless_rate_is_quoted(fleet):
    sentences = fleet.navigator.trade_offs(fleet.navigator.best("wear"), against="cost")
    assert sentences[0] == "Giving up cost buys almost no gain in wear here"

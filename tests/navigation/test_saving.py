import json
from dataclasses import replace
from pathlib import Path

import pytest
from pytest import approx

from solver_core import InputError, Search, Shortlist

SAMPLE = Path(__file__).parent / "samples" / "search_v1.json"


def through_json(data):
    return json.loads(json.dumps(data, allow_nan=False))


@pytest.mark.parametrize("origin", ["ideal", "nadir", "balanced"])
def test_a_reopened_search_has_its_history_and_goes_on_alike(fleet, origin):
    fleet.start(origin)
    fleet.turn("wear")
    fleet.drive(3)
    fleet.fix("cost")
    fleet.drive()
    fleet.undo()
    again = Search.from_data(fleet.problem, through_json(fleet.to_data()))
    assert again.to_data() == fleet.to_data()
    assert again.can_redo
    assert again.drive().values == approx(fleet.drive().values)


def test_a_search_that_never_started_reopens(paper):
    assert Search.from_data(paper.problem, through_json(paper.to_data())).history == ()


def test_the_first_format_still_opens(paper):
    saved = json.loads(SAMPLE.read_text("utf-8"))
    search = Search.from_data(paper.problem, saved["search"])
    assert (search.state.u, search.state.values) == (0.3, approx([6.5, 5.5]))
    assert search.go_to(0).values == approx([4, 4])
    assert search.finish().values == approx([17 / 3, 17 / 3])
    pin = Shortlist.from_data(paper.problem, saved["shortlist"])["Corner"]
    assert (pin.note, pin.plan.values) == ("f1 at its best", approx([7, 3]))


def test_any_damaged_field_gives_an_input_error(paper):
    paper.start("nadir")
    saved = paper.to_data()
    first = saved["states"][0]
    damaged = [saved | {key: [["x"]]} for key in saved]
    damaged += [saved | {"states": [{k: first[k] for k in first if k != key}]} for key in first]
    numbers = set(first) - {"action", "notice", "ended"}
    damaged += [saved | {"states": [first | {key: "x"}]} for key in numbers]
    for data in damaged:
        with pytest.raises(InputError, match="search history"):
            Search.from_data(paper.problem, data)


def test_data_of_another_problem_or_a_later_version_is_refused(paper):
    shortlist = Shortlist(paper.problem)
    shortlist.pin(paper.start())
    smaller = replace(paper.problem, upper=5)
    with pytest.raises(InputError, match="does not belong to this problem"):
        Search.from_data(smaller, paper.to_data())
    with pytest.raises(InputError, match="breaks a limit"):
        Shortlist.from_data(smaller, shortlist.to_data())
    with pytest.raises(InputError, match="version 2 needs a newer release"):
        Shortlist.from_data(paper.problem, shortlist.to_data() | {"version": 2})

"""What each command gives for good input."""

import csv
import inspect
from pathlib import Path
from pkgutil import resolve_name

import numpy as np
import pytest

import solver_core as sc
from solver_core.cli.commands import COMMANDS
from solver_core.cli.source import LOAD_OPTIONS
from solver_core.io.loading import FORMATS
from tests.oracles import piqp_optimum


def test_front_prints_its_accuracy_and_writes_each_file(moqp):
    run = moqp("front --example dispatch --points 60 --out front.csv --out front.moqp")
    assert run.status == 0
    assert "of the true front" in run.out
    rows = list(csv.reader(Path("front.csv").read_text("utf-8-sig").splitlines()))
    assert 60 <= len(rows) - 1 == len(sc.load_study("front.moqp").front) <= 66


def test_front_of_rts14_has_the_ideal_that_piqp_finds(moqp, data):
    folder = data / "dispatch/rts14"
    front = moqp("front", folder / "plants.csv", "--points 30 --json", folder / "demand.csv").json
    assert front["ideal"] == pytest.approx([11418.435, 0, 0], abs=0.01)


def test_a_tolerance_alone_is_reached_however_many_points_it_takes(moqp):
    front = moqp("front --example dispatch --tolerance 1e-4 --json").json
    assert front["error_bound"] <= 1e-4
    assert front["points"] > 1100


def test_a_deadline_gives_verified_plans_and_their_bound(moqp):
    front = moqp("front --example dispatch-day --points 50000 --time-limit 0.05 --json").json
    problem = sc.example("dispatch-day")
    assert 3 <= front["points"] < 50000
    assert max(map(problem.violation, front["x"])) <= 1e-6
    weights = np.array([0.2, 0.3, 0.5]) / front["scale"]
    excess = (np.array(front["values"]) @ weights).min() - piqp_optimum(problem, weights)
    assert excess <= front["error_bound"]


def test_limits_restrict_the_front(moqp):
    front = moqp("front --example dispatch --points 40 --limit cost=20000 --json").json
    assert max(values[0] for values in front["values"]) <= 20000.01


@pytest.mark.parametrize("weights", ["1,0.1,0", "1 0.1 0", "1, 0.1, 0", "wear=0.1,cost=1"])
def test_solve_takes_weights_in_order_or_by_name(moqp, weights):
    values = moqp(f"solve --example dispatch --weights {weights} --json").json["values"]
    expected = piqp_optimum(sc.example("dispatch"), np.array([1, 0.1, 0]))
    assert values["cost"] + 0.1 * values["wear"] == pytest.approx(expected, rel=1e-6)


def test_options_of_load_reach_an_example(moqp):
    plan = moqp("solve --example dispatch --hold-demand --objectives co2 --json").json
    assert list(plan["values"]) == ["co2"]
    assert plan["schedule"]["rms_error"] < 1e-3


def test_every_option_of_every_reader_is_on_the_command_line():
    readers = [resolve_name(f"solver_core.io.{kind.reader}") for kind in FORMATS]
    parameters = [p for each in readers for p in inspect.signature(each).parameters.values()]
    assert {each.name for each in parameters if each.kind is each.KEYWORD_ONLY} <= set(LOAD_OPTIONS)


def test_project_agrees_with_clarabel_on_rts14(moqp, data):
    line = "--aspiration 11418.435,0,0 --scale 5084.587,17935.67,1991924 --json"
    plan = moqp("project", data / "dispatch/rts14", line).json
    assert list(plan["values"].values()) == pytest.approx([13154.94, 6125.46, 680290], rel=1e-5)
    assert plan["attainable"] is False


def test_project_takes_negative_numbers_and_limits(moqp):
    run = moqp("project --example arbel-korhonen --aspiration -1,-100 --scale 1,1 --limit f2=7")
    assert run.out.startswith("The aspiration is attainable.")
    assert run.out.split()[-4:] == ["x1", "5", "x2", "7"]


def test_race_follows_the_path_of_arbel_and_korhonen(moqp):
    race = moqp("race --example arbel-korhonen --start 4,4 --aspiration 10,10 --scale 1,1 --json")
    first, *_, last = race.json["path"]
    assert (first["u"], first["real"], first["values"]) == (1, False, {"f1": 4, "f2": 4})
    assert last["values"] == pytest.approx({"f1": 17 / 3, "f2": 17 / 3})


def test_race_makes_its_moves_in_order_and_says_where_the_front_ends(moqp):
    line = "--start 5,7 --fix f2=5 --turn f1 --drive 200 --relax f2 --drive 200 --json"
    path = moqp("race --example arbel-korhonen", line).json["path"]
    ends = [list(each["values"].values()) for each in path if each["ended"] and each["notice"]]
    assert np.array(ends) == pytest.approx(np.array([[6, 5], [7, 3]]), abs=1e-5)


@pytest.mark.parametrize("command", COMMANDS)
def test_every_command_is_listed_and_has_help(moqp, command):
    assert f"moqp {command}" in moqp("--help").out
    run = moqp(command, "--help")
    assert run.status == 0
    assert "--example" in run.out

"""How a command ends when something is wrong: a message, an exit status, and no traceback."""

import json
import sys
from pathlib import Path

import pytest

import solver_core as sc
from tests.processes import PATIENCE, posix_only, start_moqp


def write_problem(name, upper, sense):
    problem = {
        "format": "moqp-problem",
        "version": 1,
        "variables": [{"name": "a", "lower": 0}],
        "objectives": [{"name": "gain", "sense": sense, "linear": {"a": 1}}],
        "constraints": [{"name": "cap", "linear": {"a": 1}, "upper": upper}],
    }
    Path(name).write_text(json.dumps(problem))


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("front", "--example dispatch"),
        ("front absent.json", "absent.json: there is no such file"),
        ("front a.json --example dispatch", "not both"),
        ("front --example nothing", "the examples are"),
        ("front --example dispatch --points 0", "--points"),
        ("front --example dispatch --points 99999999", "too large"),
        ("front --example dispatch --tolerance nan", "--tolerance"),
        ("front --example dispatch --method fast", "published"),
        ("front --example dispatch --out front.doc", "front.doc: the extension"),
        ("front --example dispatch --out nowhere/front.csv", "its folder does not exist"),
        ("front --example dispatch --limit price=3", "no objective 'price'"),
        ("front --example dispatch --region cost=3", "give a range"),
        ("front --example dispatch --decimal ,", "--decimal"),
        ("solve --example dispatch", "--weights 1,1,1"),
        ("solve --example dispatch --weights 1,2", "found 2"),
        ("solve --example dispatch --weights 1,x,2", "'x' is not a finite number"),
        ("solve --example dispatch --weights -1,1,1", "negative"),
        ("solve --example dispatch --weights cost=1,cost=2", "given twice"),
        ("race --example dispatch --turn price", "no objective 'price'"),
        ("race --example dispatch --drive 1.5", "whole number"),
        ("replan --example portfolio --horizon 2 --aspiration ideal", "only a dispatch"),
        ("replan --example dispatch --aspiration ideal", "--horizon"),
        ("replan --example dispatch --horizon 2", "--weights"),
        ("batch --example dispatch --horizon 5", "the forecast's 4 steps"),
        ("batch --example dispatch --out results.csv", "--format"),
        ("frnot", "did you mean 'front'"),
        ("--example dispatch front", "the command comes first"),
    ],
)
def test_bad_input_is_named_and_ends_with_status_2(moqp, line, words):
    run = moqp(line)
    assert (run.status, run.out) == (2, "")
    assert words in run.err
    assert not list(Path().iterdir())


@pytest.mark.parametrize("command", ["solve", "front", "project", "race"])
@pytest.mark.parametrize(("upper", "sense", "name"), [(-1, "min", "cap"), (None, "max", "gain")])
def test_infeasible_and_unbounded_end_with_status_3(moqp, command, upper, sense, name):
    write_problem("p.json", upper, sense)
    run = moqp(command, "p.json")
    assert run.status == 3
    assert name in run.err


def test_a_solver_that_stops_early_ends_with_status_4_and_writes_nothing(moqp, monkeypatch):
    def give_up(problem, weights):
        raise sc.ConvergenceError("no verified plan")

    monkeypatch.setattr("solver_core.cli.solve.solve", give_up)
    assert moqp("solve --example dispatch --weights 1,1,1 --out plan.csv").status == 4
    assert not Path("plan.csv").exists()


def test_a_result_never_replaces_its_input(moqp):
    write_problem("p.json", 1, "max")
    before = Path("p.json").read_bytes()
    assert moqp("solve p.json --out ./p.json").status == 2
    assert Path("p.json").read_bytes() == before


@pytest.mark.skipif(sys.platform != "linux", reason="other systems always have a display")
def test_without_a_display_the_headless_command_is_named(moqp, monkeypatch):
    for name in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM", "MOQP_COMMAND"):
        monkeypatch.delenv(name, raising=False)
    run = moqp("--example portfolio")
    assert run.status == 2
    assert "no display" in run.err
    assert "moqp front --example portfolio" in run.err


@posix_only
def test_a_closed_pipe_ends_quietly_and_qt_is_never_imported(tmp_path):
    line = "front --example dispatch --points 200 --json --quiet"
    with start_moqp(line, tmp_path, PYTHONPROFILEIMPORTTIME="1") as process:
        process.stdout.close()
        remarks = process.stderr.read().decode().splitlines()
        assert process.wait(PATIENCE) == 141
    assert all(each.startswith("import time:") and "PySide6" not in each for each in remarks)

"""`moqp replan` and its log."""

import json
import os
import signal
from pathlib import Path

import numpy as np
import pytest

import solver_core as sc
from solver_core.operations.journal import open_journal
from tests.processes import PATIENCE, posix_only, start_moqp, wait_for_lines

DAY = "replan --example dispatch-day --horizon 4 --weights 1,0.1,1"
QUICK = f"{DAY} --no-front"
LOG = Path("decisions.jsonl")


def logged(path=LOG):
    return [json.loads(line) for line in Path(path).read_text().splitlines()]


def outputs(records):
    return np.array([list(each["output"].values()) for each in records])


def test_the_applied_schedule_keeps_every_ramp_across_windows(moqp, data):
    plants, demand = (data / "dispatch/rts14" / name for name in ("plants.csv", "demand_long.csv"))
    line = "--horizon 4 --aspiration cost=11000 --steps 12 --points 20 --out schedule.json --json"
    summary = moqp("replan", plants, demand, line).json
    table = np.genfromtxt(plants, delimiter=",", names=True)
    applied = outputs(logged())
    change = np.diff(np.vstack([table["initial"], applied]), axis=0)
    assert (change <= 5 * table["ramp_up"] + 1e-12).all()
    assert (change >= -5 * table["ramp_down"] - 1e-12).all()
    assert np.isclose(change, -5 * table["ramp_down"]).any(), "the ramps must be put to the test"
    cost = (table["cost_linear"] * applied + table["cost_quadratic"] * applied**2).sum() / 12
    assert summary["realised"]["cost"] == pytest.approx(cost)
    assert summary["realised"]["wear"] == pytest.approx((change**2).sum())
    assert json.loads(Path("schedule.json").read_text())["values"]["cost"] == pytest.approx(cost)
    assert all(each["points"] >= 20 and each["error_bound"] < 1 for each in logged())


def test_every_step_is_decided_once_and_a_rerun_adds_nothing(moqp):
    assert moqp(QUICK).status == 0
    before = LOG.read_bytes()
    assert moqp(QUICK, "--json").json["earlier_decisions"] == 48
    assert LOG.read_bytes() == before
    assert [each["time"] for each in logged()] == list(sc.example("dispatch-day").model.times)


@pytest.mark.parametrize("cut", [1, 2, 40, 300])
def test_a_log_cut_anywhere_resumes_to_the_same_decisions(moqp, cut):
    moqp(QUICK, "--steps 5 --log whole.jsonl")
    moqp(QUICK, "--steps 3")
    LOG.write_bytes(LOG.read_bytes()[:-cut])
    assert moqp(QUICK, "--steps 5").status == 0
    assert logged() == logged("whole.jsonl")


@posix_only
@pytest.mark.parametrize("blow", ["SIGKILL", "SIGINT"])
def test_an_interrupted_run_goes_on_without_losing_or_repeating_a_step(moqp, tmp_path, blow):
    with start_moqp(f"{DAY} --points 3000", tmp_path) as process:
        wait_for_lines(tmp_path / LOG, 2, process)
        os.killpg(process.pid, getattr(signal, blow))
        remarks = process.communicate(timeout=PATIENCE)[1].decode()
    assert "Traceback" not in remarks
    assert process.returncode == (130 if blow == "SIGINT" else -9)
    assert moqp(QUICK).status == moqp(QUICK, "--log whole.jsonl").status == 0
    assert [each["step"] for each in logged()] == list(range(1, 49))
    assert outputs(logged()) == pytest.approx(outputs(logged("whole.jsonl")), abs=1e-9)


def test_other_settings_need_steer(moqp):
    moqp(QUICK, "--steps 2")
    other = QUICK.replace("1,0.1,1", "1,5,1") + " --steps 4"
    refused = moqp(other)
    assert refused.status == 2
    assert "other settings (weights)" in refused.err
    assert moqp(other, "--steer").status == 0
    assert [each["settings"]["weights"]["wear"] for each in logged()] == [0.1, 0.1, 5, 5]


@pytest.mark.parametrize("damage", ["other problem", "lost line", "foreign file"])
def test_a_log_that_does_not_fit_is_refused_and_kept(moqp, damage):
    moqp(QUICK.replace("-day", "") if damage == "other problem" else QUICK, "--steps 3")
    if damage == "lost line":
        LOG.write_text("".join(LOG.read_text().splitlines(keepends=True)[::2]))
    elif damage == "foreign file":
        LOG.write_text("my notes")
    before = LOG.read_bytes()
    run = moqp(QUICK)
    assert (run.status, LOG.read_bytes()) == (2, before)
    assert str(LOG) in run.err


def test_two_runs_cannot_share_a_log(moqp):
    with open_journal(LOG, "moqp-decision"):
        assert "another run" in moqp(QUICK).err


def test_a_log_of_version_1_can_be_continued(moqp):
    LOG.write_bytes((Path(__file__).parent / "samples/decisions_v1.jsonl").read_bytes())
    summary = moqp(QUICK, "--steps 3 --json").json
    assert (summary["earlier_decisions"], summary["decisions"]) == (2, 3)


def test_a_limit_that_cannot_hold_is_named_and_the_run_goes_on(moqp):
    run = moqp(QUICK, "--steps 2 --limit cost=1")
    assert run.status == 0
    assert "The limit cost ≤ 1 EUR can no longer hold" in run.err
    assert [each["missed_limits"] for each in logged()] == [["cost"], ["cost"]]

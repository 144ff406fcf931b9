"""`moqp batch` on local cores, and on a Dask cluster that the test starts on loopback."""

import csv
import json
import multiprocessing
import os
import signal
import socket
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import solver_core as sc
from solver_core.operations.batch import Job, file_jobs, run_batch, window_jobs
from tests.oracles import piqp_optimum
from tests.problems import random_problem
from tests.processes import PATIENCE, posix_only, start_moqp, wait_for_lines

DAY = sc.example("dispatch-day")


def summary(folder="results"):
    lines = Path(folder, "summary.csv").read_text("utf-8-sig").splitlines()
    return {row["name"]: row for row in csv.DictReader(lines)}


def test_failures_are_recorded_the_others_go_on_and_a_rerun_does_only_what_is_left(moqp):
    Path("in").mkdir()
    for seed, name in enumerate("abc"):
        sc.save(random_problem(seed), f"in/{name}.json")
    sc.save(replace(random_problem(3), upper=-9), "in/impossible.json")
    Path("in/broken.json").write_text("{")
    line = "batch in --points 20 --workers 1 --json"
    assert moqp(line).status == 3
    statuses = {name: row["status"] for name, row in summary().items()}
    assert statuses == dict.fromkeys("abc", "done") | {
        "broken": "bad input",
        "impossible": "infeasible",
    }
    assert "broken.json, line 1" in summary()["broken"]["message"]

    Path("in/impossible.json").unlink()
    sc.save(random_problem(4), "in/broken.json")
    sc.save(random_problem(5), "in/b.json")
    Path("results/c.front.csv").unlink()
    again = moqp(line).json
    assert [each["name"] for each in again["problems"] if each["skipped"]] == ["a"]
    assert all(Path("results", row["result"]).is_file() for row in summary().values())


def test_files_of_one_name_get_results_of_their_own(tmp_path):
    paths = [tmp_path / each for each in ("x/a.mps", "y/a.mps", "y/A.lp", "y/b.mps", "x/a.mps")]
    assert [job.name for job in file_jobs(paths)] == ["x-a_mps", "y-a_mps", "y-A_lp", "b"]


def test_rts14_has_1201_windows(data):
    folder = data / "dispatch/rts14"
    jobs = window_jobs(sc.load(folder / "plants.csv", folder / "demand_long.csv"), 4)
    assert len(jobs) == 1201
    assert jobs[1].read().demand.tolist()[:2] == [3234.9, 3252.8]


class Fatal(sc.Problem):
    """Ends the process that receives it, as running out of memory would."""

    def __reduce__(self):
        return os._exit, (1,)


def test_a_problem_that_kills_its_worker_costs_only_itself(tmp_path):
    fatal = Fatal(DAY.objectives)
    jobs = [Job("fatal", "", lambda: fatal), *window_jobs(DAY, 47)]
    records = run_batch(jobs, tmp_path, points=5, workers=2)
    assert [each["status"] for each in records] == ["crashed", "done", "done"]
    assert not multiprocessing.active_children()


@posix_only
def test_ctrl_c_leaves_a_summary_and_a_batch_that_can_go_on(moqp, tmp_path):
    line = "batch --example dispatch-day --horizon 4 --points 300 --workers 1 --format json"
    with start_moqp(line, tmp_path) as process:
        wait_for_lines(tmp_path / "results/journal.jsonl", 2, process)
        os.killpg(process.pid, signal.SIGINT)
        remarks = process.communicate(timeout=PATIENCE)[1].decode()
    assert process.returncode == 130
    assert "Traceback" not in remarks
    assert summary()["window-00045"]["status"] == "not run"
    again = moqp(line, "--stride 44 --json").json
    assert (again["skipped"], again["done"]) == (1, 1)
    last = json.loads(Path("results/window-00045.front.json").read_text())
    cheapest = piqp_optimum(DAY.model.window(44, 4).problem(), np.array([1.0, 0, 0]))
    assert last["ideal"][0] == pytest.approx(cheapest, rel=1e-6)


@posix_only
def test_a_batch_on_dask_survives_a_killed_worker(moqp, tmp_path):
    distributed = pytest.importorskip("distributed")
    sc.compute_front(DAY, 30)  # Otherwise each worker would compile the solver.
    with (
        distributed.LocalCluster(
            n_workers=2,
            threads_per_worker=1,
            host="127.0.0.1",
            dashboard_address=None,
            scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
            local_directory=tmp_path / "dask",
        ) as cluster,
    ):
        address, victim, seen = cluster.scheduler_address, cluster.workers[0].pid, []

        def kill_once(record):
            seen.append(record["name"])
            if len(seen) == 2:
                os.kill(victim, signal.SIGKILL)

        jobs = window_jobs(DAY, 4, stride=3)
        records = run_batch(jobs, "results", scheduler=address, on_record=kill_once, points=300)
        line = f"batch --example dispatch-day --horizon 4 --points 300 --scheduler {address}"
        assert moqp(line, "--stride 9 --out second --json").json["done"] == 5
    assert sorted(seen) == [job.name for job in jobs]
    assert {each["status"] for each in records} == {"done"}
    for job, record in zip(jobs[::5], records[::5], strict=True):
        cheapest = piqp_optimum(job.read().problem(), np.array([1.0, 0, 0]))
        assert record["ideal"]["cost"] == pytest.approx(cheapest, rel=1e-6)


def test_a_scheduler_that_does_not_answer_is_named(moqp, monkeypatch):
    pytest.importorskip("distributed")
    monkeypatch.setattr("solver_core.operations.batch.cluster.CONNECT_SECONDS", 0.3)
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{deaf.getsockname()[1]}"
        run = moqp(f"batch --example dispatch --scheduler {address}")
    assert run.status == 2
    assert address in run.err

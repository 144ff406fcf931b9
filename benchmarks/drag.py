"""One step along a drag, against Clarabel. Run as `python -m benchmarks.drag`.

The aspiration circles over the front in 200 steps. Our time is the whole `Navigator.project` call,
with its checks. Clarabel gets the same projection as a scaled cone program: it is set up once, only
its right side is updated, and it runs with the fastest settings that still agree with an accurate
solve to 1e-5 of the scale. It has no warm start. The two take turns, so they share any noise.
"""

import argparse
from pathlib import Path
from statistics import median
from time import perf_counter
from typing import NamedTuple

import numpy as np

import solver_core as sc
from tests.navigation.oracle import ClarabelProjection

DATA = Path(__file__).resolve().parents[2] / "shared" / "data"
ACCURACY = 1e-5
STEPS = 200
STRIDES = {"rts14": 5, "rts73": 20}
"""Clarabel is timed at every so many steps."""


class Row(NamedTuple):
    """Median seconds a step, and the worst error of any value in units of its scale."""

    ours: float
    slowest: float
    clarabel: float
    factorizations: float
    error: float
    settings: dict


def drag_path(navigator):
    count = navigator.ideal.size
    angles = 2 * np.pi * (np.arange(STEPS)[:, None] / STEPS + np.arange(count) / count)
    worse = navigator.problem.signs * navigator.scale
    return navigator.ideal + worse * (0.3 + 0.25 * np.cos(angles))


def timed(function, argument):
    start = perf_counter()
    result = function(argument)
    return perf_counter() - start, result


def fastest_clarabel(navigator, aspirations, exact):
    problem, scale, candidates = navigator.problem, navigator.scale, []
    for refine in (False, True):
        for tolerance in (1e-5, 1e-6, 1e-7, 1e-8, 1e-9):
            settings = {"tolerance": tolerance, "iterative_refinement_enable": refine}
            peer = ClarabelProjection(problem, scale, direct_solve_method="qdldl", **settings)
            seconds, results = zip(*(timed(peer.solve, each) for each in aspirations), strict=True)
            values = problem.evaluate([x for _, x in results])
            if (np.abs(values - exact) / scale).max() <= ACCURACY:
                candidates.append((median(seconds), peer, settings))
                break
    return min(candidates, key=lambda candidate: candidate[0])[1:]


def measure(problem, stride, laps=3):
    navigator = sc.Navigator(problem)
    path = drag_path(navigator)
    reference = ClarabelProjection(problem, navigator.scale, tolerance=1e-10)
    exact = problem.evaluate([reference.solve(each)[1] for each in path[::stride]])
    peer, settings = fastest_clarabel(navigator, path[::stride], exact)
    navigator.project(path[-1])
    before, ours, theirs = navigator.factorizations, [], []
    for _ in range(laps):
        seconds, plans = zip(*(timed(navigator.project, each) for each in path), strict=True)
        ours += seconds
        theirs += [timed(peer.solve, each)[0] for each in path[::stride]]
    error = np.abs([plan.values for plan in plans[::stride]] - exact) / navigator.scale
    work = (navigator.factorizations - before) / len(ours)
    return Row(median(ours), np.quantile(ours, 0.99), median(theirs), work, error.max(), settings)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--data", type=Path, default=DATA, help="the folder of public test data")
    data = parser.parse_args().data
    print("| drag step | ours | 99th percentile | Clarabel | ratio | factorisations | error |")
    print("|---|---|---|---|---|---|---|")
    used = []
    for name, stride in STRIDES.items():
        row = measure(sc.load(data / "dispatch" / name), stride)
        times = " | ".join(f"{1e3 * seconds:.3g} ms" for seconds in row[:3])
        ratio = row.clarabel / row.ours
        print(f"| {name} | {times} | {ratio:.1f}× | {row.factorizations:.1f} | {row.error:.0e} |")
        used.append(f"Clarabel on {name}: {row.settings}")
    print("", *used, sep="\n")


if __name__ == "__main__":
    main()

"""Whole fronts against the fastest peer on the very same weights.

Our time is all of `compute_front`, with the analysis not cached. A peer's set-up is not counted.
Peers solve runs of neighbouring weights, all of them where that takes seconds and a spread sample
otherwise. Each runs at the loosest tolerance that is as accurate as our tests demand of us.
"""

import sys
import time
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np

import solver_core as sc
from benchmarks.measuring import load, load_kernels, median_seconds, table
from benchmarks.peers import PEERS, Clarabel, neighbourly
from solver_core.ipm.elimination import eliminate

CASES = (
    # Path, points, turns, and the runs and run length of the peers' sample.
    ("dispatch/rts14", 1000, 41, 1, 1000),
    ("dispatch/rts73", 1000, 5, 6, 20),
    ("dispatch/ca610", 200, 5, 4, 3),
    ("networks/problems/scigrid-4h-cycles.json", 200, 3, 4, 3),
    ("networks/problems/scigrid-24h-cycles.json", 50, 1, 1, 1),
    ("portfolio/port5.txt", 2000, 21, 1, 2000),
)
ACCURACY = 1e-6
_TOLERANCES = (1e-6, 1e-7, 1e-8, 1e-9)
_MISSES = 0.02
"""The share of its weights that a peer may miss the accuracy on, in its favour."""
_HOPELESS = 3.0
"""A peer this many times slower than the best is timed on fewer weights, and not tightened."""
_SLOW = 5.0
"""Nor is one that takes this many seconds a weight, in its favour."""


class Trial(NamedTuple):
    seconds: float
    accurate: bool
    tolerance: float


def fresh_front(problem, points, threads):
    eliminate.cache_clear()
    return sc.compute_front(problem, points, threads=threads)


def side_by_side(problem, points):
    """Two unrelated fronts on a thread each, which is the most that a second thread can give."""
    with ThreadPoolExecutor(2) as pool:
        return list(pool.map(partial(fresh_front, problem, points), (1, 1)))


def time_peer(peer, front, runs, tolerance, patience):
    """Seconds a weight, and the share of plans that miss the accuracy."""
    problem, weights = front.problem, front.weights / front.scale
    solver = peer(problem, weights.mean(axis=0), tolerance)
    seconds, plans, solved = 0.0, [], []
    for run in runs:
        if len(run) > 1:
            solver(weights[run[0]])  # Not timed: the jump from the last run.
        for index in run[1:] if len(run) > 1 else run:
            started = time.perf_counter()
            plans.append(solver(weights[index]))
            seconds += time.perf_counter() - started
            solved.append(index)
            if seconds > patience:
                break
        if seconds > patience:
            break
    excess = (problem.evaluate(plans) - front.values[solved]) * problem.signs * weights[solved]
    wrong = ~(excess.sum(axis=1) <= ACCURACY) | [problem.violation(x) > ACCURACY for x in plans]
    return seconds / len(solved), wrong.mean()


def try_peers(front, runs, peers):
    """For each peer: seconds a weight, whether it met the accuracy, and at what tolerance."""
    trials, best = {}, np.inf
    for peer in peers:
        if front.x.shape[1] > getattr(peer, "most_variables", np.inf):
            continue
        patience = min(_HOPELESS * best * sum(map(len, runs)), 30.0)
        for tolerance in _TOLERANCES:
            seconds, misses = time_peer(peer, front, runs, tolerance, patience)
            if misses <= _MISSES or seconds > min(best, _SLOW):
                break
        trials[peer] = Trial(seconds, misses <= _MISSES, tolerance)
        best = min(best, seconds)
    return trials


def measure(path, points, turns, count, length):
    """Find the fastest peer, then take turns with it, so that both share any noise."""
    problem = load(path)
    load_kernels()
    front = fresh_front(problem, points, 2)
    order = neighbourly(front.weights)
    starts = ((np.arange(count) + 0.5) / count * (len(order) - length)).astype(int)
    runs = [order[start : start + length] for start in starts]
    # PIQP and OSQP reach their limit on iterations on a grid.
    trials = try_peers(front, runs, [Clarabel] if "networks" in path else PEERS)
    rival = min(trials, key=lambda peer: trials[peer].seconds)
    repeats = 3 if front.stats.seconds < 0.2 else 1

    def timed(threads):
        return median_seconds(partial(fresh_front, problem, points, threads), repeats)[0]

    def turn():
        one, two = timed(1), timed(2)
        both = median_seconds(partial(side_by_side, problem, points), repeats)[0]
        return one, two, both, time_peer(rival, front, runs, trials[rival].tolerance, np.inf)[0]

    *ours, both, theirs = np.median([turn() for _ in range(turns)], axis=0)
    trials[rival] = trials[rival]._replace(seconds=theirs)
    cells = {
        peer: f"{1e3 * trial.seconds * len(front):,.0f}{'' if trial.accurate else '*'}"
        for peer, trial in trials.items()
    }
    return [
        f"{Path(path).stem}, {points:,} points",
        *(f"{1e3 * seconds:,.1f}" for seconds in ours),
        *(cells.get(peer, "–") for peer in PEERS),
        f"{theirs * len(front) / ours[0]:.1f}×",
        f"{ours[0] / ours[1]:.2f}×",
        f"{2 * ours[0] / both:.2f}×",
        f"{front.stats.factorizations / len(front):.2f}",
        f"{front.stats.cold_starts / len(front):.1%}",
    ]


def main(only=()):
    head = ["front (ms)", "ours, 1 thread", "ours, 2 threads", *(peer.name for peer in PEERS)]
    head += ["ratio, 1 thread", "2 threads over 1", "2 fronts at once over 1"]
    head += ["factorisations a point", "cold starts"]
    cases = [case for case in CASES if not only or any(name in case[0] for name in only)]
    table(head, (measure(*case) for case in cases))
    print("\\* Less accurate than asked: at its tightest tolerance, or already not the fastest.\n")


if __name__ == "__main__":
    main(sys.argv[1:])

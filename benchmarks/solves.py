"""Single solves against the fastest peer that solves them, and fronts within limits.

A peer's time is its set-up and its solve, from matrices that are already in its own form. PIQP is
also timed from the problem, as we are: with the slicing of its rows into equalities and others.
"""

from functools import partial
from statistics import geometric_mean, median
from unittest.mock import patch

import numpy as np
import piqp
from scipy import sparse
from scipy.optimize import linprog

import solver_core as sc
from benchmarks.measuring import DATA, load, load_kernels, median_seconds, table
from benchmarks.peers import Clarabel
from solver_core.ipm import engine
from solver_core.ipm.elimination import eliminate

GRIDS = (
    ("scigrid-4h-cycles", (1.0, 1.0, 10.0)),
    ("scigrid-4h-angles", (1.0, 1.0, 10.0)),
    ("scigrid-24h-cycles", (1.0, 0.0, 0.0)),
)


def ours(problem, weights=None):
    eliminate.cache_clear()
    return sc.solve(problem, weights)


def iterating(problem):
    """The seconds of a solve that are spent in the kernel, as against setting up and checking."""
    spent, run = [], engine.run_kernels

    def timed(*arguments):
        seconds, result = median_seconds(partial(run, *arguments), 1)
        spent.append(seconds)
        return result

    with patch.object(engine, "run_kernels", timed):
        ours(problem)
    return sum(spent)


def piqp_arguments(problem):
    goal, equal = problem.objectives[0], problem.row_lower == problem.row_upper
    hessian, held, sided = map(
        sparse.csc_matrix, (goal.quadratic, problem.matrix[equal], problem.matrix[~equal])
    )
    sides = problem.row_lower[~equal], problem.row_upper[~equal], problem.lower, problem.upper
    return hessian, goal.linear, held, problem.row_lower[equal], sided, *sides


def piqp_solve(problem, arguments=None):
    solver = piqp.SparseSolver()
    solver.setup(*(arguments or piqp_arguments(problem)))
    return solver.solve()


def highs(problem, method):
    bounds = np.column_stack([problem.lower, problem.upper])
    cost = problem.objectives[0].linear
    return linprog(cost, A_eq=problem.matrix, b_eq=problem.row_lower, bounds=bounds, method=method)


def grid_row(name, weights):
    problem, weights = load(f"networks/problems/{name}.json"), np.array(weights)
    used, shares = problem.only(np.flatnonzero(weights)), weights[weights > 0]
    mine = median_seconds(partial(ours, problem, weights), 3)[0]
    peers = {"Clarabel": median_seconds(lambda: Clarabel(used, shares)(shares), 1)[0]}
    if shares.size == 1 and (used.row_lower == used.row_upper).all():
        for method in ("highs-ds", "highs-ipm"):
            peers[f"HiGHS ({method[6:]})"] = median_seconds(partial(highs, used, method), 1)[0]
    fastest = min(peers, key=peers.get)
    ratio = f"{peers[fastest] / mine:.1f}×"
    return (
        name,
        ", ".join(f"{w:g}" for w in weights),
        f"{mine:.2f}",
        f"{fastest}: {peers[fastest]:.2f}",
        ratio,
    )


def maros_meszaros_rows():
    times = []
    for path in sorted((DATA / "maros_meszaros").glob("*.QPS")):
        problem = sc.load(path)
        peer = partial(piqp_solve, problem)
        calls = partial(ours, problem), partial(peer, piqp_arguments(problem)), peer
        mine, theirs, whole = (median_seconds(call, 5)[0] for call in calls)
        inner = median(iterating(problem) for _ in range(5))
        times.append((theirs, mine / theirs, inner / theirs, mine / whole))
    groups = {"all": 0.0, "those that take PIQP over 5 ms": 5e-3}
    for title, least in groups.items() if times else ():
        ratios = [own for theirs, *own in times if theirs > least]
        yield title, len(ratios), *(f"{geometric_mean(each):.2f}×" for each in np.transpose(ratios))


def limited_row(name):
    """Each front gets a fresh problem, so that the whole front's payoff table is paid for."""

    def cost(share):
        trials = []
        for _ in range(5):
            problem = load(f"dispatch/{name}")
            demand = problem.model.demand
            limits = {"demand_error": demand.size * (share * demand.mean()) ** 2} if share else None
            front = sc.compute_front(problem, tolerance=1e-3, threads=1, limits=limits)
            trials.append(front.stats.seconds / len(front))
        return median(trials)

    whole = cost(None)
    return (
        name,
        f"{1e3 * whole:.3f}",
        *(f"{cost(share) / whole:.1f}×" for share in (0.001, 0.003, 0.01)),
    )


def main():
    load_kernels()
    head = ["one solve", "weights", "ours (s)", "fastest peer (s)", "ratio"]
    table(head, (grid_row(*case) for case in GRIDS))
    head = ["Maros–Mészáros", "problems", "our time over PIQP's", "our iterations alone"]
    table([*head, "over PIQP's from the problem"], maros_meszaros_rows())
    head = ["time a point", "whole front (ms)", "within 0.1%", "within 0.3%", "within 1%"]
    table(head, map(limited_row, ("rts14", "rts73")))


if __name__ == "__main__":
    main()

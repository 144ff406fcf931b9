"""The ways to solve a point, from the quickest to the most careful. Each failure tries the next."""

import numpy as np

from solver_core.ipm.engine import Engine
from solver_core.ipm.kernels.lanes import WIDTH
from solver_core.ipm.kernels.records import ACTIVE_SET, BLEND, COLD, RESUME, Jobs, Settings
from solver_core.ipm.points import TOLERANCE, Points, subset
from solver_core.problem import Floats, Indices
from solver_core.problem.plan import FEASIBILITY

GUESS = Settings(method=ACTIVE_SET, start=BLEND, iterations=14)
POLISH = GUESS._replace(iterations=3, must_step=True)
WARM = Settings(start=BLEND, iterations=40, patience=10)
RESUMED = WARM._replace(start=RESUME)
FAST = Settings(iterations=80)

_CAREFUL = Settings(iterations=250, patience=40, refinements=2, probe=True, tie_regularisation=0.0)
_LADDER = (
    # Scale to a unit plan, primal and dual regularisation, size of the cold start.
    (True, 1e-12, 1e-8, 1.0),
    (True, 1e-10, 1e-10, 1.0),
    (True, 1e-13, 1e-6, 1.0),
    (False, 1e-10, 1e-8, 1e2),
    (True, 1e-10, 1e-15, 1e3),
    (False, 1e-13, 1e-6, 1e2),
    (True, 1e-10, 1e-7, 1e3),
    (True, 1e-10, 1e-12, 1.0),
)
"""No one setting suits all. Strong dual regularisation survives dependent rows and optimal faces
without end; almost none is needed where the multipliers are far larger than the data."""

_WORTH_GUESSING = 10
"""The factorisations of a warm interior point. Guesses that cost more wait for a finer mesh."""
_WARM_BARRIER = 3.0
"""A warm start begins with this many times the gap that its blend is expected to have."""


def solve_between(points: Points, ids: Indices, parents: Indices, shares: Floats) -> None:
    """Solve points whose weights are the blends `shares` (J, 2) of those of solved `parents`.

    The plan leans to the parent with the stiffer objective, since H(w)·x is what blends. That is
    exact while the active set holds and only one objective is curved.
    """
    form = points.engine.form
    weights, values = (each.take(parents.T, axis=0) for each in (points.weights, points.values))
    stiffness = form.stiffness * points.engine.sizes / points.scale
    leaning = shares.T * (np.maximum(weights, points.least_weight) @ stiffness + 1e-200)
    spread = ((weights[0] - weights[1]) * (values[0] - values[1])) @ (_WARM_BARRIER / points.scale)
    jobs = points.jobs(ids)._replace(
        parents=parents,
        shares=(leaning / (leaning[0] + leaning[1])).T.copy(),
        dual_shares=shares,
        expected_gap=np.abs(spread),
    )
    solve_warm(points, jobs)


def solve_warm(points: Points, jobs: Jobs) -> None:
    """Guess the active set; else back away from the limits and iterate; else start cold."""
    if points.engine.form.stiffness.any() and points.count >= points.next_guess:
        solved = points.run(GUESS, jobs)
        successes = np.count_nonzero(solved)
        if solved.size >= WIDTH and jobs.factorizations.sum() > _WORTH_GUESSING * successes:
            points.next_guess = 4 * points.count
        if successes == solved.size:
            return
        jobs = subset(jobs, ~solved)
    _iterate(points, WARM, jobs)


def solve_resumed(points: Points, ids: Indices) -> None:
    """Finish points that hold an unfinished iterate."""
    _iterate(points, RESUMED, points.jobs(ids))


def guess_cold(points: Points, ids: Indices) -> None:
    """Seek the active set from nothing, which often works on a strictly convex objective."""
    points.run(GUESS._replace(start=COLD), points.jobs(ids))


def solve_cold(points: Points, ids: Indices, *, relative_gap: bool = False) -> None:
    if points.engine.limits.contradictory:
        return
    solved = points.run(FAST._replace(relative_gap=relative_gap), points.jobs(ids))
    if not solved.all():
        _solve_carefully(points, ids[~solved], relative_gap)
    polish(points, ids[points.solved[ids]], relative_gap=relative_gap)


def polish(points: Points, ids: Indices, *, relative_gap: bool = False) -> None:
    """Put solved points exactly on their active limits, where that passes the same test."""
    if ids.size:
        points.run(POLISH._replace(relative_gap=relative_gap), points.jobs(ids))


def _iterate(points: Points, settings: Settings, jobs: Jobs) -> None:
    solved = points.run(settings, jobs)
    # An interior point leaves an objective of tiny weight, or a vertex, visibly inexact.
    delicate = (jobs.tolerance < 1e-2 * TOLERANCE) | (not points.engine.form.stiffness.any())
    polish(points, jobs.point[solved & delicate])
    if not solved.all():
        solve_cold(points, jobs.point[~solved])


def _solve_carefully(points: Points, ids: Indices, relative_gap: bool) -> None:
    problem = points.engine.problem
    engines = {True: points.engine}
    for unit_plan, primal, dual, size in _LADDER:
        if unit_plan not in engines:
            engines[unit_plan] = Engine(problem, unit_plan=unit_plan)
        engine = engines[unit_plan]
        settings = _CAREFUL._replace(
            primal_regularisation=primal,
            dual_regularisation=dual,
            cold_size=size,
            relative_gap=relative_gap,
        )
        for first in range(0, ids.size, WIDTH):  # A probing batch must fit into one block.
            jobs = points.jobs(ids[first : first + WIDTH], engine)
            solved = points.run(settings, jobs, engine)
            for point in jobs.point[solved]:
                points.solved[point] = problem.violation(points.x[point]) <= FEASIBILITY
        ids = ids[~points.solved[ids]]
        if not ids.size:
            return

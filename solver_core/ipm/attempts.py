"""The ways to solve a point, from the quickest to the most careful. Each failure tries the next."""

import numpy as np

from solver_core.ipm.engine import Engine
from solver_core.ipm.kernels.lanes import WIDTH
from solver_core.ipm.kernels.records import ACTIVE_SET, BLEND, COLD, RESUME, Jobs, Settings
from solver_core.ipm.points import Points, new_jobs, subset
from solver_core.problem import Indices
from solver_core.problem.plan import FEASIBILITY

GUESS = Settings(method=ACTIVE_SET, start=BLEND, iterations=14)
SIFT = GUESS._replace(iterations=0)
_FAR_GUESS = GUESS._replace(iterations=24, patience=24)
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
_DELICATE = 1e-5
"""An interior point leaves an objective of less weight than this visibly inexact."""


def solve_warm(points: Points, jobs: Jobs, start_gap: float = 0.0) -> None:
    """Guess the active set; else back away from the limits and iterate; else start cold."""
    curved = points.engine.curved_objectives
    if curved == 1 and jobs.point.size > WIDTH:
        # Most blends are then exact. Sifting them out first keeps all lanes busy.
        jobs = subset(jobs, ~points.run(SIFT, jobs))
    if curved and jobs.point.size and points.count >= points.next_guess:
        before = points.tally["factorizations"]
        solved = points.run(GUESS, jobs)
        successes, spent = np.count_nonzero(solved), points.tally["factorizations"] - before
        telling = solved.size >= WIDTH or points.engine.is_heavy
        if telling and spent > _WORTH_GUESSING * successes:
            points.next_guess = 4 * points.count
        if successes == solved.size:
            return
        jobs = subset(jobs, ~solved)
    if jobs.point.size:
        _iterate(points, WARM._replace(start_gap=start_gap) if start_gap else WARM, jobs)


def solve_resumed(points: Points, ids: Indices) -> None:
    """Finish points that hold an unfinished iterate."""
    _iterate(points, RESUMED, new_jobs(ids))


def guess_from_afar(points: Points, point: int, parent: int | None) -> None:
    """Seek the active set from an unrelated solved point, or else from nothing.

    That often works on a strictly convex objective.
    """
    ids = np.array([point])
    if parent is None or not points.run(_FAR_GUESS, new_jobs(ids, np.array([parent])))[0]:
        points.run(GUESS._replace(start=COLD), new_jobs(ids))


def solve_cold(points: Points, ids: Indices, *, relative_gap: bool = False) -> None:
    if points.engine.limits.contradictory:
        return
    solved = points.run(FAST._replace(relative_gap=relative_gap), new_jobs(ids))
    if not solved.all():
        _solve_carefully(points, ids[~solved], relative_gap)
    polish(points, ids[points.solved[ids]], relative_gap=relative_gap)


def polish(points: Points, ids: Indices, *, relative_gap: bool = False) -> None:
    """Put solved points exactly on their active limits, where that passes the same test."""
    if ids.size:
        points.run(POLISH._replace(relative_gap=relative_gap), new_jobs(ids))


def _iterate(points: Points, settings: Settings, jobs: Jobs) -> None:
    solved = points.run(settings, jobs)
    delicate = points.weights[jobs.point].min(axis=1) < _DELICATE
    delicate |= not points.engine.curved_objectives  # A vertex is worth having exactly.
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
            jobs = new_jobs(ids[first : first + WIDTH])
            solved = points.run(settings, jobs, engine)
            for point in jobs.point[solved]:
                points.solved[point] = problem.violation(points.x[point]) <= FEASIBILITY
        ids = ids[~points.solved[ids]]
        if not ids.size:
            return

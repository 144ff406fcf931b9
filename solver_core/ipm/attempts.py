"""The ways to solve a point, from the quickest to the most careful. Each failure tries the next."""

from collections.abc import Callable

import numpy as np

from solver_core.ipm.engine import Engine
from solver_core.ipm.kernels.lanes import WIDTH
from solver_core.ipm.kernels.records import (
    ACTIVE_SET,
    BLEND,
    COLD,
    HOMOGENEOUS,
    Jobs,
    Settings,
)
from solver_core.ipm.points import Points, new_jobs, subset
from solver_core.ipm.scaling import better_units
from solver_core.problem import Indices

GUESS = Settings(method=ACTIVE_SET, start=BLEND, iterations=14)
SIFT = GUESS._replace(iterations=0)
_FAR_GUESS = GUESS._replace(iterations=24, patience=24)
POLISH = GUESS._replace(iterations=3, must_step=True)
WARM = Settings(start=BLEND, iterations=40, patience=10)
_HEAVY_WARM = WARM._replace(iterations=80, patience=25, dual_regularisation=1e-11)
"""Among so many limits the first steps are short, and starting again would cost far more."""
FROM_SCRATCH = Settings(
    method=HOMOGENEOUS,
    iterations=100,
    patience=20,
    primal_regularisation=1e-12,
    dual_regularisation=1e-9,
)
_WITHIN_LIMITS = FROM_SCRATCH._replace(primal_regularisation=1e-10)
"""Under a curved limit the barrier fades before the residuals do, and flat directions with it."""
_PRECISE = FROM_SCRATCH._replace(
    precise=True,
    iterations=300,
    patience=60,
    primal_regularisation=1e-16,
    dual_regularisation=1e-16,
    tie_regularisation=0.0,
)
"""The same iteration, where rounding has stopped it. See `kernels/precise.py`."""

_HEAVY_LENIENCY = 20.0
"""For a point of a large front, whose bound counts the gap. More digits would take minutes."""
_NOWHERE_NEAR = 1e-5
"""A run whose error never fell below this may well have no solution to find."""
_MOST_REFITS = 3
_WORTH_GUESSING = {1: 17, 2: 10}
"""So many guesses of one or two solves cost a warm interior point. More wait for a finer mesh."""
_FEW_VARIABLES = 200
_SOFTNESS_EACH, _SOFTEST_GUESS, SOFTEST_START = 0.03, 1000.0, 50.0
"""See `Settings.softness`. It grows with each variable, up to a limit for each method."""
_DELICATE = 1e-5
"""An interior point leaves an objective of less weight than this visibly inexact."""


def solve_warm(points: Points, jobs: Jobs, start_gap: float = 0.0) -> None:
    """Guess the active set; else back away from the limits and iterate; else start cold."""
    curved, (guess, warm) = points.engine.curved_objectives, _shortcuts(points.engine)
    if curved == 1 and jobs.point.size > WIDTH:
        # Most blends are then exact. Sifting them out first keeps all lanes busy.
        jobs = subset(jobs, ~points.run(SIFT, jobs))
    if curved and jobs.point.size and points.count >= points.next_guess:
        if guess.solves == 1:  # Small weights take longest, and go first to keep the lanes busy.
            order = points.weights[jobs.point].min(axis=1).argsort(kind="stable")
            jobs = Jobs(*(column[order] for column in jobs))
        before = points.tally["factorizations"]
        solved = points.run(guess, jobs)
        successes, spent = int(np.count_nonzero(solved)), points.tally["factorizations"] - before
        telling = solved.size >= WIDTH or points.engine.is_heavy
        # A few guesses that all fail at once are too cheap to give up on.
        if telling and spent > _WORTH_GUESSING[guess.solves] * max(successes, 0.5):
            points.next_guess = 4 * points.count
        if successes == solved.size:
            return
        jobs = subset(jobs, ~solved)
        if points.engine.pattern.pins:  # Another guess is far cheaper than the whole dense factor.
            from_one_end = new_jobs(jobs.point, jobs.parents[:, 0])
            jobs = subset(jobs, ~points.run(_FAR_GUESS, from_one_end))
    if jobs.point.size:
        _iterate(points, warm._replace(start_gap=start_gap), jobs)


def _shortcuts(engine: Engine) -> tuple[Settings, Settings]:
    """How to guess, and how to start warm.

    Among many variables the first guess is seldom right, so refining it would be wasted. And each
    drags its neighbours along, as in a plant's steps, so it gives way more than it would alone.
    """
    warm, count = _HEAVY_WARM if engine.is_heavy else WARM, engine.form.variables
    if count <= _FEW_VARIABLES or 2 * engine.pattern.pins > count:
        return GUESS, warm
    softness = min(_SOFTNESS_EACH * count, _SOFTEST_GUESS)
    guess = GUESS._replace(iterations=_FAR_GUESS.iterations, solves=1, softness=softness)
    return guess, warm._replace(softness=min(softness, SOFTEST_START))


def guess_from_afar(points: Points, point: int, parent: int | None) -> None:
    """Seek the active set from an unrelated solved point, or else from nothing.

    That often works on a strictly convex objective.
    """
    ids = np.array([point])
    if parent is None or not points.run(_FAR_GUESS, new_jobs(ids, np.array([parent])))[0]:
        points.run(GUESS._replace(start=COLD), new_jobs(ids))


def solve_cold(
    points: Points,
    ids: Indices,
    *,
    relative_gap: bool = False,
    refute: Callable[[int], None] | None = None,
) -> None:
    """`refute` may raise an error that proves a point unsolvable, and so spare the slow run."""
    if points.engine.limits.contradictory:
        return
    jobs, settings = new_jobs(ids), _WITHIN_LIMITS if points.engine.form.limits else FROM_SCRATCH
    is_lenient = points.engine.is_heavy and not relative_gap
    leniency = max(_HEAVY_LENIENCY / points.gap_unit, 1.0) if is_lenient else 1.0
    solved = points.run(settings._replace(relative_gap=relative_gap, leniency=leniency), jobs)
    if not solved.all():
        if refute is not None:
            for point in ids[~solved & (jobs.reach > _NOWHERE_NEAR)]:
                refute(point)
        solve_precisely(points, ids[~solved], relative_gap=relative_gap)
    polish(points, ids[points.solved[ids]], relative_gap=relative_gap)


def solve_precisely(points: Points, ids: Indices, *, relative_gap: bool = False) -> None:
    points.run(_PRECISE._replace(relative_gap=relative_gap), new_jobs(ids))


def fit_units(points: Points, ids: Indices, solve: Callable[[], None]) -> None:
    """`solve` again in units that suit the plans found, since loose bounds mislead the guess.

    Plans that shrink with every unit are zero, and tell nothing.
    """
    guessed = points.engine
    for refits in range(_MOST_REFITS + 1):
        plans = points.x[ids[points.solved[ids]]]
        units = better_units(points.engine.form, plans, only_smaller=True)
        if units is None:
            break
        points.engine = guessed.in_units(units) if refits < _MOST_REFITS else guessed
        if refits < _MOST_REFITS:
            solve()
    if points.engine is not guessed and not points.x[ids].any():
        points.engine = guessed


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

"""The payoff table: each objective's own efficient optimum, and the scale that these span."""

from dataclasses import dataclass, replace

import numpy as np

from solver_core.ipm.attempts import guess_from_afar, solve_cold, solve_warm
from solver_core.ipm.engine import Engine
from solver_core.ipm.points import TIE_GAP, TIE_WEIGHT, Points, new_jobs
from solver_core.problem import Floats, Indices, Objective, Problem
from solver_core.solving.diagnosis import explain_failure
from solver_core.solving.solution import place_solution, try_solve

_NO_CONFLICT = 1e-6
"""A range below this part of an objective's typical size is the solver's own noise."""
_TIE_PASSES = 3
_SETTLED = 10.0
"""Ties are broken again if the scale that they were broken with was off by more than this."""


@dataclass(frozen=True, eq=False)
class Payoff:
    """Row i of `x` and `values` is an efficient optimum of objective i, in the user's signs."""

    x: Floats
    values: Floats
    ideal: Floats
    nadir: Floats
    """Only an estimate with three or more objectives."""
    scale: Floats


def payoff_table(problem: Problem) -> Payoff:
    """Optimise each objective alone. Raises the error that explains a failure."""
    count = len(problem.objectives)
    points = Points(Engine(problem))
    solve_corners(points, points.add(np.eye(count)))
    settle_corners(points)
    values, signs = points.values[:count], problem.signs
    ideal, nadir = values.min(axis=0) * signs, values.max(axis=0) * signs
    return Payoff(points.x[:count].copy(), values * signs, ideal, nadir, points.scale)


def solve_corners(points: Points, corners: Indices) -> None:
    """Optimise each objective alone, keeping clear of a dense factor where that is possible.

    A linear objective does not need it at all. A curved one needs little of it once the active set
    is roughly right, so that is guessed first, from a linear one's vertex if there is any.
    """
    problem = points.engine.problem
    if points.engine.pattern.pins and not points.engine.limits.contradictory:
        vertex = None
        for corner, objective in sorted(enumerate(problem.objectives), key=_linear_first):
            if not objective.is_linear:
                guess_from_afar(points, corner, vertex)
                continue
            alone = replace(problem, objectives=(objective,))
            if solution := try_solve(alone, np.ones(1), points.tally):
                place_solution(points, corner, solution, 1 / points.scale[corner])
                vertex = corner
    if not points.solved[corners].all():
        solve_cold(points, corners[~points.solved[corners]])


def _linear_first(numbered: tuple[int, Objective]) -> bool:
    return not numbered[1].is_linear


def settle_corners(points: Points) -> None:
    """Break the ties of the first p points, which optimise one objective each, and set the scale.

    They must have been attempted with true zero weights: a tiny weight on a curved objective would
    hide that another is unbounded.
    """
    problem = points.engine.problem
    corners = np.arange(len(problem.objectives))
    for corner in corners[~points.solved[corners]]:
        explain_failure(problem, points.weights[corner])
    points.least_weight = TIE_WEIGHT
    rescale(points)
    for _ in range(_TIE_PASSES if corners.size > 1 else 0):
        used = points.scale
        solve_warm(points, new_jobs(corners), TIE_GAP)
        rescale(points)
        if np.abs(np.log(points.scale / used)).max() < np.log(_SETTLED):
            break


def rescale(points: Points) -> None:
    """Take the scale from the corners. An objective without a range gets its typical size."""
    sizes = points.engine.sizes
    corners = points.values[: sizes.size]
    spans = corners.max(axis=0) - corners.min(axis=0)
    noise = _NO_CONFLICT * sizes + 1e-12 * np.abs(corners).max(axis=0)
    points.set_scale(np.where(spans > noise, spans, np.maximum(sizes, noise)))

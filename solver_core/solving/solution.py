"""One weighted problem, solved without asking why if that fails."""

from collections import Counter
from typing import NamedTuple

import numpy as np

from solver_core.ipm.attempts import solve_cold
from solver_core.ipm.engine import Engine
from solver_core.ipm.kernels.loading import TOLERANCE
from solver_core.ipm.points import Points
from solver_core.problem import Floats, Problem
from solver_core.problem.plan import FEASIBILITY

_NEAR_ZERO = 1e-3
"""An optimum below this part of its objective's typical size is solved to an absolute gap."""


class Solution(NamedTuple):
    """∇(Σ weights·signs·f) + matrixᵀ·row_multipliers + bound_multipliers = 0 at the optimum `x`.

    A multiplier is positive where the upper side binds, and negative where the lower side does.
    """

    x: Floats
    row_multipliers: Floats
    bound_multipliers: Floats


def try_solve(
    problem: Problem, weights: Floats, tally: Counter[str] | None = None
) -> Solution | None:
    """Minimise Σ weights·signs·f, or return None if no attempt passes on the original data."""
    points = Points(Engine(problem))
    points.tally = points.tally if tally is None else tally
    points.scale = np.ones(len(problem.objectives))
    weights = np.asarray(weights, dtype=np.float64)
    points.gap_unit = min(float(weights.sum()), _NEAR_ZERO * float(weights @ points.engine.sizes))
    solve_cold(points, points.add(weights[None]), relative_gap=True)
    if not points.solved[0] or problem.violation(points.x[0]) > FEASIBILITY:
        return None
    size = problem.lower.size
    multipliers = np.zeros(size + problem.row_lower.size)
    multipliers[points.engine.limits.origin] = points.multipliers[0]
    return Solution(points.x[0].copy(), multipliers[size:], multipliers[:size])


def place_solution(points: Points, point: int, solution: Solution, weight: float) -> None:
    """Store a solution as that of a point whose objective is `weight` times the one solved."""
    problem = points.engine.problem
    multipliers = np.concatenate([solution.bound_multipliers, solution.row_multipliers])
    points.x[point] = solution.x
    points.multipliers[point] = weight * multipliers[points.engine.limits.origin]
    points.values[point] = problem.evaluate(solution.x) * problem.signs
    points.gaps[point], points.solved[point] = TOLERANCE, True

"""One weighted problem, solved without asking why if that fails."""

from collections import Counter
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from solver_core.ipm.attempts import fit_units, solve_cold, solve_precisely
from solver_core.ipm.engine import Engine
from solver_core.ipm.points import Points
from solver_core.problem import Floats, Problem
from solver_core.problem.plan import FEASIBILITY

_NEAR_ZERO = 1e-3
"""An optimum below this part of its objective's typical size is solved to an absolute gap."""


class Solution(NamedTuple):
    """∇(Σ weights·signs·f) + matrixᵀ·row_multipliers + bound_multipliers = 0 at the optimum `x`.

    A multiplier is positive where the upper side binds, and negative where the lower side does.
    That of a limit on an objective adds to the objective's weight.
    """

    x: Floats
    row_multipliers: Floats
    bound_multipliers: Floats
    limit_multipliers: Floats
    gap: float
    """How far the weighted sum can be above its optimum."""


def try_solve(
    problem: Problem,
    weights: Floats,
    worst: Floats | None = None,
    *,
    tally: Counter[str] | None = None,
    refute: Callable[[], None] | None = None,
    units: Floats | None = None,
    least_weight: float = 0.0,
) -> Solution | None:
    """Minimise Σ weights·signs·f, or return None if no attempt passes on the original data.

    `worst` and `units` are as for `standard_form`, and `refute` is as for `solve_cold`. With a
    `least_weight`, even the smallest of the weights is resolved.
    """
    limited = [False] * weights.size if worst is None else np.isfinite(worst).tolist()
    used = [i for i, weight in enumerate(weights.tolist()) if weight > 0 or limited[i]]
    engine = Engine(problem.only(used), worst=None if worst is None else worst[used], units=units)
    points = solve_point(engine, weights[used], tally, refute, least_weight)
    if points is None:
        return None
    found = read_solution(points, 0, 1.0)
    on_limits = np.zeros(len(weights))
    on_limits[used] = found.limit_multipliers
    return found._replace(limit_multipliers=on_limits)


def solve_point(
    engine: Engine,
    weights: Floats,
    tally: Counter[str] | None = None,
    refute: Callable[[], None] | None = None,
    least_weight: float = 0.0,
) -> Points | None:
    """`try_solve` with all of the engine's objectives. The one point keeps the original limits."""
    points = Points(engine, capacity=1)
    points.tally = points.tally if tally is None else tally
    points.scale, points.least_weight = np.array([1.0] * weights.size), least_weight
    ids = points.add(weights[None])

    def solve() -> None:
        typical = float(weights.dot(points.engine.sizes))
        points.gap_unit = min(sum(weights.tolist()), _NEAR_ZERO * typical)
        solve_cold(points, ids, relative_gap=True, refute=refute and (lambda _: refute()))

    solve()
    fit_units(points, ids, solve)
    if not points.solved[0]:
        return None
    if engine.problem.violation(points.x[0]) <= FEASIBILITY:
        return points
    solve_precisely(points, ids, relative_gap=True)
    return points if engine.problem.violation(points.x[0]) <= FEASIBILITY else None


def read_solution(points: Points, point: int, weight: float) -> Solution:
    """The solution of a point whose objective is `weight` times the one wanted."""
    problem, multipliers = points.engine.problem, points.all_multipliers(point) / weight
    size, end = problem.lower.size, problem.lower.size + problem.row_lower.size
    bounds, rows, limits = multipliers[:size], multipliers[size:end], multipliers[end:]
    return Solution(points.x[point].copy(), rows, bounds, limits, points.gaps[point] / weight)


def place_solution(points: Points, point: int, solution: Solution, weight: float) -> None:
    """Store a solution as that of a point whose objective is `weight` times the one solved."""
    parts = solution.bound_multipliers, solution.row_multipliers, solution.limit_multipliers
    points.x[point] = solution.x
    points.multipliers[point] = weight * np.concatenate(parts)[points.engine.limits.origin]
    points.values[point] = points.measure(solution.x)
    points.gaps[point], points.solved[point] = weight * solution.gap, True

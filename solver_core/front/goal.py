"""What a front computation is asked for: when to stop, and where to look."""

import time
from dataclasses import dataclass
from numbers import Integral, Real

import numpy as np

from solver_core.errors import InputError
from solver_core.front.focus import Focus, Region
from solver_core.problem import Problem, size_limits
from solver_core.problem.arguments import Limits, checked_limits
from solver_core.problem.model import require_problem

DEFAULT_POINTS = 1000
METHODS = ("default", "published")
_ROUND_EFFORT = 1_500_000_000
"""Caps a round at a few seconds, so that a large front is seen growing and can be stopped."""
_LEAST_ROUND = 64
"""Smaller rounds would leave lanes and threads idle for much of the time."""


@dataclass(frozen=True)
class Goal:
    problem: Problem
    points: int
    tolerance: float
    """Zero if only the number of points matters."""
    warm_start: bool
    method: str
    focus: Focus | None
    limits: Limits
    started: float
    time_limit: float

    @property
    def is_exact(self) -> bool:
        """Whether the front is one of flat faces that is found in full."""
        objectives = self.problem.objectives
        flat = all(each.is_linear for each in objectives)
        return flat and len(objectives) > 1 and self.method == "default"

    @property
    def elapsed(self) -> float:
        return time.perf_counter() - self.started

    def round_size(self, count: int, effort: int) -> int:
        """How many points the next round may add to `count`.

        Without a time limit this depends on the problem alone, never on the machine.
        """
        size = min(self.points - count, max(_LEAST_ROUND, _ROUND_EFFORT // effort))
        if self.time_limit < np.inf:
            elapsed = self.elapsed
            size = min(size, int(0.8 * count * (self.time_limit - elapsed) / elapsed))
        return max(size, 0)


def checked_goal(
    problem: Problem,
    points: int | None,
    tolerance: float | None,
    warm_start: bool,
    method: str,
    region: Region | None,
    limits: Limits | None,
    time_limit: float | None,
) -> Goal:
    require_problem(problem)
    count, most = len(problem.objectives), size_limits.MAX_MESHED_OBJECTIVES
    if count > most:
        raise InputError(
            f"the front of {count} objectives is not meshed (the limit is {most}); "
            "switch some off, or search it from an aspiration point"
        )
    if method not in METHODS:
        raise InputError(
            f"must be {' or '.join(map(repr, METHODS))}, not {method!r}", place="method"
        )
    plan_bytes = 8 * (2 * problem.lower.size + problem.row_lower.size)
    affordable = min(size_limits.MAX_POINTS, size_limits.MAX_FRONT_BYTES // plan_bytes)
    affordable = min(affordable, size_limits.MAX_MESH_POINTS.get(count, affordable))
    if points is None:
        points = min(DEFAULT_POINTS, affordable) if tolerance is None else affordable
    if isinstance(points, float) and float(points).is_integer():
        points = int(points)
    if not isinstance(points, Integral) or isinstance(points, bool) or points < 1:
        raise InputError(f"must be a whole number of at least 1, not {points!r}", place="points")
    size_limits.require_within(points, affordable, "points for this problem")
    return Goal(
        problem=problem,
        points=max(int(points), count),
        tolerance=_positive(tolerance, "tolerance", 0.0),
        warm_start=bool(warm_start),
        method=method,
        focus=None if region is None else Focus.of(problem, region),
        limits=checked_limits(problem, limits),
        started=time.perf_counter(),
        time_limit=_positive(time_limit, "time_limit", np.inf),
    )


def _positive(number: object, name: str, absent: float) -> float:
    if number is None:
        return absent
    if not isinstance(number, Real) or not 0 < float(number) < np.inf:
        raise InputError(f"must be a positive number, not {number!r}", place=name)
    return float(number)

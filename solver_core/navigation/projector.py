"""The compiled projection of one problem, with its memory of earlier answers."""

import math
import threading
from collections.abc import Hashable
from functools import partial
from typing import Any, NamedTuple, cast

import numba
import numpy as np

from solver_core.ipm.analysis import analyse, effort_of
from solver_core.ipm.attempts import SOFTEST_START
from solver_core.ipm.engine import HEAVY, TIGHTEST_IF_HEAVY
from solver_core.ipm.interruption import new_flag, run_kernels
from solver_core.ipm.kernels.compiling import is_cached
from solver_core.ipm.kernels.memory import Packed
from solver_core.ipm.scaling import better_units
from solver_core.ipm.sharing import can_share, running_elsewhere
from solver_core.ipm.standard_form import standard_form
from solver_core.ipm.workspace import SINGLE, new_work
from solver_core.navigation.kernels.loop import run_projection
from solver_core.navigation.kernels.records import (
    BORDER_STATE_SIZE,
    REPORT_SIZE,
    Border,
    Original,
    Tuning,
)
from solver_core.navigation.kernels.rows import WEIGHT_FLOOR
from solver_core.problem import Floats, Objective, Problem
from solver_core.problem.plan import FEASIBILITY
from solver_core.solving.minimax import least_shortfall

WARM = Tuning(iterations=50, patience=8)
COLD = Tuning(distance=30.0)
PRESSED = Tuning(distance=1e7, pressure=1e4)
"""For a tight limit. Its multiplier falls to its place quickly, but would climb there slowly."""

_IF_HEAVY: dict[str, Any] = {"tightest": 5 * TIGHTEST_IF_HEAVY, "dual_regularisation": 1e-12}
"""Among so many sides the slacks get tiny, and the usual regularisation would outweigh them."""

_HELPER_SECONDS = 120
_GOOD = 10.0
"""An error, as a multiple of the kernel's tolerance, that is not worth another attempt."""
_ACCEPTABLE = 1e2
"""The error that passes when no quick attempt does better."""


class Answer(NamedTuple):
    x: Floats
    values: Floats
    weights: Floats
    ranges: list[float]
    """What the accuracy of the values is a part of."""


class Projector:
    """Solves requests of 3p numbers: the signed aspirations and limits, then the scales.

    `ranges` sets the accuracy of each objective. Cold attempts begin amid the known `plans`.
    """

    def __init__(self, problem: Problem, ranges: Floats, plans: Floats | None) -> None:
        form, limits, sizes = standard_form(problem)
        self.guessed_plan = form.column_scale
        """Of the size that the problem's own numbers suggest."""
        if plans is not None and (units := better_units(form, plans)) is not None:
            form, limits, sizes = standard_form(problem, units=units)
        pattern, self._stop = analyse(form), new_flag()
        self.problem, self.ranges, self.form, self._origin = problem, ranges, form, limits.origin
        self._range_list, (self._effort, passes) = ranges.tolist(), effort_of(form, pattern)
        self._tunings = [WARM, COLD, PRESSED]
        if passes > HEAVY:
            self._tunings = [each._replace(**_IF_HEAVY) for each in self._tunings]
            self._tunings[0] = self._tunings[0]._replace(softness=SOFTEST_START)
        self._border = _new_border(problem, sizes, ranges, pattern.size)
        work = new_work(form, pattern, SINGLE, self._stop)
        self._arrays = tuple(map(Packed, (form, pattern, work, self._border, _original(problem))))
        x = form.centre if plans is None else plans.mean(axis=0) / form.column_scale
        p = self._count = form.objectives
        self._cold = np.concatenate([x, np.zeros(form.constraints), np.full(p, 1 / p), np.zeros(p)])
        self._memories: dict[Hashable, Floats] = {}
        self._failed: tuple[list[float], Hashable] | None = None
        self._result_size = REPORT_SIZE + 2 * p + form.variables
        self.factorizations = 0
        self._workspace_lock = threading.Lock()
        # Compiled here, so that the first step of a drag is as quick as the others.
        example = (*self._arrays, WARM, *[self._cold] * 4)
        self._run = cast(Any, run_projection).compile(tuple(map(numba.typeof, example)))

    def solve(self, request: list[float], memory: Hashable) -> Answer | None:
        """Start from the last answer under the key `memory`; None if that and a cold start fail."""
        if self._failed == (request, memory):
            return None
        numbers, best, least = np.array(request, np.float64), None, _ACCEPTABLE
        limited = min(request[self._count : 2 * self._count]) < math.inf
        warm, cold, pressed = self._tunings
        attempts = (warm, self._memories.get(memory)), (pressed if limited else cold, self._cold)
        for tuning, start in attempts:
            if start is None:
                continue
            iterate, result = np.empty(start.size), np.empty(self._result_size)
            call = partial(self._run, *self._arrays, tuning, numbers, start, iterate, result)
            with self._workspace_lock:
                run_kernels([call], self._stop, self._effort * tuning.iterations)
            error, violation, factorizations = result[:REPORT_SIZE].tolist()
            self.factorizations += int(factorizations)
            if violation <= FEASIBILITY and error <= least:
                best, least, self._memories[memory] = result, error, iterate
                if error <= _GOOD:
                    break
        self._failed = (request, memory) if best is None else None
        if best is None:
            return None
        weights_at, x_at = REPORT_SIZE + self._count, REPORT_SIZE + 2 * self._count
        values, weights = best[REPORT_SIZE:weights_at], best[weights_at:x_at]
        return Answer(best[x_at:], values, weights, self._range_list)

    def solve_surely(self, request: list[float], memory: Hashable) -> Answer | None:
        """Solve from scratch on the homogeneous embedding. The limits must leave some room."""
        problem, form, ranges = self.problem, self.form, self.ranges
        goals, worst, scale = np.reshape(request, (3, -1))
        goals, worst = goals - problem.offsets, worst - problem.offsets
        start = self._cold[: form.variables] * form.column_scale
        shortfalls = (problem.signs * problem.evaluate(start) - problem.offsets - goals) / scale
        # Sliding the goals along their ray to the start changes no answer.
        leading = int(shortfalls.argmax())
        goals, slopes = goals + shortfalls[leading] * scale, scale * (ranges / scale)[leading]
        floor = WEIGHT_FLOOR / ranges
        found = least_shortfall(
            problem, goals, slopes, worst=worst, floor=floor, units=form.column_scale
        )
        if found is None:
            return None
        on_rows = np.append(found.bound_multipliers, found.row_multipliers)[self._origin]
        on_rows *= self._border.span / form.row_scale[: form.constraints]
        shares = found.limit_multipliers * ranges
        shares = np.append(shares * np.isinf(worst), shares * np.isfinite(worst))
        self._memories[memory] = np.concatenate([found.x / form.column_scale, on_rows, shares])
        weights = floor + found.limit_multipliers
        return Answer(found.x, problem.evaluate(found.x), weights / weights.sum(), self._range_list)


def _new_border(problem: Problem, sizes: Floats, ranges: Floats, size: int) -> Border:
    p, span = sizes.size, 1 / float(np.median(sizes / ranges))
    groups = {
        "value weight step_weight": p,
        "goal slope excess slack multiplier step_slack step_multiplier demand": 2 * p,
        "gradient": p * problem.lower.size,
        "response effect": p * size,
        "coupling": p * p,
        "system": (2 * p + 1) * (2 * p + 2),
        "state": BORDER_STATE_SIZE,
    }
    return Border(
        span=span,
        gain=span * sizes / ranges,
        user_unit=problem.signs * ranges / span,
        count=np.zeros(1, np.int64),
        source=np.zeros(2 * p, np.int64),
        objective=np.zeros(2 * p, np.int64),
        **{name: np.zeros(length) for names, length in groups.items() for name in names.split()},
    )


def _original(problem: Problem) -> Original:
    """Writable copies: Numba would compile again for read-only arrays or other index types."""
    matrix = problem.matrix
    return Original(
        rows=matrix.shape[0],
        start=matrix.indptr.astype(np.int32),
        column=matrix.indices.astype(np.int32),
        entry=matrix.data.copy(),
        lower=problem.row_lower.copy(),
        upper=problem.row_upper.copy(),
    )


def warm_up(*, aside: bool = False) -> None:
    """Compile the projection's kernel, or load it from the cache.

    `aside` leaves this process's compiler free meanwhile, for the kernels of a front.
    """
    if aside and not is_compiled() and can_share(run_projection):
        with running_elsewhere(warm_up, _HELPER_SECONDS):
            pass
    Projector(Problem([Objective("f", [1.0])], lower=0.0), np.ones(1), None)


def is_compiled() -> bool:
    """Whether `warm_up` will be quick."""
    return is_cached(run_projection)

"""The compiled projection of one problem, with its memory and its ways of trying again."""

import math
import threading
from collections.abc import Hashable
from typing import Any, NamedTuple, cast

import numba
import numpy as np

from solver_core.ipm.analysis import analyse
from solver_core.ipm.engine import new_work
from solver_core.ipm.kernels.compiling import is_cached
from solver_core.ipm.kernels.memory import Packed
from solver_core.ipm.standard_form import standard_form
from solver_core.navigation.kernels.loop import run_projection
from solver_core.navigation.kernels.records import (
    BORDER_STATE_SIZE,
    REPORT_SIZE,
    Border,
    Original,
    Tuning,
)
from solver_core.problem import Floats, Objective, Problem
from solver_core.problem.plan import FEASIBILITY

WARM = Tuning(iterations=50, patience=8)
COLD = Tuning(distance=30.0)
PRESSED = Tuning(distance=1e7, pressure=1e4)
"""For a tight limit. Its multiplier falls to its place quickly, but would climb there slowly."""
_CAREFUL = Tuning(distance=1e3, iterations=200, patience=30, step_fraction=0.9, refinements=1)
CAREFUL = (
    _CAREFUL._replace(distance=10.0),
    _CAREFUL._replace(primal_regularisation=1e-13, dual_regularisation=1e-13),
    _CAREFUL._replace(least_centring=0.1, primal_regularisation=1e-14, dual_regularisation=1e-6),
    _CAREFUL._replace(primal_regularisation=1e-16, dual_regularisation=1e-4),
)
"""Weak dual regularisation reaches the huge multipliers of degenerate limits; strong keeps a faint
curvature from being rounded away beside the equalities."""

_GOOD = 10.0
"""An error, as a multiple of the kernel's tolerance, that is not worth another attempt."""
_ACCEPTABLE = 1e3
"""The error that passes when no attempt does better."""


class Answer(NamedTuple):
    x: Floats
    values: Floats
    weights: Floats


class Projector:
    """Solves requests of 3p numbers: the signed aspirations and limits, then the scales.

    `ranges` sets the accuracy of each objective, and cold attempts begin near the plan `start`.
    """

    def __init__(self, problem: Problem, ranges: Floats, start: Floats | None) -> None:
        form, _, sizes = standard_form(problem)
        pattern = analyse(form)
        border = _new_border(problem, sizes, ranges, pattern.size)
        records = form, pattern, new_work(form, pattern, 1), border, _original(problem)
        self._arrays = tuple(map(Packed, records))
        x = form.centre if start is None else start / form.column_scale
        p = self._count = form.objectives
        self._cold = np.concatenate([x, np.zeros(form.constraints), np.full(p, 1 / p), np.zeros(p)])
        self._memories: dict[Hashable, Floats] = {}
        self._result_size = REPORT_SIZE + 2 * p + form.variables
        self.factorizations = 0
        self._workspace_lock = threading.Lock()
        # Compiled here, so that the first step of a drag is as quick as the others.
        example = (*self._arrays, WARM, *[self._cold] * 4)
        self._run = cast(Any, run_projection).compile(tuple(map(numba.typeof, example)))

    def solve(self, request: list[float], memory: Hashable, *, persist: bool) -> Answer | None:
        """Start from the last answer under the key `memory`; None if no attempt converges.

        Without `persist` the slow attempts are left out, for a request that may be infeasible.
        """
        numbers, earlier = np.array(request, np.float64), self._memories.get(memory)
        best, least = None, _ACCEPTABLE if persist else _GOOD
        limited = min(request[self._count : 2 * self._count]) < math.inf
        quick = (WARM, PRESSED if limited else COLD)
        for tuning in (*quick, *CAREFUL) if persist else quick:
            start = earlier if tuning is WARM else self._cold
            if start is None:
                continue
            iterate, result = np.empty(start.size), np.empty(self._result_size)
            with self._workspace_lock:
                self._run(*self._arrays, tuning, numbers, start, iterate, result)
            error, violation, factorizations = result[:REPORT_SIZE].tolist()
            self.factorizations += int(factorizations)
            if violation <= FEASIBILITY and error <= least:
                best, least, self._memories[memory] = result, error, iterate
                if error <= _GOOD:
                    break
        if best is None:
            return None
        weights_at, x_at = REPORT_SIZE + self._count, REPORT_SIZE + 2 * self._count
        return Answer(best[x_at:], best[REPORT_SIZE:weights_at], best[weights_at:x_at])


def _new_border(problem: Problem, sizes: Floats, ranges: Floats, size: int) -> Border:
    p, span = sizes.size, 1 / float(np.median(sizes / ranges))
    groups = {
        "value weight step_weight": p,
        "goal slope excess slack multiplier step_slack step_multiplier demand": 2 * p,
        "gradient": p * problem.lower.size,
        "response": p * size,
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


def warm_up() -> None:
    """Compile the projection's kernel, or load it from the cache."""
    Projector(Problem([Objective("f", [1.0])], lower=0.0), np.ones(1), None)


def is_compiled() -> bool:
    """Whether `warm_up` will be quick."""
    return is_cached(run_projection)

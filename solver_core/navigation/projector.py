"""The compiled projection of one problem, with its memory and its ways of trying again."""

from collections.abc import Hashable
from typing import NamedTuple

import numpy as np

from solver_core.ipm.analysis import analyse
from solver_core.ipm.engine import new_work
from solver_core.ipm.kernels.compiling import is_cached
from solver_core.ipm.standard_form import standard_form
from solver_core.navigation.kernels.loop import run_projection
from solver_core.navigation.kernels.records import (
    BORDER_STATE_SIZE,
    ERROR,
    REPORT_SIZE,
    Border,
    Original,
    Tuning,
)
from solver_core.problem import Floats, Objective, Problem
from solver_core.problem.plan import FEASIBILITY

WARM = Tuning(face_steps=8, iterations=30, patience=5)
COLD = [
    Tuning(distance=1.0),
    Tuning(
        distance=10.0,
        least_centring=0.1,
        step_fraction=0.9,
        refinements=1,
        iterations=150,
        patience=30,
    ),
]
GOOD = 10.0
ACCEPTABLE = 1e3


class Answer(NamedTuple):
    x: Floats
    values: Floats
    weights: Floats


class Projector:
    """Solves requests: 3p numbers, the signed aspirations and limits, then the scales."""

    def __init__(self, problem: Problem, ranges: Floats, start: Floats | None) -> None:
        form, _, sizes = standard_form(problem)
        pattern = analyse(form)
        n, m, p = form.variables, form.constraints, form.objectives
        span = 1 / float(np.median(sizes / ranges))
        gain = span * sizes / ranges
        rows = (
            "goal slope excess slack multiplier step_slack step_multiplier firmness softness demand"
        )
        border = Border(
            span=span,
            gain=gain,
            user_unit=problem.signs * ranges / span,
            value=np.zeros(p),
            **{name: np.zeros(2 * p) for name in rows.split()},
            gradient=np.zeros(p * n),
            response=np.zeros(p * (n + 2 * m)),
            coupling=np.zeros(p * p),
            system=np.zeros((2 * p + 1) * (2 * p + 2)),
            state=np.zeros(BORDER_STATE_SIZE),
        )
        matrix = problem.matrix
        original = Original(
            matrix.shape[0],
            matrix.indptr.astype(np.int32),
            matrix.indices.astype(np.int32),
            matrix.data.copy(),
            problem.row_lower.copy(),
            problem.row_upper.copy(),
        )
        self._arrays = (form, pattern, new_work(form, pattern, 1), border, original)
        x = form.centre if start is None else start / form.column_scale
        self._cold = np.concatenate([x, np.zeros(m), np.full(p, 1 / p), np.zeros(p)])
        self._memories: dict[Hashable, Floats] = {}
        self._size = REPORT_SIZE + 2 * p + n
        self.factorizations = 0

    def solve(self, request: list[float], memory: Hashable, *, persist: bool) -> Answer | None:
        """Start from the last answer under the key `memory`; None if no attempt converges.

        Without `persist` the slow attempts are left out, for a request that may be infeasible.
        """
        numbers, best = np.array(request), None
        attempts = COLD if persist else COLD[:1]
        for tuning in (WARM, *attempts) if memory in self._memories else attempts:
            iterate = (self._memories[memory] if tuning is WARM else self._cold).copy()
            result = np.empty(self._size)
            run_projection(*self._arrays, tuning, numbers, iterate, result)
            error, violation, factorizations, _ = result[:REPORT_SIZE].tolist()
            self.factorizations += int(factorizations)
            if violation <= FEASIBILITY and error <= (ACCEPTABLE if best is None else best[ERROR]):
                best, self._memories[memory] = result, iterate
                if error <= GOOD:
                    break
        if best is None or (best[ERROR] > GOOD and not persist):
            return None
        weights_at = REPORT_SIZE + len(request) // 3
        x_at = 2 * weights_at - REPORT_SIZE
        return Answer(best[x_at:], best[REPORT_SIZE:weights_at], best[weights_at:x_at])


def warm_up() -> None:
    """Compile the projection's kernel, or load it from the cache."""
    problem = Problem([Objective("a", [1.0]), Objective("b", [-1.0])], lower=0.0, upper=1.0)
    Projector(problem, np.ones(2), None).solve(
        [0.0, 0.0, np.inf, np.inf, 1.0, 1.0], None, persist=True
    )


def is_compiled() -> bool:
    """Whether `warm_up` will be quick."""
    return is_cached(run_projection)

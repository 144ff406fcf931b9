"""The plan that is best for given weights."""

from collections.abc import Mapping
from functools import partial
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from solver_core.errors import InputError
from solver_core.ipm.engine import Engine
from solver_core.problem import Floats, Plan, Problem
from solver_core.problem.arrays import frozen_vector
from solver_core.problem.labels import aligned
from solver_core.problem.model import require_problem
from solver_core.problem.plan import plan_of, verified_plan
from solver_core.solving.diagnosis import explain_failure, refute
from solver_core.solving.solution import solve_point, try_solve
from solver_core.solving.ties import break_ties

Weights: TypeAlias = ArrayLike | Mapping[str, float] | None


def solve(problem: Problem, weights: Weights = None) -> Plan:
    """`solver_core.solve` for callers that also grow fronts, whose kernel it shares."""
    require_problem(problem)
    checked = _checked_weights(problem, weights)
    proof = partial(refute, problem, checked)
    if 0.0 in checked.tolist():
        if (solution := try_solve(problem, checked, refute=proof)) is None:
            explain_failure(problem, checked)
        return verified_plan(problem, break_ties(problem, checked, solution).x, checked)
    if (points := solve_point(Engine(problem), checked, refute=proof)) is None:
        explain_failure(problem, checked)
    return plan_of(problem, points.x[0], checked)


def _checked_weights(problem: Problem, weights: Weights) -> Floats:
    count = len(problem.objectives)
    if weights is None:
        if count == 1:
            return np.array([1.0])
        names = ", ".join(problem.objective_names)
        raise InputError(f"give one for each of the {count} objectives ({names})", place="weights")
    if isinstance(weights, Mapping):
        named = {problem.objective_index(name): weight for name, weight in weights.items()}
        weights = [named.get(index, 0.0) for index in range(count)]
    weights = aligned(weights, problem.objective_names, "objective", "weights")
    checked = frozen_vector(weights, count, "weights")
    listed = checked.tolist()
    if min(listed) < 0 or not any(listed):
        raise InputError("none may be negative, and one must be positive", place="weights")
    return checked / max(listed)

"""The gate before every export: only what keeps the original limits, as written, gets out."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from solver_core.errors import ConvergenceError, InputError
from solver_core.front.result import Front
from solver_core.navigation.state import SearchState
from solver_core.problem import Indices, Plan
from solver_core.problem.plan import FEASIBILITY, verified_plan

_USUAL_DECIMALS = 6
_MOST_DECIMALS = 15
_VALUE_SHIFT = 1e-9
"""How far rounding that nobody asked for may move an objective, relative to its value."""
_VALUE_NOISE = 1e-15
"""The same for a value near zero, relative to what doubling the plan would change."""


@dataclass(frozen=True)
class NamedPlan:
    plan: Plan
    name: str = "Plan"
    note: str = ""


def checked_plans(given: Any) -> list[NamedPlan]:
    """Recheck a plan, a mapping of names to plans, or a sequence of plans or shortlist entries."""
    if isinstance(given, Mapping):
        plans = [replace(_named(each, ""), name=str(name)) for name, each in given.items()]
    elif isinstance(given, Iterable) and not isinstance(given, str):
        plans = [_named(each, f"Plan {number}") for number, each in enumerate(given, 1)]
    else:
        plans = [_named(given, "Plan")]
    if not plans:
        raise InputError("there is no plan to export")
    for each in plans[1:]:
        first, other = plans[0].plan.problem, each.plan.problem
        if (first.variable_names, first.objective_names) != (
            other.variable_names,
            other.objective_names,
        ):
            raise InputError(
                f"'{plans[0].name}' and '{each.name}' have different variables or objectives, "
                "so they cannot share a file"
            )
    return plans


def _named(item: Any, default_name: str) -> NamedPlan:
    plan = item if isinstance(item, Plan) else getattr(item, "plan", None)
    if isinstance(item, SearchState) and plan is None:
        raise InputError("these values are not yet a real plan: finish the search first")
    if not isinstance(plan, Plan):
        raise InputError(f"only plans and fronts can be exported, not {type(item).__name__}")
    x = np.asarray(plan.x, dtype=np.float64)
    if x.shape != plan.problem.lower.shape:
        raise InputError(f"the plan needs {plan.problem.lower.size} numbers, not {x.size}")
    checked = verified_plan(plan.problem, x, plan.weights)
    return NamedPlan(checked, getattr(item, "name", default_name), getattr(item, "note", ""))


def rounded(plan: Plan, decimals: int | None = None) -> Plan:
    """The plan at `decimals_needed`, with the objective values of the rounded variables."""
    count = decimals_needed(plan, decimals)
    if count is None:
        return plan
    x = np.round(plan.x, count) + 0.0  # Adding zero turns -0.0 into 0.0.
    return Plan(plan.problem, x, plan.problem.evaluate(x), plan.weights)


def decimals_needed(plan: Plan, least: int | None = None) -> int | None:
    """The fewest decimals, from `least` on, that keep the plan's limits; None if it takes all.

    Without `least`, they must keep its objective values too.
    """
    problem = plan.problem
    allowed = np.full(plan.values.size, np.inf)
    if least is None:
        size = np.abs(problem.evaluate(2 * plan.x) - plan.values)
        allowed = _VALUE_SHIFT * np.abs(plan.values) + _VALUE_NOISE * size
    for count in range(_USUAL_DECIMALS if least is None else least, _MOST_DECIMALS + 1):
        x = np.round(plan.x, count)
        shifts = np.abs(problem.evaluate(x) - plan.values)
        if problem.violation(x) <= FEASIBILITY and (shifts <= allowed).all():
            return count
    return None


def finished_points(front: Front) -> Indices:
    """The indices of the points that are solved and keep the original limits."""
    solved = np.flatnonzero(front.converged)
    kept = [index for index in solved if front.problem.violation(front.x[index]) <= FEASIBILITY]
    if not kept:
        raise ConvergenceError("No point of this front is a finished plan yet.")
    return np.array(kept, dtype=np.int64)

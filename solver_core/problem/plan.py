"""A plan: a point that keeps every limit of its problem."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from solver_core.errors import ConvergenceError
from solver_core.problem import frames
from solver_core.problem.arrays import Floats
from solver_core.problem.model import Problem

FEASIBILITY = 1e-6
"""The largest `Problem.violation` of anything that is shown or exported as a plan."""


@dataclass(frozen=True, eq=False, repr=False)
class Plan:
    """The variables `x` and the objective `values`, in the user's units and signs.

    `weights`, where known, are on the raw objectives and sum to 1: the plan minimises
    Σ weights·signs·f. Their ratios are the trade-off rates there.
    """

    problem: Problem
    x: Floats
    values: Floats
    weights: Floats | None = None

    def __repr__(self) -> str:
        pairs = zip(self.problem.objectives, self.values.tolist(), strict=True)
        values = (f"{goal.name} {value:.7g} {goal.unit}".rstrip() for goal, value in pairs)
        return f"<Plan of {self.problem.name!r}: {', '.join(values)}>"

    def to_frame(self, quantity: str | None = None) -> Any:
        """A pandas DataFrame of the variables: for a dispatch, its output by time and plant."""
        return frames.plan_frame(self.problem, self.x, quantity)

    def to_series(self) -> Any:
        """A pandas Series of the objective values."""
        return frames.values_series(self.problem, self.values)


def verified_plan(problem: Problem, x: Floats, weights: Floats | None = None) -> Plan:
    """Make a plan of `x` once it has passed the limits of the original problem."""
    violation = problem.violation(x)
    if violation > FEASIBILITY:
        raise ConvergenceError(
            f"This point breaks a limit by {violation:.2g} of its size, so it is not a plan."
        )
    return plan_of(problem, x, weights)


def plan_of(problem: Problem, x: Floats, weights: Floats | None) -> Plan:
    """For an `x` that has been checked already."""
    shares = None if weights is None else weights / np.add.reduce(weights)
    return Plan(problem, x.copy(), problem.evaluate(x), shares)

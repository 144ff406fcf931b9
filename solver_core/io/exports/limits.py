"""The limits that bind a plan, as the exports list them."""

from dataclasses import dataclass

import numpy as np

from solver_core.problem import Plan


@dataclass(frozen=True)
class Limit:
    name: str
    side: str
    bound: float
    text: str
    step: int | None = None


def binding(plan: Plan) -> list[Limit]:
    problem = plan.problem
    names = problem.variable_names + problem.constraint_names
    levels = np.concatenate([plan.x, problem.matrix @ plan.x])
    sides = {
        "lower": np.concatenate([problem.lower, problem.row_lower]),
        "upper": np.concatenate([problem.upper, problem.row_upper]),
    }
    return [
        Limit(names[index], side, float(bounds[index]), f"{names[index]} at its {side} limit")
        for side, bounds in sides.items()
        for index in np.flatnonzero(np.isclose(levels, bounds, rtol=1e-6, atol=1e-6))
    ]

"""Turning the cost curves of a case into the linear and quadratic costs of a dispatch."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from solver_core.errors import InputError
from solver_core.problem import Floats

COST_FITS = ("quadratic", "linear")


class Cost(NamedTuple):
    linear: float
    quadratic: float
    misfit: float | None = None
    """The largest miss of a fit, as a share of the curve's largest cost. None if exact."""


def check_fit(cost_fit: str) -> None:
    if cost_fit not in COST_FITS:
        raise InputError(f"the option 'cost_fit' is 'quadratic' or 'linear', not {cost_fit!r}")


def fit_cost(output: Floats, cost: Floats, cost_fit: str) -> Cost:
    """The convex curve nearest to the hourly `cost` at each `output`, less its constant."""
    distinct = np.unique(output).size
    if distinct < 2:
        return Cost(float(cost[0] / output[0]) if output[0] else 0.0, 0.0, 0.0)
    for degree in (2, 1) if cost_fit == "quadratic" and distinct > 2 else (1,):
        curve = np.polynomial.Polynomial.fit(output, cost, degree)
        _, linear, quadratic, *_ = *curve.convert().coef.tolist(), 0.0, 0.0
        if quadratic >= 0:
            break
    misfit = np.abs(curve(output) - cost).max() / (np.abs(cost).max() or 1.0)
    return Cost(float(f"{linear:.10g}"), float(f"{quadratic:.10g}"), float(misfit))


def cost_notes(costs: Sequence[Cost], cost_fit: str) -> list[str]:
    misfits = [cost.misfit for cost in costs if cost.misfit is not None]
    notes = ["Fixed, start-up and shut-down costs are left out: every unit is running."]
    if misfits:
        notes.append(
            f"The costs of {len(misfits)} units are convex {cost_fit} fits to their curves, "
            f"which they miss by at most {max(misfits):.2%}."
        )
    return notes

"""Why a problem is infeasible: a small set of limits that cannot hold together."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from solver_core.problem import Floats, Indices, Problem
from solver_core.problem.limit import Limit, limit_at
from solver_core.solving.certificates import find_certificate
from solver_core.solving.propagation import suspect_rows


@dataclass(frozen=True, eq=False)
class Conflict:
    """Written as "… ≤ bound" and added up with `multipliers`, the limits say 0 ≤ something < 0."""

    limits: tuple[Limit, ...]
    multipliers: Floats
    irreducible: bool
    """Whether it is known that the others can hold once any one is dropped."""


def evident_conflict(problem: Problem) -> Conflict | None:
    """A proven conflict among those that are quick to find, or None."""
    if conflict := _crossed_limits(problem):
        return conflict
    rows = suspect_rows(problem)
    return None if rows is None else find_conflict(problem, rows)


def find_conflict(problem: Problem, rows: Indices | None = None) -> Conflict | None:
    """A proven conflict among `rows` (all by default) and their variables, or None."""
    rows = np.arange(problem.row_lower.size) if rows is None else rows
    lower, upper = _sides(problem)
    levels = sparse.vstack([sparse.eye_array(problem.lower.size), problem.matrix], format="csr")
    columns = np.unique(problem.matrix[rows].indices)
    chosen = np.append(columns, problem.lower.size + rows)
    lows, highs = chosen[np.isfinite(lower[chosen])], chosen[np.isfinite(upper[chosen])]
    positions = np.concatenate([lows, highs])
    found = find_certificate(
        sparse.vstack([-levels[lows], levels[highs]])[:, columns].T,
        np.concatenate([-lower[lows], upper[highs]]),
        np.ones(positions.size),
    )
    if found is None:
        return None
    # Constraints are listed before bounds, each in the problem's order.
    places = positions[found.support]
    order = np.lexsort([places, places < problem.lower.size])
    limits = tuple(
        limit_at(problem, int(positions[entry]), entry >= lows.size)
        for entry in found.support[order].tolist()
    )
    return Conflict(limits, found.values[order] / found.values.max(), found.minimal)


def _crossed_limits(problem: Problem) -> Conflict | None:
    """A variable or a constraint whose lower side is above its upper side."""
    lower, upper = _sides(problem)
    for position in np.flatnonzero(lower > upper)[:1].tolist():
        limits = limit_at(problem, position, False), limit_at(problem, position, True)
        return Conflict(limits, np.ones(2), True)
    return None


def _sides(problem: Problem) -> tuple[Floats, Floats]:
    return np.append(problem.lower, problem.row_lower), np.append(problem.upper, problem.row_upper)

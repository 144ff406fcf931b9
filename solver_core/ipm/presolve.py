"""The limits that the method must carry: bounds and constraints alike, less the implied sides."""

from typing import NamedTuple

import numpy as np

from solver_core.ipm.kernels.memory import Packed
from solver_core.ipm.kernels.presolving import Candidates, choose_limits
from solver_core.ipm.rows import Rows
from solver_core.problem import Floats, Indices, Problem


class Limits(NamedTuple):
    """Inequalities, then equalities. `origin` indexes the variables, constraints and objectives."""

    rows: Rows
    lower: Floats
    upper: Floats
    origin: Indices
    inequalities: int
    fixed: int
    """How many of the equalities, at their end, fix a variable by its bounds."""
    contradictory: bool
    """Whether one limit is impossible by itself, so that no iteration is needed."""


def presolve(problem: Problem, worst: Floats) -> Limits:
    """`worst` limits the minimised objectives, less their constants. Their rows stay empty."""
    matrix, variables, rows = problem.matrix, problem.lower.size, problem.row_lower.size
    most, most_entries = variables + rows + worst.size, variables + matrix.data.size
    start, origin = np.empty(most + 1, np.int32), np.empty(most, np.int64)
    column, entry = np.empty(most_entries, np.int32), np.empty(most_entries)
    candidates = Candidates(
        variables=variables,
        rows=rows,
        objectives=worst.size,
        start=matrix.indptr.astype(np.int32, copy=False),
        column=matrix.indices.astype(np.int32, copy=False),
        entry=matrix.data,
        variable_lower=problem.lower,
        variable_upper=problem.upper,
        lower=np.concatenate([problem.lower, problem.row_lower, worst]),
        upper=np.concatenate([problem.upper, problem.row_upper, worst]),
        origin=origin,
        chosen_start=start,
        chosen_column=column,
        chosen_entry=entry,
    )
    inequalities, fixed, count, entries, contradictory = choose_limits(Packed(candidates))
    origin, chosen = origin[:count], Rows(start[: count + 1], column[:entries], entry[:entries])
    lower, upper = candidates.lower[origin], candidates.upper[origin]
    return Limits(chosen, lower, upper, origin, inequalities, fixed, contradictory)

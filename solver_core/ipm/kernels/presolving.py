"""Leaving out the sides that other limits imply, and listing the limits that remain."""

from math import inf
from typing import NamedTuple

from solver_core.ipm.kernels.compiling import inner, kernel
from solver_core.ipm.kernels.lanes import larger, magnitude, smaller
from solver_core.ipm.kernels.memory import Packed, unpack
from solver_core.ipm.kernels.records import Array

_TOUCHING = 1e-7
"""Sides that cross by less than this part of their size are left for the iteration to judge."""
_SIDED, _HELD, _FIXED = range(3)
"""The kinds of limit, in their order: inequalities, equal constraints and fixed variables."""


class Candidates(NamedTuple):
    """A problem's limits, with its matrix as CSR, and room for those that are chosen."""

    variables: int
    rows: int
    objectives: int
    start: Array
    column: Array
    entry: Array
    variable_lower: Array
    variable_upper: Array
    lower: Array
    upper: Array
    """Of the variables, constraints and objectives. A side that is left out becomes infinite."""
    origin: Array
    chosen_start: Array
    chosen_column: Array
    chosen_entry: Array


@kernel
def choose_limits(memory: Packed) -> tuple[int, int, int, int, bool]:
    """Count the inequalities, fixed variables, limits and entries, and tell of a contradiction."""
    given = unpack(memory)
    contradictory, first_objective = False, given.variables + given.rows
    for j in range(given.variables):
        contradictory |= _cross(given.lower[j], given.upper[j])
    for row in range(given.rows):
        contradictory |= _loosen(given, row)
    for at in range(first_objective, first_objective + given.objectives):
        given.lower[at] = -inf
    inequalities = fixed = count = entries = given.chosen_start[0] = 0
    for kind in range(_FIXED + 1):
        for at in range(first_objective + given.objectives):
            lower, upper = given.lower[at], given.upper[at]
            own = _SIDED if lower < upper else _FIXED if at < given.variables else _HELD
            if own != kind or not smaller(magnitude(upper), magnitude(lower)) < inf:
                continue
            if at < given.variables:
                given.chosen_column[entries], given.chosen_entry[entries] = at, 1.0
                entries += 1
            elif at < first_objective:
                row = at - given.variables
                for e in range(given.start[row], given.start[row + 1]):
                    given.chosen_column[entries] = given.column[e]
                    given.chosen_entry[entries] = given.entry[e]
                    entries += 1
            given.origin[count], given.chosen_start[count + 1] = at, entries
            given.upper[at] = larger(lower, upper)
            count += 1
            inequalities += kind == _SIDED
            fixed += kind == _FIXED
    return inequalities, fixed, count, entries, contradictory


@inner
def _loosen(given: Candidates, row: int) -> bool:
    """Drop a constraint's sides that the bounds imply, and the bounds that it beats by itself.

    Returns whether it cannot hold within the bounds.
    """
    begin, end, at = given.start[row], given.start[row + 1], given.variables + row
    least = most = 0.0
    for e in range(begin, end):
        at_lower = given.entry[e] * given.variable_lower[given.column[e]]
        at_upper = given.entry[e] * given.variable_upper[given.column[e]]
        least += at_lower if given.entry[e] > 0.0 else at_upper
        most += at_upper if given.entry[e] > 0.0 else at_lower
    lower, upper = given.lower[at], given.upper[at]
    idle_lower, idle_upper = least >= lower, most <= upper
    if end == begin + 1:
        j, rising = given.column[begin], given.entry[begin] > 0.0
        if given.variable_lower[j] < given.variable_upper[j]:
            if not (idle_lower if rising else idle_upper):
                given.lower[j] = -inf
            if not (idle_upper if rising else idle_lower):
                given.upper[j] = inf
    if end == begin or (idle_lower and lower < upper):
        given.lower[at] = -inf
    if end == begin or (idle_upper and lower < upper):
        given.upper[at] = inf
    return _cross(larger(least, lower), smaller(most, upper))


@inner
def _cross(floor: float, ceiling: float) -> bool:
    return floor - ceiling > _TOUCHING * larger(magnitude(floor), 1.0)

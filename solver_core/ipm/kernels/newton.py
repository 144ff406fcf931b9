"""The Newton system that every method shares: one factorisation, any number of solves.

    H·Δx + Aᵀ·Δy = −share·residual        Δy = d·(A·Δx) + shift

A method chooses the weight d and the shift of each constraint. H is the weighted Hessian.
"""

from solver_core.ipm.kernels.compiling import inlined, inner
from solver_core.ipm.kernels.factor import (
    LEAST_WEIGHT,
    factorize,
    substitute_back,
    substitute_forward,
)
from solver_core.ipm.kernels.lanes import Lanes, larger, spread, where
from solver_core.ipm.kernels.optimality import is_limit
from solver_core.ipm.kernels.records import Form, Pattern, Work

SAME_FACTOR = -1.0
"""Stands for the regularisation in a solve whose weights are those of the last one."""


@inner
def solve(form: Form, pattern: Pattern, work: Work, share: Lanes, regularisation: float) -> None:
    """Factorise, unless told to keep the SAME_FACTOR, and set step_x, step_y and step_level."""
    begin_solve(form, pattern, work, share, regularisation)
    substitute_back(pattern, work, work.solution)
    scatter_step(form, pattern, work)


@inner
def begin_solve(
    form: Form, pattern: Pattern, work: Work, share: Lanes, regularisation: float
) -> None:
    """The part of `solve` that leaves `solution` ready to be substituted back."""
    _gather_right_side(form, pattern, work, share)
    if regularisation == SAME_FACTOR:
        substitute_forward(pattern, work, work.solution)
    else:
        factorize(form, pattern, work, regularisation)


@inner
def _gather_right_side(form: Form, pattern: Pattern, work: Work, share: Lanes) -> None:
    """Write the right side into `solution`, in elimination order."""
    for j in range(form.variables):
        work.solution[pattern.position[j]] = -share * work.residual[j]
    for row in range(form.constraints):
        shift = work.shift[row]
        if pattern.row_position[row] >= 0:
            weight = larger(work.weights[form.objectives + row], LEAST_WEIGHT)
            work.solution[pattern.row_position[row]] = -shift / weight
        else:
            for e in range(form.start[row], form.start[row + 1]):
                work.solution[pattern.position[form.column[e]]] -= form.entry[e] * shift
    for row in range(form.constraints, form.square_start[form.objectives]):
        if pattern.row_position[row] >= 0:
            work.solution[pattern.row_position[row]] = 0.0


@inner
def scatter_step(form: Form, pattern: Pattern, work: Work) -> None:
    """Read the step out of `solution`."""
    for j in range(form.variables):
        work.step_x[j] = work.solution[pattern.position[j]]
    for row in range(form.constraints):
        work.step_level[row], work.step_y[row] = row_step(form, pattern, work, row)


@inlined
def row_step(form: Form, pattern: Pattern, work: Work, row: int) -> tuple[Lanes, Lanes]:
    """A·Δx and Δy of one constraint, from `solution`."""
    weight, level = work.weights[form.objectives + row], spread(0.0, work.x)
    for e in range(form.start[row], form.start[row + 1]):
        level += form.entry[e] * work.solution[pattern.position[form.column[e]]]
    if pattern.row_position[row] < 0:
        return level, weight * level + work.shift[row]
    if is_limit(form, row):
        first = (row - form.inequalities + form.limits) * form.variables
        for j in range(form.variables):
            level += work.gradient[first + j] * work.solution[pattern.position[j]]
    step = work.solution[pattern.row_position[row]]
    # A large weight would magnify the error in A·Δx; Δy gives the same number cleanly.
    return where(weight > 1.0, (step - work.shift[row]) / weight, level), step

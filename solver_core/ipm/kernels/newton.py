"""The Newton system that every method shares: one factorisation, any number of solves.

    H·Δx + Aᵀ·Δy = −residual        Δy = d·(A·Δx) + shift

A method chooses the weight d and the shift of each constraint. H is the weighted Hessian.
"""

from solver_core.ipm.kernels.compiling import inner
from solver_core.ipm.kernels.factor import LEAST_WEIGHT, substitute
from solver_core.ipm.kernels.lanes import larger, where
from solver_core.ipm.kernels.optimality import add_gradient, add_row, row_product
from solver_core.ipm.kernels.records import Array, Form, Pattern, Work


@inner
def solve(form: Form, pattern: Pattern, work: Work, refinements: int) -> None:
    """Set step_x, step_y and step_level = A·Δx from `residual` and `shift`."""
    residual, shift = work.residual, work.shift
    for attempt in range(refinements + 1):
        if attempt > 0:
            measure_defect(form, pattern, work)
            residual, shift = work.defect, work.row_defect
        gather_right_side(form, pattern, work, residual, shift)
        substitute(pattern, work)
        scatter_step(form, pattern, work, shift, attempt > 0)


@inner
def gather_right_side(
    form: Form, pattern: Pattern, work: Work, residual: Array, shift: Array
) -> None:
    """Write the right side into `solution`, in elimination order."""
    for j in range(form.variables):
        work.solution[pattern.position[j]] = -residual[j]
    for row in range(form.constraints):
        if pattern.row_position[row] >= 0:
            weight = larger(work.weights[form.objectives + row], LEAST_WEIGHT)
            work.solution[pattern.row_position[row]] = -shift[row] / weight
        else:
            for e in range(form.start[row], form.start[row + 1]):
                work.solution[pattern.position[form.column[e]]] -= form.entry[e] * shift[row]
    for row in range(form.constraints, form.square_start[form.objectives]):
        if pattern.row_position[row] >= 0:
            work.solution[pattern.row_position[row]] = 0.0


@inner
def scatter_step(form: Form, pattern: Pattern, work: Work, shift: Array, add: bool) -> None:
    """Read the step out of `solution`, or with `add` a correction to it."""
    for j in range(form.variables):
        step = work.solution[pattern.position[j]]
        work.step_x[j] = work.step_x[j] + step if add else step
    for row in range(form.constraints):
        weight = work.weights[form.objectives + row]
        level = 0.0
        for e in range(form.start[row], form.start[row + 1]):
            level += form.entry[e] * work.solution[pattern.position[form.column[e]]]
        if pattern.row_position[row] < 0:
            step = weight * level + shift[row]
        else:
            step = work.solution[pattern.row_position[row]]
        if add:
            level += work.step_level[row]
            step += work.step_y[row]
        if pattern.row_position[row] >= 0:
            # A large weight would magnify the error in A·Δx; Δy gives the same number cleanly.
            level = where(weight > 1.0, (step - work.shift[row]) / weight, level)
        work.step_level[row] = level
        work.step_y[row] = step


@inner
def measure_defect(form: Form, pattern: Pattern, work: Work) -> None:
    """What the step leaves of both equations, without the regularisation of H."""
    for j in range(form.variables):
        work.defect[j] = work.residual[j]
    for i in range(form.objectives):
        add_gradient(form, i, work.weights[i], work.step_x, work.defect, 0.0)
    for row in range(form.constraints):
        add_row(form, row, work.step_y[row], work.defect)
        work.row_defect[row] = 0.0
        if pattern.row_position[row] >= 0:
            work.step_level[row] = row_product(form, row, work.step_x)
            pull = work.weights[form.objectives + row] * work.step_level[row]
            work.row_defect[row] = pull + work.shift[row] - work.step_y[row]

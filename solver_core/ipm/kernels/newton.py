"""The Newton system that every method shares: one factorisation, any number of solves.

    H·Δx + Aᵀ·Δy = −residual        Δy = d·(A·Δx) + shift

A method chooses the weight d and the shift of each constraint. H is the weighted Hessian.
"""

from solver_core.ipm.kernels.compiling import inner
from solver_core.ipm.kernels.lanes import larger, magnitude, where
from solver_core.ipm.kernels.optimality import add_gradient, add_row, row_product
from solver_core.ipm.kernels.records import Array, Form, Pattern, Work

_LEAST_WEIGHT = 1e-40
"""Stands for a row weight of zero, whose inverse is on the diagonal."""
_LOST_PIVOT = 4e-16
"""A pivot below this part of the terms summed into it is rounding noise."""
_RAISED_PIVOT = 1e-13
"""What such a pivot is raised to, as a part of those terms."""


@inner
def factorize(form: Form, pattern: Pattern, work: Work, regularisation: float) -> None:
    """Left-looking L·D·Lᵀ of K + regularisation·I, given the objective and constraint weights.

    K is quasi-definite, so any order works and each pivot's sign is known beforehand.
    """
    weights, column = work.weights, work.column
    for i in range(form.objectives):
        for row in range(form.square_start[i], form.square_start[i + 1]):
            weights[form.objectives + row] = weights[i] * form.curvature[row]
    for j in range(pattern.size):
        for part in range(pattern.part_start[j], pattern.part_start[j + 1]):
            amount = pattern.part_value[part] * weights[pattern.part_source[part]]
            column[pattern.part_row[part]] += amount
        if pattern.row_at[j] < 0:
            sign, pivot = 1.0, column[j] + regularisation
        else:
            weight = weights[form.objectives + pattern.row_at[j]]
            sign, pivot = -1.0, -1.0 / larger(weight, _LEAST_WEIGHT)
        column[j] = 0.0
        terms = magnitude(pivot)
        for update in range(pattern.update_start[j], pattern.update_start[j + 1]):
            k, index = pattern.update_column[update], pattern.update_index[update]
            multiple = work.factor[index] * work.pivot[k]
            pivot -= multiple * work.factor[index]
            terms += magnitude(multiple * work.factor[index])
            for e in range(index + 1, pattern.factor_start[k + 1]):
                column[pattern.factor_row[e]] -= work.factor[e] * multiple
        raised = sign * larger(magnitude(pivot), _RAISED_PIVOT * terms)
        pivot = where(sign * pivot > _LOST_PIVOT * terms, pivot, raised)
        inverse = 1.0 / pivot
        work.pivot[j] = pivot
        work.inverse_pivot[j] = inverse
        for e in range(pattern.factor_start[j], pattern.factor_start[j + 1]):
            work.factor[e] = column[pattern.factor_row[e]] * inverse
            column[pattern.factor_row[e]] = 0.0


@inner
def substitute(pattern: Pattern, work: Work) -> None:
    """solution ← K⁻¹·solution, in elimination order."""
    solution = work.solution
    for j in range(pattern.size):
        known = solution[j]
        for e in range(pattern.factor_start[j], pattern.factor_start[j + 1]):
            solution[pattern.factor_row[e]] -= work.factor[e] * known
    for back in range(pattern.size):
        j = pattern.size - 1 - back
        total = solution[j] * work.inverse_pivot[j]
        for e in range(pattern.factor_start[j], pattern.factor_start[j + 1]):
            total -= work.factor[e] * solution[pattern.factor_row[e]]
        solution[j] = total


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
            weight = larger(work.weights[form.objectives + row], _LEAST_WEIGHT)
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

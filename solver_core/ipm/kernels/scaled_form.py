"""Turning the user's numbers into those of the scaled `Form`, in place."""

from math import inf

import numpy as np

from solver_core.ipm.kernels.compiling import inner, kernel
from solver_core.ipm.kernels.lanes import larger, magnitude, root, smaller
from solver_core.ipm.kernels.memory import Packed, unpack
from solver_core.ipm.kernels.optimality import FEASIBLE, LIMIT_STRICTNESS
from solver_core.ipm.kernels.records import Form
from solver_core.ipm.kernels.sizes import middle_above, nearest_power
from solver_core.ipm.kernels.units import Goals, fit_row, guess_units


@kernel
def scale_form(
    stated: Packed, objectives: Packed, memory: Packed, has_units: bool
) -> tuple[int, int]:
    """Scale a `Form` of the user's numbers and fill in the rest. Count its sides and its terms.

    It comes with a term for each objective and variable, with the squares' weights as their
    `curvature` and their targets as both sides, and with a `column_scale` if it `has_units`.
    """
    form, goals = unpack(stated), unpack(objectives)
    for i in range(form.objectives):
        _measure_curvature(form, goals, i)
    if has_units:
        for row in range(form.constraints):
            fit_row(form, row)
    else:
        guess_units(form, goals, unpack(memory))
    form.term_start[0] = 0
    for i in range(form.objectives):
        _size_objective(form, goals, i)
        _scale_objective(form, goals, i)
    _scale_rows(form, goals)
    _find_centre(form)
    return _list_sides(form), form.term_start[form.objectives]


@inner
def _measure_curvature(form: Form, goals: Goals, i: int) -> None:
    """The diagonal of an objective's Hessian, and its `blur`.

    Near its target, a sum of n terms is off by up to n roundings of it. So is the slope.
    """
    first, blur = i * form.variables, 0.0
    for row in range(form.square_start[i], form.square_start[i + 1]):
        weight, target = form.curvature[row], form.lower[row]
        for e in range(form.start[row], form.start[row + 1]):
            goals.diagonal[first + form.column[e]] += 2.0 * weight * (form.entry[e] * form.entry[e])
        additions = larger(form.start[row + 1] - form.start[row] - 1, 0.0)
        blur += magnitude(weight) * (target * target) * additions
    form.blur[i] = 4.0 * blur
    for at in range(first, first + form.variables):
        for e in range(form.quadratic_start[at], form.quadratic_start[at + 1]):
            if form.quadratic_column[e] == at - first:
                goals.diagonal[at] += form.quadratic_entry[e]
        goals.diagonal[at] = magnitude(goals.diagonal[at])


@inner
def _size_objective(form: Form, goals: Goals, i: int) -> None:
    """Find the size that gives an objective a gradient of about 1, and its `stiffness`."""
    total, count, has_linear = 0.0, 0, False
    for j in range(form.variables):
        scale = form.column_scale[j]
        slope = magnitude(form.term_linear[i * form.variables + j]) * scale
        goals.numbers[j] = goals.diagonal[i * form.variables + j] * (scale * scale)
        total += slope + goals.numbers[j]
        count += slope + goals.numbers[j] > 0.0
        has_linear |= slope > 0.0
    size = nearest_power(total / count) if count else 1.0
    # Without a linear term, its slope shrinks with the root of its value.
    if 0.0 < goals.worst[i] < size and not has_linear:
        size = nearest_power(root(size * goals.worst[i]))
    goals.sizes[i] = size
    form.stiffness[i] = middle_above(goals.numbers, form.variables, 0.0) / size


@inner
def _scale_objective(form: Form, goals: Goals, i: int) -> None:
    """Make it one to minimise, in scaled variables, and move its terms up over the empty ones."""
    factor, term = goals.sign[i] / goals.sizes[i], np.int64(form.term_start[i])
    form.constant[i] *= factor
    form.blur[i] /= goals.sizes[i]
    for row in range(form.square_start[i], form.square_start[i + 1]):
        form.curvature[row] *= 2.0 * factor
        form.row_scale[row] = 1.0
    for j in range(form.variables):
        at, scale = i * form.variables + j, form.column_scale[j]
        begin, end = form.quadratic_start[term], form.quadratic_start[at + 1]
        linear = form.term_linear[at] * scale
        for e in range(begin, end):
            entry = factor * form.quadratic_entry[e] * form.column_scale[form.quadratic_column[e]]
            form.quadratic_entry[e] = entry * scale
        if begin < end or linear != 0.0:
            form.term_variable[term], form.term_linear[term] = j, factor * linear
            term += 1
            form.quadratic_start[term] = end
    form.term_start[i + 1] = term


@inner
def _scale_rows(form: Form, goals: Goals) -> None:
    first_limit = form.inequalities - form.limits
    for limit in range(form.limits):
        form.row_scale[first_limit + limit] = 1.0 / goals.sizes[form.limited[limit]]
    for row in range(form.square_start[form.objectives]):
        scale = form.row_scale[row]
        for e in range(form.start[row], form.start[row + 1]):
            form.entry[e] = form.entry[e] * form.column_scale[form.column[e]] * scale
        lower, upper = form.lower[row] * scale, form.upper[row] * scale
        unit = larger(smaller(magnitude(lower), magnitude(upper)), smaller(scale, 1.0))
        if first_limit <= row < form.inequalities:
            unit *= LIMIT_STRICTNESS
            # Newton's method nears a curved limit from outside, so it aims inside by what it may
            # miss.
            if form.stiffness[form.limited[row - first_limit]] > 0.0:
                upper -= FEASIBLE * unit
        form.lower[row], form.upper[row], form.row_unit[row] = lower, upper, unit


@inner
def _list_sides(form: Form) -> int:
    sides = form.side_start[0] = 0
    for row in range(form.inequalities):
        for is_upper in range(2):
            bound = form.upper[row] if is_upper else form.lower[row]
            if magnitude(bound) < inf:
                form.side_sign[sides], form.side_bound[sides] = 2 * is_upper - 1, bound
                sides += 1
        form.side_start[row + 1] = sides
    return sides


@inner
def _find_centre(form: Form) -> None:
    """The point nearest zero that keeps a unit of room to the bounds, or is midway between them."""
    for j in range(form.variables):
        lower = form.variable_lower[j] / form.column_scale[j]
        upper = form.variable_upper[j] / form.column_scale[j]
        room = smaller((upper - lower) / 2.0, 1.0)
        form.centre[j] = smaller(larger(lower + room, 0.0), upper - room)

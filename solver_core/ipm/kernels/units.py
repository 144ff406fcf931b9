"""Scales that bring entries, curvatures and the plan's own size near 1.

The `Form` that these functions read still holds the user's numbers, as `scale_form` describes.
"""

from math import inf
from typing import NamedTuple

import numpy as np

from solver_core.ipm.kernels.balancing import Entries, equilibrate, fit_exponents
from solver_core.ipm.kernels.compiling import inner
from solver_core.ipm.kernels.lanes import larger, magnitude, root, smaller
from solver_core.ipm.kernels.memory import shifted
from solver_core.ipm.kernels.records import Array, Form
from solver_core.ipm.kernels.sizes import exponent_of, middle_above, nearest_power, whole_power

_MOST_SAY, _CURVATURE_SAY, _SLOPE_SAY = 4.0, 30.0, 0.01
"""The weights, in a variable's unit, of all its entries in constraints, and of a term in an
objective. Entries and costs can be tiny by nature, as high powers are; curvatures seldom are."""
_NO_BOUND = 9e8
_FAR_SMALLER = 100.0
ZERO_PLAN = 1e-12
"""A scaled plan below this is rounding noise. No guess of the units is as far off."""


class Goals(NamedTuple):
    """What scaling must know of the objectives, beside their terms in the `Form`."""

    sign: Array
    worst: Array
    sizes: Array
    """The result, as in `StandardForm`."""
    diagonal: Array
    """(p, n) the sizes of the Hessians' diagonals. It starts as zeros."""
    numbers: Array
    """Room for three numbers for each row of A, and one for each entry of `diagonal`."""


@inner
def guess_units(form: Form, goals: Goals, entries: Entries) -> None:
    """Set the column and row scales for [H Aᵀ; A 0].

    The first stage undoes the user's units. Ruiz's method alone would keep about half of them.
    """
    fit_exponents(entries, _list_terms(form, goals, entries, _list_rows(form, entries)))
    for j in range(form.variables):
        goals.numbers[j] = entries.scale[j]
    usual = middle_above(goals.numbers, form.variables, -inf)
    for j in range(form.variables):
        form.column_scale[j] = whole_power(entries.scale[j] - usual)
    _relative_curvatures(form, goals, entries.diagonal)
    _balance(form, entries)
    size = _guessed_size(form, goals)
    for j in range(form.variables):
        form.column_scale[j] *= size
    for row in range(form.constraints):
        form.row_scale[row] /= size


@inner
def fit_row(form: Form, row: int) -> None:
    """Set the scale that brings the row's largest entry near 1."""
    largest = 0.0
    for e in range(form.start[row], form.start[row + 1]):
        largest = larger(magnitude(form.entry[e]) * form.column_scale[form.column[e]], largest)
    form.row_scale[row] = nearest_power(1.0 / largest) if largest > 0.0 else 1.0


@inner
def _list_rows(form: Form, entries: Entries) -> int:
    """List the logarithms of the limits and squares, and count the rows.

    A row of one entry says nothing of its variable's unit, and is left out.
    """
    says, rows, count = form.column_scale, 0, 0
    entries.start[0] = 0
    for j in range(form.variables):
        says[j] = 0.0
    for row in range(form.square_start[form.objectives]):
        if form.start[row + 1] - form.start[row] > 1:
            for e in range(form.start[row], form.start[row + 1]):
                entries.column[count] = form.column[e]
                entries.size[count] = exponent_of(magnitude(form.entry[e]))
                entries.weight[count] = row >= form.constraints
                says[form.column[e]] += row < form.constraints
                count += 1
            rows += 1
            entries.start[rows] = count
    for e in range(count):
        if entries.weight[e] == 0.0:
            entries.weight[e] = _MOST_SAY / larger(says[entries.column[e]], _MOST_SAY)
    return rows


@inner
def _list_terms(form: Form, goals: Goals, entries: Entries, rows: int) -> int:
    """Add a row for the slopes of each objective, then one for the roots of its curvatures."""
    for curved in range(2):
        for i in range(form.objectives):
            count = np.int64(entries.start[rows])
            for j in range(form.variables):
                at = i * form.variables + j
                size = root(goals.diagonal[at]) if curved else magnitude(form.term_linear[at])
                if size != 0.0:
                    entries.column[count], entries.size[count] = j, exponent_of(size)
                    entries.weight[count] = _CURVATURE_SAY if curved else _SLOPE_SAY
                    count += 1
            if count > entries.start[rows] + 1:
                rows += 1
                entries.start[rows] = count
    return rows


@inner
def _relative_curvatures(form: Form, goals: Goals, relative: Array) -> None:
    """The sum of the Hessians' scaled diagonals, with each of them and the sum at most 1."""
    for j in range(form.variables):
        relative[j] = 0.0
    largest = 1e-300
    for i in range(form.objectives):
        most = 1e-300
        for j in range(form.variables):
            scale = form.column_scale[j]
            goals.numbers[j] = goals.diagonal[i * form.variables + j] * (scale * scale)
            most = larger(goals.numbers[j], most)
        for j in range(form.variables):
            relative[j] += goals.numbers[j] / most
            largest = larger(relative[j], largest)
    for j in range(form.variables):
        relative[j] /= largest


@inner
def _balance(form: Form, entries: Entries) -> None:
    """Ruiz's stage, on the limits of several entries. These are the first rows of `entries`."""
    rows = count = np.int64(0)
    for row in range(form.constraints):
        if form.start[row + 1] - form.start[row] > 1:
            fit_row(form, row)
            for e in range(form.start[row], form.start[row + 1]):
                size = magnitude(form.entry[e]) * form.row_scale[row]
                entries.size[count] = size * form.column_scale[form.column[e]]
                count += 1
            rows += 1
    equilibrate(entries, rows)
    for j in range(form.variables):
        form.column_scale[j] *= nearest_power(entries.scale[j])
    node = form.variables
    for row in range(form.constraints):
        if form.start[row + 1] - form.start[row] > 1:
            form.row_scale[row] *= nearest_power(entries.scale[node])
            node += 1
        else:
            fit_row(form, row)


@inner
def _guessed_size(form: Form, goals: Goals) -> float:
    """The typical size of a plan, judged by the scaled sides of its limits.

    People write a huge bound to mean none, so the largest are ignored, and any other witness that
    is far smaller prevails: the constraints alone, the sides that keep a plan from being zero, or
    the optima of the squares or of the other curved terms.
    """
    count, numbers = form.constraints, goals.numbers
    for row in range(count):
        lower, upper, length = (
            form.lower[row],
            form.upper[row],
            form.start[row + 1] - form.start[row],
        )
        size = upper - lower
        if not 0.0 < size < inf:
            size = smaller(magnitude(lower), magnitude(upper))
        scale = form.row_scale[row] if length else 0.0
        numbers[row] = scale * size if size <= _NO_BOUND else 0.0
        numbers[count + row] = numbers[row] if length > 1 else 0.0
        numbers[2 * count + row] = scale * larger(lower, -upper)
    _free_optima(form, goals, shifted(numbers, 2 * count))
    squares_end = 2 * count + form.square_start[form.objectives]
    ends = count, 2 * count, 3 * count, squares_end, squares_end + form.objectives * form.variables
    noise = 0.0
    for at in range(2 * count, ends[-1]):
        noise = larger(ZERO_PLAN * numbers[at], noise)
    guess, begin = inf, 0
    for end in ends:
        witness = middle_above(shifted(numbers, begin), end - begin, noise)
        if witness > noise:
            guess = smaller(_FAR_SMALLER * witness, guess) if guess < inf else witness
        begin = end
    return nearest_power(guess) if guess < inf else 1.0


@inner
def _free_optima(form: Form, goals: Goals, pulls: Array) -> None:
    """The scaled sizes to which the squares, and the other curved terms, pull their variables.

    Each square has the place of its row, and the terms follow.
    """
    rows = form.square_start[form.objectives]
    for row in range(form.constraints, rows):
        total, length = 0.0, form.start[row + 1] - form.start[row]
        for e in range(form.start[row], form.start[row + 1]):
            total += magnitude(form.entry[e]) * form.column_scale[form.column[e]]
        pulls[row] = magnitude(form.lower[row]) * length / larger(total, 1e-300)
    for i in range(form.objectives):
        for j in range(form.variables):
            at = i * form.variables + j
            slope, curvature = magnitude(form.term_linear[at]), goals.diagonal[at]
            pulls[rows + at] = slope / (curvature * form.column_scale[j]) if curvature else 0.0

"""From the user's problem to the scaled form that the kernels work on."""

from itertools import accumulate
from math import inf, isfinite
from typing import NamedTuple

import numpy as np

from solver_core.ipm.kernels.balancing import Entries
from solver_core.ipm.kernels.memory import Packed
from solver_core.ipm.kernels.records import Form
from solver_core.ipm.kernels.scaled_form import scale_form
from solver_core.ipm.kernels.units import Goals
from solver_core.ipm.presolve import Limits, presolve
from solver_core.ipm.rows import stacked
from solver_core.problem import Floats, Problem

_LIMITS_SHARE = 0.2
"""The share of the barrier that the limits on objectives get. Among thousands of sides, one that
counted as one would lose its multiplier early, and with it its curvature."""


class StandardForm(NamedTuple):
    form: Form
    limits: Limits
    sizes: Floats
    """(p,) the user's value of an objective is sign·size times its value in `form`."""


def standard_form(
    problem: Problem, worst: Floats | None = None, units: Floats | None = None
) -> StandardForm:
    """Scale a problem. `units` are the variables' sizes, in powers of two, if these are known.

    `worst` limits the objectives, each minimised and less its constant.
    """
    count = len(problem.objectives)
    worst = np.array([inf] * count if worst is None else worst, np.float64)
    limits = presolve(problem, worst)
    form = _unscaled_form(problem, limits, worst)
    if units is not None:
        form.column_scale[:] = units
    goals = Goals(
        sign=np.array([each.sign for each in problem.objectives]),
        worst=worst,
        sizes=np.empty(count),
        diagonal=np.zeros(form.term_linear.size),
        numbers=np.empty(3 * form.lower.size + form.term_linear.size),
    )
    sides, terms = scale_form(Packed(form), Packed(goals), _room_for(form), units is not None)
    form = form._replace(
        sides=sides,
        emphasis=max(_LIMITS_SHARE * sides / max(form.limits, 1), 1.0),
        side_sign=form.side_sign[:sides],
        side_bound=form.side_bound[:sides],
        term_variable=form.term_variable[:terms],
        term_linear=form.term_linear[:terms],
        quadratic_start=form.quadratic_start[: terms + 1],
    )
    return StandardForm(form, limits, goals.sizes)


def _unscaled_form(problem: Problem, limits: Limits, worst: Floats) -> Form:
    """What `scale_form` starts from, with room for the most sides and terms there can be."""
    objectives, variables, constraints = problem.objectives, problem.lower.size, limits.lower.size
    count = len(objectives)
    limited = np.array([i for i, most in enumerate(worst.tolist()) if isfinite(most)], np.int64)
    start, column, entry = stacked([limits.rows, *[each.squares for each in objectives]])
    quadratic = stacked([each.quadratic for each in objectives])
    targets = [each.targets for each in objectives]
    square_weights = [each.square_weights for each in objectives]
    return Form(
        variables=variables,
        objectives=count,
        inequalities=limits.inequalities,
        constraints=constraints,
        fixed=limits.fixed,
        sides=0,
        limits=limited.size,
        limited=limited,
        emphasis=1.0,
        start=start,
        column=column,
        entry=entry,
        lower=np.concatenate([limits.lower, *targets]),
        upper=np.concatenate([limits.upper, *targets]),
        row_unit=np.empty(start.size - 1),
        side_start=np.empty(limits.inequalities + 1, np.int32),
        side_sign=np.empty(2 * limits.inequalities),
        side_bound=np.empty(2 * limits.inequalities),
        square_start=np.array([*accumulate(map(len, targets), initial=constraints)], np.int32),
        curvature=np.concatenate([np.zeros(constraints), *square_weights]),
        constant=np.array([each.constant for each in objectives]),
        term_start=np.empty(count + 1, np.int32),
        term_variable=np.empty(count * variables, np.int32),
        term_linear=np.concatenate([each.linear for each in objectives]),
        quadratic_start=quadratic.indptr,
        quadratic_column=quadratic.indices,
        quadratic_entry=quadratic.data,
        stiffness=np.empty(count),
        blur=np.empty(count),
        column_scale=np.empty(variables),
        row_scale=np.empty(start.size - 1),
        variable_lower=problem.lower,
        variable_upper=problem.upper,
        centre=np.empty(variables),
    )


def _room_for(form: Form) -> Packed:
    """For the rows of A, and two more of each objective. Pages that stay unused cost nothing."""
    rows = form.lower.size + 2 * form.objectives
    entries = form.entry.size + 2 * form.term_linear.size
    matrix = np.empty(rows + 1, np.int32), np.empty(entries, np.int32)
    arrays = *matrix, np.empty(entries), np.empty(entries), *np.zeros((5, form.variables + rows))
    return Packed(Entries(form.variables, *arrays))

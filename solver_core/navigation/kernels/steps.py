"""The two kinds of step: Mehrotra's, and Newton's on a guessed face."""

from solver_core.ipm.kernels.active_set import guess_active_set
from solver_core.ipm.kernels.compiling import inner
from solver_core.ipm.kernels.interior import advance, aim, follow, weigh_sides
from solver_core.ipm.kernels.lanes import larger, magnitude, root, smaller
from solver_core.ipm.kernels.factor import factorize
from solver_core.ipm.kernels.optimality import add_gradient
from solver_core.ipm.kernels.records import Form, Pattern, Work
from solver_core.navigation.kernels.border import (
    UNUSED,
    couple,
    find_responses,
    solve_bordered,
)
from solver_core.navigation.kernels.records import ALPHA, FACE, STEP_ALPHA, Border, Tuning

_SOFTNESS = 1e-13
"""Keeps the equations of rows that bind together solvable where one implies another."""


@inner
def row_emphasis(form: Form, tuning: Tuning) -> float:
    """How many sides one objective row counts for on the central path."""
    return larger(tuning.emphasis * form.sides / form.objectives, 1.0)


@inner
def interior_step(form: Form, pattern: Pattern, work: Work, border: Border, tuning: Tuning) -> None:
    """Predict, then correct for the products of the steps and for the curvature of the rows."""
    p, proximal = form.objectives, tuning.dual_regularisation
    emphasis = row_emphasis(form, tuning)
    total, count = weigh_sides(form, work, proximal) * form.sides, 1.0 * form.sides
    factorize(form, pattern, work, tuning.primal_regularisation)
    find_responses(form, pattern, work, border, tuning.refinements)
    couple(form, border)
    for row in range(form.inequalities, form.constraints):
        work.shift[row] = (work.level[row] - form.lower[row]) / proximal
    for k in range(2 * p):
        if border.goal[k] < UNUSED:
            total += border.slack[k] * border.multiplier[k]
            count += emphasis
            border.firmness[k] = border.multiplier[k]
            border.softness[k] = border.slack[k]
            border.demand[k] = -border.multiplier[k] * border.excess[k]
    centre = length = ratio = 0.0
    for stage in range(2):
        aim(form, work, centre, stage == 1)
        solve_bordered(form, pattern, work, border, tuning.refinements, stage + 1)
        reach, slope, bend = follow(form, work, proximal, 1.0)
        slope, bend = slope * form.sides, bend * form.sides
        for k in range(2 * p):
            if border.goal[k] < UNUSED:
                slack, multiplier = border.slack[k], border.multiplier[k]
                step = border.step_multiplier[k]
                if stage == 0:
                    border.step_slack[k] = 0.0
                step_slack = (border.step_slack[k] - slack * step) / multiplier - slack
                border.step_slack[k] = step_slack
                slope += slack * step + multiplier * step_slack
                bend += step * step_slack
                if slack + reach * step_slack < 0.0:
                    reach = -slack / step_slack
                if multiplier + reach * step < 0.0:
                    reach = -multiplier / step
        if stage == 0:
            length = smaller(reach, 1.0)
            ratio = smaller(larger(1.0 + length * (slope + length * bend) / total, 0.0), 1.0)
            centre = larger(ratio * ratio * ratio, tuning.least_centring) * total / count
            _correct_rows(form, work, border, emphasis * centre, length, tuning)
        else:
            margin = (1.0 - tuning.step_fraction) * larger(smaller(10.0 * ratio, 1.0), 1e-2)
            length = smaller((1.0 - margin) * reach, 1.0)
    if tuning.guard > 0.0:
        length = _curb(form, work, border, length, tuning.guard * total)
    advance(form, work, length)
    border.state[ALPHA] += length * border.state[STEP_ALPHA]
    for k in range(2 * p):
        if border.goal[k] < UNUSED:
            border.slack[k] += length * border.step_slack[k]
            border.multiplier[k] += length * border.step_multiplier[k]


@inner
def _correct_rows(
    form: Form, work: Work, border: Border, centre: float, length: float, tuning: Tuning
) -> None:
    """Add the predictor's second-order terms. The target for s·λ waits in `step_slack`."""
    p = form.objectives
    trust = tuning.bend * length * length
    for side in range(form.sides):
        work.step_slack[side] *= length
    for i in range(p):
        change = (
            trust * border.gain[i] * (border.step_multiplier[i] + border.step_multiplier[p + i])
        )
        rise = (
            trust * border.gain[i] * add_gradient(form, i, change, work.step_x, work.residual, 0.0)
        )
        for k in (i, p + i):
            if border.goal[k] < UNUSED:
                target = centre - length * border.step_slack[k] * border.step_multiplier[k]
                border.step_slack[k] = target
                border.demand[k] -= target + border.multiplier[k] * rise


@inner
def _curb(form: Form, work: Work, border: Border, length: float, gap: float) -> float:
    """Shorten a step whose curvature would break a row by more than the gap that is left."""
    p = form.objectives
    for i in range(p):
        rise = border.gain[i] * add_gradient(form, i, 0.0, work.step_x, work.defect, 0.0)
        for k in (i, p + i):
            if border.goal[k] < UNUSED:
                room = gap + border.slack[k] + magnitude(border.excess[k] + border.slack[k])
                if length * length * rise > room:
                    length = root(room / rise)
    return length


@inner
def face_step(
    form: Form, pattern: Pattern, work: Work, border: Border, tuning: Tuning, reuse: bool
) -> int:
    """Take Newton's step to the point where the limits and rows that seem to bind hold exactly.

    With `reuse`, the last factor serves if it is of the same face. Return the factorisations.
    """
    p = form.objectives
    guess_active_set(form, work, 1.0 / tuning.dual_regularisation)
    face = 1.0
    for row in range(form.inequalities):
        if work.weights[p + row] > 0.0:
            face += root(2.0 + row)
    fresh = not (reuse and face == border.state[FACE])
    if fresh:
        factorize(form, pattern, work, tuning.primal_regularisation)
        find_responses(form, pattern, work, border, tuning.refinements)
        border.state[FACE] = face
    couple(form, border)
    for row in range(form.constraints):
        weight = work.weights[p + row]
        miss = work.level[row] - work.row_defect[row]
        work.shift[row] = weight * miss if weight > 0.0 else -work.y[row]
    for k in range(2 * p):
        binds = border.multiplier[k] > 0.0 or (border.excess[k] > 0.0 and border.slack[k] >= 0.0)
        border.firmness[k] = 1.0 if binds else 0.0
        border.softness[k] = _SOFTNESS * border.span if binds else 1.0
        border.demand[k] = -border.excess[k] if binds else 0.0
    solve_bordered(form, pattern, work, border, tuning.refinements, 1 + 0 * p)
    for j in range(form.variables):
        work.x[j] += work.step_x[j]
    for row in range(form.constraints):
        work.y[row] = work.y[row] + work.step_y[row] if work.weights[p + row] > 0.0 else 0.0
    border.state[ALPHA] += border.state[STEP_ALPHA]
    for k in range(2 * p):
        multiplier = border.firmness[k] * (border.multiplier[k] + border.step_multiplier[k])
        border.multiplier[k] = larger(multiplier, 0.0)
        border.slack[k] = multiplier
    return 1 if fresh else 0

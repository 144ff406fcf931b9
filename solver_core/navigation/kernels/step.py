"""Mehrotra's step, with a slack s and a multiplier λ for each objective row.

A row aims at h + s = 0 and s·λ = target. The corrector also allows for the rows' curvature, which
the predictor reveals exactly because the objectives are quadratic.
"""

from solver_core.ipm.kernels.compiling import inner
from solver_core.ipm.kernels.interior import advance, aim, follow, step_length, weigh_sides
from solver_core.ipm.kernels.lanes import larger, root, smaller
from solver_core.ipm.kernels.newton import SAME_FACTOR, begin_solve
from solver_core.ipm.kernels.optimality import add_gradient
from solver_core.ipm.kernels.records import Form, Pattern, Work
from solver_core.navigation.kernels.border import find_responses, finish_solve
from solver_core.navigation.kernels.records import STEP_ALPHA, TOTAL_WEIGHT, Border, Tuning

_EMPHASIS = 0.2
"""The objective rows' share of the barrier, against that of all sides. Among thousands of sides, a
row that counted as one would lose its multiplier early, and with it its curvature."""


@inner
def row_emphasis(form: Form) -> float:
    """How many sides one objective row counts for on the central path."""
    return larger(_EMPHASIS * form.sides / form.objectives, 1.0)


@inner
def take_step(form: Form, pattern: Pattern, work: Work, border: Border, tuning: Tuning) -> float:
    """Predict how far the gap can fall, then correct towards the central path at that level.

    Returns the part of the step that was taken.
    """
    rows = border.count[0]
    # Multipliers that a tight limit has made large would move too slowly under the usual term.
    total = larger(border.state[TOTAL_WEIGHT], 1.0)
    proximal = tuning.dual_regularisation / (total * root(total))
    emphasis = row_emphasis(form)
    gap = weigh_sides(form, work, proximal) * form.sides
    for k in range(rows):
        gap += border.slack[k] * border.multiplier[k]
        border.demand[k] = -border.multiplier[k] * border.excess[k]
        border.step_slack[k] = 0.0
    centre = length = ratio = 0.0
    for stage in range(2):
        aim(form, work, centre, stage == 1)
        begin_solve(
            form, pattern, work, 1.0, SAME_FACTOR if stage else tuning.primal_regularisation
        )
        if stage == 0:
            find_responses(form, pattern, work, border)
        finish_solve(form, pattern, work, border, stage + 1)
        reach, slope, bend = follow(form, work, proximal, 1.0)
        reach, slope, bend = _follow_rows(border, reach, slope * form.sides, bend * form.sides)
        if stage == 0:
            length = smaller(reach, 1.0)
            ratio = smaller(larger(1.0 + length * (slope + length * bend) / gap, 0.0), 1.0)
            centring = ratio * ratio * ratio
            centre = centring * gap / (form.sides + emphasis * rows)
            _correct(form, work, border, emphasis * centre, length)
        else:
            length = step_length(reach, ratio, tuning.step_fraction)
    advance(form, work, length)
    for k in range(rows):
        border.goal[k] += length * border.slope[k] * border.state[STEP_ALPHA]
        border.slack[k] += length * border.step_slack[k]
        border.multiplier[k] += length * border.step_multiplier[k]
    return length


@inner
def _follow_rows(
    border: Border, reach: float, slope: float, bend: float
) -> tuple[float, float, float]:
    """Complete Δs from the target that waits in its place, and add the rows to `follow`'s sums."""
    for k in range(border.count[0]):
        slack, multiplier, step = border.slack[k], border.multiplier[k], border.step_multiplier[k]
        step_slack = (border.step_slack[k] - slack * step) / multiplier - slack
        border.step_slack[k] = step_slack
        slope += slack * step + multiplier * step_slack
        bend += step * step_slack
        if slack + reach * step_slack < 0.0:
            reach = -slack / step_slack
        if multiplier + reach * step < 0.0:
            reach = -multiplier / step
    return reach, slope, bend


@inner
def _correct(form: Form, work: Work, border: Border, centre: float, length: float) -> None:
    """Add the predictor's second-order terms, trusted only as far as the `length` it could go."""
    for side in range(form.sides):
        work.step_slack[side] *= length
    for i in range(form.objectives):
        trust = length * length * border.gain[i]
        change = trust * border.step_weight[i]
        rise = trust * add_gradient(form, i, change, work.step_x, work.residual, 0.0)
        for k in range(border.count[0]):
            if border.objective[k] == i:
                target = centre - length * border.step_slack[k] * border.step_multiplier[k]
                border.step_slack[k] = target
                border.demand[k] -= target + border.multiplier[k] * rise

"""The parts of a primal-dual interior-point step, and Mehrotra's way of combining them.

Each side has a slack s > 0 and a dual z > 0. With v = sign·(A_r·x − bound) and m = sign·A_r·Δx,
a step aims at v + s = 0 and s·z = target, under a proximal term δ that keeps the weights finite:

    Δz = (target + z·(v + m)) / (s + δ·z)        Δs = −(v + s) − m + δ·Δz
"""

from solver_core.ipm.kernels.compiling import inlined, inner
from solver_core.ipm.kernels.lanes import Lanes, any_lane, larger, smaller, spread, where
from solver_core.ipm.kernels.newton import SAME_FACTOR, solve
from solver_core.ipm.kernels.optimality import add_gradient
from solver_core.ipm.kernels.records import LIVE, PROXIMAL, Form, Pattern, Settings, Work

UNLIMITED_STEP = 100.0
"""Stands for any distance to the boundary that is well past a full step."""


@inlined
def emphasis_of(form: Form, side: int) -> float:
    """The product s·z of a side on the central path, over that of an ordinary one."""
    return form.emphasis if side >= form.sides - form.limits else 1.0


@inlined
def barrier_size(form: Form) -> float:
    """The sum of those products."""
    return larger(form.sides + (form.emphasis - 1.0) * form.limits, 1.0)


@inner
def weigh_sides(form: Form, work: Work, proximal: Lanes) -> Lanes:
    """Set each constraint's weight in the Newton system, and return the mean product s·z."""
    total = 0.0
    for row in range(form.inequalities):
        weight = 0.0
        for side in range(form.side_start[row], form.side_start[row + 1]):
            slack, dual = work.slack[side], work.dual[side]
            inverse = 1.0 / (slack + proximal * dual)
            work.side_inverse[side] = inverse
            weight += dual * inverse
            total += slack * dual
        work.weights[form.objectives + row] = weight
    for row in range(form.inequalities, form.constraints):
        work.weights[form.objectives + row] = 1.0 / proximal
        work.shift[row] = (work.level[row] - form.lower[row]) / proximal
    return total / barrier_size(form)


@inner
def aim(form: Form, work: Work, centre: Lanes, correct: bool) -> None:
    """Set the shifts for the target `centre`, less Δs·Δz of the last step if `correct`.

    The part of Δz that is known before the solve waits in `step_dual`.
    """
    for row in range(form.inequalities):
        shift = 0.0
        for side in range(form.side_start[row], form.side_start[row + 1]):
            sign = form.side_sign[side]
            target = work.dual[side] * sign * (work.level[row] - form.side_bound[side])
            target += centre * emphasis_of(form, side)
            if correct:
                target -= work.step_slack[side] * work.step_dual[side]
            known = target * work.side_inverse[side]
            work.step_dual[side] = known
            shift += sign * known
        work.shift[row] = shift


@inner
def follow(form: Form, work: Work, proximal: Lanes, repair: Lanes) -> tuple[Lanes, Lanes, Lanes]:
    """Complete Δs and Δz after a solve, removing the share `repair` of the primal residual.

    Return the longest step α that keeps both positive, and b, c of μ(α) = μ + b·α + c·α².
    """
    reach, slope, bend = UNLIMITED_STEP, 0.0, 0.0
    for row in range(form.inequalities):
        for side in range(form.side_start[row], form.side_start[row + 1]):
            sign, slack, dual = form.side_sign[side], work.slack[side], work.dual[side]
            move = sign * work.step_level[row]
            residual = sign * (work.level[row] - form.side_bound[side]) + slack
            step_dual = work.step_dual[side] + dual * work.side_inverse[side] * move
            step_slack = proximal * step_dual - move - repair * residual
            work.step_dual[side] = step_dual
            work.step_slack[side] = step_slack
            slope += slack * step_dual + dual * step_slack
            bend += step_slack * step_dual
            slack_blocks = slack + reach * step_slack < 0.0
            dual_blocks = dual + reach * step_dual < 0.0
            if any_lane(slack_blocks | dual_blocks):
                reach = where(slack_blocks, -slack / step_slack, reach)
                reach = where(dual_blocks, smaller(-dual / step_dual, reach), reach)
    count = barrier_size(form)
    return reach, slope / count, bend / count


@inner
def allow_for_curvature(form: Form, work: Work, length: Lanes) -> None:
    """Add to the residuals what the limited objectives' curvature would, after the predictor.

    That is known exactly, as they are quadratic, but is trusted only for the `length` it could go.
    """
    for limit in range(form.limits):
        row, trust = form.inequalities - form.limits + limit, length * length
        change = trust * work.step_y[row]
        rise = add_gradient(form, form.limited[limit], change, work.step_x, work.residual, 0.0)
        work.level[row] += trust * rise


@inner
def step_length(reach: Lanes, left: Lanes, fraction: float) -> Lanes:
    """The `fraction` of the way to the boundary, or more if the predictor `left` little gap."""
    margin = (1.0 - fraction) * larger(smaller(10.0 * left, 1.0), 1e-2)
    return smaller((1.0 - margin) * reach, 1.0)


@inner
def advance(form: Form, work: Work, length: Lanes) -> None:
    """Take the step in the live lanes."""
    length = length * work.state[LIVE]
    for j in range(form.variables):
        work.x[j] += length * work.step_x[j]
    for row in range(form.inequalities):
        y = 0.0
        for side in range(form.side_start[row], form.side_start[row + 1]):
            work.slack[side] += length * work.step_slack[side]
            work.dual[side] += length * work.step_dual[side]
            y += form.side_sign[side] * work.dual[side]
        work.y[row] = y
    for row in range(form.inequalities, form.constraints):
        work.y[row] += length * work.step_y[row]


@inner
def mehrotra_step(form: Form, pattern: Pattern, work: Work, settings: Settings) -> None:
    """Predict how far μ can fall, then correct towards the central path at that level."""
    mean = weigh_sides(form, work, work.state[PROXIMAL])
    centre = length = ratio = spread(0.0, work.x)
    for stage in range(2):
        aim(form, work, centre, stage == 1)
        regularisation = SAME_FACTOR if stage else settings.primal_regularisation
        solve(form, pattern, work, spread(1.0, work.x), regularisation)
        reach, slope, bend = follow(form, work, work.state[PROXIMAL], spread(1.0, work.x))
        if stage == 0:
            length = smaller(reach, 1.0)
            ratio = smaller(larger(1.0 + length * (slope + length * bend) / mean, 0.0), 1.0)
            centre = ratio * ratio * ratio * mean
            allow_for_curvature(form, work, length)
        else:
            length = step_length(reach, ratio, settings.step_fraction)
    advance(form, work, length)

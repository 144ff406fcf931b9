"""Mehrotra's step on the homogeneous embedding, which needs no luck with the starting point.

The embedding divides plan and multipliers by a further unknown τ, which has a partner κ. Here τ is
set back to 1 after each step, so an iterate is an ordinary one. A step that removes the share η of
the residuals r and aims the products at targets t is then an ordinary Newton step too, with

    η + Δτ for η,   t − s·z·(1 + 2Δτ) for t − s·z,   and a length of α / (1 + α·Δτ) for α.

With g = κ + Σ s·z, Δτ follows from g·Δτ = r_x·Δx − r_z·Δz + Σ t − (1 − η)·g. It is negative, and
the iterate grows, while the residuals are large for the gap. Without a solution it grows for ever.
"""

from solver_core.ipm.kernels.compiling import inner
from solver_core.ipm.kernels.interior import (
    advance,
    allow_for_curvature,
    barrier_size,
    emphasis_of,
    follow,
    step_length,
    weigh_sides,
)
from solver_core.ipm.kernels.lanes import Lanes, larger, smaller, spread, where
from solver_core.ipm.kernels.newton import SAME_FACTOR, solve
from solver_core.ipm.kernels.records import KAPPA, LIVE, PROXIMAL, Form, Pattern, Settings, Work


@inner
def homogeneous_step(form: Form, pattern: Pattern, work: Work, settings: Settings) -> None:
    proximal = work.state[PROXIMAL]
    mean = weigh_sides(form, work, proximal)
    kappa = where(work.state[KAPPA] > 0.0, work.state[KAPPA], where(mean > 0.0, mean, 1.0))
    total = kappa + mean * barrier_size(form)
    _aim_at_adjoint(form, work, proximal)
    solve(form, pattern, work, spread(-1.0, work.x), settings.primal_regularisation)
    by_residuals, by_products = _measure_sway(form, work, proximal)
    divisor = larger(total - by_residuals + 2.0 * by_products, kappa)
    left = centring = centre = step_tau = step_kappa = length = spread(0.0, work.x)
    for stage in range(2):
        second_order = step_tau * (step_kappa + kappa * step_tau)
        swayed, corrections = _set_targets(form, work, centre, step_tau, stage == 1)
        step_tau = (1.0 - centring) * by_residuals + swayed - corrections - second_order
        step_tau /= divisor
        share = 1.0 - centring + step_tau
        _aim(form, work, proximal, share, step_tau)
        solve(form, pattern, work, share, SAME_FACTOR)
        step_kappa = centre - second_order - kappa * (1.0 + 2.0 * step_tau)
        reach = follow(form, work, proximal, share)[0]
        reach = where(kappa + reach * step_kappa < 0.0, -kappa / step_kappa, reach)
        reach = where(reach * step_tau < 1.0, reach / (1.0 - reach * step_tau), 2.0)
        if stage == 0:
            left = 1.0 - smaller(reach, 1.0)
            centring = left * left * left
            centre = centring * total / (barrier_size(form) + 1.0)
            allow_for_curvature(form, work, 1.0 - left)
        else:
            length = step_length(reach, left, settings.step_fraction)
    length /= 1.0 + length * step_tau
    advance(form, work, length)
    work.state[KAPPA] = kappa + work.state[LIVE] * length * step_kappa


@inner
def _aim_at_adjoint(form: Form, work: Work, proximal: Lanes) -> None:
    """Set the shifts of the system whose solution gives r_x·Δx − r_z·Δz for any right side."""
    for row in range(form.inequalities):
        shift = 0.0
        for side in range(form.side_start[row], form.side_start[row + 1]):
            sign = form.side_sign[side]
            residual = work.level[row] - form.side_bound[side] + sign * work.slack[side]
            shift += residual * work.dual[side] * work.side_inverse[side]
        work.shift[row] = shift
    for row in range(form.inequalities, form.constraints):
        work.shift[row] = (work.level[row] - form.lower[row]) / proximal


@inner
def _measure_sway(form: Form, work: Work, proximal: Lanes) -> tuple[Lanes, Lanes]:
    """From the adjoint, set `sway`. Return r_x·Δx − r_z·Δz for η = 1, and for t − s·z = s·z."""
    by_residuals = by_products = spread(0.0, work.x)
    for j in range(form.variables):
        by_residuals -= work.step_x[j] * work.residual[j]
    for row in range(form.inequalities):
        for side in range(form.side_start[row], form.side_start[row + 1]):
            sign, slack = form.side_sign[side], work.slack[side]
            residual = sign * (work.level[row] - form.side_bound[side]) + slack
            sway = -(sign * work.step_level[row] + residual) * work.side_inverse[side]
            work.sway[side] = sway
            by_residuals += sway * work.dual[side] * residual
            by_products += sway * work.dual[side] * slack
    for row in range(form.inequalities, form.constraints):
        by_residuals -= work.step_y[row] * (work.level[row] - form.lower[row])
    return by_residuals, by_products


@inner
def _set_targets(
    form: Form, work: Work, centre: Lanes, step_tau: Lanes, correct: bool
) -> tuple[Lanes, Lanes]:
    """Leave t − s·z in `step_dual`, where t is `centre`, less the last step's product if `correct`.

    Return the sum of their sways, and that of those products.
    """
    swayed = corrections = spread(0.0, work.x)
    for side in range(form.sides):
        slack, dual = work.slack[side], work.dual[side]
        change = centre * emphasis_of(form, side) - slack * dual
        if correct:
            product = work.step_slack[side] + step_tau * slack
            product *= work.step_dual[side] + step_tau * dual
            change -= product
            corrections += product
        work.step_dual[side] = change
        swayed += work.sway[side] * change
    return swayed, corrections


@inner
def _aim(form: Form, work: Work, proximal: Lanes, share: Lanes, step_tau: Lanes) -> None:
    """As `aim`, for the changes that `_set_targets` left and this `share` of the residuals."""
    for row in range(form.inequalities):
        shift = 0.0
        for side in range(form.side_start[row], form.side_start[row + 1]):
            sign, slack = form.side_sign[side], work.slack[side]
            residual = sign * (work.level[row] - form.side_bound[side]) + slack
            known = work.dual[side] * (share * residual - 2.0 * step_tau * slack)
            work.step_dual[side] = (work.step_dual[side] + known) * work.side_inverse[side]
            shift += sign * work.step_dual[side]
        work.shift[row] = shift
    for row in range(form.inequalities, form.constraints):
        work.shift[row] = share * (work.level[row] - form.lower[row]) / proximal

"""The two steps of Molz, Heermann and Fliege: QIP's long step, and the warm start."""

from solver_core.ipm.kernels.compiling import inner
from solver_core.ipm.kernels.interior import advance, aim, follow, weigh_sides
from solver_core.ipm.kernels.lanes import Lanes, Mask, any_lane, smaller, spread, where
from solver_core.ipm.kernels.newton import solve
from solver_core.ipm.kernels.optimality import add_gradient
from solver_core.ipm.kernels.records import (
    INFEASIBILITY,
    LIVE,
    PROXIMAL,
    REACH,
    Form,
    Pattern,
    Settings,
    Work,
)

# The paper's parameters. A warm start may land in a wider neighbourhood than a cold one keeps.
BETA, WARM_BETA = 1.2, 12.0
GAMMA, WARM_GAMMA = 1e-4, 1e-5
LEAST_SIGMA, MOST_SIGMA = 0.06, 0.1
ARMIJO = 0.01

_SHRINK, _SHRINKS = 0.9, 100
"""The longest step inside the neighbourhood is found by backtracking, by this factor."""
_PARTIAL_STEP = 0.9


@inner
def long_step(form: Form, pattern: Pattern, work: Work, settings: Settings) -> None:
    """One iteration of QIP: the longest step inside the wide neighbourhood that passes Armijo.

    Residuals shrink by 1 − α, so INFEASIBILITY = μ₀·‖r‖/‖r₀‖ follows them without a norm.
    """
    mean = weigh_sides(form, work, work.state[PROXIMAL])
    centrality = _least_product(form, work, spread(0.0, work.x)) / mean
    narrow = (centrality >= GAMMA) & (work.state[INFEASIBILITY] <= BETA * mean)
    beta, gamma = where(narrow, BETA, WARM_BETA), where(narrow, GAMMA, WARM_GAMMA)
    aim(form, work, where(centrality > 0.1, LEAST_SIGMA, MOST_SIGMA) * mean, form.sides < 0)
    solve(form, pattern, work, spread(1.0, work.x), settings.primal_regularisation)
    reach, slope, bend = follow(form, work, work.state[PROXIMAL], spread(1.0, work.x))
    length = smaller(0.999 * reach, 1.0)
    for _ in range(_SHRINKS if form.sides else 0):
        reached = mean + length * (slope + length * bend)
        outside = _outside(form, work, length, reached, 1.0 - length, beta, gamma)
        refused = outside | (reached > (1.0 - ARMIJO * length) * mean)
        if not any_lane(refused & (work.state[LIVE] > 0.0)):
            break
        length = where(refused, _SHRINK * length, length)
    work.state[INFEASIBILITY] *= 1.0 - length
    advance(form, work, length)


@inner
def transfer_step(form: Form, pattern: Pattern, work: Work, settings: Settings) -> None:
    """Move an iterate to new weights by one Newton step that keeps its residuals and products.

    REACH becomes 1 if the whole step stays in
    the neighbourhood, which is the paper's test. Otherwise the step is cut back, and REACH is the
    part taken; the rest stays in the dual residual.
    """
    mean = weigh_sides(form, work, work.state[PROXIMAL])
    for j in range(form.variables):
        work.residual[j] = 0.0
    for i in range(form.objectives):
        add_gradient(form, i, work.weight_change[i], work.x, work.residual, 1.0)
    for row in range(form.constraints):
        work.shift[row] = 0.0
    for side in range(form.sides):
        work.step_dual[side] = 0.0
    solve(form, pattern, work, spread(1.0, work.x), settings.primal_regularisation)
    reach, slope, bend = follow(form, work, work.state[PROXIMAL], spread(0.0, work.x))
    one = spread(1.0, work.x)
    outside = _outside(form, work, one, mean + slope + bend, one, WARM_BETA * one, WARM_GAMMA * one)
    length = where(outside | (reach <= 1.0), _PARTIAL_STEP * smaller(reach, 1.0), 1.0)
    work.state[REACH] = length
    advance(form, work, length)


@inner
def _outside(
    form: Form, work: Work, length: Lanes, mean: Lanes, left: Lanes, beta: Lanes, gamma: Lanes
) -> Mask:
    """Whether a step that reaches `mean` and keeps `left` of the residuals leaves N₋∞(γ, β)."""
    uncentred = _least_product(form, work, length) < gamma * mean
    return uncentred | (left * work.state[INFEASIBILITY] > beta * mean)


@inner
def _least_product(form: Form, work: Work, length: Lanes) -> Lanes:
    least = 1e300
    moves = length > 0.0
    for side in range(form.sides):
        slack = work.slack[side] + where(moves, length * work.step_slack[side], 0.0)
        dual = work.dual[side] + where(moves, length * work.step_dual[side], 0.0)
        least = smaller(slack * dual, least)
    return least

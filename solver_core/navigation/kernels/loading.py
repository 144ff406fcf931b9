"""From a request and an earlier iterate to a starting point, and from the end to a plan."""

from solver_core.ipm.kernels.compiling import inner
from solver_core.ipm.kernels.lanes import larger, magnitude, root, smaller
from solver_core.ipm.kernels.loading import enter_interior
from solver_core.ipm.kernels.records import BARRIER, BLEND, FRESH, LIVE, Form, Settings, Work
from solver_core.navigation.kernels.records import (
    REPORT_SIZE,
    VIOLATION,
    Border,
    Exchange,
    Original,
    Tuning,
)
from solver_core.navigation.kernels.rows import WEIGHT_FLOOR, evaluate_objectives, set_weights
from solver_core.navigation.kernels.step import row_emphasis

_NEAR_A_PLAN = Settings(start=BLEND)
_NONE = 1e300
_FAR = 1e12
"""A goal that is this many ranges worse than a known plan is as good as none."""
_SHORT_MOVE, _LEAST_DISTANCE = 0.03, 1e-7
"""Even a short move changes which limits bind, so the start must keep some way from them."""
_MANY_SIDES, _MOST_CAUTION = 2000.0, 30.0
"""The more limits there are, the more of them change, and the further a start must keep."""
_SNAP = 1e-12
"""A variable this close to a bound, in scaled units, is reported exactly on it."""


@inner
def load(form: Form, work: Work, border: Border, tuning: Tuning, io: Exchange) -> None:
    """Start near the earlier iterate, but as far inside the limits as the goals have moved."""
    n, m = form.variables, form.constraints
    for j in range(n):
        work.x[j] = io.start[j]
    for row in range(m):
        work.y[row] = io.start[n + row]
    evaluate_objectives(form, work, border)
    _set_goals(form, border, io)
    for k in range(border.count[0]):
        border.multiplier[k] = io.start[n + m + border.source[k]]
    gap = border.span * (tuning.distance if tuning.distance > 0.0 else _distance(form, border, io))
    emphasis = row_emphasis(form)
    barrier = gap / (form.sides + border.count[0] * emphasis)
    _centre_rows(border, emphasis * barrier, tuning.pressure)
    set_weights(form, work, border)
    work.state[FRESH] = work.state[LIVE] = 1.0
    work.state[BARRIER] = barrier
    enter_interior(form, work, _NEAR_A_PLAN, tuning.softness)


@inner
def _distance(form: Form, border: Border, io: Exchange) -> float:
    """The gap to start from, in ranges: about the square of how far the goals have moved."""
    moved = 0.0
    for source in range(2 * form.objectives):
        if io.request[source] > _NONE:
            moved += io.start[form.variables + form.constraints + source]
    for k in range(border.count[0]):
        excess = (border.value[border.objective[k]] - border.goal[k]) / border.span
        moved += larger(excess, -excess * smaller(border.multiplier[k], 1.0))
    caution = smaller(larger(form.sides / _MANY_SIDES, 1.0), _MOST_CAUTION)
    return smaller(larger(caution * moved * (moved + _SHORT_MOVE), _LEAST_DISTANCE), 1.0)


@inner
def _centre_rows(border: Border, product: float, pressure: float) -> None:
    """Make each s·λ equal `product` while keeping s − λ·span, and choose α's unit to suit.

    No multiplier gains more than 1, except that a limit's is set to a `pressure` above 1.
    """
    balance = total = 0.0
    for k in range(border.count[0]):
        room = border.goal[k] - border.value[border.objective[k]]
        lead = room - border.multiplier[k] * border.span
        wide = 0.5 * (magnitude(lead) + root(lead * lead + 4.0 * product * border.span))
        border.slack[k] = wide if lead > 0.0 else product * border.span / wide
        if border.slope[k] == 0.0 and pressure > 1.0:
            border.slack[k] = product / pressure
        else:
            border.slack[k] = larger(border.slack[k], product / (border.multiplier[k] + 1.0))
        border.multiplier[k] = product / border.slack[k]
        balance += border.slope[k] * border.multiplier[k]
        total += border.multiplier[k] if border.slope[k] > 0.0 else 0.0
    for k in range(border.count[0]):
        border.slope[k] *= smaller(total, 1.0) / balance


@inner
def _set_goals(form: Form, border: Border, io: Exchange) -> None:
    """Slide the aspiration along its ray to the plan at hand, so that α starts at 0.

    That changes no answer, and makes a far aspiration as easy as a near one.
    """
    p, rows, ahead = form.objectives, 0, -_NONE
    for source in range(2 * p):
        if io.request[source] > _NONE:
            continue
        i = source % p
        unit = magnitude(border.user_unit[i])
        border.source[rows], border.objective[rows] = source, i
        border.goal[rows] = io.request[source] / unit - border.gain[i] * form.constant[i]
        border.slope[rows] = io.request[2 * p + i] / unit if source < p else 0.0
        if source < p:
            ahead = larger((border.value[i] - border.goal[rows]) / border.slope[rows], ahead)
        rows += 1
    for k in range(rows):
        value, slope = border.value[border.objective[k]], border.slope[k]
        room = border.goal[k] - value
        if slope > 0.0:
            room = slope * (ahead + room / slope)
        border.goal[k] = value + smaller(room, _FAR * border.span)
    border.count[0] = rows


@inner
def remember(form: Form, work: Work, border: Border, io: Exchange) -> None:
    n, m = form.variables, form.constraints
    for j in range(n):
        io.best[j] = work.x[j]
    for row in range(m):
        io.best[n + row] = work.y[row]
    for source in range(2 * form.objectives):
        io.best[n + m + source] = 0.0
    for k in range(border.count[0]):
        io.best[n + m + border.source[k]] = border.multiplier[k]


@inner
def report(form: Form, work: Work, border: Border, original: Original, io: Exchange) -> None:
    """Write the best iterate in the user's terms, within its bounds, and check it."""
    n, p = form.variables, form.objectives
    result, x_at, multipliers_at = io.result, REPORT_SIZE + 2 * p, n + form.constraints
    for j in range(n):
        x = io.best[j] * form.column_scale[j]
        near = _SNAP * smaller(form.column_scale[j], 1e2)
        x = form.variable_lower[j] if x < form.variable_lower[j] + near else x
        x = form.variable_upper[j] if x > form.variable_upper[j] - near else x
        result[x_at + j] = x
        work.x[j] = x / form.column_scale[j]
    evaluate_objectives(form, work, border)
    total = 0.0
    for i in range(p):
        unit = border.user_unit[i]
        result[REPORT_SIZE + i] = unit * (border.value[i] + border.gain[i] * form.constant[i])
        weight = WEIGHT_FLOOR + io.best[multipliers_at + i] + io.best[multipliers_at + p + i]
        result[REPORT_SIZE + p + i] = weight / magnitude(unit)
        total += weight / magnitude(unit)
    for i in range(p):
        result[REPORT_SIZE + p + i] /= total
    result[VIOLATION] = _violation(original, io, x_at)


@inner
def _violation(original: Original, io: Exchange, x_at: int) -> float:
    """`Problem.violation` of a plan within its bounds, which in Python would outlast the solve."""
    worst = 0.0
    for row in range(original.rows):
        level = terms = 0.0
        for e in range(original.start[row], original.start[row + 1]):
            term = original.entry[e] * io.result[x_at + original.column[e]]
            level += term
            terms += magnitude(term)
        nearest = smaller(larger(level, original.lower[row]), original.upper[row])
        unit = larger(larger(1e-3 * terms, 1.0), magnitude(nearest))
        worst = larger(magnitude(level - nearest) / unit, worst)
    return worst

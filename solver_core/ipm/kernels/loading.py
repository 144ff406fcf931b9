"""Moving problems into the lanes of a block, and results out of them."""

from solver_core.ipm.kernels.compiling import inner
from solver_core.ipm.kernels.interior import barrier_size, emphasis_of
from solver_core.ipm.kernels.lanes import larger, magnitude, root, smaller, spread, where
from solver_core.ipm.kernels.memory import get, put
from solver_core.ipm.kernels.optimality import is_limit, row_product
from solver_core.ipm.kernels.records import (
    ACTIVE_SET,
    AGE,
    BARRIER,
    BEST_AGE,
    BEST_ERROR,
    BEST_PRIMAL,
    COLD,
    FRESH,
    GAP,
    GAP_WEIGHT,
    INFEASIBILITY,
    JOB,
    JUDGED,
    KAPPA,
    LIVE,
    NORMALISER,
    PROXIMAL,
    RESUME,
    STORED,
    TARGET,
    Form,
    Jobs,
    Settings,
    Store,
    Work,
)

TOLERANCE = 1e-9
"""On the scaled dual residual and the scaled gap."""
_RESOLVED = 1e-6
"""The tolerance is at most this part of the least weight, or its objective would be ignored."""
_WARM_BARRIER = 3.0
"""A warm start begins with this many times the gap that its blend is expected to have."""
_SNAP = 1e-13
"""A variable this close to a bound, in scaled units, is reported exactly on it."""
_LEAST_ROOM = 1e-6
_LEAST_BARRIER = 1e-11
_LEAST_STIFFNESS = 0.1


@inner
def _weight(form: Form, store: Store, point: int, i: int) -> float:
    """A point's weight on objective i of `Form`."""
    weight = larger(store.weights[point * form.objectives + i], store.least_weight)
    return weight * store.sizes[i] / store.scale[i]


@inner
def load(
    form: Form, work: Work, settings: Settings, jobs: Jobs, store: Store, job: int, lane: int
) -> None:
    """Put a job's weights, normalised to sum to 1, and its starting point into a lane."""
    point, total, least, least_share = jobs.point[job], 0.0, 1e300, 1e300
    for i in range(form.objectives):
        total += _weight(form, store, point, i)
        least = smaller(_weight(form, store, point, i), least)
        least_share = smaller(store.weights[point * form.objectives + i], least_share)
    normaliser = 1.0 / total
    for i in range(form.objectives):
        weight = _weight(form, store, point, i)
        change = weight - _weight(form, store, jobs.parents[2 * job], i)
        put(work.preference, i, lane, weight * normaliser)
        put(work.weight_change, i, lane, change * normaliser)
    target = gap_target = TOLERANCE
    if store.least_weight > 0.0:
        target = smaller(larger(_RESOLVED * least * normaliser, store.tightest), TOLERANCE)
        gap_target = _RESOLVED * larger(least_share, store.least_weight) / store.gap_unit
        gap_target = smaller(larger(gap_target, target), TOLERANCE)
    proximal = settings.dual_regularisation
    if settings.method == ACTIVE_SET:
        proximal = larger(proximal, settings.tie_regularisation / target)
    put(work.state, TARGET, lane, target)
    put(work.state, GAP_WEIGHT, lane, target / gap_target)
    put(work.state, PROXIMAL, lane, proximal)
    put(work.state, NORMALISER, lane, normaliser)
    put(work.state, INFEASIBILITY, lane, settings.cold_size * settings.cold_size)
    put(work.state, KAPPA, lane, 0.0)
    put(work.state, JOB, lane, job)
    put(work.state, JUDGED, lane, 0.0)
    put(work.state, LIVE, lane, 1.0)
    put(work.state, FRESH, lane, 1.0)
    put(work.state, AGE, lane, 0.0)
    put(work.state, BEST_AGE, lane, 0.0)
    put(work.state, STORED, lane, 0.0)
    put(work.state, BEST_ERROR, lane, 1e300)
    put(work.state, BEST_PRIMAL, lane, 1e300)
    if settings.start == COLD:
        for j in range(form.variables):
            put(work.x, j, lane, form.centre[j])
        for row in range(form.constraints):
            put(work.y, row, lane, 0.0)
    else:
        _load_blend(form, work, settings, jobs, store, job, lane)


@inner
def _load_blend(
    form: Form, work: Work, settings: Settings, jobs: Jobs, store: Store, job: int, lane: int
) -> None:
    """The plan leans to the parent with the stiffer objective, since H(w)·x is what blends.

    That is exact while the active set holds and only one objective is curved.
    """
    first, second, fraction = jobs.parents[2 * job], jobs.parents[2 * job + 1], jobs.fractions[job]
    normaliser = get(work.state, NORMALISER, lane)
    near, far, regret = 1e-200, 1e-200, 0.0
    for i in range(form.objectives if first != second else 0):
        near += _weight(form, store, first, i) * form.stiffness[i]
        far += _weight(form, store, second, i) * form.stiffness[i]
        here, there = first * form.objectives + i, second * form.objectives + i
        change = (store.values[there] - store.values[here]) / store.scale[i]
        regret += (store.weights[here] - store.weights[there]) * change
    for limit in range(form.limits if first != second else 0):
        row, i = form.inequalities - form.limits + limit, form.limited[limit]
        stiffness = store.sizes[i] * form.stiffness[i]
        near += larger(store.multipliers[first * form.constraints + row], 0.0) * stiffness
        far += larger(store.multipliers[second * form.constraints + row], 0.0) * stiffness
    gap = settings.start_gap + _WARM_BARRIER * magnitude(regret)
    put(work.state, BARRIER, lane, gap * normaliser / barrier_size(form))
    b = fraction * far / (fraction * far + (1.0 - fraction) * near)
    a = 1.0 - b
    for j in range(form.variables):
        x = a * store.x[first * form.variables + j] + b * store.x[second * form.variables + j]
        put(work.x, j, lane, x / form.column_scale[j])
    for row in range(form.constraints - form.fixed, form.constraints):
        j = form.column[form.start[row]]
        put(work.x, j, lane, form.centre[j])
    a, b = (1.0 - fraction) * normaliser, fraction * normaliser
    for row in range(form.constraints):
        y = a * store.multipliers[first * form.constraints + row]
        y += b * store.multipliers[second * form.constraints + row]
        put(work.y, row, lane, y / form.row_scale[row])
    if settings.start == RESUME:
        at = first * (2 * form.sides + 1)
        for side in range(form.sides):
            put(work.slack, side, lane, store.interior[at + side])
            put(work.dual, side, lane, store.interior[at + form.sides + side] * normaliser)
        put(work.state, INFEASIBILITY, lane, store.interior[at + 2 * form.sides] * normaliser)


@inner
def enter_interior(form: Form, work: Work, settings: Settings, softness: float) -> None:
    """Give the fresh lanes positive slacks and duals whose products are all equal.

    A warm start keeps s − z/stiffness of the blended plan, so it stays near both its limits and
    its multipliers while it backs away from the boundary.
    """
    fresh = work.state[FRESH] > 0.0
    stiffness = spread(0.0, work.x)
    for i in range(form.objectives):
        stiffness += work.preference[i] * form.stiffness[i]
    stiffness = larger(stiffness, _LEAST_STIFFNESS) / softness
    least = larger(work.state[BARRIER], _LEAST_BARRIER)
    for row in range(form.inequalities):
        level = work.level[row] if is_limit(form, row) else row_product(form, row, work.x)
        y = 0.0
        for side in range(form.side_start[row], form.side_start[row + 1]):
            sign = form.side_sign[side]
            room = sign * (form.side_bound[side] - level)
            emphasis = emphasis_of(form, side)
            if settings.start == COLD:
                slack = larger(room, settings.cold_size)
                if is_limit(form, row):
                    usual = smaller(magnitude(form.side_bound[side]), emphasis)
                    slack = larger(magnitude(room), larger(usual, _LEAST_ROOM))
                dual = emphasis * settings.cold_size * settings.cold_size / slack
            else:
                barrier = emphasis * least
                lead = room - larger(sign * work.y[row], 0.0) / stiffness
                wide = 0.5 * (larger(lead, -lead) + root(lead * lead + 4.0 * barrier / stiffness))
                slack = where(lead > 0.0, wide, barrier / (stiffness * wide))
                dual = barrier / slack
            work.slack[side] = where(fresh, slack, work.slack[side])
            work.dual[side] = where(fresh, dual, work.dual[side])
            y += sign * dual
        work.y[row] = where(fresh, y, work.y[row])


@inner
def unload(
    form: Form, work: Work, store: Store, point: int, lane: int, solved: bool, interior: bool
) -> None:
    """Write a lane to the store, with its slacks and duals if `interior`."""
    total = 1.0 / get(work.state, NORMALISER, lane)
    for j in range(form.variables):
        x = get(work.x, j, lane) * form.column_scale[j]
        if solved:
            near = _SNAP * smaller(form.column_scale[j], 1e3)
            x = where(x < form.variable_lower[j] + near, form.variable_lower[j], x)
            x = where(x > form.variable_upper[j] - near, form.variable_upper[j], x)
        store.x[point * form.variables + j] = x
    for row in range(form.constraints):
        y = get(work.y, row, lane) * form.row_scale[row] * total
        store.multipliers[point * form.constraints + row] = y
    for i in range(form.objectives):
        store.values[point * form.objectives + i] = get(work.values, i, lane) * store.sizes[i]
    store.gaps[point] = get(work.state, GAP, lane) * total
    if interior:
        at = point * (2 * form.sides + 1)
        for side in range(form.sides):
            store.interior[at + side] = get(work.slack, side, lane)
            store.interior[at + form.sides + side] = get(work.dual, side, lane) * total
        store.interior[at + 2 * form.sides] = get(work.state, INFEASIBILITY, lane) * total

"""The active-set step: guess which limits bind, and solve for the plan that holds them exactly.

Near a known solution the guess is usually right, so one factorisation replaces several
interior-point iterations. A wrong guess fails `evaluate`, and its result makes the next guess.
"""

from solver_core.ipm.kernels.compiling import inlined, inner
from solver_core.ipm.kernels.factor import substitute_back
from solver_core.ipm.kernels.lanes import (
    Lanes,
    Mask,
    any_lane,
    larger,
    magnitude,
    smaller,
    spread,
    where,
)
from solver_core.ipm.kernels.newton import SAME_FACTOR, begin_solve, row_step
from solver_core.ipm.kernels.optimality import evaluate
from solver_core.ipm.kernels.records import AGE, LIVE, PROXIMAL, Form, Pattern, Settings, Work

_LEAST_STIFFNESS = 1e-3
"""Lets a linear objective, which has none, still weigh a multiplier against a slack."""
_ON_SIDE = 1e-4
"""A row within this part of its range from a side is taken to lie on it."""
_ON_BOUND = 1e-12
"""A pinned variable misses its bound by rounding only."""
_LEAST_FREED = 8.0
"""This many more may always leave their bounds, or a vertex could hardly be left."""
_BISECTIONS = 10
"""Of the pull that frees a variable. Stopping early only frees a few too many."""


@inner
def active_set_step(form: Form, pattern: Pattern, work: Work, settings: Settings) -> None:
    """Move to the guessed face."""
    _guess(form, work, where(work.state[AGE] == 0.0, settings.softness, 1.0))
    _free_gradually(form, pattern, work)
    _pin(form, pattern, work)
    for attempt in range(settings.solves + (pattern.pins > 0)):
        if attempt > 0 or pattern.pins:
            evaluate(form, work)
        if attempt < settings.solves:
            regularisation = SAME_FACTOR if attempt else settings.primal_regularisation
            _move_to_face(form, pattern, work, regularisation)
    _release(form, pattern, work)


@inner
def _move_to_face(form: Form, pattern: Pattern, work: Work, regularisation: float) -> None:
    for row in range(form.constraints):
        weight = work.weights[form.objectives + row]
        miss = work.level[row] - work.active_side[row]
        work.shift[row] = where(weight > 0.0, weight * miss, -work.y[row])
    begin_solve(form, pattern, work, spread(1.0, work.x), regularisation)
    substitute_back(pattern, work, work.solution)
    for j in range(form.variables):
        work.x[j] += work.solution[pattern.position[j]]
    for row in range(form.constraints):
        active = work.weights[form.objectives + row] > 0.0
        work.y[row] = where(active, work.y[row] + row_step(form, pattern, work, row)[1], 0.0)
        if form.start[row + 1] == form.start[row] + 1 and any_lane(active):
            _put_on_side(form, work, row, active)


@inlined
def _put_on_side(form: Form, work: Work, row: int, active: Mask) -> None:
    """Exactly, for a row of one entry. A plant that is off must not show a trace of output."""
    j, entry = form.column[form.start[row]], form.entry[form.start[row]]
    work.x[j] = where(active, work.active_side[row] / entry, work.x[j])


@inner
def _free_gradually(form: Form, pattern: Pattern, work: Work) -> None:
    """Let only the dense tail's variables that pull hardest leave their bounds: about as many as
    are free already. Most would come back, and the factor costs the cube of their number.

    The pulls wait in `shift`, which the step then overwrites.
    """
    allowed, wanting, low, high = _LEAST_FREED, 0.0, 0.0, 0.0
    for pin in range(pattern.pins):
        row = pattern.pin_row[pin]
        free = where(work.weights[form.objectives + row] == 0.0, 1.0, 0.0)
        room = smaller(work.level[row] - form.lower[row], form.upper[row] - work.level[row])
        pull = work.shift[row] = where(room < _ON_BOUND, free * magnitude(work.y[row]), 0.0)
        allowed += where(pull > 0.0, 0.0, free)
        wanting += where(pull > 0.0, 1.0, 0.0)
        high = larger(pull, high)
    if not any_lane(wanting > allowed):
        return
    for _ in range(_BISECTIONS):
        middle, count = 0.5 * (low + high), 0.0
        for pin in range(pattern.pins):
            count += where(work.shift[pattern.pin_row[pin]] > middle, 1.0, 0.0)
        low, high = where(count > allowed, middle, low), where(count > allowed, high, middle)
    for pin in range(pattern.pins):
        row = pattern.pin_row[pin]
        stays = (work.shift[row] > 0.0) & (work.shift[row] < low)
        level, lower, upper = work.level[row], form.lower[row], form.upper[row]
        side = where(level - lower < upper - level, lower, upper)
        work.active_side[row] = where(stays, side, work.active_side[row])
        work.weights[form.objectives + row] += where(stays, 1.0 / work.state[PROXIMAL], 0.0)


@inner
def _pin(form: Form, pattern: Pattern, work: Work) -> None:
    """Put the dense tail's variables on their active bounds, and take them out of the system."""
    for pin in range(pattern.pins):
        row = pattern.pin_row[pin]
        j, active = form.column[form.start[row]], work.weights[form.objectives + row] > 0.0
        _put_on_side(form, work, row, active)
        # An idle lane pins everything, so that it never keeps a column from being skipped.
        held = active | (work.state[LIVE] == 0.0)
        work.pinned[pattern.position[j] - pattern.dense_from] += where(held, 1.0, 0.0)


@inner
def _release(form: Form, pattern: Pattern, work: Work) -> None:
    """Give each pinned variable's bound the multiplier that balances its gradient."""
    for pin in range(pattern.pins):
        row = pattern.pin_row[pin]
        j, entry = form.column[form.start[row]], form.entry[form.start[row]]
        excess = where(work.weights[form.objectives + row] > 0.0, work.residual[j], 0.0)
        work.y[row] -= excess / entry
        work.residual[j] -= excess
        work.pinned[pattern.position[j] - pattern.dense_from] = 0.0


@inner
def _guess(form: Form, work: Work, softness: Lanes) -> None:
    """Weigh a row heavily where its multiplier outweighs its slack, and by 0 elsewhere.

    The side that an active row must reach goes into `active_side`.
    """
    stiffness, penalty = spread(0.0, work.x), 1.0 / work.state[PROXIMAL]
    for i in range(form.objectives):
        stiffness += work.weights[i] * form.stiffness[i]
    give = softness / where(stiffness > 0.0, stiffness, _LEAST_STIFFNESS)
    for row in range(form.inequalities):
        pushed = work.level[row] + work.y[row] * give
        # A row that lets go of one side is free first: a leap to the other is seldom right.
        rise, fall = form.upper[row] - work.level[row], work.level[row] - form.lower[row]
        above = (pushed > form.upper[row]) & (fall > _ON_SIDE * rise)
        below = (pushed < form.lower[row]) & (rise > _ON_SIDE * fall)
        work.weights[form.objectives + row] = where(above | below, penalty, 0.0)
        work.active_side[row] = where(above, form.upper[row], where(below, form.lower[row], 0.0))
    for row in range(form.inequalities, form.constraints):
        work.weights[form.objectives + row] = penalty
        work.active_side[row] = form.lower[row]

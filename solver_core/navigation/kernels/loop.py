"""One attempt at a projection, from the user's numbers to a checked plan."""

from solver_core.ipm.kernels.compiling import inner, kernel
from solver_core.ipm.kernels.lanes import larger, magnitude, root, smaller
from solver_core.ipm.kernels.loading import enter_interior
from solver_core.ipm.kernels.memory import pointers
from solver_core.ipm.kernels.records import (
    BARRIER,
    BLEND,
    DUAL_ERROR,
    FRESH,
    GAP,
    LIVE,
    PRIMAL_ERROR,
    Array,
    Form,
    Pattern,
    Settings,
    Work,
)
from solver_core.navigation.kernels.border import (
    UNUSED,
    WEIGHT_FLOOR,
    evaluate_objectives,
    evaluate_rows,
)
from solver_core.navigation.kernels.records import (
    ALPHA,
    ERROR,
    FACE,
    FACTORIZATIONS,
    IMBALANCE,
    REPORT_SIZE,
    ROW_ERROR,
    ROW_GAP,
    STEPS,
    VIOLATION,
    Border,
    Exchange,
    Original,
    Tuning,
)
from solver_core.navigation.kernels.steps import face_step, interior_step, row_emphasis

_FEASIBLE = 1e-9
_LOOSEST_GAP = 1e-9
_VALUE_ACCURACY = 1e-6
"""An objective of weight w is known to gap / w of its range, so the gap must be this times w."""
_FAR = 1e6
"""A goal that is this many ranges worse than a known plan is as good as none."""
_RUNAWAY = 1e9
"""A limit's multiplier grows past this only if the limits leave no room."""
_SNAP = 1e-12


@kernel
def run_projection(
    form: Form,
    pattern: Pattern,
    work: Work,
    border: Border,
    original: Original,
    tuning: Tuning,
    request: Array,
    memory: Array,
    result: Array,
) -> None:
    """Project `request`, starting from `memory` and leaving the best iterate in both outputs."""
    scaled, analysed, block = pointers(form), pointers(pattern), pointers(work)
    rows = pointers(border)
    io = pointers(Exchange(request, memory, result))
    _attempt(scaled, analysed, block, rows, pointers(original), tuning, io)


@inner
def _attempt(
    form: Form,
    pattern: Pattern,
    work: Work,
    border: Border,
    original: Original,
    tuning: Tuning,
    io: Exchange,
) -> None:
    io.result[FACTORIZATIONS] = io.result[STEPS] = 0.0
    error = 1e300
    if tuning.face_steps > 0:
        _recall(form, work, border, io)
        error = _follow_faces(form, pattern, work, border, tuning, io)
    if error > 1.0:
        distance = _recall(form, work, border, io)
        _enter_interior(form, work, border, tuning, distance)
        error = _follow_path(form, pattern, work, border, tuning, io)
    io.result[ERROR] = error
    _report(form, work, border, original, io)


@inner
def _recall(form: Form, work: Work, border: Border, io: Exchange) -> float:
    """Load the remembered iterate and the new goals. Return how far apart they are, in ranges."""
    n, m, p = form.variables, form.constraints, form.objectives
    for j in range(n):
        work.x[j] = io.memory[j]
    for row in range(m):
        work.y[row] = io.memory[n + row]
    evaluate_objectives(form, work, border)
    # Sliding the aspiration along its ray to the plan keeps α small, however far away it is.
    steepest, ahead = 0.0, -1e308
    for k in range(2 * p):
        i = k % p
        unit = border.user_unit[i]
        border.goal[k] = io.request[k] / magnitude(unit) - border.gain[i] * form.constant[i]
        border.slope[k] = 0.0
        if k < p and border.goal[k] < UNUSED:
            border.slope[k] = io.request[2 * p + k] / magnitude(unit)
            steepest = larger(border.slope[k], steepest)
            ahead = larger((border.value[k] - border.goal[k]) / border.slope[k], ahead)
    total = distance = 0.0
    for k in range(2 * p):
        multiplier = io.memory[n + m + k]
        border.multiplier[k] = border.step_multiplier[k] = border.slack[k] = border.excess[k] = 0.0
        if border.goal[k] < UNUSED:
            goal = border.goal[k] + ahead * border.slope[k]
            border.goal[k] = smaller(goal, border.value[k % p] + _FAR * border.span)
            border.slope[k] /= steepest
            border.multiplier[k] = multiplier if multiplier > 0.1 * WEIGHT_FLOOR else 0.0
            total += border.slope[k] * border.multiplier[k]
            excess = (border.value[k % p] - border.goal[k]) / border.span
            distance += larger(excess, -excess * smaller(multiplier, 1.0))
        else:
            distance += multiplier
    border.state[ALPHA] = 0.0
    return distance + magnitude(1.0 - total)


@inner
def _remember(form: Form, work: Work, border: Border, io: Exchange) -> None:
    n, m = form.variables, form.constraints
    for j in range(n):
        io.memory[j] = work.x[j]
    for row in range(m):
        io.memory[n + row] = work.y[row]
    for k in range(2 * form.objectives):
        io.memory[n + m + k] = border.multiplier[k]


@inner
def _error(form: Form, work: Work, border: Border) -> float:
    """The distance from optimal, as a multiple of what passes."""
    p = form.objectives
    least = 1.0
    for i in range(p):
        least = smaller(WEIGHT_FLOOR + border.multiplier[i] + border.multiplier[p + i], least)
    allowed = smaller(_VALUE_ACCURACY * least, _LOOSEST_GAP)
    gap = (work.state[GAP] + border.state[ROW_GAP]) / border.span
    if not gap < 1e290:
        return 1e300
    primal = larger(work.state[PRIMAL_ERROR], border.state[ROW_ERROR] / border.span)
    dual = larger(work.state[DUAL_ERROR], magnitude(border.state[IMBALANCE]))
    return larger(larger(primal, dual) / _FEASIBLE, gap / allowed)


@inner
def _follow_faces(
    form: Form, pattern: Pattern, work: Work, border: Border, tuning: Tuning, io: Exchange
) -> float:
    error = 1e300
    for step in range(tuning.face_steps + 1):
        evaluate_rows(form, work, border)
        last, error = error, _error(form, work, border)
        if error <= 1.0:
            _remember(form, work, border, io)
            break
        if step == tuning.face_steps or work.state[PRIMAL_ERROR] > 1e2 or error >= 1e300:
            break
        reuse = step == 0 or (error < 1e5 and error < 0.03 * last)
        io.result[FACTORIZATIONS] += face_step(form, pattern, work, border, tuning, reuse)
        io.result[STEPS] += 1.0
        evaluate_objectives(form, work, border)
    return error


@inner
def _enter_interior(
    form: Form, work: Work, border: Border, tuning: Tuning, distance: float
) -> None:
    p = form.objectives
    distance = tuning.distance if tuning.distance > 0.0 else smaller(larger(distance, 0.0001), 1.0)
    emphasis = row_emphasis(form, tuning)
    barrier = distance * border.span / (form.sides + p * emphasis)
    for k in range(2 * p):
        if border.goal[k] < UNUSED:
            room = border.goal[k] - border.value[k % p]
            lead = room - border.multiplier[k] * border.span
            product = emphasis * barrier
            wide = 0.5 * (magnitude(lead) + root(lead * lead + 4.0 * product * border.span))
            border.slack[k] = wide if lead > 0.0 else product * border.span / wide
            border.multiplier[k] = product / border.slack[k]
    evaluate_rows(form, work, border)
    work.state[FRESH] = work.state[LIVE] = 1.0
    work.state[BARRIER] = barrier
    enter_interior(form, work, _WARM)
    border.state[FACE] = 0.0


_WARM = Settings(start=BLEND)


@inner
def _follow_path(
    form: Form, pattern: Pattern, work: Work, border: Border, tuning: Tuning, io: Exchange
) -> float:
    best, best_step = 1e300, 0
    for step in range(tuning.iterations + 1):
        evaluate_rows(form, work, border)
        error = _error(form, work, border)
        if error < best:
            _remember(form, work, border, io)
            best_step = step if error < 0.9 * best else best_step
            best = error
        strongest = 0.0
        for k in range(form.objectives, 2 * form.objectives):
            strongest = larger(border.multiplier[k], strongest)
        patience = 3 if best < 1e2 else tuning.patience
        if error <= 1.0 or error >= 1e300 or strongest > _RUNAWAY or step - best_step > patience:
            break
        if step < tuning.iterations:
            interior_step(form, pattern, work, border, tuning)
            io.result[FACTORIZATIONS] += 1.0
            io.result[STEPS] += 1.0
            evaluate_objectives(form, work, border)
    return best


@inner
def _report(form: Form, work: Work, border: Border, original: Original, io: Exchange) -> None:
    n, m, p = form.variables, form.constraints, form.objectives
    result, at = io.result, REPORT_SIZE + 2 * p
    for j in range(n):
        x = io.memory[j] * form.column_scale[j]
        near = _SNAP * smaller(form.column_scale[j], 1e2)
        x = form.variable_lower[j] if x < form.variable_lower[j] + near else x
        x = form.variable_upper[j] if x > form.variable_upper[j] - near else x
        result[at + j] = x
        work.x[j] = x / form.column_scale[j]
    evaluate_objectives(form, work, border)
    total = 0.0
    for i in range(p):
        unit = border.user_unit[i]
        result[REPORT_SIZE + i] = unit * (border.value[i] + border.gain[i] * form.constant[i])
        weight = WEIGHT_FLOOR + io.memory[n + m + i] + io.memory[n + m + p + i]
        result[REPORT_SIZE + p + i] = weight / magnitude(unit)
        total += weight / magnitude(unit)
    for i in range(p):
        result[REPORT_SIZE + p + i] /= total
    violation = 0.0
    for row in range(original.rows):
        level = terms = 0.0
        for e in range(original.start[row], original.start[row + 1]):
            term = original.entry[e] * result[at + original.column[e]]
            level += term
            terms += magnitude(term)
        nearest = smaller(larger(level, original.lower[row]), original.upper[row])
        unit = larger(larger(1e-3 * terms, 1.0), magnitude(nearest))
        violation = larger(magnitude(level - nearest) / unit, violation)
    result[VIOLATION] = violation

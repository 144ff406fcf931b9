"""The objective rows: their values at an iterate, and their part in a Newton step.

The engine factorises the weighted problem's matrix K. Each objective then costs one more solve,
and what is left is a dense system for Δλ and Δα: the Schur complement of K.
"""

from solver_core.ipm.kernels.compiling import inner
from solver_core.ipm.kernels.lanes import larger, magnitude
from solver_core.ipm.kernels.newton import solve
from solver_core.ipm.kernels.optimality import add_gradient, measure_errors
from solver_core.ipm.kernels.records import Array, Form, Pattern, Work
from solver_core.navigation.kernels.records import (
    ALPHA,
    IMBALANCE,
    ROW_ERROR,
    ROW_GAP,
    STEP_ALPHA,
    Border,
)

WEIGHT_FLOOR = 1e-6
"""The least weight of an objective. It makes a plan efficient where the rows alone would leave
it weakly so, and moves no plan whose weights are all larger."""
UNUSED = 1e300
"""A goal beyond this marks a row that is not in use."""
_ROUNDING = 2e-15
"""The part of an objective's value that summing its terms leaves uncertain."""


@inner
def inner_product(first: Array, first_at: int, second: Array, second_at: int, size: int) -> float:
    even = odd = 0.0
    for j in range(size // 2):
        even += first[first_at + 2 * j] * second[second_at + 2 * j]
        odd += first[first_at + 2 * j + 1] * second[second_at + 2 * j + 1]
    if size % 2:
        even += first[first_at + size - 1] * second[second_at + size - 1]
    return even + odd


@inner
def evaluate_objectives(form: Form, work: Work, border: Border) -> None:
    """Set F_i and ∇F_i at x."""
    n = form.variables
    for i in range(form.objectives):
        for j in range(n):
            work.defect[j] = 0.0
        part = add_gradient(form, i, border.gain[i], work.x, work.defect, 1.0)
        border.value[i] = border.gain[i] * part
        for j in range(n):
            border.gradient[i * n + j] = work.defect[j]


@inner
def evaluate_rows(form: Form, work: Work, border: Border) -> None:
    """Set the weights, the engine's residual and errors, and the errors of the rows."""
    n, p = form.variables, form.objectives
    for j in range(n):
        work.residual[j] = 0.0
    for i in range(p):
        weight = WEIGHT_FLOOR + border.multiplier[i] + border.multiplier[p + i]
        work.weights[i] = weight * border.gain[i]
        for j in range(n):
            work.residual[j] += weight * border.gradient[i * n + j]
    measure_errors(form, work)
    error, gap, imbalance = 0.0, 0.0, 1.0
    for k in range(2 * p):
        if border.goal[k] < UNUSED:
            value = border.value[k % p]
            excess = value - border.slope[k] * border.state[ALPHA] - border.goal[k]
            border.excess[k] = excess
            noise = _ROUNDING * magnitude(value)
            error = larger(excess - noise, error)
            gap += border.multiplier[k] * larger(0.0, magnitude(excess) - noise)
            imbalance -= border.slope[k] * border.multiplier[k]
    border.state[ROW_ERROR] = error
    border.state[ROW_GAP] = gap
    border.state[IMBALANCE] = imbalance


@inner
def find_responses(
    form: Form, pattern: Pattern, work: Work, border: Border, refinements: int
) -> None:
    """After a factorisation, solve for each objective's gradient. This clears `work.shift`."""
    n, m, p = form.variables, form.constraints, form.objectives
    for row in range(m):
        work.shift[row] = 0.0
    for i in range(p):
        if border.goal[i] > UNUSED and border.goal[p + i] > UNUSED:
            continue
        _exchange(work.residual, border.gradient, i * n, n)
        solve(form, pattern, work, refinements)
        _exchange(work.residual, border.gradient, i * n, n)
        at = i * (n + 2 * m)
        for j in range(n):
            border.response[at + j] = work.step_x[j]
        for row in range(m):
            border.response[at + n + row] = work.step_y[row]
            border.response[at + n + m + row] = work.step_level[row]


@inner
def couple(form: Form, border: Border) -> None:
    """Set how each weight moves each objective."""
    n, m, p = form.variables, form.constraints, form.objectives
    for i in range(p):
        for j in range(p):
            product = inner_product(border.gradient, i * n, border.response, j * (n + 2 * m), n)
            border.coupling[i * p + j] = product


@inner
def _exchange(vector: Array, rows: Array, at: int, size: int) -> None:
    for j in range(size):
        vector[j], rows[at + j] = rows[at + j], vector[j]


@inner
def solve_bordered(
    form: Form, pattern: Pattern, work: Work, border: Border, refinements: int, passes: int
) -> None:
    """Set the engine's step, Δλ and Δα.

    On a flat face K is nearly singular, so the responses are huge and cancel. A second pass
    removes what their rounding leaves of the rows' equations.
    """
    n, m, p = form.variables, form.constraints, form.objectives
    solve(form, pattern, work, refinements)
    border.state[STEP_ALPHA] = 0.0
    for k in range(2 * p):
        border.step_multiplier[k] = 0.0
    width = 2 * p + 2
    for _ in range(passes):
        _write_system(form, work, border)
        _eliminate(border.system, width - 1)
        border.state[STEP_ALPHA] += border.system[2 * p * width + width - 1]
        for i in range(p):
            change = 0.0
            for k in (i, p + i):
                if border.goal[k] < UNUSED:
                    border.step_multiplier[k] += border.system[k * width + width - 1]
                    change += border.system[k * width + width - 1]
            if change == 0.0:
                continue
            at = i * (n + 2 * m)
            for j in range(n):
                work.step_x[j] += change * border.response[at + j]
            for row in range(m):
                work.step_y[row] += change * border.response[at + n + row]
                work.step_level[row] += change * border.response[at + n + m + row]


@inner
def _write_system(form: Form, work: Work, border: Border) -> None:
    """The equations for what must be added to the step so far."""
    n, p = form.variables, form.objectives
    system, width = border.system, 2 * p + 2
    for at in range((width - 1) * width):
        system[at] = 0.0
    last = 2 * p * width
    system[last + width - 1] = border.state[IMBALANCE]
    for k in range(2 * p):
        at, i = k * width, k % p
        if border.goal[k] > UNUSED:
            system[at + k] = 1.0
            continue
        for other in range(2 * p):
            if border.goal[other] < UNUSED:
                system[at + other] = border.firmness[k] * border.coupling[i * p + other % p]
        system[at + k] -= border.softness[k]
        system[at + 2 * p] = -border.firmness[k] * border.slope[k]
        change = inner_product(border.gradient, i * n, work.step_x, 0 * n, n)
        change -= border.slope[k] * border.state[STEP_ALPHA]
        done = border.firmness[k] * change - border.softness[k] * border.step_multiplier[k]
        system[at + width - 1] = border.demand[k] - done
        system[last + k] = border.slope[k]
        system[last + width - 1] -= border.slope[k] * border.step_multiplier[k]


@inner
def _eliminate(system: Array, size: int) -> None:
    """Gaussian elimination with row pivoting, which leaves the solution in the last column."""
    width = size + 1
    for j in range(size):
        best = j
        for row in range(j + 1, size):
            if magnitude(system[row * width + j]) > magnitude(system[best * width + j]):
                best = row
        for column in range(j, width):
            a, b = j * width + column, best * width + column
            system[a], system[b] = system[b], system[a]
        if system[j * width + j] == 0.0:
            system[j * width + j] = 1e300
        for row in range(j + 1, size):
            multiple = system[row * width + j] / system[j * width + j]
            if multiple != 0.0:
                for column in range(j + 1, width):
                    system[row * width + column] -= multiple * system[j * width + column]
    for back in range(size):
        j = size - 1 - back
        total = system[j * width + size]
        for column in range(j + 1, size):
            total -= system[j * width + column] * system[column * width + size]
        system[j * width + size] = total / system[j * width + j]

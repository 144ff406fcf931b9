"""The Newton system of the weighted problem, bordered by the objective rows.

The engine factorises its matrix K = L·D·Lᵀ. Each objective then costs one more substitution through
L, and what is left is a dense system for Δλ and Δα: the Schur complement of K. That is solved
between the two halves of each substitution.
"""

from solver_core.ipm.kernels.compiling import inner
from solver_core.ipm.kernels.factor import substitute_back, substitute_forward
from solver_core.ipm.kernels.lanes import WIDTH, magnitude
from solver_core.ipm.kernels.memory import put_strip, shifted, strip
from solver_core.ipm.kernels.newton import scatter_step
from solver_core.ipm.kernels.records import Array, Form, Pattern, Work
from solver_core.navigation.kernels.records import IMBALANCE, STEP_ALPHA, Border


@inner
def find_responses(form: Form, pattern: Pattern, work: Work, border: Border) -> None:
    """After a factorisation, find how each weight moves the step and the objectives."""
    n, p, size = form.variables, form.objectives, pattern.size
    for i in range(p):
        response, effect = shifted(border.response, i * size), shifted(border.effect, i * size)
        for at in range(size):
            response[at] = 0.0
        for j in range(n):
            response[pattern.position[j]] = -border.gradient[i * n + j]
        substitute_forward(pattern, work, response)
        for at in range(size):
            effect[at] = -response[at] * work.factor[pattern.factor_start[at]]
        for other in range(i + 1):
            coupling = _change(pattern, work, border, other, response)
            border.coupling[other * p + i] = border.coupling[i * p + other] = coupling


@inner
def _change(pattern: Pattern, work: Work, border: Border, i: int, halfway: Array) -> float:
    """∇F_i·Δx, for the Δx that a vector becomes when it is substituted back."""
    effect, whole = shifted(border.effect, i * pattern.size), pattern.size - pattern.size % WIDTH
    sums, total = 0.0, 0.0
    for at in range(0, whole, WIDTH):
        sums += strip(effect, at) * strip(halfway, at)
    put_strip(work.tile, 0, sums)
    for lane in range(WIDTH):
        total += work.tile[lane]
    for at in range(whole, pattern.size):
        total += effect[at] * halfway[at]
    return total


@inner
def finish_solve(form: Form, pattern: Pattern, work: Work, border: Border, passes: int) -> None:
    """After `begin_solve`, set the engine's step, Δλ and Δα.

    On a flat face K is nearly singular, so the responses are huge and cancel. A second of the
    `passes` removes what their rounding leaves of the rows' equations.
    """
    border.state[STEP_ALPHA] = 0.0
    for i in range(form.objectives):
        border.step_weight[i] = 0.0
    for k in range(border.count[0]):
        border.step_multiplier[k] = 0.0
    for _ in range(passes):
        _write_system(form, pattern, work, border)
        _eliminate(border.system, border.count[0] + 1)
        _add_responses(pattern, work, border)
    substitute_back(pattern, work, work.solution)
    scatter_step(form, pattern, work)


@inner
def _write_system(form: Form, pattern: Pattern, work: Work, border: Border) -> None:
    """The equations for what the step in `solution` still lacks."""
    rows = border.count[0]
    system, width = border.system, rows + 2
    last = rows * width
    system[last + rows], system[last + rows + 1] = 0.0, border.state[IMBALANCE]
    for k in range(rows):
        at, i, multiplier = k * width, border.objective[k], border.multiplier[k]
        for other in range(rows):
            coupling = border.coupling[i * form.objectives + border.objective[other]]
            system[at + other] = multiplier * coupling
        system[at + k] -= border.slack[k]
        system[at + rows] = -multiplier * border.slope[k]
        change = _change(pattern, work, border, i, work.solution)
        change -= border.slope[k] * border.state[STEP_ALPHA]
        done = multiplier * change - border.slack[k] * border.step_multiplier[k]
        system[at + rows + 1] = border.demand[k] - done
        system[last + k] = border.slope[k]
        system[last + rows + 1] -= border.slope[k] * border.step_multiplier[k]


@inner
def _add_responses(pattern: Pattern, work: Work, border: Border) -> None:
    rows, size = border.count[0], pattern.size
    width = rows + 2
    border.state[STEP_ALPHA] += border.system[rows * width + rows + 1]
    for k in range(rows):
        i, change = border.objective[k], border.system[k * width + rows + 1]
        border.step_multiplier[k] += change
        border.step_weight[i] += change
        for at in range(size):
            work.solution[at] += change * border.response[i * size + at]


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
            system[j * width + j] = 1e300  # An unknown that nothing decides stays at zero.
        for row in range(j + 1, size):
            multiple = system[row * width + j] / system[j * width + j]
            for column in range(j + 1, width):
                system[row * width + column] -= multiple * system[j * width + column]
    for back in range(size):
        j = size - 1 - back
        total = system[j * width + size]
        for column in range(j + 1, size):
            total -= system[j * width + column] * system[column * width + size]
        system[j * width + size] = total / system[j * width + j]

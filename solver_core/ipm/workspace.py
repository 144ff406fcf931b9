"""The memory that a kernel works in."""

from sys import float_info

import numpy as np

from solver_core.ipm.kernels.lanes import WIDTH
from solver_core.ipm.kernels.memory import lane_arrays
from solver_core.ipm.kernels.precise import PARTS
from solver_core.ipm.kernels.records import PANEL, STATE_SIZE, Form, Pattern, Work
from solver_core.problem import Indices

LANES, SINGLE, PRECISE = WIDTH, 1, PARTS
"""The kinds of number that the kernels compile for, by the doubles that one takes."""


def new_work(form: Form, pattern: Pattern, kind: int, stop: Indices) -> Work:
    """One block. Pages that a method never touches cost nothing."""
    one = form.objectives + form.start.size - 1
    # The names are literals, which Python matches to keywords faster than the parts of a text.
    groups = {
        ("weights",): one + 1 + form.limits * form.variables,
        ("preference", "weight_change", "values"): form.objectives,
        ("x", "residual", "step_x"): form.variables,
        ("y", "level", "shift", "step_y", "step_level", "active_side"): form.constraints,
        ("slack", "dual", "step_slack", "step_dual", "side_inverse", "sway"): form.sides,
        ("pivot_terms", "solution"): pattern.size,
        ("factor",): int(pattern.factor_start[-1]) + WIDTH,
        ("inverse_pivots",): PANEL,
        ("tile",): WIDTH,
        ("pinned",): pattern.size - pattern.dense_from,
        ("state",): STATE_SIZE,
    }
    lengths = {name: length for names, length in groups.items() for name in names}
    arrays = lane_arrays(lengths, kind)
    arrays["weights"][one] = (1.0, 0.0) if kind == PRECISE else 1.0
    return Work(
        **arrays,
        gradient=arrays["weights"][one + 1 :],
        place=np.empty(pattern.size, np.int32),
        places=np.empty(pattern.size, np.int32),
        chosen=np.empty(3 * PANEL, np.int64),
        rounding=float_info.epsilon ** (2 if kind == PRECISE else 1),
        stop=stop,
    )

"""The named tuples of the projection, which is

    minimise α + floor·Σ F_i(x)   subject to   h_k = F_i(x) − slope_k·α − goal_k ≤ 0

and the problem's own limits. Row i is the aspiration for objective i, and row p + i its limit,
whose slope is 0. F_i is objective i, minimised and without its constant, in units that make its
range `span`. The Lagrangian is a weighted sum with weights floor + λ_i + λ_(p+i).
"""

from typing import NamedTuple

from solver_core.ipm.kernels.records import Array


class Border(NamedTuple):
    """The objective rows of one projection. Arrays have 2p entries unless they say otherwise."""

    span: float
    """Chosen so that weights which sum to 1 give a gradient of about 1, as the engine expects."""
    gain: Array
    """(p,) F_i over the objective of `Form`."""
    user_unit: Array
    """(p,) the user's value of an objective, less its constant, over F_i."""
    value: Array
    """(p,) F_i."""
    goal: Array
    """Infinite in a row that is not in use."""
    slope: Array
    excess: Array
    """h_k."""
    slack: Array
    multiplier: Array
    step_slack: Array
    step_multiplier: Array
    firmness: Array
    """A row's Newton equation is firmness·Δh − softness·Δλ = demand."""
    softness: Array
    demand: Array
    gradient: Array
    """(p, n) ∇F_i."""
    response: Array
    """(p, n + 2·constraints) the Δx, Δy and A·Δx that one more unit of each weight causes."""
    coupling: Array
    """(p, p) ∇F_i·(the Δx of response j)."""
    system: Array
    """(2p + 1, 2p + 2) the equations for Δλ and Δα, and their right side."""
    state: Array
    """Single numbers, at the indices below."""


ALPHA, STEP_ALPHA, ROW_ERROR, ROW_GAP, IMBALANCE, FACE = range(6)
BORDER_STATE_SIZE = 6


class Original(NamedTuple):
    """The constraints as the user gave them, against which every result is checked."""

    rows: int
    start: Array
    column: Array
    entry: Array
    lower: Array
    upper: Array


class Tuning(NamedTuple):
    """How one attempt is run."""

    face_steps: int = 0
    """Active-set steps to try before the interior-point method."""
    iterations: int = 60
    patience: int = 12
    """Iterations without a better error after which the attempt ends."""
    distance: float = 0.0
    """How far from optimal the start is taken to be, in ranges; 0 judges it from the goals."""
    least_centring: float = 0.0
    step_fraction: float = 0.99
    refinements: int = 0
    primal_regularisation: float = 1e-10
    dual_regularisation: float = 1e-9
    emphasis: float = 0.1
    bend: float = 1.0
    guard: float = 1.0


ERROR, VIOLATION, FACTORIZATIONS, STEPS, REPORT_SIZE = range(5)
"""The head of a result. The user's values (p), raw weights (p) and variables (n) follow."""


class Exchange(NamedTuple):
    request: Array
    memory: Array
    result: Array

"""The named tuples of the projection, which is

    minimise α + floor·Σ F_i(x)   subject to   h_k = F_i(x) − slope_k·α − goal_k ≤ 0

and the problem's own limits. An objective has a row for its aspiration, and one of slope 0 for its
limit. F_i is objective i, minimised and without its constant, in units that make its range `span`.
The Lagrangian is a weighted sum: the weight of F_i is the floor plus the multipliers of its rows.
"""

from typing import NamedTuple

from solver_core.ipm.kernels.records import Array


class Border(NamedTuple):
    """The objective rows. Arrays have room for 2p of them unless they say otherwise."""

    span: float
    """Chosen so that weights which sum to 1 give a gradient of about 1, as the engine expects."""
    gain: Array
    """(p,) F_i over the objective of `Form`."""
    user_unit: Array
    """(p,) the user's value of an objective, less its constant, over F_i."""
    value: Array
    """(p,) F_i."""
    weight: Array
    step_weight: Array
    """(p,) each."""
    count: Array
    """(1,) the rows in use."""
    source: Array
    """i for the aspiration of objective i, and p + i for its limit."""
    objective: Array
    goal: Array
    """Each step in α is added to the goals, so α itself is always 0."""
    slope: Array
    excess: Array
    """h_k."""
    slack: Array
    multiplier: Array
    step_slack: Array
    step_multiplier: Array
    demand: Array
    """A row's Newton equation is λ·Δh − slack·Δλ = demand."""
    gradient: Array
    """(p, n) ∇F_i."""
    response: Array
    """(p, size) −L⁻¹·∇F_i: what one more unit of weight adds to a step that is halfway solved."""
    effect: Array
    """(p, size) D⁻¹·L⁻¹·∇F_i: what each entry of such a step adds to F_i."""
    coupling: Array
    """(p, p) effect_i·response_j."""
    system: Array
    """(2p + 1, 2p + 2) the equations for Δλ and Δα, and their right side."""
    state: Array
    """Single numbers, at the indices below."""


STEP_ALPHA, IMBALANCE, TOTAL_WEIGHT, BORDER_STATE_SIZE = range(4)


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

    distance: float = 0.0
    """How far from optimal the start is taken to be, in ranges; 0 judges it from the goals."""
    pressure: float = 1.0
    """The multiplier that a limit starts with; 1 leaves it to the distance."""
    iterations: int = 150
    patience: int = 15
    """Iterations without a better error after which the attempt ends."""
    step_fraction: float = 0.99
    primal_regularisation: float = 1e-11
    dual_regularisation: float = 1e-9
    softness: float = 1.0
    """As in `Settings`."""
    tightest: float = 0.0
    """The least gap that a tiny weight may ask for."""


class Exchange(NamedTuple):
    """What goes into an attempt, and what comes out."""

    request: Array
    """(3, p) aspirations and limits, signed to be minimised and infinite for none; then scales."""
    start: Array
    """An iterate: the scaled x, then y, then a multiplier for each possible row."""
    best: Array
    """The best iterate found, in the same form."""
    result: Array
    """The numbers below, then the user's values (p), raw weights (p) and variables (n)."""


ERROR, VIOLATION, FACTORIZATIONS, REPORT_SIZE = range(4)

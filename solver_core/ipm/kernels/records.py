"""The named tuples that kernels take. Inside a kernel every array is a flat pointer."""

from typing import Any, NamedTuple, TypeAlias

Array: TypeAlias = Any


class Form(NamedTuple):
    """The scaled problem: minimise Σ w_i·f_i(x) subject to lower ≤ A·x ≤ upper.

    The rows of A (CSR: `start`, `column`, `entry`) are the inequalities, a variable's bounds being
    a row of one entry; then the equalities, which end at `constraints`; then the squares, grouped
    by objective. Each finite side of an inequality reads side_sign·(A_r·x − side_bound) ≤ 0.
    The last `limits` inequalities have no entries: each keeps f_i − constant_i below its `upper`.

    f_i = constant_i + linear_i·x + ½ xᵀQ_i x + Σ_r ½ curvature_r·(A_r·x − lower_r)² over its
    squares. The user's value is sign_i·size_i·f_i, the user's variable is column_scale·x, and a
    row is row_scale times the user's. All scales are powers of two, so scaling loses no digit.
    """

    variables: int
    objectives: int
    inequalities: int
    constraints: int
    fixed: int
    """The last so many equalities each fix one variable, which then takes no part in a step."""
    sides: int
    limits: int
    limited: Array
    """(limits,) the objective of each."""
    emphasis: float
    """How many sides a limit on an objective counts for on the central path."""
    start: Array
    column: Array
    entry: Array
    lower: Array
    upper: Array
    row_unit: Array
    """The size against which a row's violation is measured."""
    side_start: Array
    side_sign: Array
    side_bound: Array
    square_start: Array
    """(p + 1,) the rows of each objective's squares."""
    curvature: Array
    constant: Array
    term_start: Array
    """(p + 1,) the terms of each objective: one for each variable in its `linear` or its Q."""
    term_variable: Array
    term_linear: Array
    quadratic_start: Array
    """CSR over the terms: the row of Q_i that belongs to the term's variable."""
    quadratic_column: Array
    quadratic_entry: Array
    stiffness: Array
    """(p,) a typical diagonal entry of each Hessian: what a multiplier is worth in slack."""
    blur: Array
    """(p,) the roundings by which the long sums in each objective's squares can blur the gap."""
    column_scale: Array
    row_scale: Array
    variable_lower: Array
    """In the user's units, as are `variable_upper` and the stored plans."""
    variable_upper: Array
    centre: Array
    """Where a cold start begins."""


class Pattern(NamedTuple):
    """The analysed Newton matrix K = L·D·Lᵀ, in elimination order.

    With row weights d, K = [H + Σ_short d_r·A_rᵀA_r, A_longᵀ; A_long, −1/d]. Short rows are folded
    into the Hessian H; long ones would fill it, so they keep a position of their own. Column j of
    K is the sum of its parts: part_value · Work.weights[part_source], at row part_row.
    """

    size: int
    dense_from: int
    """Where the dense tail begins whose variables can be pinned; `size` if there is none."""
    pins: int
    pin_row: Array
    """(pins,) the constraints that bound a single variable of that tail."""
    position: Array
    """(n,) of each variable."""
    row_position: Array
    """Of each row of A, or −1 if it is short."""
    row_at: Array
    """(size,) the row of A at each position, or −1 for a variable."""
    part_start: Array
    part_row: Array
    part_source: Array
    part_value: Array
    factor_start: Array
    """The columns of L·D, each with the inverse of its pivot in place of the diagonal."""
    factor_row: Array
    row_end: Array
    """Entries are counted back from the end of their column, where those of a panel line up. For
    i < 0, entry factor_start[j + 1] + i lies in row factor_row[row_end[j] + i]."""
    panels: int
    panel_start: Array
    """A panel is a run of at most PANEL columns that have the same rows below it."""
    update_start: Array
    """For each panel, the groups of earlier columns that have entries in its rows."""
    update_first: Array
    update_last: Array
    """A group is update_column[first:last]. Its columns have the same rows from its entry on."""
    update_entry: Array
    update_column: Array
    """Begins with all columns in order, so that a panel is a group."""


PANEL, TILE = 32, 4
"""The most columns of a panel, and the columns that the registers hold at once."""


class Work(NamedTuple):
    """The state of a block of problems: each element holds a value for every lane."""

    weights: Array
    """The p weights of the Hessians, a weight d for each row of A, the number 1, and `gradient`."""
    preference: Array
    """The p objective weights. A limit's multiplier adds to that of its objective's Hessian."""
    gradient: Array
    """(limits, n) of the limited objectives. These are their rows in the Newton matrix."""
    weight_change: Array
    x: Array
    y: Array
    """A multiplier for each constraint: positive on its upper side, negative on its lower."""
    slack: Array
    dual: Array
    values: Array
    level: Array
    """A·x of the constraints."""
    residual: Array
    """∇f + Aᵀy."""
    shift: Array
    """The right side q of each constraint in the Newton system, Δy = d·(A·Δx) + q."""
    step_x: Array
    step_y: Array
    step_level: Array
    step_slack: Array
    step_dual: Array
    side_inverse: Array
    sway: Array
    """What a unit of each side's complementarity does to the homogeneous step in τ."""
    factor: Array
    pivot_terms: Array
    """The sum of the sizes of the terms of each pivot."""
    place: Array
    """Integers: the entry that each row has in the panel being eliminated."""
    places: Array
    """Integers: `place` of each row of an update."""
    chosen: Array
    """Integers: the source and target columns of an update."""
    inverse_pivots: Array
    """Of those sources."""
    tile: Array
    solution: Array
    active_side: Array
    pinned: Array
    """For each column of the dense tail: nonzero while its variable is held on a bound."""
    state: Array
    """Single numbers, at the indices below."""
    rounding: float
    """The relative error of one operation on these numbers."""
    stop: Array
    """The flag that ends a kernel early."""


PRIMAL_ERROR, DUAL_ERROR, GAP, VALUE, CONSTANT = range(5)  # Measured by `evaluate`.
JOB, LIVE, FRESH, JUDGED, AGE = range(5, 10)  # The lane's place in the lockstep loop.
NORMALISER, BARRIER, PROXIMAL, INFEASIBILITY, REACH = range(10, 15)  # Read and left by the steps.
TARGET, STORED, BEST_ERROR, BEST_PRIMAL, BEST_AGE = range(15, 20)  # Of the stopping test.
GAP_WEIGHT = 20  # The target over that of the gap.
KAPPA = 21  # Of the homogeneous step.
BLUR = 22  # The part of the gap that may be nothing but rounding.
STATE_SIZE = 23

ACTIVE_SET, MEHROTRA, HOMOGENEOUS, LONG_STEP, TRANSFER = range(5)
COLD, BLEND, RESUME = range(3)
FAILED, SOLVED, UNFINISHED = range(3)


class Settings(NamedTuple):
    """How a batch of jobs is run."""

    method: int = MEHROTRA
    start: int = COLD
    iterations: int = 60
    patience: int = 15
    """Iterations without a better error after which a job is given up."""
    primal_regularisation: float = 1e-11
    dual_regularisation: float = 1e-8
    tie_regularisation: float = 1e-18
    """The dual one is at least this over a job's tolerance. A tight tolerance comes with a tiny
    weight, whose curvature would be lost in rounding beside the weight 1/δ of an active row."""
    step_fraction: float = 0.99
    """Of the way to the boundary; it rises towards 1 as the predictor succeeds."""
    cold_size: float = 1.0
    """Of the slacks and multipliers of a cold start."""
    start_gap: float = 0.0
    """How far inside the limits a BLEND starts, as a gap, beyond what its parents suggest."""
    softness: float = 1.0
    """How much more a variable gives way than its own curvature says, as a BLEND is read."""
    solves: int = 2
    """Of an ACTIVE_SET step. The second removes the error that regularisation leaves."""
    leniency: float = 1.0
    """How many times the usual gap passes once progress has stopped."""
    precise: bool = False
    """Whether to work with 32 digits, one job at a time."""
    must_step: bool = False
    """Whether a starting point that passes already is improved all the same."""
    keep_unfinished: bool = False
    """Whether to store an iterate that runs out of iterations, for a later RESUME."""
    never_solved: bool = False
    """Whether even a point that passes is left unfinished."""
    relative_gap: bool = False
    """Whether the gap is measured against the objective's value where that exceeds its unit."""


class Jobs(NamedTuple):
    """J points of the store to work on, and what became of each."""

    point: Array
    parents: Array
    """(J, 2) the stored points that a warm start reads; RESUME reads the first."""
    fractions: Array
    """How far each weight lies from the first parent's towards the second's, for a BLEND."""
    reach: Array
    """The part of its step that a TRANSFER took. After other methods, the least error."""
    status: Array


class Store(NamedTuple):
    """The arrays of `Points`, with what turns its weights and values into those of `Form`."""

    weights: Array
    values: Array
    solved: Array
    gaps: Array
    x: Array
    multipliers: Array
    interior: Array
    """For the first points only: slacks, duals and INFEASIBILITY of an unfinished iterate."""
    sizes: Array
    scale: Array
    least_weight: float
    gap_unit: float
    tightest: float
    """The least tolerance that a tiny weight may ask for."""

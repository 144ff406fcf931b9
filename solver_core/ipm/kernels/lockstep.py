"""The loop that advances a block of problems together, refilling each lane as it finishes."""

import numpy as np

from solver_core.ipm.kernels.active_set import active_set_step
from solver_core.ipm.kernels.compiling import inner, kernel
from solver_core.ipm.kernels.homogeneous import homogeneous_step
from solver_core.ipm.kernels.interior import mehrotra_step
from solver_core.ipm.kernels.lanes import any_lane, larger, magnitude, smaller
from solver_core.ipm.kernels.loading import enter_interior, load, unload
from solver_core.ipm.kernels.memory import Packed, get, lanes_of, pointers, put, take_next, unpack
from solver_core.ipm.kernels.optimality import FEASIBLE, evaluate
from solver_core.ipm.kernels.published import long_step, transfer_step
from solver_core.ipm.kernels.records import (
    ACTIVE_SET,
    AGE,
    BEST_AGE,
    BEST_ERROR,
    BEST_PRIMAL,
    BLUR,
    CONSTANT,
    DUAL_ERROR,
    FAILED,
    FRESH,
    GAP,
    GAP_WEIGHT,
    HOMOGENEOUS,
    JOB,
    JUDGED,
    LIVE,
    LONG_STEP,
    MEHROTRA,
    NORMALISER,
    PRIMAL_ERROR,
    PROXIMAL,
    REACH,
    RESUME,
    SOLVED,
    STORED,
    TARGET,
    TRANSFER,
    UNFINISHED,
    VALUE,
    Array,
    Form,
    Jobs,
    Settings,
    Store,
    Work,
)

ACCEPTABLE = 5e-8
"""The error that passes once progress has stopped. Such a point is stored before pressing on."""
_RESOLUTION = 1e-2
"""The gap's unit is at least this part of the value, so that the tightest test can be met."""
_CONTRADICTION = 1e7
"""A gap this large follows from active limits that cannot all hold; guessing does not recover."""
_DIVERGED = 1e40
"""The gap at which a homogeneous iterate, growing for want of a solution, is given up."""
_PRECISELY_FEASIBLE = 1e-12
"""Putting a variable back on its bound can move a row by a thousand times as much."""
_UNTOLD = 100.0
"""An infeasibility as large as a row's own terms shows no progress, however much is made."""
_AHEAD = 1e-2
"""The part of its error that one more step may leave."""
_GRACE = 5
"""Iterations without a better error after which the best acceptable point stands."""
_RUNNING, _WORTH_STORING = -1, -2


@kernel
def run_jobs(
    form: Packed,
    pattern: Packed,
    work: Packed,
    settings: Settings,
    jobs: Jobs,
    store: Store,
    taken: Array,
) -> int:
    """Run jobs into `store` and `jobs`, and count their factorisations.

    Threads share the count of the jobs `taken`, so none waits while another has jobs left.
    """
    scaled, analysed, block = unpack(form), unpack(pattern), unpack(work)
    queue, results = pointers(jobs), pointers(store)
    block.state[LIVE] = 0.0
    more, factorizations = True, 0
    while True:
        block.state[FRESH] = 0.0
        for lane in range(lanes_of(block.x)):
            if more and get(block.state, LIVE, lane) == 0.0:
                job = take_next(taken)
                more = job + 1 < jobs.point.size
                if job < jobs.point.size:
                    load(scaled, block, settings, queue, results, job, lane)
        fresh = any_lane(block.state[FRESH] > 0.0)
        if fresh and settings.method != ACTIVE_SET and settings.start != RESUME:
            if scaled.limits:
                evaluate(scaled, block)
            enter_interior(scaled, block, settings, settings.softness)
        evaluate(scaled, block)
        live = _harvest(scaled, block, settings, queue, results)
        if live < lanes_of(block.x) and more:
            continue
        if live == 0 or block.stop[0]:
            return factorizations
        factorizations += live
        if settings.method == ACTIVE_SET:
            active_set_step(scaled, analysed, block, settings)
        elif settings.method == MEHROTRA:
            mehrotra_step(scaled, analysed, block, settings)
        elif settings.method == HOMOGENEOUS:
            homogeneous_step(scaled, analysed, block, settings)
        elif settings.method == LONG_STEP:
            long_step(scaled, analysed, block, settings)
        else:
            transfer_step(scaled, analysed, block, settings)
        block.state[AGE] += 1.0
        block.state[JUDGED] = 0.0


@inner
def _harvest(form: Form, work: Work, settings: Settings, jobs: Jobs, store: Store) -> int:
    """Free the lanes whose jobs have ended, and count the others."""
    live = 0
    for lane in range(lanes_of(work.x)):
        if get(work.state, LIVE, lane) == 0.0:
            continue
        job = np.int64(get(work.state, JOB, lane))
        status = _RUNNING
        if get(work.state, JUDGED, lane) == 0.0:
            put(work.state, JUDGED, lane, 1.0)
            status = _judge(work, settings, store.gap_unit, lane)
        if status != _RUNNING and status != FAILED:
            point, finished = jobs.point[job], status != UNFINISHED
            unload(form, work, store, point, lane, finished, settings.keep_unfinished)
        if status < 0:
            live += 1
            continue
        if status == FAILED and get(work.state, STORED, lane):
            status = SOLVED
        if status == SOLVED:
            store.solved[jobs.point[job]] = 1
        jobs.status[job] = status
        jobs.reach[job] = get(
            work.state, REACH if settings.method == TRANSFER else BEST_ERROR, lane
        )
        put(work.state, LIVE, lane, 0.0)
    return live


@inner
def _judge(work: Work, settings: Settings, gap_unit: float, lane: int) -> int:
    """The stopping test."""
    state = work.state
    age, primal = get(state, AGE, lane), get(state, PRIMAL_ERROR, lane)
    unit = gap_unit * get(state, NORMALISER, lane)
    value = get(state, VALUE, lane)
    if settings.relative_gap:
        # A large constant must not loosen the test, nor a constant that cancels the rest.
        whole = value + get(state, CONSTANT, lane)
        unit = larger(smaller(magnitude(value), magnitude(whole)), unit)
    gap = get(state, GAP, lane) - get(state, BLUR, lane)
    gap /= larger(unit, _RESOLUTION * magnitude(value))
    hopeless = _CONTRADICTION if settings.method == ACTIVE_SET else _DIVERGED
    if not get(state, GAP, lane) < hopeless:
        return FAILED
    # Iterates rank by their whole gap. Under a wide unit, a stall would leave an early one stored.
    optimality = larger(get(state, DUAL_ERROR, lane), gap * larger(gap_unit, 1.0))
    error = larger(primal, optimality)
    if settings.method != ACTIVE_SET:
        nearness = larger(get(state, BEST_ERROR, lane) * _AHEAD, get(state, TARGET, lane))
        faint = settings.tie_regularisation / nearness
        put(state, PROXIMAL, lane, larger(settings.dual_regularisation, faint))
    may_end = not settings.never_solved and (age > 0 or not settings.must_step)
    judged = larger(get(state, DUAL_ERROR, lane), gap * get(state, GAP_WEIGHT, lane))
    if (
        may_end
        and primal <= (_PRECISELY_FEASIBLE if settings.precise else FEASIBLE)
        and judged <= get(state, TARGET, lane)
    ):
        return SOLVED
    if error < 0.9 * get(state, BEST_ERROR, lane):
        put(state, BEST_ERROR, lane, error)
        put(state, BEST_AGE, lane, age)
        passes = larger(primal, get(state, DUAL_ERROR, lane)) <= ACCEPTABLE
        passes = passes and gap <= ACCEPTABLE * settings.leniency
        if passes and settings.method != ACTIVE_SET and not settings.keep_unfinished:
            put(state, STORED, lane, 1.0)
            return _WORTH_STORING if age < settings.iterations else SOLVED
    if settings.method == HOMOGENEOUS and primal > _UNTOLD:
        put(state, BEST_AGE, lane, age)
    if ACCEPTABLE < primal < 0.9 * get(state, BEST_PRIMAL, lane):
        put(state, BEST_PRIMAL, lane, primal)
        put(state, BEST_AGE, lane, age)
    if age >= settings.iterations:
        return UNFINISHED if settings.keep_unfinished else FAILED
    is_good = get(state, STORED, lane) > 0.0 and get(state, BEST_ERROR, lane) <= ACCEPTABLE
    patience = _GRACE if is_good else settings.patience
    return FAILED if age - get(state, BEST_AGE, lane) > patience else _RUNNING

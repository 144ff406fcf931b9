"""One analysed problem, and the threads that run batches of its weighted problems."""

import os
from concurrent.futures import ThreadPoolExecutor
from itertools import pairwise
from numbers import Integral

import numpy as np

from solver_core.errors import InputError
from solver_core.ipm.analysis import analyse
from solver_core.ipm.kernels.lanes import WIDTH
from solver_core.ipm.kernels.lockstep import run_jobs
from solver_core.ipm.kernels.memory import Packed, lane_arrays
from solver_core.ipm.kernels.records import (
    ACTIVE_SET,
    STATE_SIZE,
    Form,
    Jobs,
    Pattern,
    Settings,
    Store,
    Work,
)
from solver_core.ipm.standard_form import standard_form
from solver_core.problem import Problem

_THREAD_WORTH = 1_000_000
"""The fewest operations of a share of the jobs that repay waking another thread."""
_HEAVY = 1_000_000
"""The operations of a heavy iteration. The factor is left out, as a guess may skip most of it."""
_THREAD_MEMORY = 4 * 2**30
"""Of the blocks of all threads together; a very large factor gets fewer threads."""


def new_work(form: Form, pattern: Pattern, width: int = WIDTH) -> Work:
    """The memory for one block of `width` lanes."""
    rows = form.start.size - 1
    groups = {
        "weights": form.objectives + rows + 1,
        "weight_change values": form.objectives,
        "x residual step_x defect": form.variables,
        "y level shift step_y step_level row_defect active_side": form.constraints,
        "slack dual step_slack step_dual side_inverse": form.sides,
        "pivot inverse_pivot column solution": pattern.size,
        "factor": pattern.factor_row.size,
        "pinned": pattern.size - pattern.dense_from,
        "state": STATE_SIZE,
    }
    lengths = {name: length for names, length in groups.items() for name in names.split()}
    work = Work(**lane_arrays(lengths, width))
    work.weights[-1] = 1.0
    return work


def available_threads() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


class Engine:
    """Scales and analyses a problem once. One thread at a time may call `run`."""

    def __init__(
        self, problem: Problem, threads: int | None = 1, *, unit_plan: bool = True
    ) -> None:
        if threads is not None and (not isinstance(threads, Integral) or threads < 1):
            raise InputError(
                f"must be a whole number of at least 1, not {threads!r}", place="threads"
            )
        self.problem = problem
        self.form, self.limits, self.sizes = standard_form(problem, unit_plan=unit_plan)
        self.pattern = analyse(self.form)
        self.curved_objectives = int(np.count_nonzero(self.form.stiffness))
        columns = np.diff(self.pattern.factor_start).astype(np.float64)
        self._passes = 10 * (self.form.entry.size + self.form.sides + self.form.variables)
        self.effort = int(columns @ columns / 2 + 5 * columns.sum() + self._passes)
        """About how many operations one iteration of one weight takes."""
        self.is_heavy = self._passes > _HEAVY
        """Whether an idle lane or a failed attempt costs enough to be worth avoiding."""
        self._shared = Packed(self.form), Packed(self.pattern)
        self._works = [Packed(new_work(self.form, self.pattern))]
        affordable = _THREAD_MEMORY // sum(array.nbytes for array in self._works[0].record)
        self._threads = max(1, min(threads or available_threads(), affordable))
        self._pool: ThreadPoolExecutor | None = None

    def run(self, settings: Settings, jobs: Jobs, store: Store) -> int:
        """Run all jobs, and count their factorisations.

        Each lane's arithmetic is its own, so threads cannot change a result.
        """
        count = jobs.point.size
        effort = count * self._job_effort(settings)
        shares = min(self._threads, -(-count // WIDTH), effort // _THREAD_WORTH)
        if shares <= 1:
            return run_jobs(*self._shared, self._works[0], settings, jobs, store, 0, count)
        self._pool = self._pool or ThreadPoolExecutor(self._threads - 1, "moqp-block")
        while len(self._works) < shares:
            self._works.append(Packed(new_work(self.form, self.pattern)))
        spans = pairwise(count * share // shares for share in range(shares + 1))
        own, *others = [
            (*self._shared, work, settings, jobs, store, *span)
            for work, span in zip(self._works, spans, strict=False)
        ]
        futures = [self._pool.submit(run_jobs, *arguments) for arguments in others]
        return run_jobs(*own) + sum(future.result() for future in futures)

    def _job_effort(self, settings: Settings) -> int:
        """A job that is only checked needs no factor, and a guess skips most of a dense one."""
        if settings.iterations == 0:
            return self._passes // 2
        if settings.method == ACTIVE_SET and self.pattern.pins:
            return self._passes + self.pattern.factor_row.size // 2
        return self.effort

    def close(self) -> None:
        """End the helper threads. A later `run` starts new ones."""
        if self._pool is not None:
            self._pool.shutdown()
            self._pool = None

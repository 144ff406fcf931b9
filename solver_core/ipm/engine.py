"""One analysed problem, and the threads that run batches of its weighted problems."""

import os
from concurrent.futures import ThreadPoolExecutor
from contextvars import ContextVar
from functools import cached_property, partial
from numbers import Integral

import numpy as np

from solver_core.errors import InputError
from solver_core.ipm.analysis import analyse, effort_of
from solver_core.ipm.interruption import new_flag, run_kernels
from solver_core.ipm.kernels.lanes import WIDTH
from solver_core.ipm.kernels.lockstep import run_jobs
from solver_core.ipm.kernels.memory import Packed
from solver_core.ipm.kernels.records import ACTIVE_SET, Jobs, Settings, Store
from solver_core.ipm.standard_form import standard_form
from solver_core.ipm.workspace import LANES, PRECISE, SINGLE, new_work
from solver_core.problem import Floats, Problem

_THREAD_WORTH = 1_000_000
"""The fewest operations of a share of the jobs that repay waking another thread."""
TIGHTEST_IF_HEAVY = 2e-11
"""A heavy problem's ties are broken to 1e-4 of a range: two more digits take twice as long."""
HEAVY = 500_000
"""The operations of a heavy iteration. The factor is left out, as a guess may skip most of it."""
_WORTH_ALONE = {1: 300_000, 2: 400_000, 3: 3_000_000, 4: 4_000_000}
"""From so many operations an iteration, so many problems are faster without idle lanes. Smaller
ones gain too little to repay compiling another kernel."""
_ALWAYS_ALONE = 100_000_000
"""The dense panels of such a factor fill the registers without lanes."""
_PRECISE_COST = 4
"""Of an operation on one precise number, against one on all lanes."""
_THREAD_MEMORY = 4 * 2**30
"""Of the blocks of all threads together; a very large factor gets fewer threads."""

without_lanes: ContextVar[bool] = ContextVar("without_lanes", default=False)
"""While it is set, even small problems are solved one at a time, and lanes are never compiled."""


def available_threads() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


class Engine:
    """Scales and analyses a problem once. One thread at a time may call `run`.

    `worst` and `units` are as for `standard_form`. Without a `pool`, each run starts its threads.
    """

    def __init__(
        self,
        problem: Problem,
        threads: int | None = 1,
        worst: Floats | None = None,
        units: Floats | None = None,
        pool: ThreadPoolExecutor | None = None,
    ) -> None:
        if threads is not None and (not isinstance(threads, Integral) or threads < 1):
            raise InputError(
                f"must be a whole number of at least 1, not {threads!r}", place="threads"
            )
        self.problem, self.worst, self.threads = problem, worst, threads or available_threads()
        self.pool = pool
        self.form, self.limits, self.sizes = standard_form(problem, worst, units)
        self.pattern = analyse(self.form)
        self.curved_objectives = int(np.count_nonzero(self.form.stiffness))
        self.effort, self._passes = effort_of(self.form, self.pattern)
        self.is_heavy = self._passes > HEAVY
        """Whether an idle lane or a failed attempt costs enough to be worth avoiding."""
        self.tightest = TIGHTEST_IF_HEAVY if self.is_heavy else 1e-13
        self._form, self._pattern, self._stop = Packed(self.form), Packed(self.pattern), new_flag()
        self._works: dict[int, list[Packed]] = {LANES: [], SINGLE: [], PRECISE: []}

    def in_units(self, units: Floats) -> "Engine":
        return Engine(self.problem, self.threads, self.worst, units, self.pool)

    def run(self, settings: Settings, jobs: Jobs, store: Store) -> int:
        """Run all jobs, and count their factorisations.

        Each lane's arithmetic is its own, and the kind of number follows from the jobs and from
        `without_lanes` alone, so neither threads nor the cache can change a result.
        """
        count, effort = jobs.point.size, self._job_effort(settings)
        kind, pattern = LANES, self._pattern
        is_large = self.effort > _WORTH_ALONE.get(count, _ALWAYS_ALONE)
        if settings.precise:
            kind, pattern = PRECISE, self._precise_pattern
            effort *= _PRECISE_COST * WIDTH
        elif without_lanes.get() or (is_large and not self._guesses_by_pins(settings)):
            kind = SINGLE
        blocks = -(-count // WIDTH) if kind == LANES else count
        shares = max(min(self.threads, blocks, count * effort // _THREAD_WORTH), 1)
        works = self._blocks(kind, pattern, shares)
        batch = settings, jobs, store, np.zeros(1, np.int64)
        calls = [partial(run_jobs, self._form, pattern, work, *batch) for work in works]
        most = effort * max(settings.iterations, 1) * -(-count // WIDTH)
        return sum(run_kernels(calls, self._stop, most, self.pool))

    @cached_property
    def _precise_pattern(self) -> Packed:
        return Packed(analyse(self.form, precise=True))

    def _blocks(self, kind: int, pattern: Packed, wanted: int) -> list[Packed]:
        works = self._works[kind]
        while len(works) < wanted:
            if works and (len(works) + 1) * works[0].nbytes > _THREAD_MEMORY:
                break
            works.append(Packed(new_work(self.form, pattern.record, kind, self._stop)))
        return works[:wanted]

    def _guesses_by_pins(self, settings: Settings) -> bool:
        return settings.method == ACTIVE_SET and self.pattern.pins > 0

    def _job_effort(self, settings: Settings) -> int:
        """A job that is only checked needs no factor, and a guess skips most of a dense one."""
        if settings.iterations == 0:
            return self._passes // 2
        if self._guesses_by_pins(settings):
            return self._passes + int(self.pattern.factor_start[-1]) // 2
        return self.effort

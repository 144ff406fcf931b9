"""A growing set of weighted problems and their solutions."""

from collections import Counter
from functools import reduce

import numpy as np
from numpy.typing import NDArray

from solver_core.ipm.engine import Engine
from solver_core.ipm.kernels.records import COLD, FAILED, SOLVED, Jobs, Settings, Store
from solver_core.problem import Floats, Indices

TIE_WEIGHT = 2e-7
"""Stands for a weight of zero. Any optimum of positive weights is efficient, so this breaks ties,
and it costs the weighted value at most this much for each such objective."""
TOLERANCE = 1e-9
"""On the scaled dual residual and the scaled gap."""
_RESOLVED = 1e-6
"""The tolerance is at most this part of the least weight, or its objective would be ignored."""
_TIGHTEST = 1e-13


class Points:
    """Point k minimises Σ weights[k]·signs·f / scale. Its `values` are signs·f."""

    def __init__(self, engine: Engine, capacity: int = 8) -> None:
        self.engine = engine
        self.scale = engine.sizes
        self.least_weight = 0.0
        """What smaller weights are raised to: TIE_WEIGHT once `scale` is known."""
        self.gap_unit = 1.0
        self.count = 0
        self.next_guess = 0
        """The number of points from which guessing the active set is worth trying."""
        self.tally: Counter[str] = Counter()
        form = engine.form
        self.weights = np.empty((capacity, form.objectives))
        self.values = np.empty((capacity, form.objectives))
        self.solved = np.empty(capacity, bool)
        self.gaps = np.empty(capacity)
        self.x = np.empty((capacity, form.variables))
        self.multipliers = np.empty((capacity, form.constraints))
        self.interior = np.empty((0, 2 * form.sides + 1))
        self._scaled_values = np.empty((capacity, form.objectives))

    def add(self, weights: Floats) -> Indices:
        """Append unsolved points and return their indices."""
        first, self.count = self.count, self.count + len(weights)
        if self.count > len(self.weights):
            for name in (*_COLUMNS, "_scaled_values"):
                setattr(self, name, _enlarged(getattr(self, name), first, 2 * self.count))
        self.weights[first : self.count] = weights
        self.solved[first : self.count] = False
        return np.arange(first, self.count)

    def keep(self, first: int, kept: Indices) -> None:
        """Replace the points from index `first` on by those at `kept`."""
        self.count = first + kept.size
        self.copy(kept, np.arange(first, self.count))

    def copy(self, source: Indices, target: Indices) -> None:
        for name in _COLUMNS:
            column = getattr(self, name)
            column[target] = column[source]

    def set_scale(self, scale: Floats) -> None:
        """Change what the weights mean, keeping each point's duals in proportion to its costs."""
        ids = np.arange(self.count)
        before = self.solver_weights(ids).sum(axis=1)
        self.scale = scale
        change = self.solver_weights(ids).sum(axis=1) / before
        self.multipliers[ids] *= change[:, None]
        self.gaps[ids] *= change
        held = min(self.count, len(self.interior))
        self.interior[:held, self.engine.form.sides :] *= change[:held, None]

    def solver_weights(self, ids: Indices, engine: Engine | None = None) -> Floats:
        """The weights on the objectives of an engine's own form."""
        sizes = (engine or self.engine).sizes
        return np.maximum(self.weights.take(ids, axis=0), self.least_weight) * (sizes / self.scale)

    def jobs(self, ids: Indices, engine: Engine | None = None) -> Jobs:
        """Jobs that start each point from itself, if they are run warm."""
        weights = self.solver_weights(ids, engine)
        if self.least_weight:
            least = reduce(np.minimum, weights.T) / reduce(np.add, weights.T)
            tolerance = np.minimum(np.maximum(_RESOLVED * least, _TIGHTEST), TOLERANCE)
        else:
            tolerance = np.full(ids.size, TOLERANCE)
        halves = np.full((ids.size, 2), 0.5)
        return Jobs(
            point=ids,
            weights=weights,
            tolerance=tolerance,
            gap_unit=np.full(ids.size, self.gap_unit),
            parents=ids.repeat(2).reshape(-1, 2),
            shares=halves,
            dual_shares=halves,
            expected_gap=np.zeros(ids.size),
            old_weights=weights,
            reach=np.zeros(ids.size),
            status=np.zeros(ids.size, np.int64),
            factorizations=np.zeros(ids.size, np.int64),
        )

    def jobs_from(self, ids: Indices, sources: Indices) -> Jobs:
        """Jobs that start each point from another."""
        parents = sources.repeat(2).reshape(-1, 2)
        return self.jobs(ids)._replace(parents=parents, old_weights=self.solver_weights(sources))

    def run(
        self, settings: Settings, jobs: Jobs, engine: Engine | None = None
    ) -> NDArray[np.bool_]:
        """Run the jobs and say which are solved. One that fails leaves its point as it was."""
        engine = engine or self.engine
        if settings.keep_unfinished and len(self.interior) < self.count:
            self.interior = _enlarged(self.interior, len(self.interior), 2 * self.count)
        store = Store(self.x, self.multipliers, self._scaled_values, self.gaps, self.interior)
        engine.run(settings, jobs, store)
        solved, written = jobs.status == SOLVED, jobs.point[jobs.status != FAILED]
        self.values[written] = self._scaled_values.take(written, axis=0) * engine.sizes
        self.solved[jobs.point[solved]] = True
        self.tally["factorizations"] += int(jobs.factorizations.sum())
        self.tally["cold_starts"] += jobs.point.size * (settings.start == COLD)
        return solved


_COLUMNS = ("weights", "values", "solved", "gaps", "x", "multipliers")


def subset(jobs: Jobs, chosen: NDArray[np.bool_]) -> Jobs:
    rows = chosen.nonzero()[0]
    return Jobs(*(column.take(rows, axis=0) for column in jobs))


def _enlarged(array: np.ndarray, used: int, capacity: int) -> np.ndarray:
    larger = np.zeros((capacity, *array.shape[1:]), array.dtype)
    larger[:used] = array[:used]
    return larger

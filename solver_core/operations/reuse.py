"""Starting each front from the one before, for as long as that pays.

On the previous mesh and plans a front takes about half the time. But that mesh was refined for
another front, and from step to step its error bound grows, at times a hundredfold.
"""

from collections.abc import Mapping
from typing import Any

from solver_core.front.goal import DEFAULT_POINTS
from solver_core.front.growth import compute_front
from solver_core.front.result import Front
from solver_core.problem import Problem

_WORN = 1.25
"""A mesh whose bound has grown this much since it was fresh is not handed on."""
_TOO_COARSE = 1.5
"""Past this, a fresh front with fewer points would have been as good, and as quick."""
_LONGEST_REST = 16
_LONGEST_CHAIN = 8
"""The fresh bound goes out of date too: a later front may be far easier to mesh."""
_ADAPTIVE = ("tolerance", "time_limit", "limits", "region")


class MeshReuse:
    """Ask `start` before each front. If it gave one, ask `accepts` after."""

    def __init__(self) -> None:
        self._fresh_bound = 0.0
        self._moved: Front | None = None
        self._chain = self._rest = self._last_rest = 0

    def start(self, previous: Front | None, options: Mapping[str, Any]) -> Front | None:
        """The front to start from, given the `options` of `compute_front`.

        A fixed mesh suits only a fixed number of points, and not a run that is to be a comparison.
        """
        if previous is None or not previous.complete or any(map(options.get, _ADAPTIVE)):
            return None
        if options.get("method", "default") != "default" or not options.get("warm_start", True):
            return None
        if not 0.9 <= len(previous) / (options.get("points") or DEFAULT_POINTS) <= 1.1:
            return None
        if previous is not self._moved:
            self._fresh_bound, self._chain = previous.error_bound, 0
        if self._rest:
            self._rest -= 1
            return None
        self._chain += 1
        is_worn = previous.error_bound > _WORN * self._fresh_bound or self._chain > _LONGEST_CHAIN
        return None if is_worn else previous

    def accepts(self, front: Front) -> bool:
        """If not, compute it afresh. After each refusal in a row, more fronts start afresh."""
        good = front.complete and front.error_bound <= _TOO_COARSE * self._fresh_bound
        self._moved = front if good else None
        self._rest = self._last_rest = 0 if good else min(2 * self._last_rest + 1, _LONGEST_REST)
        return good


class FrontSeries:
    """The fronts of one problem after another, each much like the last."""

    def __init__(self) -> None:
        self._reuse = MeshReuse()
        self._previous: Front | None = None

    def compute(self, problem: Problem, **options: Any) -> Front:
        start = self._reuse.start(self._previous, options)
        front = compute_front(problem, start=start, **options)
        if start is not None and not self._reuse.accepts(front):
            front = compute_front(problem, **options)
        self._previous = front
        return front

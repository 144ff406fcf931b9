"""Projections under limits that leave little room, or none."""

import math
from collections.abc import Hashable, Mapping, Sequence

import numpy as np

from solver_core.errors import ConvergenceError, InfeasibleError
from solver_core.navigation.arguments import Limits
from solver_core.navigation.projection import SAME_VALUE
from solver_core.navigation.projector import Answer, Projector
from solver_core.problem import Floats, Problem

LIMIT_TOLERANCE = 5e-7
"""The part of its objective's range by which a limit may be missed: an ideal value that was
typed from its printed digits can still be kept."""
_RETRIES = ((False, 1e-11), (False, 1e-9), (True, 1e-8), (True, 3e-7))
"""Limits that only one point or one face keeps have no finite multipliers, so they get the least
of these parts of a range that lets the method converge; the last two also get the slow attempts."""


class LimitedProjector:
    """Goals are signed so that less is better, and infinite where there is none.

    `settled` has the best values of the objectives that seem to conflict with no other.
    """

    def __init__(
        self,
        problem: Problem,
        ranges: Floats,
        start: Floats | None = None,
        settled: Mapping[int, float] | None = None,
    ) -> None:
        self.ranges = ranges
        self.range_list: list[float] = ranges.tolist()
        self._problem = problem
        self._projector = Projector(problem, ranges, start)
        self._settled = settled or {}
        self._none = [math.inf] * ranges.size
        self._eased: tuple[Limits, float] = ({}, 0.0)

    @property
    def factorizations(self) -> int:
        return self._projector.factorizations

    def solve(
        self, goals: list[float], scale: list[float], limits: Limits, memory: Hashable
    ) -> Answer:
        """A hopeless wish for a settled objective must not drown out the wishes for the others."""
        if self._settled:
            others = [math.inf if i in self._settled else goal for i, goal in enumerate(goals)]
            if others != goals and others != self._none:
                answer = self._within(others, scale, limits, (memory, "unsettled"))
                signed = answer.values * self._problem.signs - SAME_VALUE * self.ranges
                if all(signed[i] <= best for i, best in self._settled.items()):
                    return answer
        return self._within(goals, scale, limits, memory)

    def _within(
        self, goals: list[float], scale: list[float], limits: Limits, memory: Hashable
    ) -> Answer:
        eased = self._eased[1] if limits == self._eased[0] else 0.0
        request = goals + self._signed(limits, eased) + scale
        answer = self._projector.solve(request, memory, persist=not limits)
        if answer is not None:
            return answer
        if limits:
            miss = self._least_miss(limits)[0]
            if miss > LIMIT_TOLERANCE:
                raise self._conflict(limits)
            for persist, margin in _RETRIES:
                eased = max(miss + margin, 0.0)
                request = goals + self._signed(limits, eased) + scale
                answer = self._projector.solve(request, memory, persist=persist)
                if answer is not None:
                    self._eased = (dict(limits), eased)
                    return answer
        raise _no_convergence()

    def _signed(self, limits: Limits, eased: float = 0.0) -> list[float]:
        signed = self._none.copy()
        for name, value in limits.items():
            i = self._problem.objective_index(name)
            signed[i] = self._problem.objectives[i].sign * value + eased * self.range_list[i]
        return signed

    def _least_miss(self, limits: Limits) -> tuple[float, Answer]:
        """Project the limits as an aspiration: the part of a range by which they must be missed."""
        signed = self._signed(limits)
        answer = self._projector.solve(
            signed + self._none + self.range_list, "limits", persist=True
        )
        if answer is None:
            raise _no_convergence()
        return float(np.max((answer.values * self._problem.signs - signed) / self.ranges)), answer

    def _conflict(self, limits: Limits) -> InfeasibleError:
        """Name limits that cannot hold together, though they could without any one of them."""
        needed = dict(limits)
        for name in limits:
            rest = {other: value for other, value in needed.items() if other != name}
            if rest and self._least_miss(rest)[0] > LIMIT_TOLERANCE:
                needed = rest
        message = conflict_in_words(self._problem, needed, list(needed))
        if len(needed) == 1:
            index = self._problem.objective_index(*needed)
            message += f" Its best value is {self._least_miss(needed)[1].values[index]:.8g}."
        return InfeasibleError(message, conflict=list(needed))


def conflict_in_words(problem: Problem, limits: Limits, names: Sequence[str]) -> str:
    signs = dict(zip(problem.objective_names, problem.signs, strict=True))
    *first, last = [
        f"{name} {'≤' if signs[name] > 0 else '≥'} {limits[name]:.8g}" for name in names
    ]
    if not first:
        return f"The limit {last} cannot hold."
    return f"The limits {', '.join(first)} and {last} cannot hold together."


def _no_convergence() -> ConvergenceError:
    return ConvergenceError("The solver found no verified plan for this aspiration.")

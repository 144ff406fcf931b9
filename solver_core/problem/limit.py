"""One side of a variable's bounds or of a constraint, as something to show to the user."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, Protocol, cast, runtime_checkable

from solver_core.problem.arrays import Floats
from solver_core.problem.model import Problem


@dataclass(frozen=True)
class Limit:
    """The `side` of the variable or constraint at `index`. An `equality` has both at `bound`."""

    kind: Literal["variable", "constraint"]
    index: int
    name: str
    side: Literal["lower", "upper"]
    bound: float
    equality: bool
    unit: str


@runtime_checkable
class Wording(Protocol):
    """A `Problem.model` that can speak of limits in its own terms. None means that it cannot."""

    def describe_limit(self, limit: Limit) -> tuple[str, str] | None:
        """What the limit says, and the unit in which it would be relaxed."""

    def describe_conflict(self, limits: Sequence[Limit], multipliers: Floats) -> str | None:
        """Why these limits, added up with `multipliers`, cannot hold together."""


def wording_of(problem: Problem) -> Wording | None:
    # Python caches `issubclass` for a protocol, but not `isinstance`, and a plan has many limits.
    return cast(Wording, problem.model) if issubclass(type(problem.model), Wording) else None


def limit_at(problem: Problem, position: int, upper: bool) -> Limit:
    """`position` counts the variables first, and then the constraints."""
    kind: Literal["variable", "constraint"]
    if position < problem.lower.size:
        kind, index, lows, highs = "variable", position, problem.lower, problem.upper
        name, unit = problem.variable_names[index], problem.variable_units[index]
    else:
        kind, index = "constraint", position - problem.lower.size
        lows, highs = problem.row_lower, problem.row_upper
        name, unit = problem.constraint_names[index], ""
    bound = float(highs[index] if upper else lows[index])
    equality = bool(lows[index] == highs[index])
    return Limit(kind, index, name, "upper" if upper else "lower", bound, equality, unit)


def describe(problem: Problem, limit: Limit) -> tuple[str, str]:
    """What the limit says, such as "constraint 'hours' ≤ 14", and its unit."""
    if (wording := wording_of(problem)) and (worded := wording.describe_limit(limit)):
        return worded
    relation = "=" if limit.equality else "≤" if limit.side == "upper" else "≥"
    text = f"{limit.kind} '{limit.name}' {relation} {limit.bound + 0.0:.10g} {limit.unit}"
    return text.rstrip(), limit.unit

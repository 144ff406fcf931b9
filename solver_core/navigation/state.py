"""One moment of a search."""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from functools import cached_property
from types import MappingProxyType
from typing import Literal, TypeAlias

import numpy as np

from solver_core.problem import Floats, Plan, Problem
from solver_core.problem.plan import verified_plan

Kind: TypeAlias = Literal["efficient", "undominated", "dominated"]
"""A point is on the front, beyond every plan's reach, or beaten by some plan."""

DEFAULT_SPEED = 0.04
SLOWEST, FASTEST = 1e-4, 0.5


@dataclass(frozen=True, eq=False, kw_only=True)
class SearchState:
    """Where a search stands, in the user's units and signs. It never changes.

    `values` = f(x) + u·offset. While u > 0 they belong to no plan: after an undominated start they
    are on a shifted copy of the front, and after a dominated one they are on the way to `target`.
    """

    problem: Problem = field(repr=False)
    action: str
    """What led here, for a history or an Undo entry: "Start from the ideal"."""
    kind: Kind
    """Of `origin`, the point where the search began."""
    origin: Floats
    u: float
    offset: Floats
    values: Floats
    x: Floats = field(repr=False)
    weights: Floats
    """On the raw objectives: those of `x`, or of `target` while there is one."""
    aspiration: Floats
    scale: Floats
    limits: Mapping[str, float] = field(default_factory=dict)
    """The fixed objectives, each with the worst value allowed."""
    base: Floats
    direction: Floats
    """The race aims at base + t·direction."""
    t: float = 0.0
    speed: float = DEFAULT_SPEED
    """The change of t in one step."""
    target: Floats | None = None
    """The values of the efficient plan where the way from a dominated start will end."""
    target_x: Floats | None = field(default=None, repr=False)
    ended: bool = False
    """Whether the last move was stopped by the end of the front or by the limits."""
    notice: str = ""
    """Why, in words."""

    def __post_init__(self) -> None:
        for each in fields(self):
            value = getattr(self, each.name)
            if isinstance(value, np.ndarray) and value.flags.writeable:
                frozen = value.astype(np.float64)
                frozen.flags.writeable = False
                vars(self)[each.name] = frozen
        vars(self)["limits"] = MappingProxyType(dict(self.limits))

    @property
    def is_real(self) -> bool:
        """Whether `values` are those of a plan."""
        return self.u == 0

    @property
    def is_interior(self) -> bool:
        """Whether the search is still on its way from a dominated start."""
        return self.kind == "dominated" and self.u > 0

    @cached_property
    def plan(self) -> Plan | None:
        """The plan, checked on the original data; None until u is 0."""
        return verified_plan(self.problem, self.x, self.weights) if self.is_real else None

    @property
    def hint(self) -> str:
        """One line on what to do next."""
        if self.notice:
            return self.notice
        if self.is_interior:
            return (
                "Not yet a real plan: step forward, or change the aspiration. Nothing gets worse."
            )
        if not self.is_real:
            return "Not yet a real plan: steer toward what matters most, and lower u to 0."
        return "Drive along the front, turn toward an objective, or fix one that is good enough."

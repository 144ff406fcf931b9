"""The dispatch model: a fleet of running plants that follows a demand forecast."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from solver_core.errors import InputError
from solver_core.models import dispatch_wording
from solver_core.models.dispatch_rules import BY_STEP, find_faults
from solver_core.models.plain import from_plain, frozen_array, names, to_plain
from solver_core.problem import Floats, Objective, Problem, size_limits
from solver_core.problem.arrays import Sparse
from solver_core.problem.limit import Limit

OBJECTIVES = ("cost", "wear", "demand_error", "co2")
DEFAULT_OBJECTIVES = OBJECTIVES[:3]


@dataclass(frozen=True, eq=False, init=False, repr=False)
class Dispatch:
    """K plants over T steps. It never changes; `dataclasses.replace` makes a checked variant.

    Limits, ramps, costs and co2 are kept as (K, T) arrays, and may be given as one number or one
    per plant. The variables of the problem are the outputs in MW, plant by plant.
    """

    plants: tuple[str, ...]
    times: tuple[str, ...]
    """When each step starts, as text to show: "2020-07-22 10:05", "10:05" or "2"."""
    minutes: Floats
    """(T,) the length of each step."""
    demand: Floats
    """(T,) in MW."""
    initial: Floats
    """(K,) the output before the first step."""
    p_min: Floats
    p_max: Floats
    ramp_up: Floats
    """In MW per minute, on the way into each step. Infinite where there is no limit."""
    ramp_down: Floats
    cost_linear: Floats
    """Per MWh."""
    cost_quadratic: Floats
    """Per MW²h."""
    co2: Floats | None
    """In t per MWh, if known."""
    wear_weight: Floats
    """(K,) the factor on each plant's squared changes."""
    objectives: tuple[str, ...]
    """Those of `OBJECTIVES` that are on. Holding demand takes `demand_error` out."""
    hold_demand: bool
    name: str
    currency: str
    assumptions: tuple[str, ...]
    """What was supposed where the source was silent. They become the problem's notes."""

    def __init__(
        self,
        plants: Sequence[str],
        *,
        demand: ArrayLike,
        minutes: ArrayLike,
        initial: ArrayLike,
        p_max: ArrayLike,
        cost_linear: ArrayLike,
        p_min: ArrayLike = 0.0,
        ramp_up: ArrayLike = np.inf,
        ramp_down: ArrayLike = np.inf,
        cost_quadratic: ArrayLike = 0.0,
        co2: ArrayLike | None = None,
        wear_weight: ArrayLike = 1.0,
        times: Sequence[str] | None = None,
        objectives: Sequence[str] = DEFAULT_OBJECTIVES,
        hold_demand: bool = False,
        name: str = "Dispatch",
        currency: str = "currency",
        assumptions: Sequence[str] = (),
    ) -> None:
        plants = names(plants, "plant")
        count, steps = len(plants), np.size(np.asarray(demand, dtype=object))
        if steps == 0:
            raise InputError("a dispatch needs at least one step of demand")
        size_limits.require_within(count * steps, size_limits.MAX_NONZEROS, "plant steps")
        labels = tuple(map(str, range(1, steps + 1) if times is None else times))
        if len(labels) != steps:
            raise InputError(f"{steps} steps need as many times, not {len(labels)}")
        grids = (p_min, p_max, ramp_up, ramp_down, cost_linear, cost_quadratic, co2)
        values = {
            "minutes": frozen_array(minutes, (steps,), "minutes"),
            "demand": frozen_array(demand, (steps,), "demand"),
            "initial": frozen_array(initial, (count,), "initial"),
            "wear_weight": frozen_array(wear_weight, (count,), "wear_weight"),
        } | {
            field: frozen_array(given, (count, steps), field)  # type: ignore[arg-type]
            for field, given in zip(BY_STEP, grids, strict=True)
            if given is not None or field != "co2"
        }
        for fault in find_faults(values):
            raise InputError(fault.cause, place=fault.place(plants))
        vars(self).update(
            {"co2": None} | values,
            plants=plants,
            times=labels,
            objectives=_chosen(objectives, hold_demand, co2 is not None),
            hold_demand=bool(hold_demand),
            name=str(name),
            currency=str(currency),
            assumptions=tuple(map(str, assumptions)),
        )

    def __repr__(self) -> str:
        return f"<Dispatch {self.name!r}: {len(self.plants)} plants, {self.steps} steps>"

    @property
    def steps(self) -> int:
        return len(self.times)

    @property
    def hours(self) -> Floats:
        """(T,) the length of each step."""
        return self.minutes / 60

    def problem(self) -> Problem:
        """Its constraints are "ramp PLANT[STEP]" and, if demand is held, "demand[STEP]"."""
        size_limits.require_within(self.p_max.size, size_limits.MAX_VARIABLES, "variables")
        steps = range(1, self.steps + 1)
        variables = [f"{plant}[{step}]" for plant in self.plants for step in steps]
        changes, before = self._changes()
        lowest = before - (self.ramp_down * self.minutes).ravel()
        highest = before + (self.ramp_up * self.minutes).ravel()
        limited = np.flatnonzero(np.isfinite(lowest) | np.isfinite(highest))
        held = np.arange(self.steps if self.hold_demand else 0)
        return Problem(
            [self.objective(name) for name in self.objectives],
            lower=self.p_min.ravel(),
            upper=self.p_max.ravel(),
            matrix=sparse.vstack([changes[limited], self._totals()[held]]),
            row_lower=np.concatenate([lowest[limited], self.demand[held]]),
            row_upper=np.concatenate([highest[limited], self.demand[held]]),
            name=self.name,
            variable_names=variables,
            variable_units=("MW",) * len(variables),
            constraint_names=[f"ramp {variables[index]}" for index in limited]
            + [f"demand[{step + 1}]" for step in held],
            notes=self.assumptions,
            model=self,
        )

    def objective(self, name: str) -> Objective:
        """One of `OBJECTIVES`, whether it is on or not."""
        nothing = np.zeros(self.p_max.size)
        if name == "cost":
            curvature = sparse.diags_array((2 * self.hours * self.cost_quadratic).ravel())
            linear = (self.hours * self.cost_linear).ravel()
            return Objective(name, linear, quadratic=curvature, unit=self.currency)
        if name == "wear":
            changes, before = self._changes()
            weights = np.repeat(self.wear_weight, self.steps)
            worn = np.flatnonzero(weights)
            return Objective(
                name,
                nothing,
                squares=changes[worn],
                targets=before[worn],
                square_weights=weights[worn],
                unit="MW²",
            )
        if name == "demand_error":
            return Objective(name, nothing, squares=self._totals(), targets=self.demand, unit="MW²")
        if name == "co2" and self.co2 is not None:
            return Objective(name, (self.hours * self.co2).ravel(), unit="t")
        raise InputError(f"this dispatch has no objective '{name}'")

    def schedule(self, x: ArrayLike) -> Floats:
        """The output (K, T) in MW of one plan's variables, or (N, K, T) of many."""
        outputs = np.asarray(x, dtype=np.float64)
        return outputs.reshape(*outputs.shape[:-1], len(self.plants), self.steps)

    def surplus(self, x: ArrayLike) -> Floats:
        """Total output less demand at each step, in MW."""
        return self.schedule(x).sum(axis=-2) - self.demand

    def rms_error(self, x: ArrayLike) -> Floats:
        """The root mean square of the demand error over the steps, in MW."""
        return np.sqrt(np.mean(self.surplus(x) ** 2, axis=-1))

    def window(self, start: int, steps: int, initial: ArrayLike | None = None) -> "Dispatch":
        """`steps` steps from index `start` (0 is the first), optionally from a new output."""
        if start < 0 or steps < 1 or start + steps > self.steps:
            raise InputError(
                f"steps {start + 1} to {start + steps} are not within the forecast's {self.steps}"
            )
        part = slice(start, start + steps)
        cut = {
            field: getattr(self, field)[..., part]
            for field in (*BY_STEP, "minutes", "demand")
            if getattr(self, field) is not None
        }
        cut["initial"] = self.initial if initial is None else initial
        return replace(self, times=self.times[part], **cut)

    def describe_limit(self, limit: Limit) -> tuple[str, str] | None:
        return dispatch_wording.describe_limit(self, limit)

    def describe_conflict(self, limits: Sequence[Limit], multipliers: Floats) -> str | None:
        return dispatch_wording.describe_conflict(self, limits, multipliers)

    def to_data(self) -> dict[str, Any]:
        """Plain data for strict JSON, from which `from_data` makes the same dispatch."""
        return {"kind": "dispatch", "version": 1} | {
            each.name: to_plain(getattr(self, each.name), compact=each.name in BY_STEP)
            for each in fields(self)
        }

    @classmethod
    def from_data(cls, data: Mapping[str, Any]) -> "Dispatch":
        return from_plain(cls, "dispatch", data)

    def _changes(self) -> tuple[Sparse, Floats]:
        """D and b such that D·x − b is each plant's change of output into each step."""
        difference = sparse.eye_array(self.steps) - sparse.eye_array(self.steps, k=-1)
        before = np.zeros(self.p_max.shape)
        before[:, 0] = self.initial
        changes = sparse.kron(sparse.eye_array(len(self.plants)), difference, format="csr")
        return changes, before.ravel()

    def _totals(self) -> Sparse:
        every_plant = sparse.csr_array(np.ones((1, len(self.plants))))
        return sparse.kron(every_plant, sparse.eye_array(self.steps), format="csr")


def _chosen(objectives: Sequence[str], hold_demand: bool, has_co2: bool) -> tuple[str, ...]:
    for name in objectives:
        if name not in OBJECTIVES:
            raise InputError(f"a dispatch has no objective '{name}', only {', '.join(OBJECTIVES)}")
    if "co2" in objectives and not has_co2:
        raise InputError("the objective co2 needs a co2 column (t per MWh) in the plants table")
    chosen = [name for name in objectives if not (hold_demand and name == "demand_error")]
    if not chosen:
        raise InputError("a dispatch needs at least one objective")
    return tuple(dict.fromkeys(chosen))

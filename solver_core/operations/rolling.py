"""A horizon that moves along a forecast, and the steps that are applied on the way."""

from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from functools import cached_property
from numbers import Integral

import numpy as np

from solver_core.errors import InputError
from solver_core.models.dispatch import Dispatch
from solver_core.models.dispatch_rules import BY_STEP
from solver_core.models.variants import Variant
from solver_core.problem import Floats, Indices, Plan, Problem, size_limits
from solver_core.problem.plan import FEASIBILITY


@dataclass(frozen=True, eq=False)
class Step:
    """The output (K,) in MW that was applied for one step, and what that step came to."""

    time: str
    demand: float
    plants: tuple[str, ...]
    output: Floats
    values: dict[str, float]
    """Of cost, wear, demand_error and, where it is known, co2."""

    @property
    def total(self) -> float:
        return float(self.output.sum())


@dataclass(frozen=True, eq=False)
class Rolling:
    """`horizon` steps of `forecast` from index `position`, with the fleet at `output` before them.

    Past the end of the forecast its last step is repeated. So every step gets a decision, and every
    problem has the same size, which keeps an aspiration meaningful and the analysis reusable.
    """

    forecast: Dispatch
    horizon: int
    position: int
    output: Floats

    @classmethod
    def begin(cls, source: Problem | Dispatch, horizon: int | None = None) -> "Rolling":
        """Stand before the first step. The horizon is the whole forecast unless it is given."""
        forecast = forecast_in(source)
        steps = forecast.steps if horizon is None else horizon
        if not isinstance(steps, Integral) or steps < 1:
            raise InputError(f"must be a whole number of steps, not {steps!r}", place="horizon")
        size_limits.require_within(
            steps * len(forecast.plants), size_limits.MAX_VARIABLES, "variables"
        )
        return cls(forecast, int(steps), 0, forecast.initial)

    @property
    def remaining(self) -> int:
        """The steps of the forecast that are still to be decided."""
        return self.forecast.steps - self.position

    @property
    def repeated(self) -> int:
        """The steps of the horizon that lie past the end of the forecast."""
        return max(0, self.horizon - self.remaining)

    @property
    def time(self) -> str:
        return self.forecast.times[min(self.position, self.forecast.steps - 1)]

    @cached_property
    def window(self) -> Dispatch:
        if self.remaining < 1:
            raise InputError(f"the forecast ends at {self.time}, and every step has been applied")
        forecast, last = self.forecast, self.forecast.steps - 1
        indices = np.minimum(self.position + np.arange(self.horizon), last)
        times = forecast.times[self.position : self.position + self.horizon]
        times += tuple(_later(forecast, count + 1) for count in range(self.repeated))
        return replace(forecast, times=times, initial=self.output, **by_step(forecast, indices))

    @cached_property
    def problem(self) -> Problem:
        return self.window.problem()

    def advance(self, plan: Plan, steps: int = 1) -> tuple["Rolling", list[Step]]:
        """Apply the first steps of a plan of `problem`, and move the horizon on by as many."""
        if plan.x.shape != self.problem.lower.shape or self.problem.violation(plan.x) > FEASIBILITY:
            raise InputError(f"this plan does not keep the limits from {self.time} on")
        if not 1 <= steps <= min(self.horizon, self.remaining):
            raise InputError(f"the plan cannot be applied for {steps} steps", place="steps")
        rolling, applied = self, []
        for output in self.window.schedule(plan.x).T[:steps]:
            applied.append(rolling.step_to(output))
            rolling = rolling.after(applied[-1])
        return rolling, applied

    def step_to(self, wanted: Floats) -> Step:
        """The next step, with the solver's last digits clipped so that its limits hold exactly."""
        fleet, at, before = self.forecast, self.position, self.output
        minutes, demand = fleet.minutes[at], float(fleet.demand[at])
        reach = (before - fleet.ramp_down[:, at] * minutes, before + fleet.ramp_up[:, at] * minutes)
        output = np.clip(np.clip(wanted, *reach), fleet.p_min[:, at], fleet.p_max[:, at])
        price = fleet.cost_linear[:, at] + fleet.cost_quadratic[:, at] * output
        values = {
            "cost": float(minutes / 60 * price @ output),
            "wear": float(fleet.wear_weight @ (output - before) ** 2),
            "demand_error": float((output.sum() - demand) ** 2),
        }
        if fleet.co2 is not None:
            values["co2"] = float(minutes / 60 * fleet.co2[:, at] @ output)
        return Step(fleet.times[at], demand, fleet.plants, output, values)

    def edited(self, window: Dispatch) -> "Rolling":
        """Go on with `window` in place of this one's, and after it with the rest of the forecast.

        A plant's value that was changed at the window's last step stays changed from there on.
        """
        old, end = self.forecast, self.position + self.horizon
        later = list(range(end + max(0, window.steps - self.horizon), old.steps))
        # Steps that only repeat the last become part of the forecast once their demand is edited.
        is_padded = window.times == self.window.times and np.array_equal(
            window.demand[self.remaining :], self.window.demand[self.remaining :]
        )
        own = np.arange(window.steps - (self.repeated if is_padded else 0))
        values = by_step(window, np.concatenate([own, np.full(len(later), -1)]).astype(int))
        was = by_step(old, np.array([min(end, old.steps) - 1, *later]))
        for name in was.keys() & values.keys():
            if name not in BY_STEP:
                values[name][own.size :] = was[name][1:]
                continue
            for row, plant in enumerate(window.plants):
                before = was[name][old.plants.index(plant)] if plant in old.plants else None
                if before is not None and before[0] == getattr(window, name)[row, -1]:
                    values[name][row, own.size :] = before[1:]
        values["p_min"] = np.minimum(values["p_min"], values["p_max"])
        times = (*(window.times[at] for at in own), *(old.times[at] for at in later))
        return Rolling.begin(replace(window, times=times, **values), window.steps)

    def after(self, step: Step) -> "Rolling":
        return replace(self, position=self.position + 1, output=step.output)


def _later(forecast: Dispatch, steps: int) -> str:
    """The time so many steps after the forecast's last, spelt as that one is."""
    last = forecast.times[-1]
    for form in ("%Y-%m-%d %H:%M", "%Y-%m-%d %H:%M:%S", "%H:%M"):
        with suppress(ValueError, OverflowError):
            gap = timedelta(minutes=steps * forecast.minutes[-1])
            return (datetime.strptime(last, form) + gap).strftime(form)
    return str(int(last) + steps) if last == str(forecast.steps) else f"{steps} after {last}"


def dispatch_in(source: Problem | Dispatch) -> Dispatch:
    model = source.model if isinstance(source, Problem) else source
    if not isinstance(model, Dispatch):
        raise InputError("only a dispatch, with plants and a demand forecast, has steps in time")
    return model


def forecast_in(source: Problem | Dispatch) -> Dispatch:
    """The dispatch, if it says all that the problem does: every later window is built from it."""
    dispatch = dispatch_in(source)
    if isinstance(source, Problem) and not isinstance(Variant.of(source).source, Dispatch):
        raise InputError(
            "this dispatch has objectives that were turned into constraints, or the reverse, and "
            "that cannot be carried along a forecast; put limits on the objectives instead"
        )
    return dispatch


def by_step(dispatch: Dispatch, indices: Indices) -> dict:
    """Every field of `dispatch` that has a value for each step, at these steps."""
    fields = {name: getattr(dispatch, name) for name in (*BY_STEP, "minutes", "demand")}
    return {name: value[..., indices] for name, value in fields.items() if value is not None}

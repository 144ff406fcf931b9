"""The limits of a dispatch, and their conflicts, in a dispatcher's words."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from solver_core.problem import Floats
from solver_core.problem.limit import Limit

if TYPE_CHECKING:
    from solver_core.models.dispatch import Dispatch

_NAMES_SHOWN = 5


class _Part(NamedTuple):
    """A limit of the model: of an "output", a "ramp", or "demand" (which has no plant)."""

    kind: str
    plant: str
    step: int
    upper: bool
    bound: float


def describe_limit(dispatch: "Dispatch", limit: Limit) -> tuple[str, str] | None:
    part = _part(dispatch, limit)
    if part is None:
        return None
    when = _at(dispatch, part.step)
    if part.kind == "demand":
        return f"Demand of {_mw(part.bound)} {when}", "MW"
    if part.kind == "output":
        side = "fixed output" if limit.equality else "maximum" if part.upper else "minimum"
        return f"{part.plant}: {side} of {_mw(part.bound)} {when}", "MW"
    rate = _rates(dispatch, part)[part.step]
    way, change = "up" if part.upper else "down", _mw(rate * dispatch.minutes[part.step])
    return f"{part.plant}: ramp {way} of {rate:.6g} MW/min ({change} in the step) {when}", "MW"


def describe_conflict(
    dispatch: "Dispatch", limits: Sequence[Limit], multipliers: Floats
) -> str | None:
    parts = [part for limit in limits if (part := _part(dispatch, limit))]
    if len(parts) < len(limits):
        return None
    demands = sorted((part for part in parts if part.kind == "demand"), key=lambda p: p.step)
    if np.ptp(multipliers) < 1e-6:
        # Every limit counts once, so their bounds add up to the MW that are missing.
        missing = sum(-part.bound if part.upper else part.bound for part in parts)
        if not demands:
            return _plant_out_of_reach(dispatch, parts, missing)
        if len(demands) == 1:
            return _demand_out_of_reach(dispatch, demands[0], parts, missing)
        if len(demands) == 2 and demands[0].upper != demands[1].upper:
            return _demand_too_steep(dispatch, demands[0], demands[1], missing)
    if not demands:
        return None
    times = _some([_time(dispatch, part.step) for part in demands])
    plants = _some(list(dict.fromkeys(part.plant for part in parts if part.plant)))
    return f"The demand of {times} cannot all be met within the limits and ramps of {plants}."


def _plant_out_of_reach(dispatch: "Dispatch", parts: list[_Part], missing: float) -> str | None:
    ramps = [part for part in parts if part.kind == "ramp"]
    outputs = sorted((part for part in parts if part.kind == "output"), key=lambda p: p.step)
    if not ramps or len(outputs) not in (1, 2) or len({part.plant for part in parts}) > 1:
        return None
    goal, rising = outputs[-1], ramps[0].upper
    if len(outputs) == 1:
        start = f"starts at {_mw(dispatch.initial[dispatch.plants.index(goal.plant)])}"
    else:
        side = "at most" if rising else "at least"
        start = f"delivers {side} {_mw(outputs[0].bound)} {_at(dispatch, outputs[0].step)}"
    rates = _rates(dispatch, ramps[0])[[ramp.step for ramp in ramps]]
    pace = f"{'' if np.ptp(rates) == 0 else 'at most '}{rates.max():.6g} MW/min"
    aim = "reach its minimum" if rising else "come down to its maximum"
    plant = goal.plant if goal.plant.lower().startswith("plant") else f"Plant {goal.plant}"
    return (
        f"{plant} {start} and ramps {'' if rising else 'down '}{pace}, so it cannot {aim} of "
        f"{_mw(goal.bound)} by {_time(dispatch, goal.step)}. It misses by {_mw(missing)}."
    )


def _demand_out_of_reach(
    dispatch: "Dispatch", demand: _Part, parts: list[_Part], missing: float
) -> str:
    ramping = list(dict.fromkeys(part.plant for part in parts if part.kind == "ramp"))
    if demand.upper:
        reach, end = f"cannot go below {_mw(demand.bound + missing)}", "minimum"
    else:
        reach, end = f"can deliver at most {_mw(demand.bound - missing)}", "maximum"
    reason = f"every plant is at its {end}"
    if ramping:
        rest = f", and the others are at their {end}" * (len(ramping) < len(dispatch.plants))
        reason = f"{_some(ramping)} cannot ramp {'down' if demand.upper else 'up'} faster{rest}"
    return (
        f"Demand is {_mw(demand.bound)} {_at(dispatch, demand.step)}, but the plants {reach} "
        f"then: {reason}."
    )


def _demand_too_steep(dispatch: "Dispatch", first: _Part, last: _Part, missing: float) -> str:
    change, way = abs(last.bound - first.bound), "down" if last.upper else "up"
    return (
        f"Demand goes from {_mw(first.bound)} {_at(dispatch, first.step)} to {_mw(last.bound)} "
        f"{_at(dispatch, last.step)}, and the plants cannot follow: within their limits and ramps "
        + (
            f"they can go {way} by at most {_mw(change - missing)} together."
            if missing <= change and (last.bound < first.bound) == last.upper
            else f"they miss it by {_mw(missing)}."
        )
    )


def _part(dispatch: "Dispatch", limit: Limit) -> _Part | None:
    """Recognise a limit by its name, since rows move when a problem is edited."""
    head, _, number = limit.name.removesuffix("]").rpartition("[")
    if not (number.isdecimal() and 1 <= int(number) <= dispatch.steps):
        return None
    place = (int(number) - 1, limit.side == "upper", limit.bound)
    if limit.kind == "variable":
        return _Part("output", head, *place)
    if head == "demand":
        return _Part("demand", "", *place)
    plant = head.removeprefix("ramp ")
    return _Part("ramp", plant, *place) if plant != head and plant in dispatch.plants else None


def _rates(dispatch: "Dispatch", ramp: _Part) -> Floats:
    return (dispatch.ramp_up if ramp.upper else dispatch.ramp_down)[
        dispatch.plants.index(ramp.plant)
    ]


def _time(dispatch: "Dispatch", step: int) -> str:
    label = dispatch.times[step]
    return f"step {label}" if label.isdecimal() else label


def _at(dispatch: "Dispatch", step: int) -> str:
    return f"at {_time(dispatch, step)}"


def _mw(value: float) -> str:
    return f"{value + 0.0:,.7g} MW"


def _some(names: Sequence[str]) -> str:
    if len(names) > _NAMES_SHOWN:
        return f"{', '.join(names[:_NAMES_SHOWN])} and {len(names) - _NAMES_SHOWN:,} more"
    return " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))

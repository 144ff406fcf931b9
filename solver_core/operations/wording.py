"""What changed from one plan to the next, in a dispatcher's words."""

from collections.abc import Mapping

import numpy as np

from solver_core.operations.rolling import dispatch_in
from solver_core.problem import Plan

_SAME_MW = 0.05
_SAME_VALUE = 1e-3
"""Less than this in money, MW² or tonnes is the solver's rounding."""


def changes_in_words(before: Plan, after: Plan) -> list[str]:
    """Sentences on the demand, the objectives, and the plant whose schedule is revised most."""
    old = dict(zip(before.problem.objective_names, before.values, strict=True))
    goals = zip(after.problem.objectives, after.values, strict=True)
    moves = [_move(f.name, old[f.name], value, f.unit) for f, value in goals if f.name in old]
    sentences = [_demand_change(before, after), "; ".join(moves), _revision(before, after)]
    return [f"{each[0].upper()}{each[1:]}." for each in sentences if each]


def missed_limit(plan: Plan, limits: Mapping[str, float]) -> str:
    problem = plan.problem
    places = [problem.objective_index(name) for name in limits]
    goals = [(problem.objectives[at], plan.values[at]) for at in places]
    wanted = " and ".join(
        f"{f.name} {'≤' if f.sign > 0 else '≥'} {_amount(limits[f.name], f.unit)}" for f, _ in goals
    )
    reached = " and ".join(f"{f.name} {_amount(value, f.unit)}" for f, value in goals)
    if len(limits) == 1:
        return f"The limit {wanted} can no longer hold. The nearest plan has {reached}."
    return f"The limits {wanted} can no longer hold together. The nearest plan has {reached}."


def _demand_change(before: Plan, after: Plan) -> str:
    old, new = (float(dispatch_in(each.problem).demand.mean()) for each in (before, after))
    return _move("mean demand", old, new, "MW")


def _move(name: str, old: float, new: float, unit: str) -> str:
    if abs(new - old) < _SAME_VALUE + 1e-6 * abs(old):
        return f"{name} stays at {_amount(new, unit)}"
    direction = "rises" if new > old else "falls"
    return f"{name} {direction} by {_amount(abs(new - old))} to {_amount(new, unit)}"


def _revision(before: Plan, after: Plan) -> str:
    old, new = dispatch_in(before.problem), dispatch_in(after.problem)
    earlier = {time: at for at, time in enumerate(old.times)}
    shared = [at for at, time in enumerate(new.times) if time in earlier]
    if old.plants != new.plants or not shared:
        return ""
    was = old.schedule(before.x)[:, [earlier[new.times[at]] for at in shared]]
    change = new.schedule(after.x)[:, shared] - was
    plant, step = np.unravel_index(np.abs(change).argmax(), change.shape)
    size, time = change[plant, step], new.times[shared[step]]
    if abs(size) < _SAME_MW:
        return "the steps that were planned before stay as they were"
    return (
        f"the largest revision is {abs(size):,.1f} MW {'more' if size > 0 else 'less'} "
        f"from {new.plants[plant]} at {'step ' * time.isdigit()}{time}"
    )


def _amount(value: float, unit: str = "") -> str:
    digits = f"{value:,.0f}" if 1000 <= abs(value) < 1e15 else f"{round(value, 3) + 0.0:.4g}"
    return digits if unit in ("", "currency") else f"{digits} {unit}"

"""What one objective costs in terms of another, as rates and in words."""

import math

import numpy as np

from solver_core.problem import Floats, Objective, Plan

_LOPSIDED = 5e-5
"""A scaled rate below this, or above its inverse, is that of a tie-break and not of a choice."""


def trade_off_rates(weights: Floats) -> Floats:
    """(p, p) units of objective j lost for one unit of objective i gained; NaN if both are free."""
    with np.errstate(divide="ignore", invalid="ignore"):
        return weights[:, None] / weights


def trade_offs_in_words(plan: Plan, scale: Floats, against: str | None = None) -> list[str]:
    """A sentence for each objective but `against`, which pays; none if the weights are unknown.

    By default the first objective pays, unless it has nothing to give that would help.
    """
    if plan.weights is None:
        return []
    problem, shares = plan.problem, plan.weights * scale
    counts = shares > _LOPSIDED * shares.max()
    payer = int(counts.argmax()) if against is None else problem.objective_index(against)
    paying = problem.objectives[payer]
    sentences = []
    for index, gaining in enumerate(problem.objectives):
        if index == payer:
            continue
        if shares[index] <= _LOPSIDED * shares[payer]:
            sentences.append(f"A little {_gain(gaining)} hardly changes {paying.name} here")
        elif shares[payer] <= _LOPSIDED * shares[index]:
            sentences.append(f"Giving up {paying.name} buys almost no gain in {gaining.name} here")
        else:
            amount = min(1.0, 10.0 ** math.floor(math.log10(scale[index] / 2)))
            price = amount * plan.weights[index] / plan.weights[payer]
            gain = f"{_quantity(amount, gaining)} {_gain(gaining)}"
            sentences.append(f"{gain} costs {_quantity(price, paying)} {_loss(paying)} here")
    return sentences


def _gain(objective: Objective) -> str:
    return f"{'less' if objective.sense == 'min' else 'more'} {objective.name}"


def _loss(objective: Objective) -> str:
    if objective.sense == "max":
        return f"of {objective.name}"
    return "more" if objective.name == "cost" else f"more {objective.name}"


def _quantity(amount: float, objective: Objective) -> str:
    digits = f"{amount:,.0f}" if 100 <= amount < 1e12 else f"{amount:.3g}"
    return digits if objective.unit in ("", "currency") else f"{digits} {objective.unit}"

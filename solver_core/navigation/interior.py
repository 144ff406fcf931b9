"""The way from a dominated point to the front, on which no objective gets worse.

It ends at the aspiration's projection among the plans that are at least as good as the present
values. As u falls, x moves there in a straight line from inside the feasible set.
"""

from dataclasses import replace

import numpy as np

from solver_core.navigation.navigator import Navigator
from solver_core.navigation.state import SearchState
from solver_core.problem import Floats, Problem


def no_worse(state: SearchState) -> dict[str, float]:
    """The present values as limits, tightened by those that the user has set."""
    limits = {}
    for objective, value in zip(state.problem.objectives, state.values.tolist(), strict=True):
        tighter = min if objective.sense == "min" else max
        limits[objective.name] = tighter(value, state.limits.get(objective.name, value))
    return limits


def wishes(state: SearchState, aspiration: Floats) -> dict[str, float]:
    """The aspiration by name. A fixed objective asks for no more than its limit."""
    every = dict(zip(state.problem.objective_names, aspiration.tolist(), strict=True))
    return {name: value for name, value in every.items() if name not in state.limits} or every


def head_for(navigator: Navigator, state: SearchState) -> SearchState:
    """Choose where the way ends, given the state's aspiration and limits. The values stay."""
    problem = state.problem
    target = navigator.project(wishes(state, state.aspiration), state.scale, no_worse(state))
    away = state.x - target.x
    room = problem.signs * (state.values - target.values)
    x = target.x + _monotone_share(problem, away, room) * away
    return replace(
        state,
        x=x,
        offset=(state.values - problem.evaluate(x)) / state.u,
        weights=target.weights,
        target=target.values,
        target_x=target.x,
    )


def _monotone_share(problem: Problem, away: Floats, room: Floats) -> float:
    """How much of `away` the line may span.

    Along it, a curved objective sags below its chord by bend·τ·(1 − τ). It would pass its final
    value and worsen again unless the bend is at most the `room` by which it improves.
    """
    share = 1.0
    for objective, gain in zip(problem.objectives, room.tolist(), strict=True):
        bend = 0.5 * away @ (objective.quadratic @ away)
        bend = abs(bend + (objective.squares @ away) ** 2 @ objective.square_weights)
        if bend > max(gain, 0.0):
            share = min(share, (max(gain, 0.0) / bend) ** 0.5)
    return share


def advance(state: SearchState, u: float) -> SearchState:
    """Go on until `u`, which is at most the present one."""
    if u == state.u or state.target is None or state.target_x is None:
        return state
    if u == 0:
        end = state.target
        return replace(
            state, u=0.0, x=state.target_x, values=end, base=end, target=None, target_x=None
        )
    signs = state.problem.signs
    x = state.target_x + u / state.u * (state.x - state.target_x)
    values = signs * np.minimum(
        signs * (state.problem.evaluate(x) + u * state.offset), signs * state.values
    )
    return replace(state, u=u, x=x, values=values, base=values)

"""Cutting a front down to the plans that keep limits on its objectives."""

from dataclasses import replace

import numpy as np

from solver_core.errors import ConvergenceError, InfeasibleError, MoqpError
from solver_core.front.focus import Focus
from solver_core.front.result import Front
from solver_core.problem import Floats, Indices, Problem
from solver_core.problem.edits import limit_objective


def restricted(front: Front, focus: Focus | None) -> Front | None:
    """The part of a front that keeps the limits on its objectives, if there is any yet."""
    if focus is None:
        return front
    values = front.values * front.problem.signs
    allowed = focus.allows(values, front.scale)
    if not allowed.any():
        return None
    renumbered = allowed.cumsum() - 1

    def inside(cells: Indices) -> Indices:
        return renumbered[cells[allowed[cells].all(axis=1)]]

    whole = allowed[front.simplices].all(axis=1)
    cut = front.simplices[~whole & focus.meets(values, front.simplices)]
    bound = max(front.cell_errors[whole].max(initial=0.0), _cut_error(front, values, allowed, cut))
    return replace(
        front,
        weights=front.weights[allowed],
        values=front.values[allowed],
        x=front.x[allowed],
        simplices=inside(front.simplices),
        error_bound=float(bound),
        cell_errors=front.cell_errors[whole],
        converged=front.converged[allowed],
        gaps=front.gaps[allowed],
        multipliers=front.multipliers[allowed],
        kinks=None if front.kinks is None else inside(front.kinks[:, None])[:, 0],
    )


def nothing_within(front: Front, focus: Focus) -> MoqpError:
    """The error for an empty result: infeasible only if some weighted optimum proves it."""
    limited = np.isfinite(focus.worst)
    relevant = (front.weights[:, ~limited] == 0).all(axis=1)
    excess = (front.values * front.problem.signs - focus.worst)[:, limited] / front.scale[limited]
    if ((front.weights[:, limited] * excess).sum(axis=1) > front.gaps)[relevant].any():
        return _impossible(front.problem, focus)
    return ConvergenceError(
        "None of the plans computed keeps the limits on the objectives, which leave little or no "
        "room. Ask for more points, or search with these limits."
    )


def _impossible(problem: Problem, focus: Focus) -> InfeasibleError:
    names = [problem.objective_names[index] for index in np.flatnonzero(np.isfinite(focus.worst))]
    what = (
        f"limit on {names[0]}" if len(names) == 1 else f"limits on {' and '.join(names)} together"
    )
    return InfeasibleError(f"No plan keeps the {what}.", conflict=names)


def with_limits_as_rows(problem: Problem, focus: Focus) -> Problem:
    """Limits on linear objectives as constraints, which cut an exact front exactly."""
    for objective, worst in zip(problem.objectives, focus.worst, strict=True):
        if np.isfinite(worst):
            problem = limit_objective(problem, objective.name, worst=objective.sign * worst)
    return problem


def _cut_error(front: Front, values: Floats, allowed: np.ndarray, cells: Indices) -> float:
    """The bound in cells that a limit cuts: the least, over allowed plans, of the worst regret."""
    scaled = (values - values[0]) / front.scale
    optimum = (front.weights * scaled).sum(axis=1) - front.gaps
    points, cells = np.unique(cells, return_inverse=True)
    nearest = np.array([(scaled[allowed] @ front.weights[k]).argmin() for k in points], np.int64)
    cells = cells.reshape(-1, values.shape[1])
    plans, corners = scaled[allowed][nearest][cells], points[cells]
    regret = np.einsum("cjp,ckp->cjk", plans, front.weights[corners]) - optimum[corners][:, None]
    return float(regret.max(axis=2).min(axis=1).max(initial=0.0))

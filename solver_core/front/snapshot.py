"""The public picture of a growing mesh."""

from dataclasses import replace

import numpy as np

from solver_core.errors import InfeasibleError
from solver_core.front.focus import Focus
from solver_core.front.goal import Goal
from solver_core.front.mesh import Mesh
from solver_core.front.result import Front, Stats
from solver_core.problem import Floats, Indices


def snapshot(mesh: Mesh, goal: Goal) -> Front:
    """The whole front. It shares the plans of solved points, which never change again."""
    points = mesh.points
    count, signs, tally = points.count, points.engine.problem.signs, points.tally
    converged = points.solved[:count].copy()
    x, multipliers, values = points.x[:count], points.multipliers[:count], points.values[:count]
    if not converged.all():
        x, multipliers = x.copy(), multipliers.copy()
        errors = np.full(len(mesh.simplices), np.inf)
    elif mesh.exact_faces is not None:
        errors = np.full(len(mesh.simplices), mesh.exact_error)
    else:
        errors = mesh.score().errors.copy()
    x.flags.writeable = multipliers.flags.writeable = False
    return Front(
        problem=points.engine.problem,
        weights=mesh.weights.copy(),
        values=values * signs + 0.0,
        x=x,
        simplices=mesh.simplices.copy(),
        ideal=values.min(axis=0) * signs + 0.0,
        nadir=values.max(axis=0) * signs + 0.0,
        scale=points.scale.copy(),
        error_bound=float(errors.max()),
        cell_errors=errors,
        converged=converged,
        gaps=mesh.gaps(),
        multipliers=multipliers,
        stats=Stats(
            factorizations=tally["factorizations"],
            cold_starts=tally["cold_starts"],
            warm_starts=max(0, count - tally["cold_starts"]),
            rounds=tally["rounds"],
            failures=tally["failures"],
            seconds=goal.elapsed,
        ),
        exact_faces=mesh.exact_faces,
        kinks=mesh.kinks,
    )


def restricted(front: Front, focus: Focus | None) -> Front | None:
    """The part of a front that keeps the limits on its objectives, if there is any yet."""
    if focus is None or not focus.restricts:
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
        exact_faces=None if front.exact_faces is None else inside(front.exact_faces),
        kinks=None if front.kinks is None else inside(front.kinks[:, None])[:, 0],
    )


def nothing_within(front: Front, focus: Focus) -> InfeasibleError:
    limited = np.flatnonzero(np.isfinite(focus.worst))
    names = [front.problem.objective_names[index] for index in limited]
    best = ", ".join(f"{name} {front.ideal[i]:.6g}" for i, name in zip(limited, names, strict=True))
    return InfeasibleError(
        f"No plan on the front keeps the limits on {' and '.join(names)}. Alone, each can reach: {best}.",
        conflict=names,
    )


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

"""The first rounds: a rough front from unfinished iterates, then the scale, then its solution."""

from collections.abc import Iterator

import numpy as np

from solver_core.front.goal import Goal
from solver_core.front.mesh import Mesh, Splits
from solver_core.ipm.attempts import solve_cold, solve_warm
from solver_core.ipm.kernels.records import COLD, FAILED, RESUME, TRANSFER, Settings
from solver_core.ipm.points import Points, new_jobs, subset
from solver_core.problem import Indices
from solver_core.solving.payoff import rescale, settle_corners, solve_corners

_ROUGH_POINTS = {2: 5}
_USUAL_ROUGH_POINTS = 16
"""Enough to show a shape. Later points are cheaper, since they start from solved neighbours."""
_STEP = Settings(start=RESUME, iterations=1, keep_unfinished=True, never_solved=True)
_FIRST_STEPS = _STEP._replace(start=COLD, iterations=3)
_TRANSFER = _STEP._replace(method=TRANSFER)
_LEAST_REACH = 1e-3
"""A warm start that must be cut back to less than this has failed."""
_MOST_DISTORTION = 100.0
"""If the final scale shifts the weights by more, their rough iterates are worse than none."""
_LARGE_EFFORT = 1_000_000
"""On a larger problem, rough iterates are too far off to start from, so only corners get them."""
_ROUGH_GAP = 1e-2
_NO_CONFLICT = 1e-6


def open_front(mesh: Mesh, goal: Goal) -> Iterator[None]:
    """Solve the corners, by way of a rough front where that is worth seeing."""
    # On a dense curve, rough iterates would cost more than all the solved points that follow.
    dense_curve = mesh.objectives == 2 and mesh.points.engine.pattern.pins > 0
    plain = goal.is_exact or dense_curve or goal.limits or mesh.objectives == 1
    if goal.warm_start and not plain:
        yield from _open_roughly(mesh, goal)
    else:
        open_plainly(mesh)


def _open_roughly(mesh: Mesh, goal: Goal) -> Iterator[None]:
    """Refine and iterate in turn, yielding whenever there is something new to see."""
    points = mesh.points
    corners = points.add(np.eye(mesh.objectives))
    most = min(goal.points // 2, _ROUGH_POINTS.get(mesh.objectives, _USUAL_ROUGH_POINTS))
    most = most if points.engine.effort < _LARGE_EFFORT else 0
    healthy = not points.engine.limits.contradictory and _step(points, _FIRST_STEPS, corners)
    if healthy:
        rescale(points)
    while healthy:
        yield
        if points.count >= most:
            break
        healthy = _split_unfinished(mesh, most - points.count)
        healthy = healthy and _step(points, _STEP, np.arange(points.count))
    if not healthy:
        mesh.keep_only_corners()
    provisional = points.scale
    points.set_scale(points.engine.sizes)
    solve_corners(points, corners)  # From scratch, so that the scale is the payoff table's own.
    settle_corners(points)
    if np.abs(mesh.scaled_values()[corners]).max() < _NO_CONFLICT:
        mesh.keep_only_corners()  # One plan is best in everything.
    others = np.arange(corners.size, points.count)
    if others.size:
        yield
        distortion = points.scale / provisional
        if distortion.max() < _MOST_DISTORTION * distortion.min():
            solve_warm(points, new_jobs(others), _ROUGH_GAP)
        else:
            solve_cold(points, others)
    if not points.solved[others].all():
        points.tally["failures"] += int((~points.solved[others]).sum())
        mesh.keep_only_corners()
    mesh.flip()


def open_plainly(mesh: Mesh) -> None:
    solve_corners(mesh.points, mesh.points.add(np.eye(mesh.objectives)))
    settle_corners(mesh.points)


def _split_unfinished(mesh: Mesh, most: int) -> bool:
    """Halve the edges that are longest in objective space, moving an end's iterate to each."""
    points, values = mesh.points, mesh.scaled_values()
    edges = mesh.cell_edges().reshape(-1, 2)
    lengths = np.square(values[edges[:, 0]] - values[edges[:, 1]]).sum(axis=1)
    edges = edges[mesh.distinct(edges, (-lengths).argsort(), min(most, 2 * points.count - 2))]
    ids = mesh.add(Splits(edges, np.full(len(edges), 0.5)))
    mesh.split(edges)
    jobs = new_jobs(ids, edges[:, 1])
    points.run(_TRANSFER, jobs)
    failed = subset(jobs, (jobs.status == FAILED) | ~(jobs.reach >= _LEAST_REACH)).point
    return not failed.size or _step(points, _FIRST_STEPS, failed)


def _step(points: Points, settings: Settings, ids: Indices) -> bool:
    """Iterate without ever calling a point solved, since the scale may yet change."""
    jobs = new_jobs(ids)
    points.run(settings, jobs)
    return bool((jobs.status != FAILED).all())

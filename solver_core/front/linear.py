"""Two or three linear objectives: a front of flat faces, found in full.

The plans so far span a polyhedron. Each of its faces has a normal, and solving for that weight
either confirms the face or finds a plan beyond it. When all are confirmed, the front is exact.
"""

import numpy as np
from scipy.spatial import Delaunay, HalfspaceIntersection, KDTree

from solver_core.front.faces import exact_faces, vertex_regions
from solver_core.front.goal import Goal
from solver_core.front.mesh import Mesh
from solver_core.ipm.attempts import solve_cold, solve_warm
from solver_core.ipm.points import Points, new_jobs
from solver_core.problem import Floats, Indices

_SAME_WEIGHT = 1e-7
_START_GAP = 1e-2
"""A warm start from the nearest weight begins this far inside the limits, as a gap."""


def refine_linear(mesh: Mesh, goal: Goal, room: int) -> bool:
    """Try up to `room` unconfirmed faces. Say whether there was anything left to do."""
    if mesh.exact_faces is not None or (goal.tolerance and _bound(mesh) <= goal.tolerance):
        return False
    points, first = mesh.points, mesh.points.count
    normals = face_normals(mesh.scaled_values())
    distance, nearest = KDTree(np.vstack([mesh.weights, *mesh.failed_weights])).query(normals)
    open_faces = np.flatnonzero(distance > _SAME_WEIGHT)
    if not open_faces.size:
        return not mesh.failed_weights and _keep_vertices(mesh, normals)
    if open_faces.size > min(room, first):
        doubt = _doubt(mesh, normals[open_faces])
        open_faces = open_faces[(-doubt).argsort(kind="stable")[: min(room, first)]]
    ids = points.add(normals[open_faces])
    if goal.warm_start:
        jobs = new_jobs(ids, np.minimum(nearest[open_faces], first - 1))
        solve_warm(points, jobs, _START_GAP)
    else:
        solve_cold(points, ids)
    solved = points.solved[ids]
    if not solved.all():
        mesh.failed_weights.append(normals[open_faces[~solved]])
        points.tally["failures"] += int((~solved).sum())
        points.keep(first, ids[solved])
    triangulate(mesh)
    return True


def face_normals(values: Floats) -> Floats:
    """The weights at the corners of w ↦ min_j w·values_j over the weight simplex."""
    free = values.shape[1] - 1
    values = values - values.min(axis=0)
    # Half-spaces a·(w₁ … w_free, height) + b ≤ 0: below every plane, inside the simplex, above −1.
    planes = np.column_stack(
        [values[:, -1:] - values[:, :-1], np.ones(len(values)), -values[:, -1]]
    )
    walls = np.zeros((free + 2, free + 2))
    walls[: free + 1, : free + 1] = -np.eye(free + 1)
    walls[free, -1] = -1.0
    walls[-1] = [*np.ones(free), 0.0, -1.0]
    inside = np.append(np.full(free, 1 / (free + 1)), -0.5)
    planes = np.unique(planes.round(12), axis=0)
    corners = HalfspaceIntersection(
        np.vstack([planes, walls]), inside, qhull_options="Q12"
    ).intersections
    corners = corners[corners[:, -1] > -0.5, :free]
    normals = np.column_stack([corners, 1 - corners.sum(axis=1)])
    normals[normals < 1e-10] = 0.0
    normals /= normals.sum(axis=1, keepdims=True)
    repeats = KDTree(normals).query_pairs(_SAME_WEIGHT, output_type="ndarray")
    return np.delete(normals, repeats[:, 1], axis=0)


def _bound(mesh: Mesh) -> float:
    return float(mesh.score().errors.max())


def _doubt(mesh: Mesh, normals: Floats) -> Floats:
    """The bound around the solved weights nearest to each normal, times the distance to them."""
    errors = np.zeros(mesh.points.count)
    np.maximum.at(errors, mesh.simplices, mesh.score().errors[:, None])
    distance, nearest = KDTree(mesh.weights).query(normals, k=2)
    return errors[nearest].max(axis=1) * distance[:, 0]


def triangulate(mesh: Mesh) -> None:
    weights = mesh.weights
    if mesh.objectives == 2:
        order = weights[:, 1].argsort()
        mesh.simplices = np.stack([order[:-1], order[1:]], axis=1)
        return
    cells = Delaunay(weights[:, :2]).simplices.astype(np.int64)
    mesh.simplices = cells[np.abs(np.linalg.det(weights[cells])) > 1e-15]
    mesh.flip()


def _keep_vertices(mesh: Mesh, normals: Floats) -> bool:
    """Replace the points by the front's vertices, each at a weight for which it is optimal."""
    points, count = mesh.points, mesh.objectives
    values = mesh.scaled_values()
    regions = vertex_regions(values, normals)
    vertices = np.array(list(regions))
    best = np.array([(values[vertices] @ normal).min() for normal in mesh.weights])
    error = (best - (mesh.weights * values).sum(axis=1) + mesh.gaps()).max()
    ends: Indices = vertices[
        (values[vertices] @ (np.eye(count) + points.least_weight)).argmin(axis=0)
    ]
    inner = np.setdiff1d(vertices, ends)
    inner = inner[values[inner, 0].argsort()]
    kept = np.concatenate([ends, inner])
    # Earlier snapshots share these arrays, so the vertices go into fresh ones.
    points.x, points.multipliers = points.x.copy(), points.multipliers.copy()
    points.keep(0, kept)
    _drop_rounding_noise(points)
    centres = [normals[regions[vertex]].mean(axis=0) for vertex in inner]
    points.weights[: kept.size] = np.vstack([np.eye(count), *centres])
    mesh.exact_error = float(max(error, 0.0))
    points.gaps[: kept.size] = mesh.exact_error
    renumbered = {int(old): new for new, old in reversed(list(enumerate(kept)))}
    triangulate(mesh)
    if count == 2:
        mesh.exact_faces, mesh.kinks = mesh.simplices, np.arange(count, kept.size)
    else:
        regions = {renumbered[vertex]: region for vertex, region in regions.items()}
        mesh.exact_faces = exact_faces(mesh.scaled_values(), normals, regions)
    return True


def _drop_rounding_noise(points: Points) -> None:
    """Report a vertex at 2 as 2, and not as 1.9999999999999996."""
    x, problem = points.x[: points.count], points.engine.problem
    short = np.clip(x.round(6), problem.lower, problem.upper)
    np.copyto(x, short + 0.0, where=np.abs(x - short) <= 1e-14 * points.engine.form.column_scale)
    points.values[: points.count] = problem.evaluate(x) * problem.signs

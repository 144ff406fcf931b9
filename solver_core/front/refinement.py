"""One round of refinement: split the cells that may be hiding the most."""

import numpy as np

from solver_core.front.goal import Goal
from solver_core.front.mesh import EVENNESS, Mesh, Scores, Splits, distinct
from solver_core.ipm.attempts import solve_between, solve_cold
from solver_core.ipm.points import TIE_WEIGHT
from solver_core.problem import Floats, Indices

GROWTH = 0.5
"""A round adds at most this part of the points. Less is greedier; more has fewer rounds."""
_LEAST_ROUND = 8
_PEERS = 0.05
"""Cells are split along with the worst one if they score at least this part of it."""
_LEAST_FRACTION = 0.15
"""A split stays this far from both ends, so that cells do not degenerate."""
LEAST_EDGE = TIE_WEIGHT / 2
"""Weights closer than this are never split, which bounds the smallest cell."""
NOISE = 2e-9
"""An error or a length this small, beyond the points' own gaps, is the solver's tolerance."""


def refine(mesh: Mesh, goal: Goal, room: int) -> bool:
    """Add up to `room` points. Say whether there was anything left to do."""
    scores = mesh.score()
    ranks = priorities(mesh, goal, scores)
    count = mesh.points.count
    candidates = np.flatnonzero(ranks > _PEERS * ranks.max())
    if not candidates.size:
        return False
    candidates = candidates[(-ranks[candidates]).argsort(kind="stable")]
    chosen = candidates[distinct(scores.edges[candidates], count)]
    chosen = chosen[: min(room, max(_LEAST_ROUND, int(GROWTH * count)))]
    fractions = np.clip(scores.fractions[chosen], _LEAST_FRACTION, 1 - _LEAST_FRACTION)
    splits = Splits(scores.edges[chosen], fractions)
    mesh.split(*solve_splits(mesh, goal, splits))
    mesh.flip()
    return True


def priorities(mesh: Mesh, goal: Goal, scores: Scores) -> Floats:
    """How much each cell needs a split; zero where none is wanted or possible."""
    points, edges = mesh.points, scores.edges
    floor = NOISE + 2 * points.least_weight * (mesh.objectives - 1)
    ranks = np.where(scores.errors > max(floor, goal.tolerance), scores.errors, 0.0)
    if not goal.tolerance:
        ranks = np.maximum(ranks, np.where(scores.unevenness > NOISE, scores.unevenness, 0.0))
    if goal.focus is not None:
        ranks = _focused(mesh, goal, scores)
    widths = np.square(mesh.weights[edges[:, 0]] - mesh.weights[edges[:, 1]]) @ np.ones(
        mesh.objectives
    )
    ranks[widths < LEAST_EDGE**2] = 0.0
    ranks[mesh.failed(edges)] = 0.0
    return ranks


def _focused(mesh: Mesh, goal: Goal, scores: Scores) -> Floats:
    """Rank the cells in the focus as if it filled the view, and no others."""
    assert goal.focus is not None
    points = mesh.points
    values = points.values[: points.count]
    spans = goal.focus.spans(values, points.scale)
    ranks = scores.errors / (mesh.weights @ spans)[mesh.simplices].min(axis=1)
    ends = values[scores.edges]
    if not goal.tolerance:
        seen = np.clip(ends, goal.focus.low, goal.focus.high) / (points.scale * spans)
        ranks = np.maximum(ranks, EVENNESS * np.square(seen[:, 0] - seen[:, 1]).sum(axis=1))
    wanted = goal.focus.meets(values, mesh.simplices) & (scores.errors > max(NOISE, goal.tolerance))
    return np.where(wanted, ranks, 0.0)


def solve_splits(mesh: Mesh, goal: Goal, splits: Splits) -> tuple[Indices, Indices]:
    """Solve the new points, and return the edges and indices of those that succeeded."""
    points, first = mesh.points, mesh.points.count
    ids = mesh.add(splits)
    if goal.warm_start:
        solve_between(points, ids, splits.edges, splits.shares())
    else:
        solve_cold(points, ids)
    solved = points.solved[ids]
    if not solved.all():
        mesh.failed_edges.append(splits.edges[~solved])
        points.tally["failures"] += int((~solved).sum())
        points.keep(first, ids[solved])
    return splits.edges[solved], np.arange(first, points.count)

"""One round of refinement: split the cells that may be hiding the most."""

import numpy as np

from solver_core.front.goal import Goal
from solver_core.front.mesh import EVENNESS, Mesh, Scores, Splits
from solver_core.ipm.attempts import solve_cold, solve_warm
from solver_core.ipm.points import TIE_WEIGHT, new_jobs
from solver_core.problem import Floats, Indices

GROWTH = 0.6
"""A round adds at most this part of the points. Less is greedier; more has fewer rounds."""
_LEAST_ROUND = 16
"""Fills the lanes of two threads."""
_HEAVY_GAP_UNIT = 50.0
"""A heavy problem stops at this many times the usual gap, which the bound takes into account."""
_PEERS, _HEAVY_PEERS = 0.05, 0.15
"""Cells are split along with the worst one if they score at least this part of it. A heavy front
has few rounds, and needs enough of them to reach into its worst cell."""
_LEAST_FRACTION, _LEAST_HEAVY_FRACTION = 0.15, 0.05
"""A split stays this far from both ends, so that cells do not degenerate."""
LEAST_EDGE = TIE_WEIGHT / 2
"""Weights closer than this are never split, which bounds the smallest cell."""
NOISE = 2e-9
"""An error or a length this small, beyond the points' own gaps, is the solver's tolerance."""


def refine(mesh: Mesh, goal: Goal, room: int) -> bool:
    """Add up to `room` points. Say whether there was anything left to do."""
    scores = mesh.score()
    ranks = priorities(mesh, goal, scores)
    is_heavy = mesh.points.engine.is_heavy
    candidates = (ranks > (_HEAVY_PEERS if is_heavy else _PEERS) * ranks.max()).nonzero()[0]
    if not candidates.size:
        return False
    most = max(_LEAST_ROUND, int(GROWTH * mesh.points.count))
    if is_heavy:
        most += -most % _LEAST_ROUND
        mesh.points.gap_unit = _HEAVY_GAP_UNIT
    most = min(room, most)
    chosen = mesh.distinct(scores.edges, candidates[(-ranks[candidates]).argsort()], most)
    least = _LEAST_HEAVY_FRACTION if is_heavy else _LEAST_FRACTION
    fractions = np.minimum(np.maximum(scores.fractions[chosen], least), 1 - least)
    mesh.split(solve_splits(mesh, goal, Splits(scores.edges.take(chosen, axis=0), fractions)))
    mesh.flip()
    return True


def priorities(mesh: Mesh, goal: Goal, scores: Scores) -> Floats:
    """How much each cell needs a split; zero where none is wanted or possible."""
    values = mesh.points.values[: mesh.points.count]
    # A region that no cell meets may yet be met by a finer mesh, so it is no reason to stop.
    if goal.focus is not None and goal.focus.meets(values, mesh.simplices).any():
        ranks = _focused(mesh, goal, scores)
    else:
        floor = NOISE + 2 * mesh.points.least_weight * (mesh.objectives - 1)
        ranks = scores.errors * (scores.errors > max(floor, goal.tolerance))
        if not goal.tolerance:
            ranks = np.maximum(ranks, scores.unevenness * (scores.unevenness > NOISE))
    ranks[(scores.widths < LEAST_EDGE**2) | mesh.failed(scores.edges)] = 0.0
    return ranks


def _focused(mesh: Mesh, goal: Goal, scores: Scores) -> Floats:
    """Rank the cells in the focus as if it filled the view, and no others."""
    assert goal.focus is not None
    points = mesh.points
    values = points.values[: points.count]
    spans = goal.focus.spans(values, points.scale)
    ranks = scores.errors / (mesh.weights @ spans)[mesh.simplices].min(axis=1)
    if not goal.tolerance:
        ranks = np.maximum(ranks, EVENNESS * goal.focus.lengths(values, scores.edges, points.scale))
    wanted = goal.focus.meets(values, mesh.simplices) & (scores.errors > max(NOISE, goal.tolerance))
    return np.where(wanted, ranks, 0.0)


def solve_splits(mesh: Mesh, goal: Goal, splits: Splits) -> Indices:
    """Add and solve the new points, drop any that fail, and return the edges of the others."""
    points, first = mesh.points, mesh.points.count
    ids = mesh.add(splits)
    if goal.warm_start:
        solve_warm(points, new_jobs(ids, splits.edges, splits.fractions))
    else:
        solve_cold(points, ids)
    solved = points.solved[ids]
    if solved.all():
        return splits.edges
    mesh.failed_edges.append(splits.edges[~solved])
    points.tally["failures"] += int((~solved).sum())
    points.keep(first, ids[solved])
    return splits.edges[solved]

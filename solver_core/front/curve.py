"""Two objectives: following the path of solutions, in even steps along the curve.

Heseler's method walks from one end to the other. Here many stretches advance at once, coarse to
fine, so that the lanes stay full and the whole curve is seen early. A stretch between two solved
points knows both its tangents, which are normal to the weights, and so its curvature. These set the
step in weight; the blend of its ends predicts the plan; and the solver corrects it.
"""

from typing import NamedTuple

import numpy as np

from solver_core.front.goal import Goal
from solver_core.front.mesh import Mesh, Splits
from solver_core.front.refinement import LEAST_EDGE, NOISE, priorities, solve_splits
from solver_core.problem import Floats, Indices

_EVEN_SHARE = 0.94
"""Of the points. The rest go where the bound is worst, which pins down the kinks."""
_MOST_PARTS = 4
_SURVEYED = 16
"""Until there are this many stretches, each is only halved."""
_STUBBORN = 3.0
"""A stretch this many times the median may be straight, which only its chord's normal proves."""
_LONG = 1.7
"""A stretch this many times the median is halved before any point goes to the bound."""
_MOST_IDLE_ROUNDS = 6
_SAME_POINT = 1e-8
_KINK = 1e-4
"""The least range of weights with one optimum that is reported as a kink."""


class Stretches(NamedTuple):
    """The pieces between neighbours. `legs` (M, 2) reach from each end to where the tangents meet."""

    lengths: Floats
    legs: Floats
    regrets: Floats
    """(M, 2) what each end loses at the other's weight; in proportion to the legs."""
    straight: np.ndarray
    kinked: np.ndarray
    """(M, 2) whether an end is a kink, whose weight then says nothing of the tangent."""


def refine_curve(mesh: Mesh, goal: Goal, room: int) -> bool:
    """Add up to `room` points. Say whether there was anything left to do."""
    _chain(mesh)
    stretches = _measure(mesh)
    cells, positions = _steps(mesh, goal, stretches, room)
    if not cells.size or mesh.idle_rounds >= _MOST_IDLE_ROUNDS:
        return False
    if mesh.idle_rounds:  # The last steps all fell back on their ends; the normals must tell.
        cells = np.unique(cells)
        positions = np.full(cells.size, np.nan)
    first = mesh.points.count
    straight, fractions = stretches.straight[cells], _weight_fractions(stretches, cells, positions)
    edges = mesh.simplices[cells]
    if not straight.all():
        solve_splits(mesh, goal, Splits(edges[~straight], fractions[~straight]))
    if straight.any():
        _fill(mesh, Splits(edges[straight], fractions[straight]), positions[straight])
    _chain(mesh)
    _merge_twins(mesh, first)
    mesh.idle_rounds = 0 if mesh.points.count > first else mesh.idle_rounds + 1
    return True


def _chain(mesh: Mesh) -> None:
    """Join the points in their order along the curve, and find the kinks."""
    weights, values = mesh.weights[:, 1], mesh.scaled_values()
    order = np.lexsort((values[:, 0], weights))
    mesh.simplices = np.stack([order[:-1], order[1:]], axis=1)
    wide = weights[order[1:]] - weights[order[:-1]] > _KINK
    twins = _chords(mesh) < _SAME_POINT
    inner = (mesh.simplices >= 2).all(axis=1)
    mesh.kinks = mesh.simplices[twins & wide & inner, 0]


def _chords(mesh: Mesh) -> Floats:
    values = mesh.scaled_values()
    return np.hypot(*(values[mesh.simplices[:, 1]] - values[mesh.simplices[:, 0]]).T)


def _measure(mesh: Mesh) -> Stretches:
    """The arc lies between its chord and its two tangents; a parabola's is a third of the way."""
    values, (first, second) = mesh.scaled_values(), mesh.simplices.T
    chord = values[second] - values[first]
    before, after = mesh.weights[first], mesh.weights[second]
    regrets = np.maximum(np.stack([-after * chord, before * chord], axis=1) @ np.ones(2), 0.0)
    turn = np.maximum(after[:, 1] - before[:, 1], 1e-300)
    chords = np.hypot(*chord.T)
    norms = np.stack([np.hypot(*before.T), np.hypot(*after.T)], axis=1)
    legs = np.minimum(regrets * norms / turn[:, None], chords[:, None])
    sag = regrets[:, 0] * regrets[:, 1] / (regrets[:, 0] + regrets[:, 1] + 1e-300)
    lengths = chords + np.maximum(legs[:, 0] + legs[:, 1] - chords, 0.0) / 3
    lengths[chords < _SAME_POINT] = 0.0
    twins = np.concatenate([[False], lengths == 0, [False]])
    kinked = np.stack([twins[:-2], twins[2:]], axis=1)
    return Stretches(lengths, legs, regrets, (sag < NOISE) | (turn < LEAST_EDGE), kinked)


def _steps(mesh: Mesh, goal: Goal, stretches: Stretches, room: int) -> tuple[Indices, Floats]:
    """The stretch of each new point, and its part of the way along; NaN asks for the chord's normal."""
    lengths = stretches.lengths.copy()
    lengths[mesh.failed(mesh.simplices)] = 0.0
    spare = int(_EVEN_SHARE * goal.points) - mesh.points.count
    if goal.tolerance or goal.focus is not None or spare <= 0 or not lengths.any():
        return _worst(mesh, goal, lengths, room)
    shares = _apportion(lengths, spare)
    doubtful = (lengths > _STUBBORN * np.median(lengths)) | (lengths.size < _SURVEYED)
    doubtful &= ~stretches.straight
    parts = np.minimum(shares, np.where(doubtful, 2, _MOST_PARTS))
    order = (-lengths).argsort(kind="stable")
    cells = np.sort(order.repeat(parts[order] - 1)[:room])
    number = np.arange(cells.size) - np.searchsorted(cells, cells) + 1
    positions = (shares[cells] * number // parts[cells]) / shares[cells]
    return cells, np.where(doubtful[cells] & (shares[cells] > 3), np.nan, positions)


def _apportion(lengths: Floats, spare: int) -> Indices:
    """Into how many steps to cut each stretch, so that `spare` more points leave none long."""
    step = lengths.sum() / (spare + np.count_nonzero(lengths))
    while (shares := np.maximum(lengths // step, 1).astype(np.int64)).sum() - shares.size > spare:
        step *= 1.05
    left = min(spare - (shares.sum() - shares.size), np.count_nonzero(lengths))
    shares[(-lengths / shares).argsort(kind="stable")[:left]] += 1
    return shares


def _worst(mesh: Mesh, goal: Goal, lengths: Floats, room: int) -> tuple[Indices, Floats]:
    """The stretches left far longer than the rest, then those with the largest bound."""
    ranks = priorities(mesh, goal, mesh.score()) * (lengths > 0)
    long = np.zeros(lengths.size, bool)
    if not goal.tolerance and goal.focus is None:
        long = lengths > _LONG * np.median(lengths[lengths > 0]) if lengths.any() else long
        room = min(room, max(4, goal.points // 32))
        ranks = lengths * long if long.any() else ranks + 1e-9 * lengths
    cells = (-ranks).argsort(kind="stable")[: min(room, np.count_nonzero(ranks))]
    return cells, np.where(long[cells], 0.5, np.nan)


def _weight_fractions(stretches: Stretches, cells: Indices, positions: Floats) -> Floats:
    """How far to move in weight, to move `positions` along the parabola that fits a stretch.

    The parabola's speed runs from one leg's length to the other's, and at its middle parameter its
    tangent is parallel to the chord. Beside a kink a circle serves instead, through the other end.
    """
    (near, far), (lead, lag) = stretches.legs[cells].T, stretches.regrets[cells].T
    speed = np.sqrt(near**2 + positions * (far**2 - near**2))
    parameter = positions * (near + far) / (near + speed + 1e-300)
    fractions = parameter * lag / ((1 - parameter) * lead + parameter * lag + 1e-300)
    normal = lag / (lead + lag + 1e-300)
    from_kink, to_kink = stretches.kinked[cells].T
    fractions = np.where(to_kink & (normal < 0.5), 2 * positions * normal, fractions)
    fractions = np.where(
        from_kink & (normal > 0.5), 1 - 2 * (1 - positions) * (1 - normal), fractions
    )
    return np.where(np.isnan(positions) | stretches.straight[cells], normal, fractions)


def _fill(mesh: Mesh, splits: Splits, positions: Floats) -> None:
    """Cross a straight piece without solving: blends of its ends are optimal for its normal."""
    points, (first, second) = mesh.points, splits.edges.T
    ids = mesh.add(splits)
    problem = points.engine.problem
    along = np.nan_to_num(positions, nan=0.5)[:, None]
    x = points.x[first] + along * (points.x[second] - points.x[first])
    points.x[ids] = np.clip(x, problem.lower, problem.upper)
    points.values[ids] = problem.evaluate(points.x[ids]) * problem.signs
    shares = splits.shares()
    points.multipliers[ids] = np.einsum("jk,jkr->jr", shares, points.multipliers[splits.edges])
    values = mesh.scaled_values()
    optimum = (mesh.weights * values).sum(axis=1)
    floor = (shares * (optimum - points.gaps[: points.count])[splits.edges]).sum(axis=1)
    points.gaps[ids] = np.maximum(optimum[ids] - floor, 0.0)
    points.solved[ids] = True


def _merge_twins(mesh: Mesh, first: int) -> None:
    """Keep two points on each kink: those with the outermost weights."""
    points, twins = mesh.points, _chords(mesh) < _SAME_POINT
    if not (twins[1:] & twins[:-1]).any():
        return
    order = np.append(mesh.simplices[:, 0], mesh.simplices[-1, 1])
    borders = np.flatnonzero(np.diff(twins, prepend=False, append=False)).reshape(-1, 2)
    dropped = []
    for begin, end in borders[borders[:, 1] - borders[:, 0] > 1]:
        group = order[begin : end + 1]
        outermost, inside = group[[0, -1]], list(group[1:-1])
        earlier = [point for point in inside if point < first]
        # Earlier points keep their index and their plan, so they take over the new weights.
        for new, old in zip(outermost[outermost >= first], earlier, strict=False):
            for column in (points.weights, points.multipliers, points.gaps):
                column[old] = column[new]
            inside.append(new)
        dropped += [point for point in inside if point >= first]
    points.keep(first, np.setdiff1d(np.arange(first, points.count), dropped))
    _chain(mesh)

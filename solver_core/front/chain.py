"""The points of a two-objective front in their order along the curve, and its kinks."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver_core.front.mesh import Mesh
from solver_core.front.refinement import LEAST_EDGE, NOISE
from solver_core.problem import Floats

_SAME_POINT = 1e-8
_KINK = 1e-4
"""The least range of weights with one optimum that is reported as a kink."""
_BEND = 1e-3
"""The least angle between straight pieces that is."""


class Chain(NamedTuple):
    """The weight of the second objective at each point, and the scaled steps between them."""

    second_weight: Floats
    chords: Floats
    regrets: tuple[Floats, Floats]
    """What the first end loses at the second's weight, and the second at the first's."""
    straight: NDArray[np.bool_]
    twins: NDArray[np.bool_]
    """Whether a step joins two weights with the same optimum."""


def chain(mesh: Mesh) -> Chain:
    """Join the points in order, and mark the kinks."""
    points = mesh.points
    first, second = points.values[: points.count].T
    # A complex number sorts by its real part first. Points on a straight piece share one weight.
    order = (mesh.weights[:, 1] + 1j * first).argsort(kind="stable")
    mesh.simplices = np.empty((order.size - 1, 2), np.int64)
    mesh.simplices[:, 0], mesh.simplices[:, 1] = order[:-1], order[1:]
    weight = mesh.weights[:, 1][order]
    first, second = first[order], second[order]
    across = (first[1:] - first[:-1]) / points.scale[0]
    down = (second[1:] - second[:-1]) / points.scale[1]
    chords = np.sqrt(across**2 + down**2)
    twins = chords < _SAME_POINT
    lead = np.maximum((weight[1:] - 1) * across - weight[1:] * down, 0.0)
    lag = np.maximum((1 - weight[:-1]) * across + weight[:-1] * down, 0.0)
    turn = weight[1:] - weight[:-1]
    straight = (lead * lag <= NOISE * (lead + lag)) | (turn < LEAST_EDGE)
    # A kink is the optimum of two weights, or the place where two straight pieces meet.
    inner = order >= 2
    pairs = order[:-1][twins & (turn > _KINK) & inner[:-1] & inner[1:]]
    pieces = straight & (chords > _KINK)
    at = (pieces[:-1] & pieces[1:]).nonzero()[0]
    if at.size:
        bends = np.abs(across[at] * down[at + 1] - down[at] * across[at + 1])
        at = at[bends > _BEND * chords[at] * chords[at + 1]]
    mesh.kinks = np.concatenate([pairs, order[at + 1]])
    return Chain(weight, chords, (lead, lag), straight, twins)


def merge_twins(mesh: Mesh, first: int) -> Chain:
    """Join in the points from `first` on, keeping two on each kink: those of outermost weight."""
    points, links = mesh.points, chain(mesh)
    twins = links.twins
    if not (twins[1:] & twins[:-1]).any():
        return links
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
    return chain(mesh)

"""The vertices and faces of a linear front, from its plans and the normals of its faces."""

from collections import defaultdict
from itertools import combinations

import numpy as np

from solver_core.problem import Floats, Indices

_ON_FACE = 1e-8
"""A scaled value this close to the best one lies on the face."""
_SAME_POINT = 1e-7
_FLAT = 1e-7
"""A set of weights thinner than this has no interior."""


def vertex_regions(values: Floats, normals: Floats) -> dict[int, Indices]:
    """For each vertex among `values`, the normals that span the weights that it is best for.

    A plan inside an edge or a face is best only on a set of weights that has no interior.
    """
    touched = defaultdict(list)
    for index, normal in enumerate(normals):
        heights = values @ normal
        for point in np.flatnonzero(heights <= heights.min() + _ON_FACE).tolist():
            touched[point].append(index)
    count = values.shape[1]
    regions: dict[int, Indices] = {}
    for point in sorted(touched):
        corners = normals[touched[point]]
        if len(corners) < count:
            continue
        if np.linalg.svd(corners - corners.mean(axis=0), compute_uv=False)[count - 2] < _FLAT:
            continue
        if (
            not regions
            or np.abs(values[list(regions)] - values[point]).max(axis=1).min() > _SAME_POINT
        ):
            regions[point] = np.array(touched[point])
    return regions


def exact_faces(values: Floats, normals: Floats, regions: dict[int, Indices]) -> Indices:
    """Triangles that cover the efficient faces of a three-objective front.

    An efficient edge that belongs to no such face is a triangle with a repeated corner. A face
    whose normal has a zero is only weakly efficient, and is left out.
    """
    members = defaultdict(list)
    for vertex, region in regions.items():
        for normal in region:
            members[normal].append(vertex)
    triangles, rims = [], defaultdict(list)
    for normal, vertices in members.items():
        if normals[normal].all():
            ring = _around(values, vertices, normals[normal])
            triangles += [(ring[0], ring[k], ring[k + 1]) for k in range(1, len(ring) - 1)]
        else:
            for pair in combinations(sorted(vertices), 2):
                rims[pair].append(normals[normal])
    triangles += [(a, b, b) for (a, b), ends in rims.items() if np.sum(ends, axis=0).all()]
    return np.array(triangles, np.int64).reshape(-1, 3)


def _around(values: Floats, vertices: list[int], normal: Floats) -> list[int]:
    """The vertices of a face in their order around it."""
    seen = np.delete(values[vertices] - values[vertices].mean(axis=0), normal.argmax(), axis=1)
    return [vertices[k] for k in np.arctan2(seen[:, 1], seen[:, 0]).argsort()]

"""Splitting and flipping the edges of the weight mesh, which keeps it conforming."""

import numpy as np

from solver_core.ipm.kernels.compiling import inner, kernel
from solver_core.ipm.kernels.records import Array

_CONVEX = 1e-4
"""The diagonals must cross this far inside both, or a flip would leave a needle."""
_GAIN = 1e-11
"""A flip must gain more than rounding, or flat regions would flip for ever."""


@kernel
def pick_distinct(edges: Array, order: Array, points: int, picked: Array) -> int:
    """Fill `picked` from `order` with cells whose `edges` differ, and return how many there are."""
    head, following = np.empty(points, np.int64), np.empty(len(picked), np.int64)
    for point in range(points):
        head[point] = -1
    count = 0
    for cell in order:
        if count == len(picked):
            break
        other = head[edges[cell, 0]]
        while other >= 0 and edges[picked[other], 1] != edges[cell, 1]:
            other = following[other]
        if other < 0:
            picked[count], following[count], head[edges[cell, 0]] = (
                cell,
                head[edges[cell, 0]],
                count,
            )
            count += 1
    return count


@kernel
def split_edges(cells: Array, count: int, edges: Array, first_new: int) -> int:
    """Split the first `count` cells in place; return the new count, or −1 if `cells` is too short.

    Edge e gets the point first_new + e. Every cell splits its edges in that order, so two cells cut
    a shared face alike.
    """
    head, following = np.empty(first_new + len(edges), np.int64), np.empty(len(edges), np.int64)
    for point in range(len(head)):
        head[point] = -1
    for e in range(len(edges)):
        following[e], head[edges[e, 0]] = head[edges[e, 0]], e
    p, cell = cells.shape[1], 0
    while cell < count:
        chosen, first, second = len(edges), 0, 0
        for j in range(p):
            e = head[cells[cell, j]]
            while e >= 0:
                for k in range(p):
                    if cells[cell, k] == edges[e, 1] and e < chosen:
                        chosen, first, second = e, j, k
                e = following[e]
        if chosen == len(edges):
            cell += 1
            continue
        if count == len(cells):
            return -1
        for j in range(p):
            cells[count, j] = cells[cell, j]
        cells[cell, first] = cells[count, second] = first_new + chosen
        count += 1
    return count


@kernel
def flip_edges(cells: Array, weights: Array, values: Array, scale: Array) -> None:
    """Flip edges of like-oriented triangles until the weighted values form a concave surface.

    That surface is the best lower bound which the points allow, and its triangles stretch along the
    directions in which the front does not bend.
    """
    heights = np.empty(len(weights))
    for point in range(len(weights)):
        heights[point] = 0.0
        for i in range(3):
            heights[point] += weights[point, i] * (values[point, i] - values[0, i]) / scale[i]
    # Half-edge 3t + j of triangle t runs from its corner j to its next corner.
    twin, following = np.empty(cells.size, np.int64), np.empty(cells.size, np.int64)
    head, stack = np.empty(len(weights), np.int64), np.empty(cells.size, np.int64)
    waiting = np.empty(cells.size, np.int64)
    _pair_half_edges(cells, twin, head, following)
    top = 0
    for edge in range(cells.size):
        waiting[edge] = twin[edge] > edge
        stack[top] = edge
        top += waiting[edge]
    while top > 0:
        top -= 1
        near = stack[top]
        far, waiting[near] = twin[near], 0
        if far < 0:
            continue
        t, j, u, k = near // 3, near % 3, far // 3, far % 3
        a, b, c, d = cells[t, j], cells[u, k], cells[t, (j + 2) % 3], cells[u, (k + 2) % 3]
        if not _gains(weights, heights, a, b, c, d):
            continue
        cells[t, j], cells[u, k] = d, c
        before_near, before_far = 3 * t + (j + 2) % 3, 3 * u + (k + 2) % 3
        outer_near, outer_far = twin[before_near], twin[before_far]
        for edge, partner in ((near, outer_far), (far, outer_near), (before_near, before_far)):
            twin[edge] = partner
            if partner >= 0:
                twin[partner] = edge
        for edge in (near, far, 3 * t + (j + 1) % 3, 3 * u + (k + 1) % 3):
            if not waiting[edge]:
                stack[top], waiting[edge] = edge, 1
                top += 1


@inner
def _pair_half_edges(cells: Array, twin: Array, head: Array, following: Array) -> None:
    for point in range(len(head)):
        head[point] = -1
    for t in range(len(cells)):
        for j in range(3):
            edge, origin, end = 3 * t + j, cells[t, j], cells[t, (j + 1) % 3]
            other = head[end]
            while other >= 0 and cells[other // 3, (other + 1) % 3] != origin:
                other = following[other]
            twin[edge] = other
            if other >= 0:
                twin[other] = edge
            following[edge], head[origin] = head[origin], edge


@inner
def _gains(weights: Array, heights: Array, a: int, b: int, c: int, d: int) -> bool:
    """Whether the diagonal c–d crosses a–b, and passes above it."""
    ab_x, ab_y = weights[b, 0] - weights[a, 0], weights[b, 1] - weights[a, 1]
    cd_x, cd_y = weights[d, 0] - weights[c, 0], weights[d, 1] - weights[c, 1]
    ac_x, ac_y = weights[c, 0] - weights[a, 0], weights[c, 1] - weights[a, 1]
    inverse = 1.0 / (ab_x * cd_y - ab_y * cd_x)
    s, t = (ac_x * cd_y - ac_y * cd_x) * inverse, (ac_x * ab_y - ac_y * ab_x) * inverse
    old = heights[a] + s * (heights[b] - heights[a])
    new = heights[c] + t * (heights[d] - heights[c])
    return (s * (1.0 - s) > _CONVEX) & (t * (1.0 - t) > _CONVEX) & (new > old + _GAIN)

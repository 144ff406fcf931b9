"""The error bound of each cell, and the edge that is best split. Each lane holds a cell."""

from typing import NamedTuple

import numpy as np

from solver_core.front.kernels.games import game_value, small_game_value
from solver_core.ipm.kernels import lanes
from solver_core.ipm.kernels.compiling import inner, kernel
from solver_core.ipm.kernels.lanes import larger, root, smaller, spread, where
from solver_core.ipm.kernels.memory import Packed, get, lane_arrays, put, unpack
from solver_core.ipm.kernels.records import Array

ERROR, UNEVENNESS, FRACTION, WIDTH = range(4)
"""The rows of `scores`."""
_FIRST_END, _SECOND_END = 4, 5


class _Cells(NamedTuple):
    """A block of cells. Matrices are flat, with a row for each corner."""

    weights: Array
    values: Array
    regret: Array
    gaps: Array
    corners: Array
    stretch: Array
    """What a squared step in each objective adds to an edge's length."""
    scores: Array


def new_cells(objectives: int) -> Packed:
    """The memory that `score_cells` works in."""
    lengths = dict.fromkeys(("weights", "values", "regret"), objectives**2)
    lengths |= dict.fromkeys(("gaps", "corners", "stretch"), objectives)
    return Packed(_Cells(**lane_arrays(lengths | {"scores": _SECOND_END + 1}, lanes.WIDTH)))


@kernel
def score_cells(
    memory: Packed,
    weights: Array,
    values: Array,
    scale: Array,
    gaps: Array,
    simplices: Array,
    evenness: float,
    scores: Array,
    edges: Array,
) -> None:
    """Fill `scores` (4, M) and `edges` (M, 2) from `values`, all minimised, over `scale`.

    regret[j, k] = w_k·(y_j − y_k) + d_k is what plan j loses at weight k. The optimal weighted
    value is concave, so at a blend λ of the weights the best plan loses at most min_j (regret·λ)_j.
    ERROR is the largest of these over λ. FRACTION is where along the edge its own bound peaks, and
    WIDTH is the squared distance of its weights.

    UNEVENNESS is `evenness` times the longest squared edge in objective space, as drawn.
    It fades as the edge's weights meet: across a flat face no split would ever shorten it.
    """
    block, p, count = unpack(memory), simplices.shape[1], len(simplices)
    regret, tableau, basis = np.empty((p, p)), np.zeros((p + 1, p + 1)), np.empty(2 * p, np.int64)
    for i in range(p):  # The front can reach far past the payoff table, and is drawn to its extent.
        low = high = values[0, i]
        for point in range(len(weights)):
            low, high = smaller(values[point, i], low), larger(values[point, i], high)
        extent = larger((high - low) / scale[i], 1.0)
        block.stretch[i] = evenness / (extent * extent)
    for first in range(0, count, lanes.WIDTH):
        used = lanes.WIDTH if first + lanes.WIDTH < count else count - first
        for j in range(p):
            for lane in range(lanes.WIDTH):
                point = simplices[first + (lane if lane < used else 0), j]
                put(block.corners, j, lane, point)
                put(block.gaps, j, lane, gaps[point])
                for i in range(p):
                    put(block.weights, j * p + i, lane, weights[point, i])
                    put(block.values, j * p + i, lane, values[point, i])
            for i in range(p):  # From the first point, so that large constants cost no digits.
                block.values[j * p + i] = (block.values[j * p + i] - values[0, i]) / scale[i]
        _measure_regrets(block, p)
        _choose_edge(block, p)
        if p <= 3:
            block.scores[ERROR] = small_game_value(block.regret, p)
        for lane in range(used):
            for row in range(4):
                scores[row, first + lane] = get(block.scores, row, lane)
            edges[first + lane, 0] = get(block.scores, _FIRST_END, lane)
            edges[first + lane, 1] = get(block.scores, _SECOND_END, lane)
            if p > 3:
                for j in range(p):
                    for k in range(p):
                        regret[j, k] = get(block.regret, j * p + k, lane)
                scores[ERROR, first + lane] = game_value(regret, tableau, basis)


@inner
def _measure_regrets(block: _Cells, p: int) -> None:
    for j in range(p):
        for k in range(p):
            loss = 0.0
            for i in range(p):
                step = block.values[j * p + i] - block.values[k * p + i]
                loss += block.weights[k * p + i] * step
            block.regret[j * p + k] = loss + block.gaps[k]


@inner
def _choose_edge(block: _Cells, p: int) -> None:
    """Set every score but ERROR."""
    scores, best = block.scores, spread(-np.inf, block.scores)
    for row in range(_SECOND_END + 1):
        scores[row] = 0.0
    for j in range(p):
        for k in range(j):
            length = width = 0.0
            for i in range(p):
                step = block.values[j * p + i] - block.values[k * p + i]
                turn = block.weights[j * p + i] - block.weights[k * p + i]
                length += block.stretch[i] * step * step
                width += turn * turn
            long = smaller(length, 3.0 * root(length * width))
            scores[UNEVENNESS] = larger(long, scores[UNEVENNESS])
            a, b = block.corners[j], block.corners[k]
            both = block.regret[j * p + k] + block.regret[k * p + j]
            lead = where(a < b, block.regret[k * p + j], block.regret[j * p + k])
            better = both + 4.0 * long > best
            best = where(better, both + 4.0 * long, best)
            fraction = where(both > long, lead / both, 0.5)
            scores[FRACTION] = where(better, fraction, scores[FRACTION])
            scores[WIDTH] = where(better, width, scores[WIDTH])
            scores[_FIRST_END] = where(better, smaller(a, b), scores[_FIRST_END])
            scores[_SECOND_END] = where(better, larger(a, b), scores[_SECOND_END])

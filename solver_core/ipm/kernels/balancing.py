"""Row and column scales that bring the entries of a matrix near 1, whatever units it came in."""

from math import inf
from typing import NamedTuple

from solver_core.ipm.kernels.compiling import inner
from solver_core.ipm.kernels.lanes import larger, magnitude, root
from solver_core.ipm.kernels.records import Array

_MOST_STEPS = 100
_SETTLED = 0.05
"""The fit ends when no scale would gain from moving alone by this many powers of two."""
_RUIZ_PASSES = 10
_BALANCED = 2.0
"""Passes end once every row and column is within this factor of 1; rounding does as much."""


class Entries(NamedTuple):
    """The sizes of a matrix's entries, as CSR. Its columns and then its rows are the nodes."""

    columns: int
    start: Array
    column: Array
    size: Array
    weight: Array
    scale: Array
    """The result. It and the arrays below have an entry for each node, and start as zeros."""
    residual: Array
    direction: Array
    product: Array
    diagonal: Array


@inner
def fit_exponents(fit: Entries, rows: int) -> None:
    """Minimise Σ weight·(size + scale[row] + scale[column])², for sizes that are logarithms.

    This is Curtis and Reid's scaling, by conjugate gradients. Other units only shift its result.
    """
    for row in range(rows):
        for e in range(fit.start[row], fit.start[row + 1]):
            fit.diagonal[fit.columns + row] += fit.weight[e]
            fit.diagonal[fit.column[e]] += fit.weight[e]
            fit.residual[fit.columns + row] -= fit.weight[e] * fit.size[e]
            fit.residual[fit.column[e]] -= fit.weight[e] * fit.size[e]
    before = inf
    for _ in range(_MOST_STEPS):
        energy = worst = 0.0
        for node in range(fit.columns + rows):
            fit.diagonal[node] = larger(fit.diagonal[node], 1e-300)
            energy += fit.residual[node] * fit.residual[node] / fit.diagonal[node]
            worst = larger(magnitude(fit.residual[node]) / fit.diagonal[node], worst)
        if worst < _SETTLED * (1.0 if before == inf else 0.02):
            return
        for node in range(fit.columns + rows):
            fit.direction[node] *= energy / before
            fit.direction[node] += fit.residual[node] / fit.diagonal[node]
        _search_along(fit, rows, energy)
        before = energy


@inner
def _search_along(fit: Entries, rows: int, energy: float) -> None:
    curvature = 0.0
    for row in range(rows):
        own, product = fit.direction[fit.columns + row], 0.0
        for e in range(fit.start[row], fit.start[row + 1]):
            move = own + fit.direction[fit.column[e]]
            pull = fit.weight[e] * move
            curvature, product = curvature + pull * move, product + pull
            fit.product[fit.column[e]] += pull
        fit.product[fit.columns + row] = product
    for node in range(fit.columns + rows):
        fit.scale[node] += energy / curvature * fit.direction[node]
        fit.residual[node] -= energy / curvature * fit.product[node]
        fit.product[node] = 0.0


@inner
def equilibrate(matrix: Entries, rows: int) -> None:
    """Ruiz's scales, which bring the largest entry of each row and column near 1.

    Each column also has the entry in `diagonal`, which its scale multiplies twice.
    """
    scale, largest = matrix.scale, matrix.product
    for node in range(matrix.columns + rows):
        scale[node] = 1.0
    for _ in range(_RUIZ_PASSES):
        for node in range(matrix.columns):
            largest[node] = matrix.diagonal[node] * scale[node] * scale[node]
        for row in range(rows):
            own, most = scale[matrix.columns + row], 0.0
            for e in range(matrix.start[row], matrix.start[row + 1]):
                column = matrix.column[e]
                size = matrix.size[e] * own * scale[column]
                most, largest[column] = larger(size, most), larger(size, largest[column])
            largest[matrix.columns + row] = most
        balanced = True
        for node in range(matrix.columns + rows):
            largest[node] = largest[node] if largest[node] > 0.0 else 1.0
            balanced = balanced and 1.0 / _BALANCED < largest[node] < _BALANCED
        if balanced:
            return
        for node in range(matrix.columns + rows):
            scale[node] /= root(largest[node])

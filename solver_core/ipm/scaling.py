"""Equilibration: scales that bring entries, curvatures and the plan's own size near 1."""

import numpy as np

from solver_core.ipm.presolve import Limits
from solver_core.problem import Floats

_RUIZ_PASSES = 10
_NO_BOUND = 9e8
_FAR_SMALLER = 100.0
_BALANCED = 2.0
"""Passes end once every row and column is within this factor of 1; rounding does as much."""


def power_of_two(sizes: Floats) -> Floats:
    return np.exp2(np.rint(np.log2(sizes)))


def equilibrate(limits: Limits, hessian_diagonal: Floats) -> tuple[Floats, Floats]:
    """Ruiz's column and row scales for [H Aᵀ; A 0]. H is convex, so its diagonal speaks for it."""
    rows, owners = limits.rows, limits.rows.owners()
    coupling = rows.lengths[owners] > 1
    owner, column, size = owners[coupling], rows.column[coupling], np.abs(rows.entry[coupling])
    column_scale, row_scale = np.ones(hessian_diagonal.size), np.ones(rows.lengths.size)
    for _ in range(_RUIZ_PASSES):
        scaled = size * row_scale[owner] * column_scale[column]
        column_size, row_size = hessian_diagonal * column_scale**2, np.zeros(row_scale.size)
        np.maximum.at(column_size, column, scaled)
        np.maximum.at(row_size, owner, scaled)
        sizes = np.concatenate([column_size, row_size])
        sizes[sizes == 0] = 1.0
        if sizes.max() < _BALANCED and sizes.min() > 1 / _BALANCED:
            break
        column_scale /= np.sqrt(sizes[: column_scale.size])
        row_scale /= np.sqrt(sizes[column_scale.size :])
    single = ~coupling
    row_scale[owners[single]] = 1 / np.abs(rows.entry[single] * column_scale[rows.column[single]])
    return power_of_two(column_scale), power_of_two(row_scale)


def plan_size(limits: Limits, row_scale: Floats, hints: list[Floats]) -> float:
    """The typical size of a plan, judged by the scaled sides of its limits.

    People write a huge bound to mean none, so the largest are ignored, and any other witness that
    is far smaller prevails: the constraints alone, or one of the `hints`.
    """
    spread = limits.upper - limits.lower
    nearer_side = np.minimum(np.abs(limits.lower), np.abs(limits.upper))
    sizes = row_scale * np.where(np.isfinite(spread) & (spread > 0), spread, nearer_side)
    sizes[sizes > _NO_BOUND * row_scale] = 0.0
    groups = [sizes, sizes[limits.rows.lengths > 1], *hints]
    witnesses = [middle(group[group > 0]) for group in groups if group.any()]
    if not witnesses:
        return 1.0
    return float(power_of_two(min(witnesses[0], _FAR_SMALLER * min(witnesses))))


def middle(numbers: Floats) -> Floats:
    """The lower median."""
    index = (numbers.size - 1) // 2
    return np.partition(numbers, index)[index]

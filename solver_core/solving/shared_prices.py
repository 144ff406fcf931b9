"""The worth of one limit alone, where several binding limits depend on each other.

Their multipliers are then not unique, and an interior method spreads the price over all of them.
Relaxing just one gains only the least multiplier that it can have: nothing, if it has a twin.
"""

import numpy as np
from numpy.typing import NDArray
from scipy import linalg

from solver_core.problem import Floats, Indices, Objective, Problem
from solver_core.solving.solution import try_solve

_DENSE_ROWS = 500
_DENSE_ENTRIES = 1_000_000
_MOST_SOLVES = 200
_WORK = 200_000
"""Matrix entries over all the small solves, so that a plan is priced while the user waits."""
_RANK = 1e-10


def least_prices(
    problem: Problem, binding: Indices, signs: Floats, prices: Floats, equal: NDArray[np.bool_]
) -> tuple[Floats, NDArray[np.bool_]]:
    """The least price of each limit, and whether that was found; if not, the given one stays.

    `binding` holds ascending positions, the variables first. `signs` is 1 at an upper side and −1
    at a lower one. The price of an `equal` limit may change sign.
    """
    exact, least = ~(prices > 0), prices.copy()
    shifts = _shifts(problem, binding)
    if shifts is None:
        return least, exact
    shifts *= signs[:, None]
    shared = np.abs(shifts).max(axis=1, initial=0.0) > _RANK
    exact |= ~shared
    solves = min(_MOST_SOLVES, _WORK // (1 + shifts[shared].size))
    for limit in sorted(np.flatnonzero(~exact), key=lambda each: -prices[each])[:solves]:
        kept = shared & ~equal
        kept[limit] = True
        lowering = Problem(
            [Objective("change", shifts[limit])],
            matrix=shifts[kept],
            row_lower=-prices[kept] / prices[limit],
        )
        solution = try_solve(lowering, np.ones(1))
        if solution is None:
            break
        share = 1 + shifts[limit] @ solution.x
        least[limit], exact[limit] = prices[limit] * share if share > 1e-6 else 0.0, True
    return least, exact


def _shifts(problem: Problem, binding: Indices) -> Floats | None:
    """(limits, d): the changes of the multipliers that cancel out. None if that is too large."""
    size = problem.lower.size
    columns, rows = binding[binding < size], problem.matrix[binding[binding >= size] - size]
    free = np.setdiff1d(rows.indices, columns)
    if rows.shape[0] > _DENSE_ROWS or rows.shape[0] * (free.size + columns.size) > _DENSE_ENTRIES:
        return None
    block = rows[:, free].toarray()
    lengths = np.abs(block).max(axis=1, initial=0.0)
    lengths[lengths == 0] = 1.0
    block /= lengths[:, None]
    block /= np.abs(block).max(axis=0, initial=1e-300)
    # The triangular factor has the same null space, and is no larger than rows by rows.
    basis = (
        linalg.null_space(np.linalg.qr(block.T, "r"), _RANK) if block.size else np.eye(len(block))
    )
    of_rows = np.where(np.abs(basis) > _RANK, basis, 0.0) / lengths[:, None]
    return np.vstack([-rows[:, columns].T @ of_rows, of_rows])

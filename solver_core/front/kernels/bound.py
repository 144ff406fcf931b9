"""The error bound of each cell, and the edge that is best split."""

import numpy as np

from solver_core.ipm.kernels.compiling import inner, kernel
from solver_core.ipm.kernels.records import Array

ERROR, UNEVENNESS, FRACTION = range(3)
"""The columns of `scores`."""


@kernel
def score_cells(
    weights: Array,
    values: Array,
    gaps: Array,
    simplices: Array,
    evenness: Array,
    scores: Array,
    edges: Array,
) -> None:
    """Fill `scores` (M, 3) and `edges` (M, 2) from scaled `values`, all minimised.

    regret[j, k] = w_k·(y_j − y_k) + d_k is what plan j loses at weight k. The optimal weighted
    value is concave, so at a blend λ of the weights the best plan loses at most min_j (regret·λ)_j.
    ERROR is the largest of these over λ. FRACTION is where along the edge its own bound peaks.

    UNEVENNESS is the longest edge in objective space, its squared parts weighed by `evenness`.
    It fades as the edge's weights meet: across a flat face no split would ever shorten it.
    """
    p = simplices.shape[1]
    regret, tableau, basis = np.empty((p, p)), np.zeros((p + 1, p + 1)), np.empty(2 * p, np.int64)
    for cell in range(len(simplices)):
        for j in range(p):
            for k in range(p):
                a, b = simplices[cell, j], simplices[cell, k]
                loss = 0.0
                for i in range(p):
                    loss += weights[b, i] * (values[a, i] - values[b, i])
                regret[j, k] = loss + gaps[b]
        best, uneven = -np.inf, 0.0
        for j in range(p):
            for k in range(j):
                a, b = simplices[cell, j], simplices[cell, k]
                length = width = 0.0
                for i in range(p):
                    length += evenness[i] * (values[a, i] - values[b, i]) ** 2
                    width += (weights[a, i] - weights[b, i]) ** 2
                long = _least(length, 3.0 * np.sqrt(length * width))
                uneven = long if long > uneven else uneven
                spread = regret[j, k] + regret[k, j]
                if spread + 4.0 * long > best:
                    best = spread + 4.0 * long
                    edges[cell, 0], edges[cell, 1] = (a, b) if a < b else (b, a)
                    lead = regret[k, j] if a < b else regret[j, k]
                    scores[cell, FRACTION] = lead / spread if spread > long else 0.5
        scores[cell, UNEVENNESS] = uneven
        scores[cell, ERROR] = _game_value(regret, tableau, basis)


@inner
def _least(a: float, b: float) -> float:
    return a if a < b else b


@inner
def _game_value(regret: Array, tableau: Array, labels: Array) -> float:
    """max over λ of min_j (regret·λ)_j, by the simplex method on a condensed tableau.

    It maximises Σu subject to (2 + regret/size)ᵀ·u ≤ 1. The result is the worst regret of the
    blend u of plans, which is a true bound even if pivoting ends early.
    """
    p = len(regret)
    size = 1e-300
    for j in range(p):
        for k in range(p):
            size = abs(regret[j, k]) if abs(regret[j, k]) > size else size
    for k in range(p):
        for j in range(p):
            tableau[k, j] = 2.0 + regret[j, k] / size
        tableau[k, p], tableau[p, k] = 1.0, -1.0
        labels[k], labels[p + k] = k, p + k  # Of the columns, then of the rows.
    for _ in range(8 * p):
        column, row, step = 0, -1, np.inf
        for j in range(p):
            column = j if tableau[p, j] < tableau[p, column] else column
        for k in range(p):
            if tableau[k, column] > 1e-12 and tableau[k, p] < step * tableau[k, column]:
                row, step = k, tableau[k, p] / tableau[k, column]
        if tableau[p, column] > -1e-14 or row < 0:
            break
        inverse = 1.0 / tableau[row, column]
        for k in range(p + 1):
            if k != row:
                multiple = tableau[k, column] * inverse
                for j in range(p + 1):
                    tableau[k, j] -= multiple * tableau[row, j]
                tableau[k, column] = -multiple
        for j in range(p + 1):
            tableau[row, j] *= inverse
        tableau[row, column] = inverse
        labels[column], labels[p + row] = labels[p + row], labels[column]
    worst = 0.0
    for k in range(p):
        loss = total = 0.0
        for row in range(p):
            if labels[p + row] < p and tableau[row, p] > 0.0:
                loss += tableau[row, p] * regret[labels[p + row], k]
                total += tableau[row, p]
        worst = worst if loss / total <= worst else loss / total
    return worst

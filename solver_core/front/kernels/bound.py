"""The error bound of each cell, and the edge that is best split."""

import numpy as np

from solver_core.ipm.kernels.compiling import inner, kernel
from solver_core.ipm.kernels.lanes import larger, smaller
from solver_core.ipm.kernels.records import Array

ERROR, UNEVENNESS, FRACTION, WIDTH = range(4)
"""The rows of `scores`."""


@kernel
def score_cells(
    weights: Array,
    values: Array,
    gaps: Array,
    simplices: Array,
    evenness: float,
    scores: Array,
    edges: Array,
) -> None:
    """Fill `scores` (4, M) and `edges` (M, 2) from scaled `values`, all minimised.

    regret[j, k] = w_k·(y_j − y_k) + d_k is what plan j loses at weight k. The optimal weighted
    value is concave, so at a blend λ of the weights the best plan loses at most min_j (regret·λ)_j.
    ERROR is the largest of these over λ. FRACTION is where along the edge its own bound peaks, and
    WIDTH is the squared distance of its weights.

    UNEVENNESS is `evenness` times the longest squared edge in objective space, as drawn.
    It fades as the edge's weights meet: across a flat face no split would ever shorten it.
    """
    p = simplices.shape[1]
    regret, tableau, basis = np.empty((p, p)), np.zeros((p + 1, p + 1)), np.empty(2 * p, np.int64)
    stretch = np.empty(p)
    for i in range(p):  # The front can reach far past the payoff table, and is drawn to its extent.
        low = high = 0.0
        for point in range(len(values)):
            low, high = smaller(values[point, i], low), larger(values[point, i], high)
        stretch[i] = evenness / larger(high - low, 1.0) ** 2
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
                    length += stretch[i] * (values[a, i] - values[b, i]) ** 2
                    width += (weights[a, i] - weights[b, i]) ** 2
                long = smaller(length, 3.0 * np.sqrt(length * width))
                uneven = long if long > uneven else uneven
                spread = regret[j, k] + regret[k, j]
                if spread + 4.0 * long > best:
                    best = spread + 4.0 * long
                    edges[cell, 0], edges[cell, 1] = (a, b) if a < b else (b, a)
                    lead = regret[k, j] if a < b else regret[j, k]
                    scores[FRACTION, cell] = lead / spread if spread > long else 0.5
                    scores[WIDTH, cell] = width
        scores[UNEVENNESS, cell] = uneven
        scores[ERROR, cell] = (
            _triangle_value(regret) if p == 3 else _game_value(regret, tableau, basis)
        )


@inner
def _triangle_value(regret: Array) -> float:
    """`_game_value` for three plans, without pivoting.

    The best blend of plans lies on a side of their triangle, at a corner or where two weights'
    regrets cross, or else inside, where all three are equal.
    """
    best = np.inf
    for j in range(3):
        first = regret[j, 0], regret[j, 1], regret[j, 2]
        second = regret[j - 1, 0], regret[j - 1, 1], regret[j - 1, 2]
        best = smaller(_worst_of_blend(first, second, 0.0), best)
        for k in range(3):
            before, after = first[k] - first[k - 1], second[k] - second[k - 1]
            share = before / (before - after) if before * after < 0.0 else 0.0
            best = smaller(_worst_of_blend(first, second, share), best)
    a, b, c = regret[0, 0] - regret[0, 1], regret[1, 0] - regret[1, 1], regret[2, 0] - regret[2, 1]
    d, e, f = regret[0, 0] - regret[0, 2], regret[1, 0] - regret[1, 2], regret[2, 0] - regret[2, 2]
    u, v, w = b * f - c * e, c * d - a * f, a * e - b * d
    if u * v > 0.0 and u * w > 0.0:
        worst = -np.inf
        for k in range(3):
            loss = (u * regret[0, k] + v * regret[1, k] + w * regret[2, k]) / (u + v + w)
            worst = larger(loss, worst)
        best = smaller(worst, best)
    return best if best > 0.0 else 0.0


@inner
def _worst_of_blend(first: Array, second: Array, share: float) -> float:
    a = first[0] + share * (second[0] - first[0])
    b = first[1] + share * (second[1] - first[1])
    return larger(larger(a, b), first[2] + share * (second[2] - first[2]))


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

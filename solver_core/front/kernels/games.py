"""The value of a cell's small matrix game, which is its error bound."""

import numpy as np

from solver_core.ipm.kernels.compiling import inner
from solver_core.ipm.kernels.lanes import Lanes, larger, smaller, spread, where
from solver_core.ipm.kernels.records import Array


@inner
def small_game_value(regret: Array, p: int) -> Lanes:
    """`game_value` in every lane for up to three plans, without pivoting. `regret` is flat.

    The best blend of plans lies on a side of their triangle, at a corner or where two weights'
    regrets cross, or else inside, where all three are equal.
    """
    best = spread(np.inf, regret)
    for j in range(p):
        first, second = _row(regret, p, j), _row(regret, p, j + 1)
        best = smaller(larger(larger(first[0], first[1]), first[2]), best)
        for k in range(3):
            before, after = first[k] - first[k - 1], second[k] - second[k - 1]
            share = where(before * after < 0.0, before / (before - after), 0.0)
            worst = spread(-np.inf, regret)
            for i in range(3):
                worst = larger(worst, first[i] + share * (second[i] - first[i]))
            best = smaller(worst, best)
    if p == 3:
        a, b, c = regret[0] - regret[1], regret[3] - regret[4], regret[6] - regret[7]
        d, e, f = regret[0] - regret[2], regret[3] - regret[5], regret[6] - regret[8]
        u, v, w = b * f - c * e, c * d - a * f, a * e - b * d
        worst = spread(-np.inf, regret)
        for k in range(3):
            loss = (u * regret[k] + v * regret[3 + k] + w * regret[6 + k]) / (u + v + w)
            worst = larger(loss, worst)
        best = where((u * v > 0.0) & (u * w > 0.0), smaller(worst, best), best)
    return larger(best, 0.0)


@inner
def _row(regret: Array, p: int, j: int) -> tuple[Lanes, Lanes, Lanes]:
    """Row j, or the first after the last, stretched to three columns by repeating one."""
    at = p * j if j < p else 0
    return regret[at], regret[at + p // 2], regret[at + p - 1]


@inner
def game_value(regret: Array, tableau: Array, labels: Array) -> float:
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

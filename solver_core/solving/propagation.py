"""A quick search for the few constraints behind a conflict, by tightening bounds.

It only suggests where to look. Proof is left to a certificate.
"""

import numpy as np

from solver_core.problem import Floats, Indices, Problem

_ROUNDS = 100
_VISITS = 50_000_000
"""Nonzeros looked at over all rounds, which keeps this cheap beside a solve."""
_STEP = 1e-7
"""A bound must move, or a side be missed, by this part of its size to count."""


def suspect_rows(problem: Problem) -> Indices | None:
    """A constraint that the tightened bounds break, and those that tightened them."""
    size = problem.lower.size
    entries = problem.matrix.tocoo()
    count = entries.shape[0]
    # Each side of a constraint is written Σ |a|·(±x) ≤ side. `least` holds the least x, then the
    # least −x, so that one formula serves both sides of every row and of every variable.
    rows = np.append(entries.row, entries.row + count)
    terms = np.append(
        entries.col + size * (entries.data < 0), entries.col + size * (entries.data > 0)
    )
    factors = np.tile(np.abs(entries.data), 2)
    sides = np.append(problem.row_upper, -problem.row_lower)
    limited = np.isfinite(sides)[rows]
    rows, terms, factors = rows[limited], terms[limited], factors[limited]
    opposite = (terms + size) % (2 * size)
    least = np.append(problem.lower, -problem.upper)
    reasons = np.full(2 * size, -1)
    for _ in range(min(_ROUNDS, 1 + _VISITS // (1 + rows.size))):
        with np.errstate(all="ignore"):
            known = np.isfinite(least[terms])
            parts = np.where(known, factors * least[terms], 0.0)
            unknown = np.bincount(rows, ~known, 2 * count)
            room = sides - np.bincount(rows, parts, 2 * count)
            broken = (unknown == 0) & (room < -_STEP * np.bincount(rows, np.abs(parts), 2 * count))
            implied = np.where(unknown[rows] == ~known, -(room[rows] + parts) / factors, -np.inf)
            tighter = np.flatnonzero(implied - _STEP * np.abs(implied) > least[opposite])
        if broken.any():
            lengths = np.where(broken, np.bincount(rows, minlength=2 * count), np.inf)
            return np.unique(_behind(int(lengths.argmin()), rows, terms, reasons, sides) % count)
        if tighter.size == 0:
            break
        np.maximum.at(least, opposite[tighter], implied[tighter])
        best = tighter[implied[tighter] == least[opposite[tighter]]]
        reasons[opposite[best]] = rows[best]
    return None


def _behind(row: int, rows: Indices, terms: Indices, reasons: Indices, sides: Floats) -> Indices:
    """`row`, the rows that set the bounds it uses, the rows behind those, and so on."""
    used = np.zeros(sides.size, dtype=bool)
    new = np.array([row])
    for _ in range(_ROUNDS):
        used[new] = True
        causes = reasons[terms[used[rows]]]
        new = causes[(causes >= 0) & ~used[causes]]
        if new.size == 0:
            break
    return np.flatnonzero(used)

"""The L·D·Lᵀ factor of the Newton matrix, and substitution through it.

The factor is made panel by panel, left-looking. A wide panel updates later ones in tiles that stay
in the registers. In a dense tail, a variable that the active set pins to a bound costs nothing:
most assets of a portfolio are. A pinned column adds exact zeros, so a lane rounds alike whether
or not the other lanes let it be skipped.

Indices are widened before they are passed on, or the callee would be compiled for both widths.
"""

import numpy as np

from solver_core.ipm.kernels.compiling import inlined, inner
from solver_core.ipm.kernels.lanes import Lanes, any_lane, larger, magnitude, spread, where
from solver_core.ipm.kernels.memory import put_strip, shifted, strip, strip_length
from solver_core.ipm.kernels.records import PANEL, TILE, Array, Form, Pattern, Work

LEAST_WEIGHT = 1e-40
"""Stands for a row weight of zero, whose inverse is on the diagonal."""
_LOST_PIVOT = 2.0
"""A pivot below this many roundings of the terms summed into it is noise."""
_RAISED_PIVOT = 500.0
"""What such a pivot is raised to, in those roundings."""

_BLOCK = 8
"""The strips of all sources that stay in the first cache while they meet every target."""
_TARGET_ENTRY, _TARGET_END = PANEL, 2 * PANEL
"""Where `chosen` lists the targets, after the ends of the sources."""

Tile = tuple[Lanes, Lanes, Lanes, Lanes]


@inner
def factorize(form: Form, pattern: Pattern, work: Work, regularisation: Lanes) -> None:
    """Factorise K + regularisation·I, given the objective and constraint weights.

    K is quasi-definite, so any order works and each pivot's sign is known beforehand. On the way,
    `solution` is substituted forwards, which spares a large factor one trip through the memory.
    """
    for i in range(form.objectives):
        for row in range(form.square_start[i], form.square_start[i + 1]):
            if pattern.row_position[row] >= 0:
                work.weights[form.objectives + row] = work.weights[i] * form.curvature[row]
    for panel in range(pattern.panels):
        first, last = np.int64(pattern.panel_start[panel]), np.int64(pattern.panel_start[panel + 1])
        for i in range(pattern.factor_start[first] - pattern.factor_start[first + 1], 0):
            work.place[pattern.factor_row[pattern.row_end[first] + i]] = i
        for j in range(first, last):
            if not _is_skipped(pattern, work, j):
                _assemble(form, pattern, work, j, regularisation)
        for update in range(pattern.update_start[panel], pattern.update_start[panel + 1]):
            begin, end = np.int64(pattern.update_first[update]), pattern.update_last[update]
            entry = np.int64(pattern.update_entry[update])
            if end - begin >= TILE:
                _update_by_tiles(pattern, work, begin, np.int64(end), entry, last)
            else:
                for k in range(begin, end):
                    _update_by_column(pattern, work, k, entry, last)
        if last - first == 1:
            _finish(pattern, work, first)
        elif work.stop[0]:
            return
        else:
            _factorize_panel(pattern, work, first, last)


@inner
def _factorize_panel(pattern: Pattern, work: Work, first: int, last: int) -> None:
    for group in range(first, last, TILE):
        end = last if last < group + TILE else group + TILE
        if group > first:
            entry = pattern.factor_start[group] - pattern.factor_start[group + 1]
            _update_by_tiles(pattern, work, first, group, entry, end)
        for j in range(group, end):
            _finish(pattern, work, j)
            entry = pattern.factor_start[j] + 1 - pattern.factor_start[j + 1]
            _update_by_column(pattern, work, j, entry, end)


@inlined
def _is_skipped(pattern: Pattern, work: Work, j: int) -> bool:
    """Whether every lane pins this column. Its entries are then stale, and count as zeros."""
    return j >= pattern.dense_from and not any_lane(work.pinned[j - pattern.dense_from] == 0.0)


@inlined
def _assemble(form: Form, pattern: Pattern, work: Work, j: int, regularisation: Lanes) -> None:
    diagonal, end = pattern.factor_start[j], pattern.factor_start[j + 1]
    for e in range(diagonal + 1, end):
        work.factor[e] = 0.0
    pivot = spread(regularisation, work.factor)
    if pattern.row_at[j] >= 0:
        pivot = -1.0 / larger(work.weights[form.objectives + pattern.row_at[j]], LEAST_WEIGHT)
    for part in range(pattern.part_start[j], pattern.part_start[j + 1]):
        amount = pattern.part_value[part] * work.weights[pattern.part_source[part]]
        if pattern.part_row[part] == j:
            pivot += amount
        else:
            work.factor[end + work.place[pattern.part_row[part]]] += amount
    work.factor[diagonal], work.pivot_terms[j] = pivot, magnitude(pivot)


@inlined
def _finish(pattern: Pattern, work: Work, j: int) -> None:
    """Invert the pivot of a column that has all its updates."""
    if _is_skipped(pattern, work, j):
        return
    diagonal, sign = pattern.factor_start[j], 1.0 if pattern.row_at[j] < 0 else -1.0
    pivot, terms = work.factor[diagonal], work.rounding * work.pivot_terms[j]
    raised = sign * larger(magnitude(pivot), _RAISED_PIVOT * terms)
    pivot = where(sign * pivot > _LOST_PIVOT * terms, pivot, raised)
    inverse = 1.0 / pivot
    if j >= pattern.dense_from:
        inverse = where(work.pinned[j - pattern.dense_from] == 0.0, inverse, 0.0)
    work.factor[diagonal] = inverse
    _eliminate(pattern, work, j, work.solution)


@inlined
def _update_by_column(pattern: Pattern, work: Work, k: int, entry: int, last: int) -> None:
    """Subtract column k's part from the columns before `last` that its rows name, from `entry`."""
    if _is_skipped(pattern, work, k):
        return
    factor, end, rows = work.factor, pattern.factor_start[k + 1], pattern.row_end[k]
    for at in range(entry, 0):
        j = np.int64(pattern.factor_row[rows + at])
        if j >= last:
            break
        if not _is_skipped(pattern, work, j):
            multiple = factor[end + at] * factor[pattern.factor_start[k]]
            work.pivot_terms[j] += magnitude(multiple * factor[end + at])
            factor[pattern.factor_start[j]] -= multiple * factor[end + at]
            target = pattern.factor_start[j + 1]
            for i in range(at + 1, 0):
                place = work.place[pattern.factor_row[rows + i]]
                factor[target + place] -= factor[end + i] * multiple


@inner
def _update_by_tiles(
    pattern: Pattern, work: Work, begin: int, end: int, entry: int, last: int
) -> None:
    """`_update_by_column` for the group update_column[begin:end], all at once.

    A tile is one strip of TILE targets, which even sixteen short registers can hold. The last one
    reads past the end of its columns, which the factor has room for.
    """
    sources, targets = _choose_columns(pattern, work, begin, end, entry, last)
    if not targets:
        return
    step, rows = strip_length(work.factor), pattern.row_end[pattern.update_column[begin]]
    places = shifted(work.places, -entry)
    for i in range(entry, 0):
        places[i] = work.place[pattern.factor_row[rows + i]]
    for top in range(entry, 0, _BLOCK * step):
        bottom = top + _BLOCK * step if top + _BLOCK * step < 0 else 0
        for group in range(0, targets, TILE):
            for at in range(top, bottom, step):
                if at + step > work.chosen[_TARGET_ENTRY + group]:
                    a, b, c, d = _multiply_tile(work, sources, group, at)
                    _subtract(work, places, group, at, a)
                    if group + 1 < targets:
                        _subtract(work, places, group + 1, at, b)
                    if group + 2 < targets:
                        _subtract(work, places, group + 2, at, c)
                    if group + 3 < targets:
                        _subtract(work, places, group + 3, at, d)


@inlined
def _choose_columns(
    pattern: Pattern, work: Work, begin: int, end: int, entry: int, last: int
) -> tuple[int, int]:
    """Fill `chosen` with the sources and targets that are not skipped, and count both."""
    sources = targets = 0
    chosen, rows = work.chosen, pattern.row_end[pattern.update_column[begin]]
    for member in range(begin, end):
        k = np.int64(pattern.update_column[member])
        chosen[sources] = pattern.factor_start[k + 1]
        work.inverse_pivots[sources] = work.factor[pattern.factor_start[k]]
        sources += not _is_skipped(pattern, work, k)
    for at in range(entry, 0 if sources else entry):
        j = np.int64(pattern.factor_row[rows + at])
        if j >= last:
            break
        if _is_skipped(pattern, work, j):
            continue
        chosen[_TARGET_ENTRY + targets] = at
        chosen[_TARGET_END + targets] = pattern.factor_start[j + 1]
        targets += 1
        terms = work.pivot_terms[j]
        for source in range(sources):
            value = work.factor[chosen[source] + at]
            terms += magnitude(value * work.inverse_pivots[source] * value)
        work.pivot_terms[j] = terms
    for spare in range(targets, targets + -targets % TILE):  # Computed, but never used.
        chosen[_TARGET_ENTRY + spare] = -1
    return sources, targets


@inlined
def _multiply_tile(work: Work, sources: int, group: int, at: int) -> Tile:
    """The update of four targets, over the strip from the entry `at`."""
    factor, entries = work.factor, shifted(work.chosen, _TARGET_ENTRY + group)
    a = b = c = d = where(strip(factor, 0) > np.inf, strip(factor, 0), 0.0)  # Of a strip's type.
    for source in range(sources):
        own = shifted(factor, work.chosen[source])
        column = strip(own, at) * work.inverse_pivots[source]
        a += column * own[entries[0]]
        b += column * own[entries[1]]
        c += column * own[entries[2]]
        d += column * own[entries[3]]
    return a, b, c, d


@inlined
def _subtract(work: Work, places: Array, target: int, at: int, update: Lanes) -> None:
    """Take a strip from a target: at once if its rows are adjacent there too."""
    step, own = strip_length(work.factor), work.chosen[_TARGET_ENTRY + target]
    column, final = shifted(work.factor, work.chosen[_TARGET_END + target]), at + step - 1
    if own <= at and final < 0 and places[final] - places[at] == step - 1:
        put_strip(column, places[at], strip(column, places[at]) - update)
    elif step > 1:
        put_strip(work.tile, 0, update)
        for i in range(at if at > own else own, final + 1 if final < 0 else 0):
            column[places[i]] -= work.tile[i - at]


@inner
def substitute_forward(pattern: Pattern, work: Work, vector: Array) -> None:
    """vector ← L⁻¹·vector, in elimination order."""
    for j in range(pattern.size):
        if not _is_skipped(pattern, work, j):
            _eliminate(pattern, work, j, vector)


@inlined
def _eliminate(pattern: Pattern, work: Work, j: int, vector: Array) -> None:
    known = vector[j] * work.factor[pattern.factor_start[j]]
    rows = pattern.row_end[j] - pattern.factor_start[j + 1]
    for e in range(pattern.factor_start[j] + 1, pattern.factor_start[j + 1]):
        vector[pattern.factor_row[rows + e]] -= work.factor[e] * known


@inner
def substitute_back(pattern: Pattern, work: Work, vector: Array) -> None:
    """vector ← (D·Lᵀ)⁻¹·vector. Entries go downwards too, as a processor reads ahead one way."""
    for j in range(pattern.size - 1, -1, -1):
        total = 0.0
        if not _is_skipped(pattern, work, j):
            total, rows = vector[j], pattern.row_end[j] - pattern.factor_start[j + 1]
            for e in range(pattern.factor_start[j + 1] - 1, pattern.factor_start[j], -1):
                total -= work.factor[e] * vector[pattern.factor_row[rows + e]]
            total *= work.factor[pattern.factor_start[j]]
        vector[j] = total

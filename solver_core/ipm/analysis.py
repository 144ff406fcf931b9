"""The symbolic analysis of the Newton matrix, done once for all weights."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse.linalg import spilu

from solver_core.errors import InputError
from solver_core.ipm.kernels.records import Form, Pattern
from solver_core.ipm.kernels.symbolic import walk_factor
from solver_core.ipm.rows import offsets
from solver_core.problem import Floats, Indices
from solver_core.problem.size_limits import MAX_FACTOR_ENTRIES

_SHORT_ROW = 2
"""A row of at most this many entries is folded into the Hessian, where it makes little fill."""
_LEAST_TAIL = 24
_LEAST_PINS = 12
"""Pinning costs two more passes a step, which the odd variable in a tail of rows cannot repay."""


class _Parts(NamedTuple):
    """The summands of one triangle of K, between nodes: the variables, then the long rows."""

    first: Indices
    second: Indices
    source: Indices
    value: Floats


class _Elimination(NamedTuple):
    position: NDArray[np.int32]
    factor_start: NDArray[np.int32]
    update_start: NDArray[np.int32]
    indices: NDArray[np.int32]
    """(3, entries): `factor_row`, `update_column` and `update_index`."""


def analyse(form: Form) -> Pattern:
    """Order K for little fill and lay out its factor, or refuse one that would be too large."""
    lengths = form.start[1:] - form.start[:-1]
    long_rows = np.flatnonzero(lengths > _SHORT_ROW)
    size = form.variables + long_rows.size
    parts = _parts(form, lengths, long_rows)
    apart = parts.first != parts.second
    edges = np.sort(parts.first[apart] * size + parts.second[apart])
    edges = np.concatenate([edges[:1], edges[1:][edges[1:] != edges[:-1]]])
    elimination = eliminate(size, edges.tobytes())
    position = elimination.position
    row_position, row_at = np.full(lengths.size, -1, np.int32), np.full(size, -1, np.int32)
    row_position[long_rows] = position[form.variables :]
    row_at[position[form.variables :]] = long_rows
    first, second = position[parts.first], position[parts.second]
    column = np.minimum(first, second)
    order = _stable_order(column, size)
    dense_from = _dense_from(elimination.factor_start)
    single = np.flatnonzero(lengths[: form.constraints] == 1)
    pin_row = single[position[form.column[form.start[single]]] >= dense_from]
    if pin_row.size < _LEAST_PINS:
        pin_row = pin_row[:0]
    return Pattern(
        size=size,
        dense_from=dense_from,
        # Pushing must first clear the whole tail, which would undo what pins save.
        schur_from=dense_from if dense_from and not pin_row.size else size,
        pins=pin_row.size,
        pin_row=pin_row,
        position=position[: form.variables],
        row_position=row_position,
        row_at=row_at,
        part_start=offsets(np.bincount(column, minlength=size)),
        part_row=np.maximum(first, second)[order],
        part_source=parts.source[order].astype(np.int32),
        part_value=parts.value[order],
        factor_start=elimination.factor_start,
        factor_row=elimination.indices[0],
        update_start=elimination.update_start,
        update_column=elimination.indices[1],
        update_index=elimination.indices[2],
    )


def _stable_order(keys: NDArray[np.int32], size: int) -> Indices:
    """NumPy sorts keys of two bytes by radix, in linear time."""
    return keys.astype(np.uint16 if size <= 2**16 else np.int32).argsort(kind="stable")


def _dense_from(factor_start: NDArray[np.int32]) -> int:
    size = factor_start.size - 1
    sparse_columns = np.flatnonzero(np.diff(factor_start) < np.arange(size)[::-1])
    first = int(sparse_columns[-1]) + 1 if sparse_columns.size else 0
    return first if size - first >= _LEAST_TAIL else size


def _parts(form: Form, lengths: NDArray[np.int32], long_rows: Indices) -> _Parts:
    """The lower triangles of the Q_i, the products within short rows, and the long rows."""
    term_lengths = form.quadratic_start[1:] - form.quadratic_start[:-1]
    term_counts = form.term_start[1:] - form.term_start[:-1]
    variable = form.term_variable.repeat(term_lengths)
    objective = np.arange(form.objectives).repeat(term_counts).repeat(term_lengths)
    below = variable >= form.quadratic_column
    owner = np.arange(lengths.size).repeat(lengths)
    short = lengths[owner] <= _SHORT_ROW
    pairs = np.flatnonzero(lengths == 2)
    left = form.start[pairs]
    long_nodes = (form.variables + np.arange(long_rows.size)).repeat(lengths[long_rows])
    the_number_one = np.full(long_nodes.size, form.objectives + lengths.size)
    column, entry = form.column, form.entry
    groups = [
        (
            variable[below],
            form.quadratic_column[below],
            objective[below],
            form.quadratic_entry[below],
        ),
        (column[short], column[short], form.objectives + owner[short], entry[short] ** 2),
        (column[left + 1], column[left], form.objectives + pairs, entry[left] * entry[left + 1]),
        (long_nodes, column[~short], the_number_one, entry[~short]),
    ]
    return _Parts(*map(np.concatenate, zip(*groups, strict=True)))


@lru_cache(maxsize=2)
def eliminate(size: int, edges: bytes) -> _Elimination:
    """Analyse a graph. The next window of a forecast has the same one, hence the cache."""
    first, second = np.divmod(np.frombuffer(edges, np.int64), size)
    position = _minimum_degree(size, first, second)
    row, column = (
        np.maximum(position[first], position[second]),
        np.minimum(position[first], position[second]),
    )
    start, column = offsets(np.bincount(row, minlength=size)), column[_stable_order(row, size)]
    scratch, counts = np.empty((3, size), np.int32), np.zeros(size, np.int32)
    nothing = np.empty((3, 0), np.int32)
    entries = walk_factor(start, column, scratch, counts, nothing, MAX_FACTOR_ENTRIES)
    if entries > MAX_FACTOR_ENTRIES:
        raise InputError(
            f"too large: its factor needs more than the limit of {MAX_FACTOR_ENTRIES:,} entries"
        )
    factor_start, indices = offsets(counts), np.empty((3, entries), np.int32)
    walk_factor(start, column, scratch, factor_start.copy(), indices, entries)
    update_start = np.concatenate([factor_start[:1], scratch[2]])
    return _Elimination(position, factor_start, update_start, indices)


def _minimum_degree(size: int, first: Indices, second: Indices) -> NDArray[np.int32]:
    """Each node's position. Nearly full rows go last unseen: they would make ordering quadratic.

    SciPy offers SuperLU's ordering only with a factorisation, so it gets one that drops all fill.
    """
    degree = np.bincount(first, minlength=size) + np.bincount(second, minlength=size)
    dense = degree > 10 * np.sqrt(size)
    kept = ~(dense[first] | dense[second])
    position = np.arange(size)
    if kept.any():
        row, column = (
            np.concatenate([first[kept], position]),
            np.concatenate([second[kept], position]),
        )
        order = (row * size + column).argsort()
        data = np.where(row == column, 1.0, 1e-9)[order]
        starts = offsets(np.bincount(row, minlength=size))
        matrix = sparse.csc_array((data, column[order].astype(np.int32), starts), (size, size))
        position = spilu(
            matrix,
            drop_tol=0.5,
            fill_factor=1,
            permc_spec="MMD_AT_PLUS_A",
            diag_pivot_thresh=0.0,
            options={"SymmetricMode": True},
        ).perm_c
    return (position + size * dense).argsort().argsort().astype(np.int32)

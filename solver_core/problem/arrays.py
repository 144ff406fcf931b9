"""Array types, and the conversion of callers' data into private read-only copies."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import sparse

from solver_core.errors import InputError

Floats: TypeAlias = NDArray[np.float64]
Indices: TypeAlias = NDArray[np.int64]
Sparse: TypeAlias = Any
"""A `scipy.sparse.csr_array`, which SciPy ships no annotations for."""


def frozen_vector(data: ArrayLike, size: int, what: str, *, finite: bool = True) -> Floats:
    """Copy `data`, or repeat a single number, into a read-only vector of `size` numbers."""
    try:
        given = np.array(_real(data), dtype=np.float64)
    except (TypeError, ValueError, OverflowError):
        raise InputError("must be numbers", place=what) from None
    vector = np.full(size, given) if given.ndim == 0 else given
    if vector.shape != (size,):
        raise InputError(f"needs {size} numbers, but has shape {given.shape}", place=what)
    wrong = ~np.isfinite(vector) if finite else np.isnan(vector)
    if wrong.any():
        first = int(wrong.argmax())
        raise InputError(f"entry {first + 1} is {vector[first]}, not a number", place=what)
    vector.flags.writeable = False
    return vector


def frozen_matrix(data: Any, columns: int, what: str, *, empty_rows: int = 0) -> Sparse:
    """Copy `data` into a read-only canonical CSR matrix; None gives `empty_rows` zero rows."""
    try:
        matrix = sparse.csr_array(_rows(data, columns, empty_rows), dtype=np.float64, copy=True)
    except (TypeError, ValueError, OverflowError):
        raise InputError("must be a matrix of numbers", place=what) from None
    if matrix.ndim != 2 or matrix.shape[1] != columns:
        raise InputError(f"needs {columns} columns, but has shape {matrix.shape}", place=what)
    matrix.sum_duplicates()
    matrix.eliminate_zeros()
    if not np.isfinite(matrix.data).all():
        raise InputError("holds an entry that is not a finite number", place=what)
    for part in (matrix.data, matrix.indices, matrix.indptr):
        part.flags.writeable = False
    return matrix


def _rows(data: Any, columns: int, empty_rows: int) -> Any:
    """Dense data is made an array here, because SciPy takes a tuple for a shape or for indices."""
    if data is None:
        return empty_rows, columns
    if sparse.issparse(data):
        return _real(data)
    dense = np.asarray(_real(data), dtype=np.float64)
    return dense.reshape(0, columns) if dense.shape == (0,) else np.atleast_2d(dense)


def _real(data: Any) -> Any:
    if np.iscomplexobj(data):
        raise TypeError("NumPy would drop the imaginary parts")
    return data

"""Sparse rows as bare arrays. SciPy's checks on each operation would outweigh a small solve."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver_core.problem import Floats
from solver_core.problem.arrays import Sparse


class Rows(NamedTuple):
    """A CSR matrix, with SciPy's names for its arrays."""

    indptr: NDArray[np.int32]
    indices: NDArray[np.int32]
    data: Floats


def stacked(blocks: Sequence[Rows | Sparse]) -> Rows:
    """A copy of the blocks, one below the other."""
    first, starts, entries = blocks[0], [], blocks[0].data.size
    for block in blocks[1:]:
        if block.indptr.size > 1:
            starts.append(block.indptr[1:] + entries)
            entries += block.data.size
    if not starts:
        return Rows(
            first.indptr.astype(np.int32), first.indices.astype(np.int32), first.data.copy()
        )
    return Rows(
        np.concatenate([first.indptr, *starts], dtype=np.int32),
        np.concatenate([block.indices for block in blocks], dtype=np.int32),
        np.concatenate([block.data for block in blocks]),
    )

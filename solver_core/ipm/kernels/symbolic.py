"""The sparsity pattern of the triangular factor, from the elimination tree."""

from solver_core.ipm.kernels.compiling import kernel
from solver_core.ipm.kernels.records import Array


@kernel
def walk_factor(
    start: Array, column: Array, scratch: Array, next_index: Array, out: Array, limit: int
) -> int:
    """Visit the entries of L row by row, given the strict lower triangle of K as CSR.

    Each visit advances its column's `next_index`, so a walk from zeros counts the columns. A
    second walk, from the columns' starts, fills `out` (3, entries) with `factor_row`,
    `update_column` and `update_index`. `scratch` is (3, size); its last row receives where each
    row's updates end. Returns the number of entries, or gives up with more than `limit`.
    """
    entries = 0
    for row in range(len(start) - 1):
        scratch[0, row] = -1  # The parent in the elimination tree.
        scratch[1, row] = row  # The last row that visited this column.
        for e in range(start[row], start[row + 1]):
            k = column[e]
            while scratch[1, k] != row:
                scratch[1, k] = row
                if out.shape[1] > 0:
                    out[0, next_index[k]] = row
                    out[1, entries] = k
                    out[2, entries] = next_index[k]
                next_index[k] += 1
                entries += 1
                if scratch[0, k] < 0:
                    scratch[0, k] = row
                k = scratch[0, k]
        scratch[2, row] = entries
        if entries > limit:
            break
    return entries

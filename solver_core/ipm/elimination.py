"""From the graph of a symmetric matrix to an order and the layout of its factor."""

from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from solver_core.errors import InputError
from solver_core.ipm.interruption import new_flag, run_kernels
from solver_core.ipm.kernels.grouping import Groups, group_updates
from solver_core.ipm.kernels.memory import Packed
from solver_core.ipm.kernels.ordering import Graph, order_nodes
from solver_core.ipm.kernels.symbolic import Layout, Tree, find_panels, list_rows
from solver_core.problem.size_limits import MAX_FACTOR_ENTRIES

_WORTH_GROUPING = 1000


@lru_cache(maxsize=4)
def eliminate(
    start: bytes, neighbour: bytes, early: bytes, links: int
) -> tuple[NDArray[np.int32], Layout]:
    """Each node's position, and the factor. The graph is as in `Tree`.

    Once the `early` nodes are eliminated, the others have at most `links` neighbours in all.
    The next window of a forecast has the same graph, hence the cache.
    """
    size, stop = len(early), new_flag()
    neighbours = np.frombuffer(neighbour, np.int32)
    graph = size, np.frombuffer(start, np.int32), neighbours, np.frombuffer(early, np.uint8)
    tree = Packed(Tree._make([*graph, *np.empty((10, size + 1), np.int32), stop]))

    def cut_panels() -> int:
        is_ordered = order_nodes(tree, _ordering_memory(size, links), MAX_FACTOR_ENTRIES)
        return int(find_panels(tree, MAX_FACTOR_ENTRIES)) if is_ordered else -1

    (panels,) = run_kernels([cut_panels], stop, size * min(size**2, neighbours.size))
    if panels < 0:
        raise InputError(
            f"too large: its factor needs more than the limit of {MAX_FACTOR_ENTRIES:,} entries"
        )
    return tree.record.position[:size], _layout(tree, panels)


def _ordering_memory(size: int, links: int) -> Packed:
    """Pages that the ordering never reaches cost nothing."""
    most = min(size * size // 2, MAX_FACTOR_ENTRIES)
    pool = np.empty(min(links, 2 * most) + size + most, np.int32)
    return Packed(Graph(size, pool, *np.full((15, size + 1), -1, np.int32)))


def _layout(memory: Packed, panels: int) -> Layout:
    tree = memory.record
    rows = int(tree.row_start[panels])
    most = rows - tree.size  # Each update has a row below its own panel.
    layout = Layout(
        factor_start=tree.factor_start,
        factor_row=np.empty(rows, np.int32),
        row_end=np.empty(tree.size, np.int32),
        panels=panels,
        panel_start=tree.panel_start[: panels + 1],
        update_start=np.empty(panels + 1, np.int32),
        update_first=np.empty(most, np.int32),
        update_last=np.empty(most, np.int32),
        update_entry=np.empty(most, np.int32),
        update_column=np.empty(rows, np.int32),
    )
    result = Packed(layout)
    updates, columns = list_rows(memory, result), tree.size
    if updates > _WORTH_GROUPING:
        columns = group_updates(result, _grouping_memory(layout, updates))
        updates = layout.update_start[panels]
    return layout._replace(
        update_first=layout.update_first[:updates].copy(),
        update_last=layout.update_last[:updates].copy(),
        update_entry=layout.update_entry[:updates].copy(),
        update_column=layout.update_column[:columns].copy(),
    )


def _grouping_memory(layout: Layout, updates: int) -> Packed:
    slots = 2 << layout.panels.bit_length()
    groups = Groups(
        size=layout.row_end.size,
        sums=np.empty(layout.factor_row.size + 1, np.int64),
        slots=slots,
        table=np.full(slots, -1, np.int32),
        key=np.empty(updates, np.int64),
        leader=np.empty(updates, np.int32),
        members=np.empty(updates, np.int32),
    )
    return Packed(groups)

"""The sparsity pattern of the triangular factor, from the elimination tree."""

from typing import NamedTuple

import numpy as np

from solver_core.ipm.kernels.compiling import inner, kernel
from solver_core.ipm.kernels.memory import Packed, unpack
from solver_core.ipm.kernels.records import PANEL, Array

_NONE = -1


class Tree(NamedTuple):
    """A graph as CSR, and arrays of one entry more than it has nodes."""

    size: int
    start: Array
    neighbour: Array
    early: Array
    """Whether each node goes before all others. No two of those are neighbours."""
    order: Array
    """The node at each position."""
    position: Array
    parent: Array
    count: Array
    """The entries of each column, the diagonal included."""
    mark: Array
    spare: Array
    panel: Array
    """The panel of each column."""
    panel_start: Array
    factor_start: Array
    row_start: Array
    """Where the rows of each panel begin in `factor_row`."""
    stop: Array


class Layout(NamedTuple):
    """The members of `Pattern` that follow from the graph alone."""

    factor_start: Array
    factor_row: Array
    row_end: Array
    panels: int
    panel_start: Array
    update_start: Array
    update_first: Array
    update_last: Array
    update_entry: Array
    update_column: Array


@kernel
def find_panels(memory: Packed, most_entries: int) -> int:
    """Renumber so that each subtree is one run of columns, and cut the columns into panels.

    Returns their number, or −1 if the factor has more than `most_entries`.
    """
    tree = unpack(memory)
    if not _count_columns(tree, most_entries):
        return _NONE
    _postorder(tree)
    panels = tree.factor_start[0] = tree.row_start[0] = 0
    for j in range(tree.size):
        joins = j > 0 and tree.parent[j - 1] == j and tree.count[j - 1] == tree.count[j] + 1
        if not joins or j - tree.panel_start[panels - 1] == PANEL:
            tree.panel_start[panels] = j
            tree.row_start[panels + 1] = tree.row_start[panels] + tree.count[j]
            panels += 1
        tree.panel[j], tree.factor_start[j + 1] = panels - 1, tree.factor_start[j] + tree.count[j]
    tree.panel_start[panels] = tree.size
    return panels


@inner
def _count_columns(tree: Tree, most_entries: int) -> bool:
    """Row i of L is the part of the tree between i and its earlier neighbours."""
    entries = 0
    for i in range(tree.size):
        tree.position[tree.order[i]] = i
    for i in range(tree.size):
        tree.parent[i], tree.mark[i], tree.count[i] = _NONE, i, 1
        for e in range(tree.start[tree.order[i]], tree.start[tree.order[i] + 1]):
            k = tree.position[tree.neighbour[e]]
            while k < i and tree.mark[k] != i:
                tree.mark[k] = i
                tree.count[k] += 1
                entries += 1
                if tree.parent[k] == _NONE:
                    tree.parent[k] = i
                k = tree.parent[k]
        if entries > most_entries or tree.stop[0]:
            return False
    return True


@inner
def _postorder(tree: Tree) -> None:
    """From the last column back, each takes the end of what is left of its parent's run."""
    size, room, new = tree.size, tree.mark, tree.spare
    for j in range(size):
        room[j] = 1
    for j in range(size):
        if tree.parent[j] != _NONE:
            room[tree.parent[j]] += room[j]
    room[size] = size
    for back in range(size):
        j = size - 1 - back
        above = size if tree.parent[j] == _NONE else np.int64(tree.parent[j])
        new[j] = room[above] - 1
        room[above] -= room[j]
        room[j] = new[j]
    for j in range(size):
        tree.position[tree.order[j]], tree.mark[new[j]] = new[j], tree.count[j]
        tree.panel[new[j]] = _NONE if tree.parent[j] == _NONE else new[tree.parent[j]]
    for j in range(size):
        tree.order[tree.position[j]], tree.count[j], tree.parent[j] = j, tree.mark[j], tree.panel[j]


@kernel
def list_rows(memory: Packed, result: Packed) -> int:
    """Walk the rows again, by panels, to fill the `Layout`. Returns the number of updates."""
    tree, out = unpack(memory), unpack(result)
    updates, listed = 0, tree.count
    for i in range(tree.size):
        own = tree.panel[i]
        if tree.panel_start[own] == i:
            out.update_start[own], tree.spare[own] = updates, _NONE
            listed[own] = tree.row_start[own]
        out.row_end[i], out.update_column[i] = tree.row_start[own + 1], i
        tree.mark[own], out.factor_row[listed[own]] = i, i
        listed[own] += 1
        for e in range(tree.start[tree.order[i]], tree.start[tree.order[i] + 1]):
            k = tree.position[tree.neighbour[e]]
            while k < i and tree.mark[tree.panel[k]] != i:
                panel = tree.panel[k]
                if tree.spare[panel] != own:
                    tree.spare[panel] = own
                    out.update_first[updates] = tree.panel_start[panel]
                    out.update_last[updates] = tree.panel_start[panel + 1]
                    out.update_entry[updates] = listed[panel] - tree.row_start[panel + 1]
                    updates += 1
                tree.mark[panel], out.factor_row[listed[panel]] = i, i
                listed[panel] += 1
                k = tree.parent[tree.panel_start[panel + 1] - 1]
    out.update_start[out.panels] = updates
    return updates

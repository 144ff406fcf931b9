"""Joining lone columns that update a panel in the same rows, as the plants of a fleet do."""

from typing import NamedTuple

from solver_core.ipm.kernels.compiling import inner, kernel
from solver_core.ipm.kernels.memory import Packed, unpack
from solver_core.ipm.kernels.records import PANEL, TILE, Array
from solver_core.ipm.kernels.symbolic import Layout

_MIXER = 0x5851F42D4C957F2D
"""An odd number whose bits look random."""


class Groups(NamedTuple):
    """Rows are compared by the sum of a scrambled 64-bit number for each."""

    size: int
    """Of the matrix."""
    sums: Array
    """Running over `factor_row`, from 0."""
    slots: int
    """A power of two, well over the updates of any one panel."""
    table: Array
    """(slots,) the update that last led a group with each hash. It starts as −1."""
    key: Array
    leader: Array
    """The first update of the group that each belongs to."""
    members: Array
    """The size of the group that each update leads; later, minus the place of its next column."""


@kernel
def group_updates(result: Packed, memory: Packed) -> int:
    """Replace each group of the `Layout` by one update. Returns the length of `update_column`."""
    out, groups = unpack(result), unpack(memory)
    groups.sums[0] = 0
    for e in range(out.row_end[groups.size - 1]):
        mark = (out.factor_row[e] + 1) * _MIXER
        mark = (mark ^ (mark >> 32)) * _MIXER
        groups.sums[e + 1] = groups.sums[e] + (mark ^ (mark >> 29))
    for panel in range(out.panels):
        _find_leaders(out, groups, panel)
    kept, columns = 0, groups.size
    for panel in range(out.panels):
        begin, out.update_start[panel] = out.update_start[panel], kept
        for update in range(begin, out.update_start[panel + 1]):
            leader, first = groups.leader[update], out.update_first[update]
            last, column = out.update_last[update], first
            if leader == update and groups.members[update] >= TILE:
                first, last = columns, columns + groups.members[update]
                columns, groups.members[update] = last, -first
            if groups.members[leader] < 0:
                out.update_column[-groups.members[leader]] = column
                groups.members[leader] -= 1
            if leader == update or groups.members[leader] > 0:
                out.update_first[kept], out.update_last[kept] = first, last
                out.update_entry[kept] = out.update_entry[update]
                kept += 1
    out.update_start[out.panels] = kept
    return columns


@inner
def _find_leaders(out: Layout, groups: Groups, panel: int) -> None:
    """A slot that an earlier panel has filled counts as free. A full group begins another."""
    begin = out.update_start[panel]
    for update in range(begin, out.update_start[panel + 1]):
        leader, column = update, out.update_first[update]
        groups.members[update] = 0
        if out.update_last[update] == column + 1:
            end = out.row_end[column]
            key = groups.sums[end] - groups.sums[end + out.update_entry[update]]
            slot, groups.key[update] = key & (groups.slots - 1), key
            while groups.table[slot] >= begin and groups.key[groups.table[slot]] != key:
                slot = (slot + 1) & (groups.slots - 1)
            if groups.table[slot] < begin or groups.members[groups.table[slot]] == PANEL:
                groups.table[slot] = update
            leader = groups.table[slot]
        groups.leader[update] = leader
        groups.members[leader] += 1

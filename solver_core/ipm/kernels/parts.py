"""The summands of the Newton matrix K, their graph, and their places once it is ordered."""

from math import inf
from typing import NamedTuple

import numpy as np

from solver_core.ipm.kernels.compiling import inlined, inner, kernel
from solver_core.ipm.kernels.memory import Packed, unpack
from solver_core.ipm.kernels.records import Array, Form, Pattern

_SHORT_ROW = 2
"""A row of at most this many entries is folded into the Hessian, where it makes little fill. A
balance is not, for the reason that `_mark_early` gives."""
_MOST_BALANCES, _MOST_OTHER_ROWS = 30, 2
"""A variable in more rows than this would cause much fill by going early."""
_RIGID = 1e100
"""The pivot of a fixed variable, which is linked to no other."""
_LEAST_TAIL = 24
_LEAST_PINS, _LEAST_PINNED_SHARE = 12, 0.02
"""Pinning costs two more passes a step, which the odd variable in a tail of rows cannot repay."""
_NONE = -1
_BALANCE, _FIXED = 1, 2


class Parts(NamedTuple):
    """The summands of the lower triangle of K, between nodes: the variables, then the long rows."""

    first: Array
    second: Array
    source: Array
    value: Array
    row_node: Array
    """Of each row of A, or −1 if it is short."""
    role: Array
    """Whether a node is a balance or is fixed. It and the next three start as zeros."""
    early: Array
    mark: Array
    start: Array
    neighbour: Array
    """With `start`, the graph as CSR. Each node's neighbours are sorted, and none comes twice."""
    unsorted: Array


@kernel
def list_parts(scaled: Packed, memory: Packed, precise: bool) -> tuple[int, int, int]:
    """Fill `Parts`. Returns the numbers of nodes and parts, and the `links` of `eliminate`."""
    form, parts = unpack(scaled), unpack(memory)
    size = _number_rows(form, parts, 1 if precise else _SHORT_ROW)
    count = _add_limits(form, parts, _add_rows(form, parts, _add_quadratics(form, parts)))
    kept = np.int64(0)
    for part in range(count if form.fixed else 0):
        first, second = np.int64(parts.first[part]), np.int64(parts.second[part])
        if parts.role[first] != _FIXED and parts.role[second] != _FIXED:
            kept = _add(parts, kept, first, second, np.int64(parts.source[part]), parts.value[part])
    for row in range(form.constraints - form.fixed, form.constraints):
        j = np.int64(form.column[form.start[row]])
        count = kept = _add(parts, kept, j, j, _the_number_one(form), _RIGID)
    _link_nodes(parts, size, count)
    return size, count, _mark_early(form, parts, size)


@inner
def _the_number_one(form: Form) -> int:
    """Its place in `Work.weights`."""
    return form.objectives + form.square_start[form.objectives]


@inlined
def _add(parts: Parts, count: int, first: int, second: int, source: int, value: float) -> int:
    parts.first[count], parts.second[count] = first, second
    parts.source[count], parts.value[count] = source, value
    return count + 1


@inner
def _number_rows(form: Form, parts: Parts, longest_short: int) -> int:
    """Give each long row a node, and return the number of nodes.

    The balances are the equalities, and the squares that stand for equalities, as the errors of
    buses do.
    """
    size, begin = form.variables, 0
    for group in range(form.objectives + 1):
        end, has_long = form.square_start[group], False
        for row in range(begin, end if group and end - begin <= form.variables else begin):
            has_long |= form.start[row + 1] - form.start[row] > _SHORT_ROW
        for row in range(begin, end):
            is_balance = has_long or form.inequalities <= row < form.constraints
            is_long = form.start[row + 1] - form.start[row] > (1 if is_balance else longest_short)
            parts.row_node[row] = _NONE
            if is_long or form.inequalities - form.limits <= row < form.inequalities:
                parts.row_node[row], parts.role[size] = size, _BALANCE * is_balance
                size += 1
        begin = end
    for row in range(form.constraints - form.fixed, form.constraints):
        parts.role[form.column[form.start[row]]] = _FIXED
    return size


@inner
def _add_quadratics(form: Form, parts: Parts) -> int:
    count = np.int64(0)
    for i in range(form.objectives):
        for term in range(form.term_start[i], form.term_start[i + 1]):
            j = np.int64(form.term_variable[term])
            for e in range(form.quadratic_start[term], form.quadratic_start[term + 1]):
                k = np.int64(form.quadratic_column[e])
                if k <= j:
                    count = _add(parts, count, j, k, i, form.quadratic_entry[e])
    return int(count)


@inner
def _add_rows(form: Form, parts: Parts, count: int) -> int:
    """The products within short rows, and then the entries of long ones.

    A short square has the weight of its objective, as a part of its Q would.
    """
    rows, one = np.int64(form.square_start[form.objectives]), _the_number_one(form)
    objective = np.int64(-1)
    for row in range(rows):
        while row >= form.square_start[objective + 1]:
            objective += 1
        source = form.objectives + row if objective < 0 else objective
        curvature = 1.0 if objective < 0 else form.curvature[row]
        for e in range(form.start[row], form.start[row + 1] if parts.row_node[row] < 0 else 0):
            for other in range(form.start[row], e + 1):
                j, k = np.int64(form.column[e]), np.int64(form.column[other])
                product = curvature * form.entry[e] * form.entry[other]
                count = _add(parts, count, j, k, source, product)
    for row in range(rows):
        node = np.int64(parts.row_node[row])
        for e in range(form.start[row], form.start[row + 1] if node >= 0 else 0):
            count = _add(parts, count, node, np.int64(form.column[e]), one, form.entry[e])
    return count


@inner
def _add_limits(form: Form, parts: Parts, count: int) -> int:
    """The row of a limit on an objective is its gradient, in the variables that it depends on."""
    for limit in range(form.limits):
        i, gradient = form.limited[limit], _the_number_one(form) + 1 + limit * form.variables
        node = np.int64(parts.row_node[form.inequalities - form.limits + limit])
        for term in range(form.term_start[i], form.term_start[i + 1]):
            parts.mark[form.term_variable[term]] = node
        for e in range(form.start[form.square_start[i]], form.start[form.square_start[i + 1]]):
            parts.mark[form.column[e]] = node
        for j in range(form.variables):
            if parts.mark[j] == node:
                count = _add(parts, count, node, j, gradient + j, 1.0)
    return count


@inner
def _link_nodes(parts: Parts, size: int, count: int) -> None:
    """List each node's neighbours as they come, drop the repeats, and transpose to sort them."""
    start, end, unsorted = parts.start, parts.mark, parts.unsorted
    for part in range(count):
        if parts.first[part] != parts.second[part]:
            start[parts.first[part] + 1] += 1
            start[parts.second[part] + 1] += 1
    for node in range(size):
        start[node + 1] += start[node]
        end[node] = start[node]
    for part in range(count):
        first, second = parts.first[part], parts.second[part]
        if first != second:
            unsorted[end[first]], unsorted[end[second]] = second, first
            end[first] += 1
            end[second] += 1
    seen, kept = end, 0
    for node in range(size):
        begin, start[node] = start[node], kept
        for e in range(begin, start[node + 1]):
            other = unsorted[e]
            if seen[other] != _NONE - node:
                seen[other], unsorted[kept] = _NONE - node, other
                kept += 1
    start[size] = kept
    for node in range(size):
        end[node] = start[node]
    for node in range(size):
        for e in range(start[node], start[node + 1]):
            parts.neighbour[end[unsorted[e]]] = node
            end[unsorted[e]] += 1


@inner
def _mark_early(form: Form, parts: Parts, size: int) -> int:
    """The nodes to eliminate before all others: bounded variables that only rows link to others.

    A balance that went before such a variable would add a huge weight to its pivot, and round away
    the slight curvature that the barrier gives it. On a power grid that stalls the iteration.
    """
    links = np.int64(parts.start[size])
    for j in range(form.variables):
        begin, end, held = parts.start[j], parts.start[j + 1], 0
        for e in range(begin, end):
            held += parts.role[parts.neighbour[e]] == _BALANCE
        if (
            0 < held <= _MOST_BALANCES
            and end - begin - held <= _MOST_OTHER_ROWS + form.limits
            and parts.neighbour[begin] >= form.variables
            and (form.variable_lower[j] > -inf or form.variable_upper[j] < inf)
        ):
            parts.early[j] = 1
            links += (end - begin) * (end - begin)
    return int(links)


@kernel
def place_parts(scaled: Packed, memory: Packed, result: Packed, count: int) -> tuple[int, int]:
    """Fill a `Pattern` that has its factor, and the `position` of every node.

    Returns its `dense_from` and its `pins`.
    """
    form, parts, pattern = unpack(scaled), unpack(memory), unpack(result)
    position, start, end = pattern.position, pattern.part_start, parts.mark
    for part in range(count):
        first, second = position[parts.first[part]], position[parts.second[part]]
        if first < second:
            first, second = second, first
        parts.first[part], parts.second[part] = first, second
        start[second + 1] += 1
    for column in range(pattern.size):
        start[column + 1] += start[column]
        end[column], pattern.row_at[column] = start[column], _NONE
    for part in range(count):
        at = end[parts.second[part]]
        end[parts.second[part]] += 1
        pattern.part_row[at], pattern.part_source[at] = parts.first[part], parts.source[part]
        pattern.part_value[at] = parts.value[part]
    for row in range(form.square_start[form.objectives]):
        node = parts.row_node[row]
        pattern.row_position[row] = _NONE if node < 0 else position[node]
        if node >= 0:
            pattern.row_at[position[node]] = row
    return _find_pins(form, pattern)


@inner
def _find_pins(form: Form, pattern: Pattern) -> tuple[int, int]:
    first, pins, start = pattern.size, 0, pattern.factor_start
    while first > 0 and start[first] - start[first - 1] > pattern.size - first:
        first -= 1
    for row in range(form.constraints - form.fixed if pattern.size - first >= _LEAST_TAIL else 0):
        e = form.start[row]
        if form.start[row + 1] == e + 1 and pattern.position[form.column[e]] >= first:
            pattern.pin_row[pins] = row
            pins += 1
    if pins < _LEAST_PINS or pins < _LEAST_PINNED_SHARE * form.variables:
        first, pins = pattern.size, 0
    return first, pins

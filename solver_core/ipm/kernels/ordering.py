"""An elimination order with little fill: approximate minimum fill on a quotient graph.

An eliminated node becomes an element, which stands for the clique of its neighbours, so the graph
never grows. Nodes that come to have the same neighbours are merged and leave together. Degrees are
the upper bounds of Amestoy, Davis and Duff, and the score is Rothberg and Eisenstat's.
"""

from typing import NamedTuple

import numpy as np

from solver_core.ipm.kernels.compiling import inner, kernel
from solver_core.ipm.kernels.lanes import larger, root
from solver_core.ipm.kernels.memory import Packed, shifted, unpack
from solver_core.ipm.kernels.records import Array
from solver_core.ipm.kernels.symbolic import Tree

_NONE = -1
_DENSE, _LEAST_DENSE = 2.0, 200
"""A node with more neighbours than this many roots of the size goes last, and keeps no list, since
that would make ordering quadratic. The others still count it, as it fills their columns."""


class Graph(NamedTuple):
    """Node i lists `elements[i]` elements and then other nodes, `length[i]` in all, from
    `pool[start[i]]`. An element lists its nodes. The other arrays have one entry more than there
    are nodes, and start as −1."""

    size: int
    pool: Array
    """With room for the lists of the elements after those of the nodes."""
    start: Array
    length: Array
    weight: Array
    """How many nodes this one stands for: 1 once listed, and 0 once it has left or if it is left
    out. Negative while it belongs to the newest element."""
    elements: Array
    """It stays −1 for a dense node."""
    degree: Array
    """Of a node, a bound on the weight of its neighbours; of an element, that of its nodes, or
    −1 once another element has absorbed it."""
    outside: Array
    """The weight of an element's nodes that are not in the newest one."""
    visited: Array
    """The pivot for which `outside` was last set."""
    seen: Array
    bucket: Array
    """A node's score, or its hash while it belongs to the newest element."""
    head: Array
    hash_head: Array
    after: Array
    before: Array
    follower: Array
    """Chains the nodes that one stands for, up to its `last`."""
    last: Array


@kernel
def order_nodes(given: Packed, memory: Packed, most_entries: int) -> bool:
    """Fill the tree's `order`: the early nodes, the others by their fill, then the dense ones.

    It gives up as soon as the factor is sure to have more than `most_entries`.
    """
    tree, graph = unpack(given), unpack(memory)
    if not _list_neighbours(tree, graph, most_entries):
        return False
    done, end = np.int64(0), tree.size
    for node in range(tree.size):
        graph.weight[node] = not tree.early[node]
        if tree.early[node]:
            tree.order[done] = node
            done += 1
    for back in range(tree.size):
        node = tree.size - 1 - back
        if graph.length[node] > larger(_DENSE * root(tree.size), _LEAST_DENSE):
            end -= 1
            tree.order[end] = node
        else:
            graph.elements[node] = 0
    return _order_by_fill(graph, shifted(tree.order, done), tree.stop, most_entries)


@inner
def _list_neighbours(tree: Tree, graph: Graph, most_entries: int) -> bool:
    """The graph once the early nodes are eliminated, each joining its neighbours.

    The first pass counts. Each node enters itself in its neighbours' lists, which sorts them.
    """
    for listing in range(2):
        total = 0
        for node in range(tree.size):
            graph.start[node] = total
            total += graph.length[node] * listing
            graph.length[node] = 0
        graph.start[tree.size] = total
        for node in range(tree.size):
            if tree.early[node]:
                continue
            graph.seen[node] = node
            for e in range(tree.start[node], tree.start[node + 1]):
                first, last, via = e, e + 1, tree.neighbour[e]
                if tree.early[via]:
                    first, last = tree.start[via], tree.start[via + 1]
                for at in range(first, last):
                    other = tree.neighbour[at]
                    if graph.seen[other] != node:
                        if listing:
                            graph.pool[graph.start[other] + graph.length[other]] = node
                        graph.seen[other] = node
                        graph.length[other] += 1
                        total += 1 - listing
            if total > 2 * most_entries or tree.stop[0]:
                return False
        for node in range(tree.size):
            graph.seen[node] = _NONE
    return True


@inner
def _order_by_fill(graph: Graph, order: Array, stop: Array, most_entries: int) -> bool:
    """Fill `order` with the nodes of weight 1 that are not dense."""
    left = dense = 0
    for back in range(graph.size):
        node = graph.size - 1 - back
        graph.last[node], graph.degree[node] = node, graph.length[node]
        if graph.elements[node] == _NONE:
            dense += 1
        elif graph.weight[node]:
            _file(graph, node, np.int64(graph.length[node]))
            left += 1
    free, entries, done, least = np.int64(graph.start[graph.size]), np.int64(0), 0, 0
    while left > 0 and not stop[0]:
        while graph.head[least] == _NONE:
            least += 1
        pivot = np.int64(graph.head[least])
        _unfile(graph, pivot)
        free = _form_element(graph, pivot, free)
        _weigh_outside(graph, pivot)
        _prune_lists(graph, pivot)
        _merge_twins(graph, pivot)
        member, rim = pivot, np.int64(graph.degree[pivot])
        count = 0
        while member != _NONE:
            order[done + count], member = member, np.int64(graph.follower[member])
            count += 1
        done, left = done + count, left - count
        entries += count * rim + count * (count + 1) // 2
        if entries + rim * rim // 2 > most_entries:
            return False
        least = _rescore(graph, pivot, left + dense, least)
    return left == 0


@inner
def _file(graph: Graph, node: int, score: int) -> None:
    following = graph.head[score]
    graph.bucket[node], graph.before[node], graph.after[node] = score, _NONE, following
    if following != _NONE:
        graph.before[following] = node
    graph.head[score] = node


@inner
def _unfile(graph: Graph, node: int) -> None:
    before, after = graph.before[node], graph.after[node]
    if after != _NONE:
        graph.before[after] = before
    if before != _NONE:
        graph.after[before] = after
    else:
        graph.head[graph.bucket[node]] = after


@inner
def _form_element(graph: Graph, pivot: int, free: int) -> int:
    """List the pivot's neighbours from `free` on, absorbing its elements. Return the list's end."""
    begin, end, rim = graph.start[pivot], free, 0
    graph.weight[pivot] = 0
    for at in range(begin, begin + graph.length[pivot]):
        first, count, entry = at, 1, graph.pool[at]
        if at < begin + graph.elements[pivot]:
            first, count = graph.start[entry], graph.length[entry] * (graph.degree[entry] >= 0)
            graph.degree[entry] = _NONE
        for e in range(first, first + count):
            node = np.int64(graph.pool[e])
            if graph.weight[node] > 0:
                rim += graph.weight[node]
                graph.weight[node] = -graph.weight[node]
                if graph.elements[node] != _NONE:
                    _unfile(graph, node)
                graph.pool[end] = node
                end += 1
    graph.start[pivot], graph.length[pivot], graph.degree[pivot] = free, end - free, rim
    return end


@inner
def _weigh_outside(graph: Graph, pivot: int) -> None:
    for e in range(graph.start[pivot], graph.start[pivot] + graph.length[pivot]):
        node = graph.pool[e]
        for at in range(graph.start[node], graph.start[node] + graph.elements[node]):
            element = graph.pool[at]
            if graph.visited[element] != pivot:
                graph.visited[element], graph.outside[element] = pivot, graph.degree[element]
            graph.outside[element] += graph.weight[node]


@inner
def _prune_lists(graph: Graph, pivot: int) -> None:
    """Let the new element replace all that it covers in its nodes' lists, and hash what is left.

    A node with no other neighbour leaves along with the pivot, as that makes no fill.
    """
    pool = graph.pool
    for e in range(graph.start[pivot], graph.start[pivot] + graph.length[pivot]):
        node = np.int64(pool[e])
        if graph.elements[node] == _NONE:
            continue
        begin = np.int64(graph.start[node])
        end, beyond, code = begin, 0, 0
        for at in range(begin, begin + graph.elements[node]):
            element = pool[at]
            if graph.outside[element] > 0:
                beyond, code, pool[end] = beyond + graph.outside[element], code + element, element
                end += 1
            else:
                graph.degree[element] = _NONE
        middle = end
        for at in range(begin + graph.elements[node], begin + graph.length[node]):
            other = pool[at]
            if graph.weight[other] > 0:
                beyond, code, pool[end] = beyond + graph.weight[other], code + other, other
                end += 1
        if beyond == 0:
            graph.degree[pivot] += graph.weight[node]
            _join(graph, pivot, node)
            continue
        pool[end] = pool[middle]  # The pivot, or an element of its, has just left the list.
        pool[middle] = pivot
        graph.elements[node], graph.length[node] = middle + 1 - begin, end + 1 - begin
        graph.degree[node] = beyond if beyond < graph.degree[node] else graph.degree[node]
        code %= graph.size
        graph.bucket[node], graph.after[node] = code, graph.hash_head[code]
        graph.hash_head[code] = node


@inner
def _join(graph: Graph, leader: int, node: int) -> None:
    graph.follower[graph.last[leader]], graph.last[leader] = node, graph.last[node]
    graph.weight[node] = 0


@inner
def _merge_twins(graph: Graph, pivot: int) -> None:
    """Merge the new element's nodes whose lists are the same. Only equal hashes are compared."""
    for e in range(graph.start[pivot], graph.start[pivot] + graph.length[pivot]):
        if graph.weight[graph.pool[e]] == 0 or graph.elements[graph.pool[e]] == _NONE:
            continue
        code = graph.bucket[graph.pool[e]]
        node, graph.hash_head[code] = np.int64(graph.hash_head[code]), _NONE
        while node != _NONE and graph.after[node] != _NONE:
            count, other = graph.length[node], np.int64(graph.after[node])
            for at in range(graph.start[node], graph.start[node] + count):
                graph.seen[graph.pool[at]] = e
            while other != _NONE and graph.weight[node] != 0:
                same = graph.weight[other] != 0 and graph.length[other] == count
                for at in range(graph.start[other], graph.start[other] + count * same):
                    same = same and graph.seen[graph.pool[at]] == e
                if same:
                    graph.weight[node] += graph.weight[other]
                    _join(graph, node, other)
                other = np.int64(graph.after[other])
            for at in range(graph.start[node], graph.start[node] + count):
                graph.seen[graph.pool[at]] = _NONE
            node = np.int64(graph.after[node])


@inner
def _rescore(graph: Graph, pivot: int, left: int, least: int) -> int:
    """File the new element's nodes by the fill that each would make, and return the least score.

    The score is the root of twice that fill, so that it is at most the degree.
    """
    begin = np.int64(graph.start[pivot])
    end = begin
    for e in range(begin, begin + graph.length[pivot]):
        node = np.int64(graph.pool[e])
        weight = -graph.weight[node]
        if weight > 0:
            clique = graph.degree[pivot] - weight
            degree = graph.degree[node] + clique
            degree = degree if degree < left - weight else left - weight
            graph.weight[node], graph.degree[node], graph.pool[end] = weight, degree, node
            score = int(root(degree * degree - clique * clique))
            if graph.elements[node] != _NONE:
                _file(graph, node, score)
                least = score if score < least else least
            end += 1
    graph.length[pivot] = end - begin
    return least

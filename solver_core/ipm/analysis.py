"""The symbolic analysis of the Newton matrix, done once for all weights."""

import numpy as np

from solver_core.ipm.elimination import eliminate
from solver_core.ipm.kernels.memory import Packed
from solver_core.ipm.kernels.parts import Parts, list_parts, place_parts
from solver_core.ipm.kernels.records import Form, Pattern


def analyse(form: Form, *, precise: bool = False) -> Pattern:
    """Order K for little fill and lay out its factor, or refuse one that would be too large.

    A `precise` factor folds no pair of entries, whose product would be rounded to a double.
    """
    parts = _room_for_parts(form)
    scaled, memory = Packed(form), Packed(parts)
    size, count, links = list_parts(scaled, memory, precise)
    graph = parts.start[: size + 1].tobytes(), parts.neighbour[: parts.start[size]].tobytes()
    position, layout = eliminate(*graph, parts.early[:size].tobytes(), links)
    pattern = Pattern(
        size=size,
        dense_from=size,
        pins=0,
        pin_row=np.empty(form.constraints, np.int64),
        position=position,
        row_position=np.empty(form.lower.size, np.int32),
        row_at=np.empty(size, np.int32),
        part_start=np.zeros(size + 1, np.int32),
        part_row=np.empty(count, np.int32),
        part_source=np.empty(count, np.int32),
        part_value=np.empty(count),
        **layout._asdict(),
    )
    dense_from, pins = place_parts(scaled, memory, Packed(pattern), count)
    return pattern._replace(
        dense_from=dense_from,
        pins=pins,
        pin_row=pattern.pin_row[:pins],
        position=position[: form.variables],
    )


def _room_for_parts(form: Form) -> Parts:
    """For the most that there can be. Pages that stay unused cost nothing."""
    rows = form.lower.size
    nodes = form.variables + rows
    most = form.quadratic_entry.size + form.entry.size + rows + form.limits * form.variables
    return Parts(
        first=np.empty(most, np.int32),
        second=np.empty(most, np.int32),
        source=np.empty(most, np.int32),
        value=np.empty(most),
        row_node=np.empty(rows, np.int32),
        role=np.zeros(nodes, np.uint8),
        early=np.zeros(nodes, np.uint8),
        mark=np.zeros(nodes, np.int32),
        start=np.zeros(nodes + 1, np.int32),
        neighbour=np.empty(2 * most, np.int32),
        unsorted=np.empty(2 * most, np.int32),
    )


def effort_of(form: Form, pattern: Pattern) -> tuple[int, int]:
    """About how many operations an iteration of one weight takes: in all, and beside the factor."""
    start = pattern.factor_start
    columns, entries = np.subtract(start[1:], start[:-1], dtype=np.float64), int(start[-1])
    below = entries - pattern.size
    products = int(columns.dot(columns)) - entries - below  # Σ (column − 1)²
    passes = 10 * (form.entry.size + form.sides + form.variables)
    return products // 2 + 5 * below + passes, passes

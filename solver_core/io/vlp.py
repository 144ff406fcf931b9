"""Bensolve's VLP format for linear problems with several objectives."""

import math
from array import array
from pathlib import Path

from solver_core.errors import InputError
from solver_core.io.draft import Draft, at_line, checked_sides
from solver_core.io.entries import require_objectives_fit
from solver_core.io.fields import coefficient, index, last_line, limit, numbered_lines, whole_number
from solver_core.io.quoting import quoted
from solver_core.io.text import read_text, stem
from solver_core.problem import Problem, Sense, size_limits

_HEADER = "p vlp min|max ROWS COLUMNS NONZEROS OBJECTIVES NONZEROS"
_COUNTED = ("rows", "columns", "nonzeros", "objectives", "objective nonzeros")
_NUMBERS_OF_BOUND = {"f": 0, "l": 1, "u": 1, "s": 1, "d": 2}


def read_vlp(path: Path, *, encoding: str | None = None) -> Problem:
    notes: list[str] = []
    text = read_text(path, encoding, notes)
    reader = _Reader(Draft(stem(path), notes))
    for number, line in numbered_lines(text):
        fields = line.split(None, 12)
        if not fields or fields[0].startswith("c"):
            continue
        try:
            reader.take(fields, number)
        except InputError as error:
            raise at_line(error, number) from None
    if not reader.ended:
        cause = "the file ends without its last line, 'e'; it may have been cut short"
        raise InputError(cause, line=last_line(text))
    return reader.finish()


class _Reader:
    def __init__(self, draft: Draft) -> None:
        self.draft = draft
        self.counts: list[int] = []
        self.header_line = 0
        self.bounded: dict[str, set[int]] = {"row": set(), "column": set()}
        self.ended = False

    def take(self, fields: list[str], line: int) -> None:
        kind, draft = fields[0], self.draft
        if self.ended:
            raise InputError("nothing may follow the line 'e'")
        if not self.counts:
            self._header(fields, line)
        elif kind in ("a", "o"):
            self._entry(fields)
        elif kind == "i":
            self._bound(fields, "row", draft.row_lower, draft.row_upper)
        elif kind == "j":
            self._bound(fields, "column", draft.lower, draft.upper)
        elif kind == "k":
            raise InputError("ordering cones (lines that start with k) are not supported")
        elif kind == "e":
            self.ended = True
        else:
            raise InputError(f"a line cannot start with {quoted(kind)} here (a, o, i, j, c, e)")

    def _header(self, fields: list[str], line: int) -> None:
        if fields[8:9] in (["cone"], ["dualcone"]):
            raise InputError(f"ordering cones ('{fields[8]}' in the header) are not supported")
        if len(fields) != 8 or fields[:2] != ["p", "vlp"] or fields[2] not in ("min", "max"):
            raise InputError(f"a VLP file starts with '{_HEADER}'")
        self.counts = list(map(whole_number, fields[3:], (f"the count of {c}" for c in _COUNTED)))
        self.header_line = line
        rows, columns, nonzeros, objectives, objective_nonzeros = self.counts
        size_limits.require_within(columns, size_limits.MAX_VARIABLES, "variables")
        size_limits.require_within(rows, size_limits.MAX_CONSTRAINTS, "constraints")
        nonzeros += objective_nonzeros
        size_limits.require_within(nonzeros, size_limits.MAX_NONZEROS, "nonzeros")
        require_objectives_fit(objectives, columns)
        draft = self.draft
        for number in range(1, columns + 1):
            draft.upper[draft.column(f"x{number}")] = 0.0
        for number in range(1, rows + 1):
            draft.add_row(f"c{number}")
        for number in range(1, objectives + 1):
            sense: Sense = "max" if fields[2] == "max" else "min"
            draft.goals.append(draft.new_goal(f"f{number}", line, sense))

    def _entry(self, fields: list[str]) -> None:
        if len(fields) != 4:
            raise InputError(f"a line '{fields[0]}' holds two indices and a number")
        draft = self.draft
        column, value = index(fields[2], len(draft.columns), "column"), coefficient(fields[3])
        if fields[0] == "a":
            draft.entries.add(index(fields[1], len(draft.row_names), "row"), column, value)
        else:
            goal = draft.goals[index(fields[1], len(draft.goals), "objective")]
            goal.linear.add(0, column, value)

    def _bound(self, fields: list[str], what: str, lower: array, upper: array) -> None:
        if len(fields) < 3 or _NUMBERS_OF_BOUND.get(fields[2]) != len(fields) - 3:
            raise InputError(
                f"the bound of a {what} is its number, then one of: f, l LOWER, u UPPER, "
                "d LOWER UPPER, s VALUE"
            )
        at, kind, values = index(fields[1], len(lower), what), fields[2], fields[3:]
        if at in self.bounded[what]:
            raise InputError(f"{what} {at + 1} has bounds already; 'd' gives both sides")
        self.bounded[what].add(at)
        lower[at], upper[at] = checked_sides(
            limit(values[0]) if kind in "lds" else -math.inf,
            limit(values[-1]) if kind in "uds" else math.inf,
        )

    def finish(self) -> Problem:
        draft = self.draft
        found = (len(draft.entries), sum(len(goal.linear) for goal in draft.goals))
        for kind, stated, count in zip("ao", self.counts[2::2], found, strict=True):
            if stated not in (0, count):
                draft.notes.append(
                    f"The header announces {stated:,} lines '{kind}', but the file has {count:,}."
                )
        if unlisted := len(draft.columns) - len(self.bounded["column"]):
            draft.notes.append(f"Columns without a line 'j' are fixed at 0: {unlisted:,} here.")
        draft.note_repeats()
        return draft.problem(self.header_line)

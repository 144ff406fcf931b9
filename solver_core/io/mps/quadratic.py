"""QUADOBJ, QSECTION and QMATRIX: the matrix Q of an objective's term ½ xᵀQx."""

import numpy as np
from scipy import sparse

from solver_core.errors import InputError
from solver_core.io.draft import Draft, Goal
from solver_core.io.fields import coefficient
from solver_core.io.mps.layout import declared_column
from solver_core.io.quoting import quoted
from solver_core.problem.arrays import Sparse

_SAME = 1e-9
"""Mirrored entries this close, relatively, are one number that was printed twice."""


class QuadraticSection:
    def __init__(self, word: str, line: int, goal: Goal, draft: Draft) -> None:
        self.word, self.line, self.goal, self.draft = word, line, goal, draft

    def entry(self, fields: list[str], line: int) -> None:
        if len(fields) not in (3, 5):
            raise InputError(f"a line of {self.word} holds two column names and a number")
        first = declared_column(self.draft, fields[0])
        for name, value in zip(fields[1::2], fields[2::2], strict=True):
            self.goal.quadratic.add(first, declared_column(self.draft, name), coefficient(value))

    def finish(self) -> None:
        """Make the entries those of a whole matrix, whose symmetric part is Q."""
        entries, notes = self.goal.quadratic, self.draft.notes
        size = len(self.draft.columns)
        self.goal.line = self.line
        title = f"{self.word} (line {self.line})"
        if repeat := entries.first_repeat(size, size):
            notes.append(f"{title} repeats {self._pair(*repeat)}. Repeats were added up.")
        listed = entries.matrix(size, size)
        above, below = sparse.triu(listed, 1, "csr"), sparse.tril(listed, -1, "csr").T
        uneven = abs(above - below) > _SAME * abs(above)
        if self.word == "QMATRIX":
            if uneven.nnz:
                raise InputError(
                    f"QMATRIX must give both triangles of a symmetric matrix, but "
                    f"{self._first(uneven)} differs from its mirror image; "
                    "one triangle belongs under QUADOBJ",
                    line=self.line,
                )
            return
        mirrored = (above != 0).multiply(below != 0)
        if mirrored.nnz and not uneven.nnz:
            notes.append(
                f"{title} lists both triangles where one is expected. Each pair was counted "
                "once, as under QMATRIX; some solvers would double these terms."
            )
            return
        if mirrored.nnz:
            notes.append(
                f"{title} lists {self._first(mirrored)} in both orders, but is no whole symmetric "
                "matrix. Such entries were added up."
            )
        # An entry off the diagonal stands for its mirror image too.
        with np.errstate(over="ignore"):
            np.asarray(entries.values)[np.asarray(entries.rows) != np.asarray(entries.columns)] *= 2

    def _first(self, marks: Sparse) -> str:
        rows, columns = marks.nonzero()
        return self._pair(rows[0], columns[0])

    def _pair(self, row: int, column: int) -> str:
        names = list(self.draft.columns)
        return f"the entry for {quoted(names[row])} and {quoted(names[column])}"

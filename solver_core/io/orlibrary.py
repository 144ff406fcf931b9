"""OR-Library portfolio files: n, then n lines "mean deviation", then lines "i j correlation"."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from solver_core.errors import InputError
from solver_core.io.draft import at_line
from solver_core.io.fields import coefficient, index, numbered_lines, whole_number
from solver_core.io.text import read_text, stem
from solver_core.models.portfolio import Portfolio
from solver_core.problem import Floats, Problem, size_limits

_ROUNDING = 1e-6
"""The files print correlations with six decimals."""


def read_orlibrary(path: Path, *, encoding: str | None = None) -> Problem:
    lines = _Lines(read_text(path, encoding))
    try:
        size = _asset_count(lines)
        mean, deviation = np.array([_asset(lines, size) for _ in range(size)]).T
        correlation = _correlations(lines, size)
        assets = [f"asset{number}" for number in range(1, size + 1)]
        with np.errstate(over="ignore", invalid="ignore"):
            covariance = correlation * np.outer(deviation, deviation)
        return Portfolio(assets, mean, covariance, name=stem(path)).problem()
    except InputError as error:
        raise at_line(error, lines.number) from None


class _Lines(Iterator[list[str]]):
    """The fields of each line that is not blank. `number` is that of the latest."""

    def __init__(self, text: str) -> None:
        self._lines = numbered_lines(text)
        self.number = 1

    def __next__(self) -> list[str]:
        for number, line in self._lines:
            if fields := line.split(None, 3):
                self.number = number
                return fields
        raise StopIteration


def _asset_count(lines: _Lines) -> int:
    fields = next(lines, [])
    if len(fields) != 1:
        raise InputError("an OR-Library portfolio file starts with the number of assets alone")
    size = whole_number(fields[0], "the number of assets")
    if size == 0:
        raise InputError("a portfolio needs at least one asset")
    size_limits.require_within(size * size, size_limits.MAX_NONZEROS, "covariances")
    return size


def _asset(lines: _Lines, size: int) -> tuple[float, float]:
    fields = next(lines, [])
    if len(fields) != 2:
        raise InputError(f"each of the {size} assets needs a line with its mean and its deviation")
    mean, deviation = map(coefficient, fields)
    if deviation < 0:
        raise InputError(f"the standard deviation {deviation:g} is negative")
    return mean, deviation


def _correlations(lines: _Lines, size: int) -> Floats:
    matrix = np.full((size, size), np.nan)
    np.fill_diagonal(matrix, 1.0)
    for fields in lines:
        if len(fields) != 3:
            raise InputError("a line here holds two asset numbers and their correlation")
        first, second = index(fields[0], size, "asset"), index(fields[1], size, "asset")
        value = coefficient(fields[2])
        if abs(value) > 1 + _ROUNDING:
            raise InputError(f"the correlation {value:g} is not between −1 and 1")
        if abs(value - matrix[first, second]) > _ROUNDING:
            raise InputError(
                f"the correlation of assets {first + 1} and {second + 1} is "
                f"{matrix[first, second]:g} already, and cannot also be {value:g}"
            )
        matrix[first, second] = matrix[second, first] = value
    if np.isnan(matrix).any():
        row, column = divmod(int(np.isnan(matrix).argmax()), size)
        raise InputError(
            f"the correlation of assets {row + 1} and {column + 1} is missing; "
            "the file may have been cut short"
        )
    return matrix

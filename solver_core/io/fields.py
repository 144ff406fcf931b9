"""Lines and numbers as the text formats of optimisation models write them."""

import math
from collections.abc import Iterator

from solver_core.errors import InputError
from solver_core.io.quoting import quoted
from solver_core.problem.model import INFINITY

_BLOCK = 2**20


def numbered_lines(text: str) -> Iterator[tuple[int, str]]:
    """Each line with its number, split a block at a time so that no second copy is held."""
    start, first = 0, 1
    while start < len(text):
        end = text.find("\n", start + _BLOCK)
        end = len(text) if end < 0 else end
        lines = text[start:end].split("\n")
        yield from enumerate(lines, first)
        start, first = end + 1, first + len(lines)


def last_line(text: str) -> int:
    return text.count("\n", 0, len(text) - 1) + 1


def limit(field: str) -> float:
    """A bound or a right-hand side, which is infinite from 1e20 on."""
    value = _number(field)
    return math.copysign(math.inf, value) if abs(value) >= INFINITY else value


def coefficient(field: str) -> float:
    value = _number(field)
    if math.isinf(value):
        raise InputError(f"the coefficient {quoted(field)} is infinite")
    return value


def whole_number(field: str, what: str) -> int:
    if not (field.isascii() and field.isdigit() and len(field) < 19):
        raise InputError(f"{what} must be a whole number, not {quoted(field)}")
    return int(field)


def index(field: str, count: int, what: str) -> int:
    """The position from 0 of the `what` that a file numbers from 1."""
    number = whole_number(field, f"the {what} number")
    if not 1 <= number <= count:
        raise InputError(f"there is no {what} {number}: they are numbered from 1 to {count}")
    return number - 1


def _number(field: str) -> float:
    try:
        value = float(field)
    except ValueError:
        try:
            value = float(field.lower().replace("d", "e").replace("−", "-"))
        except ValueError:
            value = math.nan
    if value != value or "_" in field:
        hint = " (write a decimal point, and no commas)" if "," in field else ""
        raise InputError(f"{quoted(field)} is not a number{hint}" if field else "no number given")
    return value

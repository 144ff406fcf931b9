"""What a person reads in the terminal. Results go to standard output, the rest to stderr."""

import sys
from collections.abc import Iterable, Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from solver_core.front import warming
from solver_core.problem import Floats


def say(message: str) -> None:
    with suppress(OSError):
        if sys.stderr is not None:
            print(_printable(message), file=sys.stderr, flush=True)


def show(*lines: str) -> None:
    print(_printable("\n".join(lines)))


def number(value: float) -> str:
    """Seven digits, with an exponent only where the number would be hard to read without."""
    return f"{value:.0f}" if 1e7 <= abs(value) < 1e13 else f"{value + 0.0:.7g}"


def denoised(values: Floats, scale: Floats) -> Floats:
    """Zero for what is only the solver's rounding, against each objective's range."""
    return np.where(np.abs(values) < 1e-8 * scale, 0.0, values)


def table(header: Sequence[str], rows: Iterable[Sequence[str | float]]) -> str:
    """Aligned columns: text to the left, numbers to the right."""
    body = list(rows)
    right = [any(not isinstance(row[at], str) for row in body) for at in range(len(header))]
    cells = [header, *([c if isinstance(c, str) else number(c) for c in row] for row in body)]
    widths = [max(len(row[at]) for row in cells) for at in range(len(header))]
    return "\n".join(
        "  ".join(
            cell.rjust(width) if to_right else cell.ljust(width)
            for cell, width, to_right in zip(row, widths, right, strict=True)
        ).rstrip()
        for row in cells
    )


def progress_bar(total: int | None, unit: str, *, quiet: bool, done: int = 0) -> Any:
    """A bar on standard error. In a log file it is redrawn seldom, and only on a long run."""
    from tqdm import tqdm

    live = sys.stderr is not None and sys.stderr.isatty()
    return tqdm(
        total=total,
        initial=done,
        unit=f" {unit}",
        disable=quiet or sys.stderr is None,
        leave=not live,
        dynamic_ncols=live,
        miniters=0,
        mininterval=0.1 if live else 10,
        delay=0 if live else 2,
    )


def prepare_solver(*, quiet: bool = False) -> None:
    if not quiet and not warming.is_compiled():
        say("Compiling the solver for this computer. That happens once, and takes a while.")
    warming.warm_up()


def _printable(text: str) -> str:
    """Names come from files, and must not be able to send commands to the terminal."""
    return text.translate(_CONTROL_CHARACTERS)


_CONTROL_CHARACTERS = dict.fromkeys([*range(10), *range(11, 32), *range(127, 160)], " ")

"""`save`: a problem as a file that `load` and other tools read."""

import gzip
from collections.abc import Iterable
from contextlib import nullcontext
from pathlib import Path

from solver_core.errors import InputError
from solver_core.io.atomic import atomic_file
from solver_core.io.text import AnyPath, extension
from solver_core.problem import Problem


def save(problem: Problem, path: AnyPath) -> None:
    """Write a problem as .json, .mps, .qps or .mop, and gzip it if ".gz" follows.

    JSON keeps the problem exactly. MPS has no units, no blanks in names and no factored squares.
    """
    if not isinstance(problem, Problem):
        raise InputError("save writes a problem; plans and fronts are written by export")
    packed = Path(path).suffix.lower() == ".gz"
    lines = _lines(problem, path)
    with (
        atomic_file(path) as file,
        gzip.GzipFile("", "wb", 6, file, mtime=0) if packed else nullcontext(file) as stream,
    ):
        stream.writelines(f"{line}\n".encode(errors="replace") for line in lines)


def _lines(problem: Problem, path: AnyPath) -> Iterable[str]:
    from solver_core.io.mps.writer import mps_lines
    from solver_core.io.problem_json import problem_text

    kind = extension(path)
    if kind == ".json":
        return [problem_text(problem).removesuffix("\n")]
    if kind in (".mps", ".qps", ".mop"):
        return mps_lines(problem, mop=kind == ".mop")
    raise InputError("a problem is saved as .json, .mps, .qps or .mop", file=path)

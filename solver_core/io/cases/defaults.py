"""What is assumed for a case unless the user says otherwise."""

from pathlib import Path
from typing import Any

from solver_core.io.cases.matpower import read_matpower
from solver_core.io.cases.pglib import read_pglib
from solver_core.io.text import extension


def case_defaults(path: Path) -> dict[str, Any]:
    """The options of `load` for this case, each with its default."""
    reader = read_matpower if extension(path) == ".m" else read_pglib
    return dict(reader.__kwdefaults__ or {})

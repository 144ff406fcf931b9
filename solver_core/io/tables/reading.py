"""The reader of tables behind `load`."""

import csv
from collections.abc import Sequence
from datetime import datetime
from pathlib import Path

import numpy as np

from solver_core.errors import InputError
from solver_core.io.text import read_text
from solver_core.models.dispatch import DEFAULT_OBJECTIVES, Dispatch
from solver_core.problem import Problem


def read_tables(
    *paths: Path,
    objectives: Sequence[str] = DEFAULT_OBJECTIVES,
    hold_demand: bool = False,
    encoding: str | None = None,
) -> Problem:
    """A dispatch from a plants table and a demand table, or from their folder."""
    if paths[0].is_dir():
        paths = (paths[0] / "plants.csv", paths[0] / "demand.csv")
    tables = [list(csv.DictReader(read_text(path, encoding).splitlines())) for path in paths]
    try:
        plants, demand = sorted(tables, key=lambda rows: "demand" in rows[0])
        moments = [datetime.fromisoformat(row["time"]) for row in demand]
        gaps = np.diff([(moment - moments[0]).total_seconds() / 60 for moment in moments])
        columns = {key: [float(row[key]) for row in plants] for key in plants[0] if key != "plant"}
        return Dispatch(
            [row["plant"] for row in plants],
            times=[row["time"] for row in demand],
            minutes=np.append(gaps, gaps[-1]),
            demand=[float(row["demand"]) for row in demand],
            objectives=objectives,
            hold_demand=hold_demand,
            name=paths[0].resolve().parent.name,
            **columns,  # type: ignore[arg-type]
        ).problem()
    except (ValueError, LookupError, TypeError) as error:
        raise InputError(f"these are not a plants table and a demand table ({error})") from None

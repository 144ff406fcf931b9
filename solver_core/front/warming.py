"""Compiling a front's kernels beforehand, so that the wait can be announced."""

from typing import Any, cast

import numba
import numpy as np

from solver_core.front.growth import compute_front
from solver_core.front.kernels.bound import score_cells
from solver_core.front.kernels.topology import flip_edges
from solver_core.front.mesh import Mesh, Splits
from solver_core.ipm.engine import Engine
from solver_core.ipm.interruption import new_flag
from solver_core.ipm.kernels.compiling import is_cached
from solver_core.ipm.kernels.lockstep import run_jobs
from solver_core.ipm.kernels.memory import Packed
from solver_core.ipm.kernels.records import Form, Pattern, Settings, Store
from solver_core.ipm.points import Points, new_jobs
from solver_core.ipm.sharing import can_share, running_elsewhere
from solver_core.ipm.workspace import LANES, new_work
from solver_core.problem import Objective, Problem

_HELPER_SECONDS = 10
"""How long to wait for a helper that should be about done, before doing its work here."""


def is_compiled() -> bool:
    """Whether `warm_up` will be quick. The first one on a machine compiles the kernels."""
    return all(map(is_cached, (run_jobs, score_cells, flip_edges)))


def warm_up() -> None:
    """Compile the kernels, or load them from the cache, by computing a tiny front."""
    if not is_compiled() and can_share(score_cells):
        with running_elsewhere(exercise_mesh, _HELPER_SECONDS):
            compile_solver()
    compute_front(_tiny_problem(), points=8, threads=1)


def compile_solver() -> None:
    """For blank records, since real ones would have to wait for the kernels that set them up."""
    indices = "start column side_start square_start term_start term_variable quadratic_start"
    form_types = dict.fromkeys([*indices.split(), "quadratic_column"], np.int32)
    form = _blank(Form, np.float64, limited=np.int64, **form_types)
    pattern = _blank(Pattern, np.int32, pin_row=np.int64, part_value=np.float64)
    tables = dict.fromkeys(("weights", "values", "x", "multipliers", "interior"), np.zeros((1, 1)))
    store = _blank(Store, np.float64, solved=np.uint8)._replace(**tables)
    records = map(Packed, (form, pattern, new_work(form, pattern, LANES, new_flag())))
    example = *records, Settings(), new_jobs(np.arange(1)), store, new_flag()
    cast(Any, run_jobs).compile(tuple(map(numba.typeof, example)))


def _blank(record: Any, usual: type, **dtypes: type) -> Any:
    """A record of zeros, whose arrays have the `usual` type unless `dtypes` names them."""
    return record._make(
        kind() if kind in (int, float) else np.zeros(1, dtypes.get(name, usual))
        for name, kind in record.__annotations__.items()
    )


def exercise_mesh() -> None:
    """Call every kernel of the set-up and of the mesh as a front does, without the solver."""
    points = Points(Engine(_tiny_problem()))
    points.add(np.eye(3))
    mesh = Mesh(points)
    mesh.points.values[:], mesh.points.gaps[:] = 0.0, 0.0
    edges = mesh.score().edges
    mesh.distinct(edges, np.arange(1), 1)
    mesh.add(Splits(edges, np.full(1, 0.5)))
    mesh.split(edges)
    mesh.flip()


def _tiny_problem() -> Problem:
    goals = [Objective(str(x), [0.0], squares=np.ones((1, 1)), targets=x) for x in range(3)]
    return Problem(goals, lower=0.0)

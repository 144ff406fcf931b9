"""Compiling a front's kernels beforehand, so that the wait can be announced."""

import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress

import numpy as np

from solver_core.front.growth import compute_front
from solver_core.front.kernels.bound import score_cells
from solver_core.front.kernels.topology import flip_edges
from solver_core.front.mesh import Mesh, Splits
from solver_core.ipm.attempts import solve_cold
from solver_core.ipm.engine import Engine, available_threads
from solver_core.ipm.kernels.compiling import has_cache, is_cached
from solver_core.ipm.kernels.lockstep import run_jobs
from solver_core.ipm.points import Points
from solver_core.problem import Objective, Problem

_HELPER = (
    "import sys; sys.path[:] = sys.argv[1:]; "
    "from solver_core.front.warming import exercise_mesh; exercise_mesh()"
)
_HELPER_SECONDS = 10
"""How long to wait for a helper that should be done already, before doing its work here."""


def is_compiled() -> bool:
    """Whether `warm_up` will be quick. The first one on a machine compiles the kernels."""
    return all(map(is_cached, (run_jobs, score_cells, flip_edges)))


def warm_up() -> None:
    """Compile the kernels, or load them from the cache, by computing a tiny front."""
    if not is_cached(run_jobs) and _can_share_work():
        with _mesh_compiling_elsewhere():
            solve_cold(_corners(), np.arange(3))
    compute_front(_tiny_problem(), points=8, threads=1)


def exercise_mesh() -> None:
    """Call every kernel of the mesh as a front does, without the solver."""
    mesh = Mesh(_corners())
    mesh.points.values[:], mesh.points.gaps[:] = 0.0, 0.0
    edges = mesh.score().edges
    mesh.distinct(edges, np.arange(1), 1)
    mesh.add(Splits(edges, np.full(1, 0.5)))
    mesh.split(edges)
    mesh.flip()


def _can_share_work() -> bool:
    """That takes a second core, a Python to start, and a cache to hand the result over in."""
    is_python = bool(sys.executable) and not getattr(sys, "frozen", False)
    return available_threads() > 1 and is_python and has_cache(score_cells)


@contextmanager
def _mesh_compiling_elsewhere() -> Iterator[None]:
    """Numba compiles one function at a time in a process. If the helper fails, nothing is lost."""
    nowhere = subprocess.DEVNULL
    command = [sys.executable, "-P", "-c", _HELPER, *map(str, sys.path)]
    try:
        helper = subprocess.Popen(command, stdin=nowhere, stdout=nowhere, stderr=nowhere)
    except OSError:
        yield
        return
    try:
        yield
        with suppress(subprocess.TimeoutExpired):
            helper.wait(_HELPER_SECONDS)
    finally:
        helper.kill()
        helper.wait()


def _tiny_problem() -> Problem:
    goals = [Objective(str(x), [0.0], squares=np.ones((1, 1)), targets=x) for x in range(3)]
    return Problem(goals, lower=0.0)


def _corners() -> Points:
    points = Points(Engine(_tiny_problem()))
    points.add(np.eye(3))
    return points

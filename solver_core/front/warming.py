"""Compiling a front's kernels beforehand, so that the wait can be announced."""

import numpy as np

from solver_core.front.growth import compute_front
from solver_core.front.kernels.bound import score_cells
from solver_core.front.kernels.topology import flip_edges
from solver_core.ipm.kernels.compiling import is_cached
from solver_core.ipm.kernels.lockstep import run_jobs
from solver_core.problem import Objective, Problem


def is_compiled() -> bool:
    """Whether `warm_up` will be quick. The first one on a machine compiles the kernels."""
    return all(map(is_cached, (run_jobs, score_cells, flip_edges)))


def warm_up() -> None:
    """Compile the kernels, or load them from the cache, by computing a tiny front."""
    goals = [Objective(str(x), [0.0], squares=np.ones((1, 1)), targets=x) for x in range(3)]
    compute_front(Problem(goals, lower=0.0), points=8, threads=1)

"""The interior-point method: one analysis, many weights in lockstep."""

import numpy as np

from solver_core.ipm.attempts import solve_cold
from solver_core.ipm.engine import Engine
from solver_core.ipm.kernels.compiling import is_cached
from solver_core.ipm.kernels.lockstep import run_jobs
from solver_core.ipm.points import Points
from solver_core.problem import Objective, Problem


def is_compiled() -> bool:
    """Whether `warm_up` will be quick. The first one on a machine compiles the kernels."""
    return is_cached(run_jobs)


def warm_up() -> None:
    """Compile the solver's kernels, or load them from the cache."""
    points = Points(Engine(Problem([Objective("f", [1.0])], lower=0.0)))
    solve_cold(points, points.add(np.ones((1, 1))))

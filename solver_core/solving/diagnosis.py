"""Why a weighted problem has no verified solution."""

from typing import NoReturn

from solver_core.errors import ConvergenceError
from solver_core.problem import Floats, Problem


def explain_failure(problem: Problem, weights: Floats) -> NoReturn:
    raise ConvergenceError(f"The solver did not reach a verified plan for '{problem.name}'.")

"""The immutable problem, its checks, and the plans that answer it."""

from solver_core.problem.arrays import Floats, Indices
from solver_core.problem.model import Problem
from solver_core.problem.objective import Objective, Sense
from solver_core.problem.plan import Plan

__all__ = ["Floats", "Indices", "Objective", "Plan", "Problem", "Sense"]

"""Convex multiobjective quadratic programs: load one, compute its front, and search along it.

The public interface is the names in `__all__`, with the members that the manual describes. Other
members and the submodules may change between releases.
"""

from solver_core.errors import (
    ConvergenceError,
    InfeasibleError,
    InputError,
    MoqpError,
    UnboundedError,
)
from solver_core.front.growth import compute_front, grow_front
from solver_core.front.result import Front
from solver_core.io.examples import load_example as example
from solver_core.io.exports.writing import export
from solver_core.io.loading import load
from solver_core.io.saving import save
from solver_core.io.studies.study import Study, load_study, save_study
from solver_core.models.portfolio import Portfolio
from solver_core.models.power import Dispatch
from solver_core.models.scenarios import Scenario
from solver_core.navigation import Navigator, Search, Shortlist
from solver_core.operations.board import dispatch_board, fix_plant
from solver_core.operations.proposing import Preference, propose
from solver_core.operations.realised import Realised
from solver_core.operations.rolling import Rolling
from solver_core.operations.what_if import what_if
from solver_core.operations.wording import changes_in_words
from solver_core.problem import Objective, Plan, Problem
from solver_core.problem.edits import (
    constraint_to_objective,
    limit_objective,
    objective_to_constraint,
)
from solver_core.solving.binding import binding_limits
from solver_core.solving.standalone import solve

__all__ = [
    "ConvergenceError",
    "Dispatch",
    "Front",
    "InfeasibleError",
    "InputError",
    "MoqpError",
    "Navigator",
    "Objective",
    "Plan",
    "Portfolio",
    "Preference",
    "Problem",
    "Realised",
    "Rolling",
    "Scenario",
    "Search",
    "Shortlist",
    "Study",
    "UnboundedError",
    "binding_limits",
    "changes_in_words",
    "compute_front",
    "constraint_to_objective",
    "dispatch_board",
    "example",
    "export",
    "fix_plant",
    "grow_front",
    "limit_objective",
    "load",
    "load_study",
    "objective_to_constraint",
    "propose",
    "save",
    "save_study",
    "solve",
    "what_if",
]

"""The choices within a study: the selected plan, the search history and the shortlist."""

from solver_core.errors import ConvergenceError
from solver_core.front.result import Front
from solver_core.io.studies.archive import Reader, Writer, damaged
from solver_core.navigation import Navigator, Search, Shortlist
from solver_core.problem import Plan, Problem
from solver_core.problem.plan import verified_plan


def write_selection(archive: Writer, plan: Plan) -> None:
    verified_plan(plan.problem, plan.x)
    archive.array("selection/x", plan.x)
    if plan.weights is not None:
        archive.array("selection/weights", plan.weights)


def read_selection(archive: Reader, problem: Problem) -> Plan | None:
    if "selection/x.npy" not in archive:
        return None
    x, shape = archive.array("selection/x", problem.lower.shape), problem.signs.shape
    try:
        values = verified_plan(problem, x).values
    except ConvergenceError:
        raise damaged("the selected plan breaks a limit of the problem") from None
    known = "selection/weights.npy" in archive
    return Plan(problem, x, values, archive.array("selection/weights", shape) if known else None)


def read_search(archive: Reader, problem: Problem, front: Front | None) -> Search | None:
    if "search.json" not in archive:
        return None
    navigator = Navigator(problem, front if front is not None and front.complete else None)
    return Search.from_data(navigator, archive.document("search.json"))


def read_shortlist(archive: Reader, problem: Problem) -> Shortlist | None:
    if "shortlist.json" not in archive:
        return None
    return Shortlist.from_data(problem, archive.document("shortlist.json"))

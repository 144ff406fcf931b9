"""Plans as tables: one flat table for CSV, and the parts that workbooks and reports show."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np

from solver_core.io.exports.checking import NamedPlan, rounded
from solver_core.io.exports.limits import binding
from solver_core.io.exports.table import Cell, Table, finite_or_none, with_unit
from solver_core.models.dispatch import Dispatch
from solver_core.problem import Plan, Problem
from solver_core.problem.edits import unique_names

_LONGEST_CELL = 32_000
_SUMS = ("total", "demand", "error")
_SUM_DECIMALS = 10
"""Totals are cut here, to hide the binary noise of adding decimal numbers."""


def dispatch_of(problem: Problem) -> Dispatch | None:
    """The dispatch whose outputs are the problem's variables, if there is one."""
    model = problem.model
    return model if isinstance(model, Dispatch) and model.p_max.size == problem.lower.size else None


def objective_headers(problem: Problem) -> list[str]:
    return [with_unit(each.name, each.unit) for each in problem.objectives]


def schedule_table(dispatch: Dispatch, plan: Plan, title: str = "Schedule") -> Table:
    """Time by plant. The error is total output less demand."""
    output = dispatch.schedule(plan.x).T
    sums = np.column_stack([output.sum(axis=1), dispatch.demand, dispatch.surplus(plan.x)])
    numbers = np.hstack([output, np.round(sums, _SUM_DECIMALS) + 0.0]).tolist()
    # A plant with the name of a sum gets a suffix, so that no two columns share a heading.
    names = unique_names([*_SUMS, *dispatch.plants])[len(_SUMS) :] + _SUMS
    return Table(
        title,
        ["time", *(with_unit(name, "MW") for name in names)],
        [[time, *row] for time, row in zip(dispatch.times, numbers, strict=True)],
    )


def flat_table(plans: Sequence[NamedPlan], decimals: int | None = None) -> Table:
    """Everything about the plans in one rectangle, which any CSV reader takes as it is."""
    problem = plans[0].plan.problem
    dispatches = [dispatch_of(each.plan.problem) for each in plans]
    if dispatches[0] is None or None in dispatches:
        header = ["plan", "kind", "name", "value", "unit", "lower", "upper", "remark"]
        return Table("Plans", header, [row for each in plans for row in _items(each, decimals)])
    header = [
        "plan",
        *schedule_table(dispatches[0], plans[0].plan).header,
        *objective_headers(problem),
        "binding limits",
        "note",
    ]
    rows = [
        row
        for each, dispatch in zip(plans, dispatches, strict=True)
        if dispatch
        for row in _steps(each, dispatch, decimals)
    ]
    return Table("Plans", header, rows)


def _steps(named: NamedPlan, dispatch: Dispatch, decimals: int | None) -> Iterator[list[Cell]]:
    """A row for each step. What belongs to the whole plan is in its first row only."""
    plan = rounded(named.plan, decimals)
    limits = defaultdict(list)
    for limit in binding(named.plan):
        limits[limit.step or 1].append(limit.text)
    for step, row in enumerate(schedule_table(dispatch, plan).rows, 1):
        values = plan.values.tolist() if step == 1 else [None] * plan.values.size
        yield [named.name, *row, *values, _listed(limits[step]), named.note if step == 1 else ""]


def _listed(texts: list[str]) -> str:
    """As many as fit a cell: spreadsheets and CSV readers refuse or cut a longer one."""
    lengths = np.cumsum([len(text) + 2 for text in texts])
    count = int((lengths <= _LONGEST_CELL).sum())
    more = [f"and {len(texts) - count:,} more"] if count < len(texts) else []
    return "; ".join(texts[:count] + more)


def _items(named: NamedPlan, decimals: int | None) -> Iterator[list[Cell]]:
    """A row for each objective, variable and binding limit, and one for the note."""
    plan, name = rounded(named.plan, decimals), named.name
    problem = plan.problem
    for goal, value in zip(problem.objectives, plan.values.tolist(), strict=True):
        yield [name, "objective", goal.name, value, goal.unit, None, None, goal.sense]
    for index, value in enumerate(plan.x.tolist()):
        bounds = map(finite_or_none, (problem.lower[index], problem.upper[index]))
        variable, unit = problem.variable_names[index], problem.variable_units[index]
        yield [name, "variable", variable, value, unit, *bounds, None]
    for limit in binding(named.plan):
        yield [name, "binding limit", limit.name, limit.bound, None, None, None, limit.text]
    if named.note:
        yield [name, "note", None, None, None, None, None, named.note]

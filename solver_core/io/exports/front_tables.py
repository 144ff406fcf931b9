"""A front as tables."""

from collections.abc import Iterator

from solver_core.front.result import Front
from solver_core.io.exports.plan_tables import objective_headers
from solver_core.io.exports.table import Cell, Table, with_unit
from solver_core.problem import Indices


def points_table(front: Front, points: Indices, *, variables: bool = True) -> Table:
    """A row for each of `points`: its objective values, its weights and its variables."""
    problem = front.problem
    header = ["point", *objective_headers(problem)]
    header += [f"weight {name}" for name in problem.objective_names]
    if variables:
        header += map(with_unit, problem.variable_names, problem.variable_units)

    def rows() -> Iterator[list[Cell]]:
        for index in points.tolist():
            x = front.x[index]
            row = [index + 1, *problem.evaluate(x).tolist(), *front.weights[index].tolist()]
            yield row + x.tolist() if variables else row

    return Table("Front", header, rows())

"""The problem: objectives over variables that keep linear limits."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, fields, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from solver_core.errors import InputError
from solver_core.problem import size_limits
from solver_core.problem.arrays import Floats, Indices, Sparse, frozen_matrix, frozen_vector
from solver_core.problem.convexity import check_convexity
from solver_core.problem.labels import aligned, labels_of, positions
from solver_core.problem.objective import Objective
from solver_core.problem.priorities import Priority
from solver_core.problem.protocol import Gauge, Model

INFINITY = 1e20
"""A bound of this size or more is no bound, as in MPS files."""


@dataclass(frozen=True, eq=False, init=False, repr=False)
class Problem:
    """Optimise `objectives` subject to row_lower ≤ matrix·x ≤ row_upper and lower ≤ x ≤ upper.

    A problem never changes; `dataclasses.replace` makes a checked variant. `notes` holds what the
    user should know about how it was read. `model` is the dispatch or portfolio it was built from.
    `priorities` are those that its file stated. pandas objects are aligned by their labels.
    """

    objectives: tuple[Objective, ...]
    lower: Floats
    upper: Floats
    matrix: Sparse
    row_lower: Floats
    row_upper: Floats
    name: str
    variable_names: tuple[str, ...]
    variable_units: tuple[str, ...]
    constraint_names: tuple[str, ...]
    notes: tuple[str, ...]
    model: "Model[Problem] | None"
    priorities: tuple[Priority, ...]

    def __init__(
        self,
        objectives: Objective | Iterable[Objective],
        *,
        lower: ArrayLike | None = None,
        upper: ArrayLike | None = None,
        matrix: Sparse | None = None,
        row_lower: ArrayLike | None = None,
        row_upper: ArrayLike | None = None,
        name: str = "Problem",
        variable_names: Sequence[str] | None = None,
        variable_units: Sequence[str] | None = None,
        constraint_names: Sequence[str] | None = None,
        notes: Sequence[str] = (),
        model: "Model[Problem] | None" = None,
        priorities: Iterable[Priority] = (),
    ) -> None:
        objectives = _listed(objectives)
        if variable_names is None:
            variable_names = next(filter(None, (each.labels for each in objectives)), None)
        if variable_names is not None:
            names = variable_names = tuple(map(str, variable_names))
            objectives = tuple(_in_order(each, names) for each in objectives)
            lower = aligned(lower, names, "variable", "lower bounds")
            upper = aligned(upper, names, "variable", "upper bounds")
            matrix = aligned(matrix, names, "variable", "constraint matrix", -1)
        if getattr(matrix, "ndim", 0) == 2 and (labels := labels_of(matrix)):
            names = tuple(map(str, labels if constraint_names is None else constraint_names))
            constraint_names, matrix = names, aligned(matrix, names, "constraint", "matrix")
        if constraint_names is not None:
            row_lower = aligned(row_lower, constraint_names, "constraint", "row_lower")
            row_upper = aligned(row_upper, constraint_names, "constraint", "row_upper")
        size = _variable_count(objectives)
        if matrix is None and _states_a_limit(row_lower, row_upper):
            raise InputError(
                "row_lower and row_upper need a matrix; variables take lower and upper"
            )
        matrix = frozen_matrix(matrix, size, "constraint matrix")
        rows = matrix.shape[0]
        _check_size(objectives, matrix)
        _names([each.name for each in objectives], len(objectives), "objective", "f")
        units = ("",) * size if variable_units is None else tuple(map(str, variable_units))
        if len(units) != size:
            raise InputError(f"{size} variables need as many units, not {len(units)}")
        warnings = [note for each in objectives for note in (*each.notes, check_convexity(each))]
        vars(self).update(
            objectives=objectives,
            lower=_bounds(lower, size, "lower bounds", -1),
            upper=_bounds(upper, size, "upper bounds", 1),
            matrix=matrix,
            row_lower=_bounds(row_lower, rows, "lower sides of the constraints", -1),
            row_upper=_bounds(row_upper, rows, "upper sides of the constraints", 1),
            name=str(name),
            variable_names=_names(variable_names, size, "variable", "x"),
            variable_units=units,
            constraint_names=_names(constraint_names, rows, "constraint", "c"),
            notes=tuple(dict.fromkeys([*notes, *filter(None, warnings)])),
            model=model,
            priorities=tuple(priorities),
        )

    def __repr__(self) -> str:
        return (
            f"<Problem {self.name!r}: {', '.join(self.objective_names)}; "
            f"{self.lower.size} variables, {self.row_lower.size} constraints>"
        )

    @cached_property
    def objective_names(self) -> tuple[str, ...]:
        return tuple(each.name for each in self.objectives)

    @cached_property
    def signs(self) -> Floats:
        """1 for each minimised objective and −1 for each maximised one."""
        return frozen_vector([each.sign for each in self.objectives], len(self.objectives), "signs")

    @cached_property
    def offsets(self) -> Floats:
        """The objectives' constants times `signs`. The solver leaves them out of its values."""
        return self.signs * [each.constant for each in self.objectives]

    def only(self, indices: Iterable[int]) -> "Problem":
        """The problem with some of its objectives, in that order."""
        return self.unchecked(objectives=tuple(self.objectives[index] for index in indices))

    def unchecked(self, **changes: object) -> "Problem":
        """`dataclasses.replace` for the solver's own variants, which need no checks or copies."""
        variant = object.__new__(Problem)
        vars(variant).update(
            {each.name: getattr(self, each.name) for each in fields(self)} | changes
        )
        return variant

    def objective_index(self, name: str) -> int:
        if name not in self.objective_names:
            known = ", ".join(self.objective_names)
            raise InputError(f"there is no objective '{name}'; the objectives are {known}")
        return self.objective_names.index(name)

    def gauge(self, objective: str) -> Gauge | None:
        """How people read this objective, if its model does not show it as it is."""
        return None if self.model is None else self.model.gauge(objective)

    def variable_groups(self) -> list[tuple[str, str, Indices]]:
        """The name, the unit and the variables of each thing in which two plans can differ."""
        if self.model:
            return self.model.variable_groups()
        named = enumerate(zip(self.variable_names, self.variable_units, strict=True))
        return [(name, unit, np.array([at])) for at, (name, unit) in named]

    def evaluate(self, x: ArrayLike) -> Floats:
        """The objective values (p,) of one plan, or (N, p) of many."""
        plans = self._plans(x)
        values = [each.value(plans) for each in self.objectives]
        return np.array(values) if plans.ndim == 1 else np.stack(values, axis=-1)

    def violation(self, x: ArrayLike) -> float:
        """By how much the plan breaks its worst limit, relative to that limit (or to 1).

        A constraint is also measured against a thousandth of its terms: where large terms
        cancel, their rounding is no fault of the plan.
        """
        plan = self._plans(x)
        if not np.isfinite(plan).all():
            return np.inf
        terms = np.maximum(1.0, 1e-3 * (self._entry_sizes @ np.abs(plan)))
        return max(
            _excess(plan, self.lower, self.upper, 1.0),
            _excess(self.matrix @ plan, self.row_lower, self.row_upper, terms),
        )

    @cached_property
    def _entry_sizes(self) -> Sparse:
        return abs(self.matrix)

    def _plans(self, x: ArrayLike) -> Floats:
        plans = np.asarray(
            aligned(x, self.variable_names, "variable", "plan", -1), dtype=np.float64
        )
        if plans.shape[-1:] != self.lower.shape:
            raise InputError(f"a plan needs {self.lower.size} numbers, but has shape {plans.shape}")
        return plans


def require_problem(given: object) -> None:
    if not isinstance(given, Problem):
        raise InputError(
            f"a Problem is needed, not {type(given).__name__}; `load` reads one from a file"
        )


def _excess(level: Floats, lower: Floats, upper: Floats, floor: Floats | float) -> float:
    nearest = np.clip(level, lower, upper)
    excess = np.maximum(lower - level, level - upper) / np.maximum(floor, np.abs(nearest))
    return float(excess.max(initial=0.0))


def _listed(objectives: Objective | Iterable[Objective]) -> tuple[Objective, ...]:
    listed = tuple(objectives) if isinstance(objectives, Iterable) else (objectives,)
    if not all(isinstance(each, Objective) for each in listed):
        raise InputError("each objective must be an Objective, as in Objective('cost', [3, 2])")
    return listed


def _in_order(objective: Objective, names: Sequence[str]) -> Objective:
    if objective.labels is None:
        return objective
    order = positions(objective.labels, names, "variable", f"objective '{objective.name}'")
    quadratic, squares = objective.quadratic[order][:, order], objective.squares[:, order]
    return replace(objective, linear=objective.linear[order], quadratic=quadratic, squares=squares)


def _states_a_limit(*sides: ArrayLike | None) -> bool:
    return any(isinstance(side, int | float) and abs(side) < INFINITY for side in sides)


def _variable_count(objectives: Sequence[Objective]) -> int:
    if not objectives:
        raise InputError("a problem needs at least one objective")
    size = objectives[0].linear.size
    if size == 0:
        raise InputError("a problem needs at least one variable")
    for each in objectives:
        if each.linear.size != size:
            raise InputError(
                f"it has {each.linear.size} variables, and '{objectives[0].name}' has {size}",
                place=f"objective '{each.name}'",
            )
    return size


def _check_size(objectives: Sequence[Objective], matrix: Sparse) -> None:
    nonzeros = matrix.nnz + sum(each.quadratic.nnz + each.squares.nnz for each in objectives)
    size_limits.require_within(len(objectives), size_limits.MAX_OBJECTIVES, "objectives")
    size_limits.require_within(matrix.shape[1], size_limits.MAX_VARIABLES, "variables")
    size_limits.require_within(matrix.shape[0], size_limits.MAX_CONSTRAINTS, "constraints")
    size_limits.require_within(nonzeros, size_limits.MAX_NONZEROS, "nonzeros")


def _bounds(data: ArrayLike | None, size: int, what: str, side: int) -> Floats:
    """Read one side's bounds. Crossed bounds pass: they make a problem infeasible, not wrong."""
    if isinstance(data, list | tuple):
        data = [side * np.inf if each is None else each for each in data]
    given = frozen_vector(side * np.inf if data is None else data, size, what, finite=False)
    impossible = side * given <= -INFINITY
    if impossible.any():
        raise InputError(f"entry {impossible.argmax() + 1} is infinite the wrong way", place=what)
    widened = np.where(side * given >= INFINITY, side * np.inf, given)
    return frozen_vector(widened, size, what, finite=False)


def _names(given: Sequence[str] | None, count: int, kind: str, prefix: str) -> tuple[str, ...]:
    if given is None:
        return tuple(f"{prefix}{number}" for number in range(1, count + 1))
    names = tuple(map(str, given))
    if len(names) != count:
        raise InputError(f"{count} {kind}s need as many names, not {len(names)}")
    if "" in names:
        raise InputError(f"{kind} {names.index('') + 1} has no name")
    if len(set(names)) != count:
        repeated = Counter(names).most_common(1)[0][0]
        raise InputError(f"two {kind}s are named '{repeated}'")
    return names

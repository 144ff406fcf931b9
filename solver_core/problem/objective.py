"""One goal of a problem, in the user's own units and sign."""

from dataclasses import dataclass
from typing import Literal, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from solver_core.errors import InputError
from solver_core.problem.arrays import Floats, Sparse, frozen_matrix, frozen_vector
from solver_core.problem.labels import aligned_terms

Sense: TypeAlias = Literal["min", "max"]


@dataclass(frozen=True, eq=False, init=False, repr=False)
class Objective:
    """f(x) = ½ xᵀ·quadratic·x + Σ square_weights·(squares·x − targets)² + linear·x + constant.

    Squares stay factored, because multiplying them out fills the matrix and cancels digits near
    zero. Their weights are positive in a minimised objective and negative in a maximised one.
    Only the symmetric part of `quadratic` matters, and only that is kept.
    """

    name: str
    linear: Floats
    sense: Sense
    unit: str
    constant: float
    quadratic: Sparse
    squares: Sparse
    targets: Floats
    square_weights: Floats

    labels = None
    """Of its variables, if pandas objects gave its terms. A problem aligns them."""

    def __init__(
        self,
        name: str,
        linear: ArrayLike | None = None,
        *,
        sense: Sense = "min",
        unit: str = "",
        constant: float = 0.0,
        quadratic: Sparse | None = None,
        squares: Sparse | None = None,
        targets: ArrayLike = 0.0,
        square_weights: ArrayLike = 1.0,
    ) -> None:
        place = f"objective '{name}'"
        if sense not in ("min", "max"):
            raise InputError(f"the sense must be 'min' or 'max', not {sense!r}", place=place)
        labels, linear, quadratic, squares = aligned_terms(linear, quadratic, squares, place)
        size = _variable_count(linear, quadratic, squares)
        quadratic = frozen_matrix(quadratic, size, f"{place}, quadratic", empty_rows=size)
        if quadratic.shape[0] != size:
            raise InputError(f"the quadratic matrix must be {size} by {size}", place=place)
        notes = _one_triangle(name, quadratic)
        if quadratic.nnz:
            quadratic = frozen_matrix(quadratic / 2 + quadratic.T / 2, size, place)
        squares = frozen_matrix(squares, size, f"{place}, squares")
        count = squares.shape[0]
        vars(self).update(
            name=str(name),
            labels=labels,
            _notes=notes,
            linear=frozen_vector(0.0 if linear is None else linear, size, f"{place}, linear"),
            sense=sense,
            unit=unit,
            constant=float(frozen_vector(constant, 1, f"{place}, constant")[0]),
            quadratic=quadratic,
            squares=squares,
            targets=frozen_vector(targets, count, f"{place}, targets"),
            square_weights=frozen_vector(square_weights, count, f"{place}, square weights"),
        )

    def __repr__(self) -> str:
        kind = "linear" if self.is_linear else "quadratic"
        return f"<Objective {self.name!r}: {self.sense}, {kind} in {self.linear.size} variables>"

    @property
    def notes(self) -> tuple[str, ...]:
        """What its author should know about how it was taken."""
        return tuple(vars(self)["_notes"])

    @property
    def sign(self) -> float:
        """The factor that turns this objective into one to minimise."""
        return 1.0 if self.sense == "min" else -1.0

    @property
    def is_linear(self) -> bool:
        return self.quadratic.nnz == 0 and self.squares.nnz == 0

    def value(self, x: Floats) -> Floats:
        """The value at one plan (n,), or at each of many (N, n)."""
        return self.variable_part(x) + self.constant

    def variable_part(self, x: Floats) -> Floats:
        """The value less the constant, which can be large enough to swallow its digits."""
        total = x @ self.linear
        if self.quadratic.data.size:
            total = total + 0.5 * np.add.reduce((self.quadratic @ x.T).T * x, axis=-1)
        if self.targets.size:
            total = total + ((self.squares @ x.T).T - self.targets) ** 2 @ self.square_weights
        return total

    def terms(self, x: Floats) -> float:
        """The size of the terms at one plan: what its value is known to a part of."""
        size = np.abs(x)
        squares = (abs(self.squares) @ size + np.abs(self.targets)) ** 2
        curved = 0.5 * size @ (abs(self.quadratic) @ size) + squares @ np.abs(self.square_weights)
        return float(np.abs(self.linear) @ size + curved)

    def gradient(self, x: Floats) -> Floats:
        """The gradient at one plan."""
        pull = 2 * self.square_weights * (self.squares @ x - self.targets)
        return self.linear + self.quadratic @ x + self.squares.T @ pull


def _one_triangle(name: str, quadratic: Sparse) -> tuple[str, ...]:
    offsets = quadratic.indices - np.arange(quadratic.shape[0]).repeat(np.diff(quadratic.indptr))
    if (offsets > 0).any() == (offsets < 0).any():
        return ()
    return (
        f"The quadratic matrix of objective '{name}' looks like one triangle. Its symmetric part "
        "is used, which halves the entries off the diagonal; give both triangles if that is wrong.",
    )


def _variable_count(linear: ArrayLike | None, *matrices: Sparse | None) -> int:
    """The length of `linear`, or else the width of the first matrix."""
    for part in (linear, *matrices):
        shape = getattr(part, "shape", None) or np.asarray(part, dtype=object).shape
        if shape:
            return int(shape[0 if part is linear else -1])
    return 1

"""The check that each objective curves the way its sense needs."""

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from solver_core.errors import InputError
from solver_core.problem.arrays import Sparse
from solver_core.problem.objective import Objective

_EXACT = 1e-11
"""A negative eigenvalue this small, against the matrix norm, is the check's own rounding."""
_ROUNDED_DATA = 1e-5
"""Up to this it is what printing a convex matrix with six digits can cause."""
_DENSE_SIZE = 2000


def check_convexity(objective: Objective) -> str | None:
    """Refuse a non-convex objective. Return a warning if it is so only at rounding level."""
    curvature = objective.sign * objective.quadratic
    reversed_squares = objective.sign * objective.square_weights < 0
    if reversed_squares.any():
        shape = "negative" if objective.sense == "min" else "positive"
        raise _refusal(objective, f"square {reversed_squares.argmax() + 1} has a {shape} weight")
    if curvature.nnz == 0 or _is_semidefinite(curvature, _EXACT):
        return None
    if not _is_semidefinite(curvature, _ROUNDED_DATA):
        raise _refusal(objective, "its quadratic terms curve the wrong way")
    return (
        f"Objective '{objective.name}' is indefinite at the level of rounding errors; "
        f"it is treated as {_shape(objective)}."
    )


def _shape(objective: Objective) -> str:
    return "convex" if objective.sense == "min" else "concave"


def _refusal(objective: Objective, reason: str) -> InputError:
    goal = "minimised" if objective.sense == "min" else "maximised"
    return InputError(
        f"it is not {_shape(objective)} ({reason}), and a {goal} objective must be; "
        "non-convex problems are not supported",
        place=f"objective '{objective.name}'",
    )


def _is_semidefinite(matrix: Sparse, slack: float) -> bool:
    """Whether the matrix, scaled to a unit diagonal, is definite once shifted by `slack`.

    The scaling keeps a small concave term from hiding behind a large convex one in other units.
    """
    used = np.flatnonzero(np.diff(matrix.indptr))
    diagonal = matrix.diagonal()[used]
    if (diagonal <= 0).any():
        noise = slack * _ROUNDED_DATA * np.abs(matrix.data).max()
        if (diagonal <= -noise).any():
            return False
        diagonal = np.where(diagonal <= 0, np.abs(matrix.data).max(), diagonal)
    if matrix.nnz == np.count_nonzero(matrix.diagonal()):
        return True
    unit = sparse.diags_array(diagonal**-0.5)
    scaled = unit @ matrix[used][:, used] @ unit
    shifted = scaled + slack * abs(scaled).sum(axis=1).max() * sparse.eye_array(used.size)
    try:
        if used.size <= _DENSE_SIZE:
            return bool(np.isfinite(np.linalg.cholesky(shifted.toarray())).all())
        factor = splu(
            shifted.tocsc(),
            permc_spec="MMD_AT_PLUS_A",
            diag_pivot_thresh=0.0,
            options={"SymmetricMode": True},
        )
    except (np.linalg.LinAlgError, RuntimeError):
        return False
    return bool((factor.perm_r == factor.perm_c).all() and (factor.U.diagonal() > 0).all())

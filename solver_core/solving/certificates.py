"""Finding and checking a vector u ≥ 0 with E·u = 0 and h·u < 0.

Both kinds of proof have this form: limits that add up to 0 ≤ −1, and a direction that keeps every
limit while an objective improves. The solver only proposes u. It counts once it has passed the
check here, in plain arithmetic on the given E and h.
"""

from typing import NamedTuple

import numpy as np
from scipy import linalg, sparse
from scipy.sparse.linalg import splu

from solver_core.errors import InputError
from solver_core.problem import Floats, Indices, Objective, Problem
from solver_core.problem.arrays import Sparse
from solver_core.solving.solution import try_solve

_CANCELLED = 1e-11
"""Each sum in E·u must be this small against its terms: exact, but for the data's last digits."""
_MARGIN = 1e-9
"""h·u must be negative by this part of its terms."""
_CUTS = (1e-4, 1e-6, 1e-8, 1e-11)
"""Entries of a proposal below such a part of the largest are tried as zeros, boldest first."""
_DENSE_SIZE = 600
"""Up to this many entries, dense algebra makes a certificate minimal and proves that it is."""
_RANK = 1e-11
_ATTEMPTS = 3


class Certificate(NamedTuple):
    support: Indices
    values: Floats
    minimal: bool
    """Whether it is known that no part of `support` has a certificate."""


def find_certificate(matrix: Sparse, gains: Floats, prices: Floats) -> Certificate | None:
    """A checked u with few nonzeros for E = `matrix` and h = `gains`, or None.

    It minimises h·u with prices·u ≤ 1. Prices are disturbed so that the optimum is one vertex,
    and a vertex has minimal support.
    """
    if not (gains < 0).any():
        return None
    matrix = sparse.csc_array(matrix)
    scaled, units = _equilibrated(matrix)
    rng = np.random.default_rng(0)
    for attempt in range(_ATTEMPTS):
        disturbed = prices * rng.uniform(1, 1.5 + attempt, prices.size)
        proposal = _propose(scaled, gains * units, disturbed)
        if proposal is None:
            continue
        for cut in _CUTS:
            support = np.flatnonzero(proposal > cut * proposal.max())
            if found := _checked(matrix, gains, support, (proposal * units)[support]):
                return _reduced(matrix, gains, found)
        if proposal @ (gains * units) >= 0:
            break
    return None


def _equilibrated(matrix: Sparse) -> tuple[Sparse, Floats]:
    """The matrix with rows and columns of size near 1, and the factor on each column."""
    units = np.ones(matrix.shape[1])
    for _ in range(4 if matrix.nnz else 0):
        rows, columns = (abs(matrix).max(axis=axis).toarray().ravel() for axis in (1, 0))
        rows, columns = (np.where(size > 0, size, 1.0) ** -0.5 for size in (rows, columns))
        matrix = sparse.diags_array(rows) @ matrix @ sparse.diags_array(columns)
        units *= columns
    return matrix, units


def _propose(matrix: Sparse, gains: Floats, prices: Floats) -> Floats | None:
    zeros = np.zeros(matrix.shape[0])
    try:
        auxiliary = Problem(
            [Objective("gain", gains / -gains.min())],
            lower=0.0,
            matrix=sparse.vstack([matrix, sparse.csr_array(prices[None])]),
            row_lower=np.append(zeros, -np.inf),
            row_upper=np.append(zeros, 1.0),
        )
        solution = try_solve(auxiliary, np.ones(1))
    except InputError:
        # The auxiliary problem is larger than the user's, and may be over a size limit.
        return None
    return None if solution is None else solution.x


def _checked(matrix: Sparse, gains: Floats, support: Indices, values: Floats) -> Certificate | None:
    """Correct `values` until E·u vanishes, dropping those that turn out to be noise."""
    for _ in range(30):
        if support.size == 0:
            return None
        terms = _terms(matrix, support, values)
        if np.abs(terms.sum(axis=1)).max(initial=0.0) <= _CANCELLED:
            parts = gains[support] * values
            proves = parts.sum() < -_MARGIN * np.abs(parts).sum()
            return Certificate(support, values, False) if proves else None
        factors = _correction(terms)
        kept = factors > 1e-4
        support, values = support[kept], (values * factors)[kept]
    return None


def _terms(matrix: Sparse, support: Indices, values: Floats) -> Sparse:
    """The terms of each sum in E·u that has any, as parts of their total size."""
    terms = sparse.csr_array(matrix[:, support] @ sparse.diags_array(values))
    sizes = abs(terms).sum(axis=1)
    return sparse.diags_array(1 / sizes[sizes > 0]) @ terms[sizes > 0]


def _correction(terms: Sparse) -> Floats:
    """The factors nearest to 1 that make every row of `terms` add up to zero."""
    rows, size = terms.shape
    system = sparse.block_array(
        [[sparse.eye_array(size), terms.T], [terms, -1e-13 * sparse.eye_array(rows)]], format="csc"
    )
    try:
        factor = splu(system, "MMD_AT_PLUS_A", 0.1, options={"SymmetricMode": True})
    except RuntimeError:
        return np.zeros(size)
    return factor.solve(np.append(np.ones(size), np.zeros(rows)))[:size]


def _reduced(matrix: Sparse, gains: Floats, found: Certificate) -> Certificate:
    """Drop entries until E·u = 0 leaves u no freedom but its scale, which proves it minimal."""
    while found.support.size <= _DENSE_SIZE:
        support, values, _ = found
        terms = _terms(matrix, support, values)
        if terms.shape[0] > 4 * _DENSE_SIZE:
            break
        room = linalg.null_space(terms.toarray(), _RANK) if terms.nnz else np.eye(support.size)
        if room.shape[1] <= 1:
            return found._replace(minimal=True)
        factors = _to_vertex(room @ linalg.null_space(((gains[support] * values) @ room)[None]))
        kept = factors > 1e-9
        smaller = _checked(matrix, gains, support[kept], (values * factors)[kept])
        if smaller is None or smaller.support.size == support.size:
            break
        found = smaller
    return found


def _to_vertex(moves: Floats) -> Floats:
    """From factors of 1, follow each of the `moves` (entries, d) until one more factor is zero."""
    factors = np.ones(len(moves))
    while moves.shape[1]:
        move = moves[:, 0]
        first = (np.abs(move) / np.where(factors > 0, factors, np.inf)).argmax()
        factors = np.maximum(factors - move * (factors[first] / move[first]), 0.0)
        factors[first] = 0.0
        pivot = np.abs(moves[first]).argmax()
        moves = moves - np.outer(moves[:, pivot], moves[first] / moves[first, pivot])
        moves = np.delete(moves, pivot, axis=1)
    return factors

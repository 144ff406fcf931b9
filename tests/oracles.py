"""Independent solvers, as the source of expected values."""

import numpy as np
import piqp
from scipy import sparse


def lifted_qp(problem, weights):
    """Σ weights·signs·f as (P, c, A, b), with one more variable and equality for each square."""
    factors = np.asarray(weights) * problem.signs
    pairs = list(zip(factors, problem.objectives, strict=True))
    squares = sparse.vstack([each.squares for each in problem.objectives])
    curvature = np.concatenate([2 * factor * each.square_weights for factor, each in pairs])
    hessian = sparse.block_diag(
        [sum(factor * each.quadratic for factor, each in pairs), sparse.diags_array(curvature)]
    )
    linear = np.concatenate([sum(f * each.linear for f, each in pairs), np.zeros(curvature.size)])
    lifts = sparse.hstack([squares, -sparse.eye_array(curvature.size)])
    return hessian, linear, lifts, np.concatenate([each.targets for each in problem.objectives])


def piqp_plan(problem, weights):
    """The variables that PIQP finds for weights on the raw objectives."""
    hessian, linear, lifts, targets = lifted_qp(problem, weights)
    extra = np.full(targets.size, np.inf)
    rows = sparse.hstack(
        [problem.matrix, sparse.csr_array((problem.row_lower.size, targets.size))], format="csr"
    )
    equal = problem.row_lower == problem.row_upper
    sided = ~equal & (np.isfinite(problem.row_lower) | np.isfinite(problem.row_upper))
    solver = piqp.SparseSolver()
    solver.settings.eps_abs = solver.settings.eps_duality_gap_abs = 1e-9
    solver.settings.eps_rel = solver.settings.eps_duality_gap_rel = 1e-10
    solver.setup(
        sparse.csc_matrix(hessian),
        linear,
        sparse.csc_matrix(sparse.vstack([lifts, rows[equal]])),
        np.concatenate([targets, problem.row_lower[equal]]),
        sparse.csc_matrix(rows[sided]),
        problem.row_lower[sided],
        problem.row_upper[sided],
        np.concatenate([problem.lower, -extra]),
        np.concatenate([problem.upper, extra]),
    )
    assert solver.solve() == piqp.PIQP_SOLVED
    return np.array(solver.result.x[: problem.lower.size])


def piqp_optimum(problem, weights):
    """The least Σ weights·signs·f according to PIQP."""
    return problem.evaluate(piqp_plan(problem, weights)) @ (weights * problem.signs)

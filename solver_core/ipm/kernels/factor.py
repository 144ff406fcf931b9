"""The L·D·Lᵀ factor of the Newton matrix, and substitution through it.

A covariance matrix leaves a dense tail in the factor. There, four columns update at a time, and a
variable that the active set pins to a bound costs nothing: most assets of a portfolio are.

Long rows, such as each step's demand, leave a small dense tail that nearly every column touches.
Each column updates it while still in the cache, or the tail would read the factor over and over.
"""

from solver_core.ipm.kernels.compiling import inner
from solver_core.ipm.kernels.lanes import Lanes, any_lane, larger, magnitude, where
from solver_core.ipm.kernels.records import Form, Pattern, Work

LEAST_WEIGHT = 1e-40
"""Stands for a row weight of zero, whose inverse is on the diagonal."""
_LOST_PIVOT = 4e-16
"""A pivot below this part of the terms summed into it is rounding noise."""
_RAISED_PIVOT = 1e-13
"""What such a pivot is raised to, as a part of those terms."""


@inner
def factorize(form: Form, pattern: Pattern, work: Work, regularisation: float) -> None:
    """Factorise K + regularisation·I, left-looking, given the objective and constraint weights.

    K is quasi-definite, so any order works and each pivot's sign is known beforehand.
    """
    weights, column = work.weights, work.column
    for i in range(form.objectives):
        for row in range(form.square_start[i], form.square_start[i + 1]):
            weights[form.objectives + row] = weights[i] * form.curvature[row]
    for j in range(pattern.schur_from, pattern.size):
        work.pivot[j] = work.inverse_pivot[j] = 0.0
    for e in range(pattern.factor_start[pattern.schur_from], pattern.factor_start[pattern.size]):
        work.factor[e] = 0.0
    for j in range(pattern.size):
        if _is_skipped(pattern, work, j):
            continue
        for part in range(pattern.part_start[j], pattern.part_start[j + 1]):
            amount = pattern.part_value[part] * weights[pattern.part_source[part]]
            column[pattern.part_row[part]] += amount
        if pattern.row_at[j] < 0:
            sign, pivot = 1.0, column[j] + regularisation
        else:
            weight = weights[form.objectives + pattern.row_at[j]]
            sign, pivot = -1.0, -1.0 / larger(weight, LEAST_WEIGHT)
        terms = magnitude(pivot)
        last_update = pattern.update_start[j + 1]
        if j >= pattern.schur_from:
            last_update = pattern.update_start[j]
            pivot, terms = pivot + work.pivot[j], terms + work.inverse_pivot[j]
            for e in range(pattern.factor_start[j], pattern.factor_start[j + 1]):
                column[pattern.factor_row[e]] += work.factor[e]
        for update in range(pattern.update_start[j], last_update):
            k, index = pattern.update_column[update], pattern.update_index[update]
            if k < pattern.dense_from:
                multiple = work.factor[index] * work.pivot[k]
                pivot -= multiple * work.factor[index]
                terms += magnitude(multiple * work.factor[index])
                for e in range(index + 1, pattern.factor_start[k + 1]):
                    column[pattern.factor_row[e]] -= work.factor[e] * multiple
        if j > pattern.dense_from:
            column[j] = 0.0
            terms += _update_from_tail(pattern, work, j)
            pivot += column[j]
        column[j] = 0.0
        raised = sign * larger(magnitude(pivot), _RAISED_PIVOT * terms)
        pivot = where(sign * pivot > _LOST_PIVOT * terms, pivot, raised)
        inverse = 1.0 / pivot
        if j >= pattern.dense_from:
            inverse = where(work.pinned[j - pattern.dense_from] == 0.0, inverse, 0.0)
        work.pivot[j] = pivot
        work.inverse_pivot[j] = inverse
        for e in range(pattern.factor_start[j], pattern.factor_start[j + 1]):
            work.factor[e] = column[pattern.factor_row[e]] * inverse
            column[pattern.factor_row[e]] = 0.0
        if j < pattern.schur_from < pattern.size:
            _push_to_tail(pattern, work, j)


@inner
def _push_to_tail(pattern: Pattern, work: Work, k: int) -> None:
    """Subtract column k's part from the tail's own entries of `factor` and `pivot`.

    Until its turn comes, a tail column's `inverse_pivot` sums the sizes of its pivot's terms.
    """
    end = pattern.factor_start[k + 1]
    for index in range(pattern.factor_start[k], end):
        j = pattern.factor_row[index]
        if j >= pattern.schur_from:
            multiple = work.factor[index] * work.pivot[k]
            work.pivot[j] -= multiple * work.factor[index]
            work.inverse_pivot[j] += magnitude(multiple * work.factor[index])
            origin = pattern.factor_start[j] - j - 1
            for e in range(index + 1, end):
                work.factor[origin + pattern.factor_row[e]] -= work.factor[e] * multiple


@inner
def _is_skipped(pattern: Pattern, work: Work, j: int) -> bool:
    """Whether every lane pins this column. Its entries are then stale, and count as zeros."""
    return j >= pattern.dense_from and not any_lane(work.pinned[j - pattern.dense_from] == 0.0)


@inner
def _update_from_tail(pattern: Pattern, work: Work, j: int) -> Lanes:
    """column[j:] −= Σ_k L[j:, k]·D_k·L[j, k] over the dense k < j. Return Σ |L[j, k]²·D_k|.

    Four columns share one pass over `column`. They are subtracted in turn, so a lane rounds alike
    whichever columns the other lanes leave to be skipped.
    """
    factor, terms, k = work.factor, 0.0, pattern.dense_from
    while k < j:
        a = b = c = d = 0
        from_a = from_b = from_c = from_d = 0.0
        found = 0
        while k < j and found < 4:
            if not _is_skipped(pattern, work, k):
                origin = pattern.factor_start[k] - k - 1  # factor[origin + i] is L[i, k].
                multiple = factor[origin + j] * work.pivot[k]
                terms += magnitude(multiple * factor[origin + j])
                if found == 0:
                    b = c = d = origin
                a, b, c, d = b, c, d, origin
                from_a, from_b, from_c, from_d = from_b, from_c, from_d, multiple
                found += 1
            k += 1
        for i in range(j, pattern.size if found else j):
            rest = work.column[i] - factor[a + i] * from_a - factor[b + i] * from_b
            work.column[i] = rest - factor[c + i] * from_c - factor[d + i] * from_d
    return terms


@inner
def substitute(pattern: Pattern, work: Work) -> None:
    """solution ← K⁻¹·solution, in elimination order."""
    solution = work.solution
    for j in range(pattern.size):
        if not _is_skipped(pattern, work, j):
            known = solution[j]
            for e in range(pattern.factor_start[j], pattern.factor_start[j + 1]):
                solution[pattern.factor_row[e]] -= work.factor[e] * known
    for back in range(pattern.size):
        j = pattern.size - 1 - back
        total = 0.0
        if not _is_skipped(pattern, work, j):
            total = solution[j] * work.inverse_pivot[j]
            for e in range(pattern.factor_start[j], pattern.factor_start[j + 1]):
                total -= work.factor[e] * solution[pattern.factor_row[e]]
        solution[j] = total

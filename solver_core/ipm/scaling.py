"""Judging the variables' units by the plans that were found in them."""

import numpy as np

from solver_core.ipm.kernels.records import Form
from solver_core.ipm.kernels.units import ZERO_PLAN
from solver_core.problem import Floats

_SMALL_PLAN, _LARGE_PLAN = 2e-3, 1e6
"""The tolerances suit a plan whose largest scaled variable, and whose usual one, are within."""


def power_of_two(sizes: Floats | float) -> Floats:
    return np.exp2(np.rint(np.log2(sizes)))


def plan_sizes(form: Form, plans: Floats) -> Floats:
    """Of each of the plans (N, n): the largest scaled variable that an objective depends on."""
    return np.asarray(_scaled(form, plans).max(axis=1, initial=0.0))


def better_units(form: Form, plans: Floats, *, only_smaller: bool = False) -> Floats | None:
    """Units that suit the plans found, if those that were guessed do not."""
    scaled = _scaled(form, plans)
    largest = float(scaled.max(initial=0.0))
    if ZERO_PLAN < largest < _SMALL_PLAN:
        return form.column_scale * power_of_two(largest)
    if only_smaller or largest < _LARGE_PLAN:
        return None
    sizes = scaled.max(axis=0)
    usual = middle(sizes[sizes > _SMALL_PLAN])
    return (
        form.column_scale * power_of_two(usual / _LARGE_PLAN**0.5) if usual > _LARGE_PLAN else None
    )


def _scaled(form: Form, plans: Floats) -> Floats:
    squared = form.column[form.start[form.constraints] :]
    used = np.concatenate([form.term_variable, squared]) if squared.size else form.term_variable
    return np.abs(plans / form.column_scale).take(used, axis=1)


def middle(numbers: Floats) -> Floats:
    """The lower median."""
    index = (numbers.size - 1) // 2
    return np.partition(numbers, index)[index]

"""Small files written by hand, and the comparison of problems."""

from textwrap import dedent

import numpy as np
import pytest

import solver_core as sc


def load_text(folder, name, text, **options):
    path = folder / name
    path.write_text(dedent(text).lstrip("\n"), encoding="utf-8")
    return sc.load(path, **options)


def refusal(folder, name, text, **options):
    with pytest.raises(sc.InputError) as caught:
        load_text(folder, name, text, **options)
    assert caught.value.file == str(folder / name)
    return caught.value


def bounds(problem):
    return dict(
        zip(problem.variable_names, zip(problem.lower, problem.upper, strict=True), strict=True)
    )


def sides(problem):
    pairs = zip(problem.row_lower, problem.row_upper, strict=True)
    return dict(zip(problem.constraint_names, pairs, strict=True))


def assert_same_problem(found, expected):
    for part in ("lower", "upper", "row_lower", "row_upper", "signs"):
        np.testing.assert_allclose(getattr(found, part), getattr(expected, part), rtol=1e-14)
    assert (found.matrix != expected.matrix).nnz == 0
    x = np.random.default_rng(0).normal(size=(5, expected.lower.size))
    np.testing.assert_allclose(found.evaluate(x), expected.evaluate(x), rtol=1e-10, atol=1e-10)

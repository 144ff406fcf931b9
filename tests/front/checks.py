"""What every front satisfies."""

from collections import Counter
from itertools import combinations

import numpy as np
import pytest

from tests.oracles import piqp_optimum


def scaled(front):
    return front.values * front.problem.signs / front.scale


def assert_optimal(front, indices):
    for index in indices:
        weights = front.weights[index]
        assert front.problem.violation(front.x[index]) <= 1e-6
        best = piqp_optimum(front.problem, weights / front.scale)
        assert scaled(front)[index] @ weights == pytest.approx(best, abs=1e-6)


def assert_bound_holds(front, trials=15):
    rng = np.random.default_rng(0)
    for weights in rng.dirichlet(np.full(len(front.scale), 0.6), trials):
        best = piqp_optimum(front.problem, weights / front.scale)
        assert (scaled(front) @ weights).min() - best <= front.error_bound + 1e-9


def assert_conforming(front):
    """The cells fill the simplex, and a face that only one of them has lies on its boundary."""
    count = len(front.scale)
    assert front.weights.min() >= 0
    assert front.weights.sum(axis=1) == pytest.approx(1)
    assert np.abs(np.linalg.det(front.weights[front.simplices])).sum() == pytest.approx(1)
    assert np.unique(front.simplices).size == len(front)
    faces = Counter(
        face for cell in front.simplices.tolist() for face in combinations(sorted(cell), count - 1)
    )
    assert max(faces.values()) <= 2
    lone = np.array([face for face, cells in faces.items() if cells == 1])
    assert (front.weights[lone].max(axis=1).min(axis=1) == 0).all()

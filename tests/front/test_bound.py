import numpy as np
import pytest
from scipy.optimize import linprog

import solver_core as sc
from tests.front.checks import scaled
from tests.problems import random_problem


@pytest.mark.parametrize("objectives", range(2, 7))
def test_a_cells_bound_is_the_value_of_its_matrix_game(objectives):
    front = sc.compute_front(random_problem(3, objectives), points=40)
    ones = np.ones((objectives, 1))
    for cell, error in list(zip(front.simplices, front.cell_errors, strict=True))[:60]:
        heights = scaled(front)[cell] @ front.weights[cell].T
        regret = heights - heights.diagonal() + front.gaps[cell]
        game = linprog(
            np.append(np.zeros(objectives), -1),
            np.hstack([-regret, ones]),
            np.zeros(objectives),
            np.append(ones, 0)[None],
            [1],
        )
        assert error == pytest.approx(-game.fun, abs=1e-8)

from math import inf

import numpy as np
import pytest

import solver_core as sc
from tests.formats.helpers import bounds, load_text, refusal, sides


def test_vlp_leaves_unlisted_rows_free_and_fixes_unlisted_columns_at_zero(tmp_path):
    text = """
        c The counts of nonzeros may be 0.
        p vlp max 3 5 0 2 0
        a 1 1 2.5
        a 3 5 -1
        o 1 1 1
        o 2 2 4
        i 1 u 7
        i 2 s 0
        j 1 f
        j 2 l 1
        j 3 u 2
        j 4 d -1 3
        e
    """
    problem = load_text(tmp_path, "a.vlp", text)
    assert list(sides(problem).values()) == [(-inf, 7), (0, 0), (-inf, inf)]
    assert list(bounds(problem).values()) == [(-inf, inf), (1, inf), (-inf, 2), (-1, 3), (0, 0)]
    assert problem.matrix[0, 0] == 2.5
    assert problem.signs.tolist() == [-1, -1]
    assert problem.evaluate([1, 2, 0, 0, 0]).tolist() == [1, 8]


@pytest.mark.parametrize(
    ("text", "line", "words"),
    [
        ("p vlp min 1 1 0 2 0 cone 2 2\ne", 1, "'cone'"),
        ("p vlp min 1 1 0 2 0 dualcone 2 2\ne", 1, "'dualcone'"),
        ("p vlp min 1 1 0 2 0\na 0 1 1\ne", 2, "no row 0"),
        ("p vlp min 1 1 0 2 0\no 3 1 1\ne", 2, "no objective 3"),
        ("p vlp min 1 1 0 2 0\nj 1 d 1\ne", 2, "d LOWER UPPER"),
        ("p vlp min 1 1 0 2 0\nj 1 f", 2, "cut short"),
        ("a 1 1 1\ne", 1, "starts with 'p vlp"),
    ],
)
def test_vlp_faults_are_named_with_their_line(tmp_path, text, line, words):
    error = refusal(tmp_path, "a.vlp", text)
    assert error.line == line
    assert words in str(error)


def test_orlibrary_gives_variance_and_return_of_a_long_only_budget(tmp_path):
    problem = load_text(tmp_path, "p.txt", " 2\n .1 .2\n .3 .4\n 1 1 1.0\n 1 2 .5\n 2 2 1.0\n")
    assert problem.objective_names == ("variance", "return")
    assert problem.signs.tolist() == [1, -1]
    assert problem.evaluate([0.5, 0.5]) == pytest.approx([(0.04 + 0.16 + 2 * 0.04) / 4, 0.2])
    assert list(sides(problem).values()) == [(1, 1)]
    assert problem.lower.tolist() == [0, 0]


def test_the_best_asset_of_port1_is_the_top_of_the_published_frontier(data):
    problem = sc.load(data / "portfolio/port1.txt")
    mean, variance = np.loadtxt(data / "portfolio/portef1.txt")[0]
    alone = problem.evaluate(np.eye(31))
    assert alone[alone[:, 1].argmax()] == pytest.approx([variance, mean], rel=1e-6)


@pytest.mark.parametrize(
    ("text", "line", "words"),
    [
        ("2\n.1 .2\n.3 .4\n1 1 1\n", 4, "assets 1 and 2 is missing"),
        ("2\n.1 .2\n.3 .4\n1 2 1.5\n", 4, "between −1 and 1"),
        ("2\n.1 .2\n.3 .4\n1 3 .5\n", 4, "no asset 3"),
        ("2\n.1 .2\n1 2 .5\n", 3, "its mean and its deviation"),
        ("Dear reader\n", 1, "OR-Library"),
    ],
)
def test_orlibrary_faults_are_named_with_their_line(tmp_path, text, line, words):
    error = refusal(tmp_path, "p.txt", text)
    assert error.line == line
    assert words in str(error)

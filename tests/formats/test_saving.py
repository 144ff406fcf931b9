from dataclasses import replace

import numpy as np
import pytest

import solver_core as sc
from solver_core.io.mps import writer
from tests.formats.helpers import assert_same_problem
from tests.problems import random_problem


def round_trip(problem, path):
    sc.save(problem, path)
    return sc.load(path)


@pytest.mark.parametrize("name", ["a.json", "a.json.gz", "a.mps", "a.QPS", "a.mop", "a.mps.gz"])
@pytest.mark.parametrize("objectives", [1, 2, 4])
def test_a_saved_problem_loads_as_the_same_problem(tmp_path, name, objectives):
    for seed in range(3):
        problem = random_problem(seed, objectives, linear=[1])
        found = round_trip(problem, tmp_path / name)
        assert_same_problem(found, problem)
        assert found.objective_names == problem.objective_names
        assert found.variable_names == problem.variable_names
        assert found.constraint_names == problem.constraint_names


@pytest.mark.parametrize("name", ["a.json", "a.mps"])
def test_every_kind_of_bound_and_row_survives(tmp_path, name):
    lower = [-np.inf, -np.inf, 0, 0, -2, 3, 1e-9]
    upper = [np.inf, -1, np.inf, -1, 0, 3, 1e9]
    problem = sc.Problem(
        [sc.Objective("f", np.zeros(7))],
        lower=lower,
        upper=upper,
        matrix=np.diag([1, 0, 1, 1, 0, 1, 1]),
        row_lower=np.minimum(lower, upper),
        row_upper=upper,
    )
    assert_same_problem(round_trip(problem, tmp_path / name), problem)


def test_json_keeps_names_units_and_squares_exactly(tmp_path):
    problem = sc.example("dispatch")
    found = round_trip(problem, tmp_path / "a.json")
    assert found.variable_units == problem.variable_units
    assert found.constraint_names == problem.constraint_names
    for ours, theirs in zip(found.objectives, problem.objectives, strict=True):
        assert ours.unit == theirs.unit
        assert (ours.squares != theirs.squares).nnz == (ours.quadratic != theirs.quadratic).nnz == 0
        assert np.array_equal(ours.targets, theirs.targets)


def test_mps_keeps_names_apart_when_it_replaces_their_blanks(tmp_path):
    problem = replace(
        random_problem(0, size=4),
        variable_names=["a b", "a_b", "$c", "RHS"],
        constraint_names=["f1", "'MARKER'"],
    )
    found = round_trip(problem, tmp_path / "a.mps")
    assert found.variable_names == ("a_b", "a_b_2", "_c", "RHS")
    assert_same_problem(found, problem)


def test_large_squares_get_variables_of_their_own_in_mps(tmp_path, monkeypatch):
    monkeypatch.setattr(writer, "_MOST_PRODUCTS", 0)
    problem = random_problem(1)
    found = round_trip(problem, tmp_path / "a.mps")
    x = np.linspace(-1, 1, 12)
    whole = np.concatenate([x, *(each.squares @ x - each.targets for each in problem.objectives)])
    assert found.evaluate(whole) == pytest.approx(problem.evaluate(x))
    assert (found.matrix @ whole)[6:] == pytest.approx(found.row_lower[6:])


def test_a_failed_save_leaves_the_old_file(tmp_path):
    (tmp_path / "a.mps").write_text("old")
    with pytest.raises(sc.InputError, match=r"constraint 'c1'.*save as JSON"):
        sc.save(replace(random_problem(0), row_lower=2, row_upper=1), tmp_path / "a.mps")
    with pytest.raises(sc.InputError, match=r"saved as \.json"):
        sc.save(random_problem(0), tmp_path / "a.doc")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]

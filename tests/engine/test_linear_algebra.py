import platform
import re

import numba
import numpy as np
import pytest
from scipy import sparse

import solver_core as sc
from benchmarks.measuring import enlarged
from solver_core.ipm import elimination
from solver_core.ipm.engine import Engine
from solver_core.ipm.interruption import new_flag
from solver_core.ipm.kernels.lanes import spread
from solver_core.ipm.kernels.memory import Packed, unpack
from solver_core.ipm.kernels.newton import solve
from solver_core.ipm.workspace import LANES, SINGLE, new_work
from tests.problems import random_problem


@numba.njit
def newton_step(form, pattern, work):
    scaled, analysed, block = unpack(form), unpack(pattern), unpack(work)
    solve(scaled, analysed, block, spread(1.0, block.x), 0.0)


def dense_matrices(engine):
    """The rows of A, and each objective's Hessian, from the problem rather than the kernels."""
    form, problem = engine.form, engine.problem
    rows = sparse.csr_array((form.entry, form.column, form.start)).toarray()[: form.constraints]
    hessians = [
        (f.quadratic + 2 * f.squares.T @ sparse.diags_array(f.square_weights) @ f.squares).toarray()
        * np.outer(form.column_scale, form.column_scale)
        * (f.sign / size)
        for f, size in zip(problem.objectives, engine.sizes, strict=True)
    ]
    return rows, np.array(hessians)


@pytest.mark.parametrize("size", [12, 40])
def test_each_lane_solves_its_own_newton_system(size):
    engine = Engine(random_problem(3, size=size))
    assert (engine.pattern.dense_from < engine.pattern.size) == (size == 40)
    assert_newton_systems_solved(engine)


@pytest.mark.parametrize("kind", [LANES, SINGLE])
def test_wide_panels_solve_the_same_system(kind):
    rng = np.random.default_rng(0)
    goals = [sc.Objective(name, np.ones(200), quadratic=np.diag(rng.random(200))) for name in "abc"]
    matrix = rng.normal(size=(30, 200)) * (rng.random((30, 200)) < 0.3)
    engine = Engine(sc.Problem(goals, lower=-1, upper=1, matrix=matrix, row_upper=0))
    assert np.diff(engine.pattern.panel_start).max() >= 20
    assert_newton_systems_solved(engine, kind)


def test_columns_that_are_grouped_solve_the_same_system(monkeypatch):
    monkeypatch.setattr(elimination, "_WORTH_GROUPING", 0)
    rng = np.random.default_rng(0)
    goals = [sc.Objective(name, np.ones(600), quadratic=np.diag(rng.random(600))) for name in "abc"]
    matrix = rng.normal(size=(60, 600)) * (np.arange(60)[:, None] % 7 == rng.integers(7, size=600))
    matrix[:, ::5] = rng.normal(size=(60, 120)) * (rng.random((60, 120)) < 0.05)
    engine = Engine(sc.Problem(goals, lower=-1, upper=1, matrix=matrix, row_upper=0))
    assert engine.pattern.update_column.size > engine.pattern.size
    assert_newton_systems_solved(engine)


@pytest.mark.parametrize("kind", [LANES, SINGLE])
def test_dense_rows_go_last_and_solve_the_same_system(kind):
    rng = np.random.default_rng(0)
    steps = sparse.diags_array([-1.0, 1.0], offsets=[0, 1], shape=(599, 600))
    goals = [sc.Objective(name, rng.random(600), squares=steps) for name in "abc"]
    matrix = rng.normal(size=(6, 600)) * (rng.random((6, 600)) < np.c_[[0.9, 0.5, 0.05] * 2])
    engine = Engine(sc.Problem(goals, lower=-1, upper=1, matrix=matrix, row_upper=0))
    assert engine.pattern.row_at[-4:].tolist() == [600, 601, 603, 604]
    assert_newton_systems_solved(engine, kind)


def test_the_factor_of_a_fleet_grows_only_in_proportion_to_its_plants():
    fleet = sc.example("dispatch-day").model
    few, many = (Engine(enlarged(fleet, copies, 1).problem()).pattern for copies in (4, 400))
    assert many.factor_start[-1] < 100 * few.factor_start[-1]


def assert_newton_systems_solved(engine, kind=LANES):
    form, work = engine.form, new_work(engine.form, engine.pattern, kind, new_flag())
    rng = np.random.default_rng(0)
    used = 3 + form.constraints
    weights, residual, shift, steps_x, steps_y = (
        each.reshape(-1, kind)
        for each in (work.weights, work.residual, work.shift, work.step_x, work.step_y)
    )
    weights[:used] = rng.uniform(0.1, 10, (used, kind))
    residual[:], shift[:] = (rng.normal(size=each.shape) for each in (residual, shift))
    for _ in range(2):  # The second factor is written over the first.
        newton_step(Packed(form), Packed(engine.pattern), Packed(work))
    rows, hessians = dense_matrices(engine)
    fixed = engine.problem.lower == engine.problem.upper
    for lane in range(kind):
        step_x, step_y = steps_x[:, lane], steps_y[:, lane]
        hessian = np.tensordot(weights[:3, lane], hessians, 1)
        left = hessian @ step_x + rows.T @ step_y + residual[:, lane]
        assert np.where(fixed, step_x, left) == pytest.approx(0, abs=1e-9)
        pull = weights[3:used, lane] * (rows @ step_x)
        assert step_y == pytest.approx(pull + shift[:, lane])


@pytest.mark.skipif(platform.machine() not in ("x86_64", "AMD64"), reason="reads x86 assembly")
def test_the_factorisation_compiles_to_vector_instructions():
    test_each_lane_solves_its_own_newton_system(12)
    assembly = newton_step.inspect_asm(newton_step.signatures[0])
    arithmetic = re.findall(r"\bv?(?:mul|div|sub|add|fn?m(?:add|sub)\d+)([ps])d\b", assembly)
    assert arithmetic.count("p") > 5 * arithmetic.count("s")


def test_a_factor_past_the_limit_is_refused_before_it_is_stored(monkeypatch):
    monkeypatch.setattr(elimination, "MAX_FACTOR_ENTRIES", 100)
    with pytest.raises(sc.InputError, match="factor needs more than the limit of 100"):
        sc.solve(random_problem(11, objectives=1, size=31))


def test_the_next_window_of_a_forecast_reuses_the_analysis():
    first, second = (Engine(sc.example("dispatch")) for _ in range(2))
    assert np.shares_memory(first.pattern.factor_row, second.pattern.factor_row)

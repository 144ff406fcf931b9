"""The methods against their sources and alternatives: EffSet's Table 7.2, a grid, and cvxcla."""

from dataclasses import replace
from itertools import count

import numpy as np
from cvxcla import CLA

import solver_core as sc
from benchmarks.fronts import fresh_front
from benchmarks.measuring import DATA, median_seconds, table
from solver_core.front.linear import triangulate
from solver_core.front.mesh import Mesh
from solver_core.front.opening import open_plainly
from solver_core.ipm.attempts import solve_cold
from solver_core.ipm.engine import Engine
from solver_core.ipm.points import Points

RTS14 = DATA / "dispatch" / "rts14"
PAPER = {
    "rounds": ("39 / 133 / 24", "40 / 122 / 28"),
    "points": ("967 / 6259 / 157", "435 / 2987 / 88"),
    "linear systems": ("8574 / 66410 / 1711", "10586 / 72617 / 2236"),
    "systems a point": ("9.71 / 22.05 / 5.79", "24.81 / 27.11 / 22.61"),
    "cold starts a point": ("0.06 / 0.75 / 0", "1 / 1 / 1"),
    "seconds": ("171.9 / 1255.1 / 32.6", "189.3 / 1361.9 / 39"),
    "error bound": ("", ""),
}
"""Table 7.2 of Molz, Heermann and Fliege, warm and cold: mean / largest / least."""
_VARIANTS = ({"method": "published"}, {"method": "published", "warm_start": False}, {})


def figures(front):
    stats, size = front.stats, len(front)
    systems = stats.factorizations
    shares = systems / size, stats.cold_starts / size
    return stats.rounds, size, systems, *shares, stats.seconds, front.error_bound


def published(stride=30):
    forecast = sc.load(RTS14 / "plants.csv", RTS14 / "demand_long.csv").model
    windows = [forecast.window(start, 4).problem() for start in range(0, 1201, stride)]
    measured = np.array(
        [
            [figures(sc.compute_front(each, threads=1, **how)) for each in windows]
            for how in _VARIANTS
        ]
    )
    rows = []
    for row, (name, paper) in zip(measured.transpose(2, 0, 1), PAPER.items(), strict=True):
        digits = ".0f" if row.min() > 9 and name != "systems a point" else ".3g"
        ours = [" / ".join(f"{f(v):{digits}}" for f in (np.mean, np.max, np.min)) for v in row]
        rows.append([name, *paper, *ours])
    title = f"{len(windows)} windows: mean / largest / least"
    table(
        [title, "paper, warm", "paper, cold", "published, warm", "published, cold", "default"], rows
    )


def grid_bound(problem, steps):
    """The points and the bound of a uniform grid with `steps` along each side."""
    mesh = Mesh(Points(Engine(problem)))
    open_plainly(mesh)
    grid = np.array([(i, j, steps - i - j) for i in range(steps + 1) for j in range(steps + 1 - i)])
    solve_cold(mesh.points, mesh.points.add(grid[grid.max(axis=1) < steps] / steps))
    triangulate(mesh)
    return mesh.points.count, mesh.score().errors.max()


def refinement():
    problem, rows = sc.load(RTS14), []
    for tolerance in (1e-2, 1e-3):
        grids = (grid_bound(problem, int(4 * 1.1**power)) for power in count())
        uniform = next(points for points, bound in grids if bound <= tolerance)
        rows.append(
            [f"{tolerance:g}", len(sc.compute_front(problem, tolerance=tolerance)), uniform]
        )
    table(["rts14: error bound", "points, by the bound", "points, uniform grid"], rows)


def two_objectives():
    held = sc.compute_front(replace(sc.load(RTS14).model, hold_demand=True).problem(), 100)
    ends = (held.values / held.scale)[held.simplices]
    gaps = np.linalg.norm(ends[:, 0] - ends[:, 1], axis=1)
    rows = [
        [
            "rts14, demand held, 100 points: longest gap / median",
            f"{gaps.max() / np.median(gaps):.2f}",
        ],
        ["the same: factorisations a point", f"{held.stats.factorizations / len(held):.2f}"],
    ]
    for number in (1, 2, 5):
        problem = sc.load(DATA / "portfolio" / f"port{number}.txt")
        seconds, front = median_seconds(lambda p=problem: fresh_front(p, 2000, 1), 7)
        means, variances = np.loadtxt(DATA / "portfolio" / f"portef{number}.txt").T
        variance, mean = front.values[front.values[:, 1].argsort()].T
        error = np.abs(np.interp(means, mean, variance) / variances - 1).max()
        rows.append(
            [f"port{number}, 2,000 points: worst relative error in variance", f"{error:.1e}"]
        )
    traced, corners = median_seconds(lambda: exact_trace(problem), 7)
    rows.append(["port5: our 2,000 verified plans", f"{1e3 * seconds:.1f} ms"])
    rows.append([f"port5: cvxcla's {corners} turning points", f"{1e3 * traced:.1f} ms"])
    table(["two objectives", "measured"], rows)


def exact_trace(problem):
    variance, gain = problem.objectives
    line = CLA(
        mean=np.array(gain.linear),
        covariance=variance.quadratic.toarray() / 2,
        lower_bounds=np.zeros(gain.linear.size),
        upper_bounds=np.ones(gain.linear.size),
        a=np.ones((1, gain.linear.size)),
        b=np.ones(1),
    )
    return len(line.turning_points)


def main():
    published()
    refinement()
    two_objectives()


if __name__ == "__main__":
    main()

"""How reading time grows with the size of a file, beside HiGHS on the same MPS and LP files.

    python benchmarks/reading.py [--variables 5000 20000 80000]

Reading is linear if the time per nonzero stays level down each format's rows.
"""

import argparse
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import highspy
import numpy as np
from scipy import sparse

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

import solver_core as sc


def generated(size: int) -> sc.Problem:
    rng = np.random.default_rng(0)
    matrix = sparse.random_array((size // 2, size), density=10 / size, rng=rng)
    objective = sc.Objective("cost", rng.normal(size=size))
    return sc.Problem([objective], lower=0, upper=1, matrix=matrix, row_upper=2)


def vlp_text(problem: sc.Problem) -> str:
    entries = problem.matrix.tocoo()
    rows, size = entries.shape
    triples = zip(entries.row, entries.col, entries.data, strict=True)
    lines = [f"p vlp min {rows} {size} 0 1 0"]
    lines += (f"a {i + 1} {j + 1} {value}" for i, j, value in triples)
    lines += (f"o 1 {j} {value}" for j, value in enumerate(problem.objectives[0].linear, 1))
    lines += (f"i {i + 1} u 2" for i in range(rows))
    lines += (f"j {j + 1} d 0 1" for j in range(size))
    return "\n".join([*lines, "e"])


def seconds(read: Callable[[str], object], path: Path) -> float:
    """The least processor time of two runs."""
    times = []
    for _ in range(2):
        start = time.process_time()
        read(str(path))
        times.append(time.process_time() - start)
    return min(times)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--variables", type=int, nargs="+", default=[5_000, 20_000, 80_000])
    highs = highspy.Highs()
    highs.silent()
    table = []
    with tempfile.TemporaryDirectory() as folder:
        files = {kind: Path(folder, f"model.{kind}") for kind in ("mps", "lp", "vlp", "json")}
        for size in parser.parse_args().variables:
            problem = generated(size)
            sc.save(problem, files["mps"])
            sc.save(problem, files["json"])
            files["vlp"].write_text(vlp_text(problem), encoding="utf-8")
            highs.readModel(str(files["mps"]))
            highs.writeModel(str(files["lp"]))
            for kind, path in files.items():
                ours = seconds(sc.load, path)
                shared = kind in ("mps", "lp")
                ratio = f"{ours / seconds(highs.readModel, path):.1f}" if shared else "-"
                table.append((kind, problem.matrix.nnz + size, ours, ratio))
    print("| format | nonzeros | seconds | microseconds per nonzero | times HiGHS |")
    print("|---|---|---|---|---|")
    for kind, count, ours, ratio in sorted(table):
        print(f"| {kind} | {count:,} | {ours:.2f} | {1e6 * ours / count:.1f} | {ratio} |")


if __name__ == "__main__":
    main()

import subprocess
import sys
from pathlib import Path

import pytest

from solver_core.front import warming

COMPARE = """
import solver_core as sc
from solver_core.front import mesh, warming

kernels = mesh.score_cells, mesh.pick_distinct, mesh.split_edges, mesh.flip_edges
warming.exercise_mesh()
before = [kernel.signatures for kernel in kernels]
sc.compute_front(sc.example("dispatch"), 50)
print(all(before), before == [kernel.signatures for kernel in kernels])
"""


def test_the_helper_compiles_the_very_kernels_that_a_front_calls():
    root = Path(__file__).parents[2]
    done = subprocess.run([sys.executable, "-c", COMPARE], cwd=root, capture_output=True, text=True)
    assert done.stdout.split() == ["True", "True"], done.stderr


@pytest.mark.parametrize("fault", ["no interpreter", "it fails", "it hangs"])
def test_the_first_compilation_survives_its_helper(fault, monkeypatch, tmp_path):
    with monkeypatch.context() as patch:
        patch.setattr(warming, "is_cached", lambda kernel: False)
        patch.setattr(warming, "available_threads", lambda: 2)
        patch.setattr(warming, "_HELPER_SECONDS", 0.2)
        patch.setattr(warming, "_HELPER", "while True: pass" if fault == "it hangs" else "1 / 0")
        if fault == "no interpreter":
            patch.setattr(sys, "executable", str(tmp_path / "python"))
        warming.warm_up()
    assert warming.is_compiled()

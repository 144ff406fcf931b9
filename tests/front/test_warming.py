import subprocess
import sys
from pathlib import Path

import pytest

from solver_core.front import warming
from solver_core.ipm import sharing
from solver_core.navigation import projector

COMPARE = """
import solver_core as sc
from solver_core.front import mesh, warming
from solver_core.ipm import analysis, elimination, presolve, standard_form

kernels = mesh.score_cells, mesh.pick_distinct, mesh.split_edges, mesh.flip_edges
kernels += presolve.choose_limits, standard_form.scale_form, analysis.list_parts
kernels += analysis.place_parts, elimination.order_nodes, elimination.find_panels
kernels += elimination.list_rows, warming.run_jobs
warming.compile_solver()
assert not any(kernel.signatures for kernel in kernels[:-1])
warming.exercise_mesh()
before = [kernel.signatures for kernel in kernels]
sc.compute_front(sc.example("dispatch"), 50)
print(all(before), before == [kernel.signatures for kernel in kernels])
"""


def test_both_processes_compile_the_very_kernels_that_a_front_calls():
    root = Path(__file__).parents[2]
    done = subprocess.run([sys.executable, "-c", COMPARE], cwd=root, capture_output=True, text=True)
    assert done.stdout.split() == ["True", "True"], done.stderr


@pytest.mark.parametrize("fault", ["no interpreter", "it fails", "it hangs"])
def test_the_first_compilation_survives_its_helper(fault, monkeypatch, tmp_path):
    with monkeypatch.context() as patch:
        patch.setattr(warming, "is_cached", lambda kernel: False)
        patch.setattr(sharing, "available_threads", lambda: 2)
        patch.setattr(warming, "_HELPER_SECONDS", 0.2)
        patch.setattr(sharing, "_HELPER", "while True: pass" if fault == "it hangs" else "1 / 0")
        if fault == "no interpreter":
            patch.setattr(sys, "executable", str(tmp_path / "python"))
        warming.warm_up()
    assert warming.is_compiled()


def test_the_search_is_compiled_by_a_helper_only_when_asked(monkeypatch, tmp_path):
    told = tmp_path / "told"
    monkeypatch.setattr(projector, "is_compiled", lambda: False)
    monkeypatch.setattr(sharing, "available_threads", lambda: 2)
    monkeypatch.setattr(sharing, "_HELPER", f"{sharing._HELPER}; open({str(told)!r}, 'x')")
    projector.warm_up()
    assert not told.exists()
    projector.warm_up(aside=True)
    assert told.exists()

"""scripts/run.py, with the programs that it would call replaced by a record of the calls."""

import importlib.util
import shutil
import sys

import pytest

from moqp_gui import desktop
from tests.processes import ROOT


@pytest.fixture
def script(tmp_path, monkeypatch):
    checkout = tmp_path / "a checkout"
    for name in (
        "scripts/run.py",
        "pyproject.toml",
        "moqp_gui/desktop.py",
        "solver_core/cli/commands.py",
    ):
        (checkout / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(ROOT / name, checkout / name)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("os.environ", {"DISPLAY": ":0"})
    spec = importlib.util.spec_from_file_location("run", checkout / "scripts/run.py")
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    module.calls, module.failing = [], set()

    def succeeds(command, quiet=False):
        words = list(map(str, command))
        if words[1:3] == ["-m", "venv"]:
            module.PYTHON.parent.mkdir(parents=True)
            module.PYTHON.touch()
        module.calls.append(words)
        if words[0] == str(module.PYTHON) and not module.PYTHON.exists():
            return False
        return not module.failing & set(words)

    module.succeeds = succeeds
    module.hand_over = lambda name, arguments: (name, arguments)
    return module


def installs(script):
    return [
        call[-1].removeprefix(str(script.ROOT)) for call in script.calls if "--editable" in call
    ]


def test_it_installs_once_and_again_when_the_project_file_changes(script):
    assert script.main([]) == ("moqp_gui", ["--example", "dispatch"])
    assert script.main(["front", "a.json"]) == ("moqp_gui", ["front", "a.json"])
    assert installs(script) == [""]
    with (script.ROOT / "pyproject.toml").open("a") as file:
        file.write("# changed\n")
    script.main([])
    assert installs(script) == ["", ""]


def test_the_test_command_adds_its_extras_and_passes_arguments_on(script):
    script.main([])
    assert script.main(["test", "-k", "ramp"]) == ("pytest", ["-k", "ramp"])
    script.main([])
    assert installs(script) == ["", "[cluster,test]"]


def test_a_failed_install_is_tried_again(script):
    script.failing = {"--editable"}
    with pytest.raises(SystemExit, match="pip could not install"):
        script.main([])
    script.failing = set()
    script.main([])
    assert len(installs(script)) == 2


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux needs system libraries")
@pytest.mark.parametrize("user", [0, 1000])
def test_a_missing_library_is_installed_by_root_and_named_to_others(
    script, monkeypatch, capsys, user
):
    def load(name):
        if name == "libxcb-cursor.so.0":
            raise OSError(name)

    monkeypatch.setattr("ctypes.CDLL", load)
    monkeypatch.setattr("shutil.which", lambda name: name == "apt-get" or None)
    monkeypatch.setattr("os.geteuid", lambda: user)
    script.failing = {"sudo"}
    script.main([])
    assert any("libxcb-cursor0" in call for call in script.calls) == (user == 0)
    assert ("sudo apt-get install -y libxcb-cursor0" in capsys.readouterr().err) == (user != 0)


@pytest.mark.parametrize(
    ("manager", "command"),
    [
        ("dnf", "sudo dnf install -y 'libEGL.so.1()(64bit)'"),
        ("pacman", "sudo pacman -S --needed --noconfirm libglvnd"),
        (None, "your package manager"),
    ],
)
def test_the_advice_suits_the_package_manager(monkeypatch, manager, command):
    monkeypatch.setattr("shutil.which", lambda name: name == manager or None)
    assert command in desktop.advice(["libEGL.so.1"])

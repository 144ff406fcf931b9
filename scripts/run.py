#!/usr/bin/env python3
"""Set up MOQP Explorer in this checkout, and start it.

    python3 scripts/run.py                 open the window on the built-in example
    python3 scripts/run.py ARGUMENT...     run `moqp ARGUMENT...`
    python3 scripts/run.py test [ARG...]   run the tests; ARG goes on to pytest
    python3 scripts/run.py install [EXTRA...]   only install, with extras such as cluster

The environment is .venv in the checkout, or the folder that MOQP_VENV names. It is installed again
when pyproject.toml changes. Only the standard library is used, in syntax that an old Python can
read far enough to say that it is too old.
"""

import hashlib
import json
import os
import runpy
import shlex
import signal
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
VENV = Path(os.environ.get("MOQP_VENV") or ROOT / ".venv").absolute()
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
STAMP = VENV / "moqp-installed.json"
OLDEST_PYTHON = (3, 11)
TEST_EXTRAS = ("cluster", "test")


def main(arguments: "list[str]") -> int:
    if sys.version_info < OLDEST_PYTHON:
        sys.exit(f"MOQP Explorer needs Python 3.11 or later; this is {sys.version.split()[0]}.")
    command, rest = arguments[:1], arguments[1:]
    if command == ["install"]:
        install(rest)
        provide_qt_libraries()
        return 0
    if command == ["test"]:
        install(TEST_EXTRAS)
        provide_qt_libraries()
        if not any(Path(each.partition("::")[0]).exists() for each in rest):
            os.chdir(ROOT)
        return hand_over("pytest", rest)
    install(["cluster"] if any(each.startswith("--scheduler") for each in arguments) else [])
    if opens_window(arguments):
        provide_qt_libraries()
    os.environ["MOQP_COMMAND"] = shlex.join(["python3", sys.argv[0]])
    return hand_over("moqp_gui", arguments or ["--example", "dispatch"])


def install(extras: "list[str] | tuple[str, ...]") -> None:
    """Bring the environment up to date. The stamp is written last, so a broken run is redone."""
    project = (ROOT / "pyproject.toml").read_bytes() + os.fsencode(ROOT)
    fingerprint = hashlib.sha256(project).hexdigest()
    try:
        stamp = json.loads(STAMP.read_text(encoding="utf-8")) if PYTHON.exists() else {}
    except (OSError, ValueError):
        stamp = {}
    wanted = {"project": fingerprint, "extras": sorted({*extras, *stamp.get("extras", ())})}
    if stamp == wanted:
        return
    if not has_pip():
        make_environment()
    say(f"Installing into {VENV}. The first time takes a minute or two.")
    target = str(ROOT) + (f"[{','.join(wanted['extras'])}]" if wanted["extras"] else "")
    pip = [PYTHON, "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    if not succeeds([*pip, "--editable", target]):
        sys.exit("pip could not install the project; its reason is above. Mend that, and rerun.")
    # pip leaves an editable install without bytecode, which a locked folder would never get.
    packages = [ROOT / "solver_core", ROOT / "moqp_gui"]
    succeeds([PYTHON, "-m", "compileall", "-q", *packages], quiet=True)
    STAMP.write_text(json.dumps(wanted), encoding="utf-8")


def has_pip() -> bool:
    check = f"import pip, sys; sys.exit(sys.version_info < {OLDEST_PYTHON})"
    return succeeds([PYTHON, "-c", check], quiet=True)


def make_environment() -> None:
    if not succeeds([sys.executable, "-c", "import ensurepip, venv"], quiet=True):
        # Debian and Ubuntu ship this part of the standard library on its own.
        package = f"python3.{sys.version_info.minor}-venv"
        if not administer([["apt-get", "update"], ["apt-get", "install", "-y", package]]):
            sys.exit(
                "This Python cannot make environments. On Debian or Ubuntu, install with:\n"
                f"  sudo apt-get update && sudo apt-get install -y {package}"
            )
    # Only a folder that is known to be an environment may be emptied.
    clear = ["--clear"] if (VENV / "pyvenv.cfg").exists() else []
    if not succeeds([sys.executable, "-m", "venv", *clear, VENV]):
        sys.exit(f"No environment could be made in {VENV}. Set MOQP_VENV to a writable folder.")


def opens_window(arguments: "list[str]") -> bool:
    headless = (*module("solver_core/cli/commands.py")["COMMANDS"], "-h", "--help", "--version")
    if set(arguments[:1]) & set(headless):
        return False
    return module("moqp_gui/desktop.py")["has_display"]()


def provide_qt_libraries() -> None:
    """Install what Qt lacks where that is allowed, and otherwise print the command."""
    desktop = module("moqp_gui/desktop.py")
    missing = desktop["missing_libraries"]() + [desktop["FONT"]] * desktop["lacks_font"]()
    if missing and not administer(desktop["install_commands"](missing)):
        say(desktop["advice"](missing))
        os.environ["MOQP_LIBRARIES_CHECKED"] = "1"


def administer(commands: "list[list[str]]") -> bool:
    """Run commands as root, if that needs no password. The last one decides the outcome."""
    is_root = hasattr(os, "geteuid") and os.geteuid() == 0
    if not commands or not (is_root or succeeds(["sudo", "-n", "true"], quiet=True)):
        return False
    prefix = ([] if is_root else ["sudo", "-n"]) + ["env", "DEBIAN_FRONTEND=noninteractive"]
    say(f"Installing system packages: {' '.join(commands[-1])}")
    outcomes = [succeeds(prefix + each) for each in commands]
    return outcomes[-1]


def module(path: str) -> dict:
    """The names in one of the package's modules that need nothing installed."""
    return runpy.run_path(str(ROOT / path))


def succeeds(command: list, quiet: bool = False) -> bool:
    """Output goes to standard error, so that `--json` stays clean even on a first run."""
    output = subprocess.DEVNULL if quiet else sys.stderr
    try:
        return subprocess.call(command, stdin=subprocess.DEVNULL, stdout=output, stderr=output) == 0
    except OSError:
        return False


def hand_over(name: str, arguments: "list[str]") -> int:
    """Run a module of the environment in place of this process, so that signals reach it."""
    # -P keeps the user's own files in the current folder from shadowing installed modules.
    command = [str(PYTHON), "-P", "-m", name, *arguments]
    if os.name != "nt":
        os.execv(PYTHON, command)
    signal.signal(signal.SIGINT, lambda *_: None)
    return subprocess.call(command)


def say(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(130)

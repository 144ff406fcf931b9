"""The `moqp` command. Qt is imported only once a window is due, so the rest runs without it."""

import gc
import os
import shlex
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from moqp_gui import desktop


def main(argv: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if argv is None else argv)
    try:
        # Importing the numerical libraries takes long enough to be interrupted.
        with _importing():
            from solver_core import cli
            from solver_core.cli.commands import COMMANDS
            from solver_core.cli.running import guarded

        if words and words[0] in COMMANDS:
            return cli.main(words)
        return guarded(lambda: _open_window(words))
    except KeyboardInterrupt:
        return 130


@contextmanager
def _importing() -> Iterator[None]:
    """Spare the garbage collector from walking, again and again, what libraries keep for ever."""
    collecting = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()
        if collecting:
            gc.enable()


def _open_window(words: list[str]) -> int:
    from solver_core.cli import source
    from solver_core.cli.arguments import Parser
    from solver_core.cli.commands import COMMANDS
    from solver_core.errors import InputError
    from solver_core.io.examples import load_example

    listed = "".join(f"\n  moqp {name:9}{summary}" for name, summary in COMMANDS.items())
    parser = Parser(
        "moqp",
        f"Open the window of MOQP Explorer.\n\nThese need no display; each has --help:{listed}",
        "exit status: 0 done, 2 bad input, 3 infeasible or unbounded, 4 not converged",
    )
    source.add_source(parser)
    parser.add_argument("--version", action="store_true", help="print the version")
    _refuse_mistaken_command(words, list(COMMANDS))
    args = parser.read(words)
    if args.version:
        print(f"MOQP Explorer {_version()}")
        return 0
    if args.example:
        source.require_one_source(args)
        load_example(args.example)
        if source.load_options(args):
            raise InputError("an example opens as it is; change it in the window's Problem menu")
    _require_desktop(words)

    with _importing():
        from moqp_gui.app import run

    return run(args.files, example=args.example, **source.load_options(args))


def _refuse_mistaken_command(words: list[str], commands: list[str]) -> None:
    """A misspelt or misplaced command would otherwise open a window on a file of that name."""
    from difflib import get_close_matches

    from solver_core.errors import InputError

    for at, word in enumerate(words):
        if not word.isalpha() or Path(word).exists():
            continue
        if word in commands:
            raise InputError(f"the command comes first: moqp {word} ...")
        if at == 0 and (near := get_close_matches(word, commands, 1)):
            raise InputError(f"there is no command or file '{word}'; did you mean '{near[0]}'?")


def _require_desktop(words: list[str]) -> None:
    from solver_core.cli.printing import say
    from solver_core.errors import InputError

    if not desktop.has_display():
        command = os.environ.get("MOQP_COMMAND", "moqp")
        raise InputError(
            "there is no display (DISPLAY and WAYLAND_DISPLAY are not set), so the window cannot "
            f"open. This needs none:\n  {command} front {shlex.join(words) or '--example dispatch'}"
        )
    # Only a warning: Qt may have libraries of its own, or not need those of X11.
    is_checked = "MOQP_LIBRARIES_CHECKED" in os.environ or "QT_QPA_PLATFORM" in os.environ
    if not is_checked and (missing := desktop.missing_libraries()):
        say(desktop.advice(missing))


def _version() -> str:
    from importlib import metadata

    try:
        return metadata.version("moqp-explorer")
    except metadata.PackageNotFoundError:
        return "(not installed)"

"""Running one command, and turning whatever ends it into a message and an exit status."""

import io
import os
import sys
from collections.abc import Callable, Sequence
from importlib import import_module

from solver_core.cli import statuses
from solver_core.cli.arguments import Parser
from solver_core.cli.commands import COMMANDS
from solver_core.cli.printing import say
from solver_core.cli.source import option_hint
from solver_core.errors import InputError, MoqpError


def main(argv: Sequence[str] | None = None) -> int:
    """Run `moqp COMMAND ARGUMENT...` and return its exit status."""
    return guarded(lambda: _run(list(sys.argv[1:] if argv is None else argv)))


def guarded(work: Callable[[], int]) -> int:
    """The exit status of `work`. Only a fault of this program gets out as an exception."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # Units such as MW² must not stop a run in a console with a narrow code page.
            stream.reconfigure(errors="replace")
    try:
        status = work()
        print(end="", flush=True)
    except SystemExit as after_help:
        return int(after_help.code or 0)
    except MoqpError as error:
        say(f"moqp: {error}{option_hint(error)}")
        return statuses.of(type(error))
    except KeyboardInterrupt as interruption:
        say(f"moqp: interrupted. {interruption}".rstrip())
        return statuses.INTERRUPTED
    except BrokenPipeError:
        _discard_output()
        return statuses.BROKEN_PIPE
    except OSError as error:
        say(f"moqp: {error.filename or 'the output'}: {error.strerror or error}")
        _discard_output()
        return statuses.BAD_INPUT
    except MemoryError:
        say("moqp: there is not enough memory; ask for fewer points or threads")
        return statuses.FAILED
    return status


def _run(argv: list[str]) -> int:
    if not argv or argv[0] not in COMMANDS:
        raise InputError(f"name a command first: {', '.join(COMMANDS)}")
    command = import_module(f"solver_core.cli.{argv[0]}")
    parser = Parser(f"moqp {argv[0]}", command.__doc__)
    command.configure(parser)
    return command.run(parser.read(argv[1:]))


def _discard_output() -> None:
    """Python flushes standard output as it exits, which would fail once more, and loudly."""
    if sys.stdout is sys.__stdout__:
        os.dup2(os.open(os.devnull, os.O_WRONLY), 1)

"""The commands of `moqp` that need no display."""

from solver_core.cli.running import main

__all__ = ["main"]

"""The commands. Each is a module of this package with `configure(parser)` and `run(args)`.

This file imports nothing, because scripts/run.py reads it before anything is installed.
"""

COMMANDS = {
    "front": "compute the efficient front",
    "solve": "find the best plan for given weights",
}

"""The commands. Each is a module of this package with `configure(parser)` and `run(args)`.

This file imports nothing, because scripts/run.py reads it before anything is installed.
"""

COMMANDS = {
    "front": "compute the efficient front",
    "solve": "find the best plan for given weights",
    "project": "find the efficient plan nearest to an aspiration",
    "race": "start from any point, and race along the front",
    "replan": "play a long forecast, and log each decision",
    "batch": "compute the fronts of many problems",
}

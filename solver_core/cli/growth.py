"""The options that say how far a front grows, shared by the commands that compute fronts."""

from argparse import Namespace
from typing import Any

from solver_core.cli.arguments import Parser, count, positive

DEFAULT_POINTS = 1000


def add_growth(parser: Parser) -> None:
    group = parser.add_argument_group("growing a front")
    add = group.add_argument
    add("--points", type=count, metavar="N", help=f"stop at N points (default {DEFAULT_POINTS})")
    add("--tolerance", type=positive, metavar="E", help="stop at this error bound, such as 1e-3")
    add("--time-limit", type=positive, metavar="SECONDS", help="stop with the best front so far")
    add("--method", choices=("default", "published"), default="default", help="the algorithm")
    add("--cold", action="store_true", help="use no warm starts, for comparison")
    add("--threads", type=count, metavar="N", help="the threads that one front may use")


def growth_options(args: Namespace) -> dict[str, Any]:
    """The keyword arguments of `compute_front`. A tolerance alone puts no cap on the points."""
    uncapped = args.points is None and args.tolerance is not None
    return ({} if uncapped else {"points": args.points or DEFAULT_POINTS}) | {
        "tolerance": args.tolerance,
        "warm_start": not args.cold,
        "threads": args.threads,
        "method": args.method,
        "time_limit": args.time_limit,
    }

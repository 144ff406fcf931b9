"""Where the problem comes from: files or an example, and the options of `load`."""

from argparse import ArgumentTypeError, BooleanOptionalAction, Namespace
from typing import Any

from solver_core.cli.arguments import Parser, count, names, positive
from solver_core.cli.printing import say
from solver_core.errors import InputError
from solver_core.io.examples import EXAMPLES, load_example
from solver_core.io.loading import load
from solver_core.problem import Problem

_SWITCH = {"action": "store_const", "const": True}


def _pairs(text: str) -> dict[str, str | None]:
    """The mapping in "Leistung=p_max,Preis=cost_linear"; nothing after "=" leaves a name out."""
    parts = [each.rpartition("=") for each in names(text)]
    if not all(name for name, _, _ in parts):
        raise ArgumentTypeError(f"'{text}' is not like NAME=MEANING,NAME=MEANING")
    return {name.strip(): meaning.strip() or None for name, _, meaning in parts}


LOAD_OPTIONS: dict[str, dict[str, Any]] = {
    "objectives": {"type": names, "metavar": "NAMES", "help": "the objectives to use, with commas"},
    "hold_demand": _SWITCH | {"help": "meet demand exactly instead of minimising its error"},
    "relax_integers": _SWITCH | {"help": "read integer variables as continuous"},
    "all_objectives": _SWITCH | {"help": "make an objective of every N row of an MPS file"},
    "encoding": {"metavar": "NAME", "help": "the encoding of text that is not Unicode"},
    "columns": {"type": _pairs, "metavar": "HEADING=FIELD,...", "help": "what columns hold"},
    "roles": {"type": _pairs, "metavar": "TABLE=ROLE,...", "help": "what files or sheets hold"},
    "decimal": {"metavar": "MARK", "help": "the decimal mark of tables: . or ,"},
    "day_first": {"action": BooleanOptionalAction, "help": "read 01/02/2030 as 1 February"},
    "time_zone": {"metavar": "NAME", "help": "the zone of local times, such as Europe/Berlin"},
    "step_minutes": {"type": positive, "metavar": "N", "help": "the length of every step"},
    "assume_missing": _SWITCH | {"help": "go without missing columns, or rows of prices"},
    "periods": {"type": count, "metavar": "N", "help": "the steps of a MATPOWER or pglib-uc case"},
    "demand_change": {"type": float, "metavar": "PERCENT", "help": "over a MATPOWER horizon"},
    "ramp_percent": {"type": positive, "metavar": "N", "help": "where MATPOWER gives no ramp"},
    "all_units": _SWITCH | {"help": "also run the units that a case has switched off"},
    "renewables": {"action": BooleanOptionalAction, "help": "use those of a pglib-uc case"},
    "cost_fit": {"metavar": "KIND", "help": "fit a case's costs as quadratic or linear"},
    "periods_per_year": {"type": positive, "metavar": "N", "help": "make returns yearly"},
    "risk_free": {"type": float, "metavar": "RETURN", "help": "the base of the Sharpe ratio"},
}


def add_source(parser: Parser) -> None:
    parser.add_argument("files", nargs="*", metavar="FILE", help="a problem file, or its tables")
    parser.add_argument(
        "--example", metavar="NAME", help=f"in place of FILE: {', '.join(EXAMPLES)}"
    )
    group = parser.add_argument_group("reading files")
    for name, settings in LOAD_OPTIONS.items():
        group.add_argument(f"--{name.replace('_', '-')}", **settings)


def load_options(args: Namespace) -> dict[str, Any]:
    return {name: getattr(args, name) for name in LOAD_OPTIONS if getattr(args, name) is not None}


def require_one_source(args: Namespace) -> None:
    if args.files and args.example:
        raise InputError("give files or --example, not both")
    if not args.files and not args.example:
        raise InputError("name a file, or try --example dispatch")


def read_problem(args: Namespace) -> Problem:
    """The problem that the arguments name. What its reader assumed is said on standard error."""
    require_one_source(args)
    problem = (
        load_example(args.example) if args.example else load(*args.files, **load_options(args))
    )
    for note in () if args.quiet else problem.notes:
        say(f"Note: {note}")
    return problem

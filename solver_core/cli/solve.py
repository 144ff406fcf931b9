"""Find the plan that is best for a weighted sum of the objectives, in their own units.

moqp solve --example dispatch --weights 1,0.1,0.01 --out plan.csv
moqp solve model.mps
"""

from argparse import Namespace

from solver_core.cli.arguments import Parser, every_value
from solver_core.cli.plan_text import plan_text
from solver_core.cli.printing import prepare_solver
from solver_core.cli.results import add_output, check_output, deliver
from solver_core.cli.source import add_source, read_problem
from solver_core.errors import InputError
from solver_core.solving.weighted import solve


def configure(parser: Parser) -> None:
    add_source(parser)
    parser.add_values("--weights", help="as 1,0.1,0.01, or as cost=1,wear=0.1 with the others 0")
    add_output(parser, "the plan")


def run(args: Namespace) -> int:
    check_output(args)
    problem = read_problem(args)
    goals = problem.objective_names
    if args.weights is None and len(goals) > 1:
        raise InputError(
            f"give --weights, one for each of {', '.join(goals)}, as in "
            f"--weights {','.join('1' * len(goals))}; or see all choices with 'moqp front'"
        )
    weights = args.weights and every_value(args.weights, problem, "--weights", default=0.0)
    prepare_solver(quiet=args.quiet)
    plan = solve(problem, weights)
    deliver(args, plan, plan_text(plan))
    return 0

"""The exit statuses of `moqp`."""

from solver_core.errors import ConvergenceError, InfeasibleError, InputError, UnboundedError

FAILED = 1
BAD_INPUT = 2
NO_SOLUTION = 3
NOT_CONVERGED = 4
INTERRUPTED = 130
BROKEN_PIPE = 141
"""The last two are what a shell reports for a program that SIGINT or SIGPIPE ended."""

_OF_ERRORS = {
    InputError: BAD_INPUT,
    InfeasibleError: NO_SOLUTION,
    UnboundedError: NO_SOLUTION,
    ConvergenceError: NOT_CONVERGED,
}


def of(kind: type[Exception]) -> int:
    return next((status for base, status in _OF_ERRORS.items() if issubclass(kind, base)), FAILED)

"""The errors that a caller can expect."""

from collections.abc import Sequence
from os import PathLike


class MoqpError(Exception):
    """The base of every error raised on purpose. Its text is written for the user."""


class InputError(MoqpError):
    """A file or an argument is wrong. The text names the file, the place and the cause."""

    def __init__(
        self,
        cause: str,
        *,
        file: str | PathLike[str] | None = None,
        line: int | None = None,
        place: str | None = None,
    ) -> None:
        self.cause = cause
        self.file = None if file is None else str(file)
        self.line = line
        self.place = place
        parts = (self.file, None if line is None else f"line {line}", place)
        where = ", ".join(part for part in parts if part)
        super().__init__(f"{where}: {cause}" if where else cause)

    def in_file(self, file: str | PathLike[str]) -> "InputError":
        """Return the same error, naming `file` unless it names one already."""
        return type(self)(self.cause, file=self.file or file, line=self.line, place=self.place)


class InfeasibleError(MoqpError):
    """No plan keeps every limit. `conflict` names limits that cannot hold together."""

    def __init__(self, message: str, *, conflict: Sequence[str] = ()) -> None:
        super().__init__(message)
        self.conflict = tuple(conflict)


class UnboundedError(MoqpError):
    """`objective` improves without end as `variables` move."""

    def __init__(
        self, message: str, *, objective: str | None = None, variables: Sequence[str] = ()
    ) -> None:
        super().__init__(message)
        self.objective = objective
        self.variables = tuple(variables)


class ConvergenceError(MoqpError):
    """The solver stopped without a verified plan."""

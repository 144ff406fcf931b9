"""The fields of a line of an MPS file: the two layouts, comments, and the names of sets."""

from solver_core.errors import InputError
from solver_core.io.draft import Draft
from solver_core.io.quoting import quoted, some_of

_MOST_FIELDS = 7
_TYPED_SECTIONS = ("ROWS", "LAZYCONS", "BOUNDS")


def free_fields(line: str, section: str) -> list[str]:
    """Fields are separated by blanks. The cap keeps an endless line from becoming a long list."""
    return line.split(None, _MOST_FIELDS)


def fixed_fields(line: str, section: str) -> list[str]:
    """Fields start in columns 2, 5, 15, 25, 40 and 50, so names may be blank or hold spaces."""
    if section in ("OBJSENSE", "OBJNAME"):
        return [line.strip()]
    kind = line[1:3].strip()
    if (line[:1] + line[3:4] + line[12:14]).strip() or (kind and section not in _TYPED_SECTIONS):
        raise InputError("the fields are not in the columns of fixed MPS")
    if section in ("ROWS", "LAZYCONS"):
        return [kind, line[4:12].strip(), *line[14:72].split()]
    # Numbers may spill into the gaps beside them. Columns past 72 hold card numbers.
    fields = [line[a:b].strip() for a, b in ((4, 12), (14, 22), (22, 39), (39, 47), (47, 72))]
    while fields and not fields[-1]:
        fields.pop()
    return [kind, *fields] if section == "BOUNDS" else fields


def without_comment(fields: list[str], first: int) -> list[str]:
    """A field that starts with $, from position `first` on, begins a comment."""
    for at in range(first, len(fields)):
        if fields[at].startswith("$"):
            return fields[:at]
    return fields


def declared_column(draft: Draft, name: str) -> int:
    if name not in draft.columns:
        raise InputError(f"the column {quoted(name)} is not declared in COLUMNS")
    return draft.columns[name]


class Sets:
    """A section may hold several named sets, as alternatives. The first is the problem's."""

    def __init__(self, section: str) -> None:
        self.section = section
        self.names: dict[str, bool] = {}

    def admits(self, name: str) -> bool:
        return not name or self.names.setdefault(name, not self.names)

    def finish(self, notes: list[str]) -> None:
        if len(self.names) > 1:
            first, *others = self.names
            notes.append(
                f"{self.section} holds several sets. Only the first, {quoted(first)}, was used, "
                f"and not {some_of(others)}."
            )

"""Users' own words within a message, cut short where they are long or many."""

from collections.abc import Sequence

_LONGEST = 60


def quoted(text: str) -> str:
    return f"'{text}'" if len(text) <= _LONGEST else f"'{text[:_LONGEST]}…'"


def listed(items: Sequence[str], most: int = 8) -> str:
    rest = f" and {len(items) - most:,} more" if len(items) > most else ""
    return ", ".join(items[:most]) + rest


def some_of(names: Sequence[str], most: int = 5) -> str:
    """The first few names, each in quotes."""
    return listed([*map(quoted, names[:most]), *names[most:]], most)

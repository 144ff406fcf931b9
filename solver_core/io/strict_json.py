"""JSON read strictly: each value knows its place, so a fault is reported with its line."""

import json
import math
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from difflib import get_close_matches
from typing import Any

from solver_core.errors import InputError

_GAP = re.compile(r"[ \t\r\n,:]*")
_KINDS = {
    dict: "an object",
    list: "a list",
    str: "text",
    float: "a number",
    int: "a number",
    bool: "true or false",
    type(None): "null",
}


class _Repeating(dict):
    """An object that has the key `repeated` more than once."""

    repeated: str


class Node:
    """A value within a document. `label` says in words what it is part of."""

    def __init__(
        self, value: Any, text: str = "", path: tuple[str | int, ...] = (), label: str = ""
    ) -> None:
        self.value, self._text, self._path, self.label = value, text, path, label

    def __getitem__(self, key: str | int) -> "Node":
        return Node(self.value[key], self._text, (*self._path, key), self.label)

    def get(self, key: str, default: Any = None) -> "Node":
        """A field of an object; `default` if it is missing or null."""
        if self.value.get(key) is None:
            return Node(default, self._text, self._path, self.label)
        return self[key]

    def fault(self, cause: str) -> InputError:
        line = _line_of(self._text, self._path) if self._text else None
        return InputError(cause, line=line, place=self.label or None)

    def mapping(self) -> dict[str, Any]:
        if isinstance(self.value, _Repeating):
            raise self[self.value.repeated].fault(f"'{self.value.repeated}' is given twice")
        return self._expect(dict)

    def require_fields(self, required: Sequence[str], optional: Sequence[str] = ()) -> None:
        """Refuse an object that lacks a required field or has an unknown one."""
        known = [*required, *optional]
        for key in self.mapping():
            if key not in known:
                near = get_close_matches(key[:100].lower(), known, n=1)
                hint = f"did you mean '{near[0]}'?" if near else f"known: {', '.join(known)}"
                raise self[key].fault(f"the field '{key}' is not supported ({hint})")
        for key in required:
            if key not in self.value:
                raise self.fault(f"the field '{key}' is missing")

    def items(self) -> Iterator["Node"]:
        return (self[index] for index in range(len(self._expect(list))))

    def count(self) -> int:
        return len(self._expect(list))

    def string(self) -> str:
        if re.search("[\ud800-\udfff]", self._expect(str)):
            raise self.fault("the text holds half of a Unicode surrogate pair")
        return self.value

    def number(self) -> float:
        number = self.value if type(self.value) is int else self._expect(float)
        if not math.isfinite(number):
            raise self.fault(f"{self._subject()} must be a finite number")
        return float(number)

    def _expect(self, kind: type) -> Any:
        if type(self.value) is not kind:
            found = _KINDS.get(type(self.value), "an object")
            raise self.fault(f"{self._subject()} must be {_KINDS[kind]}, not {found}")
        return self.value

    def _subject(self) -> str:
        keys = [key for key in self._path if isinstance(key, str)]
        if not keys:
            return "the content"
        return f"'{keys[-1]}'" if isinstance(self._path[-1], str) else f"this entry of '{keys[-1]}'"


def parse(text: str) -> Node:
    """Parse a document. Every number becomes a float."""
    try:
        return Node(json.loads(text, object_pairs_hook=_object, parse_int=float), text)
    except json.JSONDecodeError as error:
        rest = text[error.pos : error.pos + 20].partition("\n")[0]
        where = f"at '{rest}'" if rest else "at the end of the line"
        cause = f"this is not valid JSON {where} ({error.msg.removesuffix(' at')})"
        raise InputError(cause, line=error.lineno, place=f"column {error.colno}") from None
    except RecursionError:
        raise InputError("lists or objects are nested too deeply", line=1) from None


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    members = dict(pairs)
    if len(members) == len(pairs):
        return members
    marked = _Repeating(members)
    marked.repeated = Counter(key for key, _ in pairs).most_common(1)[0][0]
    return marked


def _line_of(text: str, path: Sequence[str | int]) -> int:
    """The line on which the value at `path` starts. Only a fault pays for this second pass."""
    start = _skip_gap(text, 0)
    for step in path:
        start = dict(_members(text, start))[step]
    return text.count("\n", 0, start) + 1


def _members(text: str, start: int) -> Iterator[tuple[str | int, int]]:
    """The key or index, and the position, of each member of the object or list at `start`."""
    decode = json.JSONDecoder(parse_int=float).raw_decode
    position, index = _skip_gap(text, start + 1), 0
    while text[position] not in "]}":
        key: str | int = index
        if text[start] == "{":
            key, position = decode(text, position)
            position = _skip_gap(text, position)
        yield key, position
        position, index = _skip_gap(text, decode(text, position)[1]), index + 1


def _skip_gap(text: str, position: int) -> int:
    gap = _GAP.match(text, position)
    return gap.end() if gap else position

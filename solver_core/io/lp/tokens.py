"""The words of an LP file, and a cursor over them."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from solver_core.errors import InputError
from solver_core.io.fields import last_line, numbered_lines
from solver_core.io.quoting import quoted


class Token(NamedTuple):
    kind: str
    """section, label, number, name, sign, relation, one of [ ] * ^ /, or eof."""
    text: str
    line: int


_SECTIONS = {
    "min": r"min(?:imi[sz]e|imum)?(?:\s+multi-objectives?)?",
    "max": r"max(?:imi[sz]e|imum)?(?:\s+multi-objectives?)?",
    "constraints": r"subject\s+to|such\s+that|s\.t\.?|st\.?|lazy\s+constraints",
    "bounds": r"bounds?",
    "unsupported": r"sos[12]?|pwl(?:obj)?|gen(?:eral)?\s+constr(?:aints?|s)?|gencons|g\.c\."
    r"|user\s+cuts|scenarios?",
    "integers": r"gen(?:erals?)?|int(?:egers?)?",
    "binaries": r"bin(?:ary|aries)?",
    "semicontinuous": r"semi(?:s|-continuous)?",
    "end": r"end",
}
_SECTION = re.compile(
    r"\s*(?:" + "|".join(f"(?P<{k}>{v})" for k, v in _SECTIONS.items()) + r")(?=[\s:]|$)",
    re.IGNORECASE,
)
_USED_AS_NAME = re.compile(r"\s*(?:[-+*^<>=:]|free\b)", re.IGNORECASE)
_LEADING_LABEL = re.compile(r"\s*+([^\s:<>=]++)\s*+:")
_PLAIN = r"[^\s+\-−*^<>=:\[\]]"
_TOKEN = re.compile(
    r"(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?)"
    r"|(?P<implies>->)|(?P<sign>[-+−])|(?P<relation><=|>=|=<|=>|==|[<>=])|(?P<symbol>[\[\]*^/])"
    # Brackets that follow a name directly are part of it, as in x[1,2].
    rf"|(?P<name>(?![.,]){_PLAIN}(?:{_PLAIN}|\[[^\s\[\]^*]*+\])*+)(?P<label>\s*+:)?"
    r"|(?P<stray>\S)"
)


class Cursor:
    """`token` is the next token, not yet taken. `line` is that of the one taken before it."""

    def __init__(self, text: str) -> None:
        self._tokens = _tokens(text)
        self.line = 1
        self.token = next(self._tokens)
        self._following: Token | None = None

    def peek(self) -> Token:
        """The token after `token`."""
        self._following = self._following or next(self._tokens, self.token)
        return self._following

    def take(self) -> Token:
        taken = self.token
        self.line = taken.line
        self.token, self._following = self._following or next(self._tokens, taken), None
        return taken

    def accept(self, kind: str) -> bool:
        found = self.token.kind == kind
        if found:
            self.take()
        return found

    def expect(self, kind: str, what: str) -> str:
        if self.token.kind != kind:
            raise self.unexpected(what)
        return self.take().text

    def unexpected(self, what: str) -> InputError:
        kind, text, line = self.token
        if kind in ("eof", "section", "label"):
            return InputError(f"{what} is missing", line=self.line)
        return InputError(f"expected {what}, but found {quoted(text)}", line=line)

    def sign(self) -> float:
        """The product of the signs that come next, if any."""
        product = 1.0
        while self.token.kind == "sign":
            product *= 1.0 if self.take().text == "+" else -1.0
        return product


def _tokens(text: str) -> Iterator[Token]:
    section = title = ""
    for number, whole in numbered_lines(text):
        line, start = whole.partition("\\")[0], 0
        if line.rstrip().endswith(";") or line.lstrip().startswith(("/*", "//")):
            raise InputError(
                "this looks like the LP format of lp_solve, which is not supported; "
                "write the model as CPLEX LP or as MPS",
                line=number,
            )
        header = _SECTION.match(line)
        if header and header.lastgroup and _opens_section(header, line[header.end() :], section):
            section, start = header.lastgroup, header.end()
            start += line.startswith(":", start)
            title = header[0].strip()
            # Some writers emit every header, so a section is refused only once it has content.
            if section != "unsupported":
                yield Token("section", section, number)
        if section == "unsupported" and line[start:].strip():
            raise InputError(f"the section {quoted(title)} is not supported", line=number)
        if not start and (label := _LEADING_LABEL.match(line)):
            start = label.end()
            yield Token("label", label[1], number)
        for match in _TOKEN.finditer(line, start):
            yield _token(match, number)
    yield Token("eof", "", last_line(text))


def _opens_section(header: re.Match[str], rest: str, section: str) -> bool:
    """Keywords are not reserved: a line may start with a variable named bin or max."""
    if not rest.strip():
        return True
    if header.lastgroup in ("min", "max"):
        return not section
    if header.lastgroup == "constraints":
        short = header[0].strip().lower() == "st"
        return not short or (section in ("min", "max") and not rest.lstrip().startswith(":"))
    return header.lastgroup != "end" and not _USED_AS_NAME.match(rest)


def _token(match: re.Match[str], line: int) -> Token:
    kind = match.lastgroup or "stray"
    if kind == "implies":
        raise InputError("indicator constraints (->) are not supported", line=line)
    if kind == "stray":
        hint = "; numbers take a decimal point, and no commas" if match[0] == "," else ""
        raise InputError(f"{quoted(match[0])} cannot stand here{hint}", line=line)
    if kind == "label":
        return Token(kind, match["name"], line)
    return Token(match[0] if kind == "symbol" else kind, match[0], line)

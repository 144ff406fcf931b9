"""`Study`, `save_study` and `load_study`. The format is described in docs/saving.md."""

import zipfile
import zlib
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from solver_core.errors import InputError
from solver_core.front.result import Front
from solver_core.io.atomic import PathLike, atomic_file
from solver_core.io.studies.archive import Reader, Writer, damaged
from solver_core.io.studies.front_part import read_front, write_front
from solver_core.io.studies.problem_part import read_problem, same_numbers, write_problem
from solver_core.io.studies.search_part import read_selection, write_selection
from solver_core.io.text import check_file
from solver_core.problem import Plan, Problem

FORMAT = "moqp-study"
VERSION = 1
"""Raised only by a change that an older release would misread. Added members do not raise it."""


@dataclass(frozen=True, eq=False)
class Study:
    """A problem and the work done on it. Everything in it belongs to `problem`."""

    problem: Problem
    front: Front | None = None
    selection: Plan | None = None
    """The chosen plan."""
    settings: Mapping[str, Any] = field(default_factory=dict, kw_only=True)
    """Plain JSON data of the caller's own. The window keeps its options for the run here."""

    def __post_init__(self) -> None:
        if not isinstance(self.problem, Problem):
            raise InputError(f"a study needs a Problem, not {type(self.problem).__name__}")
        for part, kind in (("front", Front), ("selection", Plan)):
            given = getattr(self, part)
            if given is not None and not isinstance(given, kind):
                raise InputError(f"must be a {kind.__name__}", place=f"the {part} of the study")
            if given is not None and not same_numbers(given.problem, self.problem):
                raise InputError("belongs to another problem", place=f"the {part} of the study")


def save_study(study: Study, path: PathLike) -> None:
    """Write a study, by custom as a .moqp file. If that fails, an older file stays whole."""
    if not isinstance(study, Study):
        raise InputError(f"save_study needs a Study, not {type(study).__name__}")
    with atomic_file(path) as stream, Writer(stream) as archive:
        write_problem(archive, study.problem)
        if study.front is not None:
            write_front(archive, study.front)
        if study.selection is not None:
            write_selection(archive, study.selection)
        archive.document("settings.json", dict(study.settings))
        heading = {"format": FORMAT, "version": VERSION, "members": archive.names()}
        archive.document("study.json", heading)


def load_study(path: PathLike) -> Study:
    """Read a study of this or any earlier release. Nothing in the file is executed."""
    with _opened(Path(path).expanduser()) as archive:
        problem = read_problem(archive)
        return Study(
            problem,
            read_front(archive, problem),
            read_selection(archive, problem),
            settings=dict(archive.document("settings.json")),
        )


def read_study_problem(path: Path) -> Problem:
    with _opened(path) as archive:
        return read_problem(archive)


@contextmanager
def _opened(path: Path) -> Iterator[Reader]:
    """The archive. Whatever its content makes go wrong within the block becomes an InputError."""
    if not path.is_file():
        check_file(path)
    try:
        with _zip(path) as file:
            archive = Reader(file, path)
            _check_version(archive)
            yield archive
    except InputError as error:
        raise (error if error.place is None else damaged(str(error))).in_file(path) from None
    except PermissionError as error:
        raise InputError(f"the file cannot be read ({error.strerror})", file=path) from None
    except KeyError as error:
        raise damaged(f"the field {error} is missing").in_file(path) from None
    except (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError) as error:
        raise damaged(f"it cannot be unpacked: {error}").in_file(path) from None
    except (ValueError, TypeError, IndexError, AttributeError, OverflowError) as error:
        raise damaged(f"it holds a value of the wrong kind: {error}").in_file(path) from error


def _zip(path: Path) -> zipfile.ZipFile:
    try:
        return zipfile.ZipFile(path)
    except zipfile.BadZipFile:
        with path.open("rb") as file:
            if file.read(2) == b"PK":
                raise damaged("it is cut short, or its table of contents is broken") from None
        raise InputError("this is not a study of MOQP Explorer") from None


def _check_version(archive: Reader) -> None:
    heading = archive.document("study.json") if "study.json" in archive else None
    if not isinstance(heading, dict) or heading.get("format") != FORMAT:
        raise InputError("this is not a study of MOQP Explorer: it has no study.json that says so")
    if type(heading["version"]) is not int or heading["version"] < 1:
        raise damaged("the version is not a whole number from 1", "study.json")
    if heading["version"] > VERSION:
        raise InputError(
            f"this study was saved by a newer release (format version {heading['version']}, and "
            f"this one reads up to {VERSION}); update MOQP Explorer to open it"
        )
    archive.require(heading["members"])

"""The container of a study: a zip of JSON documents and plain NumPy arrays, never pickle."""

import json
import math
import tokenize
import zipfile
from pathlib import Path
from typing import IO, Any, BinaryIO

import numpy as np
from numpy.lib import format as npy
from numpy.typing import NDArray

from solver_core.errors import InputError
from solver_core.problem import size_limits

FLOAT, INDEX, FLAG = np.dtype("<f8"), np.dtype("<i8"), np.dtype("?")

Shape = tuple[int | None, ...]
"""None stands for any length."""

_CHUNK = 2**22
_MAX_JSON_VALUES = 20_000_000
"""Parsing makes an object of each, so they are counted first."""
_MAX_PACKING = 2
"""A study past the usual size limit may unpack to this multiple of its file. Fronts, which make
a study large, are stored unpacked."""


def damaged(cause: str, member: str | None = None) -> InputError:
    where = f"{member}: " if member else ""
    return InputError(f"the study is damaged ({where}{cause})")


class Writer:
    """Adds members to a new archive. The same content always gives the same bytes."""

    def __init__(self, stream: BinaryIO) -> None:
        self._stream = stream
        self._zip = zipfile.ZipFile(stream, "w")

    def document(self, name: str, content: Any) -> None:
        try:
            data = json.dumps(content, allow_nan=False).encode("ascii")
        except (TypeError, ValueError) as error:
            raise InputError(f"a study holds only plain JSON data ({name}: {error})") from None
        _require_parsable(data, name)
        with self._member(name, zipfile.ZIP_DEFLATED, len(data)) as member:
            member.write(data)

    def array(self, name: str, values: Any, kind: np.dtype = FLOAT) -> None:
        array = np.asarray(values, dtype=kind, order="C")
        with self._member(f"{name}.npy", zipfile.ZIP_STORED, array.nbytes) as member:
            npy.write_array(member, array, version=(1, 0), allow_pickle=False)

    def names(self) -> list[str]:
        return self._zip.namelist()

    def __enter__(self) -> "Writer":
        return self

    def __exit__(self, *failure: object) -> None:
        self._zip.close()
        if failure[0] is None and self._stream.seekable():
            # What could not be opened again must not replace what can.
            _require_unpackable(self._zip, self._stream.tell())

    def _member(self, name: str, packing: int, size: int) -> IO[bytes]:
        entry = zipfile.ZipInfo(name)
        entry.compress_type, entry.file_size, entry.external_attr = packing, size, 0o644 << 16
        return self._zip.open(entry, "w")


class Reader:
    """Reads members, each checked for its type and size before its memory is taken."""

    def __init__(self, archive: zipfile.ZipFile, path: Path) -> None:
        self._zip = archive
        self._names = set(archive.namelist())
        _require_unpackable(archive, path.stat().st_size)

    def __contains__(self, name: str) -> bool:
        return name in self._names

    def require(self, names: list[str]) -> None:
        """Damage to the zip's table of contents can hide members without any other sign."""
        for name in names:
            self._entry(name)

    def document(self, name: str) -> Any:
        entry = self._entry(name)
        size_limits.require_within(entry.file_size, size_limits.MAX_FILE_BYTES, f"bytes in {name}")
        with self._zip.open(entry) as member:
            data = member.read(entry.file_size)
        _require_parsable(data, name)
        try:
            return json.loads(data)
        except (ValueError, RecursionError):
            raise damaged("it is not valid JSON", name) from None

    def array(self, name: str, shape: Shape, kind: np.dtype = FLOAT) -> NDArray[Any]:
        entry = self._entry(f"{name}.npy")
        with self._zip.open(entry) as member:
            found, by_column, found_kind = _header(member, entry.filename)
            if found_kind != kind or by_column:
                raise damaged(f"it must hold {kind} row by row, not {found_kind}", entry.filename)
            if len(found) != len(shape) or any(
                wanted not in (None, length) for wanted, length in zip(shape, found, strict=True)
            ):
                raise damaged(f"its shape {found} does not fit the rest", entry.filename)
            if math.prod(found) * kind.itemsize != entry.file_size - member.tell():
                raise damaged(f"its size does not fit its shape {found}", entry.filename)
            array = np.empty(found, dtype=kind)
            content = array.reshape(-1).view(np.uint8)
            for start in range(0, content.size, _CHUNK):
                content[start : start + _CHUNK] = np.frombuffer(member.read(_CHUNK), np.uint8)
        return array

    def _entry(self, name: str) -> zipfile.ZipInfo:
        if name not in self._names:
            raise damaged("it is missing", name)
        entry = self._zip.getinfo(name)
        # The other methods unpack without a bound on memory.
        if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise damaged("it is packed by a method other than deflate", name)
        return entry


def _header(member: IO[bytes], name: str) -> tuple[tuple[int, ...], bool, np.dtype]:
    try:
        if npy.read_magic(member) == (1, 0):
            return npy.read_array_header_1_0(member)
    except (ValueError, SyntaxError, TypeError, tokenize.TokenError):
        pass
    raise damaged("it is not a NumPy array of version 1.0", name)


def _require_parsable(data: bytes, name: str) -> None:
    values = data.count(b",") + data.count(b"[") + data.count(b"{")
    size_limits.require_within(values, _MAX_JSON_VALUES, f"values in {name}")


def _require_unpackable(archive: zipfile.ZipFile, file_size: int) -> None:
    usual = size_limits.MAX_FILE_BYTES
    limit = min(max(usual, _MAX_PACKING * file_size), size_limits.MAX_FRONT_BYTES + 4 * usual)
    unpacked = sum(entry.file_size for entry in archive.infolist())
    size_limits.require_within(unpacked, limit, "bytes once unpacked")

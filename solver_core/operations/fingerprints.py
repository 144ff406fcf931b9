"""Telling whether finished work was done on the same input."""

import hashlib
from collections.abc import Iterator, Mapping
from dataclasses import fields, is_dataclass

import numpy as np
from scipy import sparse

_IGNORED = ("name", "notes", "assumptions", "model")
"""These do not change a result, and the first three depend on where a file lies."""


def fingerprint(*things: object) -> str:
    """A digest of problems, models, arrays and plain data that is the same in every process."""
    digest = hashlib.sha256()
    for part in _parts(things):
        digest.update(len(part).to_bytes(8, "little") + part)
    return digest.hexdigest()[:16]


def _parts(thing: object) -> Iterator[bytes]:
    if is_dataclass(thing):
        kept = (each.name for each in fields(thing) if each.name not in _IGNORED)
        names = getattr(thing, "objective_names", ())
        yield from _parts([names, *(getattr(thing, name) for name in kept)])
    elif isinstance(thing, sparse.csr_array):
        yield from _parts([thing.indptr, thing.indices, thing.data])
    elif isinstance(thing, np.ndarray):
        yield thing.astype("<f8").tobytes()
    elif isinstance(thing, Mapping):
        yield from _parts(sorted(thing.items()))
    elif isinstance(thing, list | tuple):
        for each in thing:
            yield from _parts(each)
    else:
        yield str(thing).encode(errors="replace")

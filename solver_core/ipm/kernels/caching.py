"""Numba's cache of machine code, made to survive damage and a folder that cannot be written."""

import logging
import pickle
import sys
import time
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Any

from numba.core import serialize
from numba.core.caching import FunctionCache, IndexDataCacheFile

_TURN_SECONDS, _POLL_SECONDS = 30.0, 0.05
"""A process that keeps a kernel's lock for longer may be suspended, and is not waited for."""


class KernelCache(FunctionCache):
    def __init__(self, function: Any) -> None:
        super().__init__(function)
        stamp = self._impl.locator.get_source_stamp()
        self._cache_file = _CheckedFiles(self.cache_path, self._impl.filename_base, stamp)

    def load_overload(self, signature: Any, context: Any) -> Any:
        try:
            return super().load_overload(signature, context)
        except Exception:  # Unpickling damaged bytes can raise anything.
            tell(f"The compiled solver in {self.cache_path} is damaged, and is compiled again.")
            try:
                self.flush()
            except OSError as error:
                self._give_up(error)
            return None

    def save_overload(self, signature: Any, result: Any) -> None:
        try:
            super().save_overload(signature, result)
        except OSError as error:
            self._give_up(error)

    def _give_up(self, error: OSError) -> None:
        self.disable()
        tell_unwritable(self.cache_path, (error.strerror or str(error)).lower())


class _CheckedFiles(IndexDataCacheFile):
    """Machine code with a changed byte would load, and then crash or compute something else."""

    def save(self, key: Any, data: Any) -> None:
        packed = serialize.dumps(data)
        super().save(key, (zlib.crc32(packed), packed))

    def load(self, key: Any) -> Any:
        if (found := super().load(key)) is None:
            return None
        checksum, packed = found
        if zlib.crc32(packed) != checksum:
            raise ValueError("the checksum differs")
        return pickle.loads(packed)


@contextmanager
def taking_turns(lock: Path) -> Iterator[None]:
    """Wait while another process holds the `lock`. If none can be had, go on without it."""
    with ExitStack() as held:
        with suppress(OSError):
            file, deadline = held.enter_context(lock.open("a")), time.monotonic() + _TURN_SECONDS
            while not _try_lock(file.fileno()) and time.monotonic() < deadline:
                time.sleep(_POLL_SECONDS)
        yield


def _try_lock(descriptor: int) -> bool:
    """It ends when the file is closed, also by a process that is killed. Windows goes without."""
    if sys.platform != "win32":
        import fcntl

        try:
            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            return False
    return True


def tell_unwritable(folder: object, cause: str) -> None:
    tell(
        f"The compiled solver cannot be kept in {folder} ({cause}), so each start compiles it. "
        "NUMBA_CACHE_DIR names another folder."
    )


@cache
def tell(message: str) -> None:
    """Once, however many kernels it concerns."""
    logging.getLogger(__name__).warning(message)

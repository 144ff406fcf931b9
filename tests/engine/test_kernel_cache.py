"""A cache that is damaged or cannot be written costs a compilation, and nothing else."""

import errno
import logging
import subprocess
import sys
from pathlib import Path

import pytest

from solver_core.ipm.kernels import caching
from solver_core.ipm.kernels.compiling import kernel


def double(x):
    return 2 * x


def start():
    """The result of a kernel in a new run, and whether it came from the cache."""
    compiled = kernel(double)
    return compiled(21), bool(compiled.stats.cache_hits)


@pytest.fixture(autouse=True)
def own_cache(tmp_path, monkeypatch, caplog):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    caplog.set_level(logging.WARNING)
    caching.tell.cache_clear()


def one_byte_changed(data):
    at = len(data) // 4
    return data[:at] + bytes([data[at] ^ 1]) + data[at + 1 :]


@pytest.mark.parametrize(
    ("suffix", "damage"),
    [
        ("nbi", lambda data: b""),
        ("nbi", lambda data: data[:40]),
        ("nbc", lambda data: bytes(len(data))),
        ("nbc", one_byte_changed),
    ],
)
def test_a_damaged_cache_is_rebuilt(tmp_path, caplog, suffix, damage):
    assert start() == (42, False)
    (file,) = tmp_path.rglob(f"*.{suffix}")
    file.write_bytes(damage(file.read_bytes()))
    assert [start(), start()] == [(42, False), (42, True)]
    assert "is damaged" in caplog.text and str(tmp_path) in caplog.text


def test_a_cache_that_cannot_be_written_is_named_and_the_work_goes_on(
    tmp_path, caplog, monkeypatch
):
    def full(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(caching.IndexDataCacheFile, "_open_for_write", full)
    assert start() == (42, False)
    assert f"cannot be kept in {tmp_path}" in caplog.text and "no space left" in caplog.text


@pytest.mark.skipif(sys.platform == "win32", reason="takes no locks")
def test_of_two_processes_that_start_together_one_compiles():
    code = f"from {__name__} import start; print(flush=True); input(); print(start()[1])"
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    root = Path(__file__).parents[2]
    both = [subprocess.Popen([sys.executable, "-c", code], cwd=root, **pipes) for _ in range(2)]
    for each in both:
        each.stdout.readline()
    for each in both:
        print(file=each.stdin, flush=True)
    assert sorted(each.communicate()[0].strip() for each in both) == ["False", "True"]


def test_a_process_that_hangs_in_its_turn_is_not_waited_for(monkeypatch):
    monkeypatch.setattr(caching, "_TURN_SECONDS", 0.1)
    with caching.taking_turns(Path(kernel(double).stats.cache_path) / "double.lock"):
        assert start() == (42, False)

"""Running `moqp` as a process of its own."""

import os
import subprocess
import sys
import time
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[1]
PATIENCE = 300
"""In seconds: long enough for the first compilation on a slow machine."""

posix_only = pytest.mark.skipif(os.name != "posix", reason="sends POSIX signals")


def start_moqp(line, folder, **environment):
    return subprocess.Popen(
        [sys.executable, "-m", "moqp_gui", *line.split()],
        cwd=folder,
        env=os.environ | {"PYTHONPATH": str(ROOT)} | environment,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        start_new_session=True,
    )


def wait_for_lines(path, count, process):
    deadline = time.monotonic() + PATIENCE
    while not (path.exists() and path.read_bytes().count(b"\n") >= count):
        assert process.poll() is None, process.communicate()
        assert time.monotonic() < deadline
        time.sleep(0.005)

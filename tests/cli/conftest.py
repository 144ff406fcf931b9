import json
from dataclasses import dataclass

import pytest

from moqp_gui.launch import main


@dataclass
class Run:
    status: int
    out: str
    err: str

    @property
    def json(self):
        assert self.status == 0, self.err
        return json.loads(self.out)


@pytest.fixture
def moqp(capsys, tmp_path, monkeypatch):
    """Runs a command line in an empty folder. Text is split at spaces, and paths stay whole."""
    monkeypatch.chdir(tmp_path)

    def run(*parts):
        words = [w for part in parts for w in (part.split() if isinstance(part, str) else [part])]
        return Run(main(list(map(str, words))), *capsys.readouterr())

    return run

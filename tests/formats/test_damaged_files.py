"""Whatever is done to a valid file, a reader gives a problem or an InputError with a line."""

import gzip
import os
import random
import re
import tracemalloc
from pathlib import Path

import pytest

import solver_core as sc
from solver_core.problem import size_limits
from tests.formats.helpers import refusal

SAMPLES = Path(__file__).parent / "samples"
NAMES = sorted(path.name for path in SAMPLES.iterdir())
ROUNDS = int(os.environ.get("MOQP_MUTATIONS", "250"))
PRINTABLE = """
    nan inf -inf 1e999 1e308 -1e308 1e-320 0 -1 1e20 99999999999999999999 1_0 ² ٣ é 'MARKER'
    [ ] { } : , " ^ * / - + <= = $ \\ \\ud800 null true [] {} "" N E FR RHS ENDATA End e
"""
ODD_WORDS = [*PRINTABLE.split(), "\n", "\t", " ", "", "\0", "\x0c", "9" * 5000, "[" * 3000]


def mutated(text, rng):
    pattern = rng.choice([r"[^\n]*\n", r"[\w.]+|\s+|.", r"[\w.]+|\s+|.", r"(?s)."])
    pieces = re.findall(pattern, text) or [""]
    at, other = rng.randrange(len(pieces)), rng.choice(pieces)
    odd = rng.choice(ODD_WORDS)
    pieces[at] = rng.choice(["", other, odd, odd, pieces[at] + other, pieces[at] + odd])
    return "".join(pieces[: at + 1] if rng.random() < 0.03 else pieces)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", NAMES)
def test_a_mutated_file_gives_a_problem_or_an_input_error_with_a_line(tmp_path, name):
    rng, path, refused = random.Random(name), tmp_path / name, 0
    sc.load(SAMPLES / name, relax_integers=True)
    for _ in range(ROUNDS):
        text = (SAMPLES / name).read_text(encoding="utf-8")
        for _ in range(rng.randint(1, 3)):
            text = mutated(text, rng)
        path.write_text(text, encoding="utf-8")
        try:
            assert isinstance(sc.load(path, relax_integers=True), sc.Problem)
        except sc.InputError as error:
            refused += 1
            assert error.file == str(path)
            assert error.line in range(1, text.count("\n") + 2), (str(error), text)
    assert 0 < refused < ROUNDS


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize("content", [b"", b"\n\n", bytes(range(256))])
def test_an_empty_or_binary_file_is_refused(tmp_path, name, content):
    (tmp_path / name).write_bytes(content)
    with pytest.raises(sc.InputError, match=r"line \d"):
        sc.load(tmp_path / name)


def test_a_missing_file_a_damaged_archive_and_an_unknown_kind_are_named(tmp_path):
    (tmp_path / "cut.mps.gz").write_bytes(gzip.compress(b"NAME\n" * 100)[:-9])
    (tmp_path / "a.doc").write_text("text")
    for name, words in [("none.lp", "no such"), ("cut.mps.gz", "damaged"), ("a.doc", r"\.mps")]:
        with pytest.raises(sc.InputError, match=f"{name}: .*{words}"):
            sc.load(tmp_path / name)
    with pytest.raises(sc.InputError, match="option 'relax'"):
        sc.load(SAMPLES / "free.mop", relax=True)


def peak_bytes_of_refusal(path):
    tracemalloc.start()
    try:
        with pytest.raises(sc.InputError, match="too large"):
            sc.load(path)
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_an_oversized_content_is_refused_without_being_held(tmp_path, monkeypatch, pack):
    monkeypatch.setattr(size_limits, "MAX_FILE_BYTES", 16 * 2**20)
    (tmp_path / "a.mps").write_bytes(pack(b" " * 17 * 2**20))
    assert peak_bytes_of_refusal(tmp_path / "a.mps") < 8 * 2**20


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.vlp", "p vlp min 1 2000000000 0 2 0\ne"),
        ("a.vlp", "p vlp min 2000000000 1 0 2 0\ne"),
        ("a.vlp", "p vlp min 1 1 0 2000000000 0\ne"),
        ("a.vlp", "p vlp min 1 2000000 0 100 0\ne"),
        ("a.txt", "100000\n"),
    ],
)
def test_a_header_that_asks_for_too_much_is_refused_before_memory_is_taken(tmp_path, name, text):
    (tmp_path / name).write_text(text)
    assert peak_bytes_of_refusal(tmp_path / name) < 8 * 2**20


@pytest.mark.parametrize("name", ["free.mop", "several.lp", "small.vlp", "problem_v1.json"])
@pytest.mark.parametrize("limit", ["MAX_VARIABLES", "MAX_CONSTRAINTS", "MAX_NONZEROS"])
def test_each_reader_stops_at_the_size_limits(tmp_path, monkeypatch, name, limit):
    monkeypatch.setattr(size_limits, limit, 0)
    error = refusal(tmp_path, name, (SAMPLES / name).read_text(), relax_integers=True)
    assert "too large" in error.cause

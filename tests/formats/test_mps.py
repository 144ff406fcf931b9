"""The conventions of MPS, on files small enough to read by hand."""

import gzip
from math import inf

import numpy as np
import pytest

import solver_core as sc
from solver_core.io.draft import IntegerVariablesError
from solver_core.io.mps.reader import has_unused_objectives
from tests.formats.helpers import assert_same_problem, bounds, load_text, refusal, sides


def mps(head="", rows="", columns="", tail=""):
    """Minimise x + 2y over a row r: x + y ≥ 0. Line 1 is NAME, and the tail starts on line 8."""
    return (
        f"NAME demo\n{head}ROWS\n N cost\n G r\n{rows}"
        f"COLUMNS\n x cost 1 r 1\n y cost 2 r 1\n{columns}{tail}ENDATA\n"
    )


@pytest.fixture
def read(tmp_path):
    return lambda text, name="a.mps", **options: load_text(tmp_path, name, text, **options)


def test_fixed_layout_allows_spaces_in_names_and_blank_fields(read):
    problem = read("""
        NAME          FIXED
        ROWS
         N  MY COST
         L  ROW 1
        COLUMNS
            COL 1     MY COST            1.5   ROW 1              2.0
            COL 2     MY COST            -1.
                      ROW 1              3.0
        RHS
                      ROW 1              7.0
        BOUNDS
         UP           COL 2              4.0
         MI           COL 1
        ENDATA
    """)
    assert problem.objective_names == ("MY COST",)
    assert bounds(problem) == {"COL 1": (-inf, inf), "COL 2": (0, 4)}
    assert sides(problem) == {"ROW 1": (-inf, 7)}
    assert problem.matrix.toarray().tolist() == [[2, 3]]


@pytest.mark.parametrize("indent", ["", " ", "\t"])
@pytest.mark.parametrize(("rhs", "ranges", "bound"), [("RHS", "RANGES", "BOUNDS"), ("",) * 3])
def test_set_names_are_optional_and_may_equal_section_names(read, indent, rhs, ranges, bound):
    problem = read(
        mps(
            tail=f"RHS\n{indent}{rhs} r 3\nRANGES\n{indent}{ranges} r 2\n"
            f"BOUNDS\n{indent}UP {bound} x 9\n{indent}FR {bound} y\n"
        )
    )
    assert sides(problem) == {"r": (3, 5)}
    assert bounds(problem) == {"x": (0, 9), "y": (-inf, inf)}


def test_names_may_be_numbers_and_be_shared_by_rows_columns_and_sets(read):
    problem = read(
        "ROWS\n N 1\n L 2\nCOLUMNS\n 1 1 5 2 6\n 2 2 7\nRHS\n 2 2 8\n"
        "BOUNDS\n UP 1 1 2\n MI 1 2\nENDATA"
    )
    assert problem.objectives[0].linear.tolist() == [5, 0]
    assert sides(problem) == {"2": (-inf, 8)}
    assert bounds(problem) == {"1": (0, 2), "2": (-inf, inf)}


@pytest.mark.parametrize(
    "head", ["OBJSENSE MAX\n", "OBJSENSE\n    MAX\n", "objsense\nmaximize\n", "*SENSE:Maximize\n"]
)
def test_the_sense_comes_on_one_line_or_two(read, head):
    assert read(head + mps()).objectives[0].sense == "max"


def test_a_right_hand_side_on_the_objective_is_minus_its_constant(read):
    problem = read(mps(head="OBJSENSE MAX\n", tail="RHS\n b cost 10\n"))
    assert problem.evaluate([1, 1]) == [-7]


def test_1e20_is_infinite_and_exponents_may_use_d(read):
    problem = read(mps(tail="RHS\n b r -1e20\nBOUNDS\n UP b x 1D30\n LO b y -1.5d2\n"))
    assert sides(problem) == {"r": (-inf, inf)}
    assert bounds(problem) == {"x": (0, inf), "y": (-150, inf)}


def test_a_negative_upper_bound_alone_frees_the_lower_bound_with_a_warning(read):
    problem = read(mps(tail="BOUNDS\n UP b x -2\n UP b y -2\n LO b y -5\n"))
    assert bounds(problem) == {"x": (-inf, -2), "y": (-5, -2)}
    (note,) = problem.notes
    assert "'x'" in note and "'y'" not in note


@pytest.mark.parametrize(
    ("kind", "width", "expected"),
    [
        ("G", 3, (10, 13)),
        ("G", -3, (10, 13)),
        ("L", 3, (7, 10)),
        ("L", -3, (7, 10)),
        ("E", 3, (10, 13)),
        ("E", -3, (7, 10)),
        ("L", 0, (10, 10)),
    ],
)
def test_ranges_follow_the_row_type(read, kind, width, expected):
    text = mps(rows=f" {kind} s\n", tail=f"RANGES\n g s {width}\nRHS\n b s 10\n")
    assert sides(read(text))["s"] == expected


@pytest.mark.parametrize(
    ("section", "warned"),
    [
        ("QUADOBJ\n x x 4\n x y 1\n y y 6\n", False),
        ("QUADOBJ\n y y 6\n y x 1\n x x 4\n", False),
        ("QSECTION cost\n x x 4 y 1\n y y 6\n", False),
        ("QMATRIX\n x x 4\n x y 1\n y x 1\n y y 6\n", False),
        ("QUADOBJ\n x x 4\n x y 1\n y x 1\n y y 6\n", True),
    ],
)
def test_every_way_to_write_q_gives_the_same_half_x_q_x(read, section, warned):
    problem = read(mps(tail=section))
    assert problem.evaluate([1, 2]) == [5 + (4 + 2 * 2 + 6 * 4) / 2]
    assert any("both triangles" in note for note in problem.notes) == warned


def test_every_n_row_of_a_mop_file_is_an_objective_with_its_own_qsection(read):
    tail = "RHS\n b other 1\nQSECTION other\n y y 2\nQSECTION cost\n x x 2\n"
    problem = read(mps(rows=" N other\n", columns=" y other 7\n", tail=tail), "a.MOP")
    assert problem.objective_names == ("cost", "other")
    assert problem.evaluate([3, 1]).tolist() == [5 + 9, 7 - 1 + 1]


def test_a_negative_weight_reverses_the_sense_and_does_not_scale(read):
    problem = read("OBJSENSE MAX\nROWS\n N a 2 5 0 0\n N b 1 -3 0 0\nCOLUMNS\n x a 1 b 2\nENDATA")
    assert [each.sense for each in problem.objectives] == ["max", "min"]
    assert problem.evaluate([1]).tolist() == [1, 2]


def test_further_n_rows_of_a_plain_file_are_named_and_offered(read):
    text = mps(rows=" N other\n", columns=" y other 7\n")
    plain, full = read(text), read(text, all_objectives=True)
    assert plain.objective_names == ("cost",)
    assert has_unused_objectives(plain) and "'other'" in plain.notes[0]
    assert full.objective_names == ("cost", "other")
    assert not has_unused_objectives(full)
    assert read("OBJNAME other\n" + text).objective_names == ("other",)


@pytest.mark.parametrize(
    ("parts", "relaxed"),
    [
        ({"columns": " m 'MARKER' 'INTORG'\n z r 1\n m 'MARKER' 'INTEND'\n"}, (0, 1)),
        ({"columns": " z r 1\n", "tail": "BOUNDS\n BV b z\n"}, (0, 1)),
        ({"columns": " z r 1\n", "tail": "BOUNDS\n LI b z 2\n UI b z 7\n"}, (2, 7)),
        ({"columns": " z r 1\n", "tail": "BOUNDS\n LO b z 2\n SC b z 7\n"}, (0, 7)),
    ],
)
def test_integers_are_refused_by_name_unless_the_relaxation_is_asked_for(read, parts, relaxed):
    with pytest.raises(IntegerVariablesError, match=r"line \d+: .*variables \('z'\)"):
        read(mps(**parts))
    problem = read(mps(**parts), relax_integers=True)
    assert bounds(problem)["z"] == relaxed
    assert any("relaxation" in note for note in problem.notes)


@pytest.mark.parametrize(
    ("tail", "line", "words"),
    [
        ("QCMATRIX r\n x x 1\n", 8, "quadratic constraints (QCMATRIX r)"),
        ("QSECTION r\n x x 1\n", 8, "quadratic constraints (QSECTION r)"),
        ("CSECTION k 0 QUAD\n x\n", 8, "cones (CSECTION"),
        ("SOS\n S1 SOS s 1\n", 8, "special ordered sets (SOS)"),
        ("INDICATORS\n IF r x 1\n", 8, "indicator"),
        ("BRANCH\n", 8, "'BRANCH' is not supported"),
        ("QMATRIX\n x x 2\n x y 1\n y y 2\n", 8, "both triangles"),
        ("QUADOBJ\n x x -1\n", 8, "objective 'cost': it is not convex"),
        ("RHS\n b nowhere 1\n", 9, "'nowhere' is not declared"),
        ("RHS\n b r 1,5\n", 9, "decimal point"),
        ("RHS\n b r nan\n", 9, "'nan' is not a number"),
        ("RHS\n b r 1\n b r 2\n", 10, "two different values"),
        ("BOUNDS\n XX b x 1\n", 9, "bound type 'XX'"),
        ("BOUNDS\n UP b z 1\n", 9, "'z' is not declared"),
        ("BOUNDS\n UP b x\n", 9, "needs a column and a number"),
        ("BOUNDS\n LO b x 1e30\n", 9, "infinite the wrong way"),
    ],
)
def test_what_is_wrong_or_unsupported_is_named_with_its_line(tmp_path, tail, line, words):
    error = refusal(tmp_path, "a.mps", mps(tail=tail))
    assert error.line == line
    assert words in str(error)


def test_a_file_that_was_cut_short_is_refused(tmp_path):
    assert "ENDATA" in str(refusal(tmp_path, "a.mps", mps().removesuffix("ENDATA\n")))


def test_what_is_left_out_or_added_up_is_said(read):
    problem = read(mps(columns=" y r 4\n", tail="RHS\n one r 1\n two r 2\n") + "leftover text\n")
    assert sides(problem) == {"r": (1, inf)}
    assert np.array_equal(problem.matrix.toarray(), [[1, 5]])
    for words in ("'two'", "added up", "after ENDATA"):
        assert any(words in note for note in problem.notes)


@pytest.mark.parametrize("name", ["a.MPS", "a.Qps", "a.mps.gz", "A.QPS.GZ"])
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
def test_packing_letter_case_encoding_and_line_ends_change_nothing(tmp_path, read, name, encoding):
    text = mps(columns=" Müller r 2\n")
    content = text.replace("\n", "\r\n").encode(encoding)
    (tmp_path / name).write_bytes(gzip.compress(content) if "z" in name.lower() else content)
    found = sc.load(tmp_path / name)
    assert found.variable_names == ("x", "y", "Müller")
    assert any("Windows-1252" in note for note in found.notes) == (encoding == "cp1252")
    assert_same_problem(found, read(text, "plain.mps"))

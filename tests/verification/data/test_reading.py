"""Files as people save them give the same numbers, or a message that names the cause."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from symplast import InputError
from symplast.verification.data.reading import Names, read_arrays, read_file

NAMES = Names(("W",), ("v", "δ"), ("M(AB, B)",))
NUMBERS = {"W": [1000, -2500], "v": [0.5, -1.25]}
CLEAN = "W,v\n1000,0.5\n-2500,-1.25\n"


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    file = tmp_path_factory.mktemp("data") / "data.csv"

    def read(content, columns=None, delimiter=None, decimal=None):
        file.write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_file(str(file), NAMES, columns, delimiter, decimal)

    return read


def numbers(table):
    return {name: column.tolist() for name, column in table.numbers.items()}


@pytest.mark.parametrize(
    "content",
    [
        CLEAN,
        CLEAN.replace("\n", "\r\n"),
        CLEAN.replace("\n", "\r"),
        CLEAN.replace(",", "\t"),
        CLEAN.replace(",", "   "),
        CLEAN.replace(",", " , "),
        CLEAN.replace("-", "−"),
        *(CLEAN.encode(x) for x in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32")),
        "Träger\nW [kN];v [µm]\n1000;0,5\n–2500;–1,25".encode("cp1252"),
        "Балка\nW;v\n1000;0,5\n-2500;-1,25".encode("cp1251"),
        "sep=;\nW;v;;\n1.000;0,5;;\n;;;\n-2.500;-1,25;;\n",
        "W;v\n1\xa0000;0,5\n-2\xa0500;-1,25",
        "W v\n1000 0,5\n-2500 -1,25",
        '"W","v"\n"1,000","0.5"\n"-2,500","-1.25"',
        "'W','v'\n1000,.5\n-2500.,-1.25",
        "W against v, run 3\n\nW,v\n\n1000,0.5\n\n-2500,-1.25\n\nEnd of run\n",
        "# W v\n1000 0.5  # first\n# 0 0\n-2500 -1.25",
        "Load W (N),Deflection v (mm)\n1000,0.5\n-2500,-1.25",
        "W/kN  v [mm]\n1000 0.5\n-2500 -1.25",
        "w,V\nN,mm\n1000,0.5\n-2500,-1.25",
        'step,v,note,W\n1,0.5,"a,\nb",1000\n,,see below\n2,-1.25,NaN,-2500',
        "W,exact v,FE v,v (error)\n1000,9,0.5,9\n-2500,9,-1.25,9",
        " W v\n 1.0D+03 5.0d-01\n-0.25D+04-0.125D+01",
        "W v\n0.1+004 5.0-001\n-2.5E3 -1.25",
        "| W | v |\n|---|---|\n| 1000 | 0.5 |\n| -2500 | -1.25 |",
        "W,v\n1000,0.5\nW,v\n-2500,-1.25",
    ],
)
def test_the_same_numbers(read, content):
    assert numbers(read(content)) == NUMBERS


@pytest.mark.parametrize(
    ("content", "columns"),
    [
        ("0.1 1000 0.5\n0.2 -2500 -1.25", ["_", "W", "v"]),
        ("0.1 0.5 1000\n0.2 -1.25 -2500", {"W": 3, "v": 2}),
        ("# Plot of W and v\n1000 0.5\n-2500 -1.25", ["W", "v"]),
        ("Load,Tip\n1000,0.5\n-2500,-1.25", ["W", "v"]),
        ("W,v,Tip\n1000,9,0.5\n-2500,9,-1.25", {"v": "Tip"}),
    ],
)
def test_columns_named_by_the_user(read, content, columns):
    assert numbers(read(content, columns)) == NUMBERS


def test_a_comma_in_a_name_parts_no_cells(read):
    assert numbers(read("δ,M(AB,B)\n1,2")) == {"δ": [1], "M(AB, B)": [2]}


def test_what_was_skipped_or_assumed_is_noted(read):
    table = read("Run 3\nt;W;v\ns;kN;mm\n0;1.000;0,5\nDiverged")
    assert table.lines.tolist() == [4]
    assert [str(column) for column in table.ignored] == ["column 1 ('t')"]
    assert [column.unit for column in table.used.values()] == ["kN", "mm"]
    for words in ("title: 'Run 3'", "Line 3 was read as units", "footer: 'Diverged'", "as 1000"):
        assert words in " ".join(table.notes)


@pytest.mark.parametrize(
    ("content", "columns", "message"),
    [
        ("W;v\n1.000;2", None, "line 2: W is '1.000', which is 1 with --decimal point and 1000"),
        ("W\tv\n1,000\t2", None, "--decimal comma"),
        ("W;v\n1.5;2\n3;2,5", None, "points and decimal commas are mixed"),
        ("W,v\n1000,0,5", None, "line 2, '1000,0,5', has 3 cells"),
        ("t W v\n1 2 3\n4 5", None, "line 3, '4 5', has 2 cells"),
        *(
            (f"W,v\n1,2\n{cell},4\n5,6", None, "line 3: W is .*, which is no number")
            for cell in ("", "NaN", "-inf", "1e400", "#N/A", "#¡VALOR!", "####", "3 kN", "10²")
        ),
        ("W v\n1 2\n****** ******", None, "line 3"),
        ("W v\n1 2\nfailed 4", None, "line 3"),
        ("W,v\nnan,nan\n1,2", None, "line 2"),
        ("1 x\n3 4", ["W", "v"], "line 1"),
        ('W,v\n1,"2\n3,4', None, "line 2 opens a quote"),
        ("W,v,v\n1,2,3", None, "v may be column 2 .* or column 3"),
        ("W,v (exact)\n1,2", None, "does not name two quantities"),
        ("W,-v\n1,2", None, "does not name two quantities"),
        ("1 2\n3 4", None, "no header.*--columns"),
        ("1 2 3", ["W", "v"], "names 2 columns, but the data have 3"),
        ("1 2", ["W", "x"], "'x' is unknown"),
        ("1 2", {"W": 1, "v": 3}, "no column 3"),
        ("W,v\n", None, "no row of numbers"),
        ("", None, "no row of numbers"),
        (b"PK\x03\x04", None, "workbook"),
    ],
)
def test_a_doubt_is_refused(read, content, columns, message):
    with pytest.raises(InputError, match=message):
        read(content, columns)


def test_the_user_settles_the_decimal_mark(read):
    assert numbers(read("W;v\n1.000;2", decimal=","))["W"] == [1000]
    assert numbers(read("W;v\n1.000;2", decimal="."))["W"] == [1]
    assert numbers(read("W:v\n1:2", delimiter=":")) == {"W": [1], "v": [2]}


@settings(max_examples=100, derandomize=True, deadline=None, database=None)
@given(
    st.lists(st.tuples(*[st.floats(-1e9, 1e9)] * 2), min_size=1, max_size=4),
    st.sampled_from([",.", ";.", ";,", "\t.", "\t,", " .", " ,"]),
    st.sampled_from([".0f", ".3f", ",.0f", ",.3f", ".6g", "+.8E"]),
)
def test_no_format_is_misread(read, table, marks, form):
    delimiter, decimal = marks
    cells = [[format(x, form) for x in row] for row in table]
    expected = [[float(cell.replace(",", "")) for cell in row] for row in cells]
    text = "\n".join(" ".join(row) for row in [["W", "v"], *cells])
    text = text.translate(str.maketrans(".,", ",.") if decimal == "," else {})
    try:
        found = read(text.replace(" ", delimiter))
    except InputError:
        assert form in (".3f", ",.0f", ",.3f", ".6g")
    else:
        assert np.transpose(list(found.numbers.values())).tolist() == expected


def test_arrays():
    table = np.transpose(list(NUMBERS.values()))
    named = np.rec.fromarrays(table.T, names="W,v")
    for arrays, columns in ((NUMBERS, None), (table, ["W", "v"]), (named, None)):
        assert numbers(read_arrays(arrays, "", NAMES, columns)) == NUMBERS


@pytest.mark.parametrize(
    ("v", "message"),
    [
        ([1, np.nan], "nan at index 1"),
        (np.ma.array([1, 2], mask=[0, 1]), "nan at index 1"),
        ([1], "differ in length"),
        ([1j, 2], "real numbers"),
        (np.eye(2), "shape"),
    ],
)
def test_bad_arrays(v, message):
    with pytest.raises(InputError, match=message):
        read_arrays({"W": [1, 2], "v": v}, "", NAMES, None)

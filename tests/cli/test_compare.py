import json
import re
import shlex
from pathlib import Path

import pytest

from symplast.cli import main

PAGE = (Path(__file__).parents[2] / "docs/compare.md").read_text(encoding="utf-8")
BAR = """
parameters = { l = 2, A = 1, E = 100, sigma_y = 5 }
nodes = { top = [0, "l"], end = [0, 0] }
supports = { top = "pinned", end = ["ux"] }
materials.steel = { E = "E", yield = "sigma_y", Et = "E/10" }
members = { bar = { nodes = ["top", "end"], area = "A", material = "steel" } }
loads = [{ node = "end", Fy = "-W" }]
outputs = { v = "-uy(end)" }
history = [{ W = 6 }, { W = 0 }]
"""
RIGHT = "W,v\n0,0\n4,0.08\n6,0.3\n3,0.24\n0,0.18\n"


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    """Compare files of these contents. Return the status, the output and the errors."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("SYMPLAST_TRACEBACK", raising=False)
    Path("bar.toml").write_text(BAR)

    def run(options, *contents, model="bar.toml", name="{}.csv"):
        files = [name.format(k) for k in range(len(contents))]
        for file, content in zip(files, contents, strict=True):
            Path(file).write_text(content, encoding="utf-8")
        status = main(["compare", model, *files, *shlex.split(options)])
        out, err = capsys.readouterr()
        document = "--json" in options and json.loads(out, parse_constant=pytest.fail)
        return status, document or out, err

    return run


def test_the_status_follows_the_tolerance(run):
    status, document, err = run("--json --complete", RIGHT)
    assert (status, document["ok"], document["points"], err) == (0, True, 5, "")
    assert document["max_error"] < 1e-14
    wrong = RIGHT.replace("0.24", "0.243")
    status, document, err = run("--json", wrong)
    assert (status, document["ok"], document["max_error"]) == (1, False, pytest.approx(0.01))
    assert [(row["stage"], row["line"]) for row in document["table"]][-1] == (3, 5)
    assert "do not agree" in err
    assert run("--tolerance 0.011", wrong)[0] == 0


def test_set_changes_the_sample(run):
    stiffer = "W,v\n4,0.04\n6,0.15\n0,0.09"
    assert run("", stiffer)[0] == 1
    assert run("--set E=200", stiffer)[0] == 0


@pytest.mark.parametrize("columns", ["_,v,W", "W=3,v=2"])
def test_recorder_output_in_other_units(run, columns):
    recorded = "0.1 -80 4\n0.2 -300 6\n0.3 -180 0"
    status, out, _ = run(f"--columns {columns} --factor v=-1/1000", recorded)
    assert status == 0
    assert "v was multiplied by -0.001" in out


def test_several_files_give_an_order_and_a_plot(run):
    files = [RIGHT.replace("0.3", x) for x in ("0.3009", "0.3001")]
    options = "--sizes 1,1/3 --plot out.pdf --json --min-order 1.9"
    status, document, _ = run(options, *files, name="_$x^^$ 50% {}.csv")
    assert (status, document["order"]) == (0, pytest.approx(2))
    assert Path("out.pdf").read_bytes().startswith(b"%PDF")
    status, out, _ = run("--sizes 1,1/9 --min-order 1.9", *files)
    assert status == 1
    assert "The order is 1, less than 1.9." in out


@pytest.mark.parametrize(
    ("options", "content", "message"),
    [
        ("", RIGHT.replace("0.24", "NaN"), "0.csv: line 5: v is 'NaN'"),
        ("", "W,v\n", "no row of numbers"),
        ("missing.csv", RIGHT, "missing.csv: there is no such file"),
        ("--factor v", RIGHT, "NAME=VALUE"),
        ("--factor v=l", RIGHT, "is no number"),
        ("--columns W=1,W=2", RIGHT, "one name"),
        ("--decimal dot", RIGHT, "point or comma"),
    ],
)
def test_bad_input_is_status_2(run, options, content, message):
    status, document, err = run(f"{options} --json", content)
    assert status == document["status"] == 2
    assert message in err


def test_the_example_of_the_manual(run):
    data, printed, test = (
        re.search(rf"```{kind}\n(.*?)```", PAGE, re.DOTALL)[1] for kind in ("csv", "text", "python")
    )
    status, out, _ = run("", data, model="three_bar_truss", name="results.csv")
    assert (status, out) == (1, printed)
    names = {}
    exec(test, names)
    with pytest.raises(AssertionError, match="DISAGREES"):
        names["test_truss"]()

"""A catalogue entry in Python serves every command."""

import json

import pytest

import symplast
from symplast.cli import main
from symplast.model.catalogue import Catalogue

SPRING = """
from sympy import S, symbols

from symplast import Derivation, Published, Stage, State

TITLE = "A spring " "that yields"
SOURCE = "Made up"

k, F_y = symbols("k F_y", positive=True)
F, u = symbols("F u")
SAMPLE = {k: 2.5, F_y: 10}
PUBLISHED = [Published("stretch", u, F_y / k, state="first_yield")]


def derivation(sample):
    stage = Stage(1, "F", F, S(0), F_y, 1, "it yields", State({"F": F, "u": F / k}))
    end = State({"F": F_y, "u": F_y / k})
    return Derivation(
        sample=sample,
        load_variables=("F",),
        outputs=("u",),
        stages=(stage,),
        results={"first_yield": end},
        ends={1: end},
    )
"""


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    folder = tmp_path / "entries"
    folder.mkdir()
    (folder / "spring.py").write_text(SPRING)
    (folder / "wrong.py").write_text(SPRING.replace("u, F_y / k", "u, F_y * k"))
    (folder / "unrun.py").write_text(SPRING + "\nraise SystemExit(9)")
    monkeypatch.setattr(symplast, "catalogue", lambda: Catalogue(folder))
    monkeypatch.chdir(tmp_path)

    def run(line):
        status, printed = main(line.split()), capsys.readouterr()
        return status, json.loads(printed.out) if "--json" in line else printed.out + printed.err

    return run


def test_list_runs_nothing(run):
    status, document = run("list --json")
    heading = {"name": "unrun", "title": "A spring that yields", "source": "Made up"}
    assert (status, document["derivations"][1]) == (0, heading)


def test_derive_and_eval(run):
    assert run("derive spring")[1].startswith("A spring that yields\nSource: Made up")
    assert run("eval spring --set k=4 --at F=F_y/2 --json") == (0, {"F": 5, "u": 1.25})
    assert "contradicts" in run("eval spring --set k=-4")[1]
    assert "unknown parameter 'K'" in run("eval spring --set K=4")[1]


def test_verify_says_that_no_solver_was_involved(run):
    status, text = run("verify spring")
    assert status == 0
    assert "No solver was involved" in text
    assert "incremental" not in text
    assert "stretch: printed 4, derived 4: agrees" in text
    status, document = run("verify wrong --json")
    assert (status, document["ok"], document["solver"], document["points"]) == (1, False, False, 9)
    assert "No published value" in run("verify wrong --set k=3")[1]


def test_wrong_code_fails(run, monkeypatch):
    from symplast.export.python import Emitted

    along = Emitted.along
    monkeypatch.setattr(Emitted, "along", lambda *a: {k: x * 1.001 for k, x in along(*a).items()})
    status, text = run("verify spring")
    assert status == 1
    assert "in the code" in text


def test_out(run, tmp_path):
    assert run("derive spring --out out")[0] == 0
    report = (tmp_path / "out" / "report.tex").read_text()
    assert "No solver was involved" in report
    assert "incremental solver" not in report


def test_a_python_file_of_the_user_is_never_run(run):
    status, text = run("derive entries/unrun.py")
    assert status == 2
    assert "runs no Python file" in text

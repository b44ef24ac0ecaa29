import json
import os
import subprocess
import sys
from dataclasses import replace
from importlib.metadata import version

import pytest

import symplast
from symplast.cli import main

CANTILEVER = """
title = "Cantilever"
parameters = { l = 2, EI = 100, "μ" = 6, W_1 = 1.5 }
nodes = { wall = [0, 0], tip = ["l", 0] }
supports = { wall = "fixed" }
members = { arm = { nodes = ["wall", "tip"], EI = "EI", Mp = "μ" } }
loads = [{ node = "tip", Fy = "-W" }]
outputs = { v = "-uy(tip)" }
history = [{ W = "W_1" }, { W = "rise" }]
published.strength = { state = "collapse", quantity = "W", printed = "μ/l" }
"""


@pytest.fixture(autouse=True)
def model_file(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("SYMPLAST_TRACEBACK", raising=False)

    def write(old="", new=""):
        assert old in CANTILEVER
        (tmp_path / "beam.toml").write_text(CANTILEVER.replace(old, new, 1), encoding="utf-8")

    write()
    return write


@pytest.fixture
def run(capsys):
    """Return the status, standard output (parsed, with --json) and standard error."""

    def run(line):
        status = main(line.split())
        out, err = capsys.readouterr()
        return status, json.loads(out, parse_constant=pytest.fail) if "--json" in line else out, err

    return run


def test_derive_prints_an_account_or_a_document(run):
    status, out, err = run("derive beam.toml")
    assert (status, err) == (0, "")
    assert "μ/l" in out
    status, document, _ = run("derive beam.toml --set μ=sqrt(64) --set l=4 --json")
    assert status == 0
    assert document["results"]["collapse"]["W"] == {"formula": "μ/l", "value": 2}


@pytest.mark.parametrize(
    ("flags", "load"),
    [("", 1.5), ("--leg 2", 3), ("--at W=W_1/2", 0.75), ("--leg 2 --at v=l/32", 75 / 32)],
)
def test_eval(run, flags, load):
    numbers = pytest.approx({"W": load, "v": load * 2**3 / 300})
    assert run(f"eval beam.toml {flags} --json") == (0, numbers, "")


def test_eval_prints_one_quantity_a_line(run):
    assert run("eval beam.toml") == (0, "W = 1.5\nv = 0.04\n", "")


def test_json_has_null_for_an_unbounded_value(run, monkeypatch):
    monkeypatch.setattr(symplast, "evaluate", lambda *_: {"v": float("inf")})
    assert run("eval beam.toml --json") == (0, {"v": None}, "")


def test_verify(run):
    status, few, _ = run("verify beam.toml --points 1 --seed 3 --json")
    assert (status, few["ok"]) == (0, True)
    assert few["max_error"] < 1e-9
    assert run("verify beam.toml --points 3 --json")[1]["points"] > few["points"]


def test_out_writes_files_and_its_folder_does_not_hide_the_entry(run, tmp_path):
    status, document, _ = run("derive three_bar_truss --out three_bar_truss --json")
    assert (status, document["verification"]["ok"]) == (0, True)
    written = {path.name for path in (tmp_path / "three_bar_truss").iterdir()}
    assert {"report.tex", "formulas.py"} <= written
    assert run("eval three_bar_truss")[0] == 0


@pytest.mark.parametrize("line", ["verify beam.toml --points 1", "derive beam.toml --out out"])
def test_a_failed_check_is_status_1(run, model_file, line):
    model_file("μ/l", "2*μ/l")
    status, out, err = run(line)
    assert status == 1
    assert "strength" in out
    assert "verification failed" in err


def test_list(run):
    entries = run("list --json")[1]["derivations"]
    assert [entry["name"] for entry in entries] == list(symplast.catalogue())
    assert all(entry["title"] and entry["source"] for entry in entries)
    assert len(run("list")[1].splitlines()) == len(entries)


def test_version(run):
    assert run("--version") == (0, f"symplast {version('symplast')}\n", "")


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("derive portal_fram", "did you mean portal_frame?"),
        ("derive zzz.toml", "neither a file nor in the catalogue"),
        ("derive models/beam.toml", "cannot read the file"),
        ("derive .", "cannot read the file"),
        ("derive beam.toml --set L=3", "unknown parameter 'L'; did you mean l?"),
        ("derive beam.toml --set l", "--set l: write it as NAME=VALUE"),
        ("derive beam.toml --set l=9**9**9", "--set l: cannot read the formula"),
        ("derive beam.toml --set l=0", "no length"),
        ("derive beam.toml --set W_1=4", "collapse"),
        ("derive beam.toml --out beam.toml", "beam.toml"),
        ("eval beam.toml --leg 3", "no leg 3"),
        ("eval beam.toml --at W=2", "never takes the value"),
        ("eval beam.toml --at W=x", "x has no value"),
        ("verify beam.toml --set EI=-1", "must be positive"),
    ],
)
def test_bad_input_is_status_2_with_its_cause(run, line, cause):
    status, document, err = run(f"{line} --json")
    assert status == document["status"] == 2
    assert cause in document["error"]
    assert err == f"symplast: {document['error']}\n"


@pytest.mark.parametrize("line", ["derive", "deriv beam.toml", "eval beam.toml --leg one"])
def test_bad_usage_is_status_2(run, line):
    status, out, err = run(line)
    assert (status, out) == (2, "")
    assert "Usage" in err


def test_a_load_variable_needs_a_history(run, model_file):
    model_file('history = [{ W = "W_1" }, { W = "rise" }]', "")
    status, _, err = run("derive beam.toml")
    assert status == 2
    assert "W has no sample in [parameters], and there is no [[history]]" in err


def test_what_is_not_built_is_status_3(run, model_file):
    model_file("title", "second_order = true\ntitle")
    status, out, err = run("derive beam.toml")
    assert (status, out) == (3, "")
    assert "second_order" in err


def test_the_stages_within_reach_are_shown_and_can_be_evaluated(run, monkeypatch, tmp_path):
    whole = symplast.derive(symplast.read_model("beam.toml"))
    part = replace(
        whole, stages=whole.stages[:1], ends={1: whole.ends[1]}, results={}, unfinished="too hard"
    )

    def derive(model):
        raise symplast.OutOfReach("too hard", part)

    monkeypatch.setattr(symplast, "derive", derive)
    status, document, err = run("derive beam.toml --out out --json")
    assert (status, [stage["leg"] for stage in document["stages"]]) == (3, [1])
    assert "too hard" in err
    assert "too hard" in (tmp_path / "out" / "formulas.py").read_text()
    assert run("eval beam.toml --leg 1")[0] == 0
    assert run("eval beam.toml --leg 2")[0] == 3


@pytest.mark.parametrize(
    ("error", "status"), [(KeyError("x"), 70), (KeyboardInterrupt(), 130), (MemoryError(), 3)]
)
def test_no_traceback_whatever_happens(run, monkeypatch, error, status):
    def derive(model):
        raise error

    monkeypatch.setattr(symplast, "derive", derive)
    found, _, err = run("derive beam.toml")
    assert found == status
    assert err.startswith("symplast: ")


def python(*arguments, stdout=subprocess.PIPE, **environment):
    command = [sys.executable, *arguments]
    variables = os.environ | environment
    return subprocess.run(
        command, stdout=stdout, stderr=subprocess.PIPE, env=variables, timeout=120
    )


def test_a_terminal_without_greek():
    done = python("-m", "symplast", "derive", "beam.toml", PYTHONIOENCODING="ascii")
    assert (done.returncode, done.stderr) == (0, b"")
    assert rb"\u03bc/l" in done.stdout


def test_a_closed_pipe_changes_neither_files_nor_status(tmp_path):
    reader, writer = os.pipe()
    os.close(reader)
    done = python("-m", "symplast", "derive", "beam.toml", "--out", "out", stdout=writer)
    os.close(writer)
    assert (done.returncode, done.stderr) == (0, b"")
    assert (tmp_path / "out" / "formulas.py").exists()


def test_help_loads_nothing_heavy():
    done = python("-X", "importtime", "-m", "symplast", "--help")
    loaded = {line.rpartition(b"|")[2].strip() for line in done.stderr.splitlines()}
    assert b"derive" in done.stdout
    assert b"typer" in loaded
    assert not loaded & {b"sympy", b"numpy", b"pydantic", b"matplotlib"}


def test_a_saved_derivation_stands_for_its_model(run, derived):
    symplast.save(derived("three_bar_truss"), "saved.json")
    status, numbers, _ = run("eval saved.json --at W=A*sigma_y --json")
    assert (status, numbers) == run("eval three_bar_truss --at W=A*sigma_y --json")[:2]
    assert numbers["W"] == 25_000
    status, _, err = run("eval saved.json --set A=1")
    assert status == 2
    assert "saved derivation" in err


def test_a_saved_derivation_that_is_unfinished_says_so(run, derived):
    symplast.save(replace(derived("three_bar_truss"), unfinished="too hard"), "saved.json")
    status, _, err = run("derive saved.json")
    assert (status, err) == (3, "symplast: too hard\n")

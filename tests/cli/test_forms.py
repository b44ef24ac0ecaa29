import json
from dataclasses import replace

import pytest

import symplast
from symplast.cli import main
from symplast.verification.outcome import Failure

TRUSS = "three_bar_truss_any_angle"


@pytest.fixture
def derive(capsys, derived, monkeypatch, tmp_path):
    """Run `symplast derive` on a catalogue entry. Return the status and the two streams."""
    monkeypatch.chdir(tmp_path)

    def run(name, options):
        result = derived(name)
        with monkeypatch.context() as patch:
            patch.setattr(symplast, "derive", lambda model: result)
            status = main(["derive", name, *options.split()])
        return status, *capsys.readouterr()

    return run


@pytest.fixture
def written(monkeypatch):
    """The folders that `symplast.write` is asked for, with what it was given. It only verifies."""
    calls = {}

    def write(derivation, folder):
        calls[str(folder)] = derivation
        return symplast.verify(derivation, points=0)

    monkeypatch.setattr(symplast, "write", write)
    return calls


@pytest.mark.parametrize(
    ("options", "shown"),
    [
        ("--dimensionless", "v_bar = 1/cos(theta)**2"),
        ("--derivative theta", "dW/dtheta = -2*A*sigma_y*sin(theta)"),
        ("--limit theta=0", "W -> 3*A*sigma_y"),
        ("--limit theta=pi/4+", "pi/4 from above"),
        ("--limit E=oo", "v -> 0"),
        ("--series theta=0", "W = 3*A*sigma_y + O(theta**2)"),
        ("--series theta=0+:2 --dimensionless", "v_bar = 1 + theta**2 + O("),
    ],
)
def test_each_form_as_text(derive, options, shown):
    status, out, err = derive(TRUSS, options)
    assert (status, err) == (0, "")
    assert shown in out


def test_json(derive):
    ratios = json.loads(derive(TRUSS, "--dimensionless --json")[1])
    assert ratios["form"] == "dimensionless"
    assert ratios["results"]["collapse"]["v_bar"]["value"] == pytest.approx(4 / 3)
    slope = json.loads(derive(TRUSS, "--derivative theta --json")[1])
    assert slope["derivative"]["results"]["collapse"]["W"]["value"] == pytest.approx(-25_000)
    assert "results" not in slope


def test_out_has_the_exact_report_and_the_form_beside_it(derive, written, tmp_path):
    status, out, _ = derive(TRUSS, "--series theta=0:2 --out paper")
    assert status == 0
    assert [d.model is not None for d in written.values()] == [True]
    assert r"O\bigl(\theta^{3}\bigr)" in (tmp_path / "paper/series-theta.tex").read_text()
    assert "series-theta.tex" in out


def test_the_dimensionless_form_has_a_folder_of_its_own(derive, written, tmp_path):
    status, out, _ = derive(TRUSS, "--dimensionless --derivative theta --out paper --json")
    assert (status, json.loads(out)["verification"]["ok"]) == (0, True)
    assert [d.outputs for d in written.values()] == [("v",), ("v_bar",)]
    assert (tmp_path / "paper/dimensionless/derivative-theta-wide.tex").is_file()


def test_no_form_is_written_of_formulas_that_fail(derive, monkeypatch, tmp_path):
    def failing(derivation, folder):
        return replace(symplast.verify(derivation, points=0), failures=(Failure("v", "is off"),))

    monkeypatch.setattr(symplast, "write", failing)
    assert derive(TRUSS, "--derivative theta --out paper")[0] == 1
    assert not list(tmp_path.iterdir())


def test_a_part_that_is_out_of_reach(derive):
    status, out, err = derive("three_bar_truss_power_law", "--limit A=0")
    assert status == 3
    assert "UNFINISHED" in out
    assert "no limit was found for v in stage 3" in err


@pytest.mark.parametrize(
    ("options", "status", "message"),
    [
        ("--limit theta", 2, "write it as NAME=VALUE"),
        ("--limit theta=", 2, "write it as NAME=VALUE"),
        ("--limit theta=+", 2, "the limit of theta"),
        ("--limit theta=0:2", 2, "the limit of theta"),
        ("--series theta=0:x", 2, "the order is a whole number"),
        ("--series theta=0:99", 3, "order 6 at most"),
        ("--derivative Theta", 2, "did you mean theta"),
        ("--derivative l --dimensionless", 2, "unknown parameter 'l'; choose from theta"),
        ("--derivative l --derivative A", 2, "one --limit, --series or --derivative at a time"),
        ("--limit theta=0-", 3, "positive theta"),
    ],
)
def test_refusals(derive, options, status, message):
    found, out, err = derive(TRUSS, f"{options} --json")
    assert (found, json.loads(out)["status"]) == (status, status)
    assert message in err

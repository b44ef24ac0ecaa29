"""What `verify` does for any analysis: the points, the table, the failures and the source."""

from dataclasses import replace

import pytest
import sympy

from symplast import InputError, N, Published, Rise, derive, uy, verify, write
from symplast.verification.direct import Tally, limit
from symplast.verification.published import compare_published
from tests.findings import A, N_p, W, c, collapse_of, h, hangers, l, sigma_y, with_answer

n, v = sympy.symbols("n v")
COLLAPSE = 2 * A * sigma_y * h / sympy.sqrt(h**2 + l**2)


@pytest.fixture(scope="module")
def both():
    return derive(hangers(history=[Rise(W)]))


def test_a_history_and_an_analysis_are_checked_at_the_same_points(both):
    verification = verify(both, points=2)
    rows = {row.where: row.values for row in verification.table}
    assert verification.ok
    assert "stage 1" in rows
    assert rows["limit, pushover"] == 3


def test_a_formula_that_is_right_at_the_sample_alone_fails_elsewhere(both):
    failures = verify(with_answer(both, W=8 * A * sigma_y / 5), points=2).failures
    assert failures
    assert all(x.where.startswith("limit") and x.parameters for x in failures)


def gives_up(derivation, emitted, model, analysis):
    raise InputError("no way")


def finds_nan(derivation, emitted, model, analysis):
    tally = Tally(derivation, model)
    tally.compare("limit", "W", float("nan"), 1.0, 1e-9)
    return tally


def compares_nothing(derivation, emitted, model, analysis):
    return Tally(derivation, model)


@pytest.mark.parametrize(
    ("check", "message"),
    [(gives_up, "not checked"), (finds_nan, "W is nan"), (compares_nothing, "not checked")],
)
def test_a_check_that_cannot_be_made_is_a_failure(monkeypatch, check, message):
    monkeypatch.setattr(limit, "check", check)
    (failure,) = verify(collapse_of(hangers()), points=0).failures
    assert message in str(failure)


@pytest.mark.parametrize(
    ("state", "quantity", "printed", "fault"),
    [
        ("limit", W, COLLAPSE, ""),
        ("limit", W, 8 * A * sigma_y / 5, "not as a formula"),
        ("limit: Forces at collapse", n, 2 * A * sigma_y, ""),
        ("limit: safe loads, corner 3", W, -COLLAPSE, ""),
        ("limit: safe loads, corner 4", W, COLLAPSE, "has no 'safe loads, corner 4'"),
        ("limit", v, l, "does not give uy(tip)"),
    ],
)
def test_a_source_is_compared_with_results_tables_and_corners(state, quantity, printed, fault):
    # The source's own names do not reach into the derivation's abbreviations.
    entry = Published("it", quantity, printed, state=state, where={N_p: l, c: h})
    model = hangers(outputs={"n": 2 * N("left"), "v": -uy("tip")}, published=[entry])
    (row,) = compare_published(replace(collapse_of(model), outputs=("n", "v")))
    assert row.ok == (not fault)
    assert fault in row.note


def test_a_folder_is_written_without_a_history(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", "")
    assert write(derive(hangers()), tmp_path).ok
    assert r"\section{Collapse load}" in (tmp_path / "report.tex").read_text()
    assert "def findings(" in (tmp_path / "formulas.py").read_text()
    assert not (tmp_path / "opensees_model.py").exists()

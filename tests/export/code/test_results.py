"""The results of analyses that need no history, in each language."""

import csv
from dataclasses import replace

import mpmath
import numpy as np
import pytest
from numpy.testing import assert_allclose
from sympy import S, Symbol, sqrt

import symplast as sp
from symplast.derivation import Abbreviation, Finding
from symplast.export.code import NAMES, code_files, to_code
from tests.export.code.running import PROGRAMS, load_mpmath

a, idle, r = map(Symbol, ("a", "idle", "result_limit"))
ANSWERS = sp.Derivation(
    sample={a: S(2), idle: S(3)},
    where=(Abbreviation(r, sqrt(a)),),
    conditions=(a < idle,),
    results={
        "limit": sp.State({"W": r * idle}),
        "design": sp.State({"M": idle - a, "weight": a * idle}),
    },
)


@pytest.mark.parametrize("language", PROGRAMS)
def test_results_have_their_values_inside_the_conditions_alone(language, results_in):
    calls = [("limit", None, {}), ("design", None, {"a": 0.5}), ("design", None, {"a": 4})]
    rows, statuses = results_in(language, ANSWERS, calls)
    expected = [[3 * 2**0.5, np.nan, np.nan], [np.nan, 2.5, 1.5], [np.nan] * 3]
    assert_allclose(rows, expected, rtol=1e-15)
    assert statuses.tolist() == [0, 0, 2]


def test_mpmath_and_the_reference_table_have_all_digits():
    module = load_mpmath(ANSWERS)
    with mpmath.workdps(50):
        assert mpmath.almosteq(module.result_limit()["W"], mpmath.sqrt(18), 1e-49)
    assert module.result_design(a=1) == {"M": 2, "weight": 3}
    assert mpmath.isnan(module.result_limit(a=4)["W"])
    files = code_files(ANSWERS)
    assert tuple(files) == NAMES
    assert list(csv.reader(files["reference.csv"].splitlines()[1:])) == [
        ["leg", "stage", "W", "M", "weight"],
        ["result_limit", "", "4.2426406871192851464", "", ""],
        ["result_design", "", "", "1.0", "6.0"],
    ]


def test_an_analysis_beside_a_history_gets_its_function_too(tmp_path):
    truss = sp.catalogue()["three_bar_truss"]
    analyses = [sp.Limit("W"), sp.Shakedown("P", {"W": (0, Symbol("P"))})]
    result = sp.derive(replace(truss, analyses=analyses, published=()))
    (tmp_path / "reference.csv").write_text(code_files(result)["reference.csv"])
    assert sp.compare(result, tmp_path / "reference.csv").ok
    module = load_mpmath(result)
    assert mpmath.almosteq(module.result_limit()["W"], module.borders(1)[-1])


def test_tables_alone_are_left_to_the_numpy_code():
    domain = replace(
        ANSWERS, results={"domain": sp.State({})}, findings={"domain": Finding(title="Domains")}
    )
    with pytest.raises(sp.OutOfReach, match="NumPy code has the tables"):
        to_code(domain, "c")
    assert code_files(domain) == {}

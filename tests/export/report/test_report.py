import re
from dataclasses import replace

import pytest
import sympy

from symplast import InputError, OutOfReach, to_latex
from symplast.derivation import Abbreviation
from symplast.export.report.pdf import compiled


def test_the_report_holds_the_whole_derivation(cycle, typeset):
    source = to_latex(cycle)
    for part in (
        r"N(\textrm{bar\_1}) = \frac{W}{2}",
        r"v = \begin{cases}",
        r"v = \frac{W\,c}{a}",
        r"b&< 4\,a",
        "throughout stage 2",
        r"b - a\,r^{2} = 0",
        "In the residual state",
        "Nothing buckles.",
        "have not been checked",
    ):
        assert part in source
    assert "Overfull" not in typeset(source)


def test_long_formulas_break(cycle, typeset):
    a, b = sympy.symbols("a b")
    long, other = sympy.expand((a - 3 * b) ** 30 + 1), sympy.expand((a + b) ** 12)
    formulas = [
        long,
        a * long / (b * other),
        sympy.sqrt(other) / long,
        sympy.log(other / long**2) * sympy.atan(long),
        sympy.Mul(*(a + k * b for k in range(1, 30))),
        a * sympy.Rational(7**200, 11**190),
    ]
    where = [Abbreviation(sympy.Symbol(f"k_{k}"), x) for k, x in enumerate(formulas)]
    report = to_latex(
        replace(
            cycle,
            where=(*cycle.where, *where),
            conditions=(long < other, *(entry.symbol > 0 for entry in where)),
        )
    )
    assert "Overfull" not in typeset(report)


def test_users_text_stays_text(cycle, typeset):
    text = r"100% of a_b & #1 $x^2$ ~ {\input{missing}} [Kohl's Träger, σ ≤ 5, 中村] <|>"
    names = ["σ_y", "n_0_2", "M_p1", "EI", "_x", "a__b", "Δl", "größe", "ж_1", "lambda_max"]
    sample = {**cycle.sample, **{sympy.Symbol(name): sympy.S(1) for name in names}}
    stages = tuple(replace(stage, event=text) for stage in cycle.stages)
    hostile = replace(cycle, title=text, source=text, notes=(text,), unfinished=text)
    source = to_latex(replace(hostile, sample=sample, stages=stages))
    assert r"\input" not in source
    assert "Missing character" not in typeset(source)


def test_each_reference_has_its_equation_table_or_figure(derived):
    source = to_latex(derived("nakamura_column"))
    labels = re.findall(r"\\label{(.*?)}", source)
    assert len(labels) == len(set(labels)) > 100
    assert (
        {"tab:members", "eq:def-k"} <= set(re.findall(r"\\(?:eq)?ref{(.*?)}", source)) <= {*labels}
    )


def test_a_long_table_runs_over_pages(cycle, typeset):
    sample = {**cycle.sample, **{sympy.Symbol(f"z_{k}"): sympy.S(k + 1) for k in range(120)}}
    source = to_latex(replace(cycle, sample=sample))
    assert "longtable}{" in source
    assert not re.search("Overfull|too large", typeset(source))


def test_a_chosen_symbol_prints_everywhere(cycle, typeset):
    source = to_latex(cycle.with_symbols({"a": r"\bar{\sigma}_Y", "W": "P/P_0"}))
    assert r"b&< 4\,\bar{\sigma}_Y" in source
    assert r"v = \frac{(P/P_0)\,c}{\bar{\sigma}_Y}" in source
    assert "Overfull" not in typeset(source)


def test_two_symbols_may_not_print_alike(cycle):
    with pytest.raises(InputError, match="a and b would both print as"):
        to_latex(cycle.with_symbols({"a": "b"}))


def test_without_an_engine_the_message_says_how_to_get_one(monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(OutOfReach, match=r"no TeX engine.*texlive-latex-recommended"):
        compiled({"report.tex": b""})


def test_an_engine_that_fails_is_quoted(program):
    program("pdflatex")
    with pytest.raises(OutOfReach, match="Undefined control sequence"):
        compiled({"report.tex": rb"\nothing"})

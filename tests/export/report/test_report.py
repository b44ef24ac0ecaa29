from dataclasses import replace

import pytest
import sympy

from symplast import derive
from symplast.derivation import Abbreviation
from symplast.export import to_latex
from symplast.model import catalogue
from symplast.verification import write


def test_the_report_holds_the_whole_derivation(cycle, typeset):
    source = to_latex(cycle)
    for part in (
        r"N(\textrm{bar\_1}) = \frac{W}{2}",
        r"v = \frac{W\,c}{a}",
        r"b < 4\,a",
        "throughout stage 2",
        r"b - a\,r^{2} = 0",
        "Residual state",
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


@pytest.mark.parametrize("name", ["kohl_truss", "portal_frame", "travelling_hinge"])
def test_a_whole_report_compiles_and_stays_on_the_page(name, typeset, tmp_path):
    assert write(derive(catalogue()[name]), tmp_path).ok
    log = typeset((tmp_path / "report.tex").read_text(encoding="utf-8"))
    assert "plot.pdf" in log
    assert "Overfull" not in log

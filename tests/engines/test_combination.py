from dataclasses import replace

import pytest
import sympy
from hypothesis import given, seed, settings
from hypothesis import strategies as st

from symplast import Derivation, State, value
from symplast.derivation import Abbreviation, Equation, Finding, Root, Step
from symplast.engines.combination import combined
from tests.findings import h, hangers, l

MODEL = hangers()
c, k, x = sympy.symbols("c k x")


def part(key, where, answer, conditions=(), steps=()):
    return Derivation(
        sample=MODEL.sample,
        where=tuple(Abbreviation(*e) if isinstance(e, tuple) else e for e in where),
        conditions=tuple(conditions),
        results={key: State({"W": answer})},
        findings={key: Finding(title=key, steps=tuple(steps))},
    )


def test_an_equal_abbreviation_is_shared_and_a_clashing_one_renamed():
    first = part("limit", [(c, l / h)], c)
    second = part("ultimate", [(k, l / h), (c, k + 1)], c * k)
    both = combined(MODEL, [first, second])
    c_1 = sympy.Symbol("c_1")
    assert [(e.symbol, str(e.formula)) for e in both.where] == [(c, "l/h"), (c_1, "c + 1")]
    assert both.results["ultimate"]["W"].doit() == c * c_1


def test_an_abbreviation_gives_way_to_the_letter_of_another_argument():
    first = part("limit", [(x, l / h)], x)
    second = part("ultimate", [], h, steps=[Step("At x,", (Equation("M(left)", x * h),))])
    both = combined(MODEL, [first, second])
    assert both.findings["ultimate"] == second.findings["ultimate"]
    assert both.results["limit"]["W"] == both.where[0].symbol != x


def test_a_root_is_renamed_in_its_own_equation():
    root = Root(x, 2 - x**2, sympy.S.Zero, sympy.S(2), sympy.sqrt(2).evalf(40))
    both = combined(MODEL, [part("limit", [(x, l / h)], x), part("ultimate", [root], x)])
    assert float(value(both, both.results["ultimate"]["W"], {l: 1})) == pytest.approx(2**0.5)
    assert both.where[1].equation.free_symbols == {both.where[1].symbol}


def test_a_renamed_formula_keeps_its_brackets():
    bracket = sympy.Mul(2, c + 1, evaluate=False)
    both = combined(MODEL, [part("limit", [(c, l)], c), part("ultimate", [(c, h)], bracket)])
    assert str(both.results["ultimate"]["W"]) == "2*(c_1 + 1)"


def test_a_condition_stands_once_and_in_its_strict_form():
    first = part("limit", [], l, [l <= 2 * h, h < 3 * l])
    second = replace(first, conditions=(2 * h > l, 3 * l >= h, sympy.Eq(4 * l, 3 * h), h < 2 * l))
    assert combined(MODEL, [first, second]).conditions == (
        sympy.Eq(4 * l, 3 * h),
        2 * h > l,
        h < 3 * l,
        h < 2 * l,
    )


@st.composite
def chains(draw):
    """Abbreviations from few names and few formulas, so that they clash and agree often."""
    known, where = [l, h], []
    for name in draw(st.permutations(sympy.symbols("c c_1 k k_e")))[: draw(st.integers(1, 4))]:
        first, second = draw(st.sampled_from(known[-2:])), draw(st.sampled_from(known))
        where.append((name, first + 2 * second))
        known.append(name)
    return where


@seed(5)
@settings(max_examples=40, deadline=None, database=None)
@given(st.lists(chains(), min_size=2, max_size=3))
def test_each_result_keeps_its_value(wheres):
    parts = [part(str(n), where, sum(e[0] for e in where)) for n, where in enumerate(wheres)]
    whole = combined(MODEL, parts)
    assert len({entry.symbol for entry in whole.where}) == len(whole.where)
    for n, each in enumerate(parts):
        assert value(whole, whole.results[str(n)]["W"]) == value(each, each.results[str(n)]["W"])

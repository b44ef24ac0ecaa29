"""Small programmes whose answers are known, and random ones against HiGHS."""

import random

import numpy as np
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import linprog

from symplast.algebra.balls import precision
from symplast.algebra.conditions import state_conditions
from symplast.algebra.field import Field
from symplast.algebra.printing import as_text
from symplast.algebra.tidy import Writer
from symplast.engines.direct.programme import (
    ONE,
    Infeasible,
    Parabola,
    Programme,
    Unbounded,
    certify,
    combined,
    simplex,
    solve,
    spread,
)
from symplast.engines.direct.programme.pruning import require_all

a, b, c = sympy.symbols("a b c")


@pytest.fixture(autouse=True)
def _balls():
    with precision():
        yield


class Setting:
    def __init__(self, attempt=0, **sample):
        values = {sympy.Symbol(name): sympy.Integer(x) for name, x in sample.items()}
        self.field = Field(values, attempt=attempt)
        self.write = Writer(self.field)

    def form(self, constant=0, **entries):
        parts = {ONE: constant, **entries}
        return {key: self.field.read(sympy.sympify(x)) for key, x in parts.items() if x != 0}

    def solve(self, maximise, *inequalities, **more):
        named = {f"row {i}": form for i, form in enumerate(inequalities)}
        return solve(self.field, Programme(maximise=maximise, inequalities=named, **more))

    def conditions(self, optimum):
        return set(map(as_text, state_conditions(self.write, certify(self.write, optimum).eithers)))


def test_primal_and_dual_feasibility_both_become_conditions():
    s = Setting(a=1, b=3, c=2)
    f = s.form
    optimum = s.solve(f(x=c, y=1), f(a, x=-1), f(b, x=-1, y=-1), f(y=1))
    assert sympy.expand(s.write(optimum.value)) == a * c + b - a
    assert s.conditions(optimum) == {"c >= 1", "a <= b"}
    assert optimum.unique


@pytest.mark.parametrize("attempt", [0, 1])
def test_a_tie_at_the_sample_alone_is_a_border_on_either_side(attempt):
    s = Setting(attempt, a=2, b=2)
    wide = [s.form(k * a, x=-1) for k in range(2, 2 + simplex.FEWEST_FOR_HIGHS)]
    optimum = s.solve(s.form(x=1), s.form(a, x=-1), s.form(b, x=-1), *wide)
    least = min((a, b), key=lambda symbol: s.field.values[symbol].mid())
    assert s.write(optimum.value) == least
    assert s.conditions(optimum) == {"a <= b" if least == a else "a >= b"}
    assert len(optimum.tight) == 1


def test_a_tie_that_is_an_identity_needs_no_condition_and_can_share_the_proof():
    s = Setting(a=2)
    f = s.form
    optimum = s.solve(f(x=1), f(a, x=-1, y=1), f(a, x=-1, y=-1), f(a, x=-1))
    assert len(optimum.multipliers) < len(optimum.tight) == 3
    shared = spread(optimum)
    assert {s.write(x) for x in shared.multipliers.values()} == {sympy.Rational(1, 3)}
    assert s.conditions(shared) == set()


def test_free_variables_are_eliminated_where_no_one_formula_serves():
    s = Setting(a=1, b=2, c=5)
    f = s.form
    optimum = s.solve({}, f(-a, y=1), f(-b, y=1), f(c, y=-1), f(7 * a, y=-1))
    witness = certify(s.write, optimum)
    assert set(map(as_text, state_conditions(s.write))) == {"a <= c", "b <= c", "a >= b/7"}
    assert set(s.field.definitions[witness(f(y=1))].args) == {a, b}


def test_an_optimum_that_is_not_unique_says_so():
    s = Setting(a=2)
    f = s.form
    optimum = s.solve(f(x=1, y=1), f(a, x=-1, y=-1), f(x=1), f(y=1))
    assert not optimum.unique
    assert {s.write(optimum(f(x=1))), s.write(optimum(f(y=1)))} == {0, a}
    assert not s.solve(f(x=1, y=1), f(a, x=-1, y=-1)).unique


def test_infeasible_and_unbounded_are_told_apart():
    s = Setting(a=2)
    f = s.form
    with pytest.raises(Infeasible) as caught:
        s.solve(f(y=1), f(9, x=-1), f(-2 * a, x=1), f(a, x=-1), f(y=1))
    assert sorted(caught.value.names) == ["row 1", "row 2"]
    with pytest.raises(Infeasible):
        s.solve({}, equations={1: f(a, x=1), 2: f(x=1)})
    with pytest.raises(Unbounded):
        s.solve(f(y=1), f(a, x=-1), f(x=1, y=1))


def test_a_parabola_touches_at_its_exact_place():
    s = Setting(a=1, b=3)
    optimum = s.solve(
        s.form(k=1), parabolas={"p": Parabola(s.form(a**2), s.form(b**2), s.form(k=1))}
    )
    assert s.write(optimum.value) == (a + b) ** 2
    assert s.write(optimum.positions["p"]) == a / (a + b)


def test_only_slacks_that_follow_from_others_are_pruned():
    s = Setting(a=1, b=2, c=3)
    slacks = [k * (b - a) + (20 - k) * (c - b) + k % 2 * c for k in range(21)]
    require_all(s.field, map(s.field.read, slacks))
    assert {s.write(s.field.whole(f.polynomial)) for f in s.field.required} == {b - a, c - b}


@pytest.mark.parametrize("misled", [False, True])
@settings(max_examples=40, derandomize=True, deadline=None)
@given(seed=st.integers(0, 10**6))
def test_degenerate_programmes_agree_with_highs_whatever_basis_the_floats_suggest(misled, seed):
    draw, s = random.Random(seed), Setting()
    table = np.array([[draw.choice([-2, -1, 0, 0, 1]) for _ in range(4)] for _ in range(15)])
    limits = [draw.choice([0, 1, 1, 2, 2, 3, 3, 4, 4, -1]) for _ in table[1:]]
    goal, *rows = (
        s.form(limit, **dict(zip("wxyz", map(int, row), strict=True)))
        for row, limit in zip(table, [0, *limits], strict=True)
    )
    expected = linprog(
        -table[0], -table[1:], limits, bounds=(None, None), options={"presolve": False}
    )
    with pytest.MonkeyPatch.context() as patch:
        if misled:
            patch.setattr(
                simplex,
                "likely_basis",
                lambda _, rows: (draw.sample(range(len(rows)), 4), [], set()),
            )
        if expected.status:
            with pytest.raises({2: Infeasible, 3: Unbounded}[expected.status]):
                s.solve(goal, *rows)
            return
        optimum = s.solve(goal, *rows)
    assert float(optimum.value.value) == pytest.approx(-expected.fun, abs=1e-9)
    assert all(optimum(row).sign >= 0 for row in rows)
    assert all(x.sign > 0 for x in optimum.multipliers.values())
    terms = ((x, optimum.programme.inequalities[n]) for n, x in optimum.multipliers.items())
    assert combined((1, goal), *terms, (-1, {ONE: optimum.value})) == {}

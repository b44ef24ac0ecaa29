from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sympy import Rational, Symbol, cos, sqrt, symbols

import symplast
from symplast import InputError, OutOfReach, dimensionless, evaluate, value
from symplast.derivation.values import Values
from symplast.export.python import Emitted
from symplast.forms.points import holds
from symplast.forms.scaled import ratios
from tests.forms.by_hand import equal
from tests.structures import E, M_b, M_c, beta, conditions, h, l

W_bar, theta, alpha = symbols("W_bar theta alpha")


@pytest.fixture(scope="module")
def portal(derived):
    return derived("portal_frame"), dimensionless(derived("portal_frame"))


def test_the_truss_keeps_its_angle_alone(derived):
    form = dimensionless(derived("three_bar_truss_any_angle"))
    assert list(form.sample) == [theta]
    assert dict(form.first_yield) == {"W_bar": 1, "v_bar": 1}
    assert equal(form.collapse["W_bar"], (1 + 2 * cos(theta)) / (1 + 2 * cos(theta) ** 3))
    assert form.collapse["v_bar"] == 1 / cos(theta) ** 2
    assert "W_y = A*sigma_y*(1 + 2*cos(theta)**3)" in " ".join(symplast.to_text(form).split())


def test_the_cantilever_reads_as_in_a_textbook(derived):
    form = dimensionless(derived("rectangular_cantilever"))
    assert not form.sample
    assert form.stages[1].formulas["v_bar"] == (5 - (3 + W_bar) * sqrt(3 - 2 * W_bar)) / W_bar**2
    assert (form.collapse["W_bar"], form.collapse["v_bar"]) == (Rational(3, 2), Rational(20, 9))


def test_a_column_with_roots_gives_the_same_numbers(derived):
    column = derived("nakamura_column_tension")
    form = dimensionless(column)
    assert [p.name for p in form.sample] == ["k", "alpha", "n", "delta_1_bar"]
    end = evaluate(column)
    expected = {f"{n}_bar": end[n] / float(value(column, column.first_yield[n])) for n in end}
    assert evaluate(form) == pytest.approx(expected, rel=1e-12)


@settings(derandomize=True, deadline=None, max_examples=40)
@given(st.lists(st.integers(50, 200), min_size=6, max_size=6))
def test_any_portal_has_the_conditions_and_the_ratios_of_its_groups(portal, percents):
    old, new = portal
    at = {p: x * k / 100 for (p, x), k in zip(old.sample.items(), percents, strict=True)}
    groups = {"h_bar": at[h] / at[l], "M_b_bar": at[M_b] / at[M_c], "beta": at[beta]}
    before, after = Values(old, at), Values(new, groups)
    assert [holds(c, before) for c in old.conditions] == [holds(c, after) for c in new.conditions]
    for name in ("W", "u", "v"):
        ratio = before(old.collapse[name]) / before(old.first_yield[name])
        assert abs(after(new.collapse[f"{name}_bar"]) - ratio) <= 1e-40 * abs(ratio)


def test_the_other_writers_take_it(portal, tmp_path):
    old, new = portal
    assert symplast.verify(new, points=2).ok
    assert symplast.to_json(new)["load_variables"] == ["W_bar"]
    assert r"\bar{W}" in symplast.to_equations(new)
    symplast.save(new, tmp_path / "form.json")
    assert symplast.load(tmp_path / "form.json").collapse == new.collapse
    W_y, v_y = (float(value(old, old.first_yield[name])) for name in "Wv")
    ratios = np.linspace(0, 1.25, 6)
    found = Emitted(new).along(1, ratios, {})["v_bar"]
    assert found * v_y == pytest.approx(Emitted(old).along(1, ratios * W_y, {})["v"], rel=1e-12)


def test_own_groups_and_scales(hardening):
    form = dimensionless(hardening, groups={"alpha": "Et/E"}, scales={"W": "A*sigma_y"})
    assert dict(form.sample) == {alpha: Rational(1, 50)}
    assert equal(form.first_yield["W_bar"], 1 + 1 / sqrt(2))
    assert equal(form.stages[2].formulas["v_bar"].diff(W_bar), (2 - sqrt(2)) / alpha)
    assert conditions(form) == {"alpha < 1"}


def test_a_scale_of_another_kind_leaves_one_more_group(hardening):
    assert len(dimensionless(hardening).sample) == 1
    assert len(dimensionless(hardening, scales={"v": l}).sample) == 2


def test_a_print_form_is_kept_under_the_bar(hardening):
    form = dimensionless(hardening.with_symbols({"v": r"\Delta"}))
    assert form.symbols["v_bar"] == r"\overline{\Delta}"


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"scales": {"u": "l"}}, "unknown load variable or output 'u'"),
        ({"scales": {"v": "l - 1000"}}, "the scale of v: it is zero"),
        ({"scales": {"v": "W"}}, "W is no parameter"),
        ({"groups": {"E": "Et/E"}}, "uses that name already"),
        ({"groups": {"2a": "Et/E"}}, "is no name"),
        ({"groups": {"p": Symbol("Et") / E, "q": "E/Et"}}, "the group q: it follows from"),
    ],
)
def test_bad_requests(hardening, options, message):
    with pytest.raises(InputError, match=message):
        dimensionless(hardening, **options)


def test_a_wrong_rewriting_is_not_returned(hardening, monkeypatch):
    def spoiled(form):
        first, *others = form.stages
        return replace(form, stages=(replace(first, end=first.end * Rational(1001, 1000)), *others))

    monkeypatch.setattr(ratios, "with_positive_brackets", spoiled)
    with pytest.raises(OutOfReach, match="not confirmed: W_bar"):
        dimensionless(hardening)


def test_one_with_dead_load_is_verified(derived):
    assert symplast.verify(dimensionless(derived("nakamura_column_mechanism")), points=0).ok


def test_its_definitions_are_set_as_mathematics(portal):
    equations = symplast.to_equations(portal[1])
    assert r"\label{eq:def-W-y}" in equations
    assert "**" not in equations + symplast.to_latex(portal[1])

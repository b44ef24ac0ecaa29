import math

import mpmath
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st
from sympy import Rational, S, cos, exp, log, oo, pi, sin, sqrt, symbols, tan

from symplast import InputError, OutOfReach, State, limit_of, series_of
from symplast.algebra.printing import as_text
from symplast.derivation import Abbreviation, Root, Stage, Zone
from symplast.derivation.values import Values
from symplast.forms.expansion import expander
from symplast.forms.traversal import scope
from tests.forms.by_hand import equal, explicit
from tests.implicit import W, a, b, coupled, one_leg, x
from tests.structures import A, E, h, l, sigma_y

Et, theta, n, r, delta, epsilon_y = symbols("Et theta n r delta epsilon_y")


def line(form):
    return form.stages[0].formulas.lines["v"]


def test_without_hardening_the_truss_is_the_perfectly_plastic_one(hardening, derived):
    form, plastic = limit_of(hardening, Et, 0), derived("three_bar_truss")
    assert (form.approach.side, form.holds, form.conditions) == ("above", True, ())
    for found, stage in zip(form.stages, plastic.stages, strict=False):
        assert equal(found.formulas["v"], stage.formulas["v"])
        assert equal(found.borders["end"], stage.end)
    assert form.stages[2].formulas["v"] == oo
    assert "no finite limit for v in stage 3" in form.notes[0]


def test_a_series_shows_how_the_deflection_grows(hardening):
    pole, _ = series_of(hardening, Et, 0, 0).stages[2].formulas.lines["v"].terms
    assert equal(pole, (2 - sqrt(2)) * l * (W - (1 + sqrt(2)) * A * sigma_y) / (A * Et))


def test_a_stage_that_shrinks_has_no_formulas(derived):
    form = series_of(derived("three_bar_truss_any_angle"), theta, 0, 2)
    collapse = form.results["collapse"].lines["W"]
    assert collapse.terms == (3 * A * sigma_y, -A * sigma_y * theta**2)
    assert collapse.remainder in (theta**3, theta**4)
    assert not form.stages[1].formulas
    assert "shrinks to a point" in form.stages[1].remark


def test_conditions_that_fail_near_the_limit_are_named(derived):
    form = limit_of(derived("portal_frame"), "beta", 0)
    assert not form.holds
    assert as_text(form.verdict.failed[0]) == "beta >= M_c*l/(2*h*(M_b + M_c))"
    assert form.verdict.kept == form.verdict.failed[:1]
    assert form.stages[2].remark == "In the limit it would end before it starts."
    assert "WARNING" in str(form)
    assert r"\textbf{Warning:}" in form.to_latex()
    assert form.to_json()["limit"]["holds"] is False


def test_conditions_go_to_their_limits():
    form = limit_of(explicit(a * W, conditions=(b + a > 3, sin(a) * b >= a, b < 9)), a, 0)
    assert list(map(as_text, form.conditions)) == ["b > 3", "b > 1", "b < 9"]
    assert form.verdict.level == (sin(a) * b >= a,)


def test_what_a_zone_demands_is_checked_near_the_limit():
    zone = Zone("bar", "elastic", x, S.Zero, S.One, {}, (a - x * W,))
    stage = Stage(1, "W", W, S.Zero, S.One, 1, "", State({"W": W, "v": a * W}), zones=(zone,))
    case = one_leg([stage], [])
    assert limit_of(case, a, 3).holds
    assert "throughout its stages is not confirmed" in " ".join(str(limit_of(case, a, 0)).split())


def test_a_small_axial_force_takes_six_fifths_of_itself_from_the_stiffness(derived):
    form = series_of(derived("nakamura_column_mechanism"), n, 0)
    stiffness = form.stages[1].formulas.lines["q"]
    assert form.approach.side == "below"
    assert stiffness.terms == (3 * delta * h**2 / (4 * epsilon_y), 6 * delta * n / 5)
    assert stiffness.remainder == n**2


def test_a_slender_column_fails_at_eulers_stress(derived):
    form = series_of(derived("fritsche_column"), "lambda", math.inf, 2)
    assert form.results["peak"]["sigma"] == pi**2 * E / sympy.Symbol("lambda") ** 2


def test_a_root_that_is_solved_in_the_limit_brings_its_condition(derived):
    form = limit_of(derived("fritsche_column"), "m", 0)
    assert form.results["peak"]["sigma"] == sympy.Symbol("sigma_F")
    assert list(map(as_text, form.conditions)) == ["E >= lambda**2*sigma_F/pi**2"]


def test_a_root_through_a_later_entry_gives_lamberts_series():
    where = [Root(r, a * W - x, S.Zero, oo, None), Abbreviation(x, r * exp(r))]
    found = line(series_of(explicit(r, where), a, 0, 4))
    z = a * W
    assert found.terms == (z, -(z**2), 3 * z**3 / 2, -8 * z**4 / 3)


def test_a_root_that_stays_implicit():
    form = series_of(explicit(r * W, [Root(r, cos(r) - r + a, S.Zero, b, None)]), a, 0)
    (root,) = form.where
    assert equal(line(form).formula, W * (root.symbol + a / (1 + sin(root.symbol))))
    dottie = Values(scope(form.derivation, form.where))(root.symbol)
    assert float(dottie) == pytest.approx(0.7390851332151607)


@pytest.mark.parametrize(
    ("formula", "point", "side", "limit"),
    [
        (W * sympy.Abs(a - b) / (a - b), b, None, -W),
        (W * sympy.Abs(a - b) / (a - b), "b", "above", W),
        (W * tan(a), pi / 2, None, -oo),
        (W * tan(a), pi / 2, "below", oo),
        ((sin(a) - a * cos(a)) * W / a**3, 0, None, W / 3),
        ((1 + W / a) ** a, "oo", None, exp(W)),
        (W + a**b, 0, None, W),
        ((sin(b) ** 2 + cos(b) ** 2 - 1 + a * W) / a, 0, None, W),
    ],
)
def test_limits_from_one_side(formula, point, side, limit):
    assert line(limit_of(explicit(formula), a, point, side=side)).formula == limit


def test_an_infinite_limit_whose_sign_changes_in_the_stage():
    found = line(limit_of(explicit((2 * W - 1) / a), a, 0)).formula
    assert [found.subs(W, k) for k in (0, 1)] == [-oo, oo]


def test_a_term_that_vanishes_only_at_the_sample_is_kept():
    assert line(limit_of(explicit((b - 5) * W + a), a, 0)).formula.has(b)


def test_fractional_powers_and_exact_sums():
    found = line(series_of(explicit(W * sqrt(a + a**2)), a, 0, 2))
    assert found.terms == (W * sqrt(a), W * a ** Rational(3, 2) / 2)
    assert found.remainder == a ** Rational(5, 2)
    assert line(series_of(explicit(W * (1 + a) ** 2), a, 0, 2)).remainder is None


def test_the_distance_from_the_point_keeps_its_brackets():
    assert "v = 25 - 10*(5 - a) + (5 - a)**2\n" in str(series_of(explicit(a**2), a, 5, 2))
    assert "v = b + (a - b)\n" in str(series_of(explicit(a), a, b, side="above"))


FORMULAS = st.recursive(
    st.sampled_from([a, a**2, a / 3, S(2)]),
    lambda parts: st.one_of(
        st.builds(lambda p, q: p - 2 * q, parts, parts),
        st.builds(lambda p, q: p * q, parts, parts),
        st.builds(lambda p, q: p / (1 + q**2), parts, parts),
        st.builds(lambda f, p: f(a * p), st.sampled_from([sin, cos, tan, exp, sympy.asinh]), parts),
        st.builds(lambda p: sqrt(4 + a * p) + log(1 + a * p), parts),
    ),
    max_leaves=5,
)


@settings(derandomize=True, deadline=None, max_examples=30)
@given(FORMULAS, st.integers(0, 4))
def test_any_formula_has_the_coefficients_that_mpmath_finds(formula, order):
    found = line(series_of(explicit(formula), a, 0, order)).formula
    with mpmath.workdps(30):
        expected = mpmath.taylor(sympy.lambdify(a, formula, "mpmath"), 0, order)
    coefficients = [float(found.coeff(a, k)) for k in range(order + 1)]
    assert coefficients == pytest.approx([float(c) for c in expected], abs=1e-12)


@pytest.mark.parametrize(
    ("case", "cause"),
    [
        (explicit(W * sin(1 / a)), r"v in stage 1: the argument of sin\(1/a\) grows without bound"),
        (explicit(W * log(a)), "goes as a logarithm"),
        (explicit(W / a**b), "at a power that is no number"),
        (explicit(sympy.Integral(exp(a * x), (x, 0, W))), "cannot be expanded"),
        (explicit(sympy.acos(1 - a * W)), "is singular in the limit"),
        (coupled(), "one of several roots that are found together"),
    ],
)
def test_what_is_out_of_reach_is_named(case, cause):
    with pytest.raises(OutOfReach, match=cause) as caught:
        limit_of(case, a, 0)
    assert caught.value.partial is None


def test_the_stages_before_an_obstacle_are_kept(derived):
    with pytest.raises(OutOfReach, match="the end of stage 3") as caught:
        limit_of(derived("nakamura_column_tension"), "alpha", 0)
    partial = caught.value.partial
    assert (len(partial.stages), list(partial.results)) == (2, ["first_yield"])
    assert "UNFINISHED" in str(partial)


@pytest.mark.parametrize(
    ("error", "arguments", "side", "message"),
    [
        (InputError, ("W", 0), None, "unknown parameter 'W'"),
        (InputError, (a, "2*a"), None, "cannot hold a itself"),
        (InputError, (a, "W"), None, "W is no parameter"),
        (InputError, (a, "sqrt(-b)"), None, "not a real number"),
        (InputError, (a, 0, -1), None, "whole number"),
        (InputError, (a, 0), "left", "the side is"),
        (InputError, (a, oo), "above", "nothing lies above oo"),
        (OutOfReach, (a, 0, 7), None, "order 6 at most"),
        (OutOfReach, (a, -1), None, "hold for positive a"),
        (OutOfReach, (a, "-oo"), None, "hold for positive a"),
        (OutOfReach, (a, 0), "below", "hold for positive a"),
    ],
)
def test_bad_requests(error, arguments, side, message):
    with pytest.raises(error, match=message):
        series_of(explicit(a * W), *arguments, side=side)


@pytest.mark.parametrize("order", [0, 1, 6])
def test_a_wrong_last_term_is_not_returned(monkeypatch, order):
    def spoiled(function, k):
        return function(expander.ARGUMENT) / math.factorial(k) * (101 if k == order else 100) / 100

    monkeypatch.setattr(expander, "_taylor_term", spoiled)
    with pytest.raises(OutOfReach, match="v in stage 1 is not confirmed"):
        series_of(explicit(W * exp(a)), a, 0, order)

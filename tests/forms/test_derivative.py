from dataclasses import replace

import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st
from sympy import Abs, Integral, Max, Rational, S, cos, exp, sin, symbols

from symplast import InputError, OutOfReach, State, derivative_of, derive, evaluate
from symplast.derivation import Stage
from symplast.derivation.values import Values
from symplast.forms.rates import chain
from symplast.forms.traversal import scope
from tests.forms.by_hand import equal, explicit
from tests.implicit import W, a, b, coupled, nested, one_leg, t, x
from tests.structures import A, E, fan, l, sigma_y

theta = symbols("theta")
STEP = Rational(1, 10**5)


def number(form, formula, **at):
    return float(Values(scope(form.derivation, form.where), at)(formula))


def difference(derivation, parameter, name, leg=1, at=None):
    """By `evaluate`, which finds the point of the leg anew for each value of the parameter."""
    own = derivation.sample[parameter]
    fresh = tuple(replace(e, value=None) if hasattr(e, "value") else e for e in derivation.where)
    samples = ({**derivation.sample, parameter: own * (1 + step)} for step in (STEP, -STEP))
    up, down = (evaluate(replace(derivation, sample=s, where=fresh), leg, at) for s in samples)
    return (up[name] - down[name]) / float(2 * STEP * own)


def test_the_truss_in_its_angle(derived):
    form = derivative_of(derived("three_bar_truss_any_angle"), "theta")
    assert form.results["collapse"]["W"] == -2 * A * sigma_y * sin(theta)
    assert form.stages[0].borders["end"] == -6 * A * sigma_y * cos(theta) ** 2 * sin(theta)
    expected = 3 * l * (W - A * sigma_y) * sin(theta) / (2 * A * E * cos(theta) ** 4)
    assert (form.stages[1].fixed, dict(form.stages[1].formulas)) == ("W", {"v": expected})


def test_an_event_moves_while_a_point_of_a_stage_does_not(derived):
    form = derivative_of(derived("three_bar_truss_any_angle"), sigma_y)
    assert form.stages[0].formulas["v"] == 0
    assert form.results["first_yield"]["v"] == l / E


def test_a_parametric_stage_holds_the_load_and_not_its_variable(derived):
    tube = derived("thick_tube")
    form, stage = derivative_of(tube, b), tube.stages[1]
    assert (stage.variable.name, form.stages[1].fixed) == ("c", "p")
    load = Rational(number(form, stage.formulas["p"], c=60))
    found = number(form, form.stages[1].formulas["u_a"], c=60)
    assert found == pytest.approx(difference(tube, b, "u_a", at=("p", load)), rel=1e-7)
    residual = number(form, form.results["residual"]["u_a"])
    assert residual == pytest.approx(difference(tube, b, "u_a", leg=2), rel=1e-7)


def test_roots_within_roots():
    case = nested()
    form = derivative_of(case, a)
    assert number(form, form.ends[1]["v"]) == pytest.approx(difference(case, a, "v"), rel=1e-7)
    assert form.ends[1]["W"] == 0
    assert "dt_1_da solves" in str(form)


def test_roots_that_are_found_together():
    case = coupled()
    form = derivative_of(case, a)
    found = number(form, form.stages[0].formulas["v"], W=2)
    assert found == pytest.approx(difference(case, a, "v", at=("W", 2)), rel=1e-7)


def test_an_integral_whose_end_moves():
    form = derivative_of(explicit(Integral(exp(a * x), (x, 0, a * W))), a)
    expected = ((exp(a**2 * W) - 1) / a).diff(a).subs({a: 2, W: S.Half})
    assert number(form, form.stages[0].formulas["v"], W=S.Half) == pytest.approx(float(expected))


def test_a_load_that_stands_still_cannot_be_held():
    stage = Stage(1, "W", t, S.Zero, S.One, 1, "", State({"W": a, "v": a**2 * t}))
    (found,) = derivative_of(one_leg([stage], []), a).stages
    assert (found.fixed, dict(found.formulas)) == ("t", {"W": 1, "v": 2 * a * t})
    assert found.remark == "W stands still in this stage."


def test_what_is_unbounded_has_no_derivative():
    case = explicit(a * W, results={"collapse": State({"W": a, "v": sympy.oo})})
    form = derivative_of(case, a)
    assert dict(form.results["collapse"]) == {"W": 1}
    assert form.notes == ("v is unbounded at collapse, and has no derivative there.",)


def test_a_sample_on_a_border_is_said_to_be_one_sided():
    assert "from the side" in derivative_of(explicit(a * W, conditions=(a >= 2,)), a).notes[0]


FORMULAS = st.recursive(
    st.sampled_from([a, b, W, a * W, S(3)]),
    lambda parts: st.one_of(
        st.builds(lambda p, q: p + 2 * q, parts, parts),
        st.builds(lambda p, q: p * q, parts, parts),
        st.builds(lambda p, q: p / (1 + q**2), parts, parts),
        st.builds(lambda f, p: f(p / 7), st.sampled_from([sin, sympy.tanh, sympy.atan]), parts),
        st.builds(lambda p: (1 + p**2) ** (a / 5), parts),
    ),
    max_leaves=4,
)


@settings(derandomize=True, deadline=None, max_examples=20)
@given(FORMULAS)
def test_any_formula_as_sympy_differentiates_it(formula):
    assert equal(derivative_of(explicit(formula), a).stages[0].formulas["v"], formula.diff(a))


def test_an_absolute_value_is_real():
    form = derivative_of(explicit(W * Abs(a - b)), a)
    assert number(form, form.stages[0].formulas["v"], W=3) == -3


def test_refusals(hardening):
    with pytest.raises(InputError, match="unknown parameter 'et'; did you mean Et"):
        derivative_of(hardening, "et")
    with pytest.raises(InputError, match="of a Derivation, not of a Form"):
        derivative_of(derivative_of(hardening, "Et"), "Et")
    with pytest.raises(OutOfReach, match="has a corner"):
        derivative_of(explicit(W * Max(a, b)), a)
    with pytest.raises(OutOfReach, match="no real value on one side"):
        derivative_of(explicit(W * sympy.sqrt(a - 2)), a)


def test_a_special_case_has_no_derivative():
    with pytest.raises(OutOfReach, match=r"only in the special case b = 5\*a/2"):
        derivative_of(explicit(a * W, conditions=(sympy.Eq(b, 5 * a / 2),)), a)
    with pytest.raises(OutOfReach, match="only for a = 0"):
        derivative_of(derive(fan(offsets=(-l, a, l), sample={a: 0})), a)


def test_a_wrong_derivative_is_not_returned(monkeypatch):
    right = chain._partial
    monkeypatch.setattr(chain, "_partial", lambda f, k: right(f, k) * (1 + STEP**3))
    with pytest.raises(OutOfReach, match="derivative of v in stage 1 is not confirmed"):
        derivative_of(explicit(W * a**3), a)

from dataclasses import replace
from functools import cache

import mpmath
import numpy as np
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from sympy import Integral, Rational, S, sqrt

from symplast.derivation import Abbreviation, CoupledRoot, Root, Stage, State, Zone, evaluate, value
from symplast.export import to_python
from symplast.export.python import Emitted
from tests.implicit import W, a, b, column, coupled, nested, one_leg, t, x

r, p, q = sympy.symbols("r p q")


def load(derivation):
    return Emitted(derivation).module


@cache
def column_module(sign):
    return load(column(sign * Rational(3, 10)))


def explicit(deflection, where=(), end=1, **parts):
    formulas = State({"W": W, "v": S(deflection)})
    parts = parts or {"growing": (W,)}
    return one_leg([Stage(1, "W", W, S(0), S(end), 1, "", formulas, **parts)], where)


def assert_agrees(derivation, arguments, formulas=None, **parameters):
    """The emitted leg is within 1e-12 of the largest value, against 40 digits."""
    exact = {sympy.Symbol(name): Rational(number) for name, number in parameters.items()}
    moved = replace(derivation, sample={**derivation.sample, **exact})
    name = derivation.stages[0].argument
    expected = [evaluate(moved, 1, (name, argument)) for argument in arguments]
    for key, found in (formulas or load(derivation)).leg_1(arguments, **parameters).items():
        wanted = np.array([state[key] for state in expected])
        assert_allclose(found, wanted, rtol=0, atol=1e-12 * np.abs(wanted).max())


@pytest.mark.parametrize("single", [True, False])
def test_side_equations_and_an_event_that_needs_them(single):
    case = nested(single)
    assert_agrees(nested(), [0, 1e-12, 1e-5, 1, 4.9999999, 5], load(case))


def test_points_and_parameters_broadcast():
    formulas, loads, strengths = load(nested()), np.array([0.5, 3, 4.5, 6]), np.array([1, 2, -1])
    found = formulas.leg_1(loads[:, None], a=strengths, b=[4, 5, 5])["v"]
    assert_array_equal(np.isnan(found), [[0, 0, 1], [0, 0, 1], [1, 0, 1], [1, 1, 1]])
    assert_allclose(found[:, 0], formulas.leg_1(loads, a=1, b=4)["v"], rtol=1e-13)
    assert formulas.leg_1([])["v"].shape == formulas.leg_1(1, a=[])["v"].shape == (0,)
    assert formulas.borders(1, b=[4, 5]).tolist() == [[0, 0], [4, 5]]
    assert formulas.results(b=[4, -1])["end_1"]["W"][0] == 4


def test_more_parameter_sets_than_one_block():
    strengths = np.linspace(1, 3, 450)
    found = load(explicit(a * W)).leg_1(0.5, a=strengths)["v"]
    assert_array_equal(found, strengths / 2)


def test_coupled_roots():
    assert_agrees(coupled(), [0, 1e-9, 0.1, 1, 3])


def test_coupled_roots_that_do_not_exist_are_nan():
    group = [
        CoupledRoot(p, p**2 + 3 - 2 * a, (p, q), a, None),
        CoupledRoot(q, q - p, (p, q), a, None),
    ]
    assert_allclose(load(explicit(q, group)).leg_1(0.5, a=[2, 1])["v"], [1, np.nan], rtol=1e-13)


@pytest.mark.parametrize("single", [True, False])
@pytest.mark.parametrize(
    ("equation", "stop", "solution"),
    [
        (a * W / 10**12 - sympy.sinh(r), 1, sympy.asinh(a * W / 10**12)),
        (r * (W / 10**12 - r), 1, W / 10**12),
        (W - r**2, 2, sqrt(W)),
        (W - r**2, sqrt(W), sqrt(W)),
        ((W / 2 - r) * (1 - r), 1, W / 2),
        (sqrt(W - r), 2, W),
        (W - r / (1 - r), 1, W / (1 + W)),
        (10**6 * W - r, sympy.oo, 10**6 * W),
    ],
)
def test_roots_at_the_ends_and_next_to_them(equation, stop, solution, single):
    loads, root = np.array([0, 0.01, 0.3, 1]), Root(r, equation, S(0), S(stop), None, single)
    expected = sympy.lambdify(W, solution.subs(a, 2))(loads)
    found = load(explicit(r, [root])).leg_1(loads)["v"]
    assert_allclose(found, expected, rtol=0, atol=1e-12 * expected.max())


@pytest.mark.parametrize(
    ("integrand", "exact"),
    [
        (sqrt(p**2 - x**2), np.pi / 4),
        (p * (x**2 - p**2) / (x - p) / (x + p), 1),
        (p * sympy.sin(x / p) * p / x, 0.946083070367183),
    ],
)
def test_integrals(integrand, exact):
    case = explicit(Integral(integrand, (x, 0, p)), [Abbreviation(p, a * W)])
    loads = np.array([0, 0.2, 1])
    assert_allclose(load(case).leg_1(loads)["v"], exact * (2 * loads) ** 2, rtol=1e-13)


@pytest.mark.parametrize(
    ("end", "load_", "at"),
    [
        (S(1), t / (1 - t), [0, 0.5, 0.999, 1 - 1e-9]),
        (None, t**2, [0, 1, 999**0.5, (1e9 - 1) ** 0.5]),
        (None, 1000 * t / (1 + t), [0, 1 / 999, 999, np.nan]),
        (S(1), 999 * t * (1 - t**2) / (2 - 2 * t), [0, (1 / 4 + 2 / 999) ** 0.5 - 0.5, 1, np.nan]),
    ],
)
def test_a_stage_that_is_singular_at_its_far_end(end, load_, at):
    stage = Stage(1, "W", t, S(0), end, 1, "", State({"W": load_, "v": t}), growing=(t,))
    assert_allclose(load(one_leg([stage], [])).leg_1([0, 1, 999, 1e9 - 1])["v"], at, rtol=1e-12)


def test_a_long_chain():
    links = sympy.symbols("c:1500")
    where = [Abbreviation(c, d + a) for c, d in zip(links, (W, *links), strict=False)]
    assert load(explicit(links[-1], where)).leg_1(0.5)["v"] == 3000.5


def zone(end=1, margins=(), growing=()):
    return {"zones": (Zone("bar", "elastic", x, S(0), S(end), {"u": x * W}, margins, growing),)}


@pytest.mark.parametrize(
    "parts",
    [
        zone(margins=(a - 2 * W * x,)),
        zone(margins=(a - 2 * sympy.sin(2 * x),)),
        zone(end=a - 2 * W),
        zone(end=W, growing=(x * W * (a - W),)),
        {"growing": (W * (a - W),)},
        {"growing": (W,), "throughout": (a >= 2 * W,)},
    ],
)
def test_what_a_stage_demands_is_a_condition(parts):
    formulas = load(explicit(W, **parts))
    assert_array_equal(formulas.holds(a=[2.001, 2, 1.999]), [True, True, False])
    assert np.isnan(formulas.leg_1(0.1, a=1.999)["v"])


def test_a_margin_is_held_to_nine_digits_at_the_ends():
    formulas = load(explicit(W, **zone(margins=(a - 2 * W * x,))))
    assert_array_equal(formulas.holds(a=[2 - 1e-10, 2 - 1e-8]), [True, False])


def test_an_argument_that_turns_back_fails():
    stage = Stage(1, "W", t, S(0), S(1), 1, "", State({"W": t * (a - t), "v": t}), growing=(t,))
    assert_array_equal(load(one_leg([stage], [])).holds(a=[2, 1.99]), [True, False])


def test_fields_and_zones():
    case = column()
    emitted, stage = Emitted(case), case.stages[1]
    tip = float(value(case, stage.formulas["v"], {t: Rational(1, 10)}))
    places = np.array([-0.1, 0, 0.05, 0.1, 0.5, 1, 1.1])
    expected = [
        float(
            value(case, stage.zones[int(place > 0.1)].fields["m"], {t: Rational(1, 10), x: place})
        )
        for place in places[1:-1]
    ]
    found = emitted.fields(1, [[tip], [1e3]], places, {})["m"]
    assert_allclose(found, [[np.nan, *expected, np.nan], [np.nan] * 7], atol=1e-12)
    assert np.isnan(emitted.fields(1, tip, 0.5, {}, body="beam")["m"])
    zones = emitted.zones(1, [0, tip], {})
    assert [(z["stage"], z["state"]) for z in zones] == [
        (1, "elastic"),
        (2, "hardening"),
        (2, "elastic"),
    ]
    assert_allclose(
        [z["end"] for z in zones], [[1, np.nan], [np.nan, 0.1], [np.nan, 1]], rtol=1e-12
    )


@pytest.mark.parametrize(
    "parameters",
    [
        {},
        {"n": -1e-12},
        {"n": -1e-30},
        {"n": 1e-12},
        {"n": 0.3, "alpha": 1e-4},
        {"n": -1e-12, "alpha": 1e-10},
    ],
)
def test_the_column_stays_accurate_as_the_axial_force_or_the_hardening_vanishes(parameters):
    sign = 1 if parameters.get("n", -1) > 0 else -1
    formulas = column_module(sign)
    _, first, last = formulas.borders(1, **parameters)
    arguments = [first / 2, first * 1.001, (first + last) / 2, last]
    assert_agrees(column(sign * Rational(3, 10)), arguments[:2], formulas, **parameters)
    assert_agrees(column(sign * Rational(3, 10)), arguments[2:], formulas, **parameters)


@settings(derandomize=True, deadline=None, max_examples=8)
@given(st.lists(st.floats(-15, -1), min_size=2, max_size=2))
def test_each_parameter_set_gets_the_digits_it_needs(powers):
    forces = -(10.0 ** np.array(powers))
    found = column_module(-1).leg_1(0.001, n=forces)["W"]
    with mpmath.workdps(60):
        waves = [mpmath.sqrt(-mpmath.mpf(n) / 2) for n in forces]
        expected = [float(0.002 * k**3 / (mpmath.tan(k) - k)) for k in waves]
    assert_allclose(found, expected, rtol=1e-12)


def test_cosh_does_not_overflow():
    case = explicit(sympy.cosh(a * W) / sympy.sinh(a * W + 1))
    found = load(case).leg_1(0.9, a=[1e3, 1e6])["v"]
    assert_allclose(found, np.exp(-1), rtol=1e-13)


def test_nan_where_no_number_is_long_enough():
    tiny = sympy.exp(-a)
    formulas = load(explicit(W * (sympy.sin(1 / tiny) + 2)))
    assert_array_equal(np.isnan(formulas.leg_1(0.5, a=[2, 1000])["v"]), [False, True])


def test_work_on_the_parameters_is_done_once():
    formulas, calls = load(nested()), []
    history = formulas._history
    formulas._history = lambda *arguments: calls.append(1) or history(*arguments)
    first = formulas.leg_1(1.0)["v"]
    built = len(calls)
    assert formulas.holds()
    assert formulas.leg_1(1.0, a=2)["v"] == first
    assert len(calls) == built == 2


def test_a_truss_gets_none_of_this():
    source = to_python(explicit(a * W + b, growing=()))
    assert "_root" not in source
    assert "_Wide" not in source


@pytest.mark.parametrize(
    ("case", "loads"),
    [
        (nested(), [0, 2, 5]),
        (coupled(), [0, 1, 3]),
        (explicit(Integral(sqrt(W - x) * x, (x, 0, W))), [0, 0.5, 1]),
    ],
)
def test_without_a_long_double_and_on_long_numbers_alone(case, loads):
    short, long = load(case), load(case)
    short._rungs = lambda _: [short._ShakenReal(float), short._DOUBLE, short._WideReal(288)]
    long._rungs = lambda _: [long._Real(np.longdouble), long._WideReal(288), long._WideReal(576)]
    for formulas in (short, long):
        assert_agrees(case, loads, formulas)


def test_a_root_keeps_its_digits_for_a_formula_that_cancels():
    where = [Root(r, 1 + a * W - r**3, S(0), S(2), None, True)]
    case = explicit((r - 1 - a * W / 3) / a**2, where)
    found = load(case).leg_1([0.5, 1], a=1e-15)["v"]
    assert_allclose(found, [-1 / 36, -1 / 9], rtol=1e-12)


def test_a_formula_that_is_singular_at_a_border():
    stages = [
        Stage(1, "W", W, S(0), S(1), 1, "", State({"W": W, "v": W * (W - 1) / (W - 1) ** a})),
        Stage(1, "W", t, S(0), S(1), 1, "", State({"W": sympy.tan(t) / t, "v": t}), growing=(t,)),
    ]
    formulas = load(one_leg(stages, [], {a: S(1)}))
    assert_allclose(formulas.borders(1), [0, 1, np.tan(1)], rtol=1e-15)
    found = formulas.leg_1([1 - 1e-13, 1, 1 + 2.0**-40])["v"]
    assert_allclose(found, [1 - 1e-13, 1, np.sqrt(3) * 2.0**-20], rtol=0, atol=1e-12)


def test_fields_at_a_pole_and_at_a_square_root():
    core = sqrt(3 - 2 * W * (1 - x) / a)
    zones = (Zone("beam", "plastic", x, S(0), S(1), {"kappa": 1 / core, "c": core}),)
    formulas = load(explicit(W, end=3 * a / 2, zones=zones))
    found = formulas.fields(1, 1.05, [0, 1e-9], a=0.7)
    assert_allclose(found["kappa"], [np.nan, 3e-9**-0.5], rtol=1e-12)
    assert_allclose(found["c"], [0, 3e-9**0.5], rtol=0, atol=1e-12)

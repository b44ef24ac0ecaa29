import ast
import inspect
from dataclasses import replace

import numpy as np
import pytest
import sympy
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from sympy import Rational, S, sqrt

import symplast
from symplast.derivation import Abbreviation, Derivation, Root, Stage, State, evaluate
from symplast.export import to_python
from symplast.export.python import Emitted

a, b, k, r, x, W = sympy.symbols("a b k r x W")


def load(derivation):
    return Emitted(derivation).module


def single(deflection, sample=None, start=0, end=10, throughout=(), **parts):
    end = None if end is None else S(end)
    stage = Stage(1, "W", W, S(start), end, 1, "", State({"W": W, "v": S(deflection)}), throughout)
    sample = sample or {a: S(2), b: S(5)}
    return Derivation(
        sample=sample, load_variables=("W",), outputs=("v",), stages=(stage,), **parts
    )


def test_it_imports_numpy_alone(cycle):
    nodes = ast.walk(ast.parse(to_python(cycle)))
    imports = [ast.unparse(n) for n in nodes if isinstance(n, ast.Import | ast.ImportFrom)]
    assert imports == ["import numpy as np"]


def test_legs_broadcast_and_return_the_loads_and_outputs(cycle):
    formulas = load(cycle)
    assert str(inspect.signature(formulas.leg_1)) == "(W, *, a=2, b=5)"
    found = formulas.leg_1([0, 1, 4], a=np.array([[2], [4]]))
    assert list(found) == ["W", "v"]
    c = 1 + np.sqrt(2)
    assert_allclose(found["v"], [[0, c / 2, c * np.sqrt(2)], [0, 0.75, 3]], rtol=1e-15)


@settings(derandomize=True, deadline=None, max_examples=20, suppress_health_check=list(HealthCheck))
@given(st.floats(1.3, 5), st.floats(0, 5), st.sampled_from([1, 2]))
def test_it_agrees_with_high_precision(cycle, strength, argument, leg):
    moved = replace(cycle, sample={a: Rational(strength), b: S(5)})
    expected = evaluate(replace(moved, where=_rooted(moved)), leg, ("W", argument))
    found = getattr(load(cycle), f"leg_{leg}")(argument, a=strength)
    assert found["v"] == pytest.approx(expected["v"], abs=1e-11)


def _rooted(derivation):
    first, root, last = derivation.where
    return first, replace(root, value=sqrt(b / a).subs(derivation.sample).evalf(40)), last


def test_nan_past_the_ends_but_not_at_them(cycle):
    found = load(cycle).leg_2([5.001, 5 + 1e-14, 5, 0, -1e-14, -0.001, np.nan, np.inf])
    assert_array_equal(found["W"], [np.nan, 5, 5, 0, 0, np.nan, np.nan, np.nan])


@pytest.mark.parametrize(
    ("parameters", "holds"),
    [
        ({"a": 5}, True),
        ({"a": 5 + 1e-14}, True),
        ({"a": 5.001}, False),
        ({"b": 8}, False),
        ({"a": -2}, False),
        ({"a": 0, "b": 0}, False),
        ({"a": 100, "b": 300}, True),
        ({"a": 100, "b": 340}, False),
    ],
)
def test_nan_where_a_condition_fails(cycle, parameters, holds):
    assert np.isfinite(load(cycle).leg_1(1, **parameters)["v"]) == holds


def test_a_parameter_keeps_the_sign_of_its_sample():
    found = load(single(a * W, {a: S(-2)})).leg_1(1, a=[-1, 0, 1])
    assert_array_equal(found["v"], [-1, np.nan, np.nan])


@pytest.mark.parametrize("condition", [a**2 - 2 <= 0, k <= 0, b * k <= 0, sympy.Eq(a, sqrt(2))])
def test_a_sample_on_a_border_gives_numbers(condition):
    parts = {"where": (Abbreviation(k, a**2 - 2),), "conditions": (condition,)}
    formulas = load(single(W, {a: sqrt(2), b: S(1)}, **parts))
    assert_array_equal(formulas.holds(a=[np.sqrt(2), np.sqrt(2) + 1e-9]), [True, False])


def test_a_condition_that_fails_only_between_grid_points():
    formulas = load(single(W, throughout=((W - Rational(53, 10)) ** 2 + a >= 1,)))
    assert_array_equal(formulas.holds(a=[1 + 1e-7, 1 - 1e-7]), [True, False])


def test_sections_results_and_borders(cycle):
    formulas, c, root = load(cycle), 1 + np.sqrt(2), np.sqrt(2.5)
    found = formulas.sections(1, [1, 4.5])
    assert_allclose(found["N(bar_1)"], [0.5, 2.25])
    assert_allclose(found["epsilon_p(bar_1)"], [0, c / 2])
    assert_allclose(found["x(AB)"], [np.nan, 1.5])
    assert_allclose(formulas.results(b=[5, 9])["residual"]["v"], [c * (root - 2.5), np.nan])
    assert_allclose(formulas.borders(1), [0, 2, 5])


@pytest.mark.parametrize(
    ("equation", "start", "stop", "solution"),
    [
        ((a - r) * (4 - r), 0, 10, a),
        (r + a, 0, -10, -a),
        (3 - r, 0, 3, S(3)),
        (r * sqrt(a / 10**12 - r), 0, 10, a / 10**12),
        ((r**2 - 2) * (a - r), sqrt(2), 10, a),
        (10**6 * a - r, 0, sympy.oo, 10**6 * a),
    ],
)
def test_roots_on_whole_arrays(equation, start, stop, solution):
    root = Root(r, equation, S(start), S(stop), solution.subs(a, 2).evalf(40))
    numbers = np.array([1.5, 2, 3.3])
    found = load(single(r, where=(root,))).leg_1(1, a=numbers)["v"]
    assert_allclose(found, sympy.lambdify(a, solution)(numbers), rtol=1e-15)


def test_an_endless_parametric_stage():
    stage = Stage(1, "W", x, S(0), None, 1, "", State({"W": a * x / (1 + x), "v": x}))
    formulas = load(replace(single(0), stages=(stage,)))
    assert_allclose(formulas.leg_1([0, 1, 1.999, 3])["v"], [0, 1, 1999, np.nan], rtol=1e-11)


def test_the_end_of_a_leg_is_exact_where_its_formula_is_singular():
    case = single(sqrt(2 - W**2), end=sqrt(2), ends={1: State({"W": sqrt(2), "v": S(0)})})
    assert_array_equal(load(case).leg_1([1, np.sqrt(2)])["v"], [1, 0])


def test_legs_of_no_length():
    case = single(a + W, end=0, ends={2: State({"W": S(0), "v": b})})
    assert_array_equal(load(case).leg_1([0, 1e-9])["v"], [2, np.nan])
    assert_array_equal(load(case).leg_2([0, 1e-9])["v"], [5, np.nan])


def test_huge_coefficients_and_integer_arguments():
    ratio = (10**400 * a + 3 * 10**400 + 1) / (7 * 10**399 * a - b)
    formulas = load(single(ratio + sqrt(10**30 + 1) * W**-20 + a**40 / 10**40, start=1))
    assert formulas.leg_1(10, a=10)["v"] == pytest.approx(13 / 7 + 1e-5 + 1, rel=1e-14)


def test_names_that_collide():
    names = ["lambda", "lambda_", "np", "_all", "t1", "µ", "μ", "σ_y", "results", "leg", "None"]
    symbols = [sympy.Symbol(name) for name in names]
    total = sum(2**power * symbol for power, symbol in enumerate(symbols))
    case = single(total + W * sqrt(total) + 1 / total, dict.fromkeys(symbols, S(1)))
    formulas = load(replace(case, title='"""\\N{ \n', source="\0"))
    expected = "W lambda__ lambda_ np_ _all_ t1 μ_ μ σ_y results leg None_"
    assert list(inspect.signature(formulas.leg_1).parameters) == expected.split()
    assert formulas.leg_1(0, np_=2, leg=2)["v"] == 2563 + 1 / 2563


def test_a_common_term_is_computed_once():
    assert (
        to_python(single(W * sqrt(a + b) + 1 / sqrt(a + b) + sympy.cos(sqrt(a + b)))).count("a + b")
        <= 2
    )


def test_a_warning_and_an_unfinished_derivation_open_the_module():
    source = to_python(single(W, unfinished="two hinges travel"), warning="WRONG")
    assert "WRONG\n\nUNFINISHED: two hinges travel" in ast.get_docstring(ast.parse(source))


@pytest.mark.parametrize("name", ["long " * 20, 'the "first" - of, two + ' * 5])
def test_a_long_name_is_not_broken(name):
    model = symplast.catalogue()["three_bar_truss"]
    members = {name.strip() if key == "middle" else key: x for key, x in model.members.items()}
    derivation = symplast.derive(replace(model, members=members, published=()))
    assert symplast.verify(derivation, points=0).ok

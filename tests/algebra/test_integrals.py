import mpmath
import pytest
from flint import arb
from sympy import Rational, lambdify, symbols

from symplast.algebra.balls import ball
from symplast.algebra.field import Field, generic
from symplast.algebra.integrals import integral, rational_integral
from symplast.algebra.tidy import Writer
from symplast.errors import OutOfReach

a, x = symbols("a x")


def prepared(integrand):
    field = Field({a: Rational(3)})
    variable = field.running(x, generic("x"))
    return field, variable, integrand(field.element(variable), field.read(a))


@pytest.mark.parametrize(
    "integrand",
    [
        lambda x, a: x**3 / (x + a) ** 2,
        lambda x, a: (x + 2) / (x**2 + x + a),
        lambda x, a: (x + a) / (x**2 - a),
        lambda x, a: (x**2 + 1) / (x**3 + x + a),
        lambda x, a: x / (x**3 - 9 * a * x - 30),
        lambda x, a: 1 / ((x**2 + a) ** 2 * (x + 1)),
    ],
)
def test_it_agrees_with_quadrature(integrand):
    field, variable, quantity = prepared(integrand)
    found = integral(Writer(field), quantity, variable, field.one / 4)
    values = field.values | {x: arb(1)}
    expected = float(mpmath.quad(lambdify(x, integrand(x, 3), "mpmath"), [0.25, 1]))
    assert float(ball(found.formula, values)) == pytest.approx(expected, rel=1e-13)
    assert float(ball(found.exponential, values).log()) == pytest.approx(expected, rel=1e-13)


def test_it_knows_when_no_logarithm_is_needed():
    field, variable, quantity = prepared(lambda x, a: 1 / (x + a) ** 2)
    assert Writer(field)(rational_integral(field, quantity, variable)) == -1 / (a + x)
    assert rational_integral(field, quantity * field.element(variable), variable) is None


def test_a_quartic_is_out_of_reach():
    field, variable, quantity = prepared(lambda x, a: 1 / (x**4 + x + a))
    with pytest.raises(OutOfReach):
        integral(Writer(field), quantity, variable, field.zero)


def test_a_name_does_not_hide_that_two_poles_are_one():
    field, variable, pole = prepared(lambda x, a: x + a**2 + 1)
    twin = 2 * (field.element(variable) + field.abbreviated(field.read(a**2 + 1), "c", 2))
    assert not rational_integral(field, 1 / (pole * twin), variable) + 1 / (2 * pole)

"""Derivations written by hand, so that the exporters are tested apart from the engines."""

import pytest
import sympy
from sympy import S, sqrt

from symplast.derivation import Abbreviation, Derivation, Equation, Root, Stage, State, Step

a, b, c, r, s, x, W, v = sympy.symbols("a b c r s x W v")


def state(load, deflection, flow=None, **parts):
    plastic = {} if flow is None else {"epsilon_p(bar_1)": S(flow)}
    return State({"W": S(load), "v": S(deflection)}, {"N(bar_1)": S(load) / 2}, plastic, **parts)


@pytest.fixture
def cycle():
    """Elastic; then W = a*x**2 and v = c*x, up to the root x = sqrt(b/a); then unloading."""
    moving = state(a * x**2, s, s - c, positions={"x(AB)": x})
    top, rest = state(b, c * r, c * (r - 1)), state(0, c * (r - b / a), c * (r - 1))
    return Derivation(
        title="A cycle",
        source="Made up",
        sample={a: S(2), b: S(5)},
        load_variables=("W",),
        outputs=("v",),
        where=(
            Abbreviation(c, 1 + sqrt(a)),
            Root(r, b - a * r**2, S(1), b / a, sqrt(S(5) / 2).evalf(40)),
            Abbreviation(s, c * x),
        ),
        conditions=(a <= b, b < 4 * a),
        stages=(
            Stage(1, "W", W, S(0), a, 1, "bar_1 yields", state(W, c * W / a)),
            Stage(1, "W", x, S(1), r, 1, "W reaches b", moving, (s < 20,)),
            Stage(2, "W", W, b, S(0), -1, "W is 0", state(W, c * (r + (W - b) / a), c * (r - 1))),
        ),
        results={"first_yield": state(a, c), "residual": rest},
        ends={1: top, 2: rest},
        steps=(Step("Statics gives N(bar_1).", (Equation("N(bar_1)", W / 2),)),),
        notes=("Nothing buckles.",),
    )

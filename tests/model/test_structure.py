"""What only the Python API can say, or get wrong. The reader's tests hold the other mistakes."""

import re
from dataclasses import replace

import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

from symplast.errors import InputError
from symplast.model import Bar, Beam, Fall, Force, Model, Published, Rise, Settlement, ux, uy

l = sympy.Symbol("l", positive=True)
EI, M_p, W = sympy.symbols("EI M_p W")
CANTILEVER = Model(
    nodes={"wall": (0, 0), "tip": (l, 0)},
    supports={"wall": "fixed"},
    members={"arm": Beam("wall", "tip", EI, M_p)},
    loads=[Force("tip", Fy=-W)],
    outputs={"v": -uy("tip")},
    sample={l: 2, EI: 100, M_p: 5},
    history=[Rise(W)],
    published=[Published("collapse load", W, M_p / l, state="collapse")],
)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        (
            {"outputs": {"v": uy("tip") / sympy.Symbol("l")}},
            "[outputs] v: two different Symbols are named l",
        ),
        (
            {"loads": [Force("tip", Fx=W, Fy=sympy.Symbol("W", real=True))]},
            "[[loads]] on node tip, Fy: two different Symbols are named W",
        ),
        ({"sample": {"l": 2}}, "[parameters] l: a parameter is a SymPy Symbol"),
        ({"sample": {l: -2}}, "[parameters] l: the sample -2 contradicts"),
        ({"sample": {l: 2j}}, "[parameters] l: 2*I is not a finite real number"),
        ({"sample": {l: float("inf")}}, "[parameters] l: inf is not finite"),
        ({"sample": {l: "2"}}, "[parameters] l: '2' is neither a number"),
        ({"nodes": {"wall": (0, 0), "tip": l}}, "[nodes] tip: a node has two coordinates"),
        ({"nodes": {"wall": (0, 0), "tip": (ux("tip"), 0)}}, "ux(tip) belongs in [outputs]"),
        ({"nodes": {1: (0, 0)}}, "[nodes] 1: 1 is no name"),
        ({"members": {}}, "[members]: the model has none"),
        ({"members": [Beam("wall", "tip", EI)]}, "[members]: expected a mapping"),
        ({"members": {"arm": ("wall", "tip")}}, "[members] arm: expected a Bar or Beam or Rigid"),
        ({"members": {"arm": Bar("wall", "tip", 1, EI)}}, "material: expected a material"),
        ({"loads": Force("tip", Fy=W)}, "[[loads]]: expected a list"),
        ({"loads": [Force("tip", Fy=W + uy("tip"))]}, "a load cannot depend on a displacement"),
        ({"loads": [Settlement("tip", rz=W)]}, "no support holds rz at tip"),
        ({"history": [{W: "rise"}]}, "[[history]]: expected a Leg"),
    ],
)
def test_a_wrong_model_is_refused_as_it_is_built(changes, message):
    with pytest.raises(InputError, match=re.escape(message)):
        replace(CANTILEVER, **changes)


def test_the_history_may_be_left_for_later():
    bare = replace(CANTILEVER, history=())
    assert bare.load_variables == (W,)
    assert bare.with_history([Rise(W)]) == CANTILEVER


def test_all_loads_may_be_dead():
    dead = replace(CANTILEVER, loads=[Force("tip", Fy=-M_p / l)], history=(), published=())
    assert dead.load_variables == ()


def test_published_values_stay_with_their_sample_and_history():
    assert CANTILEVER.with_sample({"l": 2}) == CANTILEVER
    assert CANTILEVER.with_sample({"l": 3}).published == ()
    assert CANTILEVER.with_history([Fall(W)]).published == ()


def test_with_sample_checks_the_name_and_the_new_model():
    with pytest.raises(InputError, match="unknown parameter 'Mp'; did you mean M_p"):
        CANTILEVER.with_sample({"Mp": 1})
    with pytest.raises(InputError, match="arm, Mp: must be positive"):
        CANTILEVER.with_sample({M_p: -1})


def test_formula_uses_the_models_own_symbols():
    assert CANTILEVER.formula("M_p/l") == M_p / l


@settings(derandomize=True, deadline=None, max_examples=40)
@given(st.integers(-150, 150), st.integers(0, 30))
def test_a_short_member_differs_from_one_of_no_length_in_any_units(unit, shortness):
    def from_wall(gap):
        tip = l * (2 * sympy.sin(theta) + gap)
        sample = {**CANTILEVER.sample, l: sympy.Integer(10) ** unit, theta: sympy.pi / 6}
        return replace(CANTILEVER, nodes={"wall": (l, 0), "tip": (tip, 0)}, sample=sample)

    theta = sympy.Symbol("theta")
    from_wall(sympy.Rational(1, 10**shortness))
    with pytest.raises(InputError, match="no length"):
        from_wall(0)

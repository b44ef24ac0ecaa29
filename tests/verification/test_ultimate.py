"""The check of an ultimate state fails for each wrong table, and for a missing condition."""

from dataclasses import replace

import pytest
from sympy import Rational

from symplast import Force, Rise, Ultimate, UniformLoad, derive, verify
from tests.structures import W, a, beam, fan, l

SLIP = 1 + Rational(1, 10**6)


def ultimate(model):
    return derive(model, [], analyses=[Ultimate(W)])


@pytest.fixture(scope="module")
def truss():
    return ultimate(fan())


@pytest.fixture(scope="module")
def propped():
    return ultimate(beam([l], {"A": "fixed", "B": "roller"}, [UniformLoad("AB", qy=-W)], [Rise(W)]))


def spoilt(derivation, table, part, key, factor):
    finding = derivation.findings["ultimate"]
    states = {**finding.states, "result": derivation.results["ultimate"]}
    formulas = dict(getattr(states[table], part))
    formulas[key] *= factor
    states[table] = replace(states[table], **{part: {k: x for k, x in formulas.items() if x}})
    results = {"ultimate": states.pop("result")}
    findings = {"ultimate": replace(finding, states=states)}
    return replace(derivation, results=results, findings=findings)


@pytest.mark.parametrize(
    ("which", "table", "part", "key", "factor", "where"),
    [
        ("truss", "result", "quantities", "v", SLIP, "pushover"),
        ("truss", "result", "forces", "N(bar_B)", SLIP, "pushover"),
        ("truss", "result", "plastic", "epsilon_p(bar_C)", 0, "pushover"),
        ("truss", "state at first yield", "quantities", "W", SLIP, "way back"),
        ("truss", "residual state", "forces", "N(bar_C)", SLIP, "unloading"),
        ("truss", "ductility", "quantities", "mu(bar_C)", SLIP, "ductility"),
        ("truss", "gain in collapse load", "quantities", "g_W(bar_C)", SLIP, "stronger members"),
        ("truss", "ranges", "quantities", "Delta(bar_C)", Rational(11, 10), "stronger members"),
        ("propped", "result", "positions", "x(AB)", Rational(1001, 1000), "pushover, hinges"),
        ("propped", "ductility", "quantities", "l_d(AB, A)", SLIP, "ductility"),
    ],
)
def test_a_wrong_formula_fails(request, which, table, part, key, factor, where):
    derivation = spoilt(request.getfixturevalue(which), table, part, key, factor)
    failures = verify(derivation, points=0).failures
    assert {failure.where for failure in failures} == {f"ultimate, {where}"}


def test_a_wrong_rate_without_a_range_fails():
    model = beam([l, l], {"A": "fixed", "C": "roller"}, [UniformLoad("BC", qy=-W)], [Rise(W)])
    model = replace(model, loads=[*model.loads, UniformLoad("AB", qy=-W)])
    wrong = spoilt(ultimate(model), "change of outputs", "quantities", "g_v(BC)", 1.01)
    assert {failure.where for failure in verify(wrong, points=0).failures} == {"ultimate, rates"}


def test_a_dropped_condition_fails():
    supports = {"A": "fixed", "C": "roller"}
    derivation = ultimate(beam([a, l], supports, [Force("B", Fy=-W)], [Rise(W)], {a: 5}))
    assert len(derivation.conditions) == 1
    assert verify(derivation, points=4).ok
    assert not verify(replace(derivation, conditions=()), points=4).ok

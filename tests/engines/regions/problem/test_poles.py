"""Conditions with poles or waves: the path and the search for a root keep to the first branch."""

import numpy as np
import pytest
from scipy.optimize import brentq
from sympy import Eq, cos, sin, sinh, symbols, tan

from symplast import InputError, Leg, OutOfReach, Phase, Region, Rise, derive_regions, value
from symplast.engines.regions.problem import derivation
from symplast.export.python import Emitted
from tests.engines.regions.problem.problems import P, k, l, p_1, theta, u, x

e, phi = symbols("e phi")
ANGLE = k * theta
TANGENT = Eq(P, ANGLE + e * tan(ANGLE))


def spring(conditions, sample, leg=None):
    region = Region("elastic", 0, l, [Eq(u(x).diff(x), theta)])
    phases, history = [Phase([region], [u(0), *conditions])], [leg or Leg({P: p_1})]
    sample = {l: 1, k: 3, e: 0.1} | sample
    return derive_regions([u(x)], phases, sample, history=history, outputs={"theta": theta})


def inverse(function, height, pole):
    return brentq(lambda s: function(s) - height, 0, pole * (1 - 1e-14), xtol=1e-15)


def tangent(load, e):
    return inverse(lambda s: s + e * np.tan(s), load, np.pi / 2)


def quotient(load, e):
    return inverse(lambda s: np.sinh(s) + e * s / (1 - s), load, 1)


def chained(load, e):
    first = inverse(lambda s: s + e * np.tan(s) + np.sinh(s), load, np.pi / 2)
    return tangent(first + np.sinh(first), e)


@pytest.mark.parametrize(
    ("conditions", "sample", "angle"),
    [
        ([TANGENT], {p_1: 1}, tangent),
        ([TANGENT], {p_1: 7.7}, tangent),
        ([Eq((P - ANGLE) * cos(ANGLE), e * sin(ANGLE))], {p_1: 7.7, e: 1e-4}, tangent),
        ([Eq(P, sinh(ANGLE) + e * ANGLE / (1 - ANGLE))], {p_1: 5, e: 0.01}, quotient),
        (
            [Eq(P, phi + e * tan(phi) + sinh(phi)), TANGENT.subs(P, phi + sinh(phi))],
            {p_1: 8},
            chained,
        ),
    ],
)
def test_a_root_next_to_a_pole(conditions, sample, angle):
    result = spring(conditions, sample)
    end, emitted = result.ends[1][theta], Emitted(result)
    assert value(result, k * end) == pytest.approx(angle(sample[p_1], sample.get(e, 0.1)))
    for load, small, unit in [(3, 1e-4, 3), (7.7, 0.1, 1e-5), (50, 0.1, 1e8)]:
        other, expected = {"p_1": load, "e": small, "k": unit}, angle(load, small) / unit
        assert value(result, end, other) == pytest.approx(expected, rel=1e-12, abs=0)
        found = emitted.along(1, load, other)["theta"]
        assert found == pytest.approx(expected, rel=1e-10, abs=0)


def test_the_emitted_code_does_not_go_past_a_pole():
    result = spring([Eq(P, ANGLE - e * tan(ANGLE))], {p_1: 0.5})
    assert np.isnan(Emitted(result).along(1, 50.0, {"p_1": 50})["theta"])


def test_a_far_target_does_not_carry_the_path_over_a_peak():
    with pytest.raises(InputError, match=r"beyond the collapse load, P = 2\.857"):
        spring([Eq(P, sin(ANGLE) + e * ANGLE)], {p_1: 100, e: 0.9})


def test_a_root_that_a_search_would_miss_is_not_given_out(monkeypatch):
    monkeypatch.setattr(derivation, "clear_poles", lambda _: None)
    with pytest.raises(OutOfReach, match=r"leads to the root theta_1 = 0\.5235.* finds 1\.0"):
        spring([TANGENT], {p_1: 3, e: 1e-4})


def test_a_stage_without_end():
    assert spring([Eq(P, ANGLE)], {}, Rise(P)).stages[0].event == "nothing more happens"

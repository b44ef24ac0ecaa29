"""Fritsche's columns far from their samples, against the exact secant formula in floats."""

import math

import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import brentq

import symplast as sp
from symplast.derivation.values import Values


@pytest.fixture(scope="module", params=[("column", 1, 0.707), ("channel", -1, 0.682 * 2.23)])
def entry(request):
    name, side, factor = request.param
    return sp.catalogue()[f"fritsche_{name}"].derive(), side, factor


@settings(derandomize=True, deadline=None, database=None, max_examples=25)
@given(st.integers(10, 400), st.integers(-4, 1), st.integers(1, 9))
def test_the_peak_is_near_the_exact_one_even_close_to_the_euler_load(entry, slender, power, digit):
    (result, side, factor), m = entry, digit * sympy.Integer(10) ** power
    values = Values(result, {"lambda": sympy.Integer(slender), "m": m, "sigma_F": sympy.Integer(3)})

    def reserve(stress):
        cosine = math.cos(slender / 2 * math.sqrt(stress / 2100))
        return (3 - side * stress) * cosine - factor * float(m) * stress

    exact = brentq(reserve, 0, math.pi**2 * 2100 / slender**2)
    # The source's secant is too small by up to 1 - pi**3/32, or 3.1%, and less at lower loads.
    assert exact * (1 - 1e-9) <= float(values(result.peak["sigma"])) <= 1.01 * exact

import operator

import mpmath
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from symplast.export.python.runtime.wide import _WideReal

wide = _WideReal(200)
NUMBERS = st.builds(
    lambda x, k: x * 10.0**k, st.floats(0.1, 1) | st.floats(-1, -0.1), st.integers(-30, 3)
)
FUNCTIONS = "sqrt exp log sin cos tan sinh cosh tanh arcsin arccos arctan arcsinh arccosh arctanh"


def assert_close(found, expected):
    if isinstance(expected, mpmath.mpc):
        assert np.isnan(float(found))
    elif mpmath.isinf(expected):
        assert float(found) == expected
    else:
        assert abs(mpmath.ldexp(found.digits, found.shift) - expected) <= 1e-53 * abs(expected)


@pytest.mark.parametrize("name", FUNCTIONS.split())
@settings(derandomize=True, deadline=None, max_examples=40)
@given(NUMBERS)
def test_functions(name, number):
    with mpmath.workdps(80), np.errstate(all="ignore"):
        expected = getattr(mpmath, name.replace("arc", "a"))(number)
        assert_close(getattr(np, name)(wide([number]))[0], expected)


@settings(derandomize=True, deadline=None, max_examples=100)
@given(NUMBERS, NUMBERS)
def test_operations(first, second):
    with mpmath.workdps(80):
        for operation in (operator.add, operator.sub, operator.mul, operator.truediv):
            assert_close(operation(first, wide(second)), operation(mpmath.mpf(first), second))
        assert_close(wide(abs(first)) ** second, mpmath.mpf(abs(first)) ** second)
        assert_close(np.arctan2(wide(first), wide(second)), mpmath.atan2(first, second))
    assert (wide(first) < second) == (first < second)
    assert float(wide(first)) == first


def test_zeros_and_infinities():
    with np.errstate(all="ignore"):
        found = [1 / wide(0), wide(0) / 0, wide(np.inf) - 1, 1 / wide(np.inf), wide(0) ** 0.5]
        found += [np.tanh(wide(-np.inf)), np.sqrt(wide(2)) ** 2 - 2, wide(-2) ** wide(3)]
    np.testing.assert_array_equal(np.array(found, float), [np.inf, np.nan, np.inf, 0, 0, -1, 0, -8])

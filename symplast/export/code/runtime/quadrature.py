"""Definite integrals.

Unlike Gauss's rule, the tanh-sinh rule needs no table for each precision, and no care at an end
where the integrand is singular.
"""

from symplast.export.code.runtime.comparisons import block_value
from symplast.export.code.runtime.supplied import (
    EPS,
    NAN,
    PI,
    TOLERANCE,
    Real,
    Reals,
    exp,
    isfinite,
    log,
    real,
    sqrt,
)


def quadrature(block: int, known: Reals, low: Real, high: Real) -> Real:
    """An integral by the tanh-sinh rule, refined until it settles; NaN if it does not."""
    if low == high:
        return real(0)
    width, step = high - low, real(1) / 2
    total = step * PI / 4 * block_value(block, known, low + width / 2)
    bulk, t, stride = abs(total), step, step
    for level in range(16):
        previous = 2 * total
        while True:
            growth = exp(t)
            share = 1 / (1 + exp(PI * (growth - 1 / growth) / 2))
            weight = step * PI * (growth + 1 / growth) / 2 * share * (1 - share)
            left = block_value(block, known, low + width * share)
            right = block_value(block, known, high - width * share)
            # Right next to an end, a removable singularity rounds to 0/0.
            if share < sqrt(EPS):
                left = left if isfinite(left) else real(0)
                right = right if isfinite(right) else real(0)
            part = weight * (abs(left) + abs(right))
            total, bulk, t = total + weight * (left + right), bulk + part, t + stride
            if not isfinite(total):
                return NAN
            if share < EPS and not part > EPS * bulk:
                break
        # Each level about doubles the digits, unless an end limits them.
        change = abs(total - previous)
        if level > 1 and change <= EPS**0.75 * bulk:
            return width * total
        if level > 4 and change <= TOLERANCE * bulk / 1000:
            return width * total
        if level > 5 and 2.0**level > -4 * log(EPS):
            break
        stride = step
        step, total, bulk = step / 2, total / 2, bulk / 2
        t = step
    return NAN

"""Definite integrals.

Unlike Gauss's rule, the tanh-sinh rule needs no table for each precision, and no care at an end
where the integrand is singular.
"""

from symplast.export.code.runtime.comparisons import grain, height
from symplast.export.code.runtime.supplied import (
    EPSILON,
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


def quadrature(block: int, run: int, known: Reals, low: Real, high: Real) -> Real:
    """An integral by the tanh-sinh rule, refined until it settles; NaN if it does not."""
    if low == high:
        return real(0)
    # Each run has its own points, so that the error of the rule shows with that of rounding.
    width, step = high - low, real(8 + run) / 16
    total = step * PI / 4 * height(block, run, known, low + width / 2)
    bulk, t, stride = abs(total), step, step
    for level in range(12):
        previous = 2 * total
        while True:
            growth = exp(t)
            share = 1 / (1 + exp(PI * (growth - 1 / growth) / 2))
            weight = step * PI * (growth + 1 / growth) / 2 * share * (1 - share)
            left = height(block, run, known, low + width * share)
            right = height(block, run, known, high - width * share)
            # Right next to an end, a removable singularity rounds to 0/0.
            if share < sqrt(grain(run)):
                left = left if isfinite(left) else real(0)
                right = right if isfinite(right) else real(0)
            part = weight * (abs(left) + abs(right))
            total, bulk, t = total + weight * (left + right), bulk + part, t + stride
            if not isfinite(total):
                return NAN
            if share < grain(run) and not part > grain(run) * bulk:
                break
        # Each level about doubles the digits, unless an end limits them.
        change = abs(total - previous)
        if level > 1 and change <= grain(run) ** 0.75 * bulk:
            return width * total
        if level > 4 and change <= TOLERANCE * bulk / 1000:
            return width * total
        if level > 5 and 2.0**level > -4 * log(EPSILON):
            break
        stride = step
        step, total, bulk = step / 2, total / 2, bulk / 2
        t = step
    return NAN

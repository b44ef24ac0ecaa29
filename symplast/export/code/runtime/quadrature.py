"""Definite integrals.

Unlike Gauss's rule, the tanh-sinh rule needs no table for each precision, and copes with an end
where the integrand is singular.
"""

from symplast.export.code.runtime.comparisons import block_value
from symplast.export.code.runtime.supplied import (
    ADAPTIVE,
    EPS,
    PI,
    SHAKE,
    Filled,
    Real,
    Reals,
    exp,
    fmax,
    isfinite,
    log,
    real,
    zeros,
)


def quadrature(block: int, known: Reals, low: Real, high: Real, run: Real) -> Real:
    """An integral by the tanh-sinh rule. Its error shows in the difference between the runs."""
    if low == high:
        return real(0)
    # With this step the third level mostly suffices, and runs of other lengths have other points.
    width, step = high - low, -22 / log(EPS)
    settled = EPS**0.6 if ADAPTIVE else EPS**0.75
    middle = block_value(block, known, low + width / 2)
    first, last = zeros(3), zeros(3)
    approach(block, known, low, width, middle, first)
    approach(block, known, high, -width, middle, last)
    total, unsure = step * PI / 4 * middle, first[2] + last[2]
    bulk, t, stride, change = abs(total), step, step, real(0)
    for level in range(8):
        previous, share = 2 * total, real(1)
        while share > EPS or share > first[0] or share > last[0]:
            growth = exp(t)
            share = 1 / (1 + exp(PI * (growth - 1 / growth) / 2))
            weight = step * PI * (growth + 1 / growth) / 2 * share * (1 - share)
            left = block_value(block, known, low + width * share) if share > first[0] else first[1]
            right = block_value(block, known, high - width * share) if share > last[0] else last[1]
            total, bulk = total + weight * (left + right), bulk + weight * (abs(left) + abs(right))
            t = t + stride
        earlier, change = change, abs(total - previous)
        # Each level about doubles the digits, until rounding limits them.
        if not isfinite(total) or (level > 1 and change <= fmax(settled * bulk, unsure)):
            break
        if level == 7 or (
            level > 2 and change > earlier / 4 and (level > 4 or change < bulk / 1e6)
        ):
            unsure = unsure + change
            break
        stride = step
        step, total, bulk = step / 2, total / 2, bulk / 2
        t = step
    if not ADAPTIVE and run > 0:
        total = total + SHAKE * unsure / 4
    return width * total


def approach(block: int, known: Reals, edge: Real, width: Real, middle: Real, out: Filled) -> None:
    """How near an end the integrand is to be held constant, its value there, and the error.

    That is where the rest does not matter, or where rounding takes over, as it does at 0/0.
    """
    # Powers of two would hide the rounding.
    share = real(1) / 251
    here = block_value(block, known, edge + width * share)
    usual = abs(middle) + abs(here)
    out[0], out[1], out[2] = share, here, usual
    while share > EPS**3 and (out[2] > EPS * usual or share * share > EPS):
        share = share / 13
        here = block_value(block, known, edge + width * share)
        error = share * abs(here - out[1])
        if not isfinite(here) or (error > out[2] + EPS * usual and out[2] < EPS**0.5 * usual):
            return
        out[0], out[1], out[2] = share, here, error

"""Definite integrals to 20 digits, by the tanh-sinh rule, which suits singular ends."""

from functools import cache

from symplast.derivation.bracketing import Function, Point, Real, mp


def integral(function: Function, low: Real, high: Real) -> Real:
    """The integral between finite limits; NaN if the rule does not settle."""
    if low == high:
        return mp.zero
    width = high - low
    result = size = mp.zero
    for level in range(2, 10):
        terms = [
            weight * height
            for share, weight in _nodes(level)
            for point in (low + width * share, high - width * share)
            # Right next to an end, a removable singularity rounds to 0/0.
            if mp.isfinite(height := function(point)) or share > 1e-24
        ]
        previous, result = result, result / 2 + mp.fsum(terms)
        size = size / 2 + mp.fsum(terms, absolute=True)
        if not mp.isfinite(result):
            break
        if level > 3 and abs(result - previous) <= 1e-17 * size:  # Each level doubles the digits.
            return width * result
    return mp.nan


@cache
def _nodes(level: int) -> list[Point]:
    """The distances from an end and the weights that are new at the step `2**-level`."""
    nodes = []
    for k in range(0, 17 * 2**level // 4) if level == 2 else range(1, 17 * 2**level // 4, 2):
        t = mp.mpf(k) / 2**level
        share = 1 / (1 + mp.exp(mp.pi * mp.sinh(t)))
        weight = mp.pi * mp.cosh(t) * share * (1 - share) / 2**level
        nodes.append((share, weight if k else weight / 2))
    return nodes

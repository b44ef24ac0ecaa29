"""Definite integrals, on whole arrays."""

from collections.abc import Callable
from typing import Any

import numpy as np

from symplast.export.python.runtime.precision import _float, _ShakenReal

_RULES: Any = {}


def _integral(integrand: Callable, low: Any, high: Any, real: Any) -> Any:
    low, high = real(low), real(high)
    ratio = _float(high) / _float(low)
    if not ((ratio <= 0) | np.isinf(ratio)).any() and (np.abs(np.log(ratio)) > 2).any():
        # A geometric spacing copes with a power of the variable when one limit is near zero.
        def stretched(exponent: Any) -> Any:
            return integrand(point := real(low * np.exp(exponent))) * point

        return _gauss(stretched, real(0.0), real(np.log(high / low)), real)
    return _gauss(integrand, low, high - low, real)


def _gauss(integrand: Callable, low: Any, width: Any, real: Any) -> Any:
    """Gauss's rule, doubled until it settles.

    Where it does not, shaken doubles give the last rule but one, so that the gap to the next rung
    shows how much that matters. Wide numbers have no such check behind them, and give NaN.
    """
    axis = (-1, *[1] * np.ndim(integrand(low + width / 2) + low + width))
    found: Any = np.nan
    for order in (12, 24, 48, 96, 192):
        shares, weights = (real(x.reshape(axis)) for x in _rule(order, real))
        terms = weights * integrand(low + width * shares) * width
        previous, found = found, np.asarray(terms).sum(axis=0)
        change, size = np.abs(_float(found - previous)), np.abs(_float(terms)).sum(axis=0)
        if order > 12 and not (change > max(real.eps**0.75, 1e-30) * size).any():
            break
    if real.nudge or isinstance(real, _ShakenReal):
        found = np.where(change <= 1e-11 * size, found, np.nan if real.nudge else previous)
    return real(np.where(_float(width) == 0, 0.0, found))


def _rule(order: int, real: Any) -> Any:
    """Nodes and weights on (0, 1), by a substitution that smooths square roots at the ends."""
    if (order, real.eps) not in _RULES:
        u = np.asarray(real(np.polynomial.legendre.leggauss(order)[0]))
        for _ in range(1 + int(np.log2(np.log2(real.eps) / -26))):  # Newton's method adds digits.
            before, legendre = u**0, u
            for k in range(2, order + 1):
                before, legendre = legendre, ((2 * k - 1) * u * legendre - (k - 1) * before) / k
            slope = order * (before - u * legendre) / (1 - u * u)
            u = u - legendre / slope
        _RULES[order, real.eps] = (1 + u) ** 2 * (2 - u) / 4, 1.5 / slope**2
    return _RULES[order, real.eps]

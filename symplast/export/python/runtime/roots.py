"""Zeros of a function of one variable, on whole arrays.

Positions are numbers of the kind `real`. Heights and steps need only be doubles.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from symplast.export.python.runtime.closures import _picked
from symplast.export.python.runtime.precision import _DOUBLE, _float

_SCAN = np.array([*2.0 ** np.arange(-20, -6), *np.arange(1, 64) / 64, 1 - 2**-12, 1 - 2**-24, 1])
_OUTWARDS = 2.0 ** (np.array([*range(-120, -18, 3), *range(-18, 18), *range(18, 600, 3)]) / 6)


def _root(
    equation: Callable, start: Any, stop: Any, real: Any = _DOUBLE, single: bool = False
) -> Any:
    """The first zero of a function that is positive after `start`; NaN if none up to `stop`."""
    start, stop = real(start), real(stop)
    first = _float(equation(start))
    shape = np.broadcast_shapes(first.shape, np.shape(start), np.shape(stop))
    a, b = (np.array(np.broadcast_to(x, shape)) for x in (start, stop))
    fa, fb = first + np.zeros(shape), np.full(shape, np.nan)
    fa, width = np.array(fa), _float(b - a)
    unclear = ~np.isnan(width) & (width != 0)
    if single:
        fb[...] = _float(equation(stop))
        unclear &= ~(fb < -1e-9 * np.fmax(np.abs(fa), 0)) | np.isinf(width)
    if unclear.any():
        ends = (x[unclear] for x in (a, fa, b))
        a[unclear], fa[unclear], b[unclear], fb[unclear] = _scan(
            _picked(equation, unclear), real, single, *ends
        )
    if (unclear := ~(fa > 1e-9 * np.fmin(np.abs(fb), 1e300)) & (np.abs(_float(b - a)) > 0)).any():
        ends = (x[unclear] for x in (a, fa, b, fb))
        a[unclear], fa[unclear], b[unclear], fb[unclear] = _probe(
            _picked(equation, unclear), real, *ends
        )
    if (unclear := (fa < 0) & (_float(b - a) == 0) & (np.abs(width) > 0)).any():
        behind = _behind(_picked(equation, unclear), real, a[unclear], width[unclear])
        a[unclear] = b[unclear] = np.where(behind, real(np.nan), a[unclear])
    found = _close_in(equation, real, (a, fa), (b, fb), (a, np.nan))
    if (unclear := np.isnan(fb) & (np.abs(_float(b - a)) > 0)).any():
        # Where the function stops being real, it need not have come down to zero.
        found = np.array(found)
        left = _float(_picked(equation, unclear)(real(found[unclear])))
        stays = left > 1e-3 * np.fmax(np.abs(first), fa)[unclear]
        found[unclear] = np.where(stays, real(np.nan), found[unclear])
    return real(found)


def _behind(equation: Callable, real: Any, start: Any, width: Any) -> Any:
    """Whether the function is further below zero at the start than rounding explains."""
    size = np.abs(_float(start))
    width = np.where(np.isinf(width), np.sign(width) * np.where(size == 0, 1.0, size), width)
    here, ahead = (_float(equation(real(start + share * width))) for share in (0, 1 / 64))
    distance = np.abs(here / (ahead - here) * width / 64)
    rounding = 1e-9 * np.maximum(size, np.abs(width)) + 1e-15
    return (distance > rounding) & (np.abs(width) > rounding)


def _offset(start: Any, stop: Any, fraction: Any) -> Any:
    """The distance to the point at a fraction of the way to `stop`, which may be infinite."""
    width, size = _float(stop - start), np.abs(_float(start))
    reach = fraction / (1.02 - fraction) * 2.0 ** (94 * fraction**8)  # Finest near 1.
    far = np.sign(width) * np.where(size == 0, 1.0, size) * reach
    return np.where(np.isinf(width), far, width * fraction)


def _scan(equation: Callable, real: Any, single: bool, start: Any, first: Any, stop: Any) -> Any:
    """The first two neighbours on a grid between which the function stops being positive."""
    endless, every = np.isinf(_float(stop)), np.arange(len(start))
    unit = None if single or not endless.all() else _unit(equation, real, start, first, stop)

    def place(share: Any, here: Any) -> Any:
        if unit is not None:
            return start[here] + share * unit[here]
        point = start[here] + _offset(start[here], stop[here], share)
        return np.where((share == 1) & ~endless[here], stop[here], point)

    def height(share: Any, here: Any) -> Any:
        mask = np.zeros(len(start), dtype=bool)
        mask[here] = True
        return _float(_picked(equation, mask)(real(place(share, here))))

    grid = np.append([0, 0], _SCAN if unit is None else _OUTWARDS)[:, None]
    found, seeking = np.full((4, len(start)), np.nan), every
    recent, top = np.array([first, first]), np.zeros(len(start))
    while len(grid) > 2 and len(seeking):
        shares = grid[: 3 + real.block // len(seeking)]
        heights = np.empty((len(shares), len(seeking)))
        heights[:2], heights[2:] = recent[:, seeking], height(shares[2:], seeking)
        found[:, seeking] = _fall(shares[1:], heights[1:])
        if not single:
            dips = _dips(heights) & np.logical_and.accumulate(heights[2:] > 0)
            for row in np.flatnonzero(dips.any(axis=1))[::-1]:
                _descend(height, shares[row : row + 3], seeking[dips[row]], found)
        recent[:, seeking], top[seeking] = heights[-2:], np.fmax(top[seeking], heights[2:].max(0))
        grid, seeking = grid[len(shares) - 2 :], seeking[np.isnan(found[0, seeking])]
    # Rounding may keep the function positive at a zero that is `stop` itself.
    touches = recent[1] <= real.eps**0.6 * top
    touches |= np.abs(_float(stop - start)) <= real.eps**0.8 * np.fmax(np.abs(_float(start)), 1)
    last, none = np.where(touches & ~endless, stop, real(np.nan)), np.isnan(found[0])
    a, b = (np.where(none, last, place(np.where(none, 0, found[k]), every)) for k in (0, 2))
    return a, np.where(none, first, found[1]), b, np.where(none, first, found[3])


def _unit(equation: Callable, real: Any, start: Any, first: Any, stop: Any) -> Any:
    """A step towards infinity that is so short that the grid sees the function set out."""
    unit = np.sign(_float(stop)) * np.where(_float(start) == 0, 1.0, np.abs(_float(start)))
    late = (_float(start) == 0) & np.isfinite(first)
    for _ in range(3 * int(late.any())):
        a, b, c = (_float(equation(real(start + k * _OUTWARDS[0] * unit))) for k in (1, 2, 4))
        # What rises like a power from next to nothing has a zero at the start, but for rounding.
        rises = (a > 1e3 * np.abs(first)) & (b > a) & (np.abs(a / b * c / b - 1) < 0.1)
        if not (late := late & ~rises & ~(np.abs(a - first) < 0.1 * np.abs(first))).any():
            break
        unit = np.where(late, unit * 2.0**-12, unit)
    return unit


def _fall(shares: Any, heights: Any) -> Any:
    """Share and height before and at the first later row that is not positive; or else NaN."""
    fallen, every = ~(heights[1:] > 0), np.arange(heights.shape[1])
    index, shares = fallen.argmax(axis=0), np.broadcast_to(shares, heights.shape)
    ends = [x[index + side, every] for side in (0, 1) for x in (shares, heights)]
    return np.where(fallen.any(axis=0), ends, np.nan)


def _dips(heights: Any) -> Any:
    """Which inner rows are so low that two zeros, or a zero and a pole, may lie next to them."""
    left, middle, right = heights[:-2], heights[1:-1], heights[2:]
    low = (middle > 0) & (middle < left) & (middle <= right)
    return low & (middle < 0.999 * np.maximum(left, right))


def _descend(height: Callable, shares: Any, here: Any, found: Any) -> None:
    """Follow a dip down on ever finer grids. Where it reaches zero, that goes into `found`."""
    left, middle, right = shares + np.zeros(len(here))
    for _ in range(14):
        shares = np.vstack([np.linspace(left, middle, 5)[:-1], np.linspace(middle, right, 5)])
        heights = height(shares, here) + np.zeros(shares.shape)
        ends, dips = _fall(shares, heights), _dips(heights)
        fallen = ~np.isnan(ends[0])
        found[:, here[fallen]] = ends[:, fallen]
        if not (on := dips.any(axis=0) & ~fallen).any():
            break
        row, here = np.where(dips, heights[1:-1], np.inf).argmin(axis=0)[on], here[on]
        left, middle, right = (shares[row + k, np.flatnonzero(on)] for k in range(3))


def _probe(equation: Callable, real: Any, a: Any, fa: Any, b: Any, fb: Any) -> Any:
    """A narrower bracket where the start is a zero itself, or all but one."""
    shares = np.append(2.0 ** -np.array([1, 3, 6, 12, 20, 30, 42]), real.eps**1.25)
    points = np.asarray(real(a + shares[:, None] * _float(b - a)))
    heights = np.vstack([fb, _float(equation(real(points))) + np.zeros(points.shape), fa])
    points, every = np.vstack([b, points, a]), np.arange(len(a))
    found, index = (heights[1:] > 0).any(axis=0), np.argmax(heights[1:] > 0, axis=0)
    inner, outer = (np.where(found, points[index + side, every], a) for side in (1, 0))
    return inner, heights[index + 1, every], outer, heights[index, every]


def _close_in(equation: Callable, real: Any, one: Any, other: Any, third: Any) -> Any:
    """Chandrupatla's method, from the ends of a bracket and a point beyond the first of them.

    Each is a position and its height. A height that is NaN counts as negative. A change of sign
    at a pole gives NaN.
    """
    (a, fa), (b, fb), (c, fc) = one, other, third
    found = np.array(a)
    places, open_ = np.arange(found.size).reshape(found.shape), np.ones(found.shape, dtype=bool)
    floor = 1e-15 * np.abs(_float(b - a))
    ceiling = np.broadcast_to(16 * np.fmax(np.abs(fa), np.abs(fb)), found.shape).ravel()
    for _ in range(400):
        swap = (np.abs(fb) < np.abs(fa)) | np.isnan(fa)
        best, f0, f1 = np.where(swap, b, a), np.where(swap, fb, fa), np.where(swap, fa, fb)
        across, beyond, size = _float(b - a), _float(c - a), np.abs(_float(best)) + floor
        d, e = np.where(swap, -across, across), np.where(swap, beyond - across, beyond)
        step = f0 / (f1 - f0) * fc / (f1 - fc) * d + f0 / (fc - f0) * f1 / (fc - f1) * e
        # Interpolate only where the inverse parabola is monotonic.
        short = np.abs(across) < np.abs(beyond)
        xi = np.where(short, across, -beyond) / (across - beyond)
        phi = np.where(short, fa - fb, fc - fa) / (fc - fb)
        smooth = (phi * phi < xi) & (xi < phi * (2 - phi))
        near, least = np.minimum(np.abs(d), np.abs(e)), real.eps * size
        error = np.abs(step) * np.maximum(near / size, np.abs(step) / near)
        close = smooth & (error <= least) & (near < 1e-3 * size)
        # A small height that no longer falls is rounding error.
        noisy = (np.abs(fa) >= np.abs(fc)) & (np.abs(beyond) < 1e-6 * size + 10 * floor)
        noisy &= (np.abs(across) < 1e-6 * size) | (np.abs(fa) < 1e-6 * np.abs(fb))
        done = open_ & (close | noisy | ~(np.abs(d) > least) | ((fa == 0) & (beyond != 0)))
        if done.any():
            answer = np.where(np.isnan(d), real(np.nan), best + np.where(close, step, 0.0))
            pole = (np.abs(f0) > ceiling[places]) & ~np.isnan(f1)
            found.flat[places[done]] = np.where(pole, real(np.nan), answer)[done]
            open_ = open_ & ~done
        if not open_.any():
            break
        step = np.where(smooth, np.copysign(np.maximum(np.abs(step), 0.6 * least), d), d / 2)
        x = best + step
        if open_.sum() <= 0.7 * open_.size:
            state = (equation, x, a, fa, b, fb, floor, places, open_)
            equation, x, a, fa, b, fb, floor, places, open_ = (_picked(y, open_) for y in state)
        fx = _float(equation(real(x)))
        same = (fx > 0) == (fa > 0)
        c, fc = np.where(same, a, b), np.where(same, fa, fb)
        a, fa, b, fb = x, fx, np.where(same, b, a), np.where(same, fb, fa)
    found.flat[places[open_]] = real(np.nan)
    return real(found)

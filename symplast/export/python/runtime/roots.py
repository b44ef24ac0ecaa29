"""Zeros of a function of one variable, on whole arrays.

Positions are numbers of the kind `real`. Heights and steps need only be doubles.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from symplast.export.python.runtime.closures import _picked
from symplast.export.python.runtime.precision import _DOUBLE, _float

_SCAN = np.array([*2.0 ** np.arange(-20, -6), *np.arange(1, 64) / 64, 1 - 2**-12, 1 - 2**-24, 1])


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
        unclear &= ~(fb < -1e-9 * np.abs(fa)) | np.isinf(width)
    if unclear.any():
        ends = (x[unclear] for x in (a, fa, b))
        a[unclear], fa[unclear], b[unclear], fb[unclear] = _scan(
            _picked(equation, unclear), real, *ends
        )
    if (unclear := ~(fa > 1e-9 * np.fmin(np.abs(fb), 1e300)) & (np.abs(_float(b - a)) > 0)).any():
        ends = (x[unclear] for x in (a, fa, b, fb))
        a[unclear], fa[unclear], b[unclear], fb[unclear] = _probe(
            _picked(equation, unclear), real, *ends
        )
    return _close_in(equation, real, (a, fa), (b, fb), (a, np.nan))


def _offset(start: Any, stop: Any, fraction: Any) -> Any:
    """The distance to the point at a fraction of the way to `stop`, which may be infinite."""
    width, size = _float(stop - start), np.abs(_float(start))
    reach = fraction / (1.02 - fraction) * 2.0 ** (94 * fraction**8)  # Finest near 1.
    far = np.sign(width) * np.where(size == 0, 1.0, size) * reach
    return np.where(np.isinf(width), far, width * fraction)


def _scan(equation: Callable, real: Any, start: Any, first: Any, stop: Any) -> Any:
    """The first two neighbours on a grid between which the function stops being positive."""
    heights = np.full((len(_SCAN) + 1, len(start)), np.inf)
    heights[0], seeking, done = first, np.ones(len(start), dtype=bool), 0
    endless = np.isinf(_float(stop))

    def place(fraction: Any, here: Any) -> Any:
        point = start[here] + _offset(start[here], stop[here], fraction)
        return np.where((fraction == 1) & ~endless[here], stop[here], point)

    while done < len(_SCAN) and seeking.any():
        rows = _SCAN[done : done + 1 + real.block // seeking.sum(), None]
        block = _float(_picked(equation, seeking)(real(place(rows, seeking))))
        heights[done + 1 : done + 1 + len(rows), seeking] = block
        done += len(rows)
        seeking[:] = (heights[1:] > 0).all(axis=0)
    index, every = np.argmin(heights[1:] > 0, axis=0), np.arange(len(start))
    a, b = (place(np.append(0, _SCAN)[index + side], every) for side in (0, 1))
    # Rounding may keep the function positive at a zero that is `stop` itself.
    touches = heights[-1] <= real.eps**0.6 * heights[1:-1].max(axis=0)
    touches |= np.abs(_float(stop - start)) <= real.eps**0.8 * np.fmax(np.abs(_float(start)), 1)
    last = np.where(touches & ~endless, stop, real(np.nan))
    a, b = np.where(seeking, last, a), np.where(seeking, last, b)
    return a, heights[index, every], b, heights[index + 1, every]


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

    Each is a position and its height. A height that is NaN counts as negative.
    """
    (a, fa), (b, fb), (c, fc) = one, other, third
    found = np.array(a)
    places, open_ = np.arange(found.size).reshape(found.shape), np.ones(found.shape, dtype=bool)
    floor = 1e-15 * np.abs(_float(b - a))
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
            found.flat[places[done]] = answer[done]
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

"""The first zero of a function of one variable.

A bracket is an array: a point where the function is positive, its height there, a later point where
it is not, and the height there.
"""

from symplast.export.code.runtime.comparisons import block_value
from symplast.export.code.runtime.supplied import (
    ADAPTIVE,
    EPS,
    NAN,
    ROUNDING,
    Filled,
    Real,
    Reals,
    coarsen,
    fmax,
    fmin,
    isfinite,
    isnan,
    real,
    sharpen,
    sqrt,
    zeros,
)


def first_root(block: int, known: Reals, start: Real, stop: Real, single: bool) -> Real:
    """The first zero of a function that is positive after `start`; NaN if none up to `stop`."""
    if start == stop:
        return start
    if isnan(stop - start):
        return NAN
    bracket = zeros(4)
    first = block_value(block, known, start)
    bracket[0], bracket[1], bracket[2], bracket[3] = start, first, stop, NAN
    if single and isfinite(stop):
        bracket[3] = block_value(block, known, stop)
    if ADAPTIVE and not single:
        scan_roughly(block, known, bracket)
    if not bracket[3] < -1e-9 * fmax(abs(first), 0.0):
        scan_grid(block, known, single, bracket)
    if bracket[0] == bracket[2] or isnan(bracket[2]):
        return bracket[2]
    if not bracket[1] > 1e-9 * fmin(abs(bracket[3]), 1e300):
        probe(block, known, bracket)
    if bracket[1] > 0:
        return close_in(block, known, bracket, fmax(abs(first), bracket[1]))
    # The start is the zero, unless the function is further below zero than rounding explains.
    width = reach(start, stop)
    distance = abs(first / (block_value(block, known, start + width / 64) - first) * width / 64)
    slack = 1e-9 * fmax(abs(start), abs(width)) + 1e-15
    return NAN if first < 0 and distance > slack and abs(width) > slack else start


def reach(start: Real, stop: Real) -> Real:
    """The way from `start` to `stop`; a step of the size of `start` if that has no end."""
    if isfinite(stop):
        return stop - start
    width = real(1) if start == 0 else abs(start)
    return width if stop > 0 else -width


def next_share(share: Real, endless: bool, single: bool) -> Real:
    """The next point of a grid that is crowded at its ends."""
    if endless:
        if single:
            return 4 * share
        return 1.125 * share if share > 0.125 and share < 8 else 1.414 * share
    if share < 2.0**-6:
        return 2 * share
    if share < 1 - 2.0**-6:
        return share + 2.0**-6
    if share < 1 - 2.0**-12:
        return 1 - real(1) / 4096
    return 1 - (1 - share) / 4096 if share < 1 - 2.0**-24 else real(1)


def scan_grid(block: int, known: Reals, single: bool, bracket: Filled) -> None:
    """Narrow a bracket to the first step of a grid in which the function stops being positive."""
    start, first, stop = bracket[0], bracket[1], bracket[2]
    width, endless = reach(start, stop), not isfinite(stop)
    share = real(1) if endless and single else real(1) / 1048576
    if endless and not single and start == 0:
        # Nothing sets a scale here: begin where the function has hardly moved.
        for _ in range(3):
            if not first > 0 or abs(block_value(block, known, share * width) - first) < first / 10:
                break
            share = share / 4096
    before, earlier, top = start, NAN, real(0)
    while share < 1e30:
        x = stop if share == 1 and not endless else start + share * width
        here = block_value(block, known, x)
        bracket[2], bracket[3] = x, here
        if not here > 0:
            return
        if not single and dips(earlier, bracket[1], here):
            descend(block, known, before, x, bracket)
            if not bracket[3] > 0:
                return
        before, earlier, top = bracket[0], bracket[1], fmax(top, here)
        bracket[0], bracket[1] = x, here
        if share == 1 and not endless:
            # Rounding may keep the function positive at a zero that is `stop` itself.
            touches = isfinite(here) and here <= fmax(EPS**0.6, ROUNDING) * top
            if touches or abs(width) <= fmax(EPS**0.8, ROUNDING) * fmax(abs(start), 1.0):
                return
            break
        share = next_share(share, endless, single)
    bracket[2] = NAN


def scan_roughly(block: int, known: Reals, bracket: Filled) -> None:
    """Scan with few digits in roots and integrals. Keep the bracket if all digits confirm it."""
    if coarsen():
        rough = [bracket[0], bracket[1], bracket[2], bracket[3]]
        scan_grid(block, known, False, rough)
        sharpen()
        if rough[3] < 0:
            inner, outer = block_value(block, known, rough[0]), block_value(block, known, rough[2])
            if inner > 0 and outer < -1e-9 * fmax(abs(bracket[1]), 0.0):
                bracket[0], bracket[1], bracket[2], bracket[3] = rough[0], inner, rough[2], outer


def dips(left: Real, middle: Real, right: Real) -> bool:
    """Whether a height is so low that two zeros, or a zero and a pole, may lie next to it."""
    return middle < left and middle <= right and middle < 0.999 * fmax(left, right)


def descend(block: int, known: Reals, start: Real, stop: Real, bracket: Filled) -> None:
    """Follow a dip down on ever finer grids. If it reaches zero, that becomes the bracket."""
    heights = zeros(9)
    left, step = start, (stop - start) / 8
    for _ in range(14):
        deepest = 0
        for i in range(9):
            heights[i] = block_value(block, known, left + i * step)
        for i in range(1, 9):
            if not heights[i] > 0:
                bracket[0], bracket[1] = left + (i - 1) * step, heights[i - 1]
                bracket[2], bracket[3] = left + i * step, heights[i]
                return
        for i in range(1, 8):
            deeper = deepest == 0 or heights[i] < heights[deepest]
            if deeper and dips(heights[i - 1], heights[i], heights[i + 1]):
                deepest = i
        if deepest == 0:
            return
        left = left + (deepest - 1) * step
        step = step / 4


def probe(block: int, known: Reals, bracket: Filled) -> None:
    """Narrow a bracket whose first point is a zero itself, or all but one."""
    start, width, share = bracket[0], bracket[2] - bracket[0], real(1) / 2
    while share > EPS**1.5:
        x = start + share * width
        here = block_value(block, known, x)
        if here > 0:
            bracket[0], bracket[1] = x, here
            return
        bracket[2], bracket[3] = x, here
        share = share * fmin(sqrt(share), 0.25)


def close_in(block: int, known: Reals, bracket: Reals, usual: Real) -> Real:
    """The zero in a bracket, by Chandrupatla's method. NaN at a pole."""
    a, fa, b, fb = bracket[0], bracket[1], bracket[2], bracket[3]
    c, fc, share = a, fa, real(1) / 2
    least, most = EPS * abs(b - a), 16 * fmax(fa, abs(fb))
    best, lowest = b, fb
    while lowest != 0:
        x = a + share * (b - a)
        here = block_value(block, known, x)
        if (here > 0 and fa > 0) or not (here > 0 or fa > 0):
            c, fc = a, fa
        else:
            c, fc, b, fb = b, fb, a, fa
        a, fa = x, here
        if abs(fb) < abs(fa) or isnan(fa):
            best, lowest = b, fb
        else:
            best, lowest = a, fa
        limit = EPS * (abs(best) + least) / abs(b - a)
        if not limit < 0.5:
            break
        # Interpolate only where the inverse parabola is monotonic.
        xi, phi, share = (a - b) / (c - b), (fa - fb) / (fc - fb), real(1) / 2
        if phi * phi < xi and (1 - phi) * (1 - phi) < 1 - xi:
            share = fa / (fb - fa) * fc / (fb - fc)
            share = share + (c - a) / (b - a) * fa / (fc - fa) * fb / (fc - fb)
        share = fmin(fmax(share, limit), 1 - limit)
    # Where the function stops being real, it need not have come down to zero.
    if isnan(fa) or isnan(fb):
        most = usual / 1000
    return best if abs(lowest) <= most else NAN

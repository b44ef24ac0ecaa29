"""The part of the mpmath code that is copied as it stands, from the line of dashes on."""

# mypy: ignore-errors
# ruff: noqa: F821
from functools import lru_cache

import mpmath

# ---- Numbers of any length ----

# A context of its own leaves the caller's mpmath alone.
mp = mpmath.MPContext()
real, isnan, isfinite = mp.mpf, mp.isnan, mp.isfinite
NAN, INFINITY, PI, SHAKE = mp.nan, mp.inf, mp.pi, 1


def real_valued(function):
    """The function, with NaN for a complex value and for a division by zero."""

    def wrapped(*arguments):
        try:
            value = function(*arguments)
        except ZeroDivisionError:
            return NAN
        return NAN if isinstance(value, mp.mpc) else value

    return wrapped


def dividing(divide, reflected):
    """A division that gives an infinity for a zero divisor, as doubles do."""

    def wrapped(one, other):
        try:
            return divide(one, other)
        except ZeroDivisionError:
            return INFINITY * (other if reflected else one)

    return wrapped


for kind in (mp.mpf, mp.constant):
    kind.__truediv__ = dividing(kind.__truediv__, False)
    kind.__rtruediv__ = dividing(kind.__rtruediv__, True)
    kind.__pow__ = real_valued(kind.__pow__)


def zeros(count):
    return [mp.zero] * count


def fmax(a, b):
    return a if a > b or isnan(b) else b


def fmin(a, b):
    return a if a < b or isnan(b) else b


def aim(wanted, spare):
    """Aim at so many bits, with so many to spare in the shorter run."""
    global TOLERANCE, ROUNDING, BITS, COARSE
    BITS, COARSE = (wanted + spare + 32, wanted + spare), mp.ldexp(1, -spare - 12)
    TOLERANCE, ROUNDING = mp.ldexp(1, -wanted), mp.ldexp(1, min(13 - wanted, -20))
    set_precision(0)


def set_precision(run):
    mp.prec = BITS[run]
    sharpen()


def coarsen():
    global EPS
    changes, EPS = EPS < COARSE, max(EPS, COARSE)
    return changes


def sharpen():
    global EPS
    EPS = mp.ldexp(1, 1 - mp.prec)


def number_from(given):
    number = mp.convert(given() if callable(given) and not hasattr(given, "_mpf_") else given)
    if not isinstance(number, mp.mpf):
        raise TypeError(f"{given!r} is not a real number")
    return number


@lru_cache(maxsize=16)
def worked_out(parameters, wanted, spare):
    work = zeros(WORK_SIZE)
    return work, work_out([number_from(x) for x in parameters], work)


@lru_cache(maxsize=16)
def surveyed(parameters, wanted, spare):
    return survey(worked_out(parameters, wanted, spare)[0])


def refined(task, size, parameters, checked=True):
    """What `task(work, status, out)` finds, on ever longer numbers until two runs agree."""
    wanted, out = mpmath.mp.prec, zeros(size)
    aim(wanted, 0)
    # An extreme parameter costs digits in proportion.
    sizes = [abs(mp.mag(x)) for x in map(number_from, parameters) if mp.isnormal(x)]
    spare = max([32, *(2 * size for size in sizes)])
    for _ in range(5):
        aim(wanted, spare)
        work, status = worked_out(parameters, wanted, spare)
        if checked and status == OK:
            status = surveyed(parameters, wanted, spare)
            checked = status != OK
        if task(work, status, out) != LOST:
            break
        spare = 2 * spare + wanted
    return [mpmath.mpf(x) for x in out]


def leg_point(leg, argument, parameters, checked=True):
    def task(work, status, out):
        return point_of(work, status, leg, number_from(argument), out)

    return dict(zip(QUANTITIES, refined(task, QUANTITY_COUNT, parameters, checked), strict=True))


def leg_borders(leg, parameters, checked=True):
    def task(work, status, out):
        return borders_of(work, status, leg, out)

    if leg not in LEG_NUMBER:
        raise ValueError(f"there is no leg {leg!r}; the legs are {LEG_NUMBER}")
    place = LEG_NUMBER.index(leg)
    count = FIRST_STAGE[place + 1] - FIRST_STAGE[place] + 1
    return refined(task, MOST_BORDERS, parameters, checked)[:count]

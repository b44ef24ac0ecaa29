"""Whether what each stage demands holds all along it."""

from symplast.export.code.runtime.comparisons import block_value, greater, lesser, margin
from symplast.export.code.runtime.states import variable_at
from symplast.export.code.runtime.supplied import (
    ADAPTIVE,
    ARGUMENT_PLACE,
    CONSTANT_COUNT,
    FAILS,
    FIRST_LIMIT,
    GROWTH_BLOCK,
    GUARDED,
    LIMIT_BLOCK,
    LIMITED,
    LOST,
    OK,
    PI,
    RUNS,
    STAGE_COUNT,
    VARIABLE_SENSE,
    ZONED,
    Real,
    Reals,
    coarsen,
    cos,
    fmin,
    isfinite,
    isnan,
    real,
    set_precision,
    sharpen,
    zeros,
)
from symplast.export.code.runtime.zones import ROW_COUNT, lowered, row_margin

# What is checked in a stage, besides the rows of its grid: its limits inside it and at each end.
LIMITS_INSIDE = -1
LIMITS_AT_START = -2
LIMITS_AT_END = -3


def stage_length(known: Reals, stage: int) -> Real:
    """The relative length of a stage, which is negative if it runs the wrong way."""
    start, stop = known[4 * stage + 2], known[4 * stage + 3]
    return VARIABLE_SENSE[stage] * margin(start, stop, 0) if isfinite(stop) else real(1)


def survey(work: Reals) -> int:
    """The status of all that must hold along the stages."""
    status = OK
    for stage in range(STAGE_COUNT):
        lasts = stage_length(work, stage) > 1e-9
        if LIMITED and FIRST_LIMIT[stage + 1] > FIRST_LIMIT[stage]:
            for row in range(LIMITS_AT_END, LIMITS_INSIDE + 1):
                if status == OK:
                    status = judge(work, stage, row, lasts and row == LIMITS_INSIDE)
        if ZONED and GROWTH_BLOCK[stage] > 0:
            for row in range(ROW_COUNT):
                if status == OK:
                    status = judge(work, stage, row, lasts and row > 2 and row < ROW_COUNT - 3)
    return status


def judge(work: Reals, stage: int, row: int, inner: bool) -> int:
    """The status of a row. Next to a singular end, what rounding explains is no violation."""
    index = ARGUMENT_PLACE[stage]
    usual = real(1) if index < 0 else work[RUNS * CONSTANT_COUNT + index]
    if ADAPTIVE and coarsen():
        lowest = lowest_in(work, stage, row, inner, usual)
        sharpen()
        if lowest >= -1e-9:
            return OK
    lowest = lowest_in(work, stage, row, inner, usual)
    if lowest >= -1e-9:
        return OK
    if not GUARDED:
        return FAILS
    scatter, undefined = real(0), isnan(lowest)
    for run in range(1, RUNS):
        if ADAPTIVE:
            set_precision(run)
        other = lowest_in(work[run * CONSTANT_COUNT :], stage, row, inner, usual)
        scatter, undefined = greater(scatter, abs(other - lowest)), undefined and isnan(other)
    if ADAPTIVE:
        set_precision(0)
    if undefined or scatter < -lowest / 10:
        return FAILS
    return OK if scatter < 1e-6 or not inner else LOST


def lowest_in(known: Reals, stage: int, row: int, inner: bool, usual: Real) -> Real:
    """The lowest margin of a row, or zero if none is negative."""
    lowest = real(0)
    if ZONED and row >= 0:
        return row_margin(known, stage, row, inner, usual)
    if LIMITED:
        for limit in range(FIRST_LIMIT[stage], FIRST_LIMIT[stage + 1]):
            if inner:
                lowest = lesser(lowest, limit_margin(known, stage, limit))
            else:
                share = real(0) if row == LIMITS_AT_START else real(1)
                lowest = fmin(lowest, limit_at(known, stage, limit, share))
    return lowest


def limit_at(known: Reals, stage: int, limit: int, share: Real) -> Real:
    """The margin of a comparison that must hold throughout a stage, at a share of its way."""
    x = variable_at(known, stage, share)
    if not isfinite(known[4 * stage + 3]):
        # The shares near 1 reach very far.
        start = known[4 * stage + 2]
        x = start + (x - start) * 2 ** (80 * share**8)
    return block_value(LIMIT_BLOCK[limit], known, x)


def limit_margin(known: Reals, stage: int, limit: int) -> Real:
    """The lowest such margin inside the stage: on a grid, and on finer ones in its deepest dip."""
    shares, heights = zeros(65), zeros(65)
    lowest, count = real(0), 65
    for i in range(count):
        shares[i] = (1 - cos(PI * i / 64)) / 2
    for level in range(11):
        for i in range(count):
            heights[i] = limit_at(known, stage, limit, shares[i])
        deepest = 0
        for i in range(1, count - 1):
            lowest = lowered(lowest, heights[i], level == 0 and i > 8 and i < 40)
            deeper = deepest == 0 or heights[i] < heights[deepest]
            if deeper and heights[i] <= heights[i - 1] and heights[i] <= heights[i + 1]:
                deepest = i
        if deepest == 0:
            break
        left, right, count = shares[deepest - 1], shares[deepest + 1], 9
        for i in range(count):
            shares[i] = left + (right - left) * i / 8
    return lowest

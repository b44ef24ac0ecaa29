"""Whether the formulas hold for some parameters."""

from symplast.export.code.runtime.comparisons import greater, height, lesser, margin
from symplast.export.code.runtime.states import border_doubt, complete, extent, variable_at
from symplast.export.code.runtime.supplied import (
    ARGUMENT_PLACE,
    CONDITION_COUNT,
    CONDITIONS_BLOCK,
    CONSTANT_COUNT,
    CONSTANTS_BLOCK,
    FAILS,
    FIRST_LIMIT,
    GROWTH_BLOCK,
    GUARDED,
    INVERSE_BLOCK,
    LIMIT_BLOCK,
    LIMITED,
    LOST,
    NEGLIGIBLE,
    OK,
    PARAMETRIC,
    PI,
    QUANTITY_COUNT,
    RUNS,
    SLACK,
    STAGE_BLOCK,
    STAGE_COUNT,
    VARIABLE_SENSE,
    ZONED,
    Filled,
    Real,
    Reals,
    cos,
    fmax,
    fmin,
    formulas,
    isfinite,
    isnan,
    real,
    zeros,
)
from symplast.export.code.runtime.zones import ROW_COUNT, lower, row_margin

# What is checked in a stage, besides the rows of its grid: its limits inside it and at each end.
LIMITS_INSIDE = -1
LIMITS_AT_START = -2
LIMITS_AT_END = -3


def prepare(parameters: Reals, work: Filled) -> int:
    """Work out all that depends on the parameters alone, check the conditions, give the status."""
    known = zeros(CONSTANT_COUNT)
    passed = 0
    for run in range(RUNS):
        formulas(CONSTANTS_BLOCK, run, parameters, [real(0)], known)
        for i in range(CONSTANT_COUNT):
            work[run * CONSTANT_COUNT + i] = known[i]
        if admitted(run, known):
            passed = passed + 1
    if passed < RUNS:
        return FAILS if passed == 0 else LOST
    if GUARDED:
        for stage in range(STAGE_COUNT):
            status = measure(stage, work)
            if status != OK:
                return status
    if ZONED or LIMITED:
        for stage in range(STAGE_COUNT):
            status = survey(work, stage)
            if status != OK:
                return status
    return OK


def admitted(run: int, known: Reals) -> bool:
    """Whether the conditions on the parameters are met, and every event takes place."""
    met = zeros(CONDITION_COUNT)
    formulas(CONDITIONS_BLOCK, run, known, [real(0)], met)
    failed = False
    for i in range(CONDITION_COUNT):
        failed = failed or met[i] == 0
    for i in range(4 * STAGE_COUNT):
        failed = failed or isnan(known[i])
    return not failed


def stage_length(known: Reals, stage: int) -> Real:
    """The relative length of a stage, which is negative if it runs the wrong way."""
    start, stop = known[4 * stage + 2], known[4 * stage + 3]
    return VARIABLE_SENSE[stage] * margin(start, stop, 0.0) if isfinite(stop) else real(1)


def measure(stage: int, work: Filled) -> int:
    """Note the sizes of the quantities in a stage. The status says if it can be followed at all."""
    out = zeros(QUANTITY_COUNT)
    for side in range(2):
        allowed = 1e-6 * fmax(extent(work, stage, stage), extent(work, 0, stage)) + NEGLIGIBLE
        if not border_doubt(work, 4 * stage + side) <= allowed:
            return LOST
    if stage_length(work, stage) < -1e-9:
        return FAILS
    block, sizes = STAGE_BLOCK[stage], RUNS * CONSTANT_COUNT
    for k in range(3):
        share = real(1 + 4 * k) / 10
        formulas(block, 0, work, [variable_at(work, stage, share)], out)
        if not complete(block, out) and stage_length(work, stage) > 1e-9:
            formulas(block, 1, work[CONSTANT_COUNT:], [variable_at(work, stage, share)], out)
            return LOST if complete(block, out) else FAILS
        for i in range(QUANTITY_COUNT):
            if isfinite(out[i]):
                work[sizes + i] = fmax(work[sizes + i], abs(out[i]))
    if PARAMETRIC and INVERSE_BLOCK[stage] > 0 and isfinite(work[4 * stage + 1]):
        # A stage ends at its border, unless a root has jumped.
        misses = 0
        for run in range(RUNS):
            known = work[run * CONSTANT_COUNT :]
            formulas(block, run, known, [known[4 * stage + 3]], out)
            miss = out[ARGUMENT_PLACE[stage]] - known[4 * stage + 1]
            if run == 0:
                allowed = miss
            if abs(miss) > 1e-6 * extent(work, stage, stage) and abs(miss / allowed - 1) < 1e-6:
                misses = misses + 1
        if misses == RUNS:
            return FAILS
    return OK


def survey(work: Reals, stage: int) -> int:
    """The status of all that must hold along a stage."""
    if LIMITED and FIRST_LIMIT[stage + 1] > FIRST_LIMIT[stage]:
        for row in range(LIMITS_AT_END, LIMITS_INSIDE + 1):
            status = judge(work, stage, row, row == LIMITS_INSIDE)
            if status != OK:
                return status
    if ZONED and GROWTH_BLOCK[stage] > 0:
        for row in range(ROW_COUNT):
            inner = row > 2 and row < ROW_COUNT - 3 and stage_length(work, stage) > 1e-9
            status = judge(work, stage, row, inner)
            if status != OK:
                return status
    return OK


def judge(work: Reals, stage: int, row: int, inner: bool) -> int:
    """The status of a row. Next to a singular end, what rounding explains is no violation."""
    lowest = lowest_in(0, work, stage, row, inner)
    if GUARDED:
        # The middle row stands for the others in showing that the margins have digits left.
        if lowest >= -SLACK and 2 * row + 1 != ROW_COUNT:
            return OK
        scatter, undefined = real(0), isnan(lowest)
        for later in range(1, RUNS):
            other = lowest_in(later, work, stage, row, inner)
            scatter, undefined = greater(scatter, abs(other - lowest)), undefined and isnan(other)
        if undefined or (lowest < -SLACK and scatter < -lowest / 10):
            return FAILS
        return OK if scatter < 1e-7 or not inner else LOST
    return OK if lowest >= -SLACK else FAILS


def lowest_in(run: int, work: Reals, stage: int, row: int, inner: bool) -> Real:
    """The lowest margin of a row, or zero if none is negative."""
    lowest = real(0)
    if ZONED and row >= 0:
        return row_margin(run, work, stage, row, inner)
    if LIMITED:
        known = work[run * CONSTANT_COUNT :]
        for limit in range(FIRST_LIMIT[stage], FIRST_LIMIT[stage + 1]):
            if inner:
                lowest = lesser(lowest, limit_margin(run, known, stage, limit))
            else:
                share = real(0) if row == LIMITS_AT_START else real(1)
                lowest = fmin(lowest, limit_at(run, known, stage, limit, share))
    return lowest


def limit_at(run: int, known: Reals, stage: int, limit: int, share: Real) -> Real:
    """The margin of a comparison that must hold throughout a stage, at a share of its way."""
    x = variable_at(known, stage, share)
    if not isfinite(known[4 * stage + 3]):
        # The shares near 1 reach very far.
        start = known[4 * stage + 2]
        x = start + (x - start) * 2 ** (80 * share**8)
    return height(LIMIT_BLOCK[limit], run, known, x)


def limit_margin(run: int, known: Reals, stage: int, limit: int) -> Real:
    """The lowest such margin inside the stage: on a grid, and on finer ones in its deepest dip."""
    shares, heights = zeros(65), zeros(65)
    lowest, count = real(0), 65
    for i in range(count):
        shares[i] = (1 - cos(PI * i / 64)) / 2
    for level in range(11):
        for i in range(count):
            heights[i] = limit_at(run, known, stage, limit, shares[i])
        deepest = 0
        for i in range(1, count - 1):
            lowest = lower(lowest, heights[i], level == 0 and i > 8 and i < 40)
            deeper = deepest == 0 or heights[i] < heights[deepest]
            if deeper and heights[i] <= heights[i - 1] and heights[i] <= heights[i + 1]:
                deepest = i
        if deepest == 0:
            break
        left, right, count = shares[deepest - 1], shares[deepest + 1], 9
        for i in range(count):
            shares[i] = left + (right - left) * i / 8
    return lowest

"""The state at one place of the history, with the digits that can be trusted.

`work` holds the constants of each run, and then the size of each quantity. The constants begin
with four numbers for each stage: where the leg's argument starts and ends, and where the stage's
variable does.
"""

from symplast.export.code.runtime.comparisons import block_value, greater
from symplast.export.code.runtime.roots import reach
from symplast.export.code.runtime.supplied import (
    ADAPTIVE,
    ARGUMENT_PLACE,
    ARGUMENT_SENSE,
    CONSTANT_COUNT,
    EPS,
    FIRST_STAGE,
    FIRST_STATE,
    GUARDED,
    INVERSE_BLOCK,
    LAST_STATE,
    LOST,
    NAN,
    OK,
    OUTSIDE,
    PARAMETRIC,
    QUANTITY_COUNT,
    ROUNDING,
    RUNS,
    SHAKE,
    STATED,
    TOLERANCE,
    Filled,
    Real,
    Reals,
    evaluate_block,
    fmax,
    fmin,
    isfinite,
    isnan,
    real,
    set_precision,
    sqrt,
    zeros,
)

# Places: a named state; inside a stage; at its start or end; a little way in from those.
NAMED = 0
INTERIOR = 1
AT_START = 2
AT_END = 3
NEAR_START = 4
NEAR_END = 5


def extent(known: Reals, first: int, last: int) -> Real:
    """The largest finite argument at the borders of some stages."""
    largest = real(0)
    for stage in range(first, last + 1):
        for side in range(2):
            if isfinite(known[4 * stage + side]):
                largest = fmax(largest, abs(known[4 * stage + side]))
    return largest


def nudge(run: int) -> Real:
    """How far inside a stage a limit is taken. It grows with the run, so that its effect shows."""
    if ADAPTIVE:
        return EPS ** (real(1) / 3)
    return sqrt(EPS) * (1 + run * SHAKE)


def variable_at(known: Reals, stage: int, share: Real) -> Real:
    """A stage's variable at a share of its way, which may have no end."""
    start, stop = known[4 * stage + 2], known[4 * stage + 3]
    if isfinite(stop):
        return stop if share == 1 else start + share * (stop - start)
    return NAN if share == 1 else start + share / (1 - share) * reach(start, stop)


def attempt(run: int, known: Reals, block: int, place: int, argument: Real, out: Filled) -> None:
    """The quantities by one run, from the block of a stage or of a named state."""
    x = known[4 * block + place] if place >= AT_START and place <= AT_END else argument
    if GUARDED and place == NEAR_START:
        x = variable_at(known, block, nudge(run))
    if GUARDED and place == NEAR_END:
        x = variable_at(known, block, 1 - nudge(run))
    if PARAMETRIC and place == INTERIOR:  # noqa: SIM102
        if INVERSE_BLOCK[block] > 0:
            x = block_value(INVERSE_BLOCK[block], known, argument)
    evaluate_block(block, known, [x], out)
    if place != NAMED:
        # A pole is no state, and where the formulas jump is no solution.
        index = ARGUMENT_PLACE[block]
        missed = real(0) if index < 0 else abs(out[index] - argument)
        astray = not missed <= 1e-6 * (abs(argument) + extent(known, block, block))
        for i in range(QUANTITY_COUNT):
            if astray or not isfinite(out[i]):
                out[i] = NAN


def doubt(first: Real, later: Real) -> Real:
    """The rounding error of a number from the first run, to judge by that from a later one."""
    if first == later:
        return real(0)
    return abs(first - later) / SHAKE if isfinite(first - later) else NAN


def state_at(work: Reals, block: int, place: int, argument: Real, out: Filled) -> int:
    """The quantities at a place, and the status. One that has lost its digits is NaN."""
    attempt(0, work, block, place, argument, out)
    if GUARDED:
        other, errors = zeros(QUANTITY_COUNT), zeros(QUANTITY_COUNT)
        for run in range(1, RUNS):
            if ADAPTIVE:
                set_precision(run)
            attempt(run, work[run * CONSTANT_COUNT :], block, place, argument, other)
            for i in range(QUANTITY_COUNT):
                errors[i] = greater(errors[i], doubt(out[i], other[i]))
        if ADAPTIVE:
            set_precision(0)
        for i in range(QUANTITY_COUNT):
            if not errors[i] <= TOLERANCE * fmax(work[RUNS * CONSTANT_COUNT + i], abs(out[i])):
                out[i] = NAN
            elif abs(out[i]) <= errors[i]:
                out[i] = real(0)
    return OK if complete(block, out) else LOST


def complete(block: int, out: Reals) -> bool:
    """Whether each quantity that a block has a formula for is a number."""
    found = 0
    for i in range(QUANTITY_COUNT):
        if not isnan(out[i]):
            found = found + 1
    return found >= STATED[block]


def border_doubt(work: Reals, index: int) -> Real:
    """The rounding error of one of the constants."""
    largest = real(0)
    for run in range(1, RUNS):
        largest = greater(largest, doubt(work[index], work[run * CONSTANT_COUNT + index]))
    return largest


def border(work: Reals, leg: int, number: int) -> Real:
    """The argument at the start of a leg (number 0) or the end of a stage; NaN if inaccurate."""
    first = FIRST_STAGE[leg]
    index = 4 * first if number == 0 else 4 * (first + number) - 3
    if GUARDED:
        allowed = TOLERANCE * extent(work, first, FIRST_STAGE[leg + 1] - 1)
        if not border_doubt(work, index) <= allowed:
            return NAN
    return work[index]


def follow(work: Reals, leg: int, argument: Real, out: Filled) -> int:
    """The quantities where the argument of a leg takes a value, and the status."""
    first, last = FIRST_STAGE[leg], FIRST_STAGE[leg + 1] - 1
    sense = ARGUMENT_SENSE[first]
    way, low, high = sense * argument, sense * work[4 * first], sense * work[4 * last + 1]
    leeway, close = ROUNDING * extent(work, first, last), ROUNDING / 256 * abs(way)
    if GUARDED:
        for number in range(last - first + 2):
            index = 4 * first if number == 0 else 4 * (first + number) - 3
            near = abs(argument - work[index]) <= SHAKE * border_doubt(work, index)
            if near and isnan(border(work, leg, number)):
                return LOST
    if not (isfinite(way) and way >= low - leeway and way <= high + leeway):
        return OUTSIDE
    # The formulas of a stage may be singular at its ends, where those of a named state are not.
    status = LOST
    if LAST_STATE[leg] > 0 and way >= high - close:
        status = state_at(work, LAST_STATE[leg], NAMED, argument, out)
    elif FIRST_STATE[leg] > 0 and way <= low + close:
        status = state_at(work, FIRST_STATE[leg], NAMED, argument, out)
    way = fmin(fmax(way, low), high)
    for stage in range(first, last + 1):
        start, stop = sense * work[4 * stage], sense * work[4 * stage + 1]
        if status != OK and way >= start - close and way <= stop + close:
            place = AT_END if way >= stop - close else INTERIOR
            if way <= start + close:
                place = AT_START
            status = state_at(work, stage, place, sense * way, out)
            if GUARDED and status != OK and place != INTERIOR:
                status = state_at(work, stage, place + 2, sense * way, out)
    return status

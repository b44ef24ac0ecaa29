"""The state at one place of the history, with the digits that can be trusted.

`work` holds the constants of each run, and then the size of each quantity. The constants begin
with four numbers for each stage: where the leg's argument starts and ends, and where the stage's
variable does.
"""

from symplast.export.code.runtime.comparisons import greater, height, nudge
from symplast.export.code.runtime.roots import reach
from symplast.export.code.runtime.supplied import (
    ARGUMENT_PLACE,
    ARGUMENT_SENSE,
    CONSTANT_COUNT,
    FIRST_STAGE,
    FIRST_STATE,
    GUARDED,
    INVERSE_BLOCK,
    LAST_STATE,
    LOST,
    NAN,
    NEGLIGIBLE,
    OK,
    OUTSIDE,
    PARAMETRIC,
    QUANTITY_COUNT,
    ROUNDING,
    RUNS,
    SHAKE,
    STAGE_BLOCK,
    STATED,
    TOLERANCE,
    Filled,
    Real,
    Reals,
    fmax,
    fmin,
    formulas,
    isfinite,
    isnan,
    real,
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


def variable_at(known: Reals, stage: int, share: Real) -> Real:
    """A stage's variable at a share of its way, which may have no end."""
    start, stop = known[4 * stage + 2], known[4 * stage + 3]
    if isfinite(stop):
        return stop if share == 1 else start + share * (stop - start)
    return NAN if share == 1 else start + share / (1 - share) * reach(start, stop)


def attempt(run: int, known: Reals, which: int, place: int, argument: Real, out: Filled) -> None:
    """The quantities by one run. `which` is the block of a named state, or else a stage."""
    if place == NAMED:
        formulas(which, run, known, [argument], out)
        return
    x = known[4 * which + place] if place == AT_START or place == AT_END else argument
    if GUARDED and place == NEAR_START:
        x = variable_at(known, which, nudge(run))
    if GUARDED and place == NEAR_END:
        x = variable_at(known, which, 1 - nudge(run))
    if PARAMETRIC and place == INTERIOR and INVERSE_BLOCK[which] > 0:
        x = height(INVERSE_BLOCK[which], run, known, argument)
    formulas(STAGE_BLOCK[which], run, known, [x], out)
    # A pole is no state, and where the formulas jump is no solution.
    missed = abs(out[ARGUMENT_PLACE[which]] - argument)
    astray = not missed <= 1e-6 * (abs(argument) + extent(known, which, which))
    for i in range(QUANTITY_COUNT):
        if astray or not isfinite(out[i]):
            out[i] = NAN


def doubt(result: Real, other: Real) -> Real:
    """The rounding error of a result, to judge by that of a later run."""
    if result == other:
        return real(0)
    return abs(result - other) / SHAKE if isfinite(result - other) else NAN


def state_at(work: Reals, which: int, place: int, argument: Real, out: Filled) -> int:
    """The quantities at a place, and the status. One that has lost its digits is NaN."""
    attempt(0, work, which, place, argument, out)
    if GUARDED:
        other, errors = zeros(QUANTITY_COUNT), zeros(QUANTITY_COUNT)
        for later in range(1, RUNS):
            attempt(later, work[later * CONSTANT_COUNT :], which, place, argument, other)
            for i in range(QUANTITY_COUNT):
                errors[i] = greater(errors[i], doubt(out[i], other[i]))
        for i in range(QUANTITY_COUNT):
            allowed = TOLERANCE * fmax(work[RUNS * CONSTANT_COUNT + i], abs(out[i])) + NEGLIGIBLE
            if not errors[i] <= allowed:
                out[i] = NAN
            elif abs(out[i]) <= errors[i]:
                out[i] = real(0)
    block = which if place == NAMED else STAGE_BLOCK[which]
    return OK if complete(block, out) else LOST


def complete(block: int, out: Reals) -> bool:
    """Whether each quantity that a block has a formula for is a number."""
    found = 0
    for i in range(QUANTITY_COUNT):
        if not isnan(out[i]):
            found = found + 1
    return found >= STATED[block]


def border_doubt(work: Reals, index: int) -> Real:
    """The rounding error of a border."""
    largest = real(0)
    for later in range(1, RUNS):
        largest = greater(largest, doubt(work[index], work[later * CONSTANT_COUNT + index]))
    return largest


def border(work: Reals, leg: int, number: int) -> Real:
    """The argument at the start of a leg (number 0) or the end of a stage; NaN if inaccurate."""
    first = FIRST_STAGE[leg]
    index = 4 * first if number == 0 else 4 * (first + number) - 3
    if GUARDED:
        allowed = TOLERANCE * extent(work, first, FIRST_STAGE[leg + 1] - 1) + NEGLIGIBLE
        if not border_doubt(work, index) <= allowed:
            return NAN
    return work[index]


def follow(work: Reals, leg: int, argument: Real, out: Filled) -> int:
    """The quantities where the argument of a leg first takes a value, and the status."""
    first, last = FIRST_STAGE[leg], FIRST_STAGE[leg + 1] - 1
    sense = ARGUMENT_SENSE[first]
    way, low, high = sense * argument, sense * work[4 * first], sense * work[4 * last + 1]
    slack, close = ROUNDING * extent(work, first, last), ROUNDING / 256 * abs(way)
    for i in range(QUANTITY_COUNT):
        out[i] = NAN
    if GUARDED:
        for number in range(last - first + 2):
            index = 4 * first if number == 0 else 4 * (first + number) - 3
            near = abs(argument - work[index]) <= SHAKE * border_doubt(work, index)
            if near and isnan(border(work, leg, number)):
                return LOST
    if not (isfinite(way) and way >= low - slack and way <= high + slack):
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

"""All that depends on the parameters alone: the constants, and whether the formulas hold."""

from symplast.export.code.runtime.comparisons import blurred
from symplast.export.code.runtime.states import border_doubt, complete, extent, nudge, variable_at
from symplast.export.code.runtime.supplied import (
    ADAPTIVE,
    ARGUMENT_PLACE,
    CONDITION_COUNT,
    CONDITIONS_BLOCK,
    CONSTANT_COUNT,
    CONSTANTS_BLOCK,
    FAILS,
    GUARDED,
    INVERSE_BLOCK,
    LIMITED,
    LOST,
    OK,
    PARAMETER_COUNT,
    PARAMETRIC,
    QUANTITY_COUNT,
    RUNS,
    STAGE_COUNT,
    ZONED,
    Filled,
    Real,
    Reals,
    evaluate_block,
    fmax,
    isfinite,
    isnan,
    real,
    set_precision,
    zeros,
)
from symplast.export.code.runtime.survey import stage_length, survey


def prepare(parameters: Reals, work: Filled) -> int:
    """Work out the constants, check all conditions, and give the status."""
    status = work_out(parameters, work)
    if (ZONED or LIMITED) and status == OK:
        status = survey(work)
    return status


def work_out(parameters: Reals, work: Filled) -> int:
    """Work out the constants, check the conditions on them, and give the status."""
    if not GUARDED:
        evaluate_block(CONSTANTS_BLOCK, parameters, [real(0)], work)
        return OK if admitted(work) else FAILS
    given, known = zeros(PARAMETER_COUNT), zeros(CONSTANT_COUNT)
    passed = 0
    for run in range(RUNS):
        if ADAPTIVE:
            set_precision(run)
        for i in range(PARAMETER_COUNT):
            given[i] = parameters[i] if ADAPTIVE else blurred(parameters[i], run, -3 - i)
        evaluate_block(CONSTANTS_BLOCK, given, [real(run), nudge(run)], known)
        for i in range(CONSTANT_COUNT):
            work[run * CONSTANT_COUNT + i] = known[i]
        if admitted(known):
            passed = passed + 1
    if ADAPTIVE:
        set_precision(0)
    if passed < RUNS:
        return FAILS if passed == 0 else LOST
    for stage in range(STAGE_COUNT):
        status = measure(stage, work)
        if status != OK:
            return status
    return OK


def admitted(known: Reals) -> bool:
    """Whether the conditions on the parameters are met, and every event takes place."""
    met = zeros(CONDITION_COUNT)
    evaluate_block(CONDITIONS_BLOCK, known, [real(0)], met)
    failed = False
    for i in range(CONDITION_COUNT):
        failed = failed or met[i] == 0
    for i in range(4 * STAGE_COUNT):
        failed = failed or isnan(known[i])
    return not failed


def measure(stage: int, work: Filled) -> int:
    """Note the sizes of the quantities in a stage. The status says if it can be followed at all."""
    out, sizes = zeros(QUANTITY_COUNT), RUNS * CONSTANT_COUNT
    allowed = 1e-6 * extent(work, 0, stage)
    for side in range(2):
        if not border_doubt(work, 4 * stage + side) <= allowed:
            return LOST
    if stage_length(work, stage) < -1e-9:
        return FAILS
    for k in range(3):
        share = real(1 + 4 * k) / 10
        evaluate_block(stage, work, [variable_at(work, stage, share)], out)
        if not complete(stage, out) and stage_length(work, stage) > 1e-9:
            evaluate_block(stage, work[CONSTANT_COUNT:], [variable_at(work, stage, share)], out)
            return LOST if complete(stage, out) else FAILS
        for i in range(QUANTITY_COUNT):
            if isfinite(out[i]):
                work[sizes + i] = fmax(work[sizes + i], abs(out[i]))
    if PARAMETRIC and INVERSE_BLOCK[stage] > 0 and isfinite(work[4 * stage + 1]):
        # A stage ends at its border, unless a root has jumped. Then all runs miss it alike.
        miss = shortfall(work, stage)
        if abs(miss) > allowed and abs(shortfall(work[CONSTANT_COUNT:], stage) / miss - 1) < 1e-6:
            return FAILS
    return OK


def shortfall(known: Reals, stage: int) -> Real:
    """By how much the argument misses the border at the end of a parametric stage."""
    out, index = zeros(QUANTITY_COUNT), ARGUMENT_PLACE[stage]
    evaluate_block(stage, known, [known[4 * stage + 3]], out)
    return real(0) if index < 0 else known[4 * stage + 1] - out[index]

"""What must grow along a stage and hold in its zones, at one row of a grid.

A stage's block of growth puts out the leg's argument, the formulas that must not fall, the ends of
each zone, and then what the blocks of the zones need.
"""

from symplast.export.code.runtime.comparisons import greater, lesser
from symplast.export.code.runtime.states import variable_at
from symplast.export.code.runtime.supplied import (
    ARGUMENT_SENSE,
    FIRST_ZONE,
    GROWING_COUNT,
    GROWTH_BLOCK,
    INVERSE_BLOCK,
    MOST_CHECKS,
    PI,
    WIDEST,
    ZONE_BLOCK,
    ZONE_GROWING,
    ZONE_MARGINS,
    Real,
    Reals,
    cos,
    evaluate_block,
    fmax,
    isnan,
    real,
    zeros,
)

# The grid has this many rows along a stage, and this many points across a zone.
ROW_COUNT = 19
POINT_COUNT = 11


def row_share(row: int) -> Real:
    """The share of a stage at which a row lies. The three at each end are very close to it."""
    if row > 2 and row < ROW_COUNT - 3:
        return (1 - cos(0.3 + (row - 3) * (PI - 0.6) / (ROW_COUNT - 7))) / 2
    share = real(0)
    if row == 1 or row == ROW_COUNT - 2:
        share = real(1) / 10000
    elif row == 2 or row == ROW_COUNT - 3:
        share = real(3) / 1000
    return share if row < 3 else 1 - fmax(share, 2.0**-17)


def row_margin(known: Reals, stage: int, row: int, inner: bool, usual: Real) -> Real:
    """The lowest margin in a row, with a fall as a negative one. NaN counts in an `inner` row.

    `usual` is the size of the leg's argument.
    """
    before, here, after = zeros(WIDEST), zeros(WIDEST), zeros(WIDEST)
    block, share = GROWTH_BLOCK[stage], row_share(row)
    evaluate_block(block, known, [variable_at(known, stage, share)], here)
    evaluate_block(block, known, [variable_at(known, stage, share + 2.0**-17)], after)
    lowest, count = real(0), GROWING_COUNT[stage]
    # Rows next to an end may be singular, and are no measure for the others.
    spans = inner and row > 3 and (count > 0 or INVERSE_BLOCK[stage] > 0)
    if spans:
        evaluate_block(block, known, [variable_at(known, stage, row_share(row - 1))], before)
    for i in range(count + 1):
        factor = ARGUMENT_SENSE[stage] / fmax(usual, 1e-300) if i == 0 else real(1)
        lowest = lowered(lowest, 1000 * factor * (after[i] - here[i]), inner)
        if spans:
            lowest = lowered(lowest, 1000 * factor * (here[i] - before[i]), inner)
    first, body = FIRST_ZONE[stage], real(0)
    for i in range(2 * (FIRST_ZONE[stage + 1] - first)):
        body = fmax(body, abs(here[count + 1 + i]))
    for zone in range(first, FIRST_ZONE[stage + 1]):
        i = count + 1 + 2 * (zone - first)
        thinnest = lesser(here[i + 1] - here[i], after[i + 1] - after[i])
        lowest = lowered(lowest, thinnest / fmax(body, 1e-300), inner)
        # Both rows take the same coordinates, which lie in the zone in both.
        low, high = greater(here[i], after[i]), lesser(here[i + 1], after[i + 1])
        if ZONE_BLOCK[zone] > 0 and high - low > 1e-9 * body:
            lowest = lowered(lowest, zone_margin(here, after, zone, low, high, inner), inner)
    return lowest


def lowered(lowest: Real, other: Real, counts: bool) -> Real:
    """The smaller of two margins, of which the second is passed over if NaN does not count."""
    return other if other < lowest or (counts and isnan(other)) else lowest


def zone_margin(here: Reals, after: Reals, zone: int, low: Real, high: Real, inner: bool) -> Real:
    """The lowest margin across a zone, and at the bottom of each dip, in two rows close by."""
    block, margins = ZONE_BLOCK[zone], ZONE_MARGINS[zone]
    checks = margins + ZONE_GROWING[zone]
    first, second = zeros(MOST_CHECKS), zeros(MOST_CHECKS)
    x, heights = zeros(POINT_COUNT), zeros(POINT_COUNT * MOST_CHECKS)
    lowest, points = real(0), POINT_COUNT
    for j in range(points):
        x[j] = low + (high - low) * (1 - cos(PI * j / (points - 1))) / 2
        counts = inner and j > 0 and j < points - 1
        evaluate_block(block, here, [x[j]], first)
        evaluate_block(block, after, [x[j]], second)
        for i in range(checks):
            if i < margins:
                heights[i * points + j] = first[i]
                least = lesser(first[i], second[i])
            else:
                least = 1000 * (second[i] - first[i])
            if not least >= lowest:
                lowest = lowered(lowest, least, counts)
    for i in range(margins):
        # The vertex of a parabola through three neighbours
        for j in range(1, points - 1):
            k = i * points + j
            slope = (heights[k] - heights[k - 1]) / (x[j] - x[j - 1])
            bend = ((heights[k + 1] - heights[k]) / (x[j + 1] - x[j]) - slope) / (
                x[j + 1] - x[j - 1]
            )
            vertex = (x[j - 1] + x[j] - slope / bend) / 2
            if bend > 0 and vertex > x[j - 1] and vertex < x[j + 1]:
                evaluate_block(block, here, [vertex], first)
                lowest = lowered(lowest, first[i], False)
    return lowest

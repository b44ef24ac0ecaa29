"""What the functions of each language call, given the status that `prepare` returned."""

from symplast.export.code.runtime.states import border, follow
from symplast.export.code.runtime.supplied import (
    FIRST_STAGE,
    LEG_COUNT,
    LEG_NUMBER,
    LOST,
    MOST_BORDERS,
    NAN,
    OK,
    OUTSIDE,
    QUANTITY_COUNT,
    Filled,
    Real,
    Reals,
    isnan,
)


def point_of(work: Reals, prepared: int, number: int, argument: Real, out: Filled) -> int:
    """The quantities at a point of the leg of that number, and the status."""
    status = OUTSIDE if prepared == OK else prepared
    for i in range(QUANTITY_COUNT):
        out[i] = NAN
    for leg in range(LEG_COUNT):
        if prepared == OK and LEG_NUMBER[leg] == number:
            status = follow(work, leg, argument, out)
    return status


def borders_of(work: Reals, prepared: int, number: int, out: Filled) -> int:
    """The borders of the stages in the leg of that number, and the status."""
    status = OUTSIDE if prepared == OK else prepared
    for i in range(MOST_BORDERS):
        out[i] = NAN
    for leg in range(LEG_COUNT):
        if prepared == OK and LEG_NUMBER[leg] == number:
            status = OK
            for i in range(FIRST_STAGE[leg + 1] - FIRST_STAGE[leg] + 1):
                out[i] = border(work, leg, i)
                if isnan(out[i]):
                    status = LOST
    return status

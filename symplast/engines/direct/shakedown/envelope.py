"""Of the 2**n corners of a box of loads, the few that can be worst for one yield condition.

An `effect` is the change of the condition's slack for a unit of a load variable. Each sign that the
choice relies on is put on record.
"""

from collections.abc import Iterable, Mapping, Sequence
from itertools import groupby, pairwise, product
from typing import TypeAlias

from symplast.algebra.conditions.sides import sides
from symplast.algebra.exact import Exact
from symplast.algebra.field import Field
from symplast.algebra.relations import factored
from symplast.errors import OutOfReach

# Load variables, each with 0 for the lower end of its range or 1 for the upper. Those that are
# missing make no difference.
Corner: TypeAlias = frozenset[tuple[str, int]]

# Up to so many effects whose sign depends on the parameters are tried both ways, which spares the
# formulas a condition on that sign.
MOST_OPEN = 2
MOST_ON_ONE_BEAM = 6


def all_corners(names: Iterable[str]) -> list[Corner]:
    return [frozenset(ends) for ends in product(*([(name, 0), (name, 1)] for name in names))]


def worst_at_section(field: Field, effects: Mapping[str, Exact]) -> list[Corner]:
    """The corners of which one leaves a section the least slack."""
    doubtful = [name for name, effect in effects.items() if _may_change_sign(field, effect)]
    if len(doubtful) > MOST_OPEN:
        doubtful = []
    settled = frozenset(
        (name, _worse_end(field, effect))
        for name, effect in effects.items()
        if name not in doubtful
    )
    return [settled | corner for corner in all_corners(doubtful)]


def worst_along_beam(
    field: Field, beam: str, effects: Mapping[str, Sequence[Exact]]
) -> list[Corner]:
    """The corners of which one is the worst at each place along a beam.

    The effects are those on the slacks at both ends, and on the beam's own load. A load that acts
    elsewhere has a straight moment line, so its worse end changes once at most, at the line's zero.
    """
    own = [name for name, (_, _, load) in effects.items() if load]
    if len(own) > MOST_ON_ONE_BEAM:
        raise OutOfReach(
            f"{len(own)} variables put uniform load on {beam}; at most {MOST_ON_ONE_BEAM} may"
        )
    ends, zeros = {}, {}
    for name, (first, second, _) in effects.items():
        if name not in own:
            start, end = _worse_end(field, first or second), _worse_end(field, second or first)
            ends[name] = start
            if start != end:
                zeros[name] = first / (first - second)
    order = sorted(zeros, key=lambda name: zeros[name].value.mid())
    places = dict.fromkeys(order, 0)
    for before, after in pairwise(order):
        field.require(gap := zeros[after] - zeros[before])
        places[after] = places[before] + bool(gap)
    pieces = [frozenset(ends.items())]
    for _, names in groupby(order, key=places.__getitem__):
        ends |= {name: 1 - ends[name] for name in names}
        pieces.append(frozenset(ends.items()))
    return [piece | corner for piece in pieces for corner in all_corners(own)]


def _worse_end(field: Field, effect: Exact) -> int:
    field.require(effect * effect.sign)
    return int(effect.sign < 0)


def _may_change_sign(field: Field, effect: Exact) -> bool:
    return any(
        exponent > 0 and exponent % 2 and factor not in field.required and sides(field, factor)[1]
        for factor, exponent in factored(effect).powers.items()
    )

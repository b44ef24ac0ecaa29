"""What keeps each bar on its piece through a stage: its end alone, where that will do."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import sympy

from symplast.engines.regions.bars.piece import Limit, Piece
from symplast.engines.regions.bars.rates import Rates
from symplast.engines.regions.course import Course
from symplast.engines.regions.matching.solution import Solution


@dataclass
class Demands:
    """`at_end` holds margins in the unknowns. The others are as in a `Stage`."""

    at_end: list[sympy.Expr] = field(default_factory=list)
    growing: list[sympy.Expr] = field(default_factory=list)
    throughout: list[sympy.Rel] = field(default_factory=list)


def demands_of(pieces: Mapping[str, Piece], solution: Solution, course: Course) -> Demands:
    """It records the premises under which a bar moves one way."""
    rates, found, events = Rates(solution, course), Demands(), solution.trace.events
    for name, piece in pieces.items():
        trend, limits = rates.trend(piece.unknown), piece.limits
        written = solution.write(piece.unknown, 0)
        if trend:
            # An elastic bar that does not end the stage may move either way between its limits.
            decisive = piece.flows or any((name, limit) in events for limit in limits)
            free = trend.steady and not decisive and bool(events)
            free = free and bool(trend.premises[0].free_symbols)
            for premise in trend.premises[free:]:
                solution.ledger.require(premise)
            limits = tuple(limit for limit in limits if free or limit.side == trend.sense)
        elif piece.flows:
            found.growing.append(written)
        if events and (trend or piece.flows):
            found.at_end += map(piece.margin, limits)
        else:
            found.throughout += (_within(written, limit) for limit in limits)
    return found


def _within(unknown: sympy.Expr, limit: Limit) -> sympy.Rel:
    return sympy.Rel(unknown, limit.value, "<=" if limit.side > 0 else ">=", evaluate=False)

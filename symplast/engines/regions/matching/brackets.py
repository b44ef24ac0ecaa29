"""An interval in which the root that was traced is the first zero of its equation."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

import sympy
from flint import arb

from symplast.derivation import Root
from symplast.engines.regions.matching.ledger import Ledger
from symplast.engines.regions.matching.newton import sign
from symplast.engines.regions.matching.system import Formulas, Point, Unknown

_BESIDE, _TOUCHING = arb(2) ** -20, arb(2) ** -100
_SHARES = (1e-6, 1e-3, *(k / 12 for k in range(1, 12)), 0.99, 1 - 1e-6)


def bracketed(
    ledger: Ledger, root: Root, unknown: Unknown, starts: Formulas, points: Sequence[Point]
) -> Root | None:
    """The root with a start, a stop and the sign of its equation that suit all the points."""
    path = [point[unknown.name] for point in points]
    inner = points[1:-1] or points
    points = inner[:: max(1, len(inner) // 4)]
    points = [*points, inner[-1]] if points[-1] is not inner[-1] else points
    found = []
    for start, stop in _intervals(ledger, unknown, starts.get(root.symbol), path):
        sides = {_side(ledger, root, ledger.number(start), point) for point in points}
        if sides in ({1}, {-1}):
            (side,) = sides
            single = stop.is_finite is not False and all(
                _side(ledger, root, ledger.number(stop), point) == -side for point in points
            )
            signed = replace(root, equation=side * root.equation, start=start, stop=stop)
            if single or all(_stands_clear(ledger, signed, point) for point in points):
                found.append(replace(signed, single=single))
    return max(found, key=lambda each: each.single, default=None)


def _intervals(
    ledger: Ledger, unknown: Unknown, start: sympy.Expr | None, path: Sequence[arb]
) -> Iterator[tuple[sympy.Expr, sympy.Expr]]:
    """Those that hold the whole path. A root that turns may well pass its own start again."""
    ends, fixed = unknown.bounds or (-sympy.oo, sympy.oo), unknown.bounds or (sympy.S.Zero,)
    turns = len({sign(b - a, _TOUCHING) for a, b in pairwise(path)} - {0}) > 1
    for origin in (*fixed, start) if turns else (start, *fixed):
        if origin is not None and ledger.number(origin).is_finite():
            ways = {sign(x - ledger.number(origin), _TOUCHING) for x in path} - {0}
            for end in ends:
                if ways == {sign(ledger.number(end) - ledger.number(origin))}:
                    yield origin, end


def _stands_clear(ledger: Ledger, root: Root, point: Point) -> bool:
    """Whether the next zero is so far off that a search on a grid cannot step over both."""
    name, start, stop = root.symbol.name, ledger.number(root.start), ledger.number(root.stop)
    step = (stop - start) / 60 if stop.is_finite() else (point[name] - start) / 4
    beyond = ((point[name] + step * share).mid() for share in (0.5, 1))
    inside = (x for x in beyond if (x - start) * (x - stop) < 0 or not stop.is_finite())
    return not any(ledger.at(point | {name: x})(root.equation) > 0 for x in inside)


def _side(ledger: Ledger, root: Root, end: arb, point: Point) -> int:
    """The sign of the equation all the way from an end to the root, past which it changes; or 0."""
    name = root.symbol.name

    def at(share: arb | float) -> int:
        number = (end + (point[name] - end) * share).mid()
        return sign(ledger.at(point | {name: number})(root.equation))

    sides = {at(share) for share in _SHARES}
    return next(iter(sides)) if len(sides) == 1 and at(1 + _BESIDE) not in sides else 0

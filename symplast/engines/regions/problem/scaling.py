"""Follow a system in the user's units, on scales at which its unknowns are of order one."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from math import frexp

import sympy
from flint import arb

from symplast.engines.regions.course import T
from symplast.engines.regions.matching.ledger import Ledger
from symplast.engines.regions.matching.system import Point, Role, Solver, System
from symplast.engines.regions.matching.tracing import Path, Place
from symplast.engines.regions.problem.magnitudes import largest


class Scaled:
    """A `path` in each unknown over its scale. The scales are powers of two, so nothing rounds."""

    def __init__(self, ledger: Ledger, system: System, sizes: Mapping[str, arb]) -> None:
        powers = {name: frexp(float(size))[1] for name, size in sizes.items()}
        self.ledger, self.scales = ledger, {name: arb(2) ** k for name, k in powers.items()}
        own = {u.symbol: u.symbol * sympy.Integer(2) ** powers[u.name] for u in system.unknowns}
        equations = tuple(equation.xreplace(own) for equation in system.equations)
        self.path = Path(ledger, replace(system, equations=equations))

    def reduced(self, point: Point) -> Point:
        return {name: (point[name] / scale).mid() for name, scale in self.scales.items()}

    def real(self, place: Place) -> Place:
        """A place of the path, in the user's units."""
        point, direction, ahead = (
            {name: (numbers[name] * scale).mid() for name, scale in self.scales.items()}
            for numbers in (place.point, place.direction, place.ahead)
        )
        return Place(point, direction, self.ledger.at(point), self.ledger.at(ahead))


def sizes_of(
    solver: Solver, system: System, point: Point, rates: Point, reach: arb, length: arb
) -> dict[str, arb]:
    """How large each unknown gets while the argument changes by `reach`.

    Too large a size only hides an unknown from the control of the step, which a constant of
    integration can bear. So that takes the size at which it would count in all its equations.
    """
    borders = [unknown.name for unknown in system.unknowns if unknown.role is Role.BORDER]
    # A border that opens like a square root has no rate to speak of.
    way = min([reach, *((length / abs(rates[name])).mid() for name in borders if rates[name] != 0)])
    sizes = {name: (abs(point[name]) + abs(rates[name]) * way).mid() for name in system.names}
    sizes |= dict.fromkeys(borders, length) | {T.name: reach}
    rows = solver.jacobian(point, system.names)
    weights = [largest(map(arb.__mul__, row, sizes.values())) for row in rows]
    for column, unknown in enumerate(system.unknowns):
        shares = (w / abs(row[column]) for w, row in zip(weights, rows, strict=True))
        needed = [x.mid() for x in shares if x.is_finite() and x > 0] or [arb(1)]
        if unknown.role is Role.CONSTANT:
            sizes[unknown.name] = largest([sizes[unknown.name], *needed])
        elif unknown.name not in (*borders, T.name) and sizes[unknown.name] < min(needed) * 2**-30:
            sizes[unknown.name] = min(needed)
    return sizes


def reach_of(
    solver: Solver, point: Point, rates: Point, direction: int, margins: Sequence[sympy.Expr]
) -> arb | None:
    """By how much the argument changes before the first margin runs out, at the present rates."""
    step = arb(2) ** -140 * direction
    here = solver.ledger.at(point)
    ahead = solver.ledger.at({name: (x + step * rates[name]).mid() for name, x in point.items()})
    ways = (abs(step) * here(m) / (here(m) - ahead(m)) for m in margins if here(m) > ahead(m))
    return min((way.mid() for way in ways if way > 2**-60), default=None)

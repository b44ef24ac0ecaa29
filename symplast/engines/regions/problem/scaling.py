"""Follow a system in the user's units, on scales at which its unknowns are of order one."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from math import frexp

import sympy
from flint import arb

from symplast.engines.regions.course import T
from symplast.engines.regions.matching.ledger import Ledger
from symplast.engines.regions.matching.system import Point, Role, Solver, System
from symplast.engines.regions.matching.tracing import Place
from symplast.engines.regions.problem.branch import Branch
from symplast.engines.regions.problem.magnitudes import largest, unless_zero

TRIALS, _ROUGH = (2**-5, 2**-10), arb(2) ** -110


class Scaled:
    """A `path` in each unknown over its scale. The scales are powers of two, so nothing rounds."""

    def __init__(self, ledger: Ledger, system: System, sizes: Mapping[str, arb]) -> None:
        powers = {name: frexp(float(size))[1] for name, size in sizes.items()}
        self.ledger, self.scales = ledger, {name: arb(2) ** k for name, k in powers.items()}
        own = {u.symbol: u.symbol * sympy.Integer(2) ** powers[u.name] for u in system.unknowns}
        equations = tuple(equation.xreplace(own) for equation in system.equations)
        self.path = Branch(ledger, replace(system, equations=equations))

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
    """How large each unknown gets while the argument changes by `reach`, which has a sign.

    The rates do not tell: a border may open like a square root, and a constant grow like its
    fourth power. So the system is also solved some way into the stage. What is zero there too
    takes the size at which it would count in its equations.
    """
    given = {u.name: length for u in system.unknowns if u.role is Role.BORDER} | {
        T.name: abs(reach)
    }
    lead = max(given, key=lambda name: float(abs(rates[name]) / given[name]))
    way = (reach * given[lead] / abs(reach * rates[lead])).mid()
    changes = {name: rates[name] * way for name in system.names}
    there = point
    for share in TRIALS:
        guess = {name: (point[name] + changes[name] * share).mid() for name in system.names}
        if (ahead := solver.solve(guess, lead, _ROUGH)) is not None:
            changes = {name: (ahead[name] - point[name]) / share for name in system.names}
            there = ahead
            break
    sizes = {name: (abs(point[name]) + abs(changes[name])).mid() for name in system.names} | given
    rows = solver.jacobian(there, system.names)
    weights = [largest(map(arb.__mul__, row, sizes.values())) for row in rows]
    for column, name in enumerate(system.names):
        shares = (w / abs(row[column]) for w, row in zip(weights, rows, strict=True))
        needed = unless_zero(largest(shares), arb(1))
        if name not in given and sizes[name] < needed * 2**-60:
            sizes[name] = needed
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

"""The gauges of the bends at the places where the equations need them."""

from collections.abc import Sequence
from string import ascii_lowercase

import sympy

from symplast.algebra.compact import compact
from symplast.engines.regions.matching.ledger import Ledger, Values
from symplast.engines.regions.matching.newton import sign
from symplast.engines.regions.matching.system import Role, Unknown, placeholder
from symplast.engines.regions.members.bends import Bend
from symplast.engines.regions.sections import GAUGE, Branch


class Gauges:
    """Gives a gauge as a known constant, or as an unknown that all places with its moment share.

    `values` lie near the solution and gain the new unknowns. What they show to be equal is noted in
    `assumed`, to be confirmed at the solution.
    """

    def __init__(
        self, ledger: Ledger, values: Values, frozen: Sequence[tuple[Branch, sympy.Expr]]
    ) -> None:
        self.ledger, self.values = ledger, values
        self.known = [(branch, branch.moment.xreplace({GAUGE: c}), c) for branch, c in frozen]
        self.unknowns: dict[Unknown, tuple[Bend, sympy.Expr]] = {}
        self.assumed: list[sympy.Expr] = []

    def at(self, bend: Bend, x: sympy.Expr) -> sympy.Expr:
        branch, moment = bend.branch, bend.driver(x)
        ends = zip(bend.limits, (branch.start, branch.end), strict=True)
        options = [(limit, c) for limit, c in ends if not limit.is_infinite]
        for other, gauge in (*options, *((m, c) for b, m, c in self.known if b == branch)):
            if not sign(self.values(moment - other)):
                self.assumed.append(moment - other)
                return gauge
        for unknown, (first, place) in self.unknowns.items():
            if first.branch == branch and self._is_same(moment, first.driver(place), x == place):
                return unknown.symbol
        count = len(self.unknowns)
        symbol = placeholder("c", ascii_lowercase[count % 26] * (count // 26 + 1) if count else "")
        unknown = Unknown(symbol, Role.GAUGE, (branch.start, branch.end), branch.end == 0)
        self.unknowns[unknown] = bend, x
        self.values[symbol.name] = bend.gauge_value(self.ledger, self.values(moment))
        return symbol

    def _is_same(self, moment: sympy.Expr, other: sympy.Expr, one_place: bool) -> bool:
        """Moments that only symmetry makes equal keep two gauges, or the system may be singular."""
        if sign(self.values(moment - other)):
            return False
        if one_place:
            self.assumed.append(moment - other)
        return one_place or compact(moment - other) == 0

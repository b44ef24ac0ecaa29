"""Integrals along a member of a curvature that is not linear in the moment.

The curvature and the moment are both explicit in the branch's gauge, and the moment is a polynomial
of at most second degree in the position. So the gauge serves as the variable of integration.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache

import sympy
from flint import arb

from symplast.algebra.compact import compact
from symplast.engines.regions.matching.blocks import by_powers
from symplast.engines.regions.matching.events import at_zero
from symplast.engines.regions.matching.ledger import Ledger, Values
from symplast.engines.regions.matching.newton import crossing, sign
from symplast.engines.regions.matching.waves import Waves, X
from symplast.engines.regions.sections import GAUGE, Branch


@dataclass(frozen=True)
class Bend:
    """A curvature of `weight` times that of the branch where the branch's moment is `driver`.

    The branch's moment lies between `limits`. The strain of the axis is `scale` times the branch's.
    """

    branch: Branch
    limits: tuple[sympy.Expr, ...]
    driver: Waves
    weight: sympy.Expr
    scale: int

    @property
    def crest(self) -> sympy.Expr:
        """Where a parabolic driver is stationary."""
        return compact(-self.driver[1] / (2 * self.driver[2]))

    def equals(self, other: "Bend", values: Values) -> bool:
        same = self.branch == other.branch and self.weight == other.weight
        return same and self.driver.equals(other.driver, values)

    def gauge_value(self, ledger: Ledger, moment: arb) -> arb:
        """The gauge at which the branch has this moment, or the nearer end of the branch."""
        start, end = (ledger.number(x) for x in (self.branch.start, self.branch.end))
        low, high = (ledger.number(x) for x in self.limits)

        def short(gauge: arb) -> arb:
            return moment - ledger.at({GAUGE.name: gauge})(self.branch.moment)

        if not low < moment < high:
            return start if moment <= low else end
        if not end.is_finite() or end == 0:
            factor = arb(1) / 4 if end == 0 else arb(4)
            end = start * factor if end == 0 else start + 1
            while short(end) > 0:
                start, end = end, end * factor
        return crossing(short, start, end)


class Integrals:
    """The first and second integral of an integrand in the gauge, such as a bend's curvature.

    `middle` is a position on the stretch in question, which lies to one side of a crest.
    `gauge` gives the bend's gauge at a position.
    """

    def __init__(
        self,
        bend: Bend,
        integrand: sympy.Expr,
        values: Values,
        middle: arb,
        gauge: Callable[[sympy.Expr], sympy.Expr],
    ) -> None:
        self.bend, self.integrand, self.values, self.gauge = bend, integrand, values, gauge
        self.degree, self.moment = bend.driver.degree, bend.branch.moment
        self.dummy = values.ledger.symbol("zeta")
        self.side = sign(middle - values(bend.crest)) if self.degree == 2 else 0

    def first(self, x: sympy.Expr) -> sympy.Expr:
        if (polynomial := self._polynomial()) is not None:
            return polynomial.integrate().as_expr().xreplace({X: x})
        if self.degree == 0:
            return self.integrand.xreplace({GAUGE: self.gauge(x)}) * x
        if self.degree == 1:
            return self._by_moment(x) / self.bend.driver[1]
        return self._under_parabola(x)

    def second(self, x: sympy.Expr) -> sympy.Expr:
        driver = self.bend.driver
        if (polynomial := self._polynomial()) is not None:
            return polynomial.integrate().integrate().as_expr().xreplace({X: x})
        if self.degree == 0:
            return self.first(x) * x / 2
        if self.degree == 2:
            return (x - self.bend.crest) * self.first(x) - self._by_moment(x) / (2 * driver[2])
        once, twice = (_primitive(self._times(k)) for k in (0, 1))
        if once is None or twice is None:
            return self._by_parts(x, 2) / driver[1] ** 2
        return self._at(compact(self.moment * once - twice), x) / driver[1] ** 2

    def _at(self, formula: sympy.Expr, x: sympy.Expr) -> sympy.Expr:
        gauge = self.gauge(x)
        return at_zero(formula, GAUGE) if gauge == 0 else formula.xreplace({GAUGE: gauge})

    def _times(self, power: int) -> sympy.Expr:
        return self.integrand * self.moment**power * self.moment.diff(GAUGE)

    def _by_moment(self, x: sympy.Expr) -> sympy.Expr:
        once = _primitive(self._times(0))
        if once is None or (self.degree == 1 and _primitive(self._times(1)) is None):
            return self._by_parts(x, 1)
        return self._at(once, x)

    def _by_parts(self, x: sympy.Expr, times: int) -> sympy.Expr:
        """The integrand integrated once or twice by the moment, from the start of the branch."""
        start, gauge, moment = self.bend.branch.start, self.gauge(x), self.bend.driver(x)
        if gauge == start:
            return sympy.S.Zero
        moment = self.bend.limits[1] if gauge == self.bend.branch.end else moment
        slope = compact(self.integrand.diff(GAUGE)).xreplace({GAUGE: self.dummy})
        rest = slope * (moment - self.moment.xreplace({GAUGE: self.dummy})) ** times
        first = (
            at_zero(self.integrand, GAUGE)
            if start == 0
            else self.integrand.xreplace({GAUGE: start})
        )
        return (
            first * (moment - self.bend.limits[0]) ** times + self._integral(rest, start, gauge)
        ) / times

    def _integral(self, integrand: sympy.Expr, low: sympy.Expr, high: sympy.Expr) -> sympy.Expr:
        factor, rest = integrand.as_independent(self.dummy, as_Add=False)
        return (
            sympy.S.Zero if low == high else factor * sympy.Integral(rest, (self.dummy, low, high))
        )

    def _polynomial(self) -> sympy.Poly | None:
        """The integrand in the position, if it is a polynomial in a moment that varies."""
        moment = by_powers(self.moment, GAUGE)
        if self.degree != 2 or not moment or not moment.keys() <= {0, 1}:
            return None
        if not self.integrand.is_polynomial(GAUGE):
            return None
        gauge = (self.bend.driver.formula - moment.get(0, 0)) / moment[1]
        return sympy.Poly(self.integrand.xreplace({GAUGE: gauge}), X, domain="EX")

    def _under_parabola(self, x: sympy.Expr) -> sympy.Expr:
        bend, c, s = self.bend, self.gauge(x), x - self.bend.crest
        moment, integrand = by_powers(self.moment, GAUGE), by_powers(self.integrand, GAUGE)
        if moment and integrand and moment.keys() == {0, 2} and integrand.keys() == {-1}:
            # The gauge is the square root of a*s**2 plus a constant.
            a = compact(bend.driver[2] / moment[2])
            if self.values(a) < 0:
                return integrand[-1] * sympy.atan2(sympy.sqrt(-a) * s, c) / sympy.sqrt(-a)
            return (
                integrand[-1]
                * self.side
                * sympy.log(self.side * sympy.sqrt(a) * s + c)
                / sympy.sqrt(a)
            )
        # By parts, from a gauge that the parabola is sure to reach.
        lowest = self.values(bend.driver(bend.crest) - bend.limits[0])
        start = (
            self.gauge(bend.crest)
            if self.values(bend.driver[2]) > 0 < lowest
            else bend.branch.start
        )
        at_crest = x != X and not sign(self.values(s))
        rise = self.moment.xreplace({GAUGE: self.dummy}) - (
            self._at(self.moment, x) if at_crest else bend.driver(x)
        )
        slope = compact(self.integrand.diff(GAUGE)).xreplace({GAUGE: self.dummy})
        reach = sympy.sqrt(s**2 + rise / bend.driver[2])
        rest = self._integral(slope * (self.side * s - reach), start, c) * self.side
        return self.integrand.xreplace({GAUGE: start}) * s + rest


@lru_cache(maxsize=256)
def _primitive(integrand: sympy.Expr) -> sympy.Expr | None:
    """An antiderivative in the gauge: term by term for a sum of powers, and else None."""
    terms = by_powers(integrand, GAUGE)
    if terms is None and (terms := by_powers(integrand := compact(integrand), GAUGE)) is None:
        return None
    merged: dict[sympy.Expr, sympy.Expr] = {}
    for power, value in terms.items():
        higher = sympy.expand(power + 1)
        merged[higher] = merged.get(higher, 0) + value
    parts = (compact(x / k) * GAUGE**k if k else x * sympy.log(GAUGE) for k, x in merged.items())
    return compact(sympy.Add(*parts))

"""The general solution of each region's differential equation.

With the moment m, the deflection eta and the axial force nu, equilibrium is m'' = load + nu*eta'',
and the region's law gives the curvature eta''. Without nu, statics gives m and two integrations
give eta. With it, the law turns equilibrium into a linear equation for m, and eta follows from m.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

import sympy

from symplast.algebra.compact import compact
from symplast.engines.regions.matching.ledger import Ledger, Values
from symplast.engines.regions.matching.newton import sign
from symplast.engines.regions.matching.system import placeholder
from symplast.engines.regions.matching.waves import Waves, homogeneous, particular
from symplast.engines.regions.members.bends import Bend, Integrals
from symplast.engines.regions.members.gauges import Gauges
from symplast.engines.regions.members.layout import live_driver
from symplast.engines.regions.members.regions import Region

Gauge = Callable[[Bend, sympy.Expr], sympy.Expr]


@dataclass(frozen=True)
class Thrust:
    """The axial force as it acts on the deflection: `side` times the square of `number`."""

    side: int = 0
    number: sympy.Expr = sympy.S.Zero

    @property
    def value(self) -> sympy.Expr:
        return self.side * self.number**2


@dataclass(frozen=True)
class Shape:
    """The deflection is `linear` plus the double integrals of the `bends`."""

    region: Region
    thrust: Thrust
    constants: tuple[sympy.Symbol, sympy.Symbol]
    moment: Waves
    linear: Waves
    bends: tuple[Bend, ...]
    values: Values
    origin: sympy.Expr = sympy.S.Zero
    number: sympy.Expr = sympy.S.Zero

    @property
    def curvature(self) -> Waves:
        """The part of the curvature that is not in the bends."""
        return self.moment * self.region.flexibility + self.region.offset

    def deflection(self, x: sympy.Expr, gauge: Gauge) -> sympy.Expr:
        parts = (
            b.weight * self.integrals(b, b.branch.curvature, gauge).second(x) for b in self.bends
        )
        return self.linear(x) + sympy.Add(*parts)

    def rotation(self, x: sympy.Expr, gauge: Gauge) -> sympy.Expr:
        parts = (
            b.weight * self.integrals(b, b.branch.curvature, gauge).first(x) for b in self.bends
        )
        return self.linear.slope(x) + sympy.Add(*parts)

    def integrals(self, bend: Bend, integrand: sympy.Expr, gauge: Gauge) -> Integrals:
        return Integrals(bend, integrand, self.values, self.region.middle, lambda x: gauge(bend, x))


def first_order(ledger: Ledger, region: Region, statics: Waves, gauges: Gauges) -> Shape:
    """The shape where statics alone gives the moment."""
    values, bends = gauges.values, list[Bend]()
    for ladder, rung in region.states:
        bends += rung.bends
        if rung.live:
            driver = live_driver(ladder, rung, statics)
            gauges.assumed += [x for x in driver.terms.values() if not sign(values(x))]
            bends.append(replace(rung.live, driver=driver.pruned(values)))
    c, d = (placeholder(letter, region.label) for letter in "CD")
    curvature = statics * region.flexibility + region.offset
    linear = particular(ledger, values, curvature, sympy.S.Zero) + Waves.polynomial(c, d)
    return Shape(region, Thrust(), (c, d), statics, linear, tuple(bends), values)


def second_order(
    ledger: Ledger,
    region: Region,
    statics: Waves,
    values: Values,
    thrust: Thrust,
    origin: sympy.Expr,
) -> Shape:
    """The shape under an axial force, with the waves measured from `origin`."""
    flexibility, number = region.flexibility, thrust.number
    if flexibility != 1:
        root = ledger.sqrt(flexibility)
        if any(part.is_number for part in root.atoms(sympy.Pow)):
            root = sympy.sqrt(sympy.expand(flexibility))
        constant = ledger.is_constant(number)
        number = (
            ledger.name("k_p", number * root, 2) if constant else number * ledger.name("beta", root)
        )
    a, b = (placeholder(letter, region.label) for letter in "AB")
    forcing = region.offset * thrust.value + statics.slope.slope
    moment = homogeneous(thrust.side * (flexibility != 0), number, origin, a, b)
    moment += particular(ledger, values, forcing, compact(thrust.value * flexibility))
    linear = (moment - statics) * (1 / thrust.value)
    return Shape(region, thrust, (a, b), moment, linear, (), values, origin, number)

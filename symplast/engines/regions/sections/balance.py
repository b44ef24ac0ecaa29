"""The balance of axial force in one state of a section of rectangles with a piecewise linear law.

It is a conic in the height of the neutral axis and the gauge. Each event is a straight line in
that plane, so the axis and the ends of all branches are roots of quadratics.
"""

from dataclasses import dataclass

import sympy
from flint import arb

from symplast.algebra.compact import compact, size
from symplast.engines.regions.matching.ledger import Ledger, Singular
from symplast.engines.regions.matching.newton import ZERO as TINY
from symplast.engines.regions.matching.newton import sign
from symplast.engines.regions.sections.branches import GAUGE
from symplast.engines.regions.sections.law import Law
from symplast.engines.regions.sections.powers import Terms, terms_of, total
from symplast.engines.regions.sections.shape import LONG, Shape
from symplast.engines.regions.sections.spread import AXIS, Reached, layers

ZERO, ONE = sympy.S.Zero, sympy.S.One
_SURD = sympy.Symbol("<surd>")


@dataclass(frozen=True)
class Crossing:
    """Where the curve meets a line: the `gauge` there, and its number."""

    number: arb
    line: sympy.Expr
    quadratic: Terms
    side: int


class Balance:
    """`force` is zero on the curve and rises with `AXIS`. `moment` holds both variables."""

    def __init__(self, shape: Shape, law: Law, reached: Reached, axial: sympy.Expr) -> None:
        self.shape, self.ledger = shape, shape.ledger
        core = shape.reach * GAUGE
        force, moment = -axial * shape.area, axial * shape.area * shape.centroid
        for number, low, high in layers(shape.profile, law, reached, AXIS, core):
            piece = law[abs(number)]
            area, first, second = (shape.profile.integral(k, low, high) for k in range(3))
            uniform = sympy.sign(number) * piece.offset + piece.slope * AXIS / core
            force += uniform * area - piece.slope * first / core
            moment -= uniform * first - piece.slope * second / core
        terms = shape.real(terms_of(force * core, AXIS, GAUGE))
        # Without hardening, and with no edge in the elastic core, the conic is a straight line.
        common = GAUGE if all(power.has(GAUGE) for power in terms) else ONE
        self.force = total({k / common: shape.short("b", c) for k, c in terms.items()})
        terms = shape.real(terms_of(moment, AXIS, GAUGE))
        self.moment = total({k: shape.short("c", c) for k, c in terms.items()})
        self._by_axis = terms_of(self.force, AXIS)

    def solved(self, inside: arb) -> tuple[sympy.Expr, sympy.Expr]:
        """The axis and the moment in the gauge alone; `inside` is a gauge of the branch."""
        shape, (c, b, a) = self.shape, _coefficients(self._by_axis, AXIS)
        if a == 0:
            axis = compact(-c / b)
            if len(shape.real(terms_of(b, GAUGE))) == 1:
                axis = shape.named(terms_of(-c / b, GAUGE))
                return axis, self._in_gauge(self.moment.xreplace({AXIS: axis}))
            parts = terms_of(self.moment, AXIS).items()
            pieces = (self._in_gauge(part) * power.xreplace({AXIS: axis}) for power, part in parts)
            return axis, min(whole := sympy.Add(*pieces), compact(whole), key=size)
        self.ledger.decide(a, strict=True)
        square = total(shape.real(terms_of(b**2 - 4 * a * c, GAUGE)))
        surd = self.ledger.sqrt(square, {GAUGE.name: inside})
        if len(powers := terms_of(surd, GAUGE)) > 1 or any(k.has(sympy.Add) for k in powers):
            surd = min(surd, sympy.sqrt(shape.named(terms_of(square, GAUGE))), key=size)
        axis = (_SURD - b) / (2 * a)
        even, odd = ZERO, ZERO
        for power, part in terms_of(self.moment.xreplace({AXIS: axis}), _SURD).items():
            squares, rest = divmod(0 if power == 1 else int(power.as_base_exp()[1]), 2)
            even, odd = (
                even + (1 - rest) * part * square**squares,
                odd + rest * part * square**squares,
            )
        axis = shape.named(terms_of(-b / (2 * a), GAUGE)) + compact(surd / (2 * a))
        if any(power.has(sympy.Add) for power in terms_of(surd, GAUGE)):
            factor = self._in_gauge(odd)
            return axis, self._in_gauge(even) + min(factor, compact(factor), key=size) * surd
        return axis, self._in_gauge(even + odd * surd)

    def _in_gauge(self, moment: sympy.Expr) -> sympy.Expr:
        terms = self.shape.real(terms_of(moment, GAUGE))
        return self.shape.named({k: self.shape.per_modulus(c) for k, c in terms.items()})

    def crossing(self, line: sympy.Expr, start: arb) -> Crossing | None:
        """The first place below the gauge `start` at which the curve meets a line."""
        height = self.height(line)
        along = line if height is None else self.force.xreplace({AXIS: height})
        quadratic = self.shape.real(terms_of(along, GAUGE))
        c, b, a = map(self.ledger.number, _coefficients(quadratic, GAUGE))
        if GAUGE**2 in quadratic:
            roots = {
                side: (side * (b * b - 4 * a * c).mid().sqrt() - b) / (2 * a) for side in (1, -1)
            }
        else:
            roots = {0: -c / b}
        stiffness, found = self.force.diff(AXIS), []
        for side, root in roots.items():
            if TINY**0.25 < (root := root.mid()) < start * (1 - TINY**0.25):
                values = self.ledger.at({GAUGE.name: root})
                if height is None or values(stiffness.xreplace({AXIS: height})) > 0:
                    found.append(Crossing(root, line, quadratic, side))
        return max(found, key=lambda crossing: crossing.number, default=None)

    def height(self, line: sympy.Expr) -> sympy.Expr | None:
        """The axis on a line, unless the line is one of constant gauge."""
        slope = compact(line.diff(AXIS))
        return -line.xreplace({AXIS: ZERO}) / slope if sign(self.ledger.number(slope)) else None

    def gauge(self, crossing: Crossing) -> sympy.Expr:
        """The formula for a crossing."""
        c, b, a = _coefficients(crossing.quadratic, GAUGE)
        if not crossing.side or c == 0:
            return compact(-b / a if crossing.side else -c / b)
        if size(compact(b**2 - 4 * a * c)) > 2 * LONG:
            c, b, a = (self.shape.short("b", coefficient, 6) for coefficient in (c, b, a))
        self.ledger.require(square := compact(b**2 - 4 * a * c))
        surd = crossing.side * self.ledger.sqrt(square)
        return compact((surd - b) / (2 * a) if _divisor(self.ledger, a) else -2 * c / (surd + b))


def _coefficients(terms: Terms, variable: sympy.Symbol) -> list[sympy.Expr]:
    return [terms.get(variable**power, ZERO) for power in range(3)]


def _divisor(ledger: Ledger, formula: sympy.Expr) -> bool:
    try:
        ledger.divides(formula)
    except Singular:
        return False
    return True

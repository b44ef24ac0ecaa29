"""From a formula to the line that states its limit or its series."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction

import sympy

from symplast.algebra.compact import size, symbols_in
from symplast.derivation import Stage
from symplast.derivation.bracketing import Real, mp
from symplast.derivation.values import Values
from symplast.errors import OutOfReach
from symplast.forms.expansion.coefficients import TOO_LONG, Coefficient
from symplast.forms.expansion.expander import Expander
from symplast.forms.expansion.series import Power, Series, Shallow
from symplast.forms.expansion.setting import Setting
from symplast.forms.orientation import orienting
from symplast.forms.parts import Line
from symplast.forms.points import SHARES, between
from symplast.forms.tidying import is_monomial
from symplast.forms.traversal import scope

# So many powers may be lost to cancellation. No longer coefficient than this is shown.
DEEPER, LONGEST = 8, 2500
ZERO = Fraction(0)


@dataclass(frozen=True, eq=False)
class Place:
    """The inside of a stage, whose variable has this `span` in the limit."""

    stage: Stage
    span: tuple[Real, Real]

    @property
    def number(self) -> Real:
        return between(*self.span, SHARES[1])


@dataclass(frozen=True)
class Claim:
    """That `formula` is `line`, but for the power `error` of the distance from the limit."""

    what: str
    formula: sympy.Expr
    line: Line
    error: Power
    place: Place | None


class Terms:
    """Expands formulas ever deeper, until they have the terms that are asked for."""

    def __init__(self, setting: Setting) -> None:
        self.setting, self.order = setting, setting.approach.order
        self.expanders: dict[tuple[int, Place | None], Expander] = {}
        self.claims: list[Claim] = []

    def series(
        self, formula: sympy.Expr, enough: Callable[[Series], bool], place: Place | None = None
    ) -> Series:
        first = (self.order or 0) + 1
        for depth in range(first, first + DEEPER):
            try:
                if enough(series := self._expander(depth, place)(formula)):
                    return series
            except Shallow:
                continue
        raise OutOfReach(f"its first {first + DEEPER - 1} terms cancel, or are no plain powers")

    def _expander(self, depth: int, place: Place | None) -> Expander:
        if (key := (depth, place)) not in self.expanders:
            self.expanders[key] = (
                self._expander(depth, None).at(place.stage.variable, place.number)
                if place
                else Expander(self.setting, depth)
            )
        return self.expanders[key]

    def limit(self, formula: sympy.Expr) -> Real:
        """The value of a formula's limit, which may be infinite."""
        series = self.series(formula, _has_limit)
        if series.lowest < 0:
            return mp.sign(series.leading()[1].value) * mp.inf
        return series.terms[ZERO].value if series.lowest == 0 else mp.zero

    def line(self, what: str, formula: sympy.Expr, place: Place | None = None) -> Line:
        """The limit or the series, with a claim that is to be confirmed."""
        if formula.is_infinite:
            return Line((formula,))
        if (order := self.order) is None:
            series = self.series(formula, _has_limit, place)
            line, error = Line((self._limit(series, place),)), series.beyond(0)
        else:
            series = self.series(formula, lambda s: _has_order(s, order), place)
            error = series.beyond(order)
            kept = [(k, x) for k, x in series.terms.items() if k <= order]
            terms = tuple(self._term(self.written(x, place), k) for k, x in kept)
            line = Line(terms, None if error == math.inf else self._remainder(Fraction(error)))
        self.claims.append(Claim(what, formula, line, error, place))
        return line

    def _limit(self, series: Series, place: Place | None) -> sympy.Expr:
        if series.lowest >= 0:
            return self.written(series.terms[ZERO], place) if series.lowest == 0 else sympy.S.Zero
        first = series.leading()[1]
        if place is not None:
            formula = self.written(first, place)
            points = (
                between(*place.span, mp.mpf(k) / 1000) for k in (1, *range(50, 1000, 50), 999)
            )
            names = Values(scope(self.setting.derivation, self.setting.where), self.setting.generic)
            if len({mp.sign(names.at(place.stage.variable, x)(formula)) for x in points}) > 1:
                return sympy.oo * sympy.sign(self.setting.tidy.unsigned(formula), evaluate=False)
        return int(mp.sign(first.value)) * sympy.oo

    def written(self, coefficient: Coefficient, place: Place | None = None) -> sympy.Expr:
        if size(formula := coefficient.formula()) > LONGEST:
            raise OutOfReach(TOO_LONG)
        setting, variable = self.setting, place and place.stage.variable
        # The variable is to show, and not to hide in a name for a multiple of it.
        meanings = {x: setting.tidy.written_out(x) for x in symbols_in(formula)}
        plain = {x: y for x, y in meanings.items() if is_monomial(y) and variable in symbols_in(y)}
        values = setting.with_roots(self._expander(1, place).values, symbols_in(formula))
        return orienting(values)(setting.tidy(formula.xreplace(plain), variable))

    def _term(self, coefficient: sympy.Expr, power: Fraction) -> sympy.Expr:
        """Their product, with no number multiplied into a bracket."""
        small = self.setting.approach.distance ** sympy.Rational(power)
        if (product := coefficient * small).is_Add and power and coefficient != 1:
            sign, rest = (1, small) if small.is_Add else small.as_coeff_Mul()
            return sympy.Mul(*sympy.Mul.make_args(sign * coefficient), rest, evaluate=False)
        return product

    def _remainder(self, power: Fraction) -> sympy.Expr:
        small = self.setting.approach.distance ** sympy.Rational(power)
        return -small if small.as_coeff_Mul()[0] == -1 else small


def _has_limit(series: Series) -> bool:
    return series.error > 0 or any(power < 0 for power in series.terms)


def _has_order(series: Series, order: int) -> bool:
    """Whether the terms up to the order are known, and a fair bound of the rest."""
    return series.error >= order + 1 or any(power > order for power in series.terms)

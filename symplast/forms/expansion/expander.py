"""The series of a formula, through the abbreviations and roots that it holds."""

from collections.abc import Iterator
from fractions import Fraction
from functools import cache, reduce
from itertools import count

import sympy

from symplast.algebra.printing import as_text
from symplast.derivation import Abbreviation, Root
from symplast.derivation.bracketing import Real
from symplast.derivation.dependence import names_in
from symplast.errors import OutOfReach
from symplast.forms.expansion.coefficients import Coefficient
from symplast.forms.expansion.roots import root_series
from symplast.forms.expansion.series import FADING, Series, Shallow
from symplast.forms.expansion.setting import Setting
from symplast.forms.rates.chain import differential
from symplast.forms.tidying import neat

ARGUMENT = sympy.Dummy()


class Expander:
    """Call it with a formula. Products and functions are carried `depth` powers past their first.

    One with a `parent` has a value of its own for a `bound` name, a stage's variable or a root, and
    leaves to the parent what does not change with that. `values` has the other parameters, and
    `near` the original formulas ever closer to the limit.
    """

    def __init__(self, setting: Setting, depth: int) -> None:
        self.setting, self.ring, self.depth = setting, setting.ring, depth
        self.values, self.near = setting.values, setting.near
        self.parent: Expander | None = None
        self.bound = ""
        self.known: dict[sympy.Expr, Series] = {}

    def at(self, variable: sympy.Symbol, number: Real) -> "Expander":
        """The expander for a stage, whose variable stays a symbol and has this value."""
        child = self._child(variable)
        child.values = self.values.at(variable, number)
        child.near = [values.at(variable, number) for values in self.near]
        return child

    def given(self, root: sympy.Symbol, series: Series) -> "Expander":
        """The expander for which a root is this series."""
        child = self._child(root)
        child.known[root] = series
        return child

    def _child(self, bound: sympy.Symbol) -> "Expander":
        child = Expander(self.setting, self.depth)
        child.parent, child.bound = self, bound.name
        child.values, child.near = self.values, self.near
        return child

    def value(self, formula: sympy.Expr) -> Real:
        """The value of a formula in the other parameters and the limits of roots."""
        return self.setting.with_roots(self.values, formula.free_symbols)(formula)

    def read(self, formula: sympy.Expr) -> Coefficient:
        return self.ring.read(formula, self.value)

    def __call__(self, formula: sympy.Expr) -> Series:
        if formula not in self.known:
            if self.parent is not None and not self._varies(formula, self.bound):
                return self.parent(formula)
            self.known[formula] = self._expand(formula)
        return self.known[formula]

    def _varies(self, formula: sympy.Expr, name: str) -> bool:
        return any(self.values.dependence.varies(other, [name]) for other in names_in(formula))

    def _expand(self, formula: sympy.Expr) -> Series:
        approach = self.setting.approach
        if not self._varies(formula, approach.parameter.name):
            return Series.constant(self.read(formula))
        if formula == approach.parameter:
            if approach.point.is_infinite:
                return Series({Fraction(-1): self.ring.number(-approach.sign)})
            slope = self.ring.number(approach.sign)
            return Series({Fraction(0): self.read(approach.point), Fraction(1): slope})
        if formula.is_Symbol:
            return self._entry(formula.name)
        if formula.is_Add:
            return reduce(Series.__add__, map(self, formula.args))
        if formula.is_Mul:
            return reduce(self._times, map(self, formula.args))
        if formula.is_Pow:
            return self._power(formula)
        if not formula.is_Function or len(formula.args) != 1:
            raise OutOfReach(f"{as_text(formula)} cannot be expanded")
        return self._function(formula.func, self(formula.args[0]), formula)

    def _entry(self, name: str) -> Series:
        entry = self.values.dependence.entries[name]
        if isinstance(entry, Abbreviation):
            return self(entry.formula)
        if isinstance(entry, Root):
            return root_series(entry, self)
        raise OutOfReach(f"{name} is one of several roots that are found together")

    def _times(self, first: Series, second: Series) -> Series:
        return first.times(second, self.depth)

    def _power(self, formula: sympy.Pow) -> Series:
        base, exponent = self(formula.base), formula.exp
        if self._varies(exponent, self.setting.approach.parameter.name):
            logarithm = self._function(sympy.log, base, formula)
            return self._function(sympy.exp, self._times(self(exponent), logarithm), formula)
        if exponent.is_Integer and 0 < exponent < 8:
            return reduce(self._times, [base] * int(exponent))
        if not base.terms and exponent.is_Rational and exponent > 0:
            return Series({}, base.error * Fraction(exponent.p, exponent.q))
        if base.lowest != 0 and base.terms and not exponent.is_Rational:
            if (
                self.setting.approach.order is None
                and base.lowest * self.setting.tidy.signs(exponent) > 0
            ):
                return Series({}, FADING)
            raise OutOfReach(f"{as_text(formula)} grows or fades at a power that is no number")
        return self._raised(base, exponent)

    def _raised(self, base: Series, exponent: sympy.Expr) -> Series:
        """With base = c*t**k*(1 + u), the binomial series in u."""
        (power, first), ring = base.leading(), self.ring
        small = base.scaled(first**-1, -power).small_part()
        if exponent.is_Integer:
            factor = first ** int(exponent)
        else:
            factor = self.read(self.setting.tidy.briefly(first.formula() ** exponent))

        def binomials() -> Iterator[Coefficient]:
            term, top = ring.number(1), self.read(exponent)
            for k in count():
                yield term
                term *= (top + ring.number(-k)) * ring.number(Fraction(1, k + 1))

        shift = power * Fraction(exponent.p, exponent.q) if power else Fraction(0)
        return small.inserted(binomials(), self.depth).scaled(factor, shift)

    def _function(self, function: type, argument: Series, whole: sympy.Expr) -> Series:
        if argument.error <= 0 and not argument.terms:
            raise Shallow
        if function is sympy.Abs:
            first = argument.leading()[1].formula()
            return argument.scaled(self.read(self.setting.tidy.briefly(sympy.Abs(first) / first)))
        if function is sympy.log and argument.leading()[0] != 0:
            raise OutOfReach(f"{as_text(whole)} goes as a logarithm, not as a power")
        if argument.lowest < 0:
            raise OutOfReach(f"the argument of {as_text(whole)} grows without bound")
        if argument.error <= 0:
            raise Shallow
        first = argument.terms.get(Fraction(0), self.ring.number(0)).formula()
        first = self.setting.tidy.briefly(first)
        if function is sympy.tan and self.value(sympy.cos(first)) == 0:
            sine, cosine = (self._function(f, argument, whole) for f in (sympy.sin, sympy.cos))
            return self._times(sine, self._raised(cosine, sympy.S.NegativeOne))
        return argument.small_part().inserted(self._taylor(function, first, whole), self.depth)

    def _taylor(self, function: type, at: sympy.Expr, whole: sympy.Expr) -> Iterator[Coefficient]:
        for k in count():
            term = _taylor_term(function, k).xreplace({ARGUMENT: at})
            if term.has(sympy.zoo, sympy.nan, sympy.oo, -sympy.oo):
                raise OutOfReach(f"{as_text(whole)} is singular in the limit")
            yield self.read(term)


@cache
def _taylor_term(function: type, k: int) -> sympy.Expr:
    """The derivative of this order, over its factorial."""
    if k == 0:
        return function(ARGUMENT)
    return neat(differential(_taylor_term(function, k - 1), {ARGUMENT: sympy.S.One}) / k)

"""What all series of one request share: the points of evaluation, new roots, and signs."""

from collections.abc import Collection, Mapping, Sequence

import sympy

from symplast.derivation import Derivation, Entry, Root
from symplast.derivation.bracketing import Real
from symplast.derivation.values import Values
from symplast.forms.expansion.coefficients import Ring
from symplast.forms.names import Names
from symplast.forms.parts import Approach
from symplast.forms.points import generic_sample
from symplast.forms.tidying import Tidier
from symplast.forms.traversal import running_variables

Sample = Mapping[sympy.Symbol, sympy.Expr]


class Setting:
    """`values` is at a generic point next to the sample, and `near` at two `samples` of it.

    These have the parameter ever closer to its limit, by the factor `ratio`. `numbers` holds the
    values of new symbols: the limits of roots, which are in `roots`, and `trials` for them.
    """

    def __init__(self, derivation: Derivation, approach: Approach) -> None:
        self.derivation, self.approach = derivation, approach
        self.ring, self.names, self.tidy = Ring(), Names(derivation), Tidier.of(derivation)
        self.generic = generic = generic_sample(derivation)
        self.values = Values(derivation, generic)
        # The last term must stand clear of the 65 digits at which a sum counts as cancelled.
        digits = min(6, 27 // ((approach.order or 0) + 2))
        self.ratio = sympy.Rational(1, 10**digits)
        self.samples = [self.close_to(generic, self.ratio**k) for k in (1, 2)]
        self.near = [Values(derivation, sample) for sample in self.samples]
        self.numbers: dict[sympy.Symbol, Real] = {}
        self.trials: dict[sympy.Symbol, sympy.Symbol] = {}
        self.roots: dict[tuple[sympy.Expr, ...], Root] = {}
        self.relied: list[sympy.Expr] = []

    @property
    def where(self) -> tuple[Entry, ...]:
        """The derivation's entries, and the new roots."""
        return (*self.derivation.where, *self.roots.values())

    def close_to(self, sample: Sample, share: sympy.Expr) -> Sample:
        """A sample whose parameter has only this share of its way to the limit left."""
        approach = self.approach
        own = self.derivation.sample
        way = abs(approach.distance.xreplace(own))
        if Values(self.derivation)(approach.distance) == 0:
            way = abs(own[approach.parameter])
        return {**sample, approach.parameter: approach.at(way * share).xreplace(sample)}

    def with_roots(self, values: Values, symbols: Collection[sympy.Symbol]) -> Values:
        """The values with those of the new symbols among these."""
        for symbol in self.numbers.keys() & symbols:
            values = values.at(symbol, self.numbers[symbol])
        return values

    def trial(self, root: sympy.Symbol) -> sympy.Symbol:
        """The symbol that stands for a root while its equation is expanded."""
        if root not in self.trials.values():
            self.trials[self.names.fresh(root.name, "_trial")] = root
        return next(symbol for symbol, other in self.trials.items() if other == root)

    def root(
        self,
        original: sympy.Symbol,
        unknown: sympy.Symbol,
        equation: sympy.Expr,
        ends: Sequence[sympy.Expr],
        number: Real,
    ) -> sympy.Symbol:
        """The name of a root's limit, which has no closed form."""
        if (key := (equation, *ends)) not in self.roots:
            symbol = self.names.fresh(original.name, "_0")
            equation = equation.xreplace({unknown: symbol})
            self.roots[key] = Root(symbol, equation, ends[0], ends[1], None)
        self.numbers[self.roots[key].symbol] = number
        return self.roots[key].symbol

    def rely(self, positive: sympy.Expr) -> None:
        """Make it a condition that a formula is not negative, if it is one in the parameters."""
        moving = {x.name for x in (*self.numbers, *running_variables(self.derivation))}
        if moving.isdisjoint(self.values.dependence.of(positive)):
            self.relied.append(positive)

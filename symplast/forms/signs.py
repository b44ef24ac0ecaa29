"""Signs that can be read off a formula, given that each parameter has the sign of its sample."""

from collections.abc import Mapping
from math import prod

import sympy

from symplast.algebra.compact import rebuilt, symbols_in


class Signs:
    """Call it with a formula: 1 or -1 if its sign is evident, and 0 if it is not.

    The `running` variables count as positive.
    """

    def __init__(
        self, given: Mapping[sympy.Symbol, int], meanings: Mapping[sympy.Symbol, sympy.Expr]
    ) -> None:
        self.given, self.meanings = given, meanings
        self.running: set[sympy.Symbol] = set()
        self._known: dict[sympy.Expr, int] = {}

    def __call__(self, formula: sympy.Expr) -> int:
        if formula in self.given:
            return self.given[formula]
        if formula in self.running:
            return 1
        if formula not in self._known:
            self._known[formula] = self._read(formula)
        return self._known[formula]

    def _read(self, formula: sympy.Expr) -> int:
        if formula.is_Symbol:
            return self(self.meanings[formula]) if formula in self.meanings else 0
        if not symbols_in(formula):
            return 1 if formula.is_extended_positive else -1 if formula.is_extended_negative else 0
        if formula.is_Mul:
            return prod(map(self, formula.args))
        if formula.is_Add:
            signs = set(map(self, formula.args))
            return signs.pop() if len(signs) == 1 else 0
        if formula.is_Pow:
            base = self(formula.base)
            return (
                base ** (int(formula.exp) % 2) * abs(base) if formula.exp.is_Integer else base > 0
            )
        if isinstance(formula, sympy.sinh | sympy.tanh | sympy.atan | sympy.asinh):
            return self(formula.args[0])
        return int(isinstance(formula, sympy.exp | sympy.cosh))

    def applied(self, formula: sympy.Expr, split: bool = False) -> sympy.Expr:
        """The formula with what the signs allow taken out of roots: `sqrt(4*a**2*b)` has `2*a`.

        With `split`, each factor of known sign gets a root of its own.
        """
        if formula.is_Atom or isinstance(formula, sympy.Integral):
            return formula
        formula = rebuilt(formula, lambda part: self.applied(part, split))
        if isinstance(formula, sympy.Abs) and (sign := self(formula.args[0])):
            return sign * formula.args[0]
        if not (formula.is_Pow and formula.exp.is_Rational and formula.exp.q > 1):
            return formula
        outside = inside = sympy.S.One
        content, rest = formula.base.as_content_primitive()
        whole = formula.base.is_Add and (split or (content**formula.exp).is_Rational)
        for factor in (content, rest) if whole else sympy.Mul.make_args(formula.base):
            base, power = factor.as_base_exp()
            plain = power.is_Integer and (split or power < 0 or (whole and base.is_Rational))
            if (plain or (power * formula.exp).is_Integer) and (sign := self(base)):
                outside *= (sign * base) ** (power * formula.exp)
                inside *= sympy.Integer(sign) ** power
            else:
                inside *= factor
        # A root that is real has a positive number under it, whose inverse has one too.
        if sympy.fraction(inside)[0] in (1, -1) and not inside.is_number:
            return outside * (1 / inside) ** -formula.exp
        return outside * inside**formula.exp

"""The shortest of several ways to write a formula or a condition after a substitution."""

from collections.abc import Container, Iterable, Mapping, Sequence
from functools import lru_cache

import sympy

from symplast.algebra.compact import compact, factors, rebuilt, size, symbols_in
from symplast.derivation import Abbreviation, Derivation
from symplast.derivation.bracketing import mp
from symplast.derivation.values import Values
from symplast.forms.signs import Signs

# No abbreviation is written out into a longer formula than this, in the hope that it cancels.
LONGEST_WRITTEN_OUT = 260


class Tidier:
    """Knows the parameters' signs and, as they are added to `meanings`, the abbreviations."""

    def __init__(self, signs: Mapping[sympy.Symbol, int]) -> None:
        self.meanings: dict[sympy.Symbol, sympy.Expr] = {}
        self.signs = Signs(signs, self.meanings)
        self._written: dict[sympy.Symbol, sympy.Expr] = {}
        self._tidied: dict[tuple[sympy.Expr, sympy.Symbol | None], sympy.Expr] = {}

    @classmethod
    def of(cls, derivation: Derivation) -> "Tidier":
        """One that knows a derivation's parameters and abbreviations."""
        values = Values(derivation)
        tidy = cls({p: int(mp.sign(values(p))) for p in derivation.sample})
        tidy.meanings |= {
            e.symbol: e.formula for e in derivation.where if isinstance(e, Abbreviation)
        }
        return tidy

    def __call__(self, formula: sympy.Expr, variable: sympy.Symbol | None = None) -> sympy.Expr:
        """The formula as it is, factored, without abbreviations, or as a line in the variable."""
        if formula.is_Atom:
            return formula
        if (formula, variable) not in self._tidied:
            forms = [self.briefly(formula)]
            if size(whole := self.written_out(formula)) <= LONGEST_WRITTEN_OUT:
                plain = whole.replace(sympy.tan, lambda x: sympy.sin(x) / sympy.cos(x))
                forms += [self.briefly(x) for x in dict.fromkeys([whole, plain]) if x != formula]
            lines = [_as_line(form, variable) for form in forms if variable in symbols_in(form)]
            self._tidied[formula, variable] = min([*lines, *forms], key=_length)
        return self._tidied[formula, variable]

    def briefly(self, formula: sympy.Expr) -> sympy.Expr:
        """The same with less effort: no abbreviation is opened."""
        ways = (self.signs.applied(_inside(formula), split) for split in (False, True))
        return min((neat(_inside(way)) for way in dict.fromkeys(ways)), key=_length)

    def written_out(self, formula: sympy.Expr) -> sympy.Expr:
        """The formula without abbreviations, but for those that would be very long."""
        names = symbols_in(formula) & self.meanings.keys()
        for name in names - self._written.keys():
            whole = self.written_out(self.meanings[name])
            self._written[name] = whole if size(whole) <= LONGEST_WRITTEN_OUT else name
        return formula.xreplace({name: self._written[name] for name in names})

    def comparison(
        self,
        greater: sympy.Expr,
        less: sympy.Expr,
        strict: bool,
        given: Sequence[sympy.Expr] = (),
        subject: sympy.Expr | None = None,
    ) -> sympy.Rel | None:
        """`greater >= less` without factors of known sign, or None if it evidently holds.

        The formulas that are `given` are known to be positive. It is best solved for `subject`.
        """
        sides = [(self(greater), self(less))]
        for gap in dict.fromkeys([greater - less, self(greater - less)]):
            rest = min((self.unsigned(gap / x, given) for x in (1, *given)), key=size)
            if self.signs(rest) > 0 or (rest == 0 and not strict):
                return None
            sides += [*self._solved(rest), _by_sign(rest)]
        high, low = min(sides, key=lambda pair: sum(map(size, pair)) - self._ease(pair, subject))
        if _rank(low, subject, self.signs.given) > _rank(high, subject, self.signs.given):
            return sympy.Rel(low, high, "<" if strict else "<=", evaluate=False)
        return sympy.Rel(high, low, ">" if strict else ">=", evaluate=False)

    def unsigned(self, formula: sympy.Expr, given: Iterable[sympy.Expr] = ()) -> sympy.Expr:
        """The formula divided by its factors that are evidently positive, or `given` to be."""
        if (found := factors(formula)) is None:
            return formula
        known = dict.fromkeys(given, 1) | {-x: -1 for x in given}
        rest = sympy.sign(found[0])
        for base, power in found[1]:
            sign = self.signs(base) or known.get(base)
            rest *= sympy.Integer(sign) ** power if sign else base**power
        return rest

    def _ease(self, sides: tuple[sympy.Expr, sympy.Expr], subject: sympy.Expr | None) -> int:
        """A condition on one parameter reads better than its length says."""
        return 3 * sum(max(x in self.signs.given, 2 * (x == subject)) for x in sides)

    def _solved(self, gap: sympy.Expr) -> list[tuple[sympy.Expr, sympy.Expr]]:
        """The sides of `gap >= 0`, solved for each parameter in which the gap is linear."""
        found = []
        for parameter in self.signs.given:
            line = linear_parts(gap, parameter)
            if line is not None and (sign := self.signs(line[1])):
                bound = neat(-line[0] / line[1])
                found.append((parameter, bound) if sign > 0 else (bound, parameter))
        return found[::-1]


@lru_cache(maxsize=2**14)
def neat(formula: sympy.Expr) -> sympy.Expr:
    """As `compact`, and with the irrational numbers among the factors multiplied out."""
    forms = [compact(formula)]
    if not formula.is_Atom and (found := factors(formula)) is not None:
        forms.append(sympy.Mul(found[0], *(_gathered(base) ** power for base, power in found[1])))
    if any(part.is_Pow and part.is_number for part in sympy.preorder_traversal(formula)):
        number, parts = factors(formula) or (formula, [])
        surds = sympy.Mul(number, *(base**power for base, power in parts if base.is_number))
        if parts and size(surds) < 60:
            rest = (base**power for base, power in parts if not base.is_number)
            plain = sympy.factor_terms(sympy.expand(sympy.radsimp(surds, max_terms=3)))
            forms.insert(0, sympy.Mul(plain, *rest))
    return min(forms, key=_length)


def _length(formula: sympy.Expr) -> int:
    """Fractions within a bracket count twice."""
    sums = (x for x in sympy.preorder_traversal(formula) if x.is_Add and x is not formula)
    return size(formula) + sum(not t.as_coeff_Mul()[0].is_Integer for x in sums for t in x.args)


def _gathered(total: sympy.Expr) -> sympy.Expr:
    """A short sum, with a root or a function that two of its terms share taken out of them."""
    terms = sympy.Add.make_args(total)
    forms = [total]
    for factor in (x for term in terms if len(terms) == 3 for x in sympy.Mul.make_args(term)):
        sharing = [term for term in terms if factor in sympy.Mul.make_args(term)]
        if size(factor) > 2 and len(sharing) == 2:
            rest = sympy.Add(*(term for term in terms if term not in sharing))
            forms.append(rest + factor * sympy.Add(*(term / factor for term in sharing)))
    return min(forms, key=size)


def is_monomial(formula: sympy.Expr) -> bool:
    """Whether a formula is a product of powers of numbers and symbols."""
    if formula.is_Pow:
        return formula.exp.is_Rational and is_monomial(formula.base)
    return all(map(is_monomial, formula.args)) if formula.is_Mul else bool(formula.is_Atom)


def linear_parts(formula: sympy.Expr, symbol: sympy.Symbol) -> tuple[sympy.Expr, sympy.Expr] | None:
    """The constant and the slope of a formula that is written as linear in the symbol."""
    if _degree(formula, symbol) != 1:
        return None
    return neat(formula.xreplace({symbol: sympy.S.Zero})), neat(formula.diff(symbol))


def _degree(formula: sympy.Expr, symbol: sympy.Symbol) -> int:
    """0 or 1, or more for anything that is not linear."""
    if symbol not in symbols_in(formula) or formula.is_Symbol:
        return int(formula == symbol)
    if not (formula.is_Add or formula.is_Mul):
        return 2
    degrees = [_degree(part, symbol) for part in formula.args]
    return max(degrees) if formula.is_Add else sum(degrees)


def _as_line(formula: sympy.Expr, variable: sympy.Symbol) -> sympy.Expr:
    line = linear_parts(formula, variable)
    return formula if line is None else line[0] + line[1] * variable


@lru_cache(maxsize=2**14)
def _inside(formula: sympy.Expr) -> sympy.Expr:
    """The formula with what stands in functions and under roots made neat."""
    if formula.is_Atom or isinstance(formula, sympy.Integral):
        return formula
    closed = formula.is_Function or (formula.is_Pow and not formula.exp.is_Integer)
    return rebuilt(formula, (lambda part: neat(_inside(part))) if closed else _inside)


def _rank(
    side: sympy.Expr, subject: sympy.Expr | None, parameters: Container[sympy.Symbol]
) -> tuple[bool, bool, bool]:
    """The side of the higher rank stands on the left."""
    return side == subject, side in parameters, not side.is_number


def _by_sign(gap: sympy.Expr) -> tuple[sympy.Expr, sympy.Expr]:
    """The terms of a sum that are written with a plus, and the others with their minus dropped."""
    terms = sympy.Add.make_args(gap)
    less = sympy.Add(*(-term for term in terms if term.as_coeff_Mul()[0] < 0))
    return neat(gap + less), neat(less)

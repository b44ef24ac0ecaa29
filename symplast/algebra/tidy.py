"""From exact quantities to SymPy formulas, written as a textbook would."""

from collections.abc import Iterable
from dataclasses import dataclass

import sympy

from symplast.algebra.conjugates import without_cancellation
from symplast.algebra.exact import Exact
from symplast.algebra.field import Field, Implicit, Radical
from symplast.algebra.relations import Factored, factored, lowered
from symplast.algebra.ring import Factor, Generator, Monomial, Terms, term_formula, term_value

# A bracket with more symbols and numbers than this is given a name.
LONGEST_BRACKET = 28


@dataclass(frozen=True)
class Written:
    """A formula, and the count of symbols and numbers in it."""

    formula: sympy.Expr
    length: int


class Writer:
    """Writes the quantities of one field. Each denominator that it prints must not vanish."""

    def __init__(self, field: Field) -> None:
        self.field = field
        self._written: dict[str, sympy.Expr] = {}
        self._brackets: dict[Factor, Written] = {}
        self._constants: dict[sympy.Expr, sympy.Symbol] = {}
        self._names: dict[Factor, sympy.Symbol] = {}

    def __call__(self, quantity: Exact) -> sympy.Expr:
        key = repr(quantity)
        if key not in self._written:
            form = without_cancellation(self.field, factored(quantity))
            for factor, exponent in form.powers.items():
                if exponent < 0 and not any(g.running for g in factor.generators):
                    self.field.keep_sign(factor, strict=True)
            self._written[key] = self._named(self._product(self._absorbed(form), whole=True))
        return self._written[key]

    def briefly(self, quantity: Exact, stem: str) -> sympy.Expr:
        """The formula if it is short, or else a name for it."""
        formula = self(quantity)
        if _length(formula) <= 5:
            return formula
        if formula not in self._constants:
            symbol = self._constants[formula] = self.field.fresh(stem)
            self.field.definitions[symbol], self.field.values[symbol] = formula, quantity.value
        return self._constants[formula]

    def in_full(self, polynomial: Exact) -> sympy.Expr:
        """A polynomial as it is held, with no factor hidden behind a name of its own."""
        content, factors = self.field.factor(polynomial.numerator)
        return sympy.Mul(content, *(self._named(self._sum(factor)) ** n for factor, n in factors))

    def line(self, constant: Exact, slope: Exact, variable: Generator) -> sympy.Expr:
        """`constant + slope*variable`, as two terms or with their common factors taken out."""
        apart = self(constant) + self(slope) * variable.expression
        if not (constant and slope) or constant.size + slope.size > LONGEST_BRACKET:
            return apart
        together = self(constant + slope * self.field.element(variable))
        return together if _length(together) <= _length(apart) else apart

    def definitions(
        self, formulas: Iterable[sympy.Basic]
    ) -> dict[sympy.Symbol, sympy.Expr | Implicit]:
        """What the names in these formulas stand for, each after the names that it uses."""
        ordered: dict[sympy.Symbol, sympy.Expr | Implicit] = {}
        entered: set[sympy.Symbol] = set()
        rank = {symbol: i for i, symbol in enumerate(self.field.definitions)}

        def visit(symbols: set[sympy.Symbol]) -> None:
            named = symbols & self.field.definitions.keys()
            for symbol in sorted(named, key=lambda s: (rank.get(s, len(rank)), s.name)):
                if symbol in entered:
                    continue
                entered.add(symbol)
                meaning = self.field.definitions[symbol]
                if isinstance(meaning, Radical):
                    meaning = sympy.sqrt(self.in_full(meaning.radicand))
                meaning = self(meaning) if isinstance(meaning, Exact) else meaning
                parts = vars(meaning).values() if isinstance(meaning, Implicit) else [meaning]
                visit(set().union(*(part.free_symbols for part in parts)))
                ordered[symbol] = meaning

        visit(set().union(*(formula.free_symbols for formula in formulas)))
        return ordered

    def _named(self, written: Written) -> sympy.Expr:
        """Replace the placeholders of long brackets by their names."""
        if written.length < LONGEST_BRACKET // 2:
            return written.formula
        placeholders = sorted(written.formula.atoms(_Bracket), key=lambda b: b.dummy_index)
        return written.formula.xreplace({p: self._name(p.factor) for p in placeholders})

    def _name(self, factor: Factor) -> sympy.Symbol:
        if factor not in self._names:
            formula = self._named(self._sum(factor))
            symbol = self._names[factor] = self.field.fresh("k")
            self.field.definitions[symbol], self.field.values[symbol] = formula, factor.value
        return self._names[factor]

    def _absorbed(self, form: Factored) -> Factored:
        """Multiply an irrational number into a bracket, if the two are shorter together."""
        field, best = self.field, form
        if (
            not field.generators_in(form.number.numerator)
            or not form.number.denominator.is_constant()
        ):
            return form
        number = field.whole(form.number.numerator)
        for factor, exponent in form.powers.items():
            if (
                exponent == 1
                and len(factor.terms) <= 12
                and any(generator.is_surd for generator in factor.generators)
            ):
                merged = lowered(
                    field, number.numerator * field.current(factor.polynomial), surds_only=True
                )
                content, parts = field.factor(merged)
                powers = {f: n for f, n in form.powers.items() if f is not factor}
                if len(parts) == 1 and parts[0][0] not in powers:
                    trial = Factored(form.number / number * content, powers | dict(parts))
                    best = min(best, trial, key=lambda each: self._product(each).length)
        return best

    def _product(
        self, form: Factored, times: sympy.Expr = sympy.S.One, *, whole: bool = False
    ) -> Written:
        """In a `whole` formula a minus sign goes into a difference, unless that is a length."""
        number = form.number
        rational, parts = sympy.Integer(number.sign), list[Written]()
        for polynomial, side in ((number.numerator, 1), (number.denominator, -1)):
            if number:
                content, primitive = polynomial.primitive()
                rational *= sympy.Integer(int(content)) ** side
                if not primitive.is_constant():
                    part = self.field.whole(primitive)
                    surds = self.field.expanded(part * part.sign)
                    parts.append(Written(surds**side, _length(surds)))
        for factor, exponent in form.powers.items():
            bracket = self._bracket(factor)
            formula = bracket.formula
            difference = formula.is_Add and any(t.as_coeff_Mul()[0] < 0 for t in formula.args)
            if (
                whole
                and rational < 0
                and exponent == 1
                and difference
                and not self.field.required.get(factor)
            ):
                rational, formula = -rational, -formula
            parts.append(Written(formula**exponent, bracket.length))
        length = sum(part.length for part in parts) + (abs(rational) != 1)
        return Written(sympy.Mul(rational, times, *(part.formula for part in parts)), length)

    def _bracket(self, factor: Factor) -> Written:
        if factor not in self._brackets:
            written = self._sum(factor)
            if written.length > LONGEST_BRACKET and not any(g.running for g in factor.generators):
                written = Written(_Bracket.of(factor), LONGEST_BRACKET // 2)
            self._brackets[factor] = written
        return self._brackets[factor]

    def _sum(self, factor: Factor) -> Written:
        """The polynomial term by term, or collected in one variable if that is shorter."""
        flat_length = _flat_length(factor)
        if collected := self._collected(factor):
            length = sum(part.length for part in collected)
            if length < flat_length:
                return Written(sympy.Add(*(part.formula for part in collected)), length)
        return Written(_flat(factor), flat_length)

    def _collected(self, factor: Factor) -> list[Written]:
        """The terms in the running variable, or else in one of low degree, such as a strength."""
        variables = [g for g in factor.generators if not g.is_surd]
        if len(factor.terms) < 4 or len(variables) < 2:
            return []
        degrees = {g: factor.polynomial.degrees()[-1 - g.index] for g in variables}
        variable = min(variables, key=lambda g: (not g.running, degrees[g], g.index))
        if degrees[variable] > 2 and not variable.running:
            return []
        terms = []
        for power, coefficient in enumerate(self.field.coefficients(factor.polynomial, variable)):
            if whole := self.field.whole(coefficient):
                part = self._product(factored(whole), variable.expression**power)
                terms.append(Written(part.formula, part.length + bool(power)))
        return terms


class _Bracket(sympy.Dummy):
    """Stands for a long bracket until it is known to be printed, so that no name goes unused."""

    factor: Factor

    @classmethod
    def of(cls, factor: Factor) -> "_Bracket":
        bracket = cls()
        bracket.factor = factor
        return bracket


def _flat(factor: Factor) -> sympy.Expr:
    """One term for each monomial in the symbols, with the surds gathered in its coefficient."""
    groups: dict[Monomial, Terms] = {}
    for integer, monomial in factor.terms:
        surds = tuple((g, n) for g, n in monomial if g.is_surd)
        symbols = tuple((g, n) for g, n in monomial if not g.is_surd)
        groups.setdefault(symbols, []).append((integer, surds))
    terms = []
    for symbols, numbers in groups.items():
        side = -1 if len(numbers) > 1 and sum(term_value(*n) for n in numbers) < 0 else 1
        number = sympy.Add(*(term_formula(side * integer, surds) for integer, surds in numbers))
        terms.append(sympy.Mul(side, number, *(g.expression**n for g, n in symbols)))
    return sympy.Add(*terms)


def _flat_length(factor: Factor) -> int:
    monomials = {tuple(part for part in m if not part[0].is_surd) for _, m in factor.terms}
    surds = sum(generator.is_surd for _, monomial in factor.terms for generator, _ in monomial)
    integers = sum(abs(integer) != 1 or not monomial for integer, monomial in factor.terms)
    return sum(map(len, monomials)) + surds + integers


def _length(formula: sympy.Expr) -> int:
    if formula.is_Pow:
        return _length(formula.base)
    return sum(map(_length, formula.args)) if formula.args else int(formula != -1)

"""Formulas as text in Python syntax, in the order in which a textbook prints them."""

from collections import Counter
from functools import lru_cache
from typing import NamedTuple

import sympy
from sympy.core.function import AppliedUndef
from sympy.printing.str import StrPrinter


class Product(NamedTuple):
    """A term as it is printed: a sign, and the factors above and below the line, in order."""

    negative: bool
    above: tuple[sympy.Expr, ...]
    below: tuple[sympy.Expr, ...]


def as_text(formula: sympy.Basic) -> str:
    """A formula or a comparison in Python syntax, with the user's names unchanged."""
    return str(TextPrinter().doprint(formula))


@lru_cache(maxsize=4096)
def product(term: sympy.Expr) -> Product:
    """Split a term. Numbers come first, then symbols, functions and sums."""
    coefficient, above, below = sympy.S.One, [], []
    for factor in _factors(term):
        base, power = factor.args if factor.is_Pow else (factor, sympy.S.One)
        if base.is_Add and power.is_Integer and _is_backwards(base):
            turned = sympy.Add(*(-part for part in base.args))
            factor = turned if power == 1 else sympy.Pow(turned, power, evaluate=False)
            coefficient *= sympy.S.NegativeOne**power
        if factor.is_Rational:
            coefficient *= factor
        elif factor.is_Number and factor.is_extended_negative:
            coefficient = -coefficient
            above.append(-factor)
        elif factor.is_Pow and factor.exp.is_Rational and factor.exp < 0:
            power = sympy.Pow(factor.base, -factor.exp, evaluate=False)
            below.append(factor.base if factor.exp == -1 else power)
        else:
            above.append(factor)
    above += [sympy.Integer(abs(coefficient.p))] if abs(coefficient.p) != 1 else []
    below += [sympy.Integer(coefficient.q)] if coefficient.q != 1 else []
    return Product(
        coefficient.p < 0, tuple(sorted(above, key=_rank)), tuple(sorted(below, key=_rank))
    )


@lru_cache(maxsize=4096)
def ordered_terms(total: sympy.Expr) -> tuple[sympy.Expr, ...]:
    """The terms of a sum by powers, rising from a constant if it has one, a positive one first."""
    powers = {term: _powers(term) for term in sympy.Add.make_args(total)}
    bases = sorted({base for exponents in powers.values() for base in exponents})
    rising = not all(powers.values())

    def key(term: sympy.Expr) -> tuple[object, ...]:
        degree = (bool(powers[term]), powers[term].total()) if rising else ()
        numbers = [_rank(f) for f in _factors(term) if f.is_number and not f.is_Rational]
        return -_order(term), degree, [-powers[term][base] for base in bases], numbers

    terms = sorted(sympy.Add.make_args(total), key=key)
    positive = [term for term in terms if not product(term).negative]
    if positive and positive[0] is not terms[0]:
        curved = any(power > 1 for exponents in powers.values() for power in exponents.values())
        if curved and positive[-1] is terms[-1]:
            terms.reverse()
        else:
            terms.insert(0, terms.pop(terms.index(positive[0])))
    return tuple(terms)


def _order(term: sympy.Expr) -> int:
    """A differential equation starts with its highest derivative, and the function comes next."""
    unknowns = [f.expr if isinstance(f, sympy.Subs) else f for f in _factors(term)]
    derivatives = [f for f in unknowns if f.is_Derivative and isinstance(f.expr, AppliedUndef)]
    plain = any(isinstance(f, AppliedUndef) for f in unknowns)
    return int(max((1 + f.derivative_count for f in derivatives), default=plain))


def _is_backwards(total: sympy.Expr) -> bool:
    """Whether a sum reads better with its sign taken out: `-(a + b)`, `-(2 - sqrt(2))`."""
    if total.is_number:
        return bool(total.is_extended_negative)
    return all(product(term).negative for term in total.args)


def _factors(term: sympy.Expr) -> list[sympy.Expr]:
    return [f for part in term.args for f in _factors(part)] if term.is_Mul else [term]


def _powers(term: sympy.Expr) -> Counter[tuple[object, ...]]:
    powers: Counter[tuple[object, ...]] = Counter()
    for factor in _factors(term):
        if not factor.is_number:
            plain = factor.is_Pow and factor.exp.is_Rational
            powers[_rank(factor.base if plain else factor)] += factor.exp if plain else 1
    return powers


@lru_cache(maxsize=4096)
def _rank(factor: sympy.Expr) -> tuple[object, ...]:
    base = factor.base if factor.is_Pow else factor
    radical = factor.is_Pow and not factor.exp.is_Integer
    kind = 0 if base.is_Atom else 2 if base.is_Add else 1
    if kind == 2 and not radical:
        kind = 3
    if isinstance(base, AppliedUndef | sympy.Subs | sympy.Integral) or (
        base.is_Derivative and isinstance(base.expr, AppliedUndef)
    ):
        kind = 4  # An unknown function and an integral follow their coefficients.
    text = as_text(base)
    return not factor.is_number, not factor.is_Number, kind, len(text) if kind else 0, text


class TextPrinter(StrPrinter):
    """SymPy's own printer, but for the order of terms and factors."""

    def _print_Add(self, expr: sympy.Expr, order: None = None) -> str:
        terms = [
            self._operand(term) if term.is_Add else self._print(term)
            for term in ordered_terms(expr)
        ]
        rest = (f" - {term[1:]}" if term[0] == "-" else f" + {term}" for term in terms[1:])
        return str(terms[0] + "".join(rest))

    def _print_Mul(self, expr: sympy.Expr) -> str:
        negative, above, below = product(expr)
        text = "*".join(map(self._operand, above)) or "1"
        if below:
            divisor = "*".join(map(self._operand, below))
            text += f"/({divisor})" if len(below) > 1 else f"/{divisor}"
        return f"-{text}" if negative else text

    def _print_Pow(self, expr: sympy.Expr, rational: bool = False) -> str:
        if expr.exp.is_Rational and expr.exp < 0:
            return self._print_Mul(expr)
        if expr.exp == sympy.S.Half:
            return self._call("sqrt", expr.base)
        return f"{self._tight(expr.base)}**{self._tight(expr.exp)}"

    def _print_Function(self, expr: sympy.Expr) -> str:
        return self._call(type(expr).__name__, *expr.args)

    def _print_Relational(self, expr: sympy.Rel) -> str:
        if expr.rel_op in ("==", "!="):
            return self._call("Eq" if expr.rel_op == "==" else "Ne", expr.lhs, expr.rhs)
        return f"{self._print(expr.lhs)} {expr.rel_op} {self._print(expr.rhs)}"

    def _print_Dummy(self, expr: sympy.Dummy) -> str:
        return str(self._print_Symbol(expr))

    def _print_Exp1(self, expr: sympy.Expr) -> str:
        return self._call("exp", sympy.S.One)  # E is the user's.

    def _print_ImaginaryUnit(self, expr: sympy.Expr) -> str:
        return self._call("sqrt", sympy.S.NegativeOne)  # So is I.

    def _call(self, function: str, *arguments: sympy.Expr) -> str:
        return f"{function}({', '.join(map(self._print, arguments))})"

    def _operand(self, factor: sympy.Expr) -> str:
        text = self._print(factor)
        return f"({text})" if factor.is_Add or factor.is_Mul else str(text)

    def _tight(self, part: sympy.Expr) -> str:
        """The base or the exponent of a power."""
        text = self._print(part)
        fraction = part.is_Rational and part.q != 1
        bare = (part.is_Atom or part.is_Function) and not fraction and text[0] != "-"
        return str(text) if bare else f"({text})"

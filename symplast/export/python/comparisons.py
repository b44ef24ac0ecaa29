"""Conditions as code that forgives rounding at a border."""

import sympy

from symplast.derivation import Abbreviation
from symplast.derivation.values import Values
from symplast.export.python.sharing import Sharing


def sides(comparison: sympy.Rel, values: Values) -> list[sympy.Expr]:
    """The lesser side, the greater side and, where those do not show it, the size of the terms.

    Rounding is relative to the terms that were added up, which a side near zero no longer shows.
    """
    low, high = comparison.args[:: -1 if comparison.rel_op in (">", ">=") else 1]
    known = values.dependence.of(comparison) <= {*values.known, *values.dependence.entries}
    if low != 0 and high != 0 and not (known and 0 in (values(low), values(high))):
        return [low, high]
    other, sign = (high, 1) if low == 0 else (low, -1)
    if 0 in (low, high) and other.is_Add:
        terms = [sign * term for term in other.args]
        below = [-term for term in terms if term.could_extract_minus_sign()]
        above = [term for term in terms if not term.could_extract_minus_sign()]
        if below and above:
            return [sympy.Add(*below), sympy.Add(*above)]
    return [low, high, _size(low, values) + _size(high, values)]


def is_strict(comparison: sympy.Rel, values: Values) -> bool:
    """Whether a comparison fails on its border: it is `<` or `>`, and the sample is not there."""
    low, high, *size = map(values, sides(comparison, values))
    clear = high - low > 1e-12 * (abs(low) + abs(high) + sum(size))
    return comparison.rel_op in ("<", ">") and bool(clear)


def test(comparison: sympy.Rel, values: Values, scope: Sharing) -> str:
    """Code that is true where the comparison holds. A strict one fails on its border."""
    parts = sides(comparison, values)
    scope.prepare(parts)
    arguments = ", ".join(map(scope.code, parts))
    if comparison.rel_op in ("==", "!="):
        return f"{'~' * (comparison.rel_op == '!=')}_equal({arguments})"
    if is_strict(comparison, values):
        return f"{scope.code(parts[0])} < {scope.code(parts[1])}"
    return f"_at_most({arguments})"


def _size(formula: sympy.Expr, values: Values, depth: int = 2) -> sympy.Expr:
    """The value that the formula would have if none of its terms cancelled."""
    entry = values.dependence.entries.get(formula.name) if formula.is_Symbol else None
    if isinstance(entry, Abbreviation) and depth:
        return _size(entry.formula, values, depth - 1)
    if formula.is_Add or formula.is_Mul:
        return formula.func(*(_size(part, values, depth) for part in formula.args))
    if formula.is_Pow and formula.exp.is_positive:
        return _size(formula.base, values, depth) ** formula.exp
    return abs(formula) if formula.is_Number else sympy.Abs(formula, evaluate=False)

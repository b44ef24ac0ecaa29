"""The addition theorems, used where they make a formula shorter."""

from collections.abc import Iterator
from functools import lru_cache
from itertools import permutations, product

import sympy

from symplast.algebra.compact import compact, rebuilt, size

LONGEST = 70
# The even and the odd function, and s in even**2 + s*odd**2 = 1.
FAMILIES = ((sympy.cos, sympy.sin, 1), (sympy.cosh, sympy.sinh, -1))


@lru_cache(maxsize=2**14)
def joined(formula: sympy.Expr) -> sympy.Expr:
    """The formula with sums such as sin(k*x)*cos(k - k*x) + cos(k*x)*sin(k - k*x) as sin(k)."""
    if not (formula.is_Add or formula.is_Mul or formula.is_Pow):
        return formula
    formula = rebuilt(formula, joined)
    if not formula.is_Add or size(formula) > LONGEST:
        return formula
    return min((formula, *_rewritten(formula)), key=size)


def _rewritten(total: sympy.Expr) -> Iterator[sympy.Expr]:
    for even, odd, s in FAMILIES:
        evens, odds = ({call.args[0] for call in total.atoms(f)} for f in (even, odd))
        angles = sorted(evens & odds, key=sympy.default_sort_key)
        for (a, b), side in product(permutations(angles, 2), (1, -1)):
            whole = compact(b + side * a)
            if size(a) <= size(b) >= size(whole):
                parts = {
                    even(b): even(whole) * even(a) + side * s * odd(whole) * odd(a),
                    odd(b): odd(whole) * even(a) - side * even(whole) * odd(a),
                }
                yield _reduced(total.xreplace(parts), even(a), odd(a), s)
        squared = {power.base for power in total.atoms(sympy.Pow) if power.exp == 2}
        for a in (a for a in angles if even(a) in squared):
            yield _reduced(total, even(a), odd(a), s)


def _reduced(formula: sympy.Expr, even: sympy.Expr, odd: sympy.Expr, s: int) -> sympy.Expr:
    calls = {call: sympy.Dummy() for call in formula.atoms(sympy.Function) | {even, odd}}
    expanded = sympy.expand_mul(formula.xreplace(calls))
    lowered = expanded.xreplace({calls[even] ** 2: 1 - s * calls[odd] ** 2})
    return compact(lowered.xreplace({dummy: call for call, dummy in calls.items()}))


def with_tangents(term: sympy.Expr) -> sympy.Expr:
    """A product with cos(x)/sin(x) as 1/tan(x)."""
    powers = dict(factor.as_base_exp() for factor in sympy.Mul.make_args(term))
    for (even, odd, _), ratio in zip(FAMILIES, (sympy.tan, sympy.tanh), strict=True):
        for call in [base for base in powers if isinstance(base, even) and powers[base] == 1]:
            if powers.get(below := odd(*call.args)) == -1:
                term = term * below / (call * ratio(*call.args))
    return term

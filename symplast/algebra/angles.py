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
    if isinstance(formula, sympy.sin | sympy.cos | sympy.sinh | sympy.cosh):
        return _with_standard_sign(formula)
    if not (formula.is_Add or formula.is_Mul or formula.is_Pow):
        return formula
    formula = rebuilt(formula, joined)
    if not formula.is_Add or size(formula) > LONGEST:
        return formula
    return min((formula, *_rewritten(formula)), key=size)


def _with_standard_sign(call: sympy.Expr) -> sympy.Expr:
    """SymPy takes k*(a - b) and k*(b - a) for unrelated angles."""
    parts = sympy.Mul.make_args(call.args[0])
    turned = [part.is_Add and part.could_extract_minus_sign() for part in parts]
    if not any(turned):
        return call
    sums = (-part if turn else part for part, turn in zip(parts, turned, strict=True))
    return call.func(sympy.Mul((-1) ** sum(turned), *sums))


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
                yield _reduced(total.xreplace(parts), even(a), 1 - s * odd(a) ** 2)
        squared = {power.base for power in total.atoms(sympy.Pow) if power.exp == 2}
        for a in (a for a in angles if {even(a), odd(a)} & squared):
            yield _reduced(total, even(a), 1 - s * odd(a) ** 2)
            yield _reduced(total, odd(a), s - s * even(a) ** 2)


def _reduced(formula: sympy.Expr, call: sympy.Expr, square: sympy.Expr) -> sympy.Expr:
    """The formula multiplied out, with the square of one function replaced."""
    calls = {
        each: sympy.Dummy() for each in sympy.Tuple(formula, call, square).atoms(sympy.Function)
    }
    expanded = sympy.expand_mul(formula.xreplace(calls))
    lowered = sympy.expand_mul(expanded.xreplace({calls[call] ** 2: square.xreplace(calls)}))
    return compact(lowered.xreplace({dummy: each for each, dummy in calls.items()}))


def with_tangents(term: sympy.Expr) -> sympy.Expr:
    """A product with sin(x)/cos(x) as tan(x), either way up."""
    powers = dict(factor.as_base_exp() for factor in sympy.Mul.make_args(term))
    for (even, odd, _), ratio in zip(FAMILIES, (sympy.tan, sympy.tanh), strict=True):
        for call in [base for base in powers if isinstance(base, even) and abs(powers[base]) == 1]:
            if powers.get(other := odd(*call.args)) == -powers[call]:
                term *= (other / (call * ratio(*call.args))) ** powers[call]
    return term

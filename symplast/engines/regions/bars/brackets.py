"""End the search for a bar's stress where that of another bar would change its sign.

Beyond that place x**n is not real, or for an even n turns round, and the equation has false roots.
"""

from collections.abc import Iterable
from dataclasses import replace

import sympy

from symplast.algebra.compact import compact, factors, symbols_in
from symplast.derivation import Root
from symplast.engines.regions.matching.ledger import Ledger, Values
from symplast.engines.regions.matching.newton import sign


def close_brackets(ledger: Ledger, values: Values, names: Iterable[str]) -> None:
    """Give these roots a finite `stop`, if they can have one. The `values` choose the nearest."""
    order = list(ledger.entries)
    for name in names:
        root = ledger.entries[name]
        if not isinstance(root, Root) or not root.stop.is_infinite:
            continue
        later = set(order[order.index(name) + 1 :])
        powers = ledger.unfolded(root.equation, later).atoms(sympy.Pow)
        bases = {power.base for power in powers if not power.exp.is_odd}
        stops = [
            compact(-base.xreplace({root.symbol: 0}) / slope)
            for base in sorted(bases, key=sympy.default_sort_key)
            if later.isdisjoint(map(str, symbols_in(base)))
            and _sign_of(ledger, slope := compact(base.diff(root.symbol))) == -sympy.sign(root.stop)
        ]
        stops = [stop for stop in stops if values(sympy.sign(root.stop) * (stop - root.symbol)) > 0]
        if stops:
            stop = min(stops, key=lambda x: float(abs(values(x - root.symbol))))
            ledger.enter(replace(root, stop=stop))


def _sign_of(ledger: Ledger, slope: sympy.Expr) -> int:
    """0 unless it is a constant in which nothing cancels, so that it keeps its sign."""
    if not ledger.is_constant(slope) or (found := factors(slope)) is None:
        return 0
    sides = ({sign(ledger.number(x)) for x in sympy.Add.make_args(base)} for base, _ in found[1])
    return sign(ledger.number(slope)) if all(len(each) == 1 for each in sides) else 0

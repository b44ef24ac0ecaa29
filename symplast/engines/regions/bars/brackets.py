"""End the search for a bar's stress where that of another bar would change its sign.

Beyond that place x**n is not real, or for an even n turns round, and the equation has false roots.
"""

from collections.abc import Iterable

import sympy

from symplast.algebra.compact import compact, factors, symbols_in
from symplast.derivation import Root
from symplast.engines.regions.matching.ledger import Ledger, Values
from symplast.engines.regions.matching.newton import sign


def stops_of(ledger: Ledger, values: Values, names: Iterable[str]) -> dict[str, sympy.Expr]:
    """A finite `stop` for those of these roots that can have one: the nearest at the `values`."""
    order, found = list(ledger.entries), {}
    for name in names:
        root = ledger.entries[name]
        if not isinstance(root, Root) or not root.stop.is_infinite:
            continue
        later, way = set(order[order.index(name) + 1 :]), sympy.sign(root.stop)
        powers = ledger.unfolded(root.equation, later).atoms(sympy.Pow)
        bases = {power.base for power in powers if not power.exp.is_odd}
        stops = [
            compact(-base.xreplace({root.symbol: 0}) / slope)
            for base in sorted(bases, key=sympy.default_sort_key)
            if later.isdisjoint(map(str, symbols_in(base)))
            and _sign_of(ledger, slope := compact(base.diff(root.symbol))) == -way
        ]
        gaps = {stop: float(values(way * (stop - root.symbol))) for stop in stops}
        if ahead := [stop for stop in stops if gaps[stop] > 0]:
            found[name] = min(ahead, key=gaps.__getitem__)
    return found


def _sign_of(ledger: Ledger, slope: sympy.Expr) -> int:
    """0 unless it holds parameters alone and nothing in it cancels, so that it keeps its sign."""
    slope = ledger.unfolded(slope)
    if not symbols_in(slope) <= ledger.sample.keys() or (found := factors(slope)) is None:
        return 0
    sides = ({sign(ledger.number(x)) for x in sympy.Add.make_args(base)} for base, _ in found[1])
    return sign(ledger.number(slope)) if all(len(each) == 1 for each in sides) else 0

"""Where the matching conditions are infinite. No root is sought, and no stage goes, past that."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace

import sympy
from flint import arb

from symplast.algebra.compact import compact, factors, size, symbols_in
from symplast.algebra.compiled import Numbers
from symplast.derivation import Abbreviation, Root
from symplast.engines.regions.matching.forms import best, tidy
from symplast.engines.regions.matching.ledger import Ledger
from symplast.engines.regions.matching.newton import sign
from symplast.engines.regions.matching.system import System
from symplast.engines.regions.matching.tracing import Place

SHORT = 60
_QUOTIENTS = {
    sympy.tan: lambda x: sympy.sin(x) / sympy.cos(x),
    sympy.cot: lambda x: sympy.cos(x) / sympy.sin(x),
    sympy.sec: lambda x: 1 / sympy.cos(x),
    sympy.csc: lambda x: 1 / sympy.sin(x),
}


def with_sines(formula: sympy.Basic, symbols: Collection[sympy.Symbol]) -> sympy.Basic:
    """With tangents and the like as quotients, where they hold one of the symbols."""
    return formula.replace(
        lambda term: type(term) in _QUOTIENTS and term.has(*symbols),
        lambda term: _QUOTIENTS[type(term)](*term.args),
    )


def divisors_of(formula: sympy.Basic, symbols: Collection[sympy.Symbol]) -> list[sympy.Expr]:
    """What the formula divides by, as far as it holds one of the symbols."""
    powers = with_sines(formula, symbols).atoms(sympy.Pow)
    bases = {p.base for p in powers if p.exp.is_Integer and p.exp < 0 and p.base.has(*symbols)}
    return sorted(bases, key=sympy.default_sort_key)


def short_of_poles(ledger: Ledger, system: System, places: Sequence[Place]) -> Iterator[sympy.Expr]:
    """Margins that keep the unknowns between those poles between which the places lie."""
    inner, bounds = places[1:-1], {u.symbol: u.bounds for u in system.unknowns}
    for divisor in divisors_of(sympy.Tuple(*system.equations), bounds):
        sides = {sign(place.here(divisor), arb(0)) for place in inner}
        held = {symbol: bounds[symbol] for symbol in symbols_in(divisor) & bounds.keys()}
        if sides not in ({1}, {-1}) or divisor.is_Symbol or not _may_vanish(ledger, divisor, held):
            continue
        if isinstance(divisor, sympy.sin | sympy.cos):
            angle, shift = divisor.args[0], sympy.Rational(isinstance(divisor, sympy.cos), 2)
            below = int(float((inner[0].here(angle / sympy.pi + shift)).floor())) - shift
            yield from (angle - below * sympy.pi, (below + 1) * sympy.pi - angle)
        else:
            yield sides.pop() * divisor


def clear_poles(ledger: Ledger) -> None:
    """Multiply the equation of each root by those of its divisors that may vanish.

    A zero with a pole just behind it changes no sign on a grid; without the pole it does. Nor does
    the sample show that such an equation, or one with waves, has a `single` zero elsewhere.
    """
    for name, root in ledger.entries.items():
        if isinstance(root, Root):
            own, whole = {root.symbol: (root.start, root.stop)}, _unfolded(ledger, root)
            poles = any(_may_vanish(ledger, each, own) for each in divisors_of(whole, own))
            if poles or any(wave.has(root.symbol) for wave in whole.atoms(sympy.sin, sympy.cos)):
                cleared = without_poles(ledger, root, ledger.typical.get(name, {}))
                ledger.entries[name] = replace(cleared or root, single=False)


def clear_searched_poles(ledger: Ledger) -> None:
    """The same, only for the roots that are sought on a grid and whose equations stay short."""
    for name, root in ledger.entries.items():
        solved = name in ledger.constants or name in ledger.typical
        if isinstance(root, Root) and solved and not root.single:
            cleared = without_poles(ledger, root, ledger.typical.get(name, {}))
            if cleared and size(cleared.equation) <= max(SHORT, size(root.equation)):
                own = {root.symbol: (root.start, root.stop)}
                left = divisors_of(cleared.equation, own)
                if not any(_may_vanish(ledger, divisor, own) for divisor in left):
                    ledger.entries[name] = cleared


def without_poles(ledger: Ledger, root: Root, point: Numbers) -> Root | None:
    """The equation keeps its sign at the point. None if it has no pole, or is too long for this."""
    own, whole, values = (
        {root.symbol: (root.start, root.stop)},
        _unfolded(ledger, root),
        ledger.at(point),
    )
    factor = sympy.S.One
    for base, power in (factors(whole) or (1, []))[1]:
        if power < 0 and base.has(root.symbol) and _may_vanish(ledger, base, own):
            factor *= (sign(values(base), arb(0)) * base) ** -power
    if factor == 1:
        return None
    cleared = tidy(compact(whole * factor), [root.symbol])
    waves = sorted(cleared.atoms(sympy.sin, sympy.cos), key=sympy.default_sort_key)
    return replace(root, equation=best([cleared, sympy.collect(cleared, waves)]))


def _unfolded(ledger: Ledger, root: Root) -> sympy.Expr:
    """The equation without tangents, and without the abbreviations that change with the root."""
    moving = {root.symbol}
    for entry in ledger.needed([root.equation]):
        if isinstance(entry, Abbreviation) and symbols_in(entry.formula) & moving:
            moving.add(entry.symbol)
    return with_sines(ledger.unfolded(root.equation, map(str, moving)), [root.symbol])


def _may_vanish(
    ledger: Ledger, divisor: sympy.Expr, bounds: dict[sympy.Symbol, tuple[sympy.Expr, ...]]
) -> bool:
    """False if the signs of its symbols keep it from zero, or it is zero only at a bound."""
    signed = {}
    for symbol in symbols_in(divisor):
        ends = [symbol] if ledger.is_constant(symbol) else bounds.get(symbol, ())
        sides = {sign(ledger.number(end), arb(0)) for end in ends if ledger.is_constant(end)} - {0}
        known = len(sides) == 1 and all(map(ledger.is_constant, ends))
        signed[symbol] = (
            sides.pop() * sympy.Dummy(positive=True) if known else sympy.Dummy(real=True)
        )
    if (general := divisor.xreplace(signed)).is_positive or general.is_negative:
        return False
    for symbol, ends in bounds.items():
        straight = divisor.is_polynomial(symbol) and not divisor.diff(symbol).has(symbol)
        plain = straight or isinstance(divisor, sympy.log | sympy.sinh)
        if plain and any(divisor.xreplace({symbol: end}) == 0 for end in ends):
            return False
    return True

"""The names that a derivation introduces, their numbers, and the inequalities that it uses."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import lru_cache
from itertools import count
from zlib import crc32

import sympy
from flint import arb

from symplast.algebra.compact import compact, factors, rebuilt, size, symbols_in
from symplast.algebra.compiled import Numbers, compiled, quadratures
from symplast.derivation import Abbreviation, CoupledRoot, Entry, Root
from symplast.engines.regions.matching.newton import ZERO, newton, sign
from symplast.errors import OutOfReach

NUDGE = sympy.Rational(1, 10**9)
# Some minutes of work.
MOST_QUADRATURES = 150_000


class Singular(Exception):
    """The formulas for the sample's neighbours fail at the sample, where `formula` vanishes."""

    def __init__(self, formula: sympy.Expr | None = None) -> None:
        self.formula = formula


class Values(dict[str, arb]):
    """Numbers by name. An abbreviation that is not among them is worked out when needed."""

    def __init__(self, ledger: "Ledger", given: Numbers, constants: Numbers | None = None) -> None:
        super().__init__(given)
        self.ledger, self.constants = ledger, ledger.constants if constants is None else constants

    def __missing__(self, name: str) -> arb:
        if name not in self.constants:
            entry = self.ledger.entries[name]
            assert isinstance(entry, Abbreviation), name
            self[name] = compiled(entry.formula)(self)
        else:
            self[name] = self.constants[name]
        return self[name]

    def __call__(self, formula: sympy.Expr) -> arb:
        return compiled(formula)(self)


class Ledger:
    """Use it under `precision(BITS)`.

    Questions are decided a small fixed step beside the sample, which `nudge` selects. So a tie that
    the engine meets is an identity, and one that holds only at the sample is broken.
    `typical` holds, for an entry of a stage, a point in the middle of that stage.
    """

    def __init__(
        self, sample: Mapping[sympy.Symbol, sympy.Expr], taken: Iterable[str] = (), nudge: int = 1
    ) -> None:
        self.sample = sample
        self._last_quadrature = quadratures() + MOST_QUADRATURES
        self.taken = {*taken, *map(str, sample)}
        self.entries: dict[str, Entry] = {}
        self.constants: dict[str, arb] = {}
        self.requirements: dict[sympy.Expr, bool] = {}
        self.typical: dict[str, Numbers] = {}
        self.premises: set[sympy.Expr] = set()
        self._exact = {symbol.name: compiled(value)({}) for symbol, value in sample.items()}
        for name, number in self._exact.items():
            share = sympy.Rational(crc32(f"{name} {abs(nudge)}".encode()), 2**31) - 1
            shift = compiled(sympy.sign(nudge) * share * NUDGE)({})
            self.constants[name] = (number * (1 + shift)).mid()

    def check_work(self) -> None:
        """Raise `OutOfReach` once the derivation has used up its integrals."""
        if quadratures() > self._last_quadrature:
            raise OutOfReach(
                "the matching conditions hold so many integrals without an elementary form that "
                "the work is given up; a sandwich section of a piecewise linear material has none"
            )

    def symbol(self, name: str) -> sympy.Symbol:
        """A symbol of this name, or of one like it, that is neither the user's nor defined yet."""
        names = (name if k == 1 else f"{name}_{k}" for k in count(1))
        return sympy.Symbol(next(n for n in names if n not in self.taken and n not in self.entries))

    def reserve(self, name: str) -> sympy.Symbol:
        """A symbol for a running variable or a coordinate."""
        self.taken.add((symbol := self.symbol(name)).name)
        return symbol

    def name(self, name: str, formula: sympy.Expr, longer_than: int = 1) -> sympy.Expr:
        """The formula in short form, under a name if it is long. Equal formulas share a name."""
        formula = compact(sympy.sympify(formula))
        if size(formula) <= longer_than or formula.is_Rational:
            return formula
        for entry in self.entries.values():
            if isinstance(entry, Abbreviation) and entry.formula == formula:
                return entry.symbol
        self.enter(Abbreviation(symbol := self.symbol(name), formula))
        return symbol

    def enter(self, entry: Entry) -> None:
        """Add an entry. A root gets its number from `settle`."""
        self.entries[entry.symbol.name] = entry
        if isinstance(entry, Abbreviation) and self.is_constant(entry.formula):
            self.constants[entry.symbol.name] = self.number(entry.formula)

    def forget(self, kept: int) -> None:
        """Drop all but the first `kept` entries."""
        for name in list(self.entries)[kept:]:
            del self.entries[name]
            self.constants.pop(name, None)

    def is_constant(self, formula: sympy.Expr) -> bool:
        """Whether the formula holds no unknown and no running variable."""
        return all(symbol.name in self.constants for symbol in symbols_in(formula))

    def at(self, point: Numbers) -> Values:
        """The numbers where unknowns or running variables have these values."""
        return Values(self, point)

    def number(self, formula: sympy.Expr) -> arb:
        """The value of a constant."""
        return compiled(formula)(self.constants)

    def is_bracket(self, formula: sympy.Expr) -> bool:
        """Whether the formula is the distance of a root from an end of its own bracket."""
        roots = (self.entries.get(symbol.name) for symbol in symbols_in(formula))
        ways = (r.symbol - end for r in roots if isinstance(r, Root) for end in (r.start, r.stop))
        return any(formula in (way, -way) for way in ways)

    def require(self, formula: sympy.Expr, *, strict: bool = False) -> None:
        """Record that the derivation holds only where a constant is not negative."""
        self.requirements[formula] = strict or self.requirements.get(formula, False)

    def assume(self, formula: sympy.Expr) -> None:
        """Record that a constant is positive in any model that makes sense, as E - Et is."""
        self.premises.add(formula)
        self.require(formula, strict=True)

    def decide(self, formula: sympy.Expr, *, strict: bool = False) -> int:
        """The sign of a constant, which becomes a condition. It is 0 only for an identity.

        Where the formulas to come divide by it, `strict` keeps them from a sample where it is 0.
        """
        formula = compact(sympy.sympify(formula))
        scale = arb(1)
        for factor in sympy.Mul.make_args(formula):
            scale *= sum((abs(self.number(term)) for term in sympy.Add.make_args(factor)), arb(0))
        side = sign(self.number(formula), ZERO * min(scale.mid(), arb(1)))
        if side:
            if strict:
                self.divides(formula)
            self.require(side * formula, strict=strict)
        return side

    def has_roots(self, formula: sympy.Expr) -> bool:
        """Whether the formula depends on an entry that has no formula."""
        return any(isinstance(entry, Root | CoupledRoot) for entry in self.needed([formula]))

    def divides(self, formula: sympy.Expr) -> None:
        """Raise `Singular` if a constant that formulas divide by vanishes at the sample itself."""
        if not self.has_roots(formula):
            exact = Values(self, {}, self._exact)(formula)
            if abs(exact) < abs(self.number(formula)) * 2**-100:
                raise Singular(self.unfolded(formula))

    def pruned(self, formula: sympy.Expr) -> sympy.Expr:
        """The formula without the sums of constants that vanish identically."""
        if not (formula.is_Add or formula.is_Mul):
            return formula
        if formula.is_Add and self.is_constant(formula):
            scale = sum((abs(self.number(term)) for term in formula.args), arb(0))
            return formula if not abs(self.number(formula)) < ZERO * scale else sympy.S.Zero
        return rebuilt(formula, self.pruned)

    def sqrt(self, formula: sympy.Expr, point: Numbers | None = None) -> sympy.Expr:
        """The square root, with squares taken out by the sign that they have at the point."""
        if (found := factors(sympy.sympify(formula))) is None:
            return sympy.sqrt(formula)
        values, (number, parts) = self.at(point or {}), found
        inside, outside = sympy.sign(number), sympy.sqrt(abs(number))
        for base, power in parts:
            if (side := sign(values(base), arb(0))) and (base.is_Symbol or abs(power) > 1):
                whole = int(power / 2)
                if whole % 2 and self.is_constant(base):
                    self.require(side * base)
                outside, power = outside * (side * base) ** whole, power - 2 * whole
            inside *= base**power
        return outside * sympy.sqrt(inside)

    def needed(self, formulas: Iterable[sympy.Basic]) -> list[Entry]:
        """The entries that the formulas use, to any depth, in the order of their definition."""
        found: set[str] = set()
        waiting = list(formulas)
        while waiting:
            for symbol in symbols_in(waiting.pop()):
                if symbol.name in self.entries and symbol.name not in found:
                    found.add(symbol.name)
                    waiting += parts_of(self.entries[symbol.name])
        return [entry for name, entry in self.entries.items() if name in found]

    def unfolded(self, formula: sympy.Expr, names: Iterable[str] | None = None) -> sympy.Expr:
        """The formula with abbreviations written out: all of them, or the ones named."""
        chosen = self.entries.keys() if names is None else set(names)
        written: dict[sympy.Expr, sympy.Expr] = {}
        for entry in self.needed([formula]):
            if isinstance(entry, Abbreviation) and entry.symbol.name in chosen:
                written[entry.symbol] = entry.formula.xreplace(written)
        return formula.xreplace(written)

    def plain(self, formula: sympy.Expr, names: Iterable[str], limit: int) -> sympy.Expr:
        """The formula without the abbreviations named, if that leaves it no longer than `limit`.

        Names within angles stay.
        """
        entries, lengths = self.needed([formula]), dict[sympy.Expr, int]()
        parts = (formula, *(parts_of(entry)[0] for entry in entries))
        chosen = set(names).difference(*map(_in_angles, parts))
        for entry in entries:
            if isinstance(entry, Abbreviation) and entry.symbol.name in chosen:
                lengths[entry.symbol] = _length(entry.formula, lengths)
        if _length(formula, lengths) <= 8 * max(limit, 5):
            written = compact(self.unfolded(formula, chosen))
            if size(written) <= max(limit, size(formula)):
                return written
        return compact(formula)

    def outside_functions(self, formula: sympy.Expr) -> set[str]:
        """The entries' names, but for those in a function, as k in sin(k), or in a sum's root."""
        parts = [formula, *(part for e in self.needed([formula]) for part in parts_of(e))]
        calls = [call for part in parts for call in part.atoms(sympy.Function, sympy.Pow)]
        closed = (x for x in calls if not x.is_Pow or (not x.exp.is_Integer and x.has(sympy.Add)))
        inside = map(symbols_in, closed)
        return self.entries.keys() - {symbol.name for symbols in inside for symbol in symbols}

    def settle(self, guesses: Numbers) -> None:
        """Find the numbers of new roots that hold no running variable, from values near them."""
        if (found := self._solved(guesses, self.constants)) is None:
            raise OutOfReach("an event is a multiple root of its equation, and cannot be located")
        self.constants.update(found)
        for name, entry in self.entries.items():
            if name not in self.constants and isinstance(entry, Abbreviation):
                self.enter(entry)

    def _solved(self, guesses: Numbers, constants: Numbers) -> dict[str, arb] | None:
        equations = [parts_of(self.entries[name])[0] for name in guesses]

        def residual(numbers: list[arb]) -> list[arb]:
            values = Values(self, dict(zip(guesses, numbers, strict=True)), constants)
            return [values(equation) for equation in equations]

        found = newton(residual, list(guesses.values()), iterations=300)
        return None if found is None else dict(zip(guesses, found, strict=True))

    def where(self, formulas: Iterable[sympy.Basic]) -> tuple[tuple[Entry, ...], Values]:
        """The entries that the formulas need, and the numbers of constants at the sample itself."""
        entries, known = self.needed(formulas), dict(self._exact)
        for index, entry in enumerate(entries):
            name = entry.symbol.name
            if name not in self.constants:
                continue
            if isinstance(entry, Abbreviation):
                known[name] = compiled(entry.formula)(known)
            elif name not in known:
                others = (e for e in self.needed([entry.symbol]) if not isinstance(e, Abbreviation))
                near = {n: self.constants[n] for e in others if (n := e.symbol.name) not in known}
                if (found := self._solved(near, known)) is None:
                    raise Singular
                known |= found
            if not known[name].is_finite():
                raise Singular
            if not isinstance(entry, Abbreviation):
                digits = sympy.Float(known[name].str(45, radius=False), 40)
                entries[index] = replace(entry, value=digits)
        return tuple(entries), Values(self, {}, known)


def parts_of(entry: Entry) -> list[sympy.Expr]:
    """The formulas in an entry, its equation first."""
    if isinstance(entry, Abbreviation):
        return [entry.formula]
    if isinstance(entry, Root):
        return [entry.equation, entry.start, entry.stop]
    return [entry.equation, entry.guess, *entry.group]


@lru_cache(maxsize=2**14)
def _in_angles(formula: sympy.Expr) -> frozenset[str]:
    if isinstance(formula, sympy.sin | sympy.cos | sympy.sinh | sympy.cosh):
        return frozenset(symbol.name for symbol in symbols_in(formula))
    return frozenset().union(*map(_in_angles, formula.args))


def _length(formula: sympy.Expr, lengths: Mapping[sympy.Expr, int]) -> int:
    return sum(lengths.get(leaf, 1) * times for leaf, times in _leaves(formula).items())


@lru_cache(maxsize=2**14)
def _leaves(formula: sympy.Expr) -> Counter[sympy.Expr]:
    found = Counter([] if formula.args else [formula])
    for part in formula.args:
        found.update(_leaves(part))
    return found

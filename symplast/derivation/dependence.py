"""What a formula depends on, seen through abbreviations and roots."""

from collections.abc import Iterable
from functools import lru_cache

import sympy

from symplast.derivation.parts import Abbreviation, Root


def names_in(*formulas: sympy.Basic) -> set[str]:
    """The names of the symbols that stand in the formulas themselves."""
    return {name for formula in formulas for name in _names(formula)}


@lru_cache(maxsize=2**15)
def _names(formula: sympy.Basic) -> frozenset[str]:
    return frozenset(symbol.name for symbol in formula.free_symbols)


class Dependence:
    """The entries of a derivation's `where`, by name, and all that each of them depends on."""

    def __init__(self, where: Iterable[Abbreviation | Root]) -> None:
        self.entries: dict[str, Abbreviation | Root] = {}
        self.reach: dict[str, set[str]] = {}
        for entry in where:
            name = entry.symbol.name
            if isinstance(entry, Root):
                self.reach[name] = self.of(entry.equation, entry.start, entry.stop) - {name}
            else:
                self.reach[name] = self.of(entry.formula)
            self.entries[name] = entry

    def of(self, *formulas: sympy.Basic) -> set[str]:
        """The names in the formulas, and in the entries that those need, to any depth."""
        direct = names_in(*formulas)
        return direct.union(*(self.reach.get(name, ()) for name in direct))

    def needed(self, *formulas: sympy.Basic) -> list[Abbreviation | Root]:
        """The entries that the formulas need, each after those that it uses."""
        names = self.of(*formulas)
        return [entry for name, entry in self.entries.items() if name in names]

"""What a formula depends on, seen through abbreviations and roots."""

from collections.abc import Callable, Iterable
from functools import lru_cache

import sympy

from symplast.derivation.parts import Abbreviation, CoupledRoot, Entry, Root


def names_in(*formulas: sympy.Basic) -> set[str]:
    """The names of the symbols that stand in the formulas themselves."""
    return {name for formula in formulas for name in _names(formula)}


@lru_cache(maxsize=2**15)
def _names(formula: sympy.Basic) -> frozenset[str]:
    return frozenset(symbol.name for symbol in formula.free_symbols)


class Dependence:
    """The entries of a derivation's `where`, by name, and all that each of them depends on.

    A root's `loop` holds the later entries that are worked out anew for each trial value of it.
    An entry's `inputs` are the names that must have values first. They form no cycle: of two roots
    that need each other, the later is in the loop of the earlier.
    """

    def __init__(self, where: Iterable[Entry]) -> None:
        self.entries: dict[str, Entry] = {entry.symbol.name: entry for entry in where}
        self.place = {name: index for index, name in enumerate(self.entries)}
        self.inputs: dict[str, list[str]] = {}
        self.loop: dict[str, list[str]] = {}
        for name, entry in reversed(self.entries.items()):
            if isinstance(entry, Abbreviation):
                self.inputs[name] = self._sorted(_names(entry.formula))
            elif name not in self.inputs:
                self._untangle(entry)
        # Sets of names are kept as bits, since long chains make them large.
        used = (name for inputs in self.inputs.values() for name in inputs)
        self._listed = list(dict.fromkeys([*self.entries, *used]))
        self._bit = {name: 1 << index for index, name in enumerate(self._listed)}
        self._before = dict(self._bit)
        self._shown = dict(self._bit)
        for name in self.ordered(self.entries):
            for other in self.inputs[name]:
                self._before[name] |= self._before[other]
                self._shown[name] |= self._shown[other]
            for other in self._inside(name):
                self._shown[name] |= self._bit[other]

    def unknowns(self, name: str) -> list[str]:
        """The names of a root and of those that are found together with it."""
        entry = self.entries[name]
        return [s.name for s in entry.group] if isinstance(entry, CoupledRoot) else [name]

    def equations(self, name: str) -> list[sympy.Expr]:
        """The equations of a root's `unknowns`."""
        entries = [self.entries[other] for other in self.unknowns(name)]
        return [entry.equation for entry in entries if not isinstance(entry, Abbreviation)]

    def of(self, *formulas: sympy.Basic) -> set[str]:
        """The names in the formulas, and in the entries that those need, to any depth."""
        direct, bits = names_in(*formulas), 0
        for name in direct:
            bits |= self._shown.get(name, 0)
        digits = reversed(f"{bits:b}")
        return direct | {name for name, on in zip(self._listed, digits, strict=False) if on == "1"}

    def needed(self, *formulas: sympy.Basic) -> list[Entry]:
        """The entries that the formulas need, in the order of `where`."""
        names = self.of(*formulas)
        return [entry for name, entry in self.entries.items() if name in names]

    def varies(self, name: str, variables: Iterable[str]) -> bool:
        """Whether a name is one of the variables, or changes with one of them."""
        before = self._before.get(name, 0)
        return any(name == other or before & self._bit.get(other, 0) for other in variables)

    def ordered(
        self, names: Iterable[str], settled: Callable[[str], bool] = lambda _: False
    ) -> list[str]:
        """The entries that the names need, each after its inputs, and none that is `settled`."""
        order: list[str] = []
        seen: set[str] = set()
        stack = [(name, False) for name in reversed(self._sorted(names))]
        while stack:
            name, ready = stack.pop()
            if ready:
                order.append(name)
            elif name not in seen and name in self.entries and not settled(name):
                seen.add(name)
                stack += [(name, True), *((other, False) for other in self.inputs[name][::-1])]
        return order

    def _sorted(self, names: Iterable[str]) -> list[str]:
        return sorted(names, key=lambda name: (self.place.get(name, -1), name))

    def _untangle(self, root: Root | CoupledRoot) -> None:
        unknowns = self.unknowns(root.symbol.name)
        last = max(self.place[name] for name in unknowns)
        used = names_in(*self.equations(root.symbol.name))
        moving, loop = set(unknowns), []
        for name in self.ordered(used, lambda name: self.place[name] <= last):
            if not moving.isdisjoint(self.inputs[name]):
                moving.add(name)
                loop.append(name)
        used = used.union(*(self.inputs[name] for name in loop))
        for name in unknowns:
            entry = self.entries[name]
            if isinstance(entry, Root):
                used |= names_in(entry.start, entry.stop)
            elif isinstance(entry, CoupledRoot):
                used |= names_in(entry.guess)
        moving.update(other for name in loop for other in self.unknowns(name))
        for name in unknowns:
            self.inputs[name], self.loop[name] = self._sorted(used - moving), loop

    def _inside(self, name: str) -> set[str]:
        """The unknowns that go with a root, and the entries of its loop and of loops in that."""
        if name not in self.loop:
            return set()
        loop = self.loop[name]
        return {*self.unknowns(name), *loop}.union(*map(self._inside, loop))

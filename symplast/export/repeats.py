"""Entries that repeat those of a stage at one point, and can be told in a line."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import sympy

from symplast.derivation import CoupledRoot, Entry, Stage
from symplast.derivation.values import Values
from symplast.errors import SymplastError
from symplast.export.ownership import Ownership, parts_of

LISTED = 4


@dataclass(frozen=True)
class Repeat:
    """The `entries` are their originals, of that `stage`, where `variable` equals `point`."""

    entries: tuple[Entry, ...]
    stage: int
    variable: sympy.Symbol
    point: sympy.Expr

    def listing(self) -> tuple[list[str], list[str]]:
        """The names to show, and their originals where the names do not give them away."""
        names = [entry.symbol.name for entry in self.entries]
        if not _suffix(self.entries[0]):
            return names, [str(entry.original) for entry in self.entries]
        return (names if len(names) <= LISTED else [*names[:2], "...", names[-1]]), []


def repeats(ownership: Ownership, values: Values) -> Iterator[Repeat]:
    """All entries that are confirmed to be their originals at one point of their stage."""
    groups: dict[tuple[int, str], list[Entry]] = {}
    for entry in ownership.derivation.where:
        if str(entry.original) in ownership.stage:
            key = ownership.stage[str(entry.original)], _suffix(entry)
            groups.setdefault(key, []).append(entry)
    for (number, suffix), entries in groups.items():
        stage = ownership.derivation.stages[number - 1]
        for point in _points(ownership, stage, suffix):
            if entries and (same := _confirmed(entries, stage, point, values)):
                yield Repeat(tuple(same), number, stage.variable, point)
                entries = [entry for entry in entries if entry not in same]


def _points(ownership: Ownership, stage: Stage, suffix: str) -> list[sympy.Expr]:
    """Where entries may be repeated: at a root of like name, an end, or a named state."""
    name = stage.variable.name
    entries = ownership.dependence.entries
    alike = [entries[name + suffix].symbol] if suffix and name + suffix in entries else []
    states = [state[name] for state in ownership.derivation.results.values() if name in state]
    points = dict.fromkeys([*alike, stage.end, *states, stage.start])
    return [point for point in points if point is not None and not point.is_infinite]


def _suffix(entry: Entry) -> str:
    """What the name adds to the original's; nothing if it is made in another way."""
    name, original = entry.symbol.name, str(entry.original)
    return name.removeprefix(original) if name.startswith(original) else ""


def _confirmed(
    entries: Sequence[Entry], stage: Stage, point: sympy.Expr, values: Values
) -> list[Entry]:
    renamed = {entry.original: entry.symbol for entry in entries} | {stage.variable: point}
    there: list[Values] = []

    def is_same(entry: Entry) -> bool:
        original = values.dependence.entries[str(entry.original)]
        if parts_of(original)[0].xreplace(renamed) == parts_of(entry)[0]:
            return True
        try:  # It may have been tidied since.
            there[:] = there or [values.at(stage.variable, values(point))]
            own = values(entry.symbol)
            return bool(abs(there[0](original.symbol) - own) <= 1e-15 * abs(own))
        except SymplastError:
            return False

    same = {entry.symbol: entry for entry in entries if entry.symbol != point and is_same(entry)}
    # Roots that are found together are shown together.
    return [
        entry
        for entry in same.values()
        if not isinstance(entry, CoupledRoot) or all(symbol in same for symbol in entry.group)
    ]

"""Sparse Gauss-Jordan elimination, in balls for the search and in symbols for the result."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import Generic, TypeVar

from flint import arb

from symplast.algebra.exact import Exact
from symplast.engines.direct.programme.problem import ONE, Key, is_constant

Number = TypeVar("Number", arb, Exact)

# An entry this much smaller than another of its row is zero at the sample itself.
NEGLIGIBLE = 1e-40


class Tableau(Generic[Number]):
    """Named linear forms, in variables that are replaced one at a time.

    A ball that holds zero is zero. At the generic point beside the sample, that is an identity.
    """

    def __init__(self, rows: Mapping[Key, Mapping[Key, Number]]) -> None:
        self.rows: dict[Key, dict[Key, Number]] = {}
        self.columns: dict[Key, dict[Key, None]] = defaultdict(dict)
        self.replaced: list[tuple[Key, dict[Key, Number]]] = []
        for name, row in rows.items():
            self.add(name, row)

    def add(self, name: Key, row: Mapping[Key, Number]) -> None:
        """Enter a form in the present variables."""
        self.rows[name] = {key: entry for key, entry in row.items() if not _is_zero(entry)}
        for key in self.rows[name]:
            self.columns[key][name] = None

    def remove(self, name: Key) -> dict[Key, Number]:
        for key in self.rows[name]:
            del self.columns[key][name]
        return self.rows.pop(name)

    def eliminate(self, name: Key, key: Key) -> None:
        """Set a form to zero, and replace a variable by what follows for it."""
        row = self.remove(name)
        inverse = -1 / row.pop(key)
        meaning = {other: entry * inverse for other, entry in row.items()}
        self.replaced.append((key, meaning))
        columns = self.columns
        for target in columns.pop(key):
            changed = self.rows[target]
            multiple = changed.pop(key)
            for other, entry in meaning.items():
                if other not in changed:
                    changed[other], columns[other][target] = multiple * entry, None
                elif _is_zero(total := changed[other] + multiple * entry):
                    del changed[other], columns[other][target]
                else:
                    changed[other] = total

    def impose(self, names: Iterable[Key]) -> dict[Key, Number]:
        """Set these forms to zero, shortest first. Return what is left of any that cannot be."""
        pending, left = {name: self.rows[name] for name in names}, {}
        while pending:
            lengths = [len(row) - (ONE in row) for row in pending.values()]
            longest = max(min(lengths), 1)
            for name in [name for name, n in zip(pending, lengths, strict=True) if n <= longest]:
                if not is_constant(row := pending.pop(name)):
                    self.eliminate(name, self.cheapest(row, (k for k in row if k is not ONE)))
                elif self.remove(name):
                    left[name] = row[ONE]
        return left

    def cheapest(self, row: Mapping[Key, Number], keys: Iterable[Key]) -> Key:
        """The pivot that causes least fill, among those that are short and not nearly zero."""
        if len(keys := list(keys)) == 1:
            return keys[0]
        sizes = {key: _size(row[key]) for key in keys}
        floor = NEGLIGIBLE * max(size for size, _ in sizes.values())
        return min(keys, key=lambda k: (sizes[k][0] < floor, len(self.columns[k]) * sizes[k][1]))

    def solution(self, free: Mapping[Key, Number]) -> dict[Key, Number]:
        """The replaced variables, from the others and `ONE`. What is missing is zero."""
        values = dict(free)
        for key, meaning in reversed(self.replaced):
            terms = [entry * values[other] for other, entry in meaning.items() if other in values]
            if terms and not _is_zero(total := sum(terms[1:], terms[0])):
                values[key] = total
            else:
                values.pop(key, None)
        return values


def _is_zero(number: arb | Exact) -> bool:
    return not number if isinstance(number, Exact) else number.contains(0)


def _size(number: arb | Exact) -> tuple[float, int]:
    """The magnitude, and the cost of dividing by it."""
    if isinstance(number, Exact):
        return abs(float(number.value)), (number.size - 1) ** 2
    return abs(float(number)), 1

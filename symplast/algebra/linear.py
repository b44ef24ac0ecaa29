"""Sparse linear systems in exact quantities, of any shape and rank."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Generic, TypeVar

from symplast.algebra.exact import Exact, dot
from symplast.algebra.ring import Ring

Unknown = TypeVar("Unknown", bound=Hashable)


class Inconsistent(ArithmeticError):
    """A right-hand side for which the system has no solution."""


class LinearSystem(Generic[Unknown]):
    """Eliminates once, and then solves for any number of right-hand sides.

    Pivots are chosen for little fill and short polynomials. Which ones are chosen leaves no trace
    in a unique solution, so a pivot that vanishes for some parameters needs no condition.
    """

    def __init__(
        self, ring: Ring, rows: Sequence[Mapping[Unknown, Exact]], unknowns: Iterable[Unknown]
    ) -> None:
        self._ring = ring
        self._unknowns = list(unknowns)
        self._pivots: list[tuple[int, Unknown, Exact, dict[Unknown, Exact]]] = []
        self._multiples: list[list[tuple[int, Exact]]] = [[] for _ in rows]
        left = {i: {u: entry for u, entry in row.items() if entry} for i, row in enumerate(rows)}
        while choice := _cheapest(left):
            self._eliminate(left, *choice)
        self._redundant = list(left)
        bound = {unknown for _, unknown, _, _ in self._pivots}
        self.free = [unknown for unknown in self._unknowns if unknown not in bound]

    def _eliminate(self, left: dict[int, dict[Unknown, Exact]], i: int, unknown: Unknown) -> None:
        ring, pivot_row = self._ring, left.pop(i)
        inverse = 1 / pivot_row.pop(unknown)
        scaled = {other: -entry * inverse for other, entry in pivot_row.items()}
        self._pivots.append((i, unknown, inverse, scaled))
        for j, row in left.items():
            if (multiple := row.pop(unknown, None)) is None:
                continue
            self._multiples[j].append((i, -multiple))
            for other, entry in scaled.items():
                row[other] = dot(ring, ((row.get(other, ring.zero), ring.one), (multiple, entry)))
                if not row[other]:
                    del row[other]

    def solve(self, right: Mapping[int, Exact]) -> dict[Unknown, Exact]:
        """The solution whose free unknowns are zero. `right` maps row numbers to values."""
        ring, forward = self._ring, dict[int, Exact]()

        def swept(i: int) -> Exact:
            earlier = ((multiple, forward[j]) for j, multiple in self._multiples[i])
            return dot(ring, ((right.get(i, ring.zero), ring.one), *earlier))

        for i, _, inverse, _ in self._pivots:
            forward[i] = swept(i) * inverse
        if any(swept(i) for i in self._redundant):
            raise Inconsistent
        return self._backward(forward, {})

    def null_vectors(self) -> list[dict[Unknown, Exact]]:
        return [self._backward({}, {unknown: self._ring.one}) for unknown in self.free]

    def _backward(
        self, forward: Mapping[int, Exact], free: Mapping[Unknown, Exact]
    ) -> dict[Unknown, Exact]:
        ring = self._ring
        solution = {unknown: free.get(unknown, ring.zero) for unknown in self._unknowns}
        for i, unknown, _, row in reversed(self._pivots):
            later = ((entry, solution[other]) for other, entry in row.items())
            solution[unknown] = dot(ring, ((forward.get(i, ring.zero), ring.one), *later))
        return solution


def _cheapest(rows: Mapping[int, Mapping[Unknown, Exact]]) -> tuple[int, Unknown] | None:
    """Markowitz's rule, weighted by the size of the pivot."""
    counts: dict[Unknown, int] = {}
    for row in rows.values():
        for unknown in row:
            counts[unknown] = counts.get(unknown, 0) + 1
    best, least = None, 0
    for i, row in rows.items():
        for unknown, entry in row.items():
            cost = (1 + (len(row) - 1) * (counts[unknown] - 1)) * (entry.size - 1) ** 2
            if best is None or cost < least:
                best, least = (i, unknown), cost
    return best

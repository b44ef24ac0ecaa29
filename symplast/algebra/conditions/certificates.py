"""Prove that some claims imply another, by a certificate that a linear programme finds.

The certificate is an identity s*target = s_0 + sum(s_i*premise_i), in which each s is a polynomial
with no negative coefficient. It is found in floating point and then confirmed in balls, so a
failure of the search can cost a redundant condition but never a necessary one.
"""

from operator import add
from typing import NamedTuple, TypeAlias

import numpy as np
from flint import arb

from symplast.algebra.conditions.claims import Claim, Exponents

MOST_ITERATIONS = 2000

# A claim times a monomial.
Column: TypeAlias = tuple[Claim, Exponents]


class Entry(NamedTuple):
    row: int
    column: int
    rounded: float
    side: int
    exact: arb


class Certificate:
    """A search for weights with which no coefficient of the `left` less the `right` is negative."""

    def __init__(self, left: list[Column], right: list[Column], *, strict: bool) -> None:
        from scipy.optimize import linprog
        from scipy.sparse import coo_array, vstack

        self._strict, self._entries = strict, _entries(left, right)
        rows, columns, rounded = (np.array([e[k] for e in self._entries]) for k in range(3))
        row_scale, self._scale = _equilibrated(rows, columns, np.abs(rounded) + 1e-300)
        scaled = rounded * row_scale[rows] * self._scale[columns]
        self._matrix = coo_array((scaled, (rows, columns))).tocsr()
        self._is_left = np.arange(len(left) + len(right)) < len(left)
        self._is_strict = ~self._is_left & np.array([each.strict for each, _ in left + right])
        # The multiplier of the target must not vanish, nor, for a strict one, all that is strict.
        margin = self._matrix.sum(axis=0) + self._is_strict if strict else self._is_left
        found = linprog(
            np.ones(len(self._is_left)),
            -vstack([self._matrix, coo_array(np.array([self._is_left, margin], dtype=float))]),
            np.concatenate([np.zeros(len(row_scale)), [-1, -1]]),
            method="highs-ds",
            options={"presolve": False, "maxiter": MOST_ITERATIONS},
        )
        self._found = found.x if found.success else None
        self.cost = 2000 + len(self._entries) * (1 + found.nit // 100)

    def is_confirmed(self) -> bool:
        if (found := self._found) is None:
            return False
        used = found > 1e-11 * found.max()
        rows: list[dict[int, arb]] = [{} for _ in range(self._matrix.shape[0])]
        for entry in self._entries:
            if used[entry.column]:
                rows[entry.row][entry.column] = entry.side * entry.exact
        tight = np.flatnonzero(self._matrix @ found <= 1e-7 * (abs(self._matrix) @ found))
        guess = {int(j): arb(found[j] * self._scale[j]) for j in np.flatnonzero(used)}
        weights = _corrected(guess, [rows[i] for i in tight])
        rest = [sum((c * weights[j] for j, c in row.items()), arb(0)) for row in rows]
        if any(x < 0 or not x.rad() < 1e-300 for x in (*weights.values(), *rest)):
            return False
        positive = [j for j, weight in weights.items() if weight > 0]
        has_margin = any(x > 0 for x in rest) or self._is_strict[positive].any()
        return bool(self._is_left[positive].any() and (has_margin or not self._strict))


def _entries(left: list[Column], right: list[Column]) -> list[Entry]:
    """One row for each monomial. Each claim is scaled to a largest coefficient of one."""
    rows: dict[Exponents, int] = {}
    entries, scaled = [], {}
    for column, (each, shift) in enumerate(left + right):
        if each not in scaled:
            largest = max(abs(c.mid()) for c in each.terms.values())
            scaled[each] = [(e, c / largest, float(c / largest)) for e, c in each.terms.items()]
        side = 1 if column < len(left) else -1
        for exponents, exact, rounded in scaled[each]:
            row = rows.setdefault(tuple(map(add, exponents, shift)), len(rows))
            entries.append(Entry(row, column, side * rounded, side, exact))
    return entries


def _equilibrated(
    rows: np.ndarray, columns: np.ndarray, sizes: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Scales that bring the geometric mean of each row and column to one."""
    logs, of_columns = np.log(sizes), np.zeros(columns.max() + 1)
    for _ in range(8):
        of_rows = -np.bincount(rows, logs + of_columns[columns]) / np.bincount(rows)
        of_columns = -np.bincount(columns, logs + of_rows[rows]) / np.bincount(columns)
    return np.exp(of_rows), np.exp(of_columns)


def _corrected(guess: dict[int, arb], equations: list[dict[int, arb]]) -> dict[int, arb]:
    """Change the guess so that it satisfies the homogeneous equations to full precision."""
    solved: list[tuple[int, dict[int, arb]]] = []
    for equation in sorted(equations, key=len):
        row = dict(equation)
        for unknown, others in solved:
            if (multiple := row.pop(unknown, None)) is not None:
                for j, entry in others.items():
                    row[j] = row.get(j, arb(0)) + multiple * entry
        row = {j: entry for j, entry in row.items() if not entry.contains(0)}
        if row:
            unknown = max(row, key=lambda j: abs(float(row[j] * guess[j])))
            pivot = row.pop(unknown)
            solved.append((unknown, {j: -entry / pivot for j, entry in row.items()}))
    weights = dict(guess)
    for unknown, others in reversed(solved):
        weights[unknown] = sum((entry * weights[j] for j, entry in others.items()), arb(0))
    return weights

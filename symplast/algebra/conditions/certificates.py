"""Prove that some claims imply another, by a certificate that a linear programme finds.

The certificate is an identity s*target = s_0 + sum(s_i*premise_i), in which each s is a polynomial
with no negative coefficient. It is found in floating point and then confirmed in balls, so a
failure of the search can cost a redundant condition but never a necessary one.
"""

from collections.abc import Iterator, Sequence
from itertools import product
from math import prod
from operator import add

import numpy as np
from flint import arb

from symplast.algebra.conditions.claims import Claim, Exponents, claim

MOST_ROWS = 700
MOST_COLUMNS = 2500

Column = tuple[Claim, Exponents]


def linear_variables(claims: Sequence[Claim]) -> list[int]:
    """A set of variables in which all claims are jointly linear, as strengths and loads are."""
    monomials = {exponents for each in claims for exponents in each.terms}
    chosen: list[int] = []
    for i in range(len(min(monomials, default=()))):
        if all(e[i] + sum(e[j] for j in chosen) <= 1 for e in monomials):
            chosen.append(i)
    return chosen


class Prover:
    """Gives up after an `effort`, counted in coefficients and weighted for large programmes."""

    def __init__(self, linear: Sequence[int], effort: int) -> None:
        self._linear = linear
        self._effort = effort

    def implied(self, target: Claim, premises: Sequence[Claim]) -> bool:
        if target.is_evident:
            return True
        for left, right, rows in self._attempts(target, premises) if self._effort > 0 else ():
            entries = sum(len(each.terms) for each, _ in left + right)
            self._effort -= 2000 + entries * (1 + rows // 150)
            if _certified(target.strict, left, right):
                return True
        return False

    def _attempts(
        self, target: Claim, premises: Sequence[Claim]
    ) -> Iterator[tuple[list[Column], list[Column], int]]:
        """Multiples of the target and of the premises that fit in ever larger boxes of degrees."""
        own = target.degrees
        near = [p for p in premises if all(a or not b for a, b in zip(own, p.degrees, strict=True))]
        for chosen, spare, products in (
            (near, 0, False),
            (premises, 1, False),
            (premises, 2, True),
        ):
            if not chosen:
                continue
            highest = [max(column) for column in zip(*(p.degrees for p in chosen), strict=True)]
            box = [
                max(a, b) + spare * min(b, 1 + a // 2) for a, b in zip(own, highest, strict=True)
            ]
            rows = prod(n + 1 for i, n in enumerate(box) if i not in self._linear)
            rows *= 1 + sum(box[i] > 0 for i in self._linear)
            if rows > MOST_ROWS:
                continue
            targets = [target]
            if products:
                plain = [p for p in chosen if not any(p.degrees[i] for i in self._linear)][:6]
                targets += [_times(target, p) for p in plain if p.strict]
                chosen = [*chosen, *(_times(p, q) for p in plain for q in chosen)]
            left, right = self._multiples(targets, box), self._multiples(chosen, box)
            if left and right:
                yield left, right[:MOST_COLUMNS], rows

    def _multiples(self, claims: Sequence[Claim], box: Sequence[int]) -> list[Column]:
        columns = []
        for each in claims:
            degrees = each.degrees
            room = [range(n - d + 1) for n, d in zip(box, degrees, strict=True)]
            free = [] if any(degrees[i] for i in self._linear) else self._linear
            for raised in (None, *(i for i in free if box[i])):
                shifts = [
                    [int(i == raised)] if i in self._linear else r for i, r in enumerate(room)
                ]
                columns += [(each, shift) for shift in product(*shifts)]
        return columns


def _times(a: Claim, b: Claim) -> Claim:
    terms = ((tuple(map(add, e, f)), c * d) for e, c in a.terms.items() for f, d in b.terms.items())
    return claim(terms, a.strict and b.strict)


def _certified(strict: bool, left: list[Column], right: list[Column]) -> bool:
    from scipy.optimize import Bounds, LinearConstraint, milp
    from scipy.sparse import coo_array, vstack

    columns = [*left, *right]
    numbers: dict[Exponents, int] = {}
    placed, floats = [], {}
    for j, (each, shift) in enumerate(columns):
        if each not in floats:
            largest = max(abs(c.mid()) for c in each.terms.values())
            floats[each] = [(e, c / largest, float(c / largest)) for e, c in each.terms.items()]
        side = 1 if j < len(left) else -1
        for exponents, exact, rounded in floats[each]:
            row = numbers.setdefault(tuple(map(add, exponents, shift)), len(numbers))
            placed.append((row, j, side * rounded, side, exact))
    i, j_, entries = (np.array([entry[k] for entry in placed]) for k in range(3))
    row_scale, column_scale = _equilibrated(i, j_, np.abs(entries) + 1e-300)
    matrix = coo_array((entries * row_scale[i] * column_scale[j_], (i, j_))).tocsr()
    is_left = np.arange(len(columns)) < len(left)
    # The multiplier of the target must not vanish, nor, for a strict one, all that is strict.
    counts = ~is_left & np.array([each.strict for each, _ in columns])
    margin = matrix.sum(axis=0) + counts if strict else is_left
    system = vstack([matrix, coo_array(np.array([is_left, margin], dtype=float))])
    lower = np.concatenate([np.zeros(len(numbers)), [1, 1]])
    found = milp(
        np.ones(len(columns)),
        constraints=LinearConstraint(system, lower),
        bounds=Bounds(0, np.inf),
        options={"presolve": False},
    )
    if found.x is None:
        return False
    used = found.x > 1e-11 * found.x.max()
    tight = matrix @ found.x <= 1e-7 * (abs(matrix) @ found.x)
    rows: list[dict[int, arb]] = [{} for _ in numbers]
    for row, j, _, side, exact in placed:
        if used[j]:
            rows[row][j] = side * exact
    guess = {int(j): arb(found.x[j] * column_scale[j]) for j in np.flatnonzero(used)}
    weights = _corrected(
        guess, [row for row, is_tight in zip(rows, tight, strict=True) if is_tight]
    )
    rest = [sum((c * weights[j] for j, c in row.items()), arb(0)) for row in rows]
    if any(x < 0 or x.rad() > 1e-300 for x in (*weights.values(), *rest)):
        return False
    positive = [j for j, weight in weights.items() if weight > 0]
    has_margin = any(x > 0 for x in rest) or any(counts[j] for j in positive)
    return any(is_left[j] for j in positive) and (has_margin or not strict)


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

"""Symmetry makes some unknowns equal. Using that can turn coupled equations into a single one."""

from collections.abc import Iterator, Sequence
from itertools import product

import sympy
from flint import arb

from symplast.algebra.compact import compact, size
from symplast.engines.regions.matching.ledger import Ledger
from symplast.engines.regions.matching.newton import Matrix, norm
from symplast.engines.regions.matching.system import Point, Role, Solver, System, Unknown

SIMPLE = 64
_EQUAL, _DEPENDENT = arb(2) ** -150, arb(2) ** -110


def without_twins(ledger: Ledger, system: System, points: Sequence[Point]) -> System:
    """The system without the unknowns that equal another, or mirror it, all along the path.

    The points lie beside the sample, so that what holds at all of them is an identity.
    """
    twins: dict[sympy.Expr, sympy.Expr] = {}
    kept: list[Unknown] = []
    for unknown in sorted(system.unknowns, key=lambda unknown: unknown.role):
        for image in _images(unknown, kept, points):
            if all(abs(ledger.at(p)(image) - p[unknown.name]) < _EQUAL for p in points[1:8]):
                twins[unknown.symbol] = image
                break
        else:
            kept.append(unknown)
    if not twins:
        return system
    equations = sorted((compact(e.xreplace(twins)) for e in system.equations), key=size)
    trial = System(tuple(kept), tuple(equations))
    rows = Solver(ledger, trial).jacobian(points[min(len(points) // 2, 4)], trial.names)
    needed = tuple(equations[k] for k in independent(rows))
    if len(needed) != len(kept) - 1:
        return system
    defined = {symbol: formula.xreplace(twins) for symbol, formula in system.defined.items()}
    return System(tuple(kept), needed, defined | twins)


def _images(
    unknown: Unknown, others: Sequence[Unknown], points: Sequence[Point]
) -> Iterator[sympy.Expr]:
    """What symmetry may make of an unknown. A constant may differ by a simple share of a load."""
    alike = [other for other in others if other.role == unknown.role != Role.ARGUMENT]
    for other in alike:
        yield from (other.symbol, 1 - other.symbol if other.bounds else -other.symbol)
    loads = [other for other in others if other.role in (Role.ARGUMENT, Role.LOAD)]
    point = points[min(len(points) // 2, 4)]
    for other, load in product(alike if unknown.role is Role.CONSTANT else (), loads):
        share = (point[unknown.name] - point[other.name]) / point[load.name]
        if abs(share) < SIMPLE:
            yield (
                other.symbol + sympy.Rational(float(share)).limit_denominator(SIMPLE) * load.symbol
            )


def independent(rows: Matrix) -> list[int]:
    """The rows that are no combination of those before them."""
    chosen, reduced = [], list[tuple[int, list[arb]]]()
    for index, row in enumerate(rows):
        for column, pivot in reduced:
            row = [
                (x - row[column] / pivot[column] * y).mid() for x, y in zip(row, pivot, strict=True)
            ]
        if norm(row) > _DEPENDENT:
            magnitudes = [float(abs(x)) for x in row]
            reduced.append((magnitudes.index(max(magnitudes)), row))
            chosen.append(index)
    return chosen

"""Seek the roots of a finished derivation as its users will, and compare with what was traced."""

from collections.abc import Sequence
from dataclasses import dataclass

import sympy
from flint import arb

from symplast.derivation import Abbreviation, Derivation
from symplast.derivation.arithmetic import to_ball, to_real
from symplast.derivation.values import Values
from symplast.engines.regions.matching.ledger import Ledger
from symplast.engines.regions.matching.solution import Solution
from symplast.engines.regions.matching.system import Point
from symplast.engines.regions.problem.magnitudes import largest, stated
from symplast.errors import OutOfReach

AGREES = arb(10) ** -9


@dataclass(frozen=True)
class Traced:
    """The running `variable` and the roots of a stage, at some `points` of it."""

    variable: sympy.Symbol
    points: tuple[Point, ...]


def traced(solution: Solution) -> list[Traced]:
    """Three points of a stage that has roots: early, midway and late, but short of infinity."""
    inner = solution.points[1:-1]
    inner = inner if solution.trace.events else inner[: max(3, len(inner) // 2)]
    points = tuple(solution.essential(inner[k]) for k in (0, len(inner) // 2, -1))
    return [Traced(solution.variable, points)] if len(points[0]) > 1 else []


def retrace(ledger: Ledger, derivation: Derivation, stages: Sequence[Traced]) -> None:
    """Raises `OutOfReach` if a search finds another root than the one that was followed.

    That is done just beside the sample, where the path lies, and where no stored value helps.
    """
    roots = [entry.symbol for entry in derivation.where if not isinstance(entry, Abbreviation)]
    if not roots:
        return
    values = Values(derivation, {s: _exactly(ledger.number(s)) for s in derivation.sample})
    for root in filter(ledger.is_constant, roots):
        _compare(root, values, ledger.number(root), abs(ledger.number(root)))
    for stage in stages:
        for root in (root for root in roots if root.name in stage.points[0]):
            size = largest(point[root.name] for point in stage.points)
            for point in stage.points:
                there = values.at(stage.variable, to_real(point[stage.variable.name]))
                _compare(root, there, point[root.name], size)


def _exactly(number: arb) -> sympy.Expr:
    mantissa, exponent = number.mid().man_exp()
    return int(mantissa) * sympy.Integer(2) ** int(exponent)


def _compare(root: sympy.Symbol, values: Values, number: arb, size: arb) -> None:
    found = to_ball(values(root))
    if not abs(found - number) <= AGREES * size + arb(2) ** -120:
        other = f"{float(found):.7g}" if found.is_finite() else "none"
        raise OutOfReach(
            f"the history leads to the root {stated(root, number)}, but a search of its equation "
            f"finds {other}; the roots lie too close together to be told apart by a formula"
        )

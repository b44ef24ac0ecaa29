"""Which bars lengthen and which shorten, from a tiny step along the course.

This is a complementarity problem. A vanishing hardening makes it regular: the flow is then the
least-squares one where perfect plasticity leaves a choice, and enormous at collapse.
"""

from collections.abc import Mapping
from dataclasses import dataclass

import sympy
from flint import arb

from symplast.engines.regions.bars.piece import Piece
from symplast.engines.regions.bars.truss import Truss
from symplast.engines.regions.course import Course, T
from symplast.engines.regions.matching.newton import sign
from symplast.engines.regions.matching.system import Point, Solver, System, Unknown
from symplast.engines.regions.probing import STEP

HARDENING = sympy.Rational(1, 2**100)
# Shares of the step. A bar that has just turned moves by its square, which is above STILL.
STILL, ENORMOUS = arb(2) ** -90, arb(2) ** 60
LONGER_STEPS = (arb(2) ** -24, arb(2) ** -6)
MOST_TRIALS = 200


@dataclass(frozen=True)
class Setoff:
    """The senses of the bars that move, and a point near the solution after the step.

    If `unbounded`, the senses are those of the bars that flow with no change of the argument.
    """

    senses: Mapping[str, int]
    point: Point
    unbounded: bool = False


def setoff(truss: Truss, course: Course) -> Setoff | None:
    """Change all wrong senses at once, and only the first where that would go in a circle."""
    senses, tried = dict.fromkeys(truss.rods, 0), set()
    for _ in range(MOST_TRIALS):
        tried.add(tuple(senses.values()))
        if (found := _step(truss, course, senses, STEP, tangent=True)) is None:
            return None
        point, changes = found
        wanted = {name: sign(change, STILL) for name, change in changes.items()}
        if wanted == senses:
            if huge := {name: senses[name] for name, x in changes.items() if abs(x) > ENORMOUS}:
                return Setoff(huge, point, unbounded=True)
            for name, sense in _late(truss, course, senses).items():
                piece, senses[name] = truss.piece(name, sense), sense
                point[piece.unknown.name] = truss.ledger.number(piece.start)
            return Setoff({name: sense for name, sense in senses.items() if sense}, point)
        if tuple(wanted.values()) in tried:
            name = next(name for name in senses if wanted[name] != senses[name])
            wanted = senses | {name: wanted[name]}
        senses = wanted
    return None


def _late(truss: Truss, course: Course, senses: Mapping[str, int]) -> dict[str, int]:
    """The bars that only the curvature of other bars' laws sets moving, by a power of the step."""
    late: dict[str, int] = {}
    for step in LONGER_STEPS:
        still = [name for name, sense in senses.items() if not sense and name not in late]
        if still and (found := _step(truss, course, senses, step, tangent=False)):
            late |= {name: side for name in still if (side := sign(found[1][name], STILL))}
    return late


def _step(
    truss: Truss, course: Course, senses: Mapping[str, int], step: arb, *, tangent: bool
) -> tuple[Point, dict[str, arb]] | None:
    """The solution, and the change of stress plus strain in each bar as a share of the step."""
    ledger, states, pieces = truss.ledger, {}, dict[str, Piece]()
    guess = {symbol.name: ledger.number(value) for symbol, value in course.starts.items()}
    for name, rod in truss.rods.items():
        memory, x = truss.memories[name], rod.unknown
        states[name] = memory.stress + x, memory.strain + memory.compliance * x
        guess[x.name] = arb(0)
        if senses[name]:
            pieces[name] = piece = truss.piece(name, senses[name])
            if not (tangent and piece.fresh):
                hardening = (
                    _hardening(truss, name) * senses[name] if piece.is_perfectly_plastic else 0
                )
                states[name] = piece.stress + hardening * (x - piece.start), piece.strain
                guess[x.name] = ledger.number(piece.start)
    step *= 1 + abs(guess[T.name])
    guess[T.name] = (guess[T.name] + course.direction * step).mid()
    unknowns = (*course.unknowns, *(Unknown(rod.unknown) for rod in truss.rods.values()))
    system = System(unknowns, tuple(truss.equations(course, states, short=False)))
    if (point := Solver(ledger, system).solve(guess, T.name)) is None:
        return None
    values, changes = ledger.at(point), {}
    for name, memory in truss.memories.items():
        changes[name] = (values(sum(states[name])) - values(memory.stress + memory.strain)) / step
    fresh = (piece.unknown.name for piece in pieces.values() if piece.fresh)
    halves = {p.unknown.name: abs(p.stress.diff(p.unknown)) for p in pieces.values()}
    return point | {x: (abs(point[x]) / int(halves[x])).mid() for x in fresh}, changes


def _hardening(truss: Truss, name: str) -> sympy.Expr:
    """The slope at which all bars store the same energy for the same plastic strain."""

    def slope(bar: str) -> sympy.Expr:
        return truss.rods[bar].strain / (truss.rods[bar].force * truss.statics.lengths[bar])

    return HARDENING * slope(name) / slope(next(iter(truss.rods)))

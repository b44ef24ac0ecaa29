"""A sandwich of a piecewise linear material: each flange is a bar under the stress n ± m.

A flange's plastic strain is a sum over the corners of the law. Each corner has an elastic range of
its own, and adds strain in proportion to how far the stress pushes that range.
"""

from dataclasses import dataclass
from itertools import pairwise

import sympy

from symplast.algebra.compact import compact
from symplast.engines.regions.matching.ledger import Ledger
from symplast.engines.regions.matching.waves import Waves
from symplast.engines.regions.members.ladder import Behaviour, Ladder, Limit, Rung
from symplast.engines.regions.members.line import Span
from symplast.engines.regions.sections.law import hardens
from symplast.model import ElasticPlastic, Multilinear, RigidPlastic, SectionBeam


@dataclass(frozen=True)
class Range:
    """The memory of a corner: its elastic range, and the plastic strain that it has added."""

    low: Waves
    high: Waves
    plastic: Waves


@dataclass(frozen=True)
class Corner:
    """Beyond `stress`, a unit of stress adds `softness` to the strain; None if it cannot rise."""

    stress: sympy.Expr
    softness: sympy.Expr | None
    isotropic: bool = False


def corners_of(
    ledger: Ledger, material: ElasticPlastic | RigidPlastic | Multilinear
) -> list[Corner]:
    """The corners of a law, in its own units."""
    if not isinstance(material, Multilinear):
        if material.yield_stress is None:
            return []
        if not hardens(ledger, material.Et):
            return [Corner(sympy.S.One, None)]
        softness = sympy.S.One
        if isinstance(material, ElasticPlastic):
            alpha = ledger.name("alpha", material.Et / material.E)
            softness = (1 - alpha) / alpha
        return [Corner(sympy.S.One, softness, material.hardening == "isotropic")]
    corners, first = [], material.corners[0][0]
    for k, ((_, before), (stress, slope)) in enumerate(
        pairwise([(0, material.E), *material.corners]), 1
    ):
        softer = (
            ledger.name(f"h_{k}", material.E / slope - material.E / before)
            if hardens(ledger, slope)
            else None
        )
        corners.append(Corner(ledger.name(f"s_{k}", stress / first), softer))
    return corners


def sandwich(ledger: Ledger, span: Span, axial: sympy.Expr, memory: tuple[Range, ...]) -> Behaviour:
    """The behaviour under the axial force `axial`, in units of its yield value."""
    section, member = span.section, span.member
    assert section
    assert isinstance(member, SectionBeam)
    assert isinstance(member.material, ElasticPlastic | RigidPlastic | Multilinear)
    corners, ladders, limits = corners_of(ledger, member.material), list[Ladder](), []
    for side in (1, -1):
        flange = "bottom" if side == span.turned else "top"
        for k, corner in enumerate(corners):
            if corner.softness is None:
                for stress in (1, -1) if axial != 0 else (1,):
                    lever = section.top * stress * int(axial != 0)
                    moment = compact(span.strength * (corner.stress - stress * axial))
                    limits.append(Limit(side * stress, moment, lambda lever=lever: lever))  # type: ignore[misc]
                continue
            edge = Waves.polynomial(corner.stress)
            past = memory[len(ladders)] if memory else Range(edge * -1, edge, Waves())
            verb = "yields" if not k else f"passes corner {k + 1}"
            rungs = (
                _yielding(f"{flange} flange {verb} in compression", corner, past, -1),
                Rung("", lambda _, past=past: past, offset=past.plastic),  # type: ignore[misc]
                _yielding(f"{flange} flange {verb} in tension", corner, past, 1),
            )
            ladders.append(
                Ladder(
                    *(side / span.strength, axial, rungs, (past.low, past.high), 1),
                    bending=side * span.strength * span.flexibility / 2,
                    stretching=section.stress / section.modulus / 2,
                )
            )
    return Behaviour(span.flexibility * int(section.elastic), tuple(ladders), tuple(limits))


def _yielding(state: str, corner: Corner, past: Range, flow: int) -> Rung:
    softness = corner.softness
    assert softness is not None
    offset = Waves.polynomial(-flow * softness * corner.stress)
    if corner.isotropic:
        offset = past.plastic - (past.high if flow > 0 else past.low) * softness

    def remember(stress: Waves) -> Range:
        other = stress * -1 if corner.isotropic else stress - 2 * flow * corner.stress
        low, high = (other, stress)[::flow]
        return Range(low, high, stress * softness + offset)

    return Rung(state, remember, flow, softness, offset)

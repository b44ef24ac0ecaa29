"""A material law in units of the stress and the strain at first yield."""

from dataclasses import dataclass

import sympy

from symplast.engines.regions.matching.ledger import Ledger
from symplast.model import ElasticPlastic, Multilinear, PowerLaw, RigidPlastic
from symplast.model.materials import Material

ZERO, ONE = sympy.S.Zero, sympy.S.One


@dataclass(frozen=True)
class Piece:
    """stress = offset + slope*strain**power, for strains from `start` up to the next piece."""

    start: sympy.Expr
    offset: sympy.Expr
    slope: sympy.Expr
    power: sympy.Expr = ONE

    def stress(self, strain: sympy.Expr) -> sympy.Expr:
        return self.offset + self.slope * strain**self.power


Law = tuple[Piece, ...]
HOOKE = Piece(ZERO, ZERO, ONE)


def units_of(ledger: Ledger, material: Material) -> tuple[sympy.Expr, sympy.Expr]:
    """The modulus and the stress that the law is measured in."""
    match material:
        case RigidPlastic(strength, slope):
            return slope if hardens(ledger, slope) else strength, strength
        case Multilinear(modulus, corners):
            return modulus, corners[0][0]
    return material.E, material.E if material.yield_stress is None else material.yield_stress


def hardens(ledger: Ledger, slope: sympy.Expr) -> bool:
    """Whether a slope after yield is other than zero."""
    return not ledger.number(slope).is_zero()


def law_of(ledger: Ledger, material: ElasticPlastic | Multilinear | PowerLaw) -> Law:
    """The pieces of a law with an elastic range, the first of which is Hooke's."""
    if isinstance(material, PowerLaw):
        return HOOKE, Piece(ONE, ZERO, ONE, 1 / material.n)
    if isinstance(material, Multilinear):
        corners = material.corners
    else:
        corners = () if material.yield_stress is None else ((material.yield_stress, material.Et),)
    pieces = [HOOKE]
    for number, (stress, modulus) in enumerate(corners, 1):
        index, last = f"_{number}" if len(corners) > 1 else "", pieces[-1]
        slope = ZERO
        if hardens(ledger, modulus):
            slope = ledger.name(f"alpha{index}", modulus / material.E)
        start = ledger.name(f"e{index}", (stress / corners[0][0] - last.offset) / last.slope)
        pieces.append(Piece(start, last.offset + (last.slope - slope) * start, slope))
    return tuple(pieces)

"""A material under a steady, fully reversed cycle. Stress and strain are in its units at yield.

The skeleton curve joins the tips of the loops of all amplitudes. From a tip, the change of plastic
strain is a power of the change of stress, whose exponent need not be that of the skeleton.
"""

from dataclasses import dataclass

import sympy

from symplast.engines.regions.matching.ledger import Ledger
from symplast.engines.regions.sections.constants import assume_positive, premises_of
from symplast.engines.regions.sections.law import law_of, units_of
from symplast.engines.regions.sections.naming import named
from symplast.engines.regions.sections.powers import terms_of
from symplast.engines.regions.sections.smooth import strain_of
from symplast.model import ElasticPlastic, Multilinear, PowerLaw, RambergOsgood

Skeleton = ElasticPlastic | Multilinear | PowerLaw | RambergOsgood
STRESS = sympy.Symbol("<stress>")
ZERO, ONE = sympy.S.Zero, sympy.S.One


@dataclass(frozen=True)
class Arc:
    """The strain on the skeleton, a sum of powers of `STRESS`, from `start` up to the next arc.

    It is None where the skeleton is level, so that the stress does not tell the strain.
    """

    start: sympy.Expr
    strain: sympy.Expr | None


@dataclass(frozen=True)
class Fatigue:
    """Manson and Coffin's law: plastic strain amplitude = ductility/(2*cycles)**exponent."""

    ductility: sympy.Expr
    exponent: sympy.Expr

    def amplitude(self, cycles: sympy.Expr) -> sympy.Expr:
        return self.ductility * (1 / (2 * cycles)) ** self.exponent

    def damage(self, amplitude: sympy.Expr) -> sympy.Expr:
        """The law solved for 1/cycles, which is finite at an elastic amplitude too."""
        return ZERO if amplitude == 0 else 2 * (amplitude / self.ductility) ** (1 / self.exponent)


class CyclicLaw:
    """`stress` and `strain` are the units. `exponent` is that of the branches of a loop."""

    def __init__(
        self, ledger: Ledger, skeleton: Skeleton, exponent: sympy.Expr, fatigue: Fatigue | None
    ) -> None:
        self.ledger, self.exponent, self.fatigue = ledger, exponent, fatigue
        lives = (fatigue.ductility, fatigue.exponent) if fatigue else ()
        assume_positive(ledger, (*premises_of(ledger, skeleton), exponent - 1, *lives))
        self.modulus, self.stress = units_of(ledger, skeleton)
        self.strain = named(ledger, "epsilon_y", self.stress / self.modulus)
        self.arcs = _arcs(ledger, skeleton)

    def falling(self, share: sympy.Expr) -> sympy.Expr:
        """The plastic strain over its amplitude, once the stress has covered a share of its range.

        It falls from 1 by a multiple of a power of the share. The loop closes if the branch ends at
        the opposite tip, and that fixes the multiple.
        """
        tip, opposite = ONE, -ONE
        return tip + (opposite - tip) * share**self.exponent

    def area(self) -> sympy.Expr:
        """That of a loop whose amplitudes of stress and of plastic strain are 1.

        The rising branch is the falling one turned about the origin, so the width of the loop is
        the sum of the falling branch at two stresses that lie symmetrically. Over the whole range
        of stress, which is 2, both terms have the same integral.
        """
        share = sympy.Symbol("<share>")
        terms = terms_of(self.falling(share), share)
        mean = sympy.Add(*(factor / (power_of(term) + 1) for term, factor in terms.items()))
        return sympy.factor(2 * 2 * mean)


def power_of(monomial: sympy.Expr) -> sympy.Expr:
    """The exponent of a power of one variable."""
    return ZERO if monomial == 1 else monomial.as_base_exp()[1]


def _arcs(ledger: Ledger, skeleton: Skeleton) -> tuple[Arc, ...]:
    if isinstance(skeleton, RambergOsgood):
        return (Arc(ZERO, strain_of(skeleton, STRESS)),)
    corners = skeleton.corners if isinstance(skeleton, Multilinear) else ((ONE, ZERO),)
    starts = ZERO, *(stress / corners[0][0] for stress, _ in corners)
    return tuple(
        Arc(start, ((STRESS - p.offset) / p.slope) ** (1 / p.power) if p.slope != 0 else None)
        for start, p in zip(starts, law_of(ledger, skeleton), strict=True)
    )

"""A material in numbers, and the line by which Newton's method replaces its curve."""

import math
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from symplast.errors import OutOfReach
from symplast.incremental.arrays import Array
from symplast.incremental.fibres import masing
from symplast.incremental.fibres.bilinear import Bilinear
from symplast.incremental.sampling import Sample
from symplast.model import ElasticPlastic, Material, Multilinear, PowerLaw, RigidPlastic

# The strain that counts as large where the law names none.
NOMINAL_STRAIN = 1e-3
# A tangent keeps this much of the elastic stiffness. The stress does not, so the result is exact.
FLOOR = 1e-12
# A curved law is followed up to this many yield strains. A power of the load soon gets there.
FARTHEST = 1e9


class Overstrained(OutOfReach):
    """The history strains a fibre of a curved law beyond what the solver follows."""


class Line(NamedTuple):
    """The `stress` and `slope` to iterate with, and how far that stress is `off` the curve.

    `soft` holds the step of each fibre that is taken as yielding, and zero for the others.
    """

    stress: Array
    slope: Array
    soft: Array
    off: float


@dataclass(frozen=True)
class Law:
    """`stress` is a typical stress. `floor` is the least slope of a tangent."""

    curve: Bilinear | masing.Masing
    stress: float
    floor: float = 0.0
    rigid: bool = False
    has_elastic_range: bool = True
    farthest: float = math.inf

    def usage(self, strain: Array) -> Array:
        """The fraction of the first yield strain. A fibre without strength yields at once."""
        lower, upper = (max(limit, 1e-12 * self.stress) for limit in self.curve.limits)
        return self.curve.modulus * np.maximum(strain / upper, -strain / lower)

    def linearise(self, memory: Any, step: Array, soft: Array | None, elastic: bool) -> Line:
        """`soft` is from the iteration before. If `elastic`, nothing passes its yield point.

        The tangent of a yielding fibre overshoots when it unloads, into yield in reverse, and the
        iteration would swing between the two. Such a fibre goes on its elastic line first.
        """
        modulus = self.curve.modulus
        if elastic and self.has_elastic_range:
            return Line(memory.stress + modulus * step, np.full(step.shape, modulus), 0 * step, 0.0)
        stress, slope = self.curve.respond(memory, step)
        off = 0.0
        if soft is not None and (back := soft * step < 0).any():
            unloaded = memory.stress[back] + modulus * step[back]
            off = float(abs(unloaded - stress[back]).max())
            stress[back], slope[back] = unloaded, modulus
        return Line(stress, slope, step * (slope < 0.7 * modulus), off)


def bilinear(modulus: float, limits: tuple[float, float], Et: float, isotropic: bool) -> Law:
    curve = Bilinear(modulus, limits, Et, isotropic)
    stress = min((x for x in limits if 0 < x < math.inf), default=NOMINAL_STRAIN * modulus)
    flows = not Et and min(limits) < math.inf
    return Law(curve, stress, FLOOR * modulus if flows else 0.0)


def read_law(
    material: Material,
    sample: Sample,
    rigidity: float,
    strengths: tuple[float | None, float | None] = (None, None),
) -> Law:
    """`strengths` replace the yield stresses in compression and tension.

    A rigid-plastic material is given the yield strain `1/rigidity`, or less.
    """
    number = sample.number
    if isinstance(material, ElasticPlastic | RigidPlastic):
        plain = math.inf if material.yield_stress is None else number(material.yield_stress)
        lower, upper = (plain if given is None else given for given in strengths)
        Et, isotropic = number(material.Et), material.hardening == "isotropic"
        if isinstance(material, ElasticPlastic):
            return bilinear(number(material.E), (lower, upper), Et, isotropic)
        law = bilinear(rigidity * max(plain, Et), (lower, upper), Et, isotropic)
        return Law(law.curve, plain, law.floor, rigid=True)
    E = number(material.E)
    if isinstance(material, Multilinear):
        corners = [(number(stress), number(slope)) for stress, slope in material.corners]
        first, last = corners[0][0], corners[-1][1]
        curve = masing.Masing(E, (first, first), masing.multilinear(E, corners))
        return Law(curve, first, 0.0 if last else FLOOR * E)
    stress, n = number(material.yield_stress), number(material.n)
    if isinstance(material, PowerLaw):
        skeleton = masing.power_law(E, stress, n)
    else:
        skeleton = masing.ramberg_osgood(E, stress, number(material.r), n)
    curve = masing.Masing(E, (stress, stress), skeleton)
    return Law(curve, stress, has_elastic_range=isinstance(material, PowerLaw), farthest=FARTHEST)

"""Material laws as uniaxial materials.

`typical` gives a law's modulus, and the strain at which it ceases to be linear. `define` takes the
slope that stands for a plateau and the number of divisions, and returns the material's tag.
"""

import itertools
import math
from dataclasses import dataclass

from symplast.export.opensees.runtime.settings import (
    PENALTY,
    SPACING,
    TAGS,
    TYPICAL_STRAIN,
    ops,
)


def material(kind: str, *arguments: float | str) -> int:
    tag = next(TAGS)
    ops.uniaxialMaterial(kind, tag, *arguments)
    return tag


def has_yield(law: object) -> bool:
    return getattr(law, "yield_stress", 0.0) < math.inf


def overlay(E: float, corners: list[tuple[float, float, float]]) -> int:
    """Perfectly plastic parts in parallel, which harden kinematically and follow Masing's rule.

    A corner has its strains in tension and in compression, and the slope beyond it.
    """
    parts = []
    for tension, compression, slope in corners:
        parts.append(material("ElasticPP", E - slope, tension, -compression))
        E = slope
    return material("Parallel", *parts, material("Elastic", E))


def polygon(points: list[tuple[float, float]]) -> int:
    """Straight lines from the origin through points of strain and stress, with Masing's rule."""
    return material("MultiLinear", *itertools.chain(*points))


def geometric(first: float, divisions: int) -> list[float]:
    """Multiples of the yield strain, from `first` to a million."""
    count = math.ceil(math.log(1e6 / first) / SPACING) * divisions
    return [first * math.exp(k * SPACING / divisions) for k in range(count + 1)]


def isotropic(E: float, Et: float, tension: float, compression: float) -> int:
    """Von Mises plasticity in uniaxial stress, about the middle of the two yield stresses.

    The material "Hardening" would be simpler, but it keeps the plastic strain of an iteration
    that overshoots. The tolerances of this one are absolute, so it gets a yield stress of 1.
    """
    radius, centre = (tension + compression) / 2, (tension - compression) / 2
    solid, modulus = next(TAGS), E / radius
    H = modulus * Et / (E - Et)
    ops.nDMaterial("J2Plasticity", solid, modulus / 3, modulus / 2, 1.0, 1.0, 0.0, H)
    centred = material("Parallel", material("Continuum", solid), "-factors", radius)
    if not centre:
        return centred
    # The last two parts add up to the constant stress `centre`.
    return material(
        "Parallel",
        material("InitStrainMaterial", centred, -centre / E),
        material("InitStrainMaterial", material("Elastic", E), centre / E),
        material("Elastic", -E),
    )


@dataclass
class ElasticPlastic:
    """Slope E up to the yield stress, if there is one, and then slope Et."""

    E: float
    yield_stress: float = math.inf
    Et: float = 0.0
    hardening: str = "kinematic"

    def typical(self) -> tuple[float, float]:
        """A modulus and a strain that give the size of things."""
        return (
            self.E,
            self.yield_stress / self.E if self.yield_stress < math.inf else TYPICAL_STRAIN,
        )

    def define(self, plateau: float, divisions: int) -> int:
        """The tag of a new material. `plateau` is the slope that stands for none."""
        return self.between(self.yield_stress, self.yield_stress, plateau)

    def between(self, tension: float, compression: float, plateau: float) -> int:
        """The law with other yield stresses."""
        # A side that never yields is out of reach of the other, whatever the hardening.
        far = PENALTY * self.E * self.typical()[1]
        tension, compression = min(tension, far), min(compression, far)
        if self.hardening == "isotropic" and self.Et and tension + compression:
            return isotropic(self.E, self.Et, tension, compression)
        return overlay(self.E, [(tension / self.E, compression / self.E, self.Et or plateau)])


class RigidPlastic(ElasticPlastic):
    """No strain up to the yield stress, and then slope Et. A high modulus stands for that."""

    def __init__(self, yield_stress: float, Et: float = 0.0, hardening: str = "kinematic") -> None:
        self.modulus = max(yield_stress / TYPICAL_STRAIN, Et)
        super().__init__(PENALTY * self.modulus, yield_stress, Et, hardening)

    def typical(self) -> tuple[float, float]:
        return self.modulus, self.yield_stress / self.modulus


@dataclass
class Multilinear:
    """Slope E, then the slope of each corner from its stress on."""

    E: float
    corners: list[tuple[float, float]]

    def typical(self) -> tuple[float, float]:
        return self.E, self.corners[0][0] / self.E

    def define(self, plateau: float, divisions: int) -> int:
        strain, corners = 0.0, []
        for (low, before), (high, after) in itertools.pairwise([(0, self.E), *self.corners]):
            strain += (high - low) / before
            corners.append((strain, strain, after or plateau))
        return overlay(self.E, corners)


@dataclass
class CurvedLaw:
    E: float
    yield_stress: float

    def typical(self) -> tuple[float, float]:
        return self.E, self.yield_stress / self.E


@dataclass
class PowerLaw(CurvedLaw):
    """Slope E up to the yield stress, then strain/yield strain = (stress/yield stress)**n."""

    n: float

    def define(self, plateau: float, divisions: int) -> int:
        stress, strain = self.yield_stress, self.yield_stress / self.E
        return polygon([(strain * e, stress * e ** (1 / self.n)) for e in geometric(1, divisions)])


@dataclass
class RambergOsgood(CurvedLaw):
    """strain = (stress/E)*(1 + r*|stress/yield stress|**(n - 1))"""

    r: float
    n: float

    def define(self, plateau: float, divisions: int) -> int:
        stress, strain = self.yield_stress, self.yield_stress / self.E
        plastic = geometric(1e-6, divisions)
        stresses = [(p / self.r) ** (1 / self.n) for p in plastic]
        pairs = zip(stresses, plastic, strict=True)
        return polygon([(strain * (s + p), stress * s) for s, p in pairs])

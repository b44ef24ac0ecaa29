"""Members as elements."""

import copy
import itertools
import math
from dataclasses import dataclass
from typing import Any, NamedTuple

from symplast.export.opensees.runtime.laws import has_yield, material, overlay
from symplast.export.opensees.runtime.settings import (
    ELEMENTS,
    HARDENING,
    LAYERS,
    RIGID_FIBRES,
    TAGS,
    TYPICAL_STRAIN,
    ops,
)
from symplast.export.opensees.runtime.shapes import Shape

# Boole's rule, in shares of an element's length
STATIONS = (0.0, 0.25, 0.5, 0.75, 1.0)
WEIGHTS = (7 / 90, 32 / 90, 12 / 90, 32 / 90, 7 / 90)


class Size(NamedTuple):
    """A member's stiffness, as force over length, and its strain or rotation at about yield."""

    softest: float
    stiffest: float
    deformation: float
    yields: bool


class Span(NamedTuple):
    """What a member is built from: the tags of its end nodes, and what all members share.

    `rigid` is a stiffness, as force over length. `plateau` is the hardening of a hinge, as moment
    over rotation; with one value for all, flow that is not unique has the least sum of squares.
    """

    ends: tuple[int, int]
    length: float
    loaded: bool
    second_order: bool
    divisions: int
    transformation: int
    rigid: float
    plateau: float
    tolerance: float


def element(kind: str, *arguments: float | str) -> int:
    tag = next(TAGS)
    ops.element(kind, tag, *arguments)
    return tag


def section(kind: str, *arguments: float | str) -> int:
    tag = next(TAGS)
    ops.section(kind, tag, *arguments)
    return tag


def integration(kind: str, *arguments: float) -> int:
    tag = next(TAGS)
    ops.beamIntegration(kind, tag, *arguments)
    return tag


def subdivide(span: Span, count: int) -> list[tuple[int, int]]:
    """The end nodes of each of `count` equal elements."""
    (x0, y0), (x1, y1) = map(ops.nodeCoord, span.ends)
    inner = [next(TAGS) for _ in range(count - 1)]
    for k, tag in enumerate(inner, 1):
        ops.node(tag, x0 + (x1 - x0) * k / count, y0 + (y1 - y0) * k / count)
    return list(itertools.pairwise([span.ends[0], *inner, span.ends[1]]))


def force_based(span: Span, ends: tuple[int, int], sections: list[int]) -> int:
    rule = integration("UserDefined", len(sections), *sections, *STATIONS, *WEIGHTS)
    iterations = ("-iter", 20, span.tolerance / 1000)
    return element("forceBeamColumn", *ends, span.transformation, rule, *iterations)


def misfit(tag: int) -> float:
    """How far the sections of a force-based element are from adding up to its deformation."""
    length = math.dist(*map(ops.nodeCoord, ops.eleNodes(tag)))
    stretch, first, second = ops.basicDeformation(tag)
    for k, (x, weight) in enumerate(zip(STATIONS, WEIGHTS, strict=True), 1):
        strain, curvature = ops.eleResponse(tag, "section", k, "deformation")
        stretch -= strain * weight * length
        first -= curvature * weight * length * (x - 1)
        second -= curvature * weight * length * x
    return math.hypot(stretch / length, first, second)


@dataclass
class Bar:
    """Pin-ended. Nt and Nc are its strengths, where they are not area times yield stress."""

    first: str
    second: str
    area: float
    material: Any
    Nt: float | None = None
    Nc: float | None = None

    @property
    def release(self) -> list[str]:
        return [self.first, self.second]

    def size(self, length: float) -> Size:
        E, strain = self.material.typical()
        strengths = [N / (E * self.area) for N in (self.Nt, self.Nc) if N]
        stiffness, yields = E * self.area / length, bool(strengths) or has_yield(self.material)
        return Size(stiffness, stiffness, max(strengths, default=strain), yields)

    def build(self, span: Span) -> list[int]:
        plateau = span.plateau / (self.area * span.length)
        if self.Nt is None and self.Nc is None:
            law = self.material.define(plateau, span.divisions)
        else:
            plain = self.material.yield_stress
            stresses = [plain if N is None else N / self.area for N in (self.Nt, self.Nc)]
            law = self.material.between(*stresses, plateau)
        if not span.second_order:
            return [element("Truss", *span.ends, self.area, law)]
        # "Truss" knows no P-Delta, so this is a beam without stiffness in bending.
        axial = section("Aggregator", material("Parallel", law, "-factors", self.area), "P")
        rule = integration("Legendre", axial, 1)
        return [element("dispBeamColumn", *span.ends, span.transformation, rule)]


@dataclass
class Beam:
    """Elastic between plastic hinges. Without EA it does not stretch; without Mp, not yield."""

    first: str
    second: str
    EI: float
    Mp: float | None = None
    EA: float | None = None
    release: tuple[str, ...] = ()

    def size(self, length: float) -> Size:
        bending = self.EI / length**3
        rotation = self.Mp * length / self.EI if self.Mp else TYPICAL_STRAIN
        return Size(bending, max(12 * bending, (self.EA or 0) / length), rotation, bool(self.Mp))

    def build(self, span: Span) -> list[int]:
        EA = self.EA or span.rigid * span.length
        curved = span.second_order or (span.loaded and self.Mp is not None)
        pieces = subdivide(span, ELEMENTS * span.divisions if curved else 1)
        if self.Mp is None:
            properties = (EA, 1.0, self.EI, span.transformation)
            return [element("elasticBeamColumn", *ends, *properties) for ends in pieces]
        # The rule integrates the elastic curvature exactly. Plastic curvature at a station, times
        # the station's weight, is the rotation of a hinge there.
        elastic, curvature = section("Elastic", 1.0, EA, self.EI), self.Mp / self.EI
        axial, hinges = material("Elastic", EA), []
        for weight in WEIGHTS:
            slope = span.plateau * weight * span.length / len(pieces)
            bending = overlay(self.EI, [(curvature, curvature, slope)])
            hinges.append(section("Aggregator", axial, "P", bending, "Mz"))
        if not curved:
            hinges[1:-1] = [elastic] * (len(hinges) - 2)
        # Where two elements meet, one hinge is enough.
        return [
            force_based(span, ends, [elastic, *hinges[1:]] if k else hinges)
            for k, ends in enumerate(pieces)
        ]


@dataclass
class Rigid:
    """A beam that neither deforms nor yields."""

    first: str
    second: str
    release: tuple[str, ...] = ()

    def size(self, length: float) -> None:
        return None

    def build(self, span: Span) -> list[int]:
        EA, EI = span.rigid * span.length, span.rigid * span.length**3
        return [element("elasticBeamColumn", *span.ends, EA, 1.0, EI, span.transformation)]


@dataclass
class SectionBeam:
    """A beam in which yielding spreads along and across."""

    first: str
    second: str
    section: Shape
    material: Any
    release: tuple[str, ...] = ()

    def size(self, length: float) -> Size:
        (E, strain), fibres = self.material.typical(), self.section(LAYERS)
        A, I = (math.fsum(area * y**power for y, area in fibres) for power in (0, 2))
        rotation = strain * length / max(abs(y) for y, _ in fibres)
        return Size(E * I / length**3, E * A / length, rotation, has_yield(self.material))

    def build(self, span: Span) -> list[int]:
        fibre, E = copy.copy(self.material), self.material.typical()[0]
        fibre.E = min(fibre.E, RIGID_FIBRES * E)
        law = fibre.define(HARDENING * E, span.divisions)
        fibres = section("Fiber")
        for y, area in self.section(LAYERS * span.divisions):
            ops.fiber(y, 0.0, area, law)
        pieces = subdivide(span, ELEMENTS * span.divisions)
        return [force_based(span, ends, [fibres] * len(STATIONS)) for ends in pieces]

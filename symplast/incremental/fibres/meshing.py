"""From members to elements."""

import math
from collections import defaultdict
from dataclasses import replace
from typing import Any

import numpy as np

from symplast.incremental.arrays import Array
from symplast.incremental.assembly import Assembly
from symplast.incremental.fibres.bars import Bars
from symplast.incremental.fibres.bilinear import Bilinear
from symplast.incremental.fibres.chain import Chain
from symplast.incremental.fibres.laws import FLOOR, bilinear, read_law
from symplast.incremental.fibres.layers import Fibres, cut
from symplast.incremental.fibres.stations import Stations
from symplast.model import Bar, Beam, Sandwich, SectionBeam, UniformLoad

# Panels along a beam at refinement 0. Two flanges are cheap, and their curvature has kinks.
PANELS, SANDWICH_PANELS = 12, 32
# The inverse yield strain that stands for rigid. A section must resolve both slopes in one sum, so
# its value is lower. It grows with the slenderness, and doubles with each refinement.
RIGID_BAR, RIGID_FIBRE = 1e15, 1e7


class Layout:
    """The unknowns, and in the same order the equations.

    After the load factors, displacements and basic forces come each member's shear of second order,
    and the distance run in the leg. Index `size` takes what has no equation.
    """

    def __init__(self, assembly: Assembly) -> None:
        self.factors = slice(0, assembly.loads.shape[1])
        self.dofs = slice(self.factors.stop, self.factors.stop + len(assembly.dofs))
        self.forces = slice(self.dofs.stop, self.dofs.stop + len(assembly.rows))
        self.shears = slice(self.forces.stop, self.forces.stop + len(assembly.lengths))
        self.size = self.shears.stop + 1
        self.force = {key: self.forces.start + row for key, row in assembly.rows.items()}
        self.shear = {name: self.shears.start + i for i, name in enumerate(assembly.lengths)}
        self.unit = np.eye(self.size + 1, self.size)


def mesh(assembly: Assembly, layout: Layout, refinement: int) -> tuple[list[Bars], list[Chain]]:
    number, members = assembly.sample.number, assembly.model.members
    groups: dict[Any, dict[str, float]] = defaultdict(dict)
    for name, bar in members.items():
        if isinstance(bar, Bar):
            limits = tuple(None if N is None else number(N / bar.area) for N in (bar.Nc, bar.Nt))
            groups[bar.material, limits][name] = number(bar.area)
    bars = []
    for (material, limits), areas in groups.items():
        law = read_law(material, assembly.sample, RIGID_BAR, limits)
        if law.rigid and law.floor:
            law = replace(law, floor=FLOOR * law.stress)
        rows = np.array([layout.force["N", name] for name in areas])
        lengths = np.array([assembly.lengths[name] for name in areas])
        bars.append(Bars(law, np.array(list(areas.values())), lengths, layout.unit[rows], rows))
    return bars, [
        _chain(assembly, layout, name, beam, refinement)
        for name, beam in members.items()
        if isinstance(beam, Beam | SectionBeam)
    ]


def _chain(
    assembly: Assembly, layout: Layout, name: str, beam: Beam | SectionBeam, refinement: int
) -> Chain:
    sample, length = assembly.sample, assembly.lengths[name]
    if isinstance(beam, SectionBeam):
        law = read_law(beam.material, sample, RIGID_FIBRE * _slenderness(assembly) * 2**refinement)
        fibres = cut(beam.section, sample, refinement)
        panels = SANDWICH_PANELS if isinstance(beam.section, Sandwich) else PANELS
    else:
        # One fibre of unit area, at a nominal lever, stands for the law of moment and curvature.
        lever = length / 20
        strength = math.inf if beam.Mp is None else sample.number(beam.Mp) / lever
        law = bilinear(sample.number(beam.EI) / lever**2, (strength, strength), 0.0, False)
        fibres = Fibres(np.array([-lever]), np.ones(1), np.array([-lever]))
        panels = SANDWICH_PANELS
    # Flanges that do not harden yield in single stations, so there is no zone to resolve.
    hinges = len(fibres.areas) <= 2 and law.floor > 0 and isinstance(law.curve, Bilinear)
    keys = ("N", name), ("M", name, beam.first), ("M", name, beam.second), ("m", name)
    rows = [layout.force.get(key, layout.size) for key in keys]
    inputs = layout.unit[[*rows, layout.size, layout.size]]
    inputs[4, layout.dofs], inputs[5, layout.factors] = assembly.turns[name], _along(assembly, name)
    return Chain(
        name,
        law,
        fibres,
        Stations(length, panels * 2**refinement, graded=not hinges),
        inputs,
        np.array([*rows, layout.shear[name]]),
        assembly.model.second_order,
        stretches=isinstance(beam, SectionBeam),
        hinges=hinges,
    )


def _slenderness(assembly: Assembly) -> float:
    """The largest ratio of length to depth: about the rotation that a unit of strain gives."""
    return max(
        assembly.lengths[name] / float(np.ptp(cut(beam.section, assembly.sample, 0).edges))
        for name, beam in assembly.model.members.items()
        if isinstance(beam, SectionBeam)
    )


def _along(assembly: Assembly, name: str) -> Array:
    """The whole of the uniform load along a member, for each load factor."""
    (dx, dy), total = assembly.chords[name], np.zeros(assembly.loads.shape[1])
    for load in assembly.model.loads:
        if isinstance(load, UniformLoad) and load.member == name:
            total += dx * assembly.sample.load(load.qx) + dy * assembly.sample.load(load.qy)
    return total

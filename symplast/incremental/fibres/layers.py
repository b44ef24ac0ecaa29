"""A section as fibres: two in each layer, placed by Gauss's rule for the layer's own width.

Area, centroid and second moment are then exact. So is the plastic moment, as one border between
layers halves the area.
"""

import math
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from symplast.incremental.arrays import Array
from symplast.incremental.sampling import Sample
from symplast.model import Box, Circle, Rectangle, Sandwich, Section, Stack, TSection, Tube

# Layers over the depth, at refinement 0.
LAYERS = 8
POINTS, WEIGHTS = np.polynomial.legendre.leggauss(12)


@dataclass(frozen=True)
class Fibres:
    """Heights above the centroid, and areas. `edges` are the heights of the two faces."""

    heights: Array
    areas: Array
    edges: Array


@dataclass(frozen=True)
class _Outline:
    """Bands of (bottom, top, width), and centred discs of (radius, 1) or holes of (radius, -1)."""

    bands: tuple[tuple[float, float, float], ...] = ()
    discs: tuple[tuple[float, int], ...] = ()

    def corners(self) -> list[float]:
        ends = [y for band in self.bands for y in band[:2]]
        return sorted({*ends, *(side * radius for radius, _ in self.discs for side in (-1, 1))})

    def halving_height(self) -> float:
        if not self.bands:
            return 0.0
        areas = np.cumsum([0, *((top - bottom) * width for bottom, top, width in self.bands)])
        return float(np.interp(areas[-1] / 2, areas, self.corners()))

    def quadrature(self, borders: Array) -> tuple[Array, Array]:
        """Heights and areas that integrate over each layer, one layer to a row."""
        heights, areas = [], []
        for bottom, top, width in self.bands:
            y, dy = _gauss(borders.clip(bottom, top))
            heights.append(y)
            areas.append(width * dy)
        for radius, sign in self.discs:
            angle, turn = _gauss(np.arcsin((borders / radius).clip(-1, 1)))
            heights.append(radius * np.sin(angle))
            areas.append(sign * 2 * (radius * np.cos(angle)) ** 2 * turn)
        return np.hstack(heights), np.hstack(areas)


def cut(section: Section, sample: Sample, refinement: int) -> Fibres:
    if isinstance(section, Sandwich):
        faces = sample.number(section.depth) * np.array([-0.5, 0.5])
        return Fibres(faces, np.full(2, sample.number(section.area) / 2), faces)
    outline = _outline(section, sample)
    borders = _borders(outline, refinement)
    y, dA = outline.quadrature(borders)
    area = dA.sum(axis=1)
    middle = (y * dA).sum(axis=1) / area
    variance, third = (((y - middle[:, None]) ** k * dA).sum(axis=1) / area for k in (2, 3))
    skew = third / variance / 2
    spread = np.sqrt(skew**2 + variance)
    centroid = middle @ area / area.sum()
    heights = np.concatenate([middle + skew - spread, middle + skew + spread])
    areas = np.concatenate([area * (1 + skew / spread), area * (1 - skew / spread)]) / 2
    return Fibres(heights - centroid, areas, borders[[0, -1]] - centroid)


def _outline(section: Section, sample: Sample) -> _Outline:
    number = sample.number
    if isinstance(section, Circle | Tube):
        radius = number(section.diameter) / 2
        bore = radius - number(section.thickness) if isinstance(section, Tube) else 0.0
        return _Outline(discs=((radius, 1), (bore, -1)) if bore > 0 else ((radius, 1),))
    assert not isinstance(section, Sandwich)
    if isinstance(section, Stack):
        layers = list(section.layers)
    elif isinstance(section, Rectangle):
        layers = [(section.width, section.depth)]
    elif isinstance(section, TSection):
        layers = [(section.width, section.flange), (section.web, section.depth - section.flange)]
    else:
        flange, webs = (section.width, section.flange), 2 if isinstance(section, Box) else 1
        layers = [flange, (webs * section.web, section.depth - 2 * section.flange), flange]
    bands, bottom = [], 0.0
    for width, depth in reversed(layers):
        if number(depth) > 0:
            bands.append((bottom, bottom + number(depth), number(width)))
            bottom += number(depth)
    return _Outline(bands=tuple(bands))


def _borders(outline: _Outline, refinement: int) -> Array:
    corners, halving = outline.corners(), outline.halving_height()
    depth = corners[-1] - corners[0]
    if min(abs(halving - y) for y in corners) > 1e-9 * depth:
        corners = sorted([*corners, halving])
    pieces = [
        np.linspace(low, high, 1 + 2**refinement * _count((high - low) / depth))[1:]
        for low, high in pairwise(corners)
    ]
    return np.concatenate([corners[:1], *pieces])


def _count(share: float) -> int:
    return max(math.ceil(LAYERS * share - 1e-6), 1)


def _gauss(borders: Array) -> tuple[Array, Array]:
    half = np.diff(borders)[:, None] / 2
    return borders[:-1, None] + half * (1 + POINTS), half * WEIGHTS

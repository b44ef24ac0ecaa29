"""A section as thousands of fibres in floats, each with its own memory. It shares no mechanics."""

import numpy as np
from scipy.optimize import brentq

import symplast as sp

FIBRES = 1500


def _layers(section, number):
    """Pairs of width and depth from the top down."""
    if isinstance(section, sp.Stack):
        return [(number(width), number(depth)) for width, depth in section.layers]
    width, depth = number(section.width), number(section.depth)
    if isinstance(section, sp.Rectangle):
        return [(width, depth)]
    flange, web = number(section.flange), number(section.web)
    if isinstance(section, sp.TSection):
        return [(width, flange), (web, depth - flange)]
    web *= 2 if isinstance(section, sp.Box) else 1
    return [(width, flange), (web, depth - 2 * flange), (width, flange)]


def mesh(section, number, count=FIBRES):
    """The heights above the centroid, the areas, and the heights of the bottom and the top."""
    shares = (np.arange(count) + 0.5) / count
    if isinstance(section, sp.Sandwich):
        ends = np.array([-0.5, 0.5]) * number(section.depth)
        return ends, np.full(2, number(section.area) / 2), ends
    if isinstance(section, sp.Circle | sp.Tube):
        outer, angles = number(section.diameter) / 2, np.pi * (shares - 0.5)
        discs = [(outer, 1)]
        if isinstance(section, sp.Tube):
            discs.append((outer - number(section.thickness), -1))
        heights = np.concatenate([radius * np.sin(angles) for radius, _ in discs])
        areas = [sign * 2 * (r * np.cos(angles)) ** 2 * np.pi / count for r, sign in discs]
        return heights, np.concatenate(areas), np.array([-outer, outer])
    heights, areas, level = [], [], 0.0
    for width, depth in _layers(section, number):
        heights.append(level - depth * shares)
        areas.append(np.full(count, width * depth / count))
        level -= depth
    heights, areas = np.concatenate(heights), np.concatenate(areas)
    centroid = heights @ areas / areas.sum()
    return heights - centroid, areas, np.array([level, 0]) - centroid


class Overlay:
    """Perfectly plastic springs side by side, which obey Masing's rule by themselves."""

    def __init__(self, strains, slopes, count):
        self.limits = np.append(strains, np.inf)[:, None]
        self.weights = -np.diff(np.append(slopes, 0))
        self.slips = np.zeros((len(self.limits), count))

    def stress(self, strain, keep=False):
        elastic = np.clip(strain - self.slips, -self.limits, self.limits)
        if keep:
            self.slips = strain - elastic
        return self.weights @ elastic


class Isotropic:
    def __init__(self, modulus, strength, slope, count):
        self.modulus, self.share = modulus, slope / modulus
        self.plastic, self.strength = np.zeros(count), np.full(count, strength)

    def stress(self, strain, keep=False):
        trial = self.modulus * (strain - self.plastic)
        strength = self.strength + self.share * np.maximum(abs(trial) - self.strength, 0)
        stress = np.clip(trial, -strength, strength)
        if keep:
            self.plastic, self.strength = strain - stress / self.modulus, strength
        return stress


def memory(material, number, count):
    """The fibres' law. A rigid one is very stiff, and a curved one a fine polygon."""
    if isinstance(material, sp.Multilinear):
        slopes = [number(material.E), *(number(slope) for _, slope in material.corners)]
        stresses = [0, *(number(stress) for stress, _ in material.corners)]
        return Overlay(np.cumsum(np.diff(stresses) / slopes[:-1]), slopes, count)
    strength = number(material.yield_stress)
    modulus = 1e9 * strength if isinstance(material, sp.RigidPlastic) else number(material.E)
    if isinstance(material, sp.ElasticPlastic | sp.RigidPlastic):
        if material.hardening == "isotropic":
            return Isotropic(modulus, strength, number(material.Et), count)
        return Overlay([strength / modulus], [modulus, number(material.Et)], count)
    power = number(material.n)
    if isinstance(material, sp.PowerLaw):
        strains = np.append(0, np.geomspace(1, 100, 300))
        stresses = np.minimum(strains, strains ** (1 / power))
    else:
        stresses = np.linspace(0, (100 / number(material.r)) ** (1 / power), 500)
        strains = stresses + number(material.r) * stresses**power
    slopes = modulus * np.diff(stresses) / np.diff(strains)
    return Overlay(strains[1:-1] * strength / modulus, slopes, count)


class Fibres:
    """A section under a constant axial `force`. A positive curvature compresses the top."""

    def __init__(self, section, material, sample, force=0.0, count=FIBRES):
        def number(formula):
            return float(formula.xreplace(sample))

        self.heights, self.areas, self.ends = mesh(section, number, count)
        self.law, self.force = memory(material, number, len(self.heights)), force
        self.still = not force and np.allclose(self.ends.sum(), 0) and self._balanced()
        self.curvature = self.strain = 0.0
        self.bend(0.0, 1)

    def _balanced(self):
        return abs(self.heights**3 @ self.areas) < 1e-12 * abs(self.heights) ** 3 @ self.areas

    def bend(self, curvature, steps=12):
        """Go to a curvature, and return the moment."""
        for step in np.linspace(self.curvature, curvature, 2 if self.still else steps + 1)[1:]:
            bending = -step * self.heights

            def excess(strain, bending=bending):
                return self.law.stress(strain + bending) @ self.areas - self.force

            if not self.still:
                self.strain = brentq(excess, -10, 10, xtol=1e-15, rtol=1e-12)
            self.stresses = self.law.stress(self.strain + bending, keep=True)
        self.curvature = curvature
        return -(self.stresses * self.heights) @ self.areas

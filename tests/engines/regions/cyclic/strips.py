"""A cantilever by quadrature in floats, with each section on the loop of its own amplitude."""

import numpy as np

import symplast as sp

NODES, WEIGHTS = np.polynomial.legendre.leggauss(40)


def skeleton_strain(material, number, stress):
    """The strain at the tip of a loop, for stresses that are not negative."""
    modulus = number(material.E)
    if isinstance(material, sp.ElasticPlastic | sp.Multilinear):
        bilinear = isinstance(material, sp.ElasticPlastic)
        corners = [(material.yield_stress, material.Et)] if bilinear else material.corners
        strain, before = stress / modulus, modulus
        for corner, slope in (map(number, pair) for pair in corners):
            strain = strain + np.maximum(stress - corner, 0) * (1 / slope - 1 / before)
            before = slope
        return strain
    strength, power = number(material.yield_stress), number(material.n)
    ratio = stress / strength
    if isinstance(material, sp.PowerLaw):
        return strength / modulus * np.maximum(ratio, ratio**power)
    return strength / modulus * (ratio + number(material.r) * ratio**power)


def falling_strain(tip_stress, tip_strain, stress, modulus, exponent):
    """From the upper tip: Hooke's law for the drop, and a power of it that ends at the lower."""
    drop, plastic_range = tip_stress - stress, 2 * (tip_strain - tip_stress / modulus)
    return tip_strain - drop / modulus - plastic_range * abs(drop / (2 * tip_stress)) ** exponent


def gauss(breaks):
    """Points and weights for a function that is smooth between the breaks."""
    low, high = np.array(breaks[:-1])[:, None], np.array(breaks[1:])[:, None]
    return (low + (high - low) * (NODES + 1) / 2).ravel(), ((high - low) * WEIGHTS / 2).ravel()


class Strips:
    """`peak` is the amplitude of the end force. Places are measured from that end."""

    def __init__(self, material, number, area, depth, length, peak, exponent, limit, ratio):
        self.material, self.number, self.depth, self.length = material, number, depth, length
        self.peak, self.exponent, self.ratio = peak, exponent, ratio
        self.gradient = 2 * peak / (area * depth)
        self.border = limit / (ratio * self.gradient)
        corners = material.corners if isinstance(material, sp.Multilinear) else ()
        stresses = [stress for stress, _ in corners] or [material.yield_stress]
        self.kinks = [self.border, *(number(stress) / self.gradient for stress in stresses)]

    def strain(self, force, places):
        """That of the stretched flange, on the falling branch."""
        elastic, modulus = places < self.border, self.number(self.material.E)
        stress = self.gradient * places * np.where(elastic, self.ratio, 1)
        tip = skeleton_strain(self.material, self.number, stress)
        tip = np.where(elastic, stress / modulus, tip)
        return falling_strain(stress, tip, stress * force / self.peak, modulus, self.exponent)

    def deflection(self, force, place=0.0):
        """The moment of the curvature about the place. A column of forces gives a row."""
        inner = sorted(x for x in self.kinks if place < x < self.length)
        places, widths = gauss([place, *inner, self.length])
        return (2 * self.strain(force, places) / self.depth * (places - place)) @ widths

    def energy(self):
        """The area between the falling branch and its image in the origin."""
        forces, widths = gauss([-self.peak, self.peak])
        return (self.deflection(forces[:, None]) + self.deflection(-forces[:, None])) @ widths

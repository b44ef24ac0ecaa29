"""The sections along a beam at which its law is met."""

import numpy as np

from symplast.incremental.arrays import Array


class Stations:
    """Simpson's rule on panels that, if `graded`, shorten towards the ends, where yield begins.

    `xi` holds the places as fractions of the length, and `weights` the length that each stands
    for. `gaps` are the lengths between them, and `middles` the fractions halfway.
    """

    def __init__(self, length: float, panels: int, graded: bool) -> None:
        even = np.linspace(0, 1, panels + 1)
        borders = (1 - np.cos(np.pi * even)) / 2 if graded else even
        self.length = length
        self.xi: Array = np.interp(np.arange(2 * panels + 1) / 2, np.arange(panels + 1), borders)
        sixths = length * np.diff(borders) / 6
        self.weights = np.zeros_like(self.xi)
        self.weights[1::2] = 4 * sixths
        self.weights[:-1:2] += sixths
        self.weights[2::2] += sixths
        self.gaps = length * np.diff(self.xi)
        self.middles = (self.xi[1:] + self.xi[:-1]) / 2

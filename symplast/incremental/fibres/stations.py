"""The sections along a beam at which its law is met."""

import numpy as np

from symplast.incremental.arrays import Array


class Stations:
    """Simpson's rule on panels that shorten towards the ends, where hinges tend to form.

    `xi` holds the places as fractions of the length, and `weights` the length that each stands
    for. `gaps` are the lengths between them, and `middles` the fractions halfway.
    """

    def __init__(self, length: float, panels: int) -> None:
        borders = (1 - np.cos(np.linspace(0, np.pi, panels + 1))) / 2
        self.length = length
        self.xi: Array = np.interp(np.arange(2 * panels + 1) / 2, np.arange(panels + 1), borders)
        sixths = length * np.diff(borders) / 6
        self.weights = np.zeros_like(self.xi)
        self.weights[1::2] = 4 * sixths
        self.weights[:-1:2] += sixths
        self.weights[2::2] += sixths
        self.gaps = length * np.diff(self.xi)
        self.middles = (self.xi[1:] + self.xi[:-1]) / 2

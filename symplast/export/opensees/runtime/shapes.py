"""Cross-sections as fibres."""

import itertools
import math
from collections.abc import Callable

Fibres = list[tuple[float, float]]
# It takes a number of layers, and gives the height and the area of each fibre.
Shape = Callable[[int], Fibres]


def fibre_pair(area: float, height: float, gyration: float) -> Fibres:
    """A layer as two fibres, which have its area, its centroid and its second moment."""
    return [(height - gyration, area / 2), (height + gyration, area / 2)]


def Sandwich(area: float, depth: float) -> Shape:
    return lambda count: fibre_pair(area, 0, depth / 2)


def Stack(layers: list[tuple[float, float]]) -> Shape:
    """Rectangles from the top down, each of a width and a depth."""

    def fibres(count: int) -> Fibres:
        total = sum(depth for _, depth in layers)
        found, top = [], 0.0
        for width, depth in layers:
            parts = 2 * math.ceil(count / 2 * depth / total)
            for k in range(parts):
                t = depth / parts
                found += fibre_pair(width * t, top - (k + 0.5) * t, t / math.sqrt(12))
            top -= depth
        centroid = sum(y * area for y, area in found) / sum(area for _, area in found)
        return [(y - centroid, area) for y, area in found]

    return fibres


def Rectangle(width: float, depth: float) -> Shape:
    return Stack([(width, depth)])


def ISection(width: float, depth: float, flange: float, web: float) -> Shape:
    return Stack([(width, flange), (web, depth - 2 * flange), (width, flange)])


def TSection(width: float, depth: float, flange: float, web: float) -> Shape:
    return Stack([(width, flange), (web, depth - flange)])


def Box(width: float, depth: float, flange: float, web: float) -> Shape:
    return ISection(width, depth, flange, 2 * web)


def disc_moments(radius: float, y: float) -> tuple[float, float, float]:
    """The integrals of 1, y and y**2 over a disc up to the height y, but for constants."""
    if not radius:
        return 0.0, 0.0, 0.0
    angle = math.asin(max(-1, min(1, y / radius)))
    return (
        radius**2 * (angle + math.sin(2 * angle) / 2),
        -2 / 3 * (radius * math.cos(angle)) ** 3,
        radius**4 / 4 * (angle - math.sin(4 * angle) / 4),
    )


def Tube(diameter: float, thickness: float) -> Shape:
    def moments(y: float) -> list[float]:
        outer, inner = disc_moments(diameter / 2, y), disc_moments(diameter / 2 - thickness, y)
        return [a - b for a, b in zip(outer, inner, strict=True)]

    def fibres(count: int) -> Fibres:
        found = []
        heights = [diameter * (k / count - 0.5) for k in range(count + 1)]
        for below, above in itertools.pairwise(map(moments, heights)):
            area, first, second = (b - a for a, b in zip(below, above, strict=True))
            found += fibre_pair(area, first / area, math.sqrt(second / area - (first / area) ** 2))
        return found

    return fibres


def Circle(diameter: float) -> Shape:
    return Tube(diameter, diameter / 2)

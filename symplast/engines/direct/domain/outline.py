"""The polygon that a programme admits in two of its variables, found from its support lines.

The farthest point along the normal of two known corners is a new corner, or proves their edge.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import TypeAlias

from symplast.algebra.conditions import Either
from symplast.algebra.exact import Exact
from symplast.algebra.field import Field
from symplast.algebra.tidy import Writer
from symplast.engines.direct.programme import (
    Infeasible,
    Optimum,
    Programme,
    Unbounded,
    certify,
    require_finite,
    solve,
)

Vector: TypeAlias = tuple[Exact, Exact]

# A corner stays the farthest point when the direction turns by these angles. An arc does not.
TURNS = Fraction(1, 2**24), Fraction(1, 2**23)


class NoPolygon(Exception):
    """The message completes a sentence about the domain, such as "has no bound"."""


class Hopeless(NoPolygon):
    """The domain is empty, flat or endless, and not just curved."""


@dataclass(frozen=True)
class Edge:
    """From the corner at `start` anticlockwise. The dual of `bound` says nothing lies beyond."""

    start: Optimum
    bound: Optimum

    @property
    def corner(self) -> Optimum:
        """The start without its dual, since the direction in which it was found plays no part."""
        return replace(self.start, multipliers={}, prices={})

    @property
    def normal(self) -> list[Exact]:
        """Outwards. The first of its parts that is not zero has the size one."""
        return list(self.bound.programme.maximise.values())

    def turns_from(self, other: "Edge") -> bool:
        return any(a - b for a, b in zip(self.normal, other.normal, strict=True))


class Outline:
    """The `edges` anticlockwise. Raises `NoPolygon`."""

    def __init__(self, field: Field, programme: Programme, names: Sequence[str]) -> None:
        self.field, self.programme, self.names = field, programme, names
        self.edges: list[Edge] = []
        one, zero = field.one, field.zero
        first = self._corner((one, zero))
        far = self._corner((-one, zero))
        if not self.point(first)[0] - self.point(far)[0]:
            raise Hopeless(f"has no area, as it holds only one value of {names[0]}")
        self._follow(first, far)
        self._follow(far, first)
        # Beside a hinge inside a beam, the farthest point that is found may lie within an edge.
        before = [self.edges[-1], *self.edges[:-1]]
        self.edges = [b for a, b in zip(before, self.edges, strict=True) if b.turns_from(a)]
        if len(self.edges) < 3:
            raise Hopeless("has no area, as it holds only loads along one line")

    def point(self, optimum: Optimum) -> Vector:
        x, y = (optimum({name: self.field.one}) for name in self.names)
        return x, y

    def _farthest(self, direction: Vector) -> Optimum:
        maximise = dict(zip(self.names, direction, strict=True))
        try:
            return solve(self.field, replace(self.programme, maximise=maximise))
        except Infeasible:
            raise Hopeless(
                "is empty, as the dead load is too much at any of their values"
            ) from None
        except Unbounded:
            raise Hopeless(f"has no bound, as {self._endless()} can grow without end") from None

    def _endless(self) -> str:
        """A variable that is not bounded, or their combination if both go together."""
        loose = []
        for name in self.names:
            for sign in (1, -1):
                try:
                    solve(
                        self.field, replace(self.programme, maximise={name: self.field.one * sign})
                    )
                except Unbounded:
                    loose.append(name)
        return loose[0] if len(set(loose)) == 1 else "a combination of both"

    def _corner(self, direction: Vector) -> Optimum:
        return self._straight(self._farthest(direction), direction)

    def _straight(self, optimum: Optimum, direction: Vector) -> Optimum:
        """Only a hinge inside a beam can bend the border, by moving along the beam."""
        if optimum.positions:
            x, y = (Fraction(float(part.value)) for part in direction)
            width, height = (abs(Fraction(float(c.value))) or 1 for c in self.point(optimum))
            turned = [(x - t * y * height / width, y + t * x * width / height) for t in TURNS]
            a, b = (self.point(self._farthest(self._read(each))) for each in turned)
            if a[0] - b[0] or a[1] - b[1]:
                labels = sorted({name.site.label for name in optimum.positions})
                raise NoPolygon(
                    f"has a curved border, where the hinge {labels[0]} moves with the ratio of "
                    "the loads"
                )
        return optimum

    def _read(self, numbers: tuple[Fraction, Fraction]) -> Vector:
        x, y = (self.field.integer(n.numerator) / n.denominator for n in numbers)
        return x, y

    def _follow(self, start: Optimum, end: Optimum) -> None:
        (x, y), normal = self.point(start), self._normal(start, end)
        farthest = self._farthest(normal)
        if farthest.value - normal[0] * x - normal[1] * y:
            self._follow(start, self._straight(farthest, normal))
            self._follow(farthest, end)
        else:
            self.edges.append(Edge(start, farthest))

    def _normal(self, start: Optimum, end: Optimum) -> Vector:
        (x_1, y_1), (x_2, y_2) = self.point(start), self.point(end)
        x, y = y_2 - y_1, x_1 - x_2
        size = x * x.sign if x else y * y.sign
        return x / size, y / size

    def certified(self, write: Writer) -> list[Either]:
        """Require that each corner is admissible, each bound holds, and the edges run forwards.

        The polygon then lies within the domain, and the domain within the polygon.
        """
        eithers: list[Either] = []
        for edge, following in zip(self.edges, [*self.edges[1:], self.edges[0]], strict=True):
            eithers += certify(write, edge.corner).eithers
            for name, multiplier in edge.bound.multipliers.items():
                self.field.require(multiplier)
                if (place := edge.bound.positions.get(name)) is not None:
                    self.field.require(place)
                    self.field.require(1 - place)
            normal = edge.normal
            require_finite(self.field, [*edge.bound.prices.values(), *normal])
            (x_1, y_1), (x_2, y_2) = self.point(edge.start), self.point(following.start)
            self.field.require((y_2 - y_1) / normal[0] if normal[0] else (x_1 - x_2) / normal[1])
        return eithers

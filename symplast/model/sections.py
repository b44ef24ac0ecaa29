"""Cross-sections. The depth lies in the plane of bending.

The top of a section is the left-hand side, seen walking from a member's first node to its second,
so a positive moment compresses it. The member's axis passes through the centroid.
"""

from dataclasses import dataclass, fields
from typing import TypeAlias

import sympy

from symplast.model.quantities import exact_pairs, make_exact


@dataclass(frozen=True)
class _Shape:
    def __post_init__(self) -> None:
        make_exact(self, *(part.name for part in fields(self)))


@dataclass(frozen=True)
class Sandwich(_Shape):
    """Two thin flanges, of `area` together and `depth` apart. The core carries shear alone."""

    area: sympy.Expr
    depth: sympy.Expr


@dataclass(frozen=True)
class Rectangle(_Shape):
    """A solid rectangle."""

    width: sympy.Expr
    depth: sympy.Expr


@dataclass(frozen=True)
class Circle(_Shape):
    """A solid round bar."""

    diameter: sympy.Expr


@dataclass(frozen=True)
class Tube(_Shape):
    """A round tube of outer `diameter` and wall `thickness`."""

    diameter: sympy.Expr
    thickness: sympy.Expr


@dataclass(frozen=True)
class _Flanged(_Shape):
    width: sympy.Expr
    depth: sympy.Expr
    flange: sympy.Expr
    web: sympy.Expr


class ISection(_Flanged):
    """Overall `width` and `depth`, with the thicknesses of each `flange` and of the `web`."""


class TSection(_Flanged):
    """Overall `width` and `depth`, with the thicknesses of the top `flange` and of the `web`."""


class Box(_Flanged):
    """Overall `width` and `depth`, with the thicknesses of each `flange` and of each `web`."""


@dataclass(frozen=True)
class Stack:
    """Rectangles from the top down, each a pair of width and depth."""

    layers: tuple[tuple[sympy.Expr, sympy.Expr], ...]

    def __post_init__(self) -> None:
        object.__setattr__(self, "layers", exact_pairs(self.layers, "width and depth"))


Section: TypeAlias = Sandwich | Rectangle | Circle | Tube | ISection | TSection | Box | Stack

"""Uniaxial material laws."""

from dataclasses import dataclass
from typing import Literal, TypeAlias

import sympy

from symplast.model.quantities import exact_pairs, make_exact


@dataclass(frozen=True)
class ElasticPlastic:
    """A bilinear law: slope `E` up to `yield_stress`, then slope `Et`.

    Kinematic hardening moves the elastic range; isotropic hardening widens it on both sides.
    Without a yield stress the material stays elastic.
    """

    E: sympy.Expr
    yield_stress: sympy.Expr | None = None
    Et: sympy.Expr = sympy.S.Zero
    hardening: Literal["kinematic", "isotropic"] = "kinematic"

    def __post_init__(self) -> None:
        make_exact(self, "E", "yield_stress", "Et")


@dataclass(frozen=True)
class RigidPlastic:
    """No strain up to `yield_stress`, then slope `Et`."""

    yield_stress: sympy.Expr
    Et: sympy.Expr = sympy.S.Zero
    hardening: Literal["kinematic", "isotropic"] = "kinematic"

    def __post_init__(self) -> None:
        make_exact(self, "yield_stress", "Et")


@dataclass(frozen=True)
class Multilinear:
    """Slope `E`, then the slope of each of the `corners` from its stress on.

    A corner is a pair of stress and slope. The stresses rise and the slopes fall; the last slope
    may be zero. Reversal follows Masing's rule.
    """

    E: sympy.Expr
    corners: tuple[tuple[sympy.Expr, sympy.Expr], ...]

    def __post_init__(self) -> None:
        make_exact(self, "E")
        object.__setattr__(self, "corners", exact_pairs(self.corners, "stress and slope"))


@dataclass(frozen=True)
class PowerLaw:
    """Slope `E` up to `yield_stress`, then strain/yield strain = (stress/yield stress)**n.

    `n` exceeds 1. Reversal follows Masing's rule.
    """

    E: sympy.Expr
    yield_stress: sympy.Expr
    n: sympy.Expr

    def __post_init__(self) -> None:
        make_exact(self, "E", "yield_stress", "n")


@dataclass(frozen=True)
class RambergOsgood:
    """strain = (stress/E)*(1 + r*|stress/yield_stress|**(n - 1)), with no elastic range.

    `n` exceeds 1. Reversal follows Masing's rule.
    """

    E: sympy.Expr
    yield_stress: sympy.Expr
    r: sympy.Expr
    n: sympy.Expr

    def __post_init__(self) -> None:
        make_exact(self, "E", "yield_stress", "r", "n")


Material: TypeAlias = ElasticPlastic | RigidPlastic | Multilinear | PowerLaw | RambergOsgood

"""Uniaxial material laws."""

from dataclasses import dataclass
from typing import Literal

import sympy

from symplast.model.quantities import make_exact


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

"""What acts on a structure. Each quantity is linear in the load variables."""

from dataclasses import dataclass
from typing import TypeAlias

import sympy

from symplast.model.quantities import make_exact


@dataclass(frozen=True)
class Force:
    """Forces and an anticlockwise moment at a node."""

    node: str
    Fx: sympy.Expr = sympy.S.Zero
    Fy: sympy.Expr = sympy.S.Zero
    Mz: sympy.Expr = sympy.S.Zero

    def __post_init__(self) -> None:
        make_exact(self, "Fx", "Fy", "Mz")


@dataclass(frozen=True)
class Settlement:
    """A movement of a support, in directions that it holds."""

    node: str
    ux: sympy.Expr = sympy.S.Zero
    uy: sympy.Expr = sympy.S.Zero
    rz: sympy.Expr = sympy.S.Zero

    def __post_init__(self) -> None:
        make_exact(self, "ux", "uy", "rz")


@dataclass(frozen=True)
class UniformLoad:
    """A force per length of the member, in the global directions."""

    member: str
    qx: sympy.Expr = sympy.S.Zero
    qy: sympy.Expr = sympy.S.Zero

    def __post_init__(self) -> None:
        make_exact(self, "qx", "qy")


@dataclass(frozen=True)
class Strain:
    """An axial strain free of stress, from heat or lack of fit. Positive lengthens the member."""

    member: str
    strain: sympy.Expr

    def __post_init__(self) -> None:
        make_exact(self, "strain")


Load: TypeAlias = Force | Settlement | UniformLoad | Strain

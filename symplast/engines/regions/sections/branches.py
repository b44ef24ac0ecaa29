"""What the member engine knows of a section: its elastic constants and its bending curve."""

from dataclasses import dataclass

import sympy

GAUGE = sympy.Symbol("<gauge>")


@dataclass(frozen=True)
class Properties:
    """`top` and `bottom` are the distances from the centroid to the extreme fibres.

    `modulus` and `stress` are the units of the law: E, and the stress at first yield. A law with
    no elastic strain has `elastic` false and its slope, or else its strength, as the modulus. One
    that never yields has `yields` false and its modulus as the stress.
    """

    area: sympy.Expr
    inertia: sympy.Expr
    top: sympy.Expr
    bottom: sympy.Expr
    modulus: sympy.Expr
    stress: sympy.Expr
    yield_moment: sympy.Expr
    elastic: bool = True
    yields: bool = True


@dataclass(frozen=True)
class Branch:
    """A stretch of a bending curve, in formulas of `GAUGE`, which runs from `start` to `end`.

    The gauge is positive and dimensionless, such as the share of the depth that is still elastic.
    `moment` is in units of the yield moment M_y, and rises along the branch. `curvature` is in
    units of M_y/(modulus*inertia), and `strain`, that of the centroid, in units of stress/modulus.
    `state` is for the reader, as in "the flanges yield".
    """

    state: str
    start: sympy.Expr
    end: sympy.Expr
    moment: sympy.Expr
    curvature: sympy.Expr
    strain: sympy.Expr = sympy.S.Zero


@dataclass(frozen=True)
class Curve:
    """Bending in one sense under a constant axial force, with magnitudes for moment and curvature.

    The section is elastic (or rigid) up to `limits[0]`, which is zero if the law has no elastic
    range. Branch k lies between `limits[k]` and `limits[k + 1]`; the last limit is infinite if the
    moment has no bound. If `refusal` is empty, a finite last limit is the plastic moment.
    Otherwise it says why there is no closed form beyond that limit.
    """

    limits: tuple[sympy.Expr, ...]
    branches: tuple[Branch, ...]
    refusal: str = ""

"""What an analysis without a history finds, with its proof."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import sympy

from symplast.derivation.parts import State, Step


@dataclass(frozen=True)
class Mechanism:
    """A motion without elastic strain, to any scale.

    `velocities` has `ux(node)`, `uy(node)` and `rz(node)`; those that are missing are zero. `flows`
    has the plastic rates, and `positions` the hinges inside beams, by the keys of a `State`.
    """

    velocities: Mapping[str, sympy.Expr]
    flows: Mapping[str, sympy.Expr]
    positions: Mapping[str, sympy.Expr] = field(default_factory=dict)


@dataclass(frozen=True)
class Polygon:
    """A convex set of values of two load variables, with its `corners` anticlockwise.

    `edges[k]` says what happens on the way from corner `k` to the next.
    """

    variables: tuple[str, str]
    corners: tuple[tuple[sympy.Expr, sympy.Expr], ...]
    edges: tuple[str, ...]


@dataclass(frozen=True, kw_only=True)
class Finding:
    """The proof of the entry of a derivation's `results` that has the same key.

    `verdict` is a sentence, such as which way of failing governs. `steps` are the argument. The
    tables have short names in plain words, such as "residual forces".
    """

    title: str
    verdict: str = ""
    steps: tuple[Step, ...] = ()
    states: Mapping[str, State] = field(default_factory=dict)
    mechanisms: Mapping[str, Mechanism] = field(default_factory=dict)
    polygons: Mapping[str, Polygon] = field(default_factory=dict)

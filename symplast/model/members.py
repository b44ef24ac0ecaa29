"""Straight members between two nodes."""

from dataclasses import KW_ONLY, dataclass
from typing import TypeAlias, TypeGuard

import sympy

from symplast.model.materials import Material
from symplast.model.quantities import make_exact
from symplast.model.sections import Sandwich, Section


@dataclass(frozen=True)
class Bar:
    """A pin-ended member that carries axial force alone.

    `Nt` and `Nc` are the forces at first yield in tension and in compression, both as magnitudes.
    Each defaults to area times yield stress.
    """

    first: str
    second: str
    area: sympy.Expr
    material: Material
    _: KW_ONLY
    Nt: sympy.Expr | None = None
    Nc: sympy.Expr | None = None

    def __post_init__(self) -> None:
        make_exact(self, "area", "Nt", "Nc")


@dataclass(frozen=True)
class Beam:
    """An elastic beam in which a plastic hinge forms wherever the moment reaches `Mp`.

    Without `EA` it does not stretch, and without `Mp` it does not yield. It is pinned to the
    nodes in `release`.
    """

    first: str
    second: str
    EI: sympy.Expr
    Mp: sympy.Expr | None = None
    _: KW_ONLY
    EA: sympy.Expr | None = None
    release: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        make_exact(self, "EI", "Mp", "EA")
        object.__setattr__(self, "release", _names(self.release))


@dataclass(frozen=True)
class Rigid:
    """A beam that neither deforms nor yields. It is pinned to the nodes in `release`."""

    first: str
    second: str
    _: KW_ONLY
    release: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        object.__setattr__(self, "release", _names(self.release))


@dataclass(frozen=True)
class SectionBeam:
    """A beam of a real section and material, in which yielding spreads along and across.

    It is pinned to the nodes in `release`.
    """

    first: str
    second: str
    section: Section
    material: Material
    _: KW_ONLY
    release: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        object.__setattr__(self, "release", _names(self.release))


def _names(nodes: str | tuple[str, ...]) -> tuple[str, ...]:
    return (nodes,) if isinstance(nodes, str) else tuple(nodes)


Member: TypeAlias = Bar | Beam | Rigid | SectionBeam


def is_solid(member: object) -> TypeGuard[SectionBeam]:
    """Whether a member yields gradually over its depth."""
    return isinstance(member, SectionBeam) and not isinstance(member.section, Sandwich)

"""What the history has left in the line: pieces with one memory each, and kinks."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

import sympy

from symplast.engines.regions.matching.waves import Waves
from symplast.engines.regions.members.line import Line
from symplast.engines.regions.sections import Branch


@dataclass(frozen=True)
class Piece:
    """A stretch of the span with index `span`. `memory` has an entry for each ladder, or none.

    `curl` is a plastic curvature that a hinge spread evenly over it.
    """

    span: int
    start: sympy.Expr
    end: sympy.Expr
    memory: tuple[Any, ...] = ()
    curl: sympy.Expr = sympy.S.Zero


@dataclass(frozen=True)
class Site:
    """The section of a span at `start`; or, if `end` differs, a stretch at its limit throughout."""

    span: int
    start: sympy.Expr
    end: sympy.Expr


@dataclass(frozen=True)
class Hinge:
    """Sites that share one moment, at the limit with this index, and so share one rotation."""

    sites: tuple[Site, ...]
    limit: int
    sense: int


@dataclass(frozen=True)
class Kink:
    """A plastic rotation in the line's units, and the lengthening that came with it."""

    site: Site
    rotation: sympy.Expr
    lengthening: Callable[[], sympy.Expr]


@dataclass(frozen=True)
class Past:
    """`moments` holds the moment along each piece as it was left, and `gauges` the values that
    gauges had at the pieces' ends, with their branches. `constants` holds the end moments.
    """

    pieces: tuple[Piece, ...]
    moments: tuple[Waves, ...]
    kinks: tuple[Kink, ...] = ()
    gauges: tuple[tuple[Branch, sympy.Expr], ...] = ()
    constants: Mapping[sympy.Expr, sympy.Expr] = field(default_factory=dict)
    has_yielded: bool = False


def virgin(line: Line) -> Past:
    """The past of a line that was never loaded."""
    pieces = tuple(Piece(k, span.start, span.end) for k, span in enumerate(line.spans))
    return Past(pieces, (Waves(),) * len(pieces))

"""The parts of a `Form`."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Literal, TypeAlias

import sympy

Side: TypeAlias = Literal["above", "below"]


@dataclass(frozen=True)
class Line:
    """A sum of `terms`, in their printed order, and the first power that a series leaves out."""

    terms: tuple[sympy.Expr, ...]
    remainder: sympy.Expr | None = None

    @property
    def formula(self) -> sympy.Expr:
        return sympy.Add(*self.terms)

    @property
    def is_unbounded(self) -> bool:
        return any(term.has(sympy.oo, -sympy.oo) for term in self.terms)


@dataclass(frozen=True)
class Lines(Mapping[str, sympy.Expr]):
    """Maps a quantity, by name or by symbol, to its derivative, its limit or its cut series."""

    lines: Mapping[str, Line] = field(default_factory=dict)

    def __getitem__(self, name: str | sympy.Symbol) -> sympy.Expr:
        return self.lines[str(name)].formula

    def __iter__(self) -> Iterator[str]:
        return iter(self.lines)

    def __len__(self) -> int:
        return len(self.lines)


@dataclass(frozen=True)
class FormStage:
    """What a form makes of the derivation's stage of the same index.

    `borders` is for the "start" and the "end" of the stage's variable, and `formulas` for the load
    variables and outputs, with the quantity named `fixed` held. `remark` says what is unusual.
    """

    fixed: str
    borders: Lines
    formulas: Lines
    remark: str = ""


@dataclass(frozen=True)
class Approach:
    """A parameter on its way to a `point`, which may be infinite. A series has an `order`."""

    parameter: sympy.Symbol
    point: sympy.Expr
    side: Side
    order: int | None

    @property
    def sign(self) -> int:
        return 1 if self.side == "above" else -1

    def at(self, distance: sympy.Expr) -> sympy.Expr:
        """The parameter, given the small positive quantity that a series is in."""
        if self.point.is_infinite:
            return -self.sign / distance
        return self.point + self.sign * distance

    @property
    def distance(self) -> sympy.Expr:
        """That small quantity, in the parameter."""
        if self.point.is_infinite:
            return -self.sign / self.parameter
        return self.sign * (self.parameter - self.point)


@dataclass(frozen=True)
class Verdict:
    """What becomes of the derivation's own conditions near a limit, at the sample of the rest.

    Those in `failed` are false there, and those in `level` become equalities in the limit. Those in
    `kept` have no limiting form, and stay conditions as they stand. `throughout` is False if what
    the stages and zones demand between their ends was not confirmed.
    """

    failed: tuple[sympy.Rel, ...] = ()
    level: tuple[sympy.Rel, ...] = ()
    kept: tuple[sympy.Rel, ...] = ()
    throughout: bool = True

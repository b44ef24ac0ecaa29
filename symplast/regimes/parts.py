"""What a search for regimes found. The writers in `output` read nothing else."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import sympy

from symplast.derivation import Derivation


@dataclass(frozen=True)
class Border:
    """A value of the one parameter that varies, with the others at their samples.

    `formula` is None where the `equation` cannot be solved for the parameter. Both are None where
    the border was found in numbers alone. `names` is the index of the derivation whose roots or
    abbreviations they use, if they use any. `symbol` stands for a border that is long to write.
    """

    value: float
    formula: sympy.Expr | None = None
    equation: sympy.Rel | None = None
    names: int | None = None
    symbol: sympy.Symbol | None = None

    @property
    def brief(self) -> sympy.Expr:
        """What to write for it in an inequality."""
        return self.formula if self.symbol is None else self.symbol


@dataclass(frozen=True)
class Interval:
    """`closed` says of each end whether it belongs to the interval."""

    low: Border
    high: Border
    closed: tuple[bool, bool]


@dataclass(frozen=True)
class Regime:
    """One order of events or mechanism. Several `derivations` may be needed to cover it.

    It has `intervals` if one parameter varies.
    """

    number: int
    description: str
    derivations: tuple[int, ...]
    intervals: tuple[Interval, ...]


@dataclass(frozen=True)
class Piece:
    """The formula that some `regimes` share; None if they lack the quantity.

    It has `intervals` if one parameter varies. With more, it has the `conditions` that mark off
    these regimes within the ranges, if some of theirs do. `names` is as for a `Border`.
    """

    formula: sympy.Expr | None
    names: int | None
    regimes: tuple[int, ...]
    intervals: tuple[Interval, ...] = ()
    conditions: tuple[sympy.Rel, ...] | None = None


@dataclass(frozen=True)
class Gap:
    """A part without formulas. `cause` is what went wrong at the point `tried`, if one was."""

    cause: str
    invalid: bool
    tried: Mapping[sympy.Symbol, sympy.Expr] | None
    intervals: tuple[Interval, ...] = ()


@dataclass(frozen=True)
class Row:
    """A line along the first axis, at a `height` on the second.

    Each stretch has its two ends and the index of its derivation, or None in a gap.
    """

    height: float
    stretches: tuple[tuple[float, float, int | None], ...]


@dataclass(frozen=True, kw_only=True, repr=False)
class Atlas:
    """See `Regimes`. `pieces` is by result and quantity. A map has the parameters of `axes`."""

    sample: Mapping[sympy.Symbol, sympy.Expr]
    ranges: Mapping[sympy.Symbol, tuple[sympy.Expr, sympy.Expr]]
    derivations: tuple[Derivation, ...]
    regimes: tuple[Regime, ...]
    borders: tuple[Border, ...]
    pieces: Mapping[str, Mapping[str, tuple[Piece, ...]]]
    gaps: tuple[Gap, ...]
    open_ends: tuple[Gap, ...]
    proved: bool
    coverage: str
    axes: tuple[sympy.Symbol, ...] = field(repr=False)
    rows: tuple[Row, ...] = field(repr=False)

    def number_of(self, derivation: int) -> int:
        """The regime to which the derivation with this index belongs."""
        return next(regime.number for regime in self.regimes if derivation in regime.derivations)

    def label(self, derivation: int) -> str:
        """That number, with a suffix if the regime has several derivations: "2", "3.1"."""
        regime = self.regimes[self.number_of(derivation) - 1]
        suffix = f".{regime.derivations.index(derivation) + 1}" * (len(regime.derivations) > 1)
        return f"{regime.number}{suffix}"

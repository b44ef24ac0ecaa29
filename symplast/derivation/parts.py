"""The parts of a derivation."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import TypeAlias

import sympy

from symplast.algebra.typesetting import as_aligned, as_latex


@dataclass(frozen=True)
class Abbreviation:
    """A name for a formula. One that holds a stage's variable serves that stage alone.

    An entry with an `original` repeats that entry of a stage, at one point such as its end.
    """

    symbol: sympy.Symbol
    formula: sympy.Expr
    original: sympy.Symbol | None = None


@dataclass(frozen=True)
class Root:
    """A name for a number with no closed form: the first zero of `equation` from `start` on.

    `equation` is an expression in `symbol`, positive between `start` and the root. It may reach
    `symbol` through entries that come later. `stop` bounds the search; it may lie on either side
    of `start`, or be infinite. Past the root the expression need not be real. The root may be
    `start` or `stop` itself.

    `value` is the root at the sample, to 40 digits. It is None for the root of a side equation,
    which changes with a running variable. A `single` root is the only change of sign between
    `start` and `stop`, so that no search for the first is needed.
    """

    symbol: sympy.Symbol
    equation: sympy.Expr
    start: sympy.Expr
    stop: sympy.Expr
    value: sympy.Float | None
    single: bool = False
    original: sympy.Symbol | None = None


@dataclass(frozen=True)
class CoupledRoot:
    """A name for one of several numbers that make their equations zero together.

    `group` holds the symbols of all of them, whose entries follow each other. Each entry brings one
    of the equations, which may reach the symbols through later entries. The solution meant is the
    one that Newton's method finds from the guesses. All are dimensionless, and of order one at
    most times. `value` is as for a `Root`.
    """

    symbol: sympy.Symbol
    equation: sympy.Expr
    group: tuple[sympy.Symbol, ...]
    guess: sympy.Expr
    value: sympy.Float | None
    original: sympy.Symbol | None = None


Entry: TypeAlias = Abbreviation | Root | CoupledRoot


@dataclass(frozen=True)
class State(Mapping[str, sympy.Expr]):
    """Maps each load variable and output, by name or by symbol, to its formula.

    `forces` holds `N(bar)` for each bar and `M(beam, node)` for each beam end that is not pinned.
    `plastic` holds, for each section that has yielded so far:

    - `epsilon_p(bar)`, the plastic strain of a bar;
    - `theta_p(beam, node)`, the rotation of a hinge at the end of a beam;
    - `theta_p(beam, node, other)`, that of the one hinge where two equally strong beams meet;
    - `theta_p(beam)`, the sum of the plastic rotations inside a beam.

    A rotation has the sign of the moment in `beam` that caused it. `positions` holds `x(beam)`,
    the distance from the first node of a hinge that is turning inside that beam.
    """

    quantities: Mapping[str, sympy.Expr]
    forces: Mapping[str, sympy.Expr] = field(default_factory=dict)
    plastic: Mapping[str, sympy.Expr] = field(default_factory=dict)
    positions: Mapping[str, sympy.Expr] = field(default_factory=dict)

    def __getitem__(self, name: str | sympy.Symbol) -> sympy.Expr:
        return self.quantities[str(name)]

    def __iter__(self) -> Iterator[str]:
        return iter(self.quantities)

    def __len__(self) -> int:
        return len(self.quantities)

    def _repr_latex_(self) -> str:
        return f"$${as_aligned(self.quantities)}$$"


@dataclass(frozen=True)
class Zone:
    """A region of a body that is in one `state` during a stage, such as "elastic".

    `coordinate` runs from `start` up to `end`, which may move with the stage's variable; a zone
    that turns inside out ends the validity of the formulas. `fields` holds formulas in both
    variables, such as the deflection and the moment. Entries of `where` may hold the coordinate.

    The formulas of the stage hold only if, all over the zone and all through the stage, none of the
    `margins` is negative, and none of the `growing` formulas falls at a fixed coordinate as the
    stage goes on. The first says that nothing yields that is taken as elastic, the second that
    nothing unloads that is taken as yielding. Both are dimensionless and of order one.
    """

    body: str
    state: str
    coordinate: sympy.Symbol
    start: sympy.Expr
    end: sympy.Expr
    fields: Mapping[str, sympy.Expr] = field(default_factory=dict)
    margins: tuple[sympy.Expr, ...] = ()
    growing: tuple[sympy.Expr, ...] = ()


@dataclass(frozen=True)
class Stage:
    """A stretch of a leg over which one set of formulas holds.

    `variable` runs from `start` to `end`, upwards (`direction` 1) or downwards (-1); `end` is None
    for a stage without end. It is the leg's `argument` wherever the formulas are explicit in that.
    Otherwise the stage is parametric, and `formulas` gives the argument as a monotonic function of
    `variable`. `event` says what ends the stage.

    `throughout` holds comparisons in `variable` that must be true over the whole stage. They are
    conditions of the derivation that cannot be reduced to the stage's ends. So is it that none of
    the dimensionless `growing` formulas falls as the stage goes on, and what the `zones` demand.
    """

    leg: int
    argument: str
    variable: sympy.Symbol
    start: sympy.Expr
    end: sympy.Expr | None
    direction: int
    event: str
    formulas: State
    throughout: tuple[sympy.Rel, ...] = ()
    zones: tuple[Zone, ...] = ()
    growing: tuple[sympy.Expr, ...] = ()

    def _repr_latex_(self) -> str:
        rows = {name: x for name, x in self.formulas.items() if name != self.variable.name}
        ends = self.start, self.direction * sympy.oo if self.end is None else self.end
        span = (r" \leq " if self.direction > 0 else r" \geq ").join(
            map(as_latex, (ends[0], self.variable, ends[1]))
        )
        return rf"$${as_aligned(rows)} \qquad \text{{for }} {span}$$"


@dataclass(frozen=True)
class Equation:
    """`left = right`. A `left` that is text is a key of a `State`, such as `M(AB, B)`."""

    left: str | sympy.Expr
    right: sympy.Expr


@dataclass(frozen=True)
class Step:
    """One step of the argument: plain text, then the equations that it introduces.

    `stage` is the index of the stage that the step leads to, or None for a step that serves all.
    One that `concludes` is drawn from that stage's end, and so comes after its formulas.
    An equation may hold the symbol named for a key of a `State`, such as `Symbol("M(AB, B)")`.
    """

    text: str
    equations: tuple[Equation, ...] = ()
    stage: int | None = None
    concludes: bool = False

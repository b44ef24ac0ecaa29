"""What an axis shows: a quantity of the history, or a formula in such quantities."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
import sympy

from symplast.algebra.parsing import parse_formula
from symplast.derivation.values import Values
from symplast.errors import InputError
from symplast.export.figures.lettering import mathematics
from symplast.export.figures.panels import panels
from symplast.export.figures.room import Points
from symplast.export.figures.stretch import Column, Stretch
from symplast.export.figures.track import Track
from symplast.model import Response
from symplast.model.messages import located, require_known

Choice: TypeAlias = str | sympy.Expr | None


@dataclass(frozen=True)
class Scale:
    """A `formula` in parameters and quantities, or just the name of one quantity."""

    formula: sympy.Expr | str

    def label(self, track: Track) -> str:
        return mathematics(self.formula, track.derivation.notation)

    def read(self, track: Track, numbers: Mapping[str, Any]) -> Column:
        """Its value, given those of the quantities. It is NaN if one is missing."""
        if isinstance(self.formula, str):
            return np.asarray(numbers.get(self.formula, np.nan), dtype=float)
        symbols, constant = list(self.formula.free_symbols), Values(track.derivation, track.at)
        given = [
            numbers.get(x.name, np.nan) if x.name in track.path else float(constant(x))
            for x in symbols
        ]
        function = sympy.lambdify(symbols, self.formula, "numpy", dummify=True)
        with np.errstate(all="ignore"):
            return np.asarray(function(*np.broadcast_arrays(*given)), dtype=float)


def curve(track: Track, stretches: Sequence[Stretch], x: Scale, y: Scale) -> Points:
    """The points of some stages, one in each row."""
    numbers = {k: np.concatenate([track.drawn(s, k) for s in stretches]) for k in track.path}
    return np.column_stack([x.read(track, numbers), y.read(track, numbers)])


def scales(track: Track, x: Choice, y: Choice) -> list[tuple[Scale, Scale]]:
    """The two axes of each panel. With a choice for either, there is one panel."""
    if not track.stretches:
        raise InputError("the derivation has no stages, so there is no history to draw")
    pairs = [(Scale(a), Scale(b)) for a, b in panels(track.derivation, track.path)]
    if x is None and y is None:
        return pairs
    with located("x"):
        across = None if x is None else _chosen(track, x)
    with located("y"):
        up = None if y is None else _chosen(track, y)
    usual_x, usual_y = next((p for p in pairs if across == p[0] or up == p[1]), pairs[0])
    if across == usual_y or up == usual_x:
        usual_x, usual_y = usual_y, usual_x
    return [(across or usual_x, up or usual_y)]


def _chosen(track: Track, choice: str | sympy.Expr) -> Scale:
    if str(choice) in track.path:
        return Scale(str(choice))
    derivation = track.derivation
    constants = [x.name for x in (*derivation.sample, *(e.symbol for e in derivation.where))]
    if isinstance(choice, str):
        if choice.isidentifier() or choice.startswith(("N(", "M(", "epsilon_p(", "theta_p(", "x(")):
            require_known(choice, track.path, "quantity")
        choice = parse_formula(choice, [*constants, *track.path])
    if not isinstance(choice, sympy.Expr):
        raise InputError(f"expected the name of a quantity or a formula, not {choice!r}")
    formula = choice.xreplace({r: sympy.Symbol(str(r)) for r in choice.atoms(Response)})
    names = sorted(symbol.name for symbol in formula.free_symbols)
    for name in names:
        if name not in constants:
            require_known(name, track.path, "quantity")
    if track.path.keys().isdisjoint(names):
        raise InputError(f"{choice} holds no load variable, output or section quantity")
    return Scale(formula)

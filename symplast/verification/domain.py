"""The parameters that may vary, and whether a choice of them meets the conditions."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import sympy
from numpy.typing import NDArray

from symplast.derivation import Abbreviation, Derivation
from symplast.derivation.bracketing import Real, profile
from symplast.derivation.values import Values, total
from symplast.export.python import Emitted
from symplast.model.quantities import exact

Point = dict[str, sympy.Expr]
CLEARANCE = 0.005


class Domain:
    """A choice is given by the logarithm of each free parameter over its sample.

    A parameter is not free if its sample is zero, or if a condition ties it to others.
    Where nested roots and zones make high precision slow, the emitted code is the `judge` of them.
    """

    def __init__(self, derivation: Derivation, judge: Emitted | None = None) -> None:
        self.derivation, self.judge, values = derivation, judge, Values(derivation)
        self.conditions = [
            condition
            for condition in derivation.conditions
            if judge is None or not _needs_root(derivation, values, condition)
        ]
        self.ties = _ties(derivation)
        self.free = [p for p in derivation.sample if p not in self.ties and values(p) != 0]
        self.sample = np.array([float(values(p)) for p in self.free])
        self.zeros = {p: 0 for p in derivation.sample if p not in self.ties and p not in self.free}
        tied = [formula.xreplace(self.zeros) for formula in self.ties.values()]
        self._tied = sympy.lambdify(self.free, tied, [np], dummify=True)
        anywhere = self.point(np.random.default_rng(0).uniform(-0.01, 0.01, len(self.free)))
        self._always_level = self._level(anywhere) if self.ties or self.zeros else set()

    def columns(self, logarithms: NDArray[np.float64]) -> dict[str, Any]:
        """The parameters of many choices, one to a row, as arrays for the emitted code."""
        free = list((self.sample * np.exp(logarithms)).T)
        with np.errstate(all="ignore"):
            numbers = free + self._tied(*free)
        return {p.name: x for p, x in zip([*self.free, *self.ties], numbers, strict=True)}

    def point(self, logarithms: NDArray[np.float64]) -> Point:
        """One choice in exact numbers, short enough to be typed in again."""
        numbers = self.sample * np.exp(logarithms)
        free = {p: exact(float(f"{x:.6g}")) for p, x in zip(self.free, numbers, strict=True)}
        tied = {p: formula.subs(free | self.zeros) for p, formula in self.ties.items()}
        return {p.name: x for p, x in (free | tied).items()}

    def on_border(self, point: Point) -> bool:
        """Whether an inequality holds with equality there, as it does not everywhere: a tie."""
        return bool(self._level(point) - self._always_level)

    def _level(self, point: Point) -> set[sympy.Rel]:
        values = Values(self.derivation, point)
        return {c for c in self.conditions if abs(_gap(c, values)) <= 1e-9 * abs(values(c.lhs))}

    def _is_clear(self, values: Values, sample: Values) -> bool:
        """On a strict border a member vanishes or a formula is singular, and the solver fails."""

        def room(comparison: sympy.Rel, at: Values) -> Real:
            return _gap(comparison, at) / (abs(at(comparison.lhs)) + abs(at(comparison.rhs)))

        strict = [c for c in self.conditions if c.rel_op in ("<", ">")]
        return all(room(c, values) >= min(CLEARANCE, room(c, sample) / 2) for c in strict)

    def admits(self, point: Point) -> bool:
        """Whether a point is clear inside those conditions that are plain comparisons."""
        if not all(number.is_real for number in point.values()):
            return False
        values, sample = Values(self.derivation, point), Values(self.derivation)
        if not all(values(p) * sample(p) > 0 or values(p) == sample(p) for p in self.ties):
            return False
        if not all(_holds(c, _gap(c, values)) for c in self.conditions):
            return False
        return self._is_clear(values, sample) and not self.on_border(point)

    def contains(self, point: Point) -> bool:
        """Whether a point is clear inside all the conditions."""
        if not self.admits(point):
            return False
        values = Values(self.derivation, point)
        if self.judge is not None:
            at = {p.name: float(values(p)) for p in self.derivation.sample}
            return bool(self.judge("holds", at=at))
        return all(
            gap >= 0
            for stage in self.derivation.stages
            for c in stage.throughout
            for _, gap in profile(
                lambda x, c=c, t=stage.variable: _gap(c, values.at(t, x)),  # type: ignore[misc]
                *values.span(stage),
            )
        )


def _needs_root(derivation: Derivation, values: Values, condition: sympy.Rel) -> bool:
    roots = {e.symbol.name for e in derivation.where if not isinstance(e, Abbreviation)}
    names = {symbol.name for symbol in condition.free_symbols}
    return not roots.isdisjoint(values.dependence.ordered(names, lambda _: False))


def _gap(comparison: sympy.Rel, values: Values) -> Real:
    gap = total([values(comparison.rhs), -values(comparison.lhs)])
    return -gap if comparison.rel_op in (">", ">=") else gap


def _holds(comparison: sympy.Rel, gap: Real) -> bool:
    if gap == 0:
        return comparison.rel_op in ("==", "<=", ">=")
    return bool(
        abs(gap) > 0 if comparison.rel_op == "!=" else gap > 0 and comparison.rel_op != "=="
    )


def _ties(derivation: Derivation) -> Mapping[sympy.Symbol, sympy.Expr]:
    """Each parameter that a condition `Eq(parameter, formula)` fixes, in terms of the free ones."""
    ties: dict[sympy.Symbol, sympy.Expr] = {}
    for condition in derivation.conditions:
        parameter, formula = condition.args
        if condition.rel_op != "==" or parameter not in derivation.sample or parameter in ties:
            continue
        for entry in reversed(derivation.where):
            if isinstance(entry, Abbreviation):
                formula = formula.xreplace({entry.symbol: entry.formula})
        formula = formula.xreplace(ties)
        if formula.free_symbols <= set(derivation.sample) - {parameter}:
            ties = {p: x.xreplace({parameter: formula}) for p, x in ties.items()}
            ties[parameter] = formula
    return ties

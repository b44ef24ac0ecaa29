"""The values of the entries of `where`, given those of their inputs."""

from functools import cache

import sympy
from flint import arb

from symplast.derivation.arithmetic import (
    CANCELLED,
    CANCELLED_IN_TRIAL,
    calculate,
    to_ball,
    to_real,
)
from symplast.derivation.bracketing import (
    FINE,
    ROUGH,
    Function,
    Point,
    Real,
    close_in,
    first_bracket,
    lies_behind,
    mp,
)
from symplast.derivation.dependence import Dependence
from symplast.derivation.newton import newton
from symplast.derivation.parts import Abbreviation, CoupledRoot, Root

Known = dict[str, arb]


class Solver:
    """Works out entries. It remembers where each single root was, to look there first."""

    def __init__(self, dependence: Dependence) -> None:
        self.dependence = dependence
        self.last: dict[str, Point] = {}

    def settle(self, name: str, known: Known, at_sample: bool) -> None:
        """Add an entry to `known`, which holds its inputs; with a coupled root, its group."""
        self._settle(name, known, at_sample, FINE, CANCELLED)

    def _settle(
        self, name: str, known: Known, at_sample: bool, tolerance: float, cancelled: float
    ) -> None:
        entry = self.dependence.entries[name]
        if isinstance(entry, Abbreviation):
            known[name] = calculate(entry.formula, known, cancelled)
        elif name in known:
            return
        elif any(known[other].is_nan() for other in self.dependence.inputs[name]):
            known.update(dict.fromkeys(self.dependence.unknowns(name), arb.nan()))
        elif isinstance(entry, Root):
            known[name] = to_ball(self._root(entry, known, at_sample, tolerance))
        else:
            found = self._group(name, known, at_sample, tolerance)
            known.update(zip(self.dependence.unknowns(name), map(to_ball, found), strict=True))

    def _residuals(
        self, name: str, known: Known, trial: list[Real], at_sample: bool, tolerance: float
    ) -> list[Real]:
        dependence = self.dependence
        known = {other: known[other] for other in dependence.inputs[name]}
        known.update(zip(dependence.unknowns(name), map(to_ball, trial), strict=True))
        for other in dependence.loop[name]:
            self._settle(other, known, at_sample, tolerance, CANCELLED_IN_TRIAL)
        return [
            to_real(calculate(equation, known, CANCELLED_IN_TRIAL))
            for equation in dependence.equations(name)
        ]

    def _root(self, root: Root, known: Known, at_sample: bool, tolerance: float) -> Real:
        name = root.symbol.name

        def equation(at_sample: bool, tolerance: float) -> Function:
            return cache(lambda x: self._residuals(name, known, [x], at_sample, tolerance)[0])

        start, stop = _real(root.start, known), _real(root.stop, known)
        if start == stop or mp.isnan(start + stop):
            return start if start == stop else mp.nan
        if at_sample and root.value is not None:
            given = _real(root.value, known)
            if given == 0 or any(abs(given - end) <= 1e-38 * abs(given) for end in (start, stop)):
                return min((start, stop, mp.zero), key=lambda end: abs(given - end))
            function, step = equation(True, tolerance), mp.sign(stop - start) * abs(given) * 1e-30
            inner, outer = ((x, function(x)) for x in (given - step, given + step))
            changes = inner[1] > 0 and not outer[1] > 0
            return close_in(function, inner, outer, tolerance) if changes else given
        function = equation(False, tolerance)
        bracket = self._nearby(name, function, start, stop) if root.single else None
        if bracket is None and not root.single:
            # A scan needs signs only. A bracket that full precision does not confirm is dropped.
            bracket = first_bracket(equation(False, ROUGH), start, stop, False)
            if bracket and bracket[0] != start and not function(bracket[0]) > 0:
                bracket = None
            if bracket and function(bracket[1]) > 0:
                bracket = None
        if (bracket := bracket or first_bracket(function, start, stop, root.single)) is None:
            return mp.nan
        inside, outside = bracket
        found = close_in(
            function, (inside, function(inside)), (outside, function(outside)), tolerance
        )
        if found == start and lies_behind(function, start, stop):
            return mp.nan
        # Where the function stops being real, it need not have come down to zero.
        if mp.isnan(function(outside)) and not mp.isnan(found):
            before = map(function, (start, inside, (start + found) / 2))
            heights = [abs(height) for height in before if mp.isfinite(height)]
            if heights and function(found) > 1e-3 * max(heights):
                return mp.nan
        self.last[name] = found, abs(found - self.last.get(name, (start,))[0])
        return found

    def _nearby(self, name: str, function: Function, start: Real, stop: Real) -> Point | None:
        """A bracket close to where a single root last was, if there is one."""
        low, high = sorted((start, stop))
        point, moved = self.last.get(name, (mp.nan, 0))
        if not low < point < high or not mp.isfinite(height := function(point)):
            return None
        step = mp.sign(stop - start) * (1 if height > 0 else -1) * max(moved, abs(point) * 1e-25)
        for factor in (1, 100):
            if not low < (other := point + factor * step) < high:
                break
            if (function(other) > 0) != (height > 0):
                return (point, other) if height > 0 else (other, point)
        return None

    def _group(self, name: str, known: Known, at_sample: bool, tolerance: float) -> list[Real]:
        entries = [self.dependence.entries[other] for other in self.dependence.unknowns(name)]
        group = [entry for entry in entries if isinstance(entry, CoupledRoot)]
        given = at_sample and all(entry.value is not None for entry in group)
        guesses = [_real(entry.value if given else entry.guess, known) for entry in group]
        found = newton(lambda x: self._residuals(name, known, x, given, FINE), guesses, tolerance)
        return guesses if given and mp.isnan(found[0]) else found


def _real(formula: sympy.Expr, known: Known) -> Real:
    return to_real(calculate(formula, known, CANCELLED))

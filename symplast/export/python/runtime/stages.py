"""A stage with zones, whose formulas run on any kind of number."""

from collections.abc import Callable
from typing import Any

import numpy as np

from symplast.export.python.runtime.closures import _picked, _rebound
from symplast.export.python.runtime.conditions import _ROUNDING
from symplast.export.python.runtime.precision import _float, _Real
from symplast.export.python.runtime.roots import _root


class _Stage:
    """Three functions of a variable that runs from `start` to `stop` in a `direction`.

    `quantities` gives the loads and outputs, and `sections` the section quantities. `inside`
    gives the stage's margins, its growing formulas, and its zones. A zone is a body, two
    ends, and two functions of the coordinate: its margins and growing formulas, and its fields.
    A parametric stage names its leg's `argument`, which rises (`sense` 1) or falls.
    """

    def __init__(
        self, real: Any, functions: Any, span: Any, argument: str = "", sense: int = 0
    ) -> None:
        self.real, self.functions, self.argument, self.sense = real, functions, argument, sense
        self.quantities, self.sections, self.inside = functions
        self.start, self.stop, self.direction = real(span[0]), real(span[1]), span[2]

    def rebound(self, convert: Callable) -> Any:
        """The stage, with all that it has from the parameters converted."""
        functions = [_rebound(function, convert) for function in self.functions]
        span = convert(self.start), convert(self.stop), self.direction
        return _Stage(convert(self.real), functions, span, self.argument, self.sense)

    def cast(self, real: Any) -> Any:
        """The stage on shorter numbers, with its constants rounded to them."""
        return self.rebound(lambda x: real if isinstance(x, _Real) else _shortened(x, real))

    def values(self, variable: Any) -> dict:
        return self.quantities(variable) | self.sections(variable)

    def short(self, point: Any) -> Callable:
        """By how much the argument falls short of a point, as a function of the variable."""
        quantities, argument, sense = self.quantities, self.argument, self.sense
        return lambda variable: sense * (point - quantities(variable)[argument])

    def variable(self, point: Any, low: Any, high: Any) -> Any:
        """The variable at points between two borders; infinite if the stage never gets there."""
        real, start, stop = self.real, self.start, self.stop
        first, last = (np.abs(point - x) <= 4e-16 * np.abs(point) for x in (low, high))
        variable = np.array(real(point))
        endless, middle = np.isinf(_float(stop)), ~first & ~last
        if self.argument and middle.any():
            short, a, b = (_picked(x, middle) for x in (self.short(point), start, stop))
            variable[middle] = _root(short, a, b, real, single=True)
            lost = np.isnan(_float(variable))
            last |= lost & (np.abs(point - high) <= _ROUNDING * np.abs(point))
            # Where the formulas jump or break down is no solution.
            gap = np.abs(_float(self.short(point)(real(variable))))
            slack = 1e-6 * (np.abs(point) + np.abs(low) + np.where(np.isinf(high), 0, np.abs(high)))
            variable[(gap > slack) & middle] = real(np.nan)
            variable[~(gap <= slack) & middle & np.isinf(high)] = real(np.inf)
        inward = real.nudge * np.where(endless, self.direction, _float(stop - start))
        variable = np.where(last & ~endless, stop - inward, variable)
        return real(np.where(first, start + inward, variable))

    def fields(self, variable: Any, x: Any, body: Any, names: Any) -> dict:
        """The fields at each coordinate; infinite where no zone has them."""
        zones = [zone for zone in self.inside(variable)[2] if body in (None, zone[0])]
        ends = _float([_float(end) + 0 * x for zone in zones for end in zone[1:3]])
        slack = _ROUNDING * np.abs(ends).max(axis=0, initial=0)
        found = {name: np.where(np.isnan(slack) & np.isfinite(x), np.nan, np.inf) for name in names}
        open_ = np.ones(x.shape, dtype=bool)
        for zone, low, high in zip(zones, ends[::2], ends[1::2], strict=True):
            _, start, end, _, function = zone
            here = open_ & (x >= low - slack) & (x <= high + slack) & (high - low > slack)
            if here.any():
                inward = self.real.nudge * (high - low)
                at = np.where(x >= high, end - inward, np.where(x <= low, start + inward, x))
                for name, field in _picked(function, here)(self.real(at[here])).items():
                    found[name][here] = _float(field)
                open_ &= ~here
        return found


def _shortened(x: Any, real: Any) -> Any:
    if np.asarray(x).dtype != object or real.eps > 1e-16:
        return real(x)
    head = _float(x)
    return real(head) + real(np.where(np.isinf(head), 0.0, _float(x - head)))

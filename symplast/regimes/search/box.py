"""The ranges of the parameters, and the lines through them."""

from bisect import bisect
from collections.abc import Mapping, Sequence
from fractions import Fraction
from graphlib import CycleError, TopologicalSorter
from typing import Any, TypeAlias

import sympy

from symplast.derivation import Derivation
from symplast.derivation.bracketing import Real, mp
from symplast.derivation.values import Values
from symplast.errors import InputError
from symplast.model import Model, Script
from symplast.model.messages import located, require_known
from symplast.model.quantities import Quantity, exact
from symplast.model.sample import Sample
from symplast.regimes.search.spans import AFTER, BEFORE, Cut, Span

Point: TypeAlias = dict[sympy.Symbol, sympy.Expr]
Ranges: TypeAlias = Mapping[Any, tuple[Quantity, Quantity]]

# Points that differ by less than this share of a range are one. The engines tell a tie from a
# difference down to 6e-61.
RESOLUTION = 1e-50
# The same for borders that only the emitted code can find.
SLIVER = 1e-6


class Box:
    """`ranges` maps each parameter that varies to its two ends, which may hold other parameters."""

    def __init__(self, subject: Model | Script, ranges: Ranges) -> None:
        if not isinstance(ranges, Mapping) or not ranges:
            raise InputError("expected a range for one or more parameters, such as {a: (0, l)}")
        self.sample = dict(subject.sample)
        self.number = Values(Derivation(sample={}))
        self.ranges: dict[sympy.Symbol, tuple[sympy.Expr, sympy.Expr]] = {}
        own = {symbol.name: symbol for symbol in self.sample}
        for name, ends in ranges.items():
            with located(f"the range of {name}"):
                require_known(str(name), own, "parameter")
                if own[str(name)] in self.ranges:
                    raise InputError("is given twice")
                self.ranges[own[str(name)]] = _ends(ends, Sample(self.sample), own)
        needs = {
            p: [q for q in self.ranges if sympy.Tuple(*ends).has(q)]
            for p, ends in self.ranges.items()
        }
        try:
            self.order = list(TopologicalSorter(needs).static_order())
        except CycleError as error:
            raise InputError(f"the range of {error.args[1][0]} depends on itself") from None
        # A line keeps all other parameters, so it runs in none on which their ranges depend.
        self.axes = [p for p in self.ranges if not any(p in others for others in needs.values())]
        self.point([1 / 2] * len(self.ranges))

    def ends(self, parameter: sympy.Symbol, point: Point) -> list[sympy.Expr]:
        """The ends of a range as exact numbers, where the other parameters are at this point."""
        return [end.xreplace(self.sample | point) for end in self.ranges[parameter]]

    def limits(self, parameter: sympy.Symbol, point: Point) -> tuple[Real, Real]:
        low, high = map(self.number, self.ends(parameter, point))
        if not high - low > 1e6 * RESOLUTION * max(-low, high):
            there = f" where {shown(point)}" if point else ""
            raise InputError(
                f"the range of {parameter}: its low end, {float(low):g}, must be below its high "
                f"end, {float(high):g}{there}"
            )
        return low, high

    def point(self, shares: Sequence[float]) -> Point:
        """A point of short numbers, about so far along each range."""
        point: Point = {}
        for parameter, share in zip(self.order, shares, strict=True):
            low, high = self.limits(parameter, point)
            leeway = min(share, 1 - share, 0.1) / 4
            point[parameter] = short(*(low + (high - low) * (share + x) for x in (-leeway, leeway)))
        return point

    def contains(self, point: Point) -> bool:
        """Whether a point lies in all ranges."""
        ends = {p: [self.number(end) for end in self.ends(p, point)] for p in self.ranges}
        return all(low <= self.number(point[p]) <= high for p, (low, high) in ends.items())


class Line:
    """The range of the parameter `axis`, where the others that vary are at the point `through`."""

    def __init__(self, box: Box, axis: sympy.Symbol, through: Point) -> None:
        self.box, self.axis = box, axis
        self.through = {p: x for p, x in through.items() if p != axis}
        self.others = {p: box.number(x) for p, x in self.through.items()}
        self.low, self.high = box.limits(axis, self.through)
        self.whole = Span(Cut(self.low, BEFORE), Cut(self.high, AFTER))
        self.resolution = RESOLUTION * max(-self.low, self.high)
        self.blur = SLIVER * self.whole.width
        self._marks = sorted({self.low, mp.zero, self.high})

    def mark(self, place: Real) -> Real:
        """The one number that stands for all within the resolution of it."""
        index = bisect(self._marks, place)
        for known in self._marks[max(index - 1, 0) : index + 1]:
            if abs(known - place) <= self.resolution:
                return known
        self._marks.insert(index, place)
        return place

    def is_sliver(self, span: Span) -> bool:
        """Whether a span is no more than the blur of a border that was found in floats."""
        return not (span.low.exact and span.high.exact) and bool(span.width <= self.blur)

    def point(self, place: sympy.Expr) -> Point:
        return {p: place if p == self.axis else self.through[p] for p in self.box.ranges}


def short(low: Real, high: Real) -> sympy.Rational:
    """The decimal with the fewest digits between two numbers, but for zero, a special case."""
    if low < 0 < high:
        low, high = (0, high) if high >= -low else (low, 0)
    middle, exponent = (low + high) / 2, int(mp.ceil(mp.log10(high - low))) + 1
    while True:
        for step in (Fraction(10) ** exponent, Fraction(10) ** exponent / 2):
            number = int(mp.nint(middle * step.denominator / step.numerator)) * step
            if number and low < mp.mpf(number.numerator) / number.denominator < high:
                return sympy.Rational(number)
        exponent -= 1


def shown(point: Point) -> str:
    """Such as "a = 2500, beta = 0.3"."""
    return ", ".join(f"{p} = {float(x):.12g}" for p, x in point.items())


def _ends(
    ends: Any, sample: Sample, own: Mapping[str, sympy.Symbol]
) -> tuple[sympy.Expr, sympy.Expr]:
    if not isinstance(ends, tuple | list) or len(ends) != 2:
        raise InputError(f"expected its low and its high end, not {ends!r}")
    low, high = (
        end.xreplace({s: own.get(s.name, s) for s in end.free_symbols}) for end in map(exact, ends)
    )
    for end in (low, high):
        sample.value(end)
    return low, high

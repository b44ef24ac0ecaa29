"""Series in a small positive quantity t, with fractional and negative powers and a known error."""

import math
from collections.abc import Iterable, Mapping
from fractions import Fraction
from typing import TypeAlias

from symplast.forms.expansion.coefficients import Coefficient

Power: TypeAlias = Fraction | float
# The error of what is only known to vanish, such as t**n. It lies below any written power.
FADING = Fraction(1, 10**9)


class Shallow(Exception):
    """All the terms that were carried have cancelled, and the next one is needed."""


class Series:
    """The sum of `terms[k]*t**k`, and O(t**error). The error of an exact sum is infinite."""

    def __init__(self, terms: Mapping[Fraction, Coefficient], error: Power = math.inf) -> None:
        self.terms = {k: terms[k] for k in sorted(terms) if k < error and terms[k]}
        self.error = error

    @classmethod
    def constant(cls, coefficient: Coefficient) -> "Series":
        return cls({Fraction(0): coefficient})

    @property
    def lowest(self) -> Power:
        """The series is O(t) to this power."""
        return next(iter(self.terms), self.error)

    def leading(self) -> tuple[Fraction, Coefficient]:
        if not self.terms:
            raise Shallow
        return next(iter(self.terms.items()))

    def beyond(self, power: Power) -> Power:
        """The lowest power that is left out if the series is cut after this one."""
        return next((k for k in self.terms if k > power), self.error)

    def __add__(self, other: "Series") -> "Series":
        terms, error = dict(self.terms), min(self.error, other.error)
        for power, coefficient in other.terms.items():
            if power < error:
                terms[power] = terms[power] + coefficient if power in terms else coefficient
        return Series(terms, error)

    def scaled(self, factor: Coefficient, shift: Fraction = Fraction(0)) -> "Series":
        """Times `factor*t**shift`."""
        return Series({k + shift: x * factor for k, x in self.terms.items()}, self.error + shift)

    def times(self, other: "Series", depth: Power) -> "Series":
        """The product, as far as `depth` powers past its first."""
        error = min(self.error + other.lowest, other.error + self.lowest)
        last = self.lowest + other.lowest + depth
        pairs = [(j, k) for j in self.terms for k in other.terms]
        error = min([error, *(j + k for j, k in pairs if j + k >= last)])
        terms: dict[Fraction, Coefficient] = {}
        for j, k in pairs:
            if j + k < error:
                product = self.terms[j] * other.terms[k]
                terms[j + k] = terms[j + k] + product if j + k in terms else product
        return Series(terms, error)

    def small_part(self) -> "Series":
        """The terms that vanish with t."""
        return Series({k: x for k, x in self.terms.items() if k > 0}, self.error)

    def inserted(self, taylor: Iterable[Coefficient], depth: int) -> "Series":
        """The sum of `taylor[k]*self**k`, for a series that vanishes with t."""
        coefficients = iter(taylor)
        result, power = Series.constant(next(coefficients)), self
        while power.terms and power.lowest < result.lowest + depth:
            last = min(result.lowest, power.lowest) + depth
            result += power.scaled(next(coefficients))
            power = power.times(self, last - power.lowest - self.lowest + bool(not result.terms))
        return result + Series({}, power.lowest)

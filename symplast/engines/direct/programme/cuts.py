"""The places along each parabola at which it has been made a linear constraint."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction

from flint import arb

from symplast.algebra.exact import Exact
from symplast.algebra.field import Field
from symplast.algebra.ring import NEGLIGIBLE, NUDGE
from symplast.engines.direct.programme.contact import Curve
from symplast.engines.direct.programme.problem import Key, Row, row_value


@dataclass(frozen=True, eq=False)
class Place:
    """A place along a parabola. Its formula is worked out only if it is used."""

    value: arb
    exact: Callable[[], Exact]

    def mirrored(self) -> "Place":
        return Place(1 - self.value, lambda: 1 - self.exact())


@dataclass(frozen=True)
class Cut:
    name: Key
    place: Place


class Cuts:
    def __init__(self, field: Field, names: Iterable[Key]) -> None:
        self.field = field
        self.half = self.rational(Fraction(1, 2))
        self.places = {name: [self.half] for name in names}

    def rational(self, x: Fraction) -> Place:
        return Place(
            arb(x.numerator) / x.denominator,
            lambda: self.field.integer(x.numerator) / x.denominator,
        )

    def near(self, x: arb) -> Place:
        """So near that the cut also tells the sample from the point beside it."""
        whole = 2 ** (2 * NUDGE)
        return self.rational(Fraction(int((x * whole).mid().floor().unique_fmpz() or 0), whole))

    def rows(self, curves: Mapping[Key, Curve]) -> dict[Key, Row]:
        return {
            Cut(name, p): curve.at(p.value)
            for name, curve in curves.items()
            for p in self.places[name]
        }

    def add(self, name: Key, place: Place) -> None:
        if 0 < place.value < 1 and not any(
            place.value.overlaps(p.value) for p in self.places[name]
        ):
            self.places[name].append(place)

    def roomy(self, name: Key, curve: Curve, point: Row, known: list[Place]) -> Place:
        """A simple place at which the point has both ends above the parabola, or else a guess."""
        a, b, k = (row_value(row, point) for row in curve)
        if not k > 0:
            return self.half
        low, high = 1 - (b.nonnegative_part() / k).sqrt(), (a.nonnegative_part() / k).sqrt()
        middle = high / (high + 1 - low)
        numbers = [p for p in known if not self.field.parameters_of(p.exact())]
        fractions = [
            Fraction(float(middle)).limit_denominator(n) for n in (2, 5, 10, 30, 100, 1000)
        ]
        for choices in (
            [*numbers, self.half],
            map(self.rational, fractions),
            known,
        ):
            for place in sorted(choices, key=lambda p: abs(p.value - middle).mid()):
                if (middle + 2 * low) / 3 < place.value < (middle + 2 * high) / 3:
                    return place
        # The room is so small that the member ties at the sample. The place of that tie may serve.
        plain = [*numbers, self.half, *known, self.rational(fractions[-1])]
        tied = [p for p in plain if abs(p.value - middle) < NEGLIGIBLE]
        stationary = [
            p for p in self.places[name] if low < p.value < high and not p.value.is_exact()
        ]
        return (stationary or tied or plain)[0]

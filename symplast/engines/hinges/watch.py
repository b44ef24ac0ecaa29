"""Find where the stage of a travelling hinge ends, and the conditions for getting there."""

from collections.abc import Callable
from dataclasses import dataclass

import sympy
from flint import arb

from symplast.algebra.balls import power_of_two, precision, refine_root, sign
from symplast.algebra.conditions import compare_sides, not_implied, real_roots
from symplast.algebra.exact import Exact
from symplast.algebra.field import Implicit
from symplast.algebra.relations import factored
from symplast.algebra.ring import Factor
from symplast.algebra.tidy import Writer
from symplast.algebra.univariate import (
    closed_root,
    coefficients,
    depends,
    derivative,
    evaluator,
    substitute,
)
from symplast.engines.hinges.trajectory import Trajectory
from symplast.errors import OutOfReach

# Fractions of the free way at which signs are looked at. They crowd towards both ends.
_GRID = sorted(
    {
        *(n / 128 for n in range(1, 128)),
        *(2.0**-n for n in range(8, 50, 2)),
        *(1 - 2.0**-n for n in range(8, 50, 2)),
    }
)
_SAME_POINT = power_of_two(-450)


@dataclass
class Signal:
    """A polynomial in the position and the amount that is positive while the stage lasts.

    One with `counts` matters only where that function is positive.
    """

    polynomial: Exact
    value: Callable[[arb, arb], arb]
    is_pole: bool = False
    is_target: bool = False
    counts: Callable[[arb, arb], arb] | None = None


@dataclass(frozen=True)
class Stop:
    position: Exact
    amount: Exact
    signal: Signal

    @property
    def is_pole(self) -> bool:
        return self.signal.is_pole

    @property
    def is_target(self) -> bool:
        return self.signal.is_target


class Watch:
    """Collects the quantities that must not turn negative, as the factors that could."""

    def __init__(self, write: Writer, path: Trajectory) -> None:
        self.write, self.field, self._path = write, write.field, path
        self._signals: dict[Factor, Signal] = {}
        self._peaks: list[tuple[Signal, Callable[[], sympy.Rel]]] = []
        self._after_start = path.just_after_start()
        if not path.start_amount:
            self.guard(path.slope * path.way)
        for quantity in (path.slope, *path.state.amplitudes.values()):
            self.guard(self.field.whole(quantity.denominator) ** -2)

    def guard(self, quantity: Exact, *, is_target: bool = False) -> None:
        if self._path.sign_at_start(quantity) < 0:
            raise OutOfReach("it cannot be settled which sections flow while a hinge travels")
        for factor, exponent in factored(quantity).powers.items():
            if exponent > 0 and not exponent % 2:
                continue
            if not any(generator.running for generator in factor.generators):
                self.field.keep_sign(factor, strict=exponent < 0)
                continue
            if factor.generators == {self._path.amount} and len(factor.terms) == 1:
                continue
            if factor not in self._signals:
                self._signals[factor] = self._signal(self.field.whole(factor.polynomial))
            signal = self._signals[factor]
            signal.is_pole |= exponent < 0
            signal.is_target |= is_target and exponent > 0 and not signal.is_pole

    def guard_peak(self, a: Exact, b: Exact, k: Exact, condition: Callable[[], sympy.Rel]) -> None:
        """Watch the moment inside another span, in the terms of `Span`."""
        path = self._path
        if not k or (k.sign < 0 and self._is_plain(k)):
            return
        margin = 4 * a * b - (k - a - b) ** 2
        counts = evaluator(k - a - b, path.position, path.amount)
        signal = Signal(margin, evaluator(margin, path.position, path.amount), counts=counts)
        self._peaks.append((signal, condition))

    def _is_plain(self, quantity: Exact) -> bool:
        """Whether it keeps its sign as long as all that is watched already does."""
        return all(
            factor in self._signals
            or not exponent % 2
            or (
                len(factor.terms) == 1 and all(g.known and not g.running for g in factor.generators)
            )
            for factor, exponent in factored(quantity).powers.items()
        )

    def _signal(self, polynomial: Exact) -> Signal:
        path = self._path
        polynomial *= sign(evaluator(polynomial, path.position, path.amount)(*self._after_start))
        return Signal(polynomial, evaluator(polynomial, path.position, path.amount))

    def is_parameter_free(self) -> bool:
        """Whether the stage is the same in all dimensionless terms, whatever the parameters."""
        path = self._path
        polynomials = [signal.polynomial for signal in self._signals.values()]
        for signal, _ in self._peaks:
            powers = factored(signal.polynomial).powers
            polynomials += [self.field.whole(f.polynomial) for f in powers if len(f.terms) > 1]
        return not self.field.parameters_of(path.start, path.start_amount, path.slope, *polynomials)

    def first_stop(self) -> Stop:
        path, start = self._path, self._path.start.value
        limits, scanned = [], [signal for signal, _ in self._peaks]
        for signal in self._signals.values():
            if (roots := self._roots(signal.polynomial)) is None:
                scanned.append(signal)
            limits += [((root - start) * path.way, signal) for root in roots or ()]
        reach, nearest = min(
            ((distance, signal) for distance, signal in limits if distance > _SAME_POINT),
            key=lambda limit: (limit[0] - 2 * _SAME_POINT * limit[1].is_pole).mid(),
        )
        before = self._after_start[0]
        for fraction in (*_GRID, *([] if nearest.is_pole else [1])):
            after = (start + path.way * reach * fraction).mid()
            with precision(900):
                point = path.point(after)
                passed = [s for s in scanned if self._margin(s, point) < 0]
            if passed:
                found = [(self._zero(signal, before, after), signal) for signal in passed]
                position, signal = min(found, key=lambda zero: (zero[0] * path.way).mid())
                if (position - start) * path.way < reach:
                    return self._stop_at(position, self._cause(signal, position))
                break
            before = after
        root = start + path.way * reach
        around = (root.mid() - path.way * _SAME_POINT * side for side in (1, -1))
        return self._stop_at(refine_root(lambda x: nearest.value(x, arb(0)), *around), nearest)

    def _roots(self, polynomial: Exact) -> list[arb] | None:
        """Its real roots, if it is a polynomial in the position alone and they are simple."""
        if depends(polynomial, self._path.amount):
            return None
        parts = coefficients(self.field, polynomial.numerator, self._path.position)
        return real_roots([part.value for part in parts])

    @staticmethod
    def _margin(signal: Signal, point: tuple[arb, arb]) -> arb:
        if signal.counts and not signal.counts(*point) > 0:
            return arb(1)
        return signal.value(*point)

    def _zero(self, signal: Signal, before: arb, after: arb) -> arb:
        return refine_root(lambda x: self._margin(signal, self._path.point(x)), before, after)

    def _cause(self, signal: Signal, position: arb) -> Signal:
        """Of the margin of a peak, the factor that vanishes."""
        if signal.counts is None:
            return signal
        point = self._path.point(position)
        factors = [self.field.whole(f.polynomial) for f in factored(signal.polynomial).powers]
        candidates = [self._signal(factor) for factor in factors]
        return next(candidate for candidate in candidates if candidate.value(*point).contains(0))

    def _stop_at(self, value: arb, signal: Signal) -> Stop:
        field, path, polynomial = self.field, self._path, signal.polynomial
        parameters = field.parameters_of(path.start, path.start_amount, path.slope)
        xi, transcendental = path.position.expression, depends(polynomial, path.amount)
        parts = coefficients(field, polynomial.numerator, path.position)
        if transcendental or len(parts) > 3:
            symbol = field.fresh("xi")
            equation = self.write.in_full(polynomial).xreplace(
                {path.amount.expression: path.formula}
            )
            meaning = Implicit(
                equation.xreplace({xi: symbol}),
                self.write.briefly(path.start, "xi"),
                sympy.Integer(max(path.way, 0)),
            )
            position = field.define(
                symbol, meaning, value, parameters | field.parameters_of(polynomial), known=True
            )
        else:
            position = closed_root(field, parts, -path.way)
            field.require((position - path.start) * path.way)
        if signal.is_pole or not path.slope:
            return Stop(position, field.one, signal)
        if transcendental:
            # The event's own equation gives the amount, so that no relation stays hidden.
            there = substitute(polynomial, {path.position: position})
            slope = evaluator(derivative(polynomial, path.amount), path.position, path.amount)
            branch = sign(slope(*path.point(value)))
            parts = [
                p / field.whole(there.denominator)
                for p in coefficients(field, there.numerator, path.amount)
            ]
            amount = closed_root(field, parts, branch)
        else:
            formula = path.formula.xreplace({xi: self.write.briefly(position, "xi")})
            involved = parameters | field.parameters_of(position)
            amount = field.define(
                field.fresh("f"), formula, path.point(position.value)[1], involved, known=True
            )
        return Stop(position, amount, signal)

    def conditions(self, stop: Stop, natural: Stop | None) -> list[sympy.Rel]:
        """Require the signs at both ends. Return those that the ends do not settle."""
        if natural is not None:
            return []
        field, path, open_ = self.field, self._path, dict[Factor, Signal]()
        start = {path.position: path.start, path.amount: path.start_amount}
        for factor, signal in self._signals.items():
            polynomial = signal.polynomial
            if signal is stop.signal:
                field.require(substitute(polynomial, start), strict=signal.is_pole)
            elif depends(polynomial, path.amount) or not self._settled_by_ends(polynomial, stop):
                open_[factor] = signal
        sides = {f: sign(signal.polynomial.value) for f, signal in self._signals.items()}
        watched = {f: self._signals[f].is_pole or f not in open_ for f in sides if sides[f] > 0}
        plain = {f: strict for f, strict in field.required.items() if len(f.terms) == 2}
        needed = not_implied(field, {f: watched[f] for f in open_ if f in watched}, plain | watched)
        stated = [f for f in open_ if f in needed or f not in watched]
        throughout = [compare_sides(self.write, f, open_[f].is_pole, sides[f]) for f in stated]
        return throughout + [condition() for _, condition in self._peaks]

    def _settled_by_ends(self, polynomial: Exact, stop: Stop) -> bool:
        """A polynomial is positive between positive ends if it is linear or has no root."""
        field, path = self.field, self._path
        parts = coefficients(field, polynomial.numerator, path.position)
        roots = None if field.parameters_of(polynomial) else self._roots(polynomial)
        if roots is not None and not any(root > 0 and root < 1 for root in roots):
            return True
        if len(parts) > 2:
            return False
        for position in (path.start, stop.position):
            field.require(substitute(polynomial, {path.position: position}))
        return True

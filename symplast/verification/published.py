"""Compare a derivation with what its source prints."""

import math
import random
from collections.abc import Iterator, Set
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property

import sympy

from symplast.derivation import Derivation
from symplast.derivation.bracketing import Real, mp
from symplast.derivation.values import total
from symplast.errors import SymplastError
from symplast.export.python import Emitted
from symplast.model import Published
from symplast.model.notation import Notation
from symplast.model.published import STATES, Along
from symplast.model.sample import Sample, changed_sample
from symplast.model.validation.published import Subject, check_published
from symplast.verification.readings import History, Missed, Scope

EXACT = 1e-9
# For a formula in derived values or in the names of `where`, whose coefficients no one rounds.
IDENTITY = 1e-20
NEIGHBOURS = 3
ATTEMPTS = 60
SPREAD = 0.01

Point = dict[sympy.Symbol, sympy.Expr]


@dataclass(frozen=True)
class Comparison:
    """One published value beside the derived one, both at the entry's sample.

    For a known `misprint`, `ok` says that the printed value differs and the corrected one agrees.
    `derived` is NaN where the history does not reach the point that the source speaks of.
    """

    what: str
    reference: str
    printed: float
    derived: float
    ok: bool
    misprint: bool = False
    note: str = ""
    measured: bool = False


def compare_published(derivation: Derivation) -> tuple[Comparison, ...]:
    """Compare what is published for the derivation or its model, at the sample and near it."""
    if derivation.published:  # A model has checked its own.
        names = {*derivation.load_variables, *derivation.outputs}.union(
            *derivation.results.values()
        )
        states = dict.fromkeys([*STATES, *derivation.results])
        check_published(derivation.published, Subject(Sample(derivation.sample), names, 0, states))
    entries = (*(derivation.model.published if derivation.model else ()), *derivation.published)
    points = Points(derivation)
    return tuple(_compare(points, entry) for entry in entries)


def _compare(points: "Points", entry: Published) -> Comparison:
    derivation = points.derivation
    expected = entry.printed if entry.corrected is None else entry.corrected
    basis = Notation(entry.where).basis(expected)
    identity = basis.borders or not basis.names <= set(map(str, derivation.sample))
    identity = identity or expected.has(Along)
    tolerance = float(entry.tolerance or (IDENTITY if identity or basis.definitions else EXACT))
    # A rounded formula has the numbers of the other parameters in its coefficients.
    moving = {p for p in derivation.sample if entry.tolerance is None or p.name in basis.names}
    centre = changed_sample(derivation.sample, entry.sample)
    scopes = [
        Scope(history, entry.where, entry)
        for history in (points.history(centre), *points.neighbours(centre, moving))
    ]

    def agreement(formula: sympy.Expr) -> Iterator[bool]:
        for scope in scopes:
            with suppress(Missed):  # a neighbour's leg may stop short of the point asked for
                found, wanted = scope(entry.quantity), scope(formula)
                yield bool(abs(found - wanted) <= tolerance * (abs(wanted) or 1) < mp.inf)

    printed, derived, agrees, fault, remark = mp.nan, mp.nan, [False], "", ""
    try:
        printed = scopes[0](entry.printed)
        if entry.sample and not points.covers(centre):
            raise Missed("These parameters lie outside the conditions of the formulas.")
        derived, _ = scopes[0](entry.quantity), scopes[0](expected)
    except Missed as miss:
        fault = str(miss)
    else:
        agrees = list(agreement(expected))
        if agrees[0] and not all(agrees):
            fault = "It agrees at the sample, but not as a formula."
        elif agrees[0] and entry.corrected is not None and all(agreement(entry.printed)):
            fault = "It is marked as a misprint, but agrees."
        elif entry.measured:
            remark = _deviation(derived, printed, tolerance)
        elif moving and len(agrees) == 1:
            remark = "Compared at the sample only."
    return Comparison(
        what=entry.what,
        reference=entry.reference,
        printed=float(printed),
        derived=float(derived),
        ok=all(agrees) and not fault,
        misprint=entry.corrected is not None,
        note=" ".join(filter(None, (entry.note, fault, remark))),
        measured=entry.measured,
    )


def _deviation(derived: Real, measured: Real, tolerance: float) -> str:
    if not measured:
        return "Measured."
    deviation = float(derived / measured - 1)
    return f"Measured; the formula differs by {deviation:+.1%}, of {100 * tolerance:g}% allowed."


class Points:
    """Choices of the parameters. What is worked out at each serves all entries."""

    def __init__(self, derivation: Derivation) -> None:
        self.derivation = derivation
        self._histories: dict[tuple[sympy.Expr, ...], History] = {}

    def history(self, point: Point) -> History:
        if (key := tuple(point.values())) not in self._histories:
            self._histories[key] = History(self.derivation, point)
        return self._histories[key]

    @cached_property
    def emitted(self) -> Emitted:
        return Emitted(self.derivation)

    def covers(self, point: Point) -> bool:
        """Whether all holds there that the formulas demand, of signs, stages and zones too."""
        return bool(self.emitted("holds", at={p.name: float(x) for p, x in point.items()}))

    def neighbours(self, centre: Point, moving: Set[sympy.Symbol]) -> Iterator[History]:
        """Seeded points near the centre at which the conditions hold, ever closer if need be."""
        draw, found, conditions = random.Random(0), 0, self.derivation.conditions
        for attempt in range(ATTEMPTS if moving else 0):
            point = dict(centre)
            for symbol in sorted(moving, key=str):
                point[symbol] *= 1 + sympy.Rational(draw.uniform(-1, 1) * SPREAD * 0.9**attempt)
            for condition in conditions:
                if isinstance(condition, sympy.Eq) and condition.lhs in moving:
                    point[condition.lhs] = condition.rhs.xreplace(point)
            try:
                inside = all(_holds(c, self.history(point)) for c in conditions)
            except SymplastError:
                inside = False
            if inside and point != centre:
                yield self.history(point)
                if (found := found + 1) == NEIGHBOURS:
                    return


def _holds(condition: sympy.Rel, history: History) -> bool:
    gap = total([history.values(condition.lhs), -history.values(condition.rhs)])
    return not math.isnan(gap) and bool(condition.func(int(gap > 0) - int(gap < 0), 0))

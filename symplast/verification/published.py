"""Compare a derivation with what its source prints."""

import math
import random
from collections.abc import Iterator, Set
from dataclasses import dataclass, replace

import sympy

from symplast.derivation import Derivation, evaluate, value
from symplast.errors import SymplastError
from symplast.model import Published

EXACT = 1e-9
NEIGHBOURS = 3
ATTEMPTS = 60
SPREAD = 0.01

Point = dict[sympy.Symbol, sympy.Expr]


@dataclass(frozen=True)
class Comparison:
    """One published value beside the derived one, both at the sample.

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


def compare_published(derivation: Derivation) -> tuple[Comparison, ...]:
    """Compare each entry of the model's `published`, at the sample and at points near it."""
    entries = derivation.model.published if derivation.model else ()
    return tuple(_compare(derivation, entry) for entry in entries)


def _compare(derivation: Derivation, entry: Published) -> Comparison:
    expected = entry.printed if entry.corrected is None else entry.corrected
    # A rounded formula has the numbers of the other parameters in its coefficients.
    moving = set(derivation.sample) if entry.tolerance is None else expected.free_symbols
    points = [dict(derivation.sample), *_neighbours(derivation, moving)]
    derived = [_derived(derivation, entry, point) for point in points]
    tolerance = EXACT if entry.tolerance is None else float(entry.tolerance)

    def agreement(formula: sympy.Expr) -> list[bool]:
        wanted = [float(value(derivation, formula, point)) for point in points]
        return [
            abs(found - number) <= tolerance * (abs(number) or 1)
            for found, number in zip(derived, wanted, strict=True)
            if not math.isnan(found)  # a neighbour's leg may stop short of the point asked for
        ]

    agrees, fault, remark = agreement(expected), "", ""
    if math.isnan(derived[0]):
        fault = "The history does not reach this point."
    elif agrees[0] and not all(agrees):
        fault = "It agrees at the sample, but not as a formula."
    elif agrees[0] and entry.corrected is not None and all(agreement(entry.printed)):
        fault = "It is marked as a misprint, but agrees."
    elif moving and len(agrees) == 1:
        remark = "Compared at the sample only."
    return Comparison(
        what=entry.what,
        reference=entry.reference,
        printed=float(value(derivation, entry.printed)),
        derived=derived[0],
        ok=all(agrees) and not fault,
        misprint=entry.corrected is not None,
        note=" ".join(filter(None, (entry.note, fault, remark))),
    )


def _derived(derivation: Derivation, entry: Published, point: Point) -> float:
    """The entry's quantity at those values of the parameters, or NaN if it is not reached."""
    if entry.leg is not None and (entry.at is not None or entry.leg not in derivation.ends):
        try:
            numbers = evaluate(replace(derivation, sample=point), entry.leg, entry.at)
        except SymplastError:
            return math.nan
        state = {name: sympy.Float(number) for name, number in numbers.items()}
    elif entry.leg is not None:
        state = dict(derivation.ends[entry.leg])
    elif entry.state is not None and entry.state in derivation.results:
        state = dict(derivation.results[entry.state])
    else:
        return math.nan
    formulas = {name: state[str(name)] for name in entry.quantity.free_symbols - set(point)}
    return float(value(derivation, entry.quantity.xreplace(formulas), point))


def _neighbours(derivation: Derivation, moving: Set[sympy.Symbol]) -> Iterator[Point]:
    """Seeded points near the sample at which the conditions hold, ever closer if need be."""
    draw, found = random.Random(0), 0
    for attempt in range(ATTEMPTS if moving else 0):
        point = dict(derivation.sample)
        for symbol in sorted(moving, key=str):
            point[symbol] *= 1 + sympy.Rational(draw.uniform(-1, 1) * SPREAD * 0.9**attempt)
        for condition in derivation.conditions:
            if isinstance(condition, sympy.Eq) and condition.lhs in moving:
                point[condition.lhs] = condition.rhs.xreplace(point)
        try:
            inside = all(_holds(derivation, c, point) for c in derivation.conditions)
        except SymplastError:
            inside = False
        if inside and point != derivation.sample:
            yield point
            if (found := found + 1) == NEIGHBOURS:
                return


def _holds(derivation: Derivation, condition: sympy.Rel, point: Point) -> bool:
    gap = value(derivation, condition.lhs - condition.rhs, point)
    return not math.isnan(gap) and bool(condition.func(int(gap > 0) - int(gap < 0), 0))

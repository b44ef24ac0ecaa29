"""A sandwich cantilever with an alternating force at its end.

The level is the moment at the clamp over the yield moment. At the distance `PLACE`*length from the
force, the moment is level*PLACE, so each region ends where that meets a corner of the law.
"""

from collections.abc import Iterator
from typing import NamedTuple

import sympy

from symplast.algebra.compact import compact
from symplast.derivation import Equation, Step
from symplast.engines.regions.cyclic.body import Phase, Region, Split, Tip, corner_event
from symplast.engines.regions.cyclic.forms import LEVEL
from symplast.engines.regions.cyclic.law import ONE, STRESS, ZERO, CyclicLaw, power_of
from symplast.engines.regions.sections.branches import Properties
from symplast.engines.regions.sections.constants import assume_positive
from symplast.engines.regions.sections.naming import named
from symplast.engines.regions.sections.powers import terms_of
from symplast.errors import OutOfReach

X, PLACE = sympy.Symbol("x"), sympy.Symbol("<place>")
STIFFER = (
    "at the elastic limit, a section that yields would bend less than one that does not; "
    "lower the area ratio"
)


class Reach(NamedTuple):
    """The curvature in the moment `STRESS`, from the moment `start` on. None is a flat skeleton."""

    start: sympy.Expr
    state: str
    event: str
    elastic: sympy.Expr
    plastic: sympy.Expr | None


class Cantilever:
    """Flanges stay elastic up to the stress `limit`. There they have their area over `ratio`."""

    title = "The steady loop of a cantilever"
    load, conjugate, letter = "Q", "delta", "q"
    notes: tuple[str, ...] = (
        "delta is the deflection under the force, and delta_p its excess over that of a beam that "
        "stays elastic. epsilon is the strain of the stretched flange at the clamp.",
    )

    def __init__(
        self,
        law: CyclicLaw,
        constants: Properties,
        length: sympy.Expr,
        limit: sympy.Expr | None,
        ratio: sympy.Expr,
    ) -> None:
        self.law, self.ledger, self.length, self.ratio = law, law.ledger, length, ratio
        assume_positive(law.ledger, (length, ratio, limit or ONE))
        moment = named(law.ledger, "M_y", constants.yield_moment)
        self.curvature = named(law.ledger, "kappa_y", law.strain / constants.top)
        self.unit = moment / length
        self.reaches = tuple(self._reaches(limit))
        self.phases = tuple(Phase(r.start, r.event, r.plastic is None) for r in self.reaches)
        self.opening = tuple(self._statics(moment))

    def _statics(self, moment: sympy.Expr) -> Iterator[Step]:
        sigma, epsilon, force = sympy.symbols("sigma epsilon Q")
        stress, bending = force * X / moment, self.ledger.symbol("kappa") / self.curvature
        yield Step(
            "At the distance x from the force Q, the two flanges carry the moment Q*x as a couple. "
            "Plane sections stay plane. So the stretched flange has",
            (
                Equation(sigma / self.law.stress, stress),
                Equation(epsilon / self.law.strain, bending),
            ),
        )
        if self.ratio != 1:
            yield Step(
                "The part of the beam that stays elastic has flanges of another area, and there",
                (Equation(sigma / self.law.stress, self.ratio * stress),),
            )

    def _reaches(self, limit: sympy.Expr | None) -> Iterator[Reach]:
        ledger, arcs = self.ledger, self.law.arcs
        elastic = arcs[1].start if len(arcs) > 1 else ZERO
        elastic = elastic if limit is None else limit / self.law.stress
        start = compact(elastic / self.ratio)
        first = sum(ledger.decide(start - arc.start) >= 0 for arc in arcs[1:])
        if start != 0:
            yield Reach(ZERO, "elastic", "", self.ratio * STRESS, ZERO)
        for number, arc in enumerate(arcs[first:], first):
            begins = start if number == first else arc.start
            event = corner_event(1 if number == first else number, "the section at the clamp")
            state = f"yielding, past corner {number}" if number > 1 else "yielding"
            plastic = None if arc.strain is None else arc.strain - STRESS
            # A curvature that dropped at the border could make the deflection fall with the load.
            if number == first and self.ratio != 1 and arc.strain is not None:
                jump = arc.strain.xreplace({STRESS: start}) - elastic
                if ledger.decide(jump) < 0:
                    raise OutOfReach(STIFFER)
            yield Reach(begins, state, event, STRESS, plastic)

    def tip(self, phase: int) -> Tip:
        reaches = self.reaches[: phase + 1]
        borders = {
            sympy.Symbol(f"<border {k}>"): reach.start / LEVEL
            for k, reach in enumerate(reaches[1:], 1)
        }
        places, moment = [ZERO, *borders, ONE], {STRESS: LEVEL * PLACE}
        elastic, plastic = (
            [sympy.sympify(getattr(reach, part)).xreplace(moment) for reach in reaches]
            for part in ("elastic", "plastic")
        )
        unit = self.curvature * self.length**2
        bent = deflections(elastic, places), deflections(plastic, places)
        shapes = [Split.of(unit, *parts) for parts in zip(*bent, strict=True)]
        linear, rest = (_at(part[0], ZERO) for part in bent)
        virgin = _at(deflections([self.ratio * LEVEL * PLACE], [ZERO, ONE])[0], ZERO)
        clamp = Split.of(self.law.strain, _at(elastic[-1], ONE), _at(plastic[-1], ONE))
        outputs = {
            "delta": Split.of(unit, linear, rest),
            "delta_p": Split.of(unit, linear - virgin, rest),
            "epsilon": clamp,
        }
        along = {PLACE: X / self.length}
        regions = tuple(
            Region(reach.state, low * self.length, high * self.length, shape.replaced(along))
            for reach, shape, low, high in zip(reaches, shapes, places, places[1:], strict=False)
        )
        curvatures = [a + b for a, b in zip(elastic, plastic, strict=True)]
        steps = tuple(self._steps(regions, [c.xreplace(along) for c in curvatures]))
        return Tip(outputs, clamp.unit * clamp.plastic, borders, regions, steps)

    def _steps(self, regions: tuple[Region, ...], curvatures: list[sympy.Expr]) -> Iterator[Step]:
        names = ["v"] if len(regions) == 1 else [f"v_{k + 1}" for k in range(len(regions))]
        unknowns = [sympy.Function(self.ledger.symbol(name).name)(X) for name in names]
        yield Step(
            "At the tip of a loop each section is on the skeleton curve. The deflection then obeys",
            tuple(
                Equation(v.diff(X, 2), self.curvature * curvature)
                for v, curvature in zip(unknowns, curvatures, strict=True)
            ),
        )
        joined = ", and both are continuous from zone to zone" if len(regions) > 1 else ""
        yield Step(
            f"Deflection and slope vanish at the clamp{joined}. Integrating twice gives",
            tuple(Equation(v, r.deflection.whole) for v, r in zip(unknowns, regions, strict=True)),
        )


def deflections(curvatures: list[sympy.Expr], places: list[sympy.Expr]) -> list[sympy.Expr]:
    """Solve v'' = curvature in each region, and match it to the next one, from the clamp on."""
    found: list[sympy.Expr] = []
    value = slope = ZERO
    for curvature, low, high in reversed([*zip(curvatures, places, places[1:], strict=False)]):
        turning = _primitive(curvature)
        turning += slope - _at(turning, high)
        shape = _primitive(turning)
        shape += value - _at(shape, high)
        found.insert(0, shape)
        value, slope = _at(shape, low), _at(turning, low)
    return found


def _primitive(formula: sympy.Expr) -> sympy.Expr:
    terms = terms_of(formula, LEVEL, PLACE).items()
    parts = []
    for monomial, factor in terms:
        rest, power = monomial.as_independent(PLACE, as_Add=False)
        raised = power_of(power) + 1
        parts.append(factor * rest * PLACE**raised / raised)
    return sympy.Add(*parts)


def _at(formula: sympy.Expr, place: sympy.Expr) -> sympy.Expr:
    """All exponents are positive, which SymPy cannot know."""
    if place == 0:
        return terms_of(formula, PLACE).get(ONE, ZERO)
    return formula.xreplace({PLACE: place})

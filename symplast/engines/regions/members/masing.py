"""A section with a curved moment-curvature relation, which reverses by Masing's rule.

After a reversal the section follows its first curve at twice the size, until it comes back to where
the loop began. From there it goes on as if the loop had never been.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import sympy

from symplast.engines.regions.matching.events import at_zero
from symplast.engines.regions.matching.ledger import Ledger
from symplast.engines.regions.matching.waves import Waves
from symplast.engines.regions.members.bends import Bend
from symplast.engines.regions.members.ladder import Behaviour, Ladder, Limit, Rung
from symplast.engines.regions.members.line import Span
from symplast.engines.regions.sections import GAUGE, Curve, bending_curve
from symplast.errors import OutOfReach
from symplast.model import RambergOsgood, SectionBeam

CLOSED_FORM = "; a sandwich section of a bilinear or multilinear material has one"
REVERSAL = (
    "fibres may yield in reverse, which has no closed form for this section under an axial force "
    f"or with isotropic hardening{CLOSED_FORM}"
)


@dataclass(frozen=True)
class Turn:
    """Where the moment stopped, on the branch with this index, and the bends that it left."""

    moment: Waves
    sense: int
    index: int
    bends: tuple[Bend, ...]
    axial: sympy.Expr


Turns = tuple[Turn, ...]


class Solid:
    """The behaviour of one member under a constant axial force, in units of its yield value."""

    def __init__(self, ledger: Ledger, span: Span, axial: sympy.Expr) -> None:
        member, section = span.member, span.section
        assert section
        assert isinstance(member, SectionBeam)
        self.span, self.axial, self.section = span, axial, section
        self.curves = {
            sense: bending_curve(
                ledger, member.section, member.material, axial, sense * span.turned
            )
            for sense in (1, -1)
        }
        self.reverses = axial == 0 and getattr(member.material, "hardening", "") != "isotropic"
        self.reverses |= axial == 0 and getattr(member.material, "Et", None) == 0

    def behaviour(self, turns: Turns) -> Behaviour:
        down, up = (list(self._climb(turns, sense)) for sense in (-1, 1))
        flexibility = sympy.Integer(self.section.elastic)
        rest = Rung(
            "",
            lambda _: turns,
            slope=flexibility,
            offset=turns[-1].moment * -flexibility if turns else Waves(),
            bends=turns[-1].bends if turns else (),
        )
        ladder = Ladder(
            gain=1 / self.span.strength,
            shift=sympy.S.Zero,
            rungs=(*(rung for _, rung in down[::-1]), rest, *(rung for _, rung in up)),
            thresholds=tuple(threshold for threshold, _ in (*down[::-1], *up)),
            rest=len(down),
            bending=self.span.strength * self.span.flexibility,
        )
        limits = [
            Limit(sense, self.span.strength * curve.limits[-1], self._lever(curve))
            for sense, curve in self.curves.items()
            if not curve.refusal and not curve.limits[-1].is_infinite
        ]
        return Behaviour(sympy.S.Zero, (ladder,), tuple(limits))

    def _lever(self, curve: Curve) -> Callable[[], sympy.Expr]:
        """The strain of the axis for a unit of curvature, as the section becomes fully plastic."""

        def lever() -> sympy.Expr:
            section = self.section
            if not curve.branches:
                if self.axial != 0 or section.top != section.bottom:
                    raise OutOfReach(
                        "how much a hinge in a rigid-plastic section lengthens is not derived"
                    )
                return sympy.S.Zero
            ratio = at_zero(curve.branches[-1].strain / curve.branches[-1].curvature, GAUGE)
            return ratio * section.stress * section.inertia / section.yield_moment

        return lever

    def _climb(self, turns: Turns, sense: int) -> Iterator[tuple[Waves, Rung]]:
        """Each threshold in one sense, with the rung beyond it."""
        if not turns:
            yield from self._along((), sense, 0, None)
        elif turns[-1].sense == sense:
            yield from self._along(turns[:-1], sense, turns[-1].index, turns[-1].moment)
        elif self.reverses:
            yield from self._along(turns, sense, 0, None)
        else:
            reach = self.curves[1].limits[0] + self.curves[-1].limits[0]
            yield turns[-1].moment + sense * reach, _barred("yields in reverse", sense, REVERSAL)

    def _along(
        self, below: Turns, sense: int, first: int, entry: Waves | None
    ) -> Iterator[tuple[Waves, Rung]]:
        curve, scale = self.curves[sense], 2 if below else 1
        origin, past = (below[-1].moment, below[-1].bends) if below else (Waves(), ())
        unit = self.section.stress / self.section.modulus
        for index in range(first, below[-1].index + 1 if below else len(curve.branches)):
            branch, gain = curve.branches[index], sympy.Rational(sense, scale)
            live = Bend(
                replace(
                    branch, strain=(branch.strain - self.axial * int(self.section.elastic)) * unit
                ),
                curve.limits[index : index + 2],
                origin * -gain,
                weight=sense * scale * self.span.strength * self.span.flexibility,
                scale=scale,
            )

            def remember(moment: Waves, live: Bend = live, index: int = index) -> Turns:
                left = replace(live, driver=live.driver + moment * gain)  # noqa: B023
                return (*below, Turn(moment, sense, index, (*past, left), self.axial))

            state = branch.state + (" in reverse" if below else "")
            threshold = origin + sense * scale * curve.limits[index]
            yield (
                threshold if entry is None or index > first else entry,
                Rung(state, remember, sense, bends=past, live=live, gain=gain),
            )
        if len(below) > 1:
            yield from self._along(below[:-2], sense, below[-2].index, below[-2].moment)
        elif below:
            yield from self._along((), sense, below[0].index, below[0].moment * -1)
        elif curve.refusal:
            yield (
                Waves.polynomial(sense * curve.limits[-1]),
                _barred("yields", sense, curve.refusal),
            )


def elastic_only(span: Span, axial: sympy.Expr, why: str) -> Behaviour:
    """A section that has a closed form only until one of its extreme fibres yields."""
    section, member = span.section, span.member
    assert section
    assert isinstance(member, SectionBeam)
    refusal = (
        f"yielding spreads through the section of {span.name} {why}, which has no closed form"
        + CLOSED_FORM
    )
    if isinstance(member.material, RambergOsgood):
        raise OutOfReach(refusal)
    ladders, edge = [], Waves.polynomial(sympy.S.One)
    for fibre, distance in (("top", -section.top), ("bottom", section.bottom)):
        gain = span.turned * distance * section.yield_moment / (section.inertia * section.stress)
        rungs = (
            _barred(f"{fibre} fibre yields in compression", -1, refusal),
            Rung("", lambda _: ()),
            _barred(f"{fibre} fibre yields in tension", 1, refusal),
        )
        ladders.append(Ladder(gain / span.strength, axial, rungs, (edge * -1, edge), 1))
    return Behaviour(span.flexibility * int(section.elastic), tuple(ladders) * section.yields)


def _barred(state: str, flow: int, refusal: str) -> Rung:
    return Rung(state, lambda _: (), flow, refusal=refusal)

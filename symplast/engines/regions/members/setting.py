"""What stays the same from one reversal to the next: the loads, the statics and the laws."""

from dataclasses import dataclass

import sympy

from symplast.algebra.compact import compact
from symplast.engines.regions.course import Course
from symplast.engines.regions.matching.newton import sign
from symplast.engines.regions.matching.system import placeholder
from symplast.engines.regions.matching.waves import Waves
from symplast.engines.regions.members.actions import Actions
from symplast.engines.regions.members.flanges import sandwich
from symplast.engines.regions.members.ladder import Behaviour
from symplast.engines.regions.members.line import Line
from symplast.engines.regions.members.masing import CLOSED_FORM, Solid, elastic_only
from symplast.engines.regions.members.past import Hinge, Past, Piece
from symplast.errors import OutOfReach
from symplast.model import PowerLaw, RambergOsgood, Sandwich, SectionBeam


@dataclass(frozen=True)
class Condition:
    """That `left` equals `right`, and what that says to a reader."""

    text: str
    left: sympy.Expr
    right: sympy.Expr = sympy.S.Zero

    @property
    def equation(self) -> sympy.Expr:
        return self.left - self.right


class Setting:
    """`statics` holds each span's moment of the loads and reactions about the straight axis.

    It is a polynomial in the position, with the unknown values `ends` at the span's ends. `thrust`
    holds the factor of the deflection in the moment: the axial force, in the line's units.
    """

    def __init__(self, line: Line, past: Past, course: Course) -> None:
        self.line, self.past, self.course, self.ledger = line, past, course, line.ledger
        self.actions = Actions(line, course.acting)
        self.ends: list[sympy.Symbol] = []
        self.statics: list[Waves] = []
        for k, span in enumerate(line.spans):
            left, right = (
                placeholder("m", f"{side}{k + 1}" if len(line.spans) > 1 else side) for side in "lr"
            )
            a, b, load = span.start, span.end, self.actions.spread[span.name]
            slope = (right - left) / (b - a)
            self.ends += [left, right]
            self.statics.append(
                Waves.polynomial(
                    left - slope * a + load * a * b / 2, slope - load * (a + b) / 2, load / 2
                )
            )
        unit = line.length**2 / line.stiffness * int(line.model.second_order)
        self.thrust = [line.tidy(force * unit) for force in self.actions.axial]
        self.tried: set[frozenset[Hinge]] = set()
        self._solids: dict[int, Solid] = {}
        self.behaviours = [self._behaviour(piece) for piece in past.pieces]

    def _behaviour(self, piece: Piece) -> Behaviour:
        line, span = self.line, self.line.spans[piece.span]
        if not isinstance(span.member, SectionBeam) or span.section is None:
            return Behaviour(span.flexibility)
        axial = line.tidy(
            self.actions.axial[piece.span] / (span.section.area * span.section.stress)
        )
        if self.ledger.is_constant(axial):
            axial = (
                self.ledger.name("n", axial, 2) if sign(self.ledger.number(axial)) else sympy.S.Zero
            )
        curved = isinstance(span.member.material, PowerLaw | RambergOsgood)
        if isinstance(span.member.section, Sandwich) and not curved:
            return sandwich(self.ledger, span, axial, piece.memory)
        turns = piece.memory[0] if piece.memory else ()
        why = "while its axial force changes" if not self.ledger.is_constant(axial) else ""
        why = (
            "while its axial force acts on the deflection" if self.thrust[piece.span] != 0 else why
        )
        if turns and (why or sign(self.ledger.number(turns[0].axial - axial))):
            raise OutOfReach(
                f"in leg {self.course.number} the axial force of {span.name} changes after its "
                f"section has yielded, which has no closed form{CLOSED_FORM}"
            )
        if why or not span.section.yields:
            return elastic_only(span, axial, why)
        if piece.span not in self._solids:
            self._solids[piece.span] = Solid(self.ledger, span, axial)
        return self._solids[piece.span].behaviour(turns)

    def shear_conditions(self) -> list[Condition]:
        """The balance of forces across the line at each node that is free to move across it."""
        return [
            Condition(f"forces balance at {node}", self.reaction(k))
            for k, node in enumerate(self.line.nodes)
            if not self.line.holds(node)[1]
        ]

    def reaction(self, k: int) -> sympy.Expr:
        """What a support must add across the line at the node with this index."""
        spans, total = self.line.spans, -self.actions.force[self.line.nodes[k]]
        if k < len(spans):
            total += self.statics[k].slope(spans[k].start)
        if k:
            total -= self.statics[k - 1].slope(spans[k - 1].end)
        return compact(total)

    def joined(self, k: int) -> list[tuple[int, int]]:
        """The spans that turn with a node, each with 0 if it starts there and 1 if it ends."""
        spans, node = self.line.spans, self.line.nodes[k]
        sides = [(k - 1, 1)] * (k > 0) + [(k, 0)] * (k < len(spans))
        return [(j, side) for j, side in sides if node not in spans[j].member.release]

"""The members as spans of one straight line, and the units that make it dimensionless."""

from dataclasses import dataclass
from itertools import pairwise

import sympy

from symplast.algebra.compact import compact, size, symbols_in
from symplast.engines.regions.matching.ledger import Ledger
from symplast.engines.regions.matching.newton import sign
from symplast.engines.regions.sections import Properties, properties
from symplast.errors import OutOfReach
from symplast.model import Bar, Beam, Force, Model, Rigid, SectionBeam

NOT_A_LINE = (
    "members whose yielding spreads have a closed form where they lie end to end in one straight "
    "line; for a frame, use beams with EI and Mp"
)


@dataclass(frozen=True)
class Span:
    """A member from the node `left`, at `start`, to `right`. `turned` is -1 if it is drawn back.

    `flexibility` is the line's unit of stiffness over the member's, and `strength` is the member's
    yield moment in the line's unit.
    """

    name: str
    member: Beam | Rigid | SectionBeam
    left: str
    right: str
    start: sympy.Expr
    end: sympy.Expr
    turned: int
    section: Properties | None
    flexibility: sympy.Expr
    strength: sympy.Expr


class Line:
    """Positions are fractions of `length`. Moments are in units of `moment`, the first yield moment
    of the first member with a section, and curvatures in units of `curvature`, the one at which
    that member yields. Deflections are to the left of the `axis`.
    """

    def __init__(self, ledger: Ledger, model: Model) -> None:
        self.ledger, self.model = ledger, model
        self.nodes = _chain(ledger, model)
        first, last = (model.nodes[node] for node in (self.nodes[0], self.nodes[-1]))
        dx, dy = (b - a for a, b in zip(first, last, strict=True))
        length = compact(ledger.sqrt(dx**2 + dy**2))
        self.length = ledger.name("L", length, 4)
        self.axis = compact(dx / length), compact(dy / length)
        positions: dict[str, sympy.Expr] = {}
        for node in self.nodes:
            along, across = self.components(
                *(a - b for a, b in zip(model.nodes[node], first, strict=True))
            )
            if sign(ledger.number(across / length)):
                raise OutOfReach(NOT_A_LINE)
            positions[node] = ledger.name(f"xi_{len(positions)}", along / length, 4)
        by_ends = {frozenset((m.first, m.second)): name for name, m in model.members.items()}
        names = [by_ends[frozenset(pair)] for pair in pairwise(self.nodes)]
        sections = {
            name: properties(ledger, member.section, member.material)
            for name in names
            if isinstance(member := model.members[name], SectionBeam)
        }
        unit = next(
            (each for each in sections.values() if each.yields), next(iter(sections.values()))
        )
        self.stiffness, self.squash = unit.modulus * unit.inertia, unit.area * unit.stress
        self.moment = ledger.name("M_y", unit.yield_moment, 2)
        exact = ledger.plain(unit.yield_moment / self.stiffness, ledger.entries, 6)
        self.curvature = ledger.name("kappa_y", exact, 2)
        self.notation = (
            ledger.reserve("xi"),
            *(sympy.Function(ledger.symbol(f).name) for f in ("m", "eta")),
        )
        self.spans: list[Span] = []
        for name, (left, right) in zip(names, pairwise(self.nodes), strict=True):
            member, section = model.members[name], sections.get(name)
            assert not isinstance(member, Bar)
            if ledger.decide(positions[right] - positions[left], strict=True) <= 0:
                raise OutOfReach(NOT_A_LINE)
            stiffness = (
                section.modulus * section.inertia if section else getattr(member, "EI", sympy.oo)
            )
            strength = section.yield_moment / unit.yield_moment if section else sympy.S.One
            self.spans.append(
                Span(
                    *(name, member, left, right, positions[left], positions[right]),
                    turned=1 if member.first == left else -1,
                    section=section,
                    flexibility=self._ratio("f", self.stiffness / stiffness),
                    strength=self._ratio("mu", strength),
                )
            )
        self._refuse_redundant_if_rigid()

    @property
    def is_rigid(self) -> bool:
        """Whether no member has an elastic range."""
        spans = self.spans
        return not any(s.section.elastic if s.section else s.flexibility != 0 for s in spans)

    @property
    def is_pulled(self) -> bool:
        """Whether any load acts along the line."""
        forces = (load for load in self.model.loads if isinstance(load, Force))
        return any(self.components(force.Fx, force.Fy)[0] != 0 for force in forces)

    def _refuse_redundant_if_rigid(self) -> None:
        held = sum(sum(self.holds(node)[1:]) for node in self.nodes)
        if self.is_rigid and held - sum(len(span.member.release) for span in self.spans) > 2:
            raise OutOfReach(
                "statics does not fix the moments in an indeterminate beam that is rigid until it "
                "yields; give its material a modulus E, or use beams with EI and Mp"
            )

    def _ratio(self, name: str, formula: sympy.Expr) -> sympy.Expr:
        return self.ledger.name(name, self.ledger.plain(formula, self.ledger.entries, 4), 2)

    def components(self, x: sympy.Expr, y: sympy.Expr) -> tuple[sympy.Expr, sympy.Expr]:
        """A vector along the line and across it."""
        c, s = self.axis
        return compact(c * x + s * y), compact(c * y - s * x)

    def holds(self, node: str) -> tuple[bool, bool, bool]:
        """Whether a support holds the node along the line, across it, and against turning."""
        held = self.model.supports.get(node, ())
        x, y = "ux" in held, "uy" in held
        if x != y and 0 not in self.axis:
            raise OutOfReach(
                f"the support at {node} slides at an angle to the members, which couples "
                "stretching with bending; lay the members along x or y"
            )
        return (y, x, "rz" in held) if self.axis[0] == 0 else (x, y, "rz" in held)

    def unit(self, formula: sympy.Expr) -> sympy.Expr:
        """A formula whose constant factor has its units written out if a parameter then cancels."""
        parts = sympy.Mul.make_args(formula)
        factor = sympy.Mul(
            *(x for x in parts if x.as_base_exp()[0].is_Atom and self.ledger.is_constant(x))
        )
        units = symbols_in(self.curvature * self.moment * self.length)
        written = compact(self.ledger.unfolded(factor, map(str, units)))
        lost = (symbols_in(factor) & self.ledger.sample.keys()) - symbols_in(written)
        return formula / factor * written if lost and size(written) <= size(factor) + 2 else formula

    def tidy(self, formula: sympy.Expr) -> sympy.Expr:
        """A product of units and loads, with the units written out where they cancel."""
        return self.ledger.plain(formula, self.ledger.entries, 0)


def _chain(ledger: Ledger, model: Model) -> list[str]:
    """The nodes in order: the way that all members are drawn, or else rightwards or upwards."""
    neighbours: dict[str, list[str]] = {}
    for name, member in model.members.items():
        if isinstance(member, Bar) or getattr(member, "Mp", None) is not None:
            raise OutOfReach(
                f"[members] {name}: a bar or a beam with Mp cannot stand beside members whose "
                "yielding spreads; give it a section and a material"
            )
        neighbours.setdefault(member.first, []).append(member.second)
        neighbours.setdefault(member.second, []).append(member.first)
    ends = [node for node, others in neighbours.items() if len(others) == 1]
    if len(ends) != 2 or any(len(others) > 2 for others in neighbours.values()):
        raise OutOfReach(NOT_A_LINE)
    chain = [
        min(ends, key=lambda node: [round(float(ledger.number(x)), 12) for x in model.nodes[node]])
    ]
    while following := [node for node in neighbours[chain[-1]] if node not in chain]:
        chain += following
    if len(chain) != len(model.members) + 1:
        raise OutOfReach(NOT_A_LINE)
    backwards = all(chain.index(m.first) > chain.index(m.second) for m in model.members.values())
    return chain[::-1] if backwards else chain

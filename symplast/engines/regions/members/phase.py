"""A line of members with its past, and one arrangement of its regions."""

from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import sympy
from flint import arb

from symplast.algebra.compact import symbols_in
from symplast.derivation import Step
from symplast.engines.regions.course import Course
from symplast.engines.regions.matching.events import Event
from symplast.engines.regions.matching.ledger import Ledger, Values
from symplast.engines.regions.matching.newton import ZERO, sign
from symplast.engines.regions.matching.solution import Solution
from symplast.engines.regions.matching.system import Formulas, Point, Role
from symplast.engines.regions.matching.tracing import Place
from symplast.engines.regions.members.actions import TIED
from symplast.engines.regions.members.assembly import assembled, guess_of
from symplast.engines.regions.members.demands import Demands
from symplast.engines.regions.members.equations import Equations
from symplast.engines.regions.members.freezing import frozen
from symplast.engines.regions.members.hinges import limit_of, ripe_hinges
from symplast.engines.regions.members.layout import Patch, Stretch, at_rest, read_layout
from symplast.engines.regions.members.line import Line
from symplast.engines.regions.members.past import Hinge, Past, virgin
from symplast.engines.regions.members.preamble import general_steps
from symplast.engines.regions.members.report import report_of
from symplast.engines.regions.members.responses import forces_of, lengthening, quantities_of
from symplast.engines.regions.members.scales import scale_of
from symplast.engines.regions.members.setting import Setting
from symplast.engines.regions.members.stability import stability_margin
from symplast.engines.regions.protocol import Happening, Report
from symplast.errors import OutOfReach
from symplast.model import Model

SLACK = arb(10) ** -14
BUCKLES = "the axial force exceeds the elastic critical load, beyond which no state is stable"


@dataclass(frozen=True)
class Members:
    """The body that a line of members is to the walk."""

    line: Line
    past: Past

    @staticmethod
    def of(ledger: Ledger, model: Model) -> "Members":
        return Members(line := Line(ledger, model), virgin(line))

    @property
    def has_yielded(self) -> bool:
        return self.past.has_yielded

    @property
    def is_rigid(self) -> bool:
        return self.line.is_rigid

    def scale(self, name: str) -> tuple[str, sympy.Expr]:
        return scale_of(self.line, name)

    def steps(self) -> Sequence[Step]:
        return general_steps(self.line)

    def phase(self, course: Course) -> "Arrangement":
        setting, number, past = (
            Setting(self.line, self.past, course),
            self.line.ledger.number,
            self.past,
        )
        near = {end.name: number(past.constants.get(end, sympy.S.Zero)) for end in setting.ends}
        near |= {symbol.name: number(value) for symbol, value in course.starts.items()}
        values = setting.ledger.at(near)
        stretches = [
            Stretch(piece.span, number(piece.start), number(piece.end), moment, values)
            for piece, moment in zip(past.pieces, past.moments, strict=True)
        ]
        return Arrangement(
            setting, at_rest(setting), (), ripe_hinges(setting, values), near, stretches
        )


class Arrangement:
    """A layout, with those of the `ripe` hinges that turn. `near` and `stretches` are guesses.

    The axial forces of the `slack` spans are left out of their equations.
    """

    def __init__(
        self,
        setting: Setting,
        patches: Sequence[Patch],
        hinges: Sequence[Hinge],
        ripe: Sequence[Hinge],
        near: Point,
        stretches: Sequence[Stretch],
        slack: Sequence[int] = (),
    ) -> None:
        self.setting, self.ledger, self.patches, self.ripe = setting, setting.ledger, patches, ripe
        self.near, self.stretches = near, stretches
        self.signs = self._signs(self.ledger.at(near))
        self.bent = bent = setting.past.has_yielded or any(x != 0 for x in setting.actions.bending)
        sides = [side * (bent and k not in slack) for k, side in enumerate(self.signs)]
        self.equations = equations = Equations(setting, patches, hinges, sides, near)
        spreads = any(rung.flow for shape in equations.shapes for _, rung in shape.region.states)
        self.flows = spreads or bool(hinges)
        if not bent and -1 in self.signs and spreads:
            raise OutOfReach(
                "a straight column yields in compression, where it may bend at any load"
            )
        quantities, forces = quantities_of(equations), forces_of(equations)
        first, last = setting.actions.anchors[0], setting.actions.anchors[-1]
        tied = [lengthening(equations, k) / setting.line.length for k in range(first, last)]
        self.system, self.tying = assembled(equations, quantities, tied)
        self.guess = guess_of(equations, self.system, stretches)
        defined = self.system.defined
        self.quantities: Mapping[str, sympy.Expr] = {
            name: x.xreplace(defined) for name, x in quantities.items()
        }
        self.forces: Mapping[str, sympy.Expr] = {
            name: x.xreplace(defined) for name, x in forces.items()
        }
        self._tied = [x.xreplace(defined) for x in tied]
        gauges = [unknown for unknown in self.system.unknowns if unknown.role is Role.GAUGE]
        self.demands = Demands(equations, defined, gauges)
        past, self.stability = setting.past, None
        self.known: Sequence[sympy.Expr] = [
            *(p.start for p in past.pieces),
            *past.constants.values(),
            *(c for _, c in past.gauges),
        ]
        self.thrust = [force.xreplace(defined) for force in setting.thrust]
        if -1 in self.signs and not all(map(self.ledger.is_constant, setting.thrust)) and not slack:
            self.stability = stability_margin(
                setting, self.signs, near, equations.numbers
            ).xreplace(defined)

    def _signs(self, values: Values) -> tuple[int, ...]:
        return tuple(sign(values(force)) for force in self.setting.thrust)

    def _solved(self, point: Point) -> tuple[Point, list[Stretch]]:
        values = self.ledger.at(point)
        full = point | {
            symbol.name: values(formula) for symbol, formula in self.system.defined.items()
        }
        values = self.ledger.at(full)
        regions = ((shape.region, shape.moment) for shape in self.equations.shapes)
        return full, [
            Stretch(r.span, values(r.start), values(r.end), moment, values) for r, moment in regions
        ]

    def revised(self, point: Point) -> "Arrangement | None":
        setting, equations, (full, stretches) = self.setting, self.equations, self._solved(point)
        values, hinges = stretches[0].values, list(equations.hinges)
        carried = {name: full[name] for name in self.near}
        if self._signs(values) != self.signs:
            return Arrangement(setting, self.patches, hinges, self.ripe, carried, stretches)
        excess = {h: values(self._excess(h)) for h in self.ripe if h not in hinges}
        if closing := [hinge for hinge, turn in equations.turns.items() if full[turn.name] < -ZERO]:
            hinges.remove(closing[0])
        elif excess and max(excess.values()) > ZERO:
            hinges.append(max(excess, key=excess.__getitem__))
        elif (
            patches := read_layout(setting, stretches)
        ) != self.patches or not equations.identities_hold(full):
            return Arrangement(setting, patches, hinges, self.ripe, carried, stretches)
        elif any(sign(values(x)) for x in self._tied):
            raise OutOfReach(f"yielding lengthens the axis, and {TIED}")
        else:
            return None
        return Arrangement(setting, at_rest(setting), hinges, self.ripe, carried, stretches)

    def _excess(self, hinge: Hinge) -> sympy.Expr:
        site = hinge.sites[0]
        shapes = (s for s in self.equations.shapes if s.region.span == site.span)
        number = self.ledger.number(site.start) - ZERO
        moment = next(shape for shape in shapes if shape.region.numbers[1] > number).moment
        return -limit_of(self.setting, site, hinge.limit).margin(moment)(site.start)

    def alternatives(self) -> Iterator["Arrangement"]:
        """The last hinge may have made a mechanism in which an earlier one would turn back."""
        hinges, setting = self.equations.hinges, self.setting
        for dropped in hinges[:-1]:
            if (kept := frozenset(hinges) - {dropped}) not in setting.tried:
                setting.tried.add(kept)
                others = [hinge for hinge in hinges if hinge != dropped]
                yield Arrangement(
                    setting, at_rest(setting), others, self.ripe, self.near, self.stretches
                )

    def watch(self, place: Place) -> dict[Hashable, arb]:
        margins = self.demands.at(place)
        for k, (force, side) in enumerate(zip(self.thrust, self.signs, strict=True)):
            if side and not self.ledger.is_constant(force):
                number = self.equations.thrusts[k].number
                margins["slack", k] = (
                    (place.here(number) / SLACK).log() if number else place.here(side * force)
                )
        if self.stability is not None:
            margins["buckling"] = place.here(self.stability)
        return margins

    def happening(self, key: Hashable, place: Place) -> Happening:
        if key == "buckling":
            return Happening("the line buckles", Event(self.stability), refusal=BUCKLES)
        assert isinstance(key, tuple)
        if key[0] != "slack":
            return self.demands.happening(key, place)
        substitute = None
        if self.equations.sides[key[1]]:
            full, stretches = self._solved(place.point)
            slack = [k for k, force in enumerate(self.thrust) if abs(place.here(force)) < SLACK]
            patches, near = (
                read_layout(self.setting, stretches),
                {name: full[name] for name in self.near},
            )
            substitute = Arrangement(
                self.setting, patches, self.equations.hinges, self.ripe, near, stretches, slack
            )
        event = Event(self.thrust[key[1]])
        return Happening("the axial force is zero", event, commits=True, substitute=substitute)

    def margins(self, place: Place) -> Sequence[sympy.Expr]:
        stable = (
            [] if self.stability is None or not symbols_in(self.stability) else [self.stability]
        )
        strength = [] if self.setting.course.by else self.demands.below_limits()
        return [*self.demands.at_ends(place.here), *strength, *stable]

    def report(self, solution: Solution, index: int) -> Report:
        report = report_of(self.equations, self.demands, self.tying, solution, index)
        if not self.bent:
            report = replace(report, steps=[Step("Nothing bends the members.", (), index)])
        if self.stability is None:
            return report
        stable = sympy.Rel(solution.write(self.stability), 0, ">=", evaluate=False)
        return replace(report, throughout=(stable,))

    def committed(self, ending: Formulas, happenings: Sequence[Happening]) -> Members:
        return Members(self.setting.line, frozen(self.equations, self.system, ending, happenings))

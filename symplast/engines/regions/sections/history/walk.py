"""Follow a section through its legs, and write down the stages and the results."""

from dataclasses import replace

import sympy

from symplast.algebra.compact import compact, size
from symplast.derivation import Stage, State, Step
from symplast.engines.regions.matching.newton import sign
from symplast.engines.regions.sections.branches import GAUGE
from symplast.engines.regions.sections.history import steps
from symplast.engines.regions.sections.history.course import (
    ELASTIC,
    PROGRESS,
    ZERO,
    Course,
    Point,
    Stretch,
    numbers,
)
from symplast.engines.regions.sections.history.first import First
from symplast.engines.regions.sections.history.notation import KAPPA, Notation
from symplast.engines.regions.sections.history.targets import Target, ending, linear
from symplast.engines.regions.sections.naming import named, upright
from symplast.engines.regions.sections.spread import AXIS
from symplast.model.history import DIRECTIONS, Leg


class Walk:
    """After `follow`, `unfinished` says why the history was not completed, if it was not."""

    def __init__(self, notation: Notation) -> None:
        self.write, self.ledger, self.shape = notation, notation.ledger, notation.specimen.shape
        self.course: Course = First(notation.specimen, 1, ZERO)
        self.point = Point(ZERO)
        self.stages: list[Stage] = []
        self.steps: list[Step] = []
        self.results: dict[str, State] = {}
        self.ends: dict[int, State] = {}
        self.unfinished = ""

    def follow(self, number: int, leg: Leg) -> None:
        ((name, given),) = leg.targets.items()
        quantity = "moment" if name == "M" else "curvature"
        unit = self.write.yield_moment if name == "M" else self.write.yield_curvature
        if isinstance(given, str):
            target, direction = Target(number, quantity, None), DIRECTIONS[given]
        else:
            target = Target(number, quantity, given / unit)
            if given == 0 and isinstance(self.course, First) and self.course.index >= 0:
                direction = -self.course.direction  # First loading only leads away from zero.
            else:
                direction = self.shape.decide(given / unit - getattr(self.point, quantity))
        if not direction and self.ends:
            self.ends[number] = self.ends[number - 1]
            return
        if direction == -self.course.direction:
            if isinstance(turned := self.course.turned(self.point), str):
                self.unfinished = f"leg {number}: {turned}"
                return
            self.course = turned
        while self._advance(target):
            pass

    def _advance(self, target: Target) -> bool:
        """Go along one stretch, and say whether the leg goes on."""
        course, stretch = self.course, self.course.stretch()
        goal, way = ending(course, stretch, target)
        end = way.progress if goal is None and way else goal
        if stretch.curvature != 0 and (end is None or sign(self.ledger.number(end - course.start))):
            event = way.event if way else "" if goal is None else "end of the leg"
            self._stage(stretch, target, end, event)
        if way and way.event and isinstance(course, First) and course.index < 0:
            self.results["first_yield"] = self._plain(self._state(stretch, way.progress))
        if not stretch.exits and stretch.limit is not sympy.oo:
            self._collapse(stretch, end is None)
        if goal is not None:
            if way and way.closes and way.then:
                course, goal, stretch = way.then, way.then.start, way.then.stretch()
            self.course = replace(course, start=goal)
            self._arrive(stretch, goal, target)
        elif way and way.then:
            self.course = way.then
            return True
        elif way:
            self.unfinished = f"leg {target.number}: {way.refusal}"
        return False

    def _stage(self, stretch: Stretch, target: Target, end: sympy.Expr | None, event: str) -> None:
        write, course, number = self.write, self.course, len(self.stages) + 1
        unit = write.yield_curvature
        if (progress := linear(stretch.curvature, KAPPA / unit)) is not None:
            variable, direction, curvature = KAPPA, course.direction, KAPPA
            start, stop = (self._curvature(stretch, x) for x in (course.start, end or ZERO))
        else:
            variable = progress = self.ledger.reserve(f"s_{number}")
            direction, start, stop = 1, course.start, end
            curvature = self._scaled(stretch.curvature.xreplace({PROGRESS: progress}))
        if self.stages and self.stages[-1].variable == variable:
            start = self.stages[-1].end
        inside = numbers(self.ledger, stretch, course.just_after())
        there = {KAPPA.name: self.ledger.at(inside)(unit * stretch.curvature)}
        gauge = upright(self.ledger, compact(stretch.gauge.xreplace({PROGRESS: progress})), there)
        uses = stretch.moment.count(GAUGE)
        if size(gauge) > 1 and (uses > 2 or (uses and size(gauge) > 2)):
            write.gauges.add((gauge := write.enter(f"xi_{number}", gauge)).name)
        values = {PROGRESS: progress, GAUGE: gauge}
        if stretch.cells[0].high.has(AXIS) or stretch.strain.has(AXIS):
            values[AXIS] = write.enter(f"zeta_{number}", stretch.axis.xreplace(values))
        moment = write.moment(stretch.moment.xreplace(values))
        if stretch.elastic:
            origin = write.moment(stretch.moment.xreplace({PROGRESS: ZERO}))
            stiffness = write.constants.modulus * write.constants.inertia
            moment = origin + stiffness * (KAPPA - self._curvature(stretch, ZERO))
        cells = tuple(cell.replaced(values) for cell in stretch.cells)
        state = write.state(curvature, moment, stretch.strain.xreplace(values), cells)
        if end is None and stretch.limit is not sympy.oo and stretch.moment.has(GAUGE):
            event = "the moment approaches the plastic moment"
        stop = None if end is None else stop
        zones = write.zones(cells)
        self.stages.append(
            Stage(
                target.number, "kappa", variable, start, stop, direction, event, state, zones=zones
            )
        )
        self.steps += steps.of_stage(write, stretch, zones, inside, values, number - 1)

    def _scaled(self, curvature: sympy.Expr) -> sympy.Expr:
        unit, terms = self.write.yield_curvature, sympy.Add.make_args(curvature)
        apart = sympy.Add(*(term for term in terms if term.has(1 / unit)))
        return compact(unit * apart) + unit * (curvature - apart)

    def _curvature(self, stretch: Stretch, progress: sympy.Expr) -> sympy.Expr:
        curvature = self.write.yield_curvature * stretch.curvature.xreplace({PROGRESS: progress})
        return self.write.shortest(curvature)

    def _values(self, stretch: Stretch, progress: sympy.Expr) -> dict[sympy.Expr, sympy.Expr]:
        values = {PROGRESS: progress}
        if not stretch.elastic:
            values[GAUGE] = self.shape.short("g", stretch.gauge.xreplace(values), 2)
            self.write.gauges.add(str(values[GAUGE]))
            values[AXIS] = self.shape.short("z", stretch.axis.xreplace(values), 3)
        return values

    def _state(self, stretch: Stretch, progress: sympy.Expr) -> State:
        values = self._values(stretch, progress)
        cells = tuple(cell.replaced(values) for cell in stretch.cells)
        moment = self.write.moment(stretch.moment.xreplace(values))
        curvature = self._curvature(stretch, progress)
        return self.write.state(curvature, moment, stretch.strain.xreplace(values), cells)

    def _plain(self, state: State) -> State:
        """A result in the user's own symbols, as far as it stays short."""
        short = {k: self.ledger.plain(x, self.ledger.entries, 10) for k, x in state.items()}
        return State(
            {
                name: self.write.shortest(x)
                if x.free_symbols - set(self.ledger.sample)
                else upright(self.ledger, x)
                for name, x in short.items()
            }
        )

    def _collapse(self, stretch: Stretch, endless: bool) -> None:
        if not stretch.moment.has(GAUGE, AXIS):
            self.results.setdefault(
                "collapse", self._plain(self._state(stretch, self.course.start))
            )
        elif endless:
            shape = self.write.specimen.loading(self.course.direction)[0]
            offset = (stretch.axis - shape.centroid).xreplace({GAUGE: ZERO})
            strain = stretch.axis.diff(GAUGE) * self.write.yield_strain / shape.reach
            moment = self.course.direction * self.write.yield_moment * stretch.limit
            state = dict(self._plain(State({**self.stages[-1].formulas, "M": moment})))
            state["kappa"] = self.course.direction * sympy.oo
            if "epsilon_0" in state:
                state["epsilon_0"] = side * sympy.oo if (side := shape.decide(offset)) else strain
            self.results.setdefault("collapse", State(state))

    def _arrive(self, stretch: Stretch, progress: sympy.Expr, target: Target) -> None:
        """The end of a leg. What it leaves for the next gets names."""
        write, number, values = self.write, target.number, self._values(stretch, progress)
        assert target.value is not None
        found = {
            "moment": write.moment(stretch.moment.xreplace(values)),
            "curvature": self._curvature(stretch, progress),
        }
        units = {"moment": write.yield_moment, "curvature": write.yield_curvature}
        found[target.quantity] = compact(target.value * units[target.quantity])
        shown = {**found, "moment": upright(self.ledger, found["moment"])}
        for quantity, letter in (("moment", "M"), ("curvature", "kappa")):
            if quantity != target.quantity:
                found[quantity] = named(self.ledger, f"{letter}_{number}", shown[quantity], 3)
                write.ends.add(str(found[quantity]))
        cells = tuple(cell.replaced(values) for cell in stretch.cells)
        cells = tuple(cell for cell in cells if sign(self.ledger.number(cell.high - cell.low)))
        strain = self.shape.short("e", stretch.strain.xreplace(values))
        curvature, moment = (found[key] / units[key] for key in ("curvature", "moment"))
        self.point = Point(progress, curvature, moment, strain, cells)
        if self.stages and (last := self.stages[-1]).leg == number and last.variable == KAPPA:
            self.stages[-1] = replace(last, end=found["curvature"])
        state = write.state(shown["curvature"], shown["moment"], strain, cells, ends=True)
        if moment == 0 and any(cell.state != ELASTIC for cell in cells):
            state = self.results["residual"] = write.distribution(state, cells)
            self.steps += steps.residual(write, cells, len(self.stages) - 1)
        self.ends[number] = state

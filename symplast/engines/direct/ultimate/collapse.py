"""The collapse load, the state under it, and the ways to that state and from it."""

from collections.abc import Sequence
from dataclasses import replace

from symplast.algebra.conditions import Either
from symplast.algebra.tidy import Writer
from symplast.engines.direct import limit
from symplast.engines.direct.programme import Infeasible, Optimum, Unbounded, solve, spread
from symplast.engines.direct.statics import Statics
from symplast.engines.direct.statics.strengths import hardens
from symplast.engines.direct.ultimate.retracing import (
    Irregular,
    Stretch,
    fixed_hinges,
    regular,
    require_history,
    retraced,
)
from symplast.engines.hinges.course import course_of, dead_course, linear_quantities
from symplast.engines.hinges.elastic import Elastic
from symplast.engines.hinges.sections import yield_conditions
from symplast.engines.hinges.superposition import DEAD, ONE, Snapshot
from symplast.errors import InputError, OutOfReach
from symplast.model import Bar, Leg, Limit, Model, Multilinear, Rise, SectionBeam

# More places than this that yield at once are not all set in motion, to keep the proof short.
MOST_SPREAD = 8
ADVICE = "Derive a [[history]] instead, or [limit] for the collapse load alone"


class Collapse:
    """`loading` is the way from no load to the `state` at collapse; `unloading` leads back to the
    dead load. It is empty where the `obstacle` keeps it from being found.

    `optimum` is that of the `statics`, and `mechanism` the same with its flows spread evenly.
    `motions` could be added to the plastic deformations.
    """

    def __init__(self, model: Model, factor: str, write: Writer) -> None:
        _refuse_laws(model)
        self.model, self.factor, self.write, self.field = model, factor, write, write.field
        self.elastic = elastic = Elastic(model, self.field)
        if elastic.redundant:
            raise OutOfReach(
                f"[members] {elastic.redundant[0]}: it is rigid-plastic and redundant, so there "
                "is no complementary energy to fix its force; give it a modulus E"
            )
        self.surfaces, self.spans = yield_conditions(elastic)
        self.forms = linear_quantities(elastic)
        self.statics = Statics(model, self.field)
        self.optimum = self._optimum()
        few = len(self.optimum.tight) <= MOST_SPREAD
        self.mechanism = spread(self.optimum) if few else self.optimum
        self._require_upper_bound()
        self.eithers: list[Either] = []
        self.motions: list[Snapshot] = []
        unloaded = elastic.snapshot({ONE: self.field.one})
        positions = {(n.site.name, n.sign): x for n, x in self.optimum.positions.items()}
        self.places = [*self.surfaces, *fixed_hinges(self.spans, positions, unloaded)]
        try:
            self.loading = self._history(self._way_back(unloaded))
        except Irregular as fault:
            raise OutOfReach(
                f"{fault}, so the state at collapse depends on the way there. {ADVICE}"
            ) from None
        self.state = self.loading[-1].last
        course = course_of(elastic, self.forms, 2, Leg({factor: 0}), self.state)
        relief = retraced(self.state, course, self.places)
        try:
            self.unloading, self.obstacle = self._history(relief), ""
        except Irregular as fault:
            self.unloading, self.obstacle = [], str(fault)

    def _optimum(self) -> Optimum:
        statics, objective = self.statics, {self.factor: self.field.one}
        loading = statics.loading({self.factor: objective})
        try:
            if self.elastic.has_dead_load():
                solve(self.field, statics.programme({}, {None: statics.loading({})}))
            optimum = solve(self.field, statics.programme(objective, {None: loading}))
            if optimum.value.sign > 0:
                return optimum
        except (Infeasible, Unbounded):
            pass
        try:
            # There is no collapse load, and that analysis can say why.
            limit.derive(self.model, Limit(self.factor))
        except InputError as error:
            raise InputError(str(error).replace("[limit]", "[ultimate]", 1)) from None
        raise OutOfReach("the collapse load cannot be settled at this sample")

    def _require_upper_bound(self) -> None:
        for multiplier in self.mechanism.multipliers.values():
            self.field.require(multiplier)
        for x in self.mechanism.positions.values():
            self.field.require(x)
            self.field.require(1 - x)

    def _way_back(self, unloaded: Snapshot) -> list[Stretch]:
        elastic, one = self.elastic, self.field.one
        dead = elastic.has_dead_load()
        at_rest = elastic.snapshot({ONE: one, DEAD: one}) if dead else unloaded
        course = course_of(elastic, self.forms, 1, Rise(self.factor), at_rest)
        guess = {(name.site.name, name.sign) for name in self.optimum.multipliers}
        live = retraced(at_rest, replace(course, target=self.optimum.value), self.places, guess)
        return [*(retraced(unloaded, dead_course(elastic), self.places) if dead else ()), *live]

    def _history(self, stretches: Sequence[Stretch]) -> list[Stretch]:
        history = regular(stretches, self.spans)
        eithers, motions = require_history(self.write, history, self.spans)
        self.eithers += eithers
        self.motions += motions
        return history


def _refuse_laws(model: Model) -> None:
    for name, member in sorted(model.members.items()):
        if isinstance(member, SectionBeam):
            raise OutOfReach(
                f"[members] {name}: yielding spreads in a member with a section, which only "
                "approaches its plastic moment; give it EI and Mp, or derive a [[history]]"
            )
        law = member.material if isinstance(member, Bar) else None
        if law and (hardens(law) or (isinstance(law, Multilinear) and law.corners[1:])):
            raise OutOfReach(
                f"[members] {name}: it hardens, and the method is for perfect plasticity. {ADVICE}"
            )

"""Take a body through a history, stage by stage."""

from collections.abc import Collection, Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace

import sympy

from symplast.algebra.compact import compact
from symplast.algebra.printing import as_text
from symplast.derivation import Stage, State, Step
from symplast.engines.regions.course import Course, T, course_of, dead_course
from symplast.engines.regions.matching.attempts import Borderline
from symplast.engines.regions.matching.ledger import Ledger
from symplast.engines.regions.matching.newton import sign
from symplast.engines.regions.matching.tracing import Place
from symplast.engines.regions.passage import Passage
from symplast.engines.regions.probing import probe
from symplast.engines.regions.protocol import Body, Phase
from symplast.errors import InputError, OutOfReach
from symplast.model import Model

MOST_STAGES_IN_A_LEG = 40


class WrongWay(Exception):
    """In the leg of this number, the load on a rigid body must change in the other sense."""


class Walk:
    """After `run`, or an `OutOfReach` from it, the attributes hold what was derived.

    The load on a rigid body sets off in the sense of the driven output, but for the legs `turned`.
    """

    def __init__(
        self, ledger: Ledger, model: Model, body: Body, turned: Collection[int] = ()
    ) -> None:
        self.ledger, self.model, self.body, self.turned = ledger, model, body, turned
        names = [*map(str, model.load_variables), *model.outputs]
        self.state = State(dict.fromkeys(names, sympy.S.Zero))
        self.stages: list[Stage] = []
        self.steps: list[Step] = []
        self.results: dict[str, State] = {}
        self.ends: dict[int, State] = {}
        self._rates = [0]

    def run(self) -> None:
        ledger, model = self.ledger, self.model
        unloaded = dict.fromkeys(model.load_variables, sympy.S.Zero)
        quantities = [
            x for load in model.loads for x in vars(load).values() if not isinstance(x, str)
        ]
        if any(quantity.xreplace(unloaded) != 0 for quantity in quantities):
            self._leg(dead_course(ledger, model))
        elif not model.history:
            raise InputError("[[history]] is missing: there is no leg and no dead load to follow")
        else:
            at_rest = self.body.phase(replace(dead_course(ledger, model, "t_0"), dead=sympy.S.Zero))
            self.state = self._at_rest(at_rest)
        for number in range(1, len(model.history) + 1):
            if number > 1 and number - 1 not in self.ends:
                raise InputError(
                    f"[[history]] leg {number - 1} has no end, so no leg can follow it"
                )
            self._leg(course_of(ledger, model, number, self.state, self.body.scale))
            loads = [self.state[variable] for variable in model.load_variables]
            if number in self.ends and self.body.has_yielded and not any(loads):
                self.results["residual"] = self.state

    def _at_rest(self, phase: Phase) -> State:
        zeros = {unknown.symbol: sympy.S.Zero for unknown in phase.system.unknowns}
        tables = (phase.quantities, phase.forces)
        return State(*({key: x.xreplace(zeros) for key, x in table.items()} for table in tables))

    def _leg(self, course: Course) -> None:
        if not course.direction:
            self.ends[course.number] = self.state
            return None
        self._rates, before = [0], None
        if course.by and (self.body.is_rigid or self._is_slack(course)):
            way = -1 if course.number in self.turned else 1
            course = replace(course, jump=way * course.direction)
        for _ in range(MOST_STAGES_IN_A_LEG):
            if (found := self._next_either_way(course, before)) is None:
                if before and self.model.second_order and not course.by:
                    self.results.setdefault("peak", self.state)
                return self._stuck(course, before)
            known = [
                *course.starts.values(),
                *found[0].known,
                *(before.ending.values() if before else ()),
            ]
            with self._placed(course):
                passage = Passage(self.ledger, course, *found, known, len(self.stages))
            self._record(course, passage)
            if passage.is_unbounded:
                return self._endless(course, passage)
            if passage.arrives:
                self.body = passage.closing.committed(passage.ending, passage.happenings)
                self.ends[course.number] = self.state
                return None
            if refusal := next((h.refusal for h in passage.happenings if h.refusal), ""):
                raise OutOfReach(f"{self._here(course)}, {refusal}")
            if passage.turns:
                self.results.setdefault("peak", self.state)
                self.body = passage.closing.committed(passage.ending, passage.happenings)
                return self._stuck(course, passage)
            if any(x.is_infinite for x in self.state.values()):
                return self._stuck(course, passage)
            if course.jump and sign(self.ledger.number(passage.ending[T] - course.start)):
                course = replace(course, jump=0)
            before = passage
        raise OutOfReach(f"leg {course.number} has more than {MOST_STAGES_IN_A_LEG} stages")

    def _is_slack(self, course: Course) -> bool:
        """An axial force that is still zero moves nothing either, until it has a sign."""
        return self.model.second_order and course.following == 0 and not self._next(course, None)

    def _next_either_way(
        self, course: Course, before: Passage | None
    ) -> tuple[Phase, Place] | None:
        """If the output of a rigid body cannot move as it should, the load set off wrongly."""
        if not course.jump or course.number in self.turned:
            return self._next(course, before)
        with suppress(OutOfReach):
            if found := self._next(course, before):
                return found
        raise WrongWay(course.number)

    def _next(self, course: Course, before: Passage | None) -> tuple[Phase, Place] | None:
        """Go on with what is yielding if the law allows, or else from what it has left."""
        ledger = self.ledger
        start = ledger.number(before.ending[T] if before else course.start)
        if before and course.follower:
            following = before.closing.system.defined.get(course.follower, course.follower)
            course = replace(course, following=following.xreplace(before.ending))
        if before and not any(happening.commits for happening in before.happenings):
            guess = {
                u.name: ledger.number(before.ending[u.symbol]) for u in before.phase.system.unknowns
            }
            with self._placed(course):
                found = probe(ledger, course, before.phase, guess, start)
            if found and not _violated(*found):
                return found
        if before:
            self.body = before.closing.committed(before.ending, before.happenings)
            course = replace(course, start=before.ending[T])
        phase = self.body.phase(course)
        with self._placed(course):
            found = probe(ledger, course, phase, phase.guess, start)
        for key in _violated(*found) if found else ():
            assert found is not None
            happening = found[0].happening(key, found[1])
            raise OutOfReach(f"{self._here(course)}, {happening.refusal or happening.text}")
        return found

    @contextmanager
    def _placed(self, course: Course) -> Iterator[None]:
        """Let a refusal say where in the history it falls."""
        try:
            yield
        except OutOfReach as reason:
            raise OutOfReach(f"{self._here(course)}, {reason}") from None

    def _record(self, course: Course, passage: Passage) -> None:
        texts = _merged([happening.text for happening in passage.happenings])
        ends = ["end of the leg"] if passage.arrives else [] if texts else ["nothing more happens"]
        stage = passage.stage("; ".join([*texts, *ends]), self.state)
        self.stages.append(stage)
        if course.by and course.argument.symbol.name in course.controls:
            self._watch_load(course, passage)
        self.steps += passage.report.steps
        if passage.happenings:
            self.state = passage.state()
            passage.require_margins()
        if any(happening.yields for happening in passage.happenings):
            self.results.setdefault("first_yield", self.state)

    def _watch_load(self, course: Course, passage: Passage) -> None:
        """Look for a peak or a plateau of the load in a driven leg."""
        rates = passage.load_rates()
        if not any(rates) and self._rising:
            self.results.setdefault("collapse", self.state)
        growing = self._rising * sign(self.ledger.number(self.state[course.by])) > 0
        if "peak" not in self.results:
            corner = growing and rates[0] == -self._rising
            peak = self.state if corner else passage.peak()
            self.results |= {"peak": peak} if peak else {}
            for index, sides in ((-2, self._rates), (-1, rates)) if corner else ():
                self._keep_sense(index, course.by, set(sides))
        self._rates = rates

    @property
    def _rising(self) -> int:
        return self._rates[-1]

    def _keep_sense(self, index: int, load: str, sides: set[int]) -> None:
        """Demand that a load goes on changing one way in a stage, as a peak beside it needs."""
        if len(sides) == 1:
            stage, unit = self.stages[index], self.body.scale(load)[1]
            growing = compact(sides.pop() * stage.formulas[load] / unit)
            self.stages[index] = replace(stage, growing=(*stage.growing, growing))

    def _endless(self, course: Course, passage: Passage) -> None:
        if course.target is not None:
            self.stages.pop()
            self.steps = [step for step in self.steps if step.stage != len(self.stages)]
            raise OutOfReach(
                f"the target of leg {course.number} lies so close to collapse that no load short "
                "of the collapse load can be told from it"
            )
        if passage.happenings:
            self.results.setdefault("collapse", self.state)

    def _stuck(self, course: Course, before: Passage | None) -> None:
        """The argument can go no further: the structure collapses, or never could carry the leg."""
        name = course.argument.symbol
        if not self.stages and course.by == "":
            raise InputError(
                "[supports]: the structure is a mechanism, or parts of it that do not deform share "
                "a load in a way that is not determined"
            )
        if course.by:
            raise OutOfReach(
                f"{self._here(course)}, no change of {course.by} moves {name} in one definite way: "
                "the structure is rigid there, or has a mechanism that this output does not control"
            )
        assert self.stages
        if before:
            self.stages[-1] = replace(self.stages[-1], event=f"{self.stages[-1].event}; collapse")
        self.results.setdefault("collapse", self.state)
        if course.target is None:
            if not any(x.is_infinite for x in self.state.values()):
                self.ends[course.number] = self.state
            return
        reached = before.ending[T] if before else course.start
        limit, target = (
            float(self.ledger.number(course.argument.scale * x)) for x in (reached, course.target)
        )
        formula = self.state.get(name.name, reached)
        stated = (
            f"{as_text(formula)} = " if formula.free_symbols <= self.ledger.sample.keys() else ""
        )
        endless = "rise" if course.direction > 0 else "fall"
        message = (
            f"{course.place}, {name}: the target {target:.7g} is beyond the collapse load, "
            f'{name} = {stated}{limit:.7g}; choose a nearer one, or write "{endless}"'
        )
        if not course.number:
            message = f"[[loads]]: the structure collapses at {limit:.6g} times its dead load"
        raise (Borderline if abs(target - limit) < 1e-7 * abs(limit) else InputError)(message)

    def _here(self, course: Course) -> str:
        name = course.argument.symbol.name
        if name not in self.state:
            return "under the dead load"
        value = float(self.ledger.number(self.state[name]))
        return f"in leg {course.number}, from {name} = {value:.7g} on"


def _merged(texts: list[str]) -> list[str]:
    """One text for what happens at several places."""
    places: dict[str, dict[str, None]] = {}
    for text in filter(None, texts):
        what, _, where = text.partition(" at ")
        places.setdefault(what, {})[where] = None
    return [
        f"{what} at {' and at '.join(filter(None, at))}" if any(at) else what
        for what, at in places.items()
    ]


def _violated(phase: Phase, place: Place) -> list[object]:
    return [key for key, margin in phase.watch(place).items() if margin < -place.noise]

"""Take a problem through its history, phase by phase."""

import sympy

from symplast.algebra.printing import as_text
from symplast.derivation import Stage, State, Step
from symplast.engines.regions.course import Course, course_of
from symplast.engines.regions.matching.attempts import Borderline
from symplast.engines.regions.matching.ledger import Ledger
from symplast.engines.regions.matching.orientation import oriented
from symplast.engines.regions.problem.conditions import require_margins
from symplast.engines.regions.problem.limits import approached, at_start
from symplast.engines.regions.problem.magnitudes import stated, vanishes
from symplast.engines.regions.problem.opening import opening
from symplast.engines.regions.problem.passage import Passage
from symplast.engines.regions.problem.profile import Past
from symplast.engines.regions.problem.request import Pair, Plan, Problem
from symplast.engines.regions.problem.retracing import Traced, traced
from symplast.engines.regions.problem.setting import Setting, Shelf
from symplast.engines.regions.problem.steps import Narrator
from symplast.engines.regions.problem.substitution import substitute_back
from symplast.errors import InputError, OutOfReach
from symplast.model.messages import located

MOST_STAGES_IN_A_PHASE = 20


class Walk:
    """After `run`, or an `OutOfReach` from it, the attributes hold what was derived."""

    def __init__(self, ledger: Ledger, problem: Problem) -> None:
        self.ledger, self.problem, self.shelf = ledger, problem, Shelf(ledger, problem)
        loads = dict.fromkeys(problem.load_variables, sympy.S.Zero)
        names = [*map(str, loads), *problem.outputs]
        self.past = Past(0, State(dict.fromkeys(names, sympy.S.Zero)), loads)
        self.stages: list[Stage] = []
        self.steps: list[Step] = []
        self.notes: list[str] = []
        self.results: dict[str, State] = {}
        self.ends: dict[int, State] = {}
        self.traced: list[Traced] = []
        self._told: dict[tuple[Pair, ...], int] = {}
        self._rising = 0

    def run(self) -> None:
        for number in range(1, len(self.problem.history) + 1):
            # A course needs no more of a model than its history and its load variables.
            course = course_of(self.ledger, self.problem, number, self.past.state, _unscaled)  # type: ignore[arg-type]
            if not course.direction:
                raise InputError(f"leg {number}: {course.argument.symbol} is at its target already")
            self._leg(course, [plan for plan in self.problem.plans if plan.leg == number])

    def _leg(self, course: Course, plans: list[Plan]) -> None:
        self._rising = 0
        for plan in plans:
            passage = self._phase(course, plan)
            if passage.arrives or passage.turns or passage.event is None:
                if plan is not plans[-1]:
                    self.notes.append(f"Leg {course.number} ends before phase {plan.number + 1}.")
                return self._finish(course, passage)
        texts = " and ".join(dict.fromkeys(each.text for each in passage.happenings))
        raise OutOfReach(
            f"in leg {course.number}, at {self._here(course)}, {texts}, and no phase is stated "
            "for what follows"
        )

    def _phase(self, course: Course, plan: Plan) -> Passage:
        """The last stage of a phase, which has several if a border passes a fixed point."""
        with located(f"phase {plan.number}"):
            setting = Setting(self.shelf, plan, course, self.past)
            for _ in range(MOST_STAGES_IN_A_PHASE):
                passage = Passage(opening(setting, self.past), self.past)
                self._record(course, plan, passage)
                if passage.arrives or {each.goes_on for each in passage.happenings} != {True}:
                    return passage
            raise OutOfReach(f"it has more than {MOST_STAGES_IN_A_PHASE} stages")

    def _record(self, course: Course, plan: Plan, passage: Passage) -> None:
        middle = self.ledger.at(passage.solution.middle)
        stage = passage.stage(_text(course, plan, passage))
        substitute_back(passage, stage := oriented(stage, middle))
        passage.name_constants()
        narrator = Narrator(passage, self._told)
        steps = list(narrator.steps())
        if course.by:
            self._watch_load(course, passage)
        require_margins(passage)
        if passage.event is not None:
            self.past = passage.past()
        if any(happening.yields for happening in passage.happenings):
            self.results.setdefault("first_yield", self.past.state)
        if passage.arrives:
            loads = [self.past.state[load] for load in self.problem.load_variables]
            unloaded = self.results and all(vanishes(self.ledger, load) for load in loads)
            self.results |= {"residual": self.past.state} if unloaded else {}
            when = "The residual fields" if unloaded else "The fields at the end of the leg"
            steps += narrator.fields_left(self.past, when)
        self.stages.append(stage)
        self.traced += traced(passage.solution)
        self.steps += oriented(steps, middle)

    def _watch_load(self, course: Course, passage: Passage) -> None:
        """Look for a plateau or a peak of the load in a driven leg."""
        rates, state = passage.load_rates(), self.past.state
        if not any(rates):
            plateau = state if self.stages else at_start(passage)
            if plateau and not vanishes(self.ledger, plateau[course.by]):
                self.results.setdefault("collapse", plateau)
        elif "peak" not in self.results:
            growing = self._rising * self.ledger.number(state[course.by]) > 0
            peak = state if growing and rates[0] == -self._rising else passage.peak()
            self.results |= {"peak": peak} if peak else {}
        self._rising = rates[-1] or rates[-2]

    def _finish(self, course: Course, passage: Passage) -> None:
        if passage.turns and course.by and not passage.arrives:
            raise OutOfReach(
                f"in leg {course.number}, {self._here(course)} turns back, so the body snaps; "
                "drive the leg by another output"
            )
        state = self.past.state if passage.event else approached(passage)
        load = course.by or course.argument.symbol.name
        collapses = state and not state[load].is_infinite and not (course.by and passage.event)
        softens = passage.event is None and "peak" in self.results
        if state and collapses and not softens and (passage.turns or not passage.arrives):
            self.results.setdefault("collapse", state)
        if passage.arrives or (passage.event and course.target is None):
            self.ends[course.number] = self.past.state
        elif course.target is not None:
            if state is None or course.by or not collapses:
                self.stages.pop()
                self.steps = [step for step in self.steps if step.stage != len(self.stages)]
                raise OutOfReach(
                    f"the solution grows without bound before leg {course.number} ends"
                )
            self._beyond_collapse(course, state[load])
        elif state is None:
            self.notes.append("What the last stage approaches was not found in closed form.")

    def _beyond_collapse(self, course: Course, formula: sympy.Expr) -> None:
        name = course.argument.symbol
        limit, target = (float(self.ledger.number(x)) for x in (formula, course.target))
        written = f"{as_text(formula)} = " * (formula.free_symbols <= self.ledger.sample.keys())
        raise (Borderline if abs(target - limit) < 1e-7 * abs(limit) else InputError)(
            f"leg {course.number}, {name}: the target {target:.7g} is beyond the collapse load, "
            f"{name} = {written}{limit:.7g}"
        )

    def _here(self, course: Course) -> str:
        name = course.argument.symbol
        return stated(name, self.ledger.number(self.past.state[name]))


def _unscaled(name: str) -> tuple[str, sympy.Expr]:
    return name, sympy.S.One


def _text(course: Course, plan: Plan, passage: Passage) -> str:
    """What ends a stage, in words."""
    own = [h for h in passage.happenings if h.text and not (h.event and h.event.stationary)]
    real = [h for h in own if h.vanishes] or [h for h in own if not h.goes_on]
    texts = [plan.event] if real and plan.event else [h.text for h in real or own]
    if passage.turns:
        texts.append(f"{course.argument.symbol} can go no further" if course.by else "collapse")
    texts += ["end of the leg"] * passage.arrives
    return "; ".join(dict.fromkeys(texts)) or "nothing more happens"

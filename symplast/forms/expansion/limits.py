"""The limit and the series of a derivation in one parameter."""

from collections.abc import Iterator, Mapping

import sympy

from symplast.derivation import Derivation, Stage, State
from symplast.derivation.bracketing import mp
from symplast.derivation.values import total
from symplast.errors import OutOfReach
from symplast.export.legs import quantity_names
from symplast.export.wording import listed
from symplast.forms.expansion.approach import approach_of, checked_order
from symplast.forms.expansion.conditions import conditions_near
from symplast.forms.expansion.convergence import confirm
from symplast.forms.expansion.setting import Setting
from symplast.forms.expansion.terms import Place, Terms
from symplast.forms.form import Form, trimmed
from symplast.forms.parts import Approach, FormStage, Lines, Side
from symplast.forms.request import Formula, Name, notes_on_tables
from symplast.forms.traversal import borders_of, covered_names, named_states
from symplast.model.messages import located


def limit_of(
    derivation: Derivation, parameter: Name, point: Formula, *, side: Side | None = None
) -> Form:
    """The one-sided limit as a parameter goes to a number, a formula in the others, or "oo".

    The `side` is "above" or "below", and by default that on which the sample lies. If only a part
    is out of reach, the `partial` of that error is the `Form` of the rest.
    """
    return _Expansion(derivation, approach_of(derivation, parameter, point, side, None)).form()


def series_of(
    derivation: Derivation,
    parameter: Name,
    point: Formula,
    order: int = 1,
    *,
    side: Side | None = None,
) -> Form:
    """As `limit_of`, with all powers of the distance from the point up to and including `order`.

    Powers may be negative or fractional. The distance from infinity is one over the parameter.
    """
    approach = approach_of(derivation, parameter, point, side, checked_order(order))
    return _Expansion(derivation, approach).form()


class _Expansion:
    def __init__(self, derivation: Derivation, approach: Approach) -> None:
        self.old, self.approach = derivation, approach
        self.setting = Setting(derivation, approach)
        self.terms = Terms(self.setting)
        self.obstacles: list[str] = []
        self.notes: list[str] = []

    def form(self) -> Form:
        old, approach = self.old, self.approach
        stages = tuple(self.stages())
        places = iter(named_states(old))
        results = {name: self.state(next(places), x) for name, x in old.results.items()}
        ends = {leg: self.state(next(places), x) for leg, x in old.ends.items()}
        if self.obstacles and not stages:
            raise OutOfReach(self.obstacles[0])
        conditions, verdict = conditions_near(self.terms)
        confirm(self.setting, self.terms.claims)
        form = Form(
            kind="limit" if approach.order is None else "series",
            derivation=old,
            parameter=approach.parameter,
            approach=approach,
            stages=stages,
            results={name: lines for name, lines in results.items() if lines},
            ends={leg: lines for leg, lines in ends.items() if lines},
            where=self.setting.where,
            conditions=tuple(conditions),
            verdict=verdict,
            notes=(*self.notes, *self.unbounded(), *notes_on_tables(old)),
            unfinished=self.obstacles[0] if self.obstacles else old.unfinished,
        )
        if self.obstacles:
            raise OutOfReach(self.obstacles[0], trimmed(form))
        return trimmed(form)

    def stages(self) -> Iterator[FormStage]:
        """As far as they are within reach."""
        for number, stage in enumerate(self.old.stages, 1):
            try:
                yield self.stage(f"stage {number}", stage)
            except OutOfReach as error:
                self.obstacles.append(str(error))
                return

    def stage(self, words: str, stage: Stage) -> FormStage:
        terms, variable = self.terms, stage.variable.name
        borders = self.lines(borders_of(stage), "the {} of " + words)
        start = terms.limit(stage.start)
        stop = terms.limit(stage.end) if "end" in borders else stage.direction * mp.inf
        if mp.isinf(start):
            return FormStage(variable, borders, Lines(), "It moves off to infinity in the limit.")
        if total([stop, -start]) == 0:
            remark = "It shrinks to a point in the limit, across which other quantities may jump."
            return FormStage(variable, borders, Lines(), remark)
        place = Place(stage, (start, stop))
        formulas = {n: stage.formulas[n] for n in quantity_names(self.old) if n != variable}
        backwards = (stop - start) * stage.direction < 0
        remark = "In the limit it would end before it starts." * bool(backwards)
        return FormStage(variable, borders, self.lines(formulas, "{} in " + words, place), remark)

    def state(self, words: str, state: State) -> Lines:
        formulas = {name: state[name] for name in covered_names(self.old) if name in state}
        if any(mp.isnan(self.setting.near[-1](x)) for x in formulas.values()):
            self.notes.append(f"Near the limit, the formulas at {words} have no real value.")
            return Lines()
        try:
            return self.lines(formulas, "{} at " + words)
        except OutOfReach as error:
            self.obstacles.append(str(error))
            return Lines()

    def lines(
        self, formulas: Mapping[str, sympy.Expr], words: str, place: Place | None = None
    ) -> Lines:
        lines, kind = {}, "limit" if self.approach.order is None else "series"
        for name, formula in formulas.items():
            what = words.replace("{}", name, 1)
            with located(f"no {kind} was found for {what}"):
                lines[name] = self.terms.line(what, formula, place)
        return Lines(lines)

    def unbounded(self) -> Iterator[str]:
        claims = self.terms.claims
        if names := [claim.what for claim in claims if claim.line.is_unbounded]:
            shown = listed(names if len(names) < 4 else [*names[:2], "others"], str)
            yield (
                f"There is no finite limit for {shown}: in the limit, the structure may never "
                "get there. The signs of infinite limits are those at the sample. A series shows "
                "how they are approached."
            )

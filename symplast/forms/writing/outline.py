"""What a form says, in the order in which it says it. A `Medium` sets each piece."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Protocol

import sympy

from symplast.derivation import CoupledRoot, Entry, Stage
from symplast.derivation.bracketing import mp
from symplast.derivation.values import Values
from symplast.export import account, wording
from symplast.export.legs import is_parametric
from symplast.export.placement import Definition, System
from symplast.export.restating import restated
from symplast.forms.parts import Approach, FormStage, Line, Lines
from symplast.forms.traversal import borders_of

if TYPE_CHECKING:
    from symplast.forms.form import Form

SIGNS = {1: "positive", -1: "negative", 0: "zero"}


class Medium(Protocol):
    """Methods that return text give a part of a sentence. The others add to the page."""

    def show(self, part: sympy.Basic | str) -> str: ...
    def prose(self, text: str) -> str: ...
    def say(self, text: str, warning: str = "") -> None: ...
    def comparisons(self, key: str, comparisons: Sequence[sympy.Rel]) -> None: ...
    def definitions(self, entries: Sequence[Definition]) -> None: ...

    def heading(self, level: int, text: str) -> None:
        """Level 0 is the title, 1 a section, 2 a stage and 3 a particular state."""

    def row(self, key: tuple[object, ...], name: str, line: Line, *, own: bool = False) -> None:
        """The form of a quantity; with `own`, the quantity itself. A key may end in a border."""


def title_of(form: Form, medium: Medium) -> str:
    """The derivation's title, and which form this is."""
    how = (
        _tending(form.approach, medium)
        if form.approach
        else f"with respect to {medium.show(form.parameter)}"
    )
    return f"{form.derivation.title or 'Elastic-plastic formulas'}: {form.kind} {how}"


def statement_of(form: Form, medium: Medium) -> str:
    """What the form is, and what it is not."""
    parameter = medium.show(form.parameter)
    staged = bool(form.derivation.stages or not form.derivation.findings)
    if form.approach is None:
        events = (
            f" The ends of stages and the particular states are events, and move with {parameter}."
        )
        return (
            f"These are derivatives with respect to {parameter}, with the other parameters fixed."
            f"{events * staged}"
        )
    within = " Within a stage, they are for a fixed value of its variable between its ends."
    what = "the limits of the formulas" if form.kind == "limit" else "series for the formulas"
    rough = " They are approximations, not the formulas." * (form.kind == "series")
    return (
        f"These are {what} {_tending(form.approach, medium)}, with the other parameters fixed."
        f"{rough}{within * staged}"
    )


def _tending(approach: Approach, medium: Medium) -> str:
    side = "" if approach.point.is_infinite else f" from {approach.side}"
    return f"as {medium.show(approach.parameter)} tends to {medium.show(approach.point)}{side}"


class Outline:
    def __init__(self, form: Form, medium: Medium) -> None:
        self.form, self.medium, self.old = form, medium, form.derivation

    def write(self) -> None:
        form, medium = self.form, self.medium
        medium.heading(0, title_of(form, medium))
        medium.say(statement_of(form, medium))
        self._warnings()
        legend = restated(self.old)  # The definitions of a dimensionless derivation.
        for step in legend.values():
            medium.say(medium.prose(step.text))
            for equation in step.equations:
                medium.row(("def",), str(equation.left), Line((equation.right,)), own=True)
        for number, (was, stage) in enumerate(zip(self.old.stages, form.stages, strict=False), 1):
            self._stage(number, was, stage)
        for heading, lines in self._states():
            medium.heading(3, heading)
            for name, line in lines.lines.items():
                medium.row((heading.partition(",")[0].lower(),), name, line)
        self._conditions()
        if form.where:
            medium.heading(1, "Abbreviations")
            if rates := _rate_legend(form, medium):
                medium.say(rates)
            medium.definitions(list(_grouped(form.where)))
        for note in (n for n in (*form.notes, *self.old.notes) if n not in legend):
            medium.say(medium.prose(note), "Note:")

    def _warnings(self) -> None:
        form, medium = self.form, self.medium
        if not form.holds:
            cause = "Events may come in another order"
            if self.old.findings and not self.old.stages:
                cause = "Another mechanism may govern"
            outcome = (
                f"{cause} there, and then this is not what the structure "
                f"does. To find out, derive it with a sample of {medium.show(form.parameter)} near "
                "the limit."
            )
            lead = "Near the limit, with the other parameters at their samples,"
            if form.verdict.failed:
                medium.say(f"{lead} the derivation fails its conditions", "Warning:")
                medium.comparisons("failed", form.verdict.failed)
                medium.say(outcome)
            else:
                unmet = "what the derivation demands throughout its stages is not confirmed."
                medium.say(f"{lead} {unmet} {outcome}", "Warning:")
        if form.unfinished:
            medium.say(f"{medium.prose(form.unfinished)}.", "Unfinished:")

    def _stage(self, number: int, was: Stage, stage: FormStage) -> None:
        medium, variable = self.medium, was.variable.name
        medium.heading(2, f"Stage {number}")
        course = f"{medium.show(variable)} {'rises' if was.direction > 0 else 'falls'}"
        course += f" from {medium.show(was.start)}" * was.start.is_number
        course += " without end" * ("end" not in stage.borders)
        remark = f" {medium.prose(stage.remark)}" * bool(stage.remark)
        lead = f"In stage {number} (leg {was.leg}), {course}.{remark}"
        medium.say(f"{lead} At fixed {medium.show(stage.fixed)}," if stage.formulas else lead)
        for name, line in stage.formulas.lines.items():
            medium.row(("stage", number), name, line)
        if borders := list(self._borders(number, was, stage)):
            which = " and the ".join(dict.fromkeys(key for key, _, _ in borders))
            medium.say(f"For the {which} of the stage,")
        for key, line, own in borders:
            medium.row(("stage", number, key), variable, line, own=own)
        if was.event:
            medium.say(f"{medium.prose(was.event)}.", "Then:" if was.end is None else "Event:")

    def _borders(
        self, number: int, was: Stage, stage: FormStage
    ) -> Iterator[tuple[str, Line, bool]]:
        """A start is left out where the stage before has just given it as its end."""
        before = self.old.stages[number - 2] if number > 1 else None
        follows = before is not None and (before.variable, before.end) == (was.variable, was.start)
        for key, line in stage.borders.lines.items():
            own = borders_of(was)[key]
            if key == "end" or not (follows or own.is_number):
                if self.form.approach is None:
                    yield key, Line((own,)), True
                if self.form.approach is not None or not own.is_number:
                    yield key, line, False

    def _states(self) -> Iterator[tuple[str, Lines]]:
        form, old = self.form, self.old
        tables = {id(old.results[name]): lines for name, lines in form.results.items()}
        tables |= {id(old.ends[leg]): lines for leg, lines in form.ends.items()}
        for result in account.results_of(old):
            lines = tables.get(id(result.state))
            if lines and any(x != 0 for x in result.state.values()):
                yield result.heading, lines
        for key, finding in old.findings.items():
            if lines := form.results.get(key):
                yield finding.title, lines

    def _conditions(self) -> None:
        form, medium, verdict = self.form, self.medium, self.form.verdict
        medium.heading(1, "Conditions")
        signs = f"This holds for {self._signs()}"
        medium.say(f"{signs}, provided that" if form.conditions else f"{signs}.")
        medium.comparisons("condition", form.conditions)
        if verdict.kept:
            medium.say("Near the limit, and in the names of the derivation, there must also hold")
            medium.comparisons("kept", verdict.kept)
        if verdict.level:
            medium.say("The limit lies on the border of the derivation's conditions")
            medium.comparisons("border", verdict.level)
        if wording.checked_throughout(self.old) or any(s.throughout for s in self.old.stages):
            medium.say("What the derivation demands throughout each stage must hold too.")

    def _signs(self) -> str:
        values = Values(self.old)
        words = {p: SIGNS[int(mp.sign(values(p)))] for p in self.old.sample}
        return ", and ".join(
            f"{word} {wording.listed([p for p in words if words[p] == word], self.medium.show)}"
            for word in dict.fromkeys(words.values())
        )


def value_of(form: Form, line: Line, values: Values) -> str:
    """The value at the sample, if the line has one. A series may be far off there."""
    shown = form.kind != "series" and not line.is_unbounded
    return account.number(values, line.formula) if shown else ""


def _grouped(where: Sequence[Entry]) -> Iterator[Definition]:
    """The entries, with roots that are found together as one."""
    roots = {entry.symbol: entry for entry in where if isinstance(entry, CoupledRoot)}
    for entry in where:
        if not isinstance(entry, CoupledRoot):
            yield entry
        elif entry.symbol == entry.group[0]:
            yield System(tuple(roots[symbol] for symbol in entry.group))


def _rate_legend(form: Form, medium: Medium) -> str:
    """How to read the names that are derivatives; empty if none is shown."""
    shown = [entry.symbol for entry in form.where if entry.symbol.name in form.rates]
    if not shown:
        return ""
    of, by = map(medium.show, form.rates[shown[0].name])
    legend = f"{medium.show(shown[0])} is the derivative of {of} with respect to {by}, and so on."
    if any(map(is_parametric, form.derivation.stages)):
        legend += (
            " The derivative of a stage's variable is at the fixed quantity that the stage names. "
            "Those of abbreviations and roots are partial: one in a parameter is at a fixed "
            "variable."
        )
    return legend

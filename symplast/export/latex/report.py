"""The sections of the report, in order."""

from collections.abc import Iterator, Mapping
from typing import Any

from symplast.algebra.lettering import GREEK, escape
from symplast.algebra.typesetting import as_latex
from symplast.derivation import Derivation
from symplast.derivation.dependence import names_in
from symplast.derivation.values import Values
from symplast.export import account, wording
from symplast.export.latex.definitions import definitions, zones
from symplast.export.latex.markup import PREAMBLE, display, formula_line, inline, sentence
from symplast.export.latex.problem import problem
from symplast.export.latex.verdict import verdict
from symplast.export.legs import DerivedLeg, legs_of, quantity_names
from symplast.export.ownership import sides_of
from symplast.export.placement import Placement
from symplast.export.signature import SIGNATURE


def to_latex(
    derivation: Derivation, *, verification: Mapping[str, Any] | None = None, plot: str = ""
) -> str:
    """The source of `report.tex`, for pdflatex.

    `verification` is what `Verification.to_json` returns. `plot` names an image to include.
    """
    report = _Report(derivation)
    lines = [
        f"% {SIGNATURE}",
        PREAMBLE,
        r"\begin{document}",
        *report.heading(failed=verification is not None and not verification["ok"]),
        *problem(derivation),
        *report.argument(),
        *report.results(plot),
        *report.conditions(),
        *report.abbreviations(),
        *_verdict(verification),
        *report.fields(),
        r"\end{document}",
    ]
    return "\n".join(lines).replace("\n\\section", "\n\n\\section") + "\n"


def _verdict(verification: Mapping[str, Any] | None) -> list[str]:
    heading, *lines = verdict(verification)
    if verification is not None and verification.get("solver") is False:
        # Its first note says what was compared, in place of the lines about the solver.
        lines = lines[lines.index(sentence(verification["notes"][0])) :]
        lines.insert(0, "" if verification["ok"] else r"\textbf{The verification failed.}")
    return [heading, *lines]


class _Report:
    def __init__(self, derivation: Derivation) -> None:
        self.derivation, self.values = derivation, Values(derivation)
        self.placement, model = Placement(derivation, self.values, report=True), derivation.model
        self.symbols = {*map(str, derivation.sample), *self.values.dependence.entries}
        self.symbols |= {*quantity_names(derivation), *self.placement.ownership.variables}
        self.symbols |= {key for s in derivation.stages for zone in s.zones for key in zone.fields}
        self.symbols |= {*GREEK.values(), *names_in(*sides_of(derivation.steps))}
        # In a sentence these may be a word, a node, a member or a region, so they stay text.
        self.symbols -= {"a", "A", "I", "factor", *(model.nodes if model else ())}
        self.symbols -= set(model.members if model else ())
        self.symbols -= {z.state.partition(":")[0] for s in derivation.stages for z in s.zones}
        self.symbols = {n for n in self.symbols if len(n) < 3 or "_" in n or n in GREEK.values()}

    def prose(self, text: str) -> str:
        return sentence(text, self.symbols)

    def heading(self, failed: bool) -> Iterator[str]:
        derivation = self.derivation
        title = escape(derivation.title or "Elastic-plastic formulas")
        yield rf"{{\LARGE\raggedright {title}\par}}\medskip"
        if derivation.source:
            yield rf"Source: {sentence(derivation.source)}\par"
        if failed:
            yield r"\textbf{Verification failed: do not use these formulas.}\par"
        if derivation.unfinished:
            yield r"\textbf{The derivation is unfinished:}"
            yield self.prose(derivation.unfinished) + r"\par"

    def argument(self) -> Iterator[str]:
        if general := list(self.steps(None)):
            yield r"\section{Governing equations}"
            yield from general
        yield r"\section{Stages}"
        for leg in legs_of(self.derivation):
            yield rf"\subsection*{{{sentence(account.leg_heading(leg), [leg.argument])}}}"
            for number in leg.stages:
                yield from self.stage(leg, number)
                yield from self.steps(number - 1, concluding=True)

    def steps(self, stage: int | None, *, concluding: bool = False) -> Iterator[str]:
        for step in self.derivation.steps:
            if (step.stage, step.concludes) == (stage, concluding):
                yield self.prose(step.text) + (r"\par\nopagebreak" if step.equations else "")
                yield from (formula_line(e.left, e.right) for e in step.equations)

    def stage(self, leg: DerivedLeg, number: int) -> Iterator[str]:
        stage = leg.stages[number]
        yield rf"\paragraph{{Stage {number}.}}"
        placement = self.placement
        first = [e for e in placement.within[number] if placement.precedes(e)]
        if first:
            yield from (
                r"The constants that first occur here are\par\nopagebreak",
                *definitions(placement, first),
            )
        yield from self.steps(number - 1)
        variable = as_latex(stage.variable)
        meaning = account.meaning(stage)
        named = (
            f"{variable} = {as_latex(meaning)}"
            if meaning not in ("", stage.variable.name)
            else variable
        )
        course = f"As ${named}$ {'rises' if stage.direction > 0 else 'falls'}"
        if account.continues(leg, number):
            yield rf"{course} further,\par\nopagebreak"
        elif stage.start.is_Atom or (-stage.start).is_Atom:
            yield rf"{course} from {inline(stage.start)},\par\nopagebreak"
        else:
            yield rf"{course} from\par\nopagebreak"
            yield formula_line(stage.variable, stage.start)
            yield r"the formulas are\par\nopagebreak"
        own = list(definitions(placement, (e for e in placement.within[number] if e not in first)))
        yield from () if placement.staged else own
        for names, formula in account.stage_rows(self.derivation, leg, number, self.values):
            yield formula_line(*names, formula)
        if stage.end is None:
            yield r"This stage has no end.\par"
        else:
            yield r"until\par\nopagebreak"
            value = account.number(self.values, stage.end)
            yield formula_line(stage.variable, stage.end, number=value)
            yield rf"\nopagebreak\emph{{Event:}} {self.prose(stage.event)}.\par" * bool(stage.event)
        if placement.staged and own:
            yield from (r"In this stage,\par\nopagebreak", *own)
        if placement.after[number]:
            yield r"For its events:\par\nopagebreak"
            yield from definitions(placement, placement.after[number])

    def results(self, plot: str) -> Iterator[str]:
        yield r"\section{Results}"
        if plot:
            yield from (
                r"\begin{figure}[!htbp]\centering",
                rf"\includegraphics[width=\linewidth,height=0.6\textheight,keepaspectratio]{{{plot}}}",
                r"\caption{The history at the sample. A number marks the end of that stage.}",
                r"\end{figure}",
            )
        for result in account.results_of(self.derivation):
            yield rf"\subsection*{{{result.heading}}}"
            for names, formula in account.result_rows(self.derivation, result, report=True):
                yield formula_line(*names, formula, number=account.number(self.values, formula))
        if self.derivation.notes:
            yield r"\subsection*{Notes}"
            yield from (self.prose(note) + r"\par" for note in self.derivation.notes)

    def conditions(self) -> Iterator[str]:
        derivation = self.derivation
        yield r"\section{Conditions}"
        signs = "The formulas hold wherever each parameter has the sign of its sample"
        if derivation.conditions or any(stage.throughout for stage in derivation.stages):
            yield rf"{signs}, and\par\nopagebreak"
        else:
            yield f"{signs}."
        yield from map(formula_line, derivation.conditions)
        for number, stage in enumerate(derivation.stages, 1):
            for comparison in stage.throughout:
                remark = rf"\quad\allowbreak\textrm{{throughout stage {number}}}"
                yield display(as_latex(comparison) + remark)
        if demands := wording.checked_throughout(derivation):
            yield rf"\par {demands} The appendix gives these conditions as formulas."

    def fields(self) -> Iterator[str]:
        stages = [(k, s) for k, s in enumerate(self.derivation.stages, 1) if s.zones or s.growing]
        if stages:
            yield r"\appendix\section{Fields and conditions in each zone}"
        for number, stage in stages:
            yield rf"\paragraph{{Stage {number}.}}"
            yield from zones(stage, self.prose)

    def abbreviations(self) -> Iterator[str]:
        if self.placement.general:
            yield r"\section{Abbreviations}"
        yield from definitions(self.placement, self.placement.general)

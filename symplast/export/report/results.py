"""The results, the conditions under which they hold, and the names that they use."""

from collections.abc import Iterator, Sequence

import sympy

from symplast.derivation.dependence import names_in
from symplast.export import account, wording
from symplast.export.legs import DerivedLeg, is_parametric, legs_of
from symplast.export.placement import Placement
from symplast.export.report.blocks import Block, Formula, Heading, Picture
from symplast.export.report.borders import Borders
from symplast.export.report.cases import pieces_of, piecewise
from symplast.export.report.definitions import definitions
from symplast.export.report.findings import FindingSection
from symplast.export.report.page import Page
from symplast.export.restating import restated

LEADS = {
    "first yield": "At first yield",
    "peak": "At the peak",
    "collapse": "At collapse",
    "residual state": "In the residual state",
    "steady cycle": "In the steady cycle",
}


class Results:
    """Without a `placement` for a report, no argument goes before, and all is defined here."""

    def __init__(self, page: Page, placement: Placement, borders: Borders) -> None:
        self.page, self.placement, self.borders = page, placement, borders
        self.derivation, self.values = placement.derivation, placement.values

    def sections(
        self, pictures: Sequence[Picture] = (), *, tables: bool = False
    ) -> Iterator[Block]:
        """A picture whose name begins with the key of a finding goes with that finding."""
        findings, legend = self.derivation.findings, restated(self.derivation)
        for step in () if self.placement.report else legend.values():
            yield self.page.prose(step.text)
            for equation in step.equations:
                yield from self.page.equation(("def", equation.left), equation.left, equation.right)
        history = bool(legs_of(self.derivation)) or not findings
        default = "" if history else next(iter(findings))
        owners = {p.name: next(filter(p.name.startswith, findings), default) for p in pictures}
        if history:
            yield from self._history([p for p in pictures if not owners[p.name]])
        for key in findings:
            section = FindingSection(self.page, self.placement, key, tables=tables)
            yield from section.blocks([p for p in pictures if owners[p.name] == key])
        yield from self._conditions()
        yield from self._abbreviations()
        if remarks := [note for note in self.derivation.notes if note not in legend]:
            yield Heading(1, "Remarks")
            yield from map(self.page.prose, remarks)

    def _history(self, pictures: Sequence[Picture]) -> Iterator[Block]:
        yield Heading(1, "Results of the history" if self.derivation.findings else "Results")
        if pictures:
            cited = wording.listed([*map(self.page.cite, pictures)], str)
            yield f"The response at the sample is drawn in {cited}."
            yield from pictures
        for leg in legs_of(self.derivation):
            yield from self._leg(leg)
        if states := [x for r in account.results_of(self.derivation) for x in self._result(r)]:
            yield from (Heading(2, "Particular states"), *states)

    def _leg(self, leg: DerivedLeg) -> Iterator[Block]:
        page, shown = self.page, list(pieces_of(self.derivation, leg, self.values))
        if not shown:
            return
        yield Heading(2, page.prose(account.leg_heading(leg), [leg.argument]))
        first, last = min(leg.stages), max(leg.stages)
        stages = f"stages {first} {'and' if last == first + 1 else 'to'} {last}"
        stages = f"stage {first}" if first == last else stages
        lead = f"In {stages}," if self.placement.report else f"In leg {leg.number} ({stages}),"
        if running := [s.variable for s in leg.stages.values() if is_parametric(s)]:
            variables = wording.listed(list(dict.fromkeys(running)), page.math)
            lead += f" partly in terms of {variables}," if len(running) <= last - first else ""
            lead += f" in terms of {variables}," if len(running) > last - first else ""
        yield lead
        defined: list[Formula] = []
        cited: list[str] = []
        for name, pieces in shown:
            braces, equations, references = piecewise(page, self.borders, leg, name, pieces)
            yield from braces
            defined, cited = defined + equations, cited + references
        for number in leg.stages:
            defined += self.borders.definition(number, end=False)
            defined += self.borders.definition(number, end=True)
        yield from [f"where {wording.listed(cited, str)}."] if cited else []
        yield from ["Further," if cited else "where", *defined] if defined else []
        yield from self._origins([x for _, pieces in shown for x in pieces.values()])
        events = [f"Stage {k}: {page.prose(s.event)}." for k, s in leg.stages.items() if s.event]
        if leg.number and events and not self.placement.report:
            yield f"Each stage ends with an event. {' '.join(events)}"

    def _origins(self, formulas: Sequence[sympy.Expr]) -> Iterator[str]:
        """Where the argument has defined the names in some formulas."""
        used, page = names_in(*formulas), self.page
        labels = {e.symbol: page.labels.get(("def", e.symbol)) for e in self.derivation.where}
        if found := {s: label for s, label in labels.items() if label and s.name in used}:
            places = wording.listed([page.mark("reference", x) for x in found.values()], str)
            yield f"For {wording.listed(list(found), page.math)}, see {places}."

    def _result(self, result: account.Result) -> Iterator[Block]:
        page, heading = self.page, result.heading
        rows = account.result_rows(self.derivation, result, report=self.placement.report)
        if heading == "End of leg 0" and all(formula == 0 for _, formula in rows):
            return
        name, comma, rest = heading.lower().partition(",")
        lead = LEADS.get(name) or f"{'At the' if name.startswith('end of') else 'In'} {name}"
        yield from [f"{lead}{comma}{rest},"] * bool(rows)
        for names, formula in rows:
            key = name, names[0]
            value = account.number(self.values, formula)
            yield from page.equation(key, *names, formula, value=value)

    def _conditions(self) -> Iterator[Block]:
        page, derivation = self.page, self.derivation
        yield Heading(1, "Conditions")
        formulas = [x for c in derivation.conditions for x in page.comparison(("condition",), c)]
        for number, stage in enumerate(derivation.stages, 1):
            for comparison in stage.throughout:
                remark = f"throughout stage {number}"
                formulas += page.comparison(("condition", "stage", number), comparison, remark)
        demands = wording.checked_throughout(derivation)
        if signs := self._signs():
            yield f"The formulas hold for {signs}" + (", provided that" if formulas else ".")
        elif formulas:
            yield "The formulas hold provided that"
        elif not demands:
            yield "The formulas have no parameters, and so no conditions."
        yield from formulas
        if demands:
            place = "appendix" if self.placement.report else "full report"
            need = f"They {'also ' * bool(signs or formulas)}require that, t{demands[1:]}"
            yield f"{need} The {place} gives these demands as formulas."

    def _signs(self) -> str:
        """Each parameter is taken to have the sign of its sample."""
        page, groups = self.page, {1: "positive", -1: "negative", 0: "zero"}
        signs = {s: int(sympy.sign(self.values(s))) for s in self.derivation.sample}
        parts = [
            f"{word} {wording.listed(symbols, page.math)}"
            for sign, word in groups.items()
            if (symbols := [symbol for symbol in signs if signs[symbol] == sign])
        ]
        return ", and ".join(parts)

    def _abbreviations(self) -> Iterator[Block]:
        page, placement = self.page, self.placement
        numbers = () if placement.report else range(1, len(self.derivation.stages) + 1)
        staged = {k: [*placement.within[k], *placement.after[k]] for k in numbers}
        if placement.general or any(staged.values()):
            yield Heading(1, "Abbreviations")
        further = placement.report and placement.staged
        lead = "The formulas also use" if further else "The formulas use"
        yield from definitions(page, placement, placement.general, lead)
        for number, entries in staged.items():
            yield from [Heading(3, f"Stage {number}")] * bool(entries)
            yield from definitions(page, placement, entries, f"Stage {number} brings in")

"""The parts of the whole report and of its summary, in order."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from symplast.derivation import Derivation
from symplast.derivation.values import Values
from symplast.export import account
from symplast.export.placement import Placement
from symplast.export.report.argument import Argument
from symplast.export.report.blocks import Block, Heading, Picture
from symplast.export.report.borders import Borders
from symplast.export.report.page import Page
from symplast.export.report.problem import problem
from symplast.export.report.results import Results
from symplast.export.report.verdict import source, verdict

Checked = Mapping[str, Any] | None
UNTITLED = "Elastic-plastic formulas"


class Contents:
    """Works out once what all formats of one derivation share."""

    def __init__(self, derivation: Derivation, verification: Checked = None) -> None:
        self.derivation, self.verification = derivation, verification
        self.values = Values(derivation)
        self._placements: dict[bool, Placement] = {}

    def report(self, page: Page, pictures: Sequence[Picture]) -> list[Block]:
        """The appendix of a paper."""
        derivation = self.derivation
        argument, results = self._parts(page, report=True)
        drawing = [picture for picture in pictures if picture.name == "structure"]
        return [
            Heading(0, derivation.title or UNTITLED),
            *self._warnings(page),
            *problem(page, derivation, drawing),
            *argument.sections(),
            *results.sections(
                [picture for picture in pictures if picture not in drawing], tables=True
            ),
            *verdict(page, derivation, self.verification),
            *source(page, derivation.source, self.verification),
            *argument.fields(),
        ]

    def summary(self, page: Page, *, argument: bool = False) -> list[Block]:
        """The results with all that they need, and on request the equations that lead to them."""
        steps, results = self._parts(page, report=argument)
        return [
            Heading(0, self.derivation.title or UNTITLED),
            *self._warnings(page),
            *(steps.sections() if argument else ()),
            *results.sections(),
            *(steps.fields() if argument else ()),
        ]

    def _parts(self, page: Page, *, report: bool) -> tuple[Argument, Results]:
        if report not in self._placements:
            self._placements[report] = Placement(self.derivation, self.values, report=report)
        placement, borders = self._placements[report], Borders(page, self.derivation, self.values)
        return Argument(page, placement, borders), Results(page, placement, borders)

    def _warnings(self, page: Page) -> Iterator[Block]:
        if self.verification is not None and not self.verification["ok"]:
            yield page.mark("strong", "Verification failed: do not use these formulas.")
        if reason := self.derivation.unfinished:
            yield f"{page.mark('strong', 'The derivation is unfinished:')} {page.prose(reason)}"
        if missing := ", ".join(account.not_derived(self.derivation)):
            yield f"{page.mark('strong', 'Not derived:')} {missing}. The remarks say why."

"""The governing equations, and the argument of each stage."""

from collections.abc import Iterator

from symplast.export import account
from symplast.export.legs import DerivedLeg, legs_of
from symplast.export.placement import Placement
from symplast.export.report.blocks import Block, Heading
from symplast.export.report.borders import Borders
from symplast.export.report.definitions import definitions, zones
from symplast.export.report.page import Page


class Argument:
    def __init__(self, page: Page, placement: Placement, borders: Borders) -> None:
        self.page, self.placement, self.borders = page, placement, borders
        self.derivation, self.values = placement.derivation, placement.values

    def sections(self) -> Iterator[Block]:
        if general := list(self._steps(None)):
            yield from (Heading(1, "Governing equations"), *general)
        legs = legs_of(self.derivation)
        yield from [Heading(1, "Stages")] * bool(legs)
        for leg in legs:
            yield Heading(2, self.page.prose(account.leg_heading(leg), [leg.argument]))
            for number in leg.stages:
                yield from self._stage(leg, number)
                yield from self._steps(number - 1, concluding=True)

    def fields(self) -> Iterator[Block]:
        stages = [(k, s) for k, s in enumerate(self.derivation.stages, 1) if s.zones or s.growing]
        if stages:
            yield Heading(1, "Fields and conditions in each zone", appendix=True)
        for number, stage in stages:
            yield Heading(3, f"Stage {number}")
            yield from zones(self.page, stage, number)

    def _steps(self, stage: int | None, *, concluding: bool = False) -> Iterator[Block]:
        key = ("general",) if stage is None else ("stage", stage + 1, "step")
        for step in self.derivation.steps:
            if (step.stage, step.concludes) == (stage, concluding):
                yield self.page.prose(step.text)
                for equation in step.equations:
                    yield from self.page.equation(key, equation.left, equation.right)

    def _stage(self, leg: DerivedLeg, number: int) -> Iterator[Block]:
        page, placement, stage = self.page, self.placement, leg.stages[number]
        yield Heading(3, f"Stage {number}")
        first = [entry for entry in placement.within[number] if placement.precedes(entry)]
        own = [entry for entry in placement.within[number] if entry not in first]
        yield from definitions(page, placement, first, "The constants that first occur here are")
        yield from self._steps(number - 1)
        names = dict.fromkeys(filter(None, (stage.variable.name, account.meaning(stage))))
        course = f"As {page.math(*names)} {'rises' if stage.direction > 0 else 'falls'} from"
        if start := self.borders.definition(number, end=False):
            yield course
            yield from start
            yield "the formulas are"
        else:
            yield f"{course} {page.mark('math', self.borders.start(number))},"
        for keys, formula in account.stage_rows(self.derivation, leg, number, self.values):
            yield from page.equation(("stage", number, keys[0]), *keys, formula)
        yield from definitions(page, placement, own, "where")
        yield from self._end(number)
        yield from definitions(page, placement, placement.after[number], "For its events,")

    def _end(self, number: int) -> Iterator[Block]:
        page, stage = self.page, self.derivation.stages[number - 1]
        event = f"{page.mark('emphasis', 'Event:')} {page.prose(stage.event)}." * bool(stage.event)
        if stage.end is None:
            yield "The stage has no end."
        elif end := self.borders.definition(number, end=True):
            yield f"The stage ends when {page.math(stage.variable)} reaches"
            yield from end
            yield from filter(None, [event])
        else:
            yield f"The stage ends at {page.math(stage.variable, stage.end)}. {event}"

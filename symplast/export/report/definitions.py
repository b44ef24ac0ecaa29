"""Abbreviations, roots and zones in the report."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby

import sympy

from symplast.derivation import Abbreviation, CoupledRoot, Root, Stage
from symplast.export import account, wording
from symplast.export.placement import Definition, Placement, System
from symplast.export.repeats import Repeat
from symplast.export.report.blocks import Block
from symplast.export.report.page import Page


def definitions(
    page: Page, placement: Placement, entries: Iterable[Definition], lead: str
) -> Iterator[Block]:
    """The equations that define some names. `lead` comes before a first one that is explicit."""
    runs = groupby(entries, lambda entry: isinstance(entry, Abbreviation))
    for index, (explicit, run) in enumerate(runs):
        if explicit:
            yield "Further," if index else lead
        for entry in run:
            yield from _definition(page, placement, entry)


def _definition(page: Page, placement: Placement, entry: Definition) -> Iterator[Block]:
    match entry:
        case Abbreviation():
            value = account.number(placement.values, entry.symbol)
            yield from page.equation(
                ("def", entry.symbol), entry.symbol, entry.formula, value=value
            )
        case Root():
            yield f"Here {wording.root_lead(entry, page.math)}"
            yield from _equations(page, placement, [entry])
        case System():
            yield f"Here {wording.system_lead([root.symbol for root in entry.roots], page.math)}"
            yield from _equations(page, placement, entry.roots)
        case Repeat():
            yield _repeat(page, entry)


def _repeat(page: Page, repeat: Repeat) -> str:
    names, originals = repeat.listing()
    shown = ", ".join("…" if name == "..." else page.math(name) for name in names)
    which = wording.listed(originals or [str(e.original) for e in repeat.entries], page.math)
    which = f"the quantities of stage {repeat.stage}" if "..." in names else which
    lead = "The value" if len(names) == 1 else "The values"
    point = page.math(repeat.variable, repeat.point)
    verb = "is" if len(names) == 1 else "are"
    return f"{lead} of {which} at {point} {verb} called {shown}."


def _equations(
    page: Page, placement: Placement, roots: Sequence[Root | CoupledRoot]
) -> Iterator[Block]:
    symbols = [root.symbol for root in roots]
    numbers = [account.number(placement.values, symbol) for symbol in symbols]
    for root in roots:
        yield from page.equation(("def", root.symbol), root.equation, sympy.S.Zero)
    names = placement.through(roots)
    sentences = [wording.through(symbols, names, page.math) + "."] if names else []
    if all(numbers):
        pairs = (page.math(s, sympy.Float(x)) for s, x in zip(symbols, numbers, strict=True))
        sentences.append(f"At the sample, {', '.join(pairs)}.")
    yield from [" ".join(sentences)] if sentences else []


def zones(page: Page, stage: Stage, number: int) -> Iterator[Block]:
    """Each zone with its fields, and what must hold in it."""
    several = len({zone.body for zone in stage.zones}) > 1
    for place, zone in enumerate(stage.zones, 1):
        key = "stage", number, "zone", place
        span = page.math(zone.start, zone.coordinate, zone.end, sign=r"\leq")
        body = f" of {page.prose(zone.body)}" * several
        yield f"In the zone {span}{body} ({page.prose(zone.state)}),"
        for name, field in zone.fields.items():
            yield from page.equation((*key, name), name, field)
        yield from ["Nothing more yields as long as"] * bool(zone.margins)
        for margin in zone.margins:
            yield from page.formula((*key, "margin"), page.tex(margin), r"\geq 0")
        yield from ["Nothing unloads as long as"] * bool(zone.growing)
        yield from _growing(page, key, zone.growing)
    yield from ["All through the stage,"] * bool(stage.growing)
    yield from _growing(page, ("stage", number), stage.growing)


def _growing(
    page: Page, key: tuple[object, ...], formulas: Iterable[sympy.Expr]
) -> Iterator[Block]:
    for formula in formulas:
        yield from page.formula((*key, "growing"), page.tex(formula), page.remark("does not fall"))

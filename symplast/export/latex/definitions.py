"""Abbreviations, roots and zones in the report."""

from collections.abc import Callable, Iterable, Iterator, Sequence

import sympy

from symplast.algebra.typesetting import as_latex
from symplast.derivation import Abbreviation, CoupledRoot, Root, Stage
from symplast.export import account, wording
from symplast.export.latex.markup import decimal, display, formula_line, inline
from symplast.export.placement import Definition, Placement, System
from symplast.export.repeats import Repeat

KEEP = r"\par\nopagebreak"


def definitions(placement: Placement, entries: Iterable[Definition]) -> Iterator[str]:
    """The lines that define some names."""
    for entry in entries:
        match entry:
            case Abbreviation():
                number = account.number(placement.values, entry.symbol)
                yield formula_line(entry.symbol, entry.formula, number=number)
            case Root():
                yield wording.root_lead(entry, inline) + KEEP
                yield from _equations(placement, [entry])
            case System():
                yield wording.system_lead([root.symbol for root in entry.roots], inline) + KEEP
                yield from _equations(placement, entry.roots)
            case Repeat():
                yield wording.repeat_line(entry, inline).replace("...", r"\dots") + r".\par"


def _equations(placement: Placement, roots: Sequence[Root | CoupledRoot]) -> Iterator[str]:
    symbols = [root.symbol for root in roots]
    numbers = [account.number(placement.values, symbol) for symbol in symbols]
    for root in roots:
        yield display(f"{as_latex(root.equation)} = 0", numbers[0] if len(roots) == 1 else "")
    if names := placement.through(roots):
        yield wording.through(symbols, names, inline) + r".\par"
    if len(roots) > 1 and all(numbers):
        pairs = (f"${as_latex(s)} = {decimal(x)}$" for s, x in zip(symbols, numbers, strict=True))
        yield rf"At the sample, {', '.join(pairs)}.\par"


def zones(stage: Stage, prose: Callable[[str], str]) -> Iterator[str]:
    """Each zone with its fields, and what must hold in it."""
    several = len({zone.body for zone in stage.zones}) > 1
    for zone in stage.zones:
        span = r" \leq ".join(map(as_latex, (zone.start, zone.coordinate, zone.end)))
        body = f" of {prose(zone.body)}" * several
        yield rf"\emph{{Zone}} ${span}${body} ({prose(zone.state)}).{KEEP}"
        yield from (formula_line(name, field) for name, field in zone.fields.items())
        yield from [f"Nothing more yields as long as{KEEP}"] * bool(zone.margins)
        yield from (display(rf"{as_latex(margin)} \geq 0") for margin in zone.margins)
        yield from [f"Nothing unloads as long as{KEEP}"] * bool(zone.growing)
        yield from map(_growing, zone.growing)
    if stage.growing:
        yield f"All through the stage,{KEEP}"
        yield from map(_growing, stage.growing)


def _growing(formula: sympy.Expr) -> str:
    return display(rf"{as_latex(formula)}\quad\allowbreak\textrm{{does not fall}}")

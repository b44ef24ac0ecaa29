"""The account that `symplast derive` prints."""

import textwrap
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby

import sympy

from symplast.algebra.printing import as_text
from symplast.derivation import Abbreviation, CoupledRoot, Derivation, Root, Stage
from symplast.derivation.values import Values
from symplast.export import account, proofs, wording
from symplast.export.folding import fold
from symplast.export.legs import DerivedLeg, legs_of
from symplast.export.placement import Definition, Placement, System
from symplast.export.repeats import Repeat

WIDTH = 100


def to_text(derivation: Derivation) -> str:
    """The stages, results, conditions and abbreviations, with values at the sample."""
    values = Values(derivation)
    placement = Placement(derivation, values, report=False)
    blocks = [
        _heading(derivation),
        *(_leg(placement, leg) for leg in legs_of(derivation)),
        prose_lines(derivation.unfinished and f"UNFINISHED: {derivation.unfinished}"),
        *(_result(derivation, result, values) for result in account.results_of(derivation)),
        *(_finding(derivation, key, values) for key in derivation.findings),
        _conditions(derivation),
        _abbreviations(placement),
        (line for note in derivation.notes for line in prose_lines(f"Note: {note}")),
    ]
    return "\n\n".join(filter(None, map("\n".join, blocks))) + "\n"


def _heading(derivation: Derivation) -> Iterator[str]:
    yield from prose_lines(derivation.title)
    yield from prose_lines(derivation.source and f"Source: {derivation.source}")
    if derivation.sample:
        shown = {symbol: account.sample_value(x) for symbol, x in derivation.sample.items()}
        sample = (f"{p.name} = {x if isinstance(x, str) else as_text(x)}" for p, x in shown.items())
        yield from formula_lines(0, f"Sample, for the values in [brackets]: {', '.join(sample)}")


def _leg(placement: Placement, leg: DerivedLeg) -> Iterator[str]:
    derivation, values = placement.derivation, placement.values
    yield account.leg_heading(leg)
    for k, stage in leg.stages.items():
        if placement.staged and k != min(leg.stages):
            yield ""
        variable = stage.variable.name
        if (meaning := account.meaning(stage)) and meaning != variable:
            variable += f" = {meaning}"
        course = f"Stage {k}: {variable} {'rises' if stage.direction > 0 else 'falls'}"
        course += " on" if account.continues(leg, k) else f" from {as_text(stage.start)}"
        if stage.end is None:
            yield from formula_lines(2, f"{course} without end")
        else:
            yield from formula_lines(
                2, f"{course} to {as_text(stage.end)}", account.number(values, stage.end)
            )
        yield from _zones(stage)
        own = list(_definitions(placement, placement.within[k], 6))
        yield from () if placement.staged else own
        for names, formula in account.stage_rows(derivation, leg, k, values):
            yield from formula_lines(6, " = ".join((*names, as_text(formula))))
        if placement.staged and own:
            yield from ("    with", *own)
        label = "Then" if stage.end is None else "Event"
        yield from prose_lines(stage.event and f"{label}: {stage.event}", 4)
        yield from _definitions(placement, placement.after[k], 6)


def _zones(stage: Stage) -> Iterator[str]:
    for body, group in groupby(stage.zones, lambda zone: zone.body):
        yield from prose_lines(f"Zones of {body}", 4)
        zones = list(group)
        spans = [" < ".join(map(as_text, (z.start, z.coordinate, z.end))) for z in zones]
        column = max(map(len, spans)) + 3
        for span, zone in zip(spans, zones, strict=True):
            if column > WIDTH / 2:
                yield from (*formula_lines(6, span), *prose_lines(zone.state, 10))
            else:
                first, *rest = prose_lines(zone.state, 6 + column) or [""]
                yield from (" " * 6 + span + first[6 + len(span) :], *rest)
    if stage.zones:
        yield "    Formulas"


def _result(derivation: Derivation, result: account.Result, values: Values) -> Iterator[str]:
    yield result.heading
    for names, formula in account.result_rows(derivation, result, report=False):
        yield from _equation(" = ".join(names), formula, values)


def _finding(derivation: Derivation, key: str, values: Values) -> Iterator[str]:
    finding = derivation.findings[key]
    yield from prose_lines(finding.title)
    for names, formula in proofs.answer(derivation, key):
        yield from _equation(" = ".join(names), formula, values)
    yield from prose_lines(finding.verdict, 2)
    for name, polygon in finding.polygons.items():
        yield from prose_lines(
            f"{proofs.capitalised(name)}: corners ({', '.join(polygon.variables)})", 2
        )
        for number, (corner, edge) in enumerate(proofs.sides(polygon), 1):
            numbers = (f"{float(values(x)):.6g}" for x in corner)
            yield from formula_lines(
                4, f"{number}: ({', '.join(map(as_text, corner))})", ", ".join(numbers)
            )
            yield from prose_lines(
                f"to {number % len(polygon.corners) + 1}: {edge}" if edge else "", 8
            )
    for table in proofs.tables(derivation, key, report=False):
        heading = proofs.capitalised(table.name)
        if table.left_out:
            yield from prose_lines(f"{heading}: {table.left_out} formulas, which the JSON has.", 2)
            continue
        yield from prose_lines(heading if table.rows else f"{heading}: all zero.", 2)
        for names, formula in table.rows:
            yield from _chain(names, as_text(formula), account.number(values, formula))


def _chain(names: Sequence[str], formula: str, number: str) -> Iterator[str]:
    """Equal quantities and their formula, in lines that break between the names."""
    depth, line = 4, names[0]
    for part in (*names[1:], formula):
        if depth + len(line) + len(part) + 3 > WIDTH and line != names[0]:
            yield " " * depth + line
            depth, line = 8, ""
        line = f"{line} = {part}".lstrip()
    yield from formula_lines(depth, line, number)


def _conditions(derivation: Derivation) -> Iterator[str]:
    conditions = [as_text(condition) for condition in derivation.conditions] + [
        f"{as_text(comparison)}, throughout stage {k}"
        for k, stage in enumerate(derivation.stages, 1)
        for comparison in stage.throughout
    ]
    signs = "each parameter has the sign of its sample"
    demands = wording.checked_throughout(derivation)
    yield (
        f"Conditions: {signs}, and"
        if conditions
        else f"Conditions: {'' if demands else 'only that '}{signs}"
    )
    for condition in conditions:
        yield from formula_lines(2, condition)
    yield from prose_lines(
        demands and f"{demands} The report and the JSON give these as formulas.", 2
    )


def _abbreviations(placement: Placement) -> Iterator[str]:
    if placement.general:
        yield "Abbreviations"
    yield from _definitions(placement, placement.general, 2)


def _definitions(placement: Placement, entries: Iterable[Definition], depth: int) -> Iterator[str]:
    for entry in entries:
        match entry:
            case Abbreviation():
                text = f"{entry.symbol.name} = {as_text(entry.formula)}"
                yield from formula_lines(
                    depth, text, account.number(placement.values, entry.symbol)
                )
            case Root():
                text = f"{wording.root_lead(entry, wording.plain)} {as_text(entry.equation)} = 0"
                yield from formula_lines(
                    depth, text, account.number(placement.values, entry.symbol)
                )
                yield from _through(placement, [entry], depth + 6)
            case System():
                symbols = [root.symbol for root in entry.roots]
                numbers = [account.number(placement.values, symbol) for symbol in symbols]
                lead = wording.system_lead(symbols, wording.plain)
                yield from formula_lines(depth, lead, ", ".join(filter(None, numbers)))
                for root in entry.roots:
                    yield from formula_lines(depth + 2, f"{as_text(root.equation)} = 0")
                yield from _through(placement, entry.roots, depth + 2)
            case Repeat():
                yield from formula_lines(depth, wording.repeat_line(entry, wording.plain))


def _through(placement: Placement, roots: Sequence[Root | CoupledRoot], depth: int) -> list[str]:
    names = placement.through(roots)
    symbols = [root.symbol for root in roots]
    return prose_lines(wording.through(symbols, names, wording.plain), depth) if names else []


def _equation(name: str, formula: sympy.Expr, values: Values) -> list[str]:
    return formula_lines(2, f"{name} = {as_text(formula)}", account.number(values, formula))


def formula_lines(depth: int, text: str, number: str = "") -> list[str]:
    lines = fold(" " * depth + text, WIDTH, depth + 6)
    return [*lines[:-1], lines[-1] + (f"   [{number}]" if number else "")]


def prose_lines(text: str, depth: int = 0) -> list[str]:
    plain = "".join(letter if letter.isprintable() else " " for letter in text)
    margin = " " * depth
    return textwrap.wrap(
        plain, WIDTH, initial_indent=margin, subsequent_indent=margin + "  ", break_on_hyphens=False
    )

"""The account that `symplast derive` prints."""

import textwrap
from collections.abc import Iterator

import sympy

from symplast.algebra.printing import as_text
from symplast.derivation import Derivation, Root
from symplast.derivation.values import Values
from symplast.export import account
from symplast.export.folding import fold
from symplast.export.legs import DerivedLeg, legs_of

WIDTH = 100


def to_text(derivation: Derivation) -> str:
    """The stages, results, conditions and abbreviations, with values at the sample."""
    values = Values(derivation)
    blocks = [
        _heading(derivation),
        *(_leg(derivation, leg, values) for leg in legs_of(derivation)),
        _prose(derivation.unfinished and f"UNFINISHED: {derivation.unfinished}"),
        *(_result(derivation, result, values) for result in account.results_of(derivation)),
        _conditions(derivation),
        _abbreviations(derivation, values),
        (line for note in derivation.notes for line in _prose(f"Note: {note}")),
    ]
    return "\n\n".join(filter(None, map("\n".join, blocks))) + "\n"


def _heading(derivation: Derivation) -> Iterator[str]:
    yield from _prose(derivation.title)
    yield from _prose(derivation.source and f"Source: {derivation.source}")
    if derivation.sample:
        shown = {symbol: account.sample_value(x) for symbol, x in derivation.sample.items()}
        sample = (f"{p.name} = {x if isinstance(x, str) else as_text(x)}" for p, x in shown.items())
        yield from _line(0, f"Sample, for the values in [brackets]: {', '.join(sample)}")


def _leg(derivation: Derivation, leg: DerivedLeg, values: Values) -> Iterator[str]:
    yield account.leg_heading(leg)
    for k, stage in leg.stages.items():
        variable = stage.variable.name
        if (meaning := account.meaning(stage)) and meaning != variable:
            variable += f" = {meaning}"
        course = f"Stage {k}: {variable} {'rises' if stage.direction > 0 else 'falls'}"
        course += " on" if account.continues(leg, k) else f" from {as_text(stage.start)}"
        if stage.end is None:
            yield from _line(2, f"{course} without end")
        else:
            yield from _line(
                2, f"{course} to {as_text(stage.end)}", account.number(values, stage.end)
            )
        for names, formula in account.stage_rows(derivation, leg, k, values):
            yield from _line(6, " = ".join((*names, as_text(formula))))
        label = "Then" if stage.end is None else "Event"
        yield from _prose(stage.event and f"{label}: {stage.event}", 4)


def _result(derivation: Derivation, result: account.Result, values: Values) -> Iterator[str]:
    yield result.heading
    for names, formula in account.result_rows(derivation, result, report=False):
        yield from _equation(" = ".join(names), formula, values)


def _conditions(derivation: Derivation) -> Iterator[str]:
    conditions = [as_text(condition) for condition in derivation.conditions] + [
        f"{as_text(comparison)}, throughout stage {k}"
        for k, stage in enumerate(derivation.stages, 1)
        for comparison in stage.throughout
    ]
    signs = "each parameter has the sign of its sample"
    yield f"Conditions: {signs}, and" if conditions else f"Conditions: only that {signs}"
    for condition in conditions:
        yield from _line(2, condition)


def _abbreviations(derivation: Derivation, values: Values) -> Iterator[str]:
    if entries := account.general_entries(derivation, values, report=False):
        yield "Abbreviations"
    for entry in entries:
        if isinstance(entry, Root):
            span = f"from {as_text(entry.start)} towards {as_text(entry.stop)}"
            text = (
                f"{entry.symbol.name} is the first root, {span}, of {as_text(entry.equation)} = 0"
            )
            yield from _line(2, text, account.number(values, entry.symbol))
        else:
            yield from _equation(entry.symbol.name, entry.formula, values)


def _equation(name: str, formula: sympy.Expr, values: Values) -> list[str]:
    return _line(2, f"{name} = {as_text(formula)}", account.number(values, formula))


def _line(depth: int, text: str, number: str = "") -> list[str]:
    lines = fold(" " * depth + text, WIDTH, depth + 6)
    return [*lines[:-1], lines[-1] + (f"   [{number}]" if number else "")]


def _prose(text: str, depth: int = 0) -> list[str]:
    plain = "".join(letter if letter.isprintable() else " " for letter in text)
    margin = " " * depth
    return textwrap.wrap(
        plain, WIDTH, initial_indent=margin, subsequent_indent=margin + "  ", break_on_hyphens=False
    )

"""A leg's formulas as piecewise functions."""

from collections.abc import Iterator

import sympy

from symplast.algebra.tex.breaking import lines
from symplast.algebra.tex.measure import width
from symplast.derivation import Derivation
from symplast.derivation.values import Values
from symplast.export.legs import DerivedLeg, quantity_names
from symplast.export.report.blocks import Block, Cases, Formula
from symplast.export.report.borders import Borders
from symplast.export.report.page import Page

# A brace cannot break across pages, so it has at most TALLEST stages. A formula in it may take two
# lines, or one on a page that is NARROW, in em.
TALLEST, NARROW = 7, 25
BRACE, GAP = 2.9, 1.1
BELOW = r"\qquad \text{for }"


def pieces_of(
    derivation: Derivation, leg: DerivedLeg, values: Values
) -> Iterator[tuple[str, dict[int, sympy.Expr]]]:
    """Each output, and each load variable that changes in the leg, with its formula by stage."""
    for name in dict.fromkeys((leg.argument, *quantity_names(derivation))):
        stages = {k: s for k, s in leg.stages.items() if s.variable.name != name}
        pieces = {k: s.formulas[name] for k, s in stages.items() if name in s.formulas}
        moves = any(stages[k].variable.name in values.dependence.of(x) for k, x in pieces.items())
        if pieces and (moves or name in derivation.outputs or any(x != 0 for x in pieces.values())):
            yield name, pieces


def piecewise(
    page: Page, borders: Borders, leg: DerivedLeg, name: str, pieces: dict[int, sympy.Expr]
) -> tuple[list[Block], list[Formula], list[str]]:
    """The braces; equations for the pieces too long for them; and references to such equations."""
    key, left = ("leg", leg.number, name), page.tex(name)
    variables = {leg.stages[k].variable for k in pieces}
    if len(set(pieces.values())) == 1 and (len(pieces) == len(leg.stages) or len(pieces) == 1):
        (k, formula), *others = pieces.items()
        if not others or len(variables) == 1:
            span = "" if others else rf", \quad {borders.span(k)}"
            return [*page.formula(key, left, f"= {page.tex(formula)}{span}")], [], []
    room = page.room - width(left) - BRACE
    texts, defined, cited = {k: page.tex(formula) for k, formula in pieces.items()}, [], []
    for k in _too_long(texts, room, page.room < NARROW):
        text, texts[k] = texts[k], page.tex.raised(sympy.Symbol(name), f"[{k}]")
        if label := page.labels.get(("stage", k, name)):
            cited.append(f"{page.mark('math', texts[k])} is {page.mark('reference', label)}")
        else:
            defined += page.formula(("stage", k, name), texts[k], f"= {text}")
    rows = [(f"{text},", f"{borders.span(k)},") for k, text in texts.items()]
    parts = (rows[first : first + TALLEST] for first in range(0, len(rows), TALLEST))
    return [Cases(page.label(*key), left, fitted(part, room)) for part in parts], defined, cited


def _too_long(texts: dict[int, str], room: float, narrow: bool) -> list[int]:
    """The stages whose formulas get a name. If most need one, all but the shortest get one."""
    broken = {k: lines(f"{text},", room) for k, text in texts.items()}
    found = [
        k
        for k, rows in broken.items()
        if len(rows) > 2 - narrow or max(map(width, rows)) > room or r"\mathcal{Z}" in texts[k]
    ]
    most = 2 * len(found) >= len(texts)
    return [k for k, text in texts.items() if k in found or (most and width(text) > room / 3)]


def fitted(rows: list[tuple[str, str]], room: float) -> tuple[tuple[str, str], ...]:
    """Each condition beside its formula if all fit, and else below it."""
    if sum(max(map(width, column)) for column in zip(*rows, strict=True)) + GAP <= room:
        return tuple(rows)
    return tuple(
        (line, "")
        for formula, span in rows
        for line in (*lines(formula, room), *lines(f"{BELOW} {span}", room))
    )

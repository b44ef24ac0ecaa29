"""Equations that follow each other, as lines of one display with their punctuation."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import groupby

from symplast.algebra.tex.breaking import lines
from symplast.algebra.tex.measure import width
from symplast.export.report.blocks import Block, Cases, Formula, Heading, Items, Picture, Table


@dataclass(frozen=True)
class Broken:
    """One equation. `left` stands before the place where the display is aligned."""

    label: str
    left: str
    lines: tuple[str, ...]
    value: str


@dataclass(frozen=True)
class Display:
    equations: tuple[Broken, ...]


Laid = str | Heading | Display | Cases | Table | Items | Picture


def laid_out(blocks: Sequence[Block], room: float, *, values: bool = True) -> Iterator[Laid]:
    """The blocks with their formulas gathered and broken. `values` shows those at the sample."""
    runs = [list(run) for _, run in groupby(blocks, lambda block: isinstance(block, Formula))]
    firsts: list[Block] = [*(run[0] for run in runs[1:]), ""]
    for run, following in zip(runs, firsts, strict=True):
        if formulas := [block for block in run if isinstance(block, Formula)]:
            stops = [*"," * (len(formulas) - 1), _stop(following)]
            ended = [
                replace(f, right=f.right + _value(f) * values + stop)
                for f, stop in zip(formulas, stops, strict=True)
            ]
            yield _display(ended, room)
            continue
        for block, after in zip(run, [*run[1:], following], strict=True):
            if isinstance(block, Cases):
                yield _ended(block, _stop(after))
            elif not isinstance(block, Formula):
                yield block


def _value(formula: Formula) -> str:
    return formula.value and rf" \quad {{[\approx {formula.value}]}}"


def _stop(following: Block) -> str:
    goes_on = isinstance(following, str) and following[:1].islower()
    return "," if goes_on or isinstance(following, Formula | Cases) else "."


def _ended(cases: Cases, stop: str) -> Cases:
    *rows, (formula, condition) = cases.rows
    last = (formula, condition[:-1] + stop) if condition else (formula[:-1] + stop, "")
    return replace(cases, rows=(*rows, last))


def _display(formulas: Sequence[Formula], room: float) -> Display:
    """Aligned at the relation where that costs no line, and else at the left."""
    margin = max(width(formula.left) for formula in formulas) + 0.3
    flush = [_broken(f, "", f"{f.left} {f.right}", room) for f in formulas]
    if margin < room / 2:
        aligned = [_broken(f, f.left, f.right, room - margin) for f in formulas]
        fits = all(width(x) + margin <= room for e in aligned for x in e.lines)
        if fits and sum(len(e.lines) for e in aligned) <= 1.1 * sum(len(e.lines) for e in flush):
            flush = aligned
    return Display(tuple(flush))


def _broken(formula: Formula, left: str, rest: str, room: float) -> Broken:
    return Broken(formula.label, left, tuple(lines(rest, room)), formula.value)

"""A form in the report's blocks, and so as LaTeX and as Markdown."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import TYPE_CHECKING

import sympy

from symplast.algebra.lettering import printed_words, web_words
from symplast.algebra.naming import Words
from symplast.derivation.values import Values
from symplast.errors import InputError
from symplast.export.placement import Definition, Placement
from symplast.export.report import latex, markdown
from symplast.export.report.blocks import Block, Heading, Kind
from symplast.export.report.definitions import definitions
from symplast.export.report.page import Page
from symplast.forms.parts import Line
from symplast.forms.traversal import scope
from symplast.forms.writing.outline import Outline, value_of
from symplast.forms.writing.plain import summed

if TYPE_CHECKING:
    from symplast.forms.form import Form


def as_equations(form: Form, columns: int, prefix: str) -> str:
    """A file to `\\input`, for a page of one or two columns."""
    if columns not in latex.COLUMNS or not re.fullmatch("[A-Za-z0-9:.-]+", prefix):
        raise InputError("columns is 1 or 2, and prefix may hold letters, digits and : . -")
    medium = _Typeset(form, printed_words, latex.COLUMNS[columns])
    own = medium.page.label(form.kind, form.parameter)
    return latex.equations(medium.page, medium.blocks, f"{prefix}:{own}")


def as_markdown(form: Form) -> str:
    """The output of a notebook's cell."""
    medium = _Typeset(form, web_words, markdown.ROOM)
    return markdown.document(medium.page, medium.blocks, cell=True)


class _Typeset:
    """A `Medium` that gathers blocks. Headings may be dropped, so the sentences stand alone."""

    def __init__(self, form: Form, words: Words, room: float) -> None:
        self.form, self.scope = form, scope(form.derivation, form.where)
        self.values = Values(self.scope)
        self.page = page = Page(self.scope, words, room)
        rates = {
            name: rf"\partial {page.tex(sympy.Symbol(of))}/\partial {page.tex(sympy.Symbol(by))}"
            for name, (of, by) in form.rates.items()
        }
        page.tex.symbols = page.flat.symbols = {**page.tex.symbols, **rates}
        self.blocks: list[Block] = []
        Outline(form, self).write()

    def show(self, part: sympy.Basic | str) -> str:
        return self.page.math(part)

    def prose(self, text: str) -> str:
        return self.page.prose(text)

    def heading(self, level: int, text: str) -> None:
        self.blocks += [Heading(min(level, 2), text), *[f"{text}:"] * (level == 3)]

    def say(self, text: str, warning: str = "") -> None:
        kind: Kind = "strong" if warning in ("Warning:", "Unfinished:") else "emphasis"
        self.blocks.append(f"{self.page.mark(kind, warning)} {text}" if warning else text)

    def row(self, key: tuple[object, ...], name: str, line: Line, *, own: bool = False) -> None:
        form, tex = self.form, self.page.tex
        left = tex(sympy.Symbol(name))
        if len(key) == 3:
            left = tex.raised(sympy.Symbol(name), rf"\mathrm{{{key[2]}}}")
        if form.kind == "derivative" and not own:
            left = rf"\frac{{\partial {left}}}{{\partial {tex(form.parameter)}}}"
        right = summed(line, tex, r"\bigl({}\bigr)")
        if line.remainder is not None:
            right = f"{right} + " * bool(line.terms)
            right += rf"O\bigl({self.page.flat(line.remainder)}\bigr)"
        left = rf"\lim {left}" if form.kind == "limit" and not own else left
        label = (*key, name, *["own"] * own)
        self.blocks += self.page.formula(
            label, left, f"= {right}", value_of(form, line, self.values)
        )

    def comparisons(self, key: str, comparisons: Sequence[sympy.Rel]) -> None:
        for comparison in comparisons:
            self.blocks += self.page.comparison((key,), comparison)

    def definitions(self, entries: Sequence[Definition]) -> None:
        placement = Placement(self.scope, self.values, report=False)
        self.blocks += definitions(self.page, placement, entries, "The formulas use")

"""The short report of the whole: the regimes, their borders, and each result in `cases`."""

from collections.abc import Iterator, Sequence

import sympy

from symplast.algebra.lettering import printed_words, web_words
from symplast.algebra.tex.breaking import lines
from symplast.algebra.tex.measure import width
from symplast.export.report import html, latex, markdown
from symplast.export.report.blocks import Block, Cases, Formula, Heading, Items, Picture, Table
from symplast.export.report.cases import BRACE, TALLEST, fitted
from symplast.export.report.contents import UNTITLED
from symplast.export.report.formats import embedded
from symplast.export.report.page import Page
from symplast.export.signature import SIGNATURE
from symplast.export.wording import listed
from symplast.regimes.output import wording
from symplast.regimes.output.maps import caption
from symplast.regimes.parts import Atlas, Border, Interval, Piece
from symplast.verification import Verification

SIGNS = {"<": "<", "<=": r"\leq", "=": "="}
FAILED = "Verification failed: do not use these formulas."


def cell(atlas: Atlas) -> str:
    """What a notebook shows."""
    writer = _Writer(atlas, Page(atlas.derivations[0], web_words, markdown.ROOM))
    blocks = [*writer.opening(), *writer.regimes(), *writer.results(), *writer.conditions()]
    return markdown.document(writer.page, blocks, cell=True)


def equations(atlas: Atlas) -> str:
    """The borders and the results, to `\\input` on a page of one column."""
    writer = _Writer(atlas, Page(atlas.derivations[0], printed_words, latex.COLUMNS[1]))
    return latex.equations(writer.page, [*writer.opening(), *writer.results()], "regimes")


def report_files(atlas: Atlas, checks: Sequence[Verification], svg: bytes | None) -> dict[str, str]:
    """The report in each format, by the name of its file. `svg` is the map, if there is one."""
    formats = {
        "report.tex": (latex.report, printed_words, latex.REPORT, "map.pdf"),
        "report.html": (html.document, web_words, html.ROOM, embedded(svg or b"")),
        "report.md": (markdown.document, web_words, markdown.ROOM, "map.svg"),
    }
    files = {}
    for name, (document, words, room, source) in formats.items():
        writer = _Writer(atlas, Page(atlas.derivations[0], words, room))
        files[name] = document(writer.page, list(writer.report(checks, source if svg else "")))
    files["report.md"] = f"<!-- {SIGNATURE} -->\n\n{files['report.md']}"
    return files | {"equations.tex": equations(atlas)}


def folder_of(atlas: Atlas, index: int) -> str:
    return f"regime_{atlas.label(index).replace('.', '_')}"


class _Writer:
    def __init__(self, atlas: Atlas, page: Page) -> None:
        self.atlas, self.page = atlas, page

    def report(self, checks: Sequence[Verification], picture: str) -> Iterator[Block]:
        title, *opening = self.opening()
        yield title
        if not all(check.ok for check in checks):
            yield self.page.mark("strong", FAILED)
        yield from (*opening, *self.regimes())
        if picture:
            yield Picture("map", caption(self.atlas), picture)
        yield from (*self.results(), *self.conditions(), *self.verdict(checks))

    def opening(self) -> Iterator[Block]:
        atlas, page = self.atlas, self.page
        yield Heading(0, atlas.derivations[0].title or UNTITLED)
        ranges = [
            f"{page.math(p)} from {page.math(low)} to {page.math(high)}"
            for p, (low, high) in atlas.ranges.items()
        ]
        others = wording.fixed(atlas)
        held = f", with {self._point(others)}" * bool(others)
        yield f"These are the regimes for {listed(ranges, str)}{held}. {atlas.coverage}"
        for gap in atlas.gaps:
            yield f"{page.mark('strong', 'Not derived.')} {wording.gap_sentence(atlas, gap)}"
        yield from (wording.end_sentence(atlas, gap) for gap in atlas.open_ends)
        yield from [wording.ELSEWHERE] * bool(others)

    def regimes(self) -> Iterator[Block]:
        atlas, page = self.atlas, self.page
        rows = (
            (
                str(regime.number),
                page.mark("math", self._extent(regime.intervals))
                if regime.intervals
                else self._point(wording.varied(atlas, wording.typical(atlas, regime))),
                page.prose(wording.told(regime)),
            )
            for regime in atlas.regimes
        )
        header = "Regime", "Range" if len(atlas.ranges) == 1 else "Sample", "What happens"
        table = Table("regimes", "The regimes.", "rll", header, tuple(rows))
        yield from (Heading(1, "Regimes"), f"{page.cite(table)} says what happens in each.", table)

    def results(self) -> Iterator[Block]:
        atlas = self.atlas
        if atlas.borders:
            yield Heading(1, "Borders")
            yield "A number in square brackets is the value at the sample."
        for number, border in enumerate(atlas.borders, 1):
            yield from self._border(number, border)
        for key, table in wording.worth_showing(atlas).items():
            yield Heading(1, wording.heading(key))
            for name, pieces in table.items():
                yield from self._piecewise(key, name, pieces)

    def conditions(self) -> Iterator[Block]:
        yield Heading(1, "Conditions")
        yield "Each parameter has the sign of the sample at which the regime was derived."
        yield Items(tuple(map(self._conditions, range(len(self.atlas.derivations)))))

    def _conditions(self, index: int) -> str:
        derivation, point = self.atlas.derivations[index], wording.varied(self.atlas, index)
        needs = [self.page.math(c) for c in wording.conditions_of(derivation)[0]]
        needs += [wording.DEMANDS] * wording.has_demands(derivation)
        lead = f"Regime {self.atlas.label(index)}, derived at {self._point(point)},"
        return f"{lead} needs {listed(needs or ['nothing else'], str)}."

    def verdict(self, checks: Sequence[Verification]) -> Iterator[Block]:
        yield Heading(1, "Verification")
        yield (
            "Each derivation was checked by itself. Its folder has its own report, with the "
            "argument, the figures and the meaning of its names."
        )
        yield Items(
            tuple(
                f"{self.page.mark('code', folder_of(self.atlas, k))}: {str(check).splitlines()[0]} "
                f"The largest error is {self.page.number(f'{check.max_error:.1e}')}."
                for k, check in enumerate(checks)
            )
        )

    def _point(self, point: dict[sympy.Symbol, sympy.Expr]) -> str:
        def value(given: sympy.Expr, text: str) -> sympy.Expr:
            return sympy.Float(text) if given.is_Rational and "." in text else given

        pairs = wording.assignments(point)
        return ", ".join(self.page.math(p, value(point[p], text)) for p, text in pairs)

    def _extent(self, intervals: Sequence[Interval]) -> str:
        chains = (wording.chain(self.atlas.axes[0], x, self.page.flat, SIGNS) for x in intervals)
        return r" \ \text{or}\ ".join(chains)

    def _names(self, index: int | None) -> str:
        return "" if index is None else f"in the names of regime {self.atlas.label(index)}"

    def _border(self, number: int, border: Border) -> Iterator[Block]:
        page, parameter, key = self.page, self.atlas.axes[0], ("border", number)
        name, value = border.symbol or parameter, f"{border.value:.6g}"
        names = self._names(border.names)
        if border.formula is not None:
            right = f"= {page.tex(border.formula)}{page.remark(names)}"
            yield from page.formula(key, page.tex(name), right, value * bool(border.value))
            return
        lead = f"The border {page.math(name)}, at {page.number(value)},"
        if border.equation is None:
            yield f"{lead} was found in numbers alone."
        else:
            yield f"{lead} is the {page.math(parameter)} at which{f', {names},' * bool(names)}"
            yield from page.equation(key, *border.equation.args)

    def _piecewise(self, key: str, name: str, pieces: Sequence[Piece]) -> Iterator[Block]:
        page, left = self.page, self.page.tex(name)
        texts = [r"\text{none}" if x.formula is None else page.tex(x.formula) for x in pieces]
        if len(pieces) == 1 and not self.atlas.gaps:
            right = f"= {texts[0]}{page.remark(self._names(pieces[0].names))}"
            yield from page.formula((key, name), left, right)
            return
        room, rows, defined = page.room - width(left) - BRACE, [], list[Formula]()
        for piece, text in zip(pieces, texts, strict=True):
            broken = lines(f"{text},", room)
            if len(broken) > 2 or max(map(width, broken)) > room or r"\mathcal{Z}" in text:
                long, text = text, page.tex.raised(sympy.Symbol(name), f"[{piece.regimes[0]}]")
                defined += page.formula((key, name, piece.regimes[0]), text, f"= {long}")
            rows.append((f"{text},", f"{self._place(piece)},"))
        for first in range(0, len(rows), TALLEST):
            yield Cases(page.label(key, name), left, fitted(rows[first : first + TALLEST], room))
        yield from ["with"] * bool(defined)
        yield from defined

    def _place(self, piece: Piece) -> str:
        conditions = map(self.page.flat, piece.conditions or ())
        place = self._extent(piece.intervals) or r",\ ".join(conditions)
        place = place or rf"\text{{{wording.numbered(piece.regimes)}}}"
        return place + self.page.remark(self._names(piece.names))

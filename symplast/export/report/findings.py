"""A section for each finding: the argument, the answer, and the tables that prove it."""

from collections.abc import Iterator, Sequence

import sympy

from symplast.algebra.tex.measure import width
from symplast.derivation import Polygon
from symplast.export import account, proofs
from symplast.export.placement import Placement
from symplast.export.report.blocks import Block, Formula, Heading, Picture, Table
from symplast.export.report.page import Page
from symplast.export.wording import listed

# Widths in em: what a table's names and formulas share, and what the names may claim of it.
SHARED, NAMES = 36.0, 18.0
# A row of a table cannot break across pages, so it names no more sections than this.
MOST_NAMES = 12


class FindingSection:
    """Without `tables`, as for a file that needs amsmath alone, their rows become equations."""

    def __init__(self, page: Page, placement: Placement, key: str, *, tables: bool) -> None:
        self.page, self.key, self.tables, self.report = page, key, tables, placement.report
        self.derivation, self.values = placement.derivation, placement.values
        self.finding = self.derivation.findings[key]

    def blocks(self, pictures: Sequence[Picture] = ()) -> Iterator[Block]:
        page, finding = self.page, self.finding
        yield Heading(1, page.prose(finding.title))
        for step in finding.steps if self.report else ():
            yield page.prose(step.text)
            for equation in step.equations:
                yield from page.equation((self.key, "step"), equation.left, equation.right)
        if answer := proofs.answer(self.derivation, self.key):
            yield "The result is"
            yield from self._equations((self.key,), answer)
        yield from [page.prose(finding.verdict)] * bool(finding.verdict)
        tables = proofs.tables(self.derivation, self.key, report=self.report)
        if self.tables:
            yield from self._tabulated(tables, pictures)
            return
        for table in tables:
            if table.rows:
                yield page.prose(f"{proofs.capitalised(table.name)}{self._remark(table)}:")
                yield from self._equations((self.key, table.name), table.rows)
            else:
                yield self._without_rows(table)
        for name, polygon in finding.polygons.items():
            yield from self._corners(name, polygon)

    def _equations(self, key: tuple[object, ...], rows: account.Rows) -> Iterator[Formula]:
        for names, formula in rows:
            value = account.number(self.values, formula)
            yield from self.page.equation((*key, names[0]), *names, formula, value=value)

    def _without_rows(self, table: proofs.Table) -> str:
        what = "see the full report" if table.left_out else "all zero"
        return self.page.prose(f"{proofs.capitalised(table.name)}: {what}.")

    def _remark(self, table: proofs.Table) -> str:
        scale = ", as rates to any scale" * table.mechanism
        return scale + " (what is not listed is zero)" * table.zeros

    def _tabulated(
        self, tables: Sequence[proofs.Table], pictures: Sequence[Picture]
    ) -> Iterator[Block]:
        page = self.page
        long: list[Formula] = []
        shown = [self._table(table, long) for table in tables if table.rows]
        shown += [self._polygon(name, x, long) for name, x in self.finding.polygons.items()]
        names = [table.name for table in tables if table.rows] + list(self.finding.polygons)
        cited = [f"the {page.prose(x)} ({page.cite(t)})" for x, t in zip(names, shown, strict=True)]
        sentences = [f"The tables give {listed(cited, str)}."] if len(cited) > 1 else []
        if len(cited) == 1:
            sentences = [f"{page.cite(shown[0])} gives the {page.prose(names[0])}."]
        sentences += [self._without_rows(table) for table in tables if not table.rows]
        if pictures:
            sentences.append(f"See {listed([*map(page.cite, pictures)], str)} for the sample.")
        yield from [" ".join(sentences)] * bool(sentences)
        yield from ["The longer entries are"] * bool(long)
        yield from long
        yield from pictures
        yield from shown

    def _table(self, table: proofs.Table, long: list[Formula]) -> Table:
        page, rows = self.page, []
        widest = max(sum(width(page.tex(x)) + 0.6 for x in names) for names, _ in table.rows)
        for names, formula in table.rows:
            room = SHARED - min(widest, NAMES)
            cell = self._cell((table.name, names[0]), page.tex(names[0]), formula, room, long)
            for first in range(0, len(names), MOST_NAMES):
                some = ", ".join(map(page.math, names[first : first + MOST_NAMES]))
                rows.append((some, cell, self._number(formula)))
        caption = page.prose(f"{proofs.capitalised(table.name)}{self._remark(table)}.")
        header = "Quantity", "Formula", "At the sample"
        return Table(page.label(self.key, table.name), caption, "llr", header, tuple(rows))

    def _polygon(self, name: str, polygon: Polygon, long: list[Formula]) -> Table:
        page, rows = self.page, []
        for number, (corner, edge) in enumerate(proofs.sides(polygon), 1):
            cells = (
                self._cell((name, number, variable), self._corner(variable, number), x, 9.0, long)
                for variable, x in zip(polygon.variables, corner, strict=True)
            )
            numbers = ", ".join(map(self._number, corner))
            rows.append((str(number), *cells, numbers, page.prose(edge)))
        caption = page.prose(f"{proofs.capitalised(name)}: the corners, anticlockwise.")
        header = "", *map(page.math, polygon.variables), "At the sample", "Up to the next corner"
        return Table(page.label(self.key, name), caption, "rllll", header, tuple(rows))

    def _corners(self, name: str, polygon: Polygon) -> Iterator[Block]:
        page, sides = self.page, list(enumerate(proofs.sides(polygon), 1))
        yield page.prose(f"{proofs.capitalised(name)}: the corners, anticlockwise, are")
        for number, (corner, _) in sides:
            for variable, x in zip(polygon.variables, corner, strict=True):
                yield from self._defined(
                    (name, number, variable), self._corner(variable, number), x
                )
        edges = [f"From {k} to {k % len(sides) + 1}: {edge}." for k, (_, edge) in sides if edge]
        yield from [page.prose(" ".join(edges))] * bool(edges)

    def _corner(self, variable: str, number: int) -> str:
        return f"{{{self.page.tex(variable)}}}^{{[{number}]}}"

    def _cell(
        self,
        key: tuple[object, ...],
        left: str,
        formula: sympy.Expr,
        room: float,
        long: list[Formula],
    ) -> str:
        """The formula if it fits; else the number of an equation, which is added to `long`."""
        if cell := self.page.fitting(formula, room):
            return cell
        long += (equations := self._defined(key, left, formula))
        return f"see {self.page.mark('reference', equations[0].label)}"

    def _defined(self, key: tuple[object, ...], left: str, formula: sympy.Expr) -> list[Formula]:
        value = account.number(self.values, formula)
        return self.page.formula((self.key, *key), left, f"= {self.page.tex(formula)}", value)

    def _number(self, formula: sympy.Expr) -> str:
        number = account.number(self.values, formula)
        return self.page.number(number) if number else self.page.fitting(formula, 6.0)

"""A section for each finding: the argument, the answer, and the tables that prove it."""

from collections.abc import Iterator, Sequence

import sympy

from symplast.algebra.tex.measure import width
from symplast.derivation import Polygon
from symplast.derivation.dependence import names_in
from symplast.export import account, proofs
from symplast.export.placement import Placement
from symplast.export.report.blocks import Block, Formula, Heading, Picture, Table, in_rows
from symplast.export.report.page import Page
from symplast.export.wording import listed

# Widths in em: what a table's names and formulas share, and what the names may claim of it.
SHARED, NAMES = 36.0, 18.0
# The width of a corner's formula in a table.
CORNER = 9.5
# More tables than this are not cited one by one.
MOST_CITED = 4


class FindingSection:
    """Without `tables`, as for a file that needs amsmath alone, their rows become equations.

    So do those of a table with a formula that is too wide for its cell.
    """

    def __init__(self, page: Page, placement: Placement, key: str, *, tables: bool) -> None:
        self.page, self.key, self.tables, self.report = page, key, tables, placement.report
        self.derivation, self.values = placement.derivation, placement.values
        self.finding = self.derivation.findings[key]

    def blocks(self, pictures: Sequence[Picture] = ()) -> Iterator[Block]:
        page, finding = self.page, self.finding
        yield Heading(1, page.prose(finding.title))
        answer = proofs.answer(self.derivation, self.key)
        yield from self._steps(answer) if self.report else ()
        yield from ["The result is"] * bool(answer)
        yield from self._equations((self.key,), answer)
        used = names_in(*(formula for _, formula in answer))
        if names := [e.symbol for e in self.derivation.where if e.symbol.name in used]:
            yield f"with {listed(names, page.math)} as defined among the abbreviations."
        yield from [page.prose(finding.verdict)] * bool(finding.verdict)
        shown: list[Block] = []
        tabulated: list[tuple[str, Table]] = []
        for name, polygon in finding.polygons.items():
            block = self._polygon(name, polygon)
            shown += [block] if block else self._corners(name, polygon)
            tabulated += [(name, block)] if block else []
        for table in proofs.tables(self.derivation, self.key, report=self.report):
            block = self._table(table)
            shown += [block] if block else self._rows(table)
            tabulated += [(table.name, block)] if block else []
        yield from filter(None, [self._guide(tabulated, pictures)])
        yield from pictures
        yield from shown

    def _steps(self, answer: account.Rows) -> Iterator[Block]:
        """The argument. An equation that only anticipates the answer is left out."""
        final = {(names[0], formula) for names, formula in answer}
        for step in self.finding.steps:
            yield self.page.prose(step.text)
            others = [e for e in step.equations if (str(e.left), e.right) not in final]
            for equation in others or step.equations:
                yield from self.page.equation((self.key, "step"), equation.left, equation.right)

    def _guide(self, tables: Sequence[tuple[str, Table]], pictures: Sequence[Picture]) -> str:
        page, sentences = self.page, []
        if pictures:
            sentences.append(f"The sample is drawn in {listed([*map(page.cite, pictures)], str)}.")
        if len(tables) > MOST_CITED:
            first, last = (page.cite(tables[k][1]) for k in (0, -1))
            sentences.append(f"The details follow, with {first} to {last}.")
        elif tables:
            cited = [
                f"{page.cite(table)} for {'the ' * name[-1:].isalpha()}{page.prose(name)}"
                for name, table in tables
            ]
            sentences.append(f"See {listed(cited, str)}.")
        return " ".join(sentences)

    def _caption(self, table: proofs.Table) -> str:
        scale = ", as rates" * table.mechanism
        zeros = " (zeros are left out)" * table.zeros
        return self.page.prose(proofs.capitalised(table.name) + scale + zeros)

    def _table(self, table: proofs.Table) -> Table | None:
        if not (self.tables and table.rows):
            return None
        page = self.page
        widest = max(sum(width(page.tex(x)) + 0.6 for x in names) for names, _ in table.rows)
        cells = [page.fitting(x, SHARED - min(widest, NAMES)) for _, x in table.rows]
        if not all(cells):
            return None
        rows = tuple(
            (some, cell, self._number(formula))
            for (names, formula), cell in zip(table.rows, cells, strict=True)
            for some in in_rows([*map(page.math, names)])
        )
        header, label = ("Quantity", "Formula", "At the sample"), page.label(self.key, table.name)
        return Table(label, f"{self._caption(table)}.", "llr", header, rows, floating=False)

    def _rows(self, table: proofs.Table) -> Iterator[Block]:
        if table.rows:
            yield f"{self._caption(table)}:"
            yield from self._equations((self.key, table.name), table.rows)
        else:
            what = "see the full report" if table.left_out else "all zero"
            yield self.page.prose(f"{proofs.capitalised(table.name)}: {what}.")

    def _equations(self, key: tuple[object, ...], rows: account.Rows) -> Iterator[Formula]:
        for names, formula in rows:
            value = account.number(self.values, formula)
            yield from self.page.equation((*key, names[0]), *names, formula, value=value)

    def _polygon(self, name: str, polygon: Polygon) -> Table | None:
        page, rows = self.page, []
        for number, (corner, edge) in enumerate(proofs.sides(polygon), 1):
            cells = [page.fitting(x, CORNER) for x in corner]
            if not (self.tables and all(cells)):
                return None
            numbers = ", ".join(map(self._number, corner))
            rows.append((str(number), *cells, numbers, page.prose(edge)))
        caption = page.prose(f"{proofs.capitalised(name)}: the corners, anticlockwise.")
        header = "", *map(page.math, polygon.variables), "At the sample", "Up to the next corner"
        return Table(
            page.label(self.key, name), caption, "rllll", header, tuple(rows), floating=False
        )

    def _corners(self, name: str, polygon: Polygon) -> Iterator[Block]:
        page, sides = self.page, list(enumerate(proofs.sides(polygon), 1))
        yield page.prose(f"{proofs.capitalised(name)}: the corners, anticlockwise, are")
        for number, (corner, _) in sides:
            for variable, x in zip(polygon.variables, corner, strict=True):
                left, value = (
                    f"{{{page.tex(variable)}}}^{{[{number}]}}",
                    account.number(self.values, x),
                )
                key = self.key, name, number, variable
                yield from page.formula(key, left, f"= {page.tex(x)}", value)
        edges = [f"From {k} to {k % len(sides) + 1}: {edge}." for k, (_, edge) in sides if edge]
        yield from [page.prose(" ".join(edges))] * bool(edges)

    def _number(self, formula: sympy.Expr) -> str:
        number = account.number(self.values, formula)
        return self.page.number(number) if number else self.page.fitting(formula, CORNER)

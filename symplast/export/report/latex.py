"""Blocks as LaTeX: `report.tex`, and `equations.tex` in plain amsmath."""

import re
import textwrap
from collections.abc import Iterator, Sequence

from symplast.algebra.lettering import escape
from symplast.algebra.tex.measure import is_tall, width
from symplast.algebra.tex.reading import read
from symplast.export.report.blocks import Block, Cases, Heading, Items, Picture, Span, Table
from symplast.export.report.cases import BELOW
from symplast.export.report.layout import Broken, Display, Laid, laid_out
from symplast.export.report.page import Page
from symplast.export.signature import SIGNATURE

# Widths in em. The text of the report is 160 mm wide. An equation for two columns also fits the
# narrowest of them, that of the article class at 12 pt.
TEXT, REPORT, COLUMNS = 45.4, 41.5, {1: 30.0, 2: 19.0}
PREAMBLE = r"""\documentclass[a4paper,10pt,fleqn]{article}
\usepackage[textwidth=160mm,vmargin=25mm]{geometry}
\usepackage{amsmath,array,booktabs,graphicx,longtable}
\setlength{\mathindent}{1em}
\setlength{\jot}{5pt}
\setlength{\parindent}{0pt}
\setlength{\parskip}{4pt plus 2pt}
\setlength{\emergencystretch}{20em}
\setlength{\LTcapwidth}{\linewidth}
\renewcommand{\arraystretch}{1.15}
\renewcommand{\topfraction}{0.9}
\renewcommand{\floatpagefraction}{0.8}
\newcolumntype{L}[1]{>{\raggedright\arraybackslash}p{#1}}
\makeatletter\setlength{\@fptop}{0pt}\setlength{\@fpsep}{2em}\makeatother
\allowdisplaybreaks
\raggedbottom"""
# An equation or a table of more lines than this may break across pages.
KEPT, FLOATING = 6, 40
FLOAT = r"\begin{table}[!htbp]", r"\end{table}"
IN_PLACE = (
    r"\begin{center}\begin{minipage}{\linewidth}\expandafter\def\csname @captype\endcsname{table}",
    r"\end{minipage}\end{center}",
)
SECTIONS = {1: r"\section{%s}", 2: r"\subsection*{%s}", 3: r"\paragraph{%s.}"}


def report(page: Page, blocks: Sequence[Block]) -> str:
    """A whole document."""
    body = _Writer(page, "eq", bare=False).body(blocks)
    return f"% {SIGNATURE}\n{PREAMBLE}\n\\begin{{document}}\n{body}\n\\end{{document}}\n"


def equations(page: Page, blocks: Sequence[Block], prefix: str) -> str:
    """A file to `\\input`. Headings and the sample's values become comments."""
    body = _Writer(page, prefix, bare=True).body(blocks)
    begin = r"\begingroup\allowdisplaybreaks\setlength{\emergencystretch}{20em}"
    return f"% {SIGNATURE}\n% It needs amsmath alone.\n{begin}\n{body}\n\\par\\endgroup\n"


class _Writer:
    def __init__(self, page: Page, prefix: str, bare: bool) -> None:
        self.page, self.prefix, self.bare = page, prefix, bare

    def body(self, blocks: Sequence[Block]) -> str:
        lines: list[str] = []
        before: Laid | None = None
        for block in laid_out(blocks, self.page.room, values=not self.bare):
            # A display belongs to the paragraph before it, and so does what goes on after it.
            displayed = isinstance(before, Display | Cases) or isinstance(block, Display | Cases)
            if isinstance(block, Heading) or not (displayed or isinstance(before, Heading)):
                lines.append("")
            lines += self.block(block)
            before = block
        return "\n".join(lines)

    def block(self, block: Laid) -> Iterator[str]:
        match block:
            case str():
                yield _folded(self.text(block))
            case Heading():
                yield self.heading(block)
            case Display():
                yield from self.display(block.equations)
            case Cases():
                yield from self.cases(block)
            case Table():
                yield from self.table(block)
            case Items():
                items = (_folded(rf"\item {self.text(item)}") for item in block.items)
                yield from (r"\begin{itemize}\setlength{\itemsep}{0pt}", *items, r"\end{itemize}")
            case Picture():
                size = r"width=\linewidth," if block.name == "image" else ""
                yield r"\begin{figure}[!htbp]\centering"
                yield rf"\includegraphics[{size}keepaspectratio]{{{block.source}}}"
                yield _folded(rf"\caption[]{{{self.text(block.caption)}}}")
                yield rf"\label{{{block.label}}}\end{{figure}}"

    def text(self, text: str) -> str:
        return "".join(map(self.span, self.page.spans(text)))

    def span(self, span: Span) -> str:
        match span.kind:
            case "math":
                return f"${span.content}$"
            case "reference":
                return rf"\eqref{{{self.prefix}:{span.content}}}"
            case "number":
                return rf"\ref{{{span.content}}}"
        forms = {"strong": r"\textbf{%s}", "emphasis": r"\emph{%s}", "code": r"\texttt{%s}"}
        return forms.get(span.kind, "%s") % _breakable(span.content)

    def heading(self, heading: Heading) -> str:
        text = self.text(heading.text)
        if self.bare:
            return "\n".join(f"% {line}" for line in textwrap.wrap(text, 96))
        if heading.level == 0:
            return _folded(rf"{{\LARGE\raggedright {text}\par}}\medskip")
        return "\\clearpage\\appendix\n" * heading.appendix + SECTIONS[heading.level] % text

    def display(self, equations: Sequence[Broken]) -> Iterator[str]:
        first = equations[0]
        if len(equations) == 1 and len(first.lines) == 1:
            yield rf"\begin{{equation}}\label{{{self.prefix}:{first.label}}}"
            yield f"  {first.left} {first.lines[0]}".replace("   ", "  ") + self.comment(first)
            yield r"\end{equation}"
            return
        yield r"\begin{align}"
        for equation in equations:
            *lines, last = (
                f"  {'' if k else equation.left}&{line}" for k, line in enumerate(equation.lines)
            )
            yield from (rf"{line} \notag\\{'*' * (len(lines) < KEPT)}" for line in lines)
            onward = "" if equation is equations[-1] else r"\\"
            label = rf"\label{{{self.prefix}:{equation.label}}}"
            yield f"{last} {label}{onward}{self.comment(equation)}"
        yield r"\end{align}"

    def comment(self, equation: Broken) -> str:
        return f" % {equation.value} at the sample" if self.bare and equation.value else ""

    def cases(self, cases: Cases) -> Iterator[str]:
        yield rf"\begin{{equation}}\label{{{self.prefix}:{cases.label}}}"
        yield rf"  {cases.left} = \begin{{cases}}"
        tall = [is_tall(read(formula)) for formula, _ in cases.rows]
        for k, (formula, condition) in enumerate(cases.rows):
            height = 1.4 * sum(tall[k : k + 2]) + 0.8 * formula.startswith(BELOW)
            gap = f"[{height:.1f}ex]" * bool(height)
            onward = rf" \\{gap}" if k + 1 < len(tall) else ""
            yield rf"    \displaystyle {formula}{f' & {condition}' * bool(condition)}{onward}"
        yield from (r"  \end{cases}", r"\end{equation}")

    def table(self, table: Table) -> Iterator[str]:
        head, *rows = (
            _folded(r"\relax " + " & ".join(map(self.text, row)) + r" \\")
            for row in (table.header, *table.rows)
        )
        columns = f"{{@{{}}{self.columns(table)}@{{}}}}"
        caption = rf"\caption[]{{{self.text(table.caption)}}}\label{{{table.label}}}"
        if sum(self.width("".join(row)) // (TEXT / 2) + 1 for row in table.rows) <= FLOATING:
            begin, end = FLOAT if table.floating else IN_PLACE
            yield from (rf"{begin}\centering", caption + r"\medskip")
            yield from (rf"\begin{{tabular}}{columns}", r"\toprule", head, r"\midrule", *rows)
            yield from (r"\bottomrule", r"\end{tabular}", end)
            return
        # Floats that wait would come out behind a table that does not float.
        yield from (r"\clearpage", rf"\begin{{longtable}}{columns}", rf"{caption} \\")
        for end in (r"\endfirsthead", r"\endhead"):
            yield from (r"\toprule", head, rf"\midrule{end}")
        yield from (*rows, r"\bottomrule", r"\end{longtable}")

    def columns(self, table: Table) -> str:
        """Columns keep their own width, but for the widest, which share what is left and wrap."""
        widths = [
            max(map(self.width, cells)) for cells in zip(table.header, *table.rows, strict=True)
        ]
        room, limit = TEXT - 1.2 * (len(widths) - 1), max(widths)
        while sum(min(own, limit) for own in widths) > room:
            limit -= 0.25
        pairs = zip(table.alignment, widths, strict=True)
        return "".join(side if own <= limit else f"L{{{limit:.1f}em}}" for side, own in pairs)

    def width(self, cell: str) -> float:
        spans = list(self.page.spans(cell))
        sources = (
            s.content if s.kind == "math" else rf"\text{{{escape(s.content)}}}" for s in spans
        )
        return sum(map(width, sources)) * (1.2 if any(s.kind == "strong" for s in spans) else 1)


def _breakable(text: str) -> str:
    """Escaped text, in which a very long word may break."""
    pieces = re.split(r"(?<=\S{3}/)(?=\S{3})", re.sub(r"\S{22,}", _chopped, text))
    escaped = r"\allowbreak{}".join("~".join(map(escape, p.split("\xa0"))) for p in pieces)
    return escaped.replace(escape("\u200b"), r"\allowbreak{}")


def _chopped(word: re.Match[str]) -> str:
    return "\u200b".join(word[0][k : k + 8] for k in range(0, len(word[0]), 8))


def _folded(text: str) -> str:
    """Lines of the source that an editor can show, and that TeX's buffer can hold."""
    return re.sub(r"(.{80,}?)(?<!\\) +(?=\S)", "\\1\n", text)

"""Blocks as Markdown with dollar signs for mathematics, as Jupyter, GitHub and Pandoc read it."""

import re
from collections.abc import Iterator, Sequence

from symplast.export.report.blocks import Block, Cases, Heading, Items, Picture, Span, Table
from symplast.export.report.layout import Display, Laid, laid_out
from symplast.export.report.numbering import Numbering
from symplast.export.report.page import Page

ROOM = 38.0
# As entities, these can begin no tag, link, formula or emphasis in any dialect. A dollar sign is
# set apart as code, since MathJax also looks for it in the finished page.
SPECIAL = re.compile(r"[\\`*\[\]<>&|~#{}$@]|(?<![^\W_])_|_(?![^\W_])")


def document(page: Page, blocks: Sequence[Block], *, cell: bool = False) -> str:
    """The text. For a notebook's `cell`, headings are small and equations have no numbers."""
    writer = _Writer(page, Numbering(blocks), cell)
    return "\n\n".join(x for b in laid_out(blocks, page.room) for x in writer.block(b)) + "\n"


class _Writer:
    def __init__(self, page: Page, numbering: Numbering, cell: bool) -> None:
        self.page, self.numbering, self.cell = page, numbering, cell

    def block(self, block: Laid) -> Iterator[str]:
        match block:
            case str():
                yield self.text(block)
            case Heading() if self.cell:
                yield from [f"{'#' * (block.level + 3)} {self.text(block.text)}"] * (
                    block.level < 2
                )
            case Heading():
                lead = self.numbering.lead(block)
                yield f"{'#' * (block.level + 1)} {lead}{self.text(block.text)}"
            case Display():
                for equation in block.equations:
                    first, *rest = equation.lines
                    rows = [f"{equation.left} &{first}".strip(), *(f"&{line}" for line in rest)]
                    body = _environment("aligned", rows) if rest else f"{equation.left} {first}"
                    yield self.display(body.strip(), equation.label)
            case Cases():
                rows = [" & ".join(filter(None, (rf"\displaystyle {x}", c))) for x, c in block.rows]
                yield self.display(f"{block.left} = {_environment('cases', rows)}", block.label)
            case Table():
                yield self.numbering.lead(block) + self.text(block.caption)
                rule = [{"l": ":--", "r": "--:"}[side] for side in block.alignment]
                head, *cells = ([*map(self.cell_text, r)] for r in (block.header, *block.rows))
                yield "\n".join(f"| {' | '.join(row)} |" for row in (head, rule, *cells))
            case Items():
                yield "\n".join(f"- {self.text(item)}" for item in block.items)
            case Picture():
                yield f"![{block.name}]({block.source})"
                yield self.numbering.lead(block) + self.text(block.caption)

    def display(self, body: str, label: str) -> str:
        tag = "" if self.cell else rf" \tag{{{self.numbering.equations[label]}}}"
        return f"$$\n{body}{tag}\n$$"

    def cell_text(self, text: str) -> str:
        return self.text(text).replace("|", r"\vert ")

    def text(self, text: str) -> str:
        written = "".join(map(self.span, self.page.spans(text)))
        # At the start of a line these would begin a list or a rule.
        return re.sub(r"^(\d*)([-+=.):])", r"\1\\\2", written.strip())

    def span(self, span: Span) -> str:
        match span.kind:
            case "math":
                return f"${span.content}$"
            case "reference":
                return f"({self.numbering.equations[span.content]})"
            case "number":
                return str(self.numbering.floats[span.content])
        forms = {"strong": "**%s**", "emphasis": "*%s*", "code": "`%s`"}
        return forms.get(span.kind, "%s") % _escape(span.content)


def _environment(name: str, rows: Sequence[str]) -> str:
    body = " \\\\\n".join(rows)
    return f"\\begin{{{name}}}\n{body}\n\\end{{{name}}}"


def _escape(text: str) -> str:
    plain = re.sub(r"[^\S\xa0]+|[\0-\x1f]", " ", text)
    return SPECIAL.sub(lambda sign: "`$`" if sign[0] == "$" else f"&#{ord(sign[0])};", plain)

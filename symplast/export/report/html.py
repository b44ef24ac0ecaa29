"""Blocks as one HTML page that loads nothing and runs nothing."""

from collections.abc import Iterator, Sequence
from html import escape

from symplast.export.report.blocks import Block, Cases, Heading, Items, Picture, Table
from symplast.export.report.layout import Display, Laid, laid_out
from symplast.export.report.mathml import STRETCHY, mathml
from symplast.export.report.numbering import Numbering
from symplast.export.report.page import Page
from symplast.export.signature import SIGNATURE

ROOM = 41.5
POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"
STYLE = """
body { max-width: 47em; margin: 2em auto; padding: 0 1em; color: #111; background: #fff;
  font: 17px/1.45 "Latin Modern Roman", "STIX Two Text", Cambria, Georgia, serif;
  overflow-wrap: anywhere; }
math { font-family: "Latin Modern Math", "STIX Two Math", "Cambria Math", math; }
h1 { font-weight: normal; line-height: 1.2; }
h2 { margin-top: 1.6em; }
h4 { margin-bottom: 0; }
p { margin: 0.5em 0; }
nav a { margin-right: 1em; display: inline-block; }
a { color: #1f4e79; text-decoration: none; }
.display, .table { overflow-x: auto; overflow-y: hidden; }
.display { display: grid; grid-template-columns: max-content max-content 1fr; row-gap: 0.5em;
  align-items: baseline; padding: 0.4em 0 0.4em 1em; }
.display > :nth-child(3n + 1), .display > :nth-child(3n) { justify-self: end; }
.display > :nth-child(3n) { padding-left: 1em; white-space: nowrap; }
mtd { text-align: left; text-align: -webkit-left; padding: 0.25em 1em 0.25em 0; }
table { border-collapse: collapse; margin: 1em auto; border-block: 1.5px solid; }
th { font-weight: normal; border-bottom: 1px solid; }
th, td { padding: 0.1em 0.6em; text-align: left; vertical-align: baseline; overflow-wrap: normal; }
.r { text-align: right; }
figure { margin: 1.5em 0; text-align: center; }
img { max-width: 100%; zoom: 1.25; }
caption, figcaption { font-size: 0.92em; padding: 0.3em 0; }
:target { background: #fff3c4; }
"""


def document(page: Page, blocks: Sequence[Block]) -> str:
    """The page. The first block is its title."""
    writer = _Writer(page, Numbering(blocks))
    heading, *body = (line for block in laid_out(blocks, page.room) for line in writer.block(block))
    title = blocks[0].text if isinstance(blocks[0], Heading) else ""
    lines = [
        "<!DOCTYPE html>",
        f"<!-- {SIGNATURE} -->",
        '<html lang="en"><head><meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f'<meta http-equiv="Content-Security-Policy" content="{POLICY}">',
        f"<title>{escape(title)}</title>",
        f"<style>{STYLE}</style></head><body>",
        heading,
        f"<nav>{' '.join(writer.links)}</nav>",
        *body,
        "</body></html>",
    ]
    return "\n".join(lines) + "\n"


class _Writer:
    def __init__(self, page: Page, numbering: Numbering) -> None:
        self.page, self.numbering = page, numbering
        self.links: list[str] = []

    def block(self, block: Laid) -> Iterator[str]:
        match block:
            case str():
                yield f"<p>{self.text(block)}</p>"
            case Heading():
                yield self.heading(block)
            case Display():
                yield '<div class="display">'
                for equation in block.equations:
                    for k, line in enumerate(equation.lines, 1):
                        left = mathml(equation.left if k == 1 else "")
                        right = mathml("{}" * bool(equation.left and k == 1) + line)
                        yield self.line(left, right, equation.label * (k == len(equation.lines)))
                yield "</div>"
            case Cases():
                cells = ("".join(f"<mtd>{mathml(x)}</mtd>" for x in row if x) for row in block.rows)
                rows = "".join(f"<mtr>{row}</mtr>" for row in cells)
                brace = f'<mo {STRETCHY}>{{</mo><mtable displaystyle="true">{rows}</mtable>'
                line = self.line(
                    mathml(f"{block.left} = {{}}"), f"<mrow>{brace}</mrow>", block.label
                )
                yield f'<div class="display">{line}</div>'
            case Table():
                yield from self.table(block)
            case Items():
                yield f"<ul>{''.join(f'<li>{self.text(item)}</li>' for item in block.items)}</ul>"
            case Picture():
                yield f'<figure id="{block.label}">'
                yield f'<img alt="{escape(block.caption)}" src="{escape(block.source)}">'
                caption = self.numbering.lead(block) + self.text(block.caption)
                yield f"<figcaption>{caption}</figcaption></figure>"

    def heading(self, heading: Heading) -> str:
        text, tag = self.numbering.lead(heading) + self.text(heading.text), f"h{heading.level + 1}"
        if heading.level != 1:
            return f"<{tag}>{text}</{tag}>"
        self.links.append(f'<a href="#section-{len(self.links) + 1}">{text}</a>')
        return f'<h2 id="section-{len(self.links)}">{text}</h2>'

    def line(self, left: str, right: str, label: str) -> str:
        sides = "".join(f'<span><math displaystyle="true">{x}</math></span>' for x in (left, right))
        if not label:
            return f"{sides}<span></span>"
        return f'{sides}<span id="eq:{label}">({self.numbering.equations[label]})</span>'

    def table(self, table: Table) -> Iterator[str]:
        caption = self.numbering.lead(table) + self.text(table.caption)
        yield f'<div class="table" id="{table.label}"><table><caption>{caption}</caption>'
        for tag, row in (("th", table.header), *(("td", row) for row in table.rows)):
            cells = zip(table.alignment, map(self.text, row), strict=True)
            yield f"<tr>{''.join(f'<{tag} class={side}>{x}</{tag}>' for side, x in cells)}</tr>"
        yield "</table></div>"

    def text(self, text: str) -> str:
        parts = []
        for span in self.page.spans(text):
            if span.kind == "math":
                parts.append(f"<math>{mathml(span.content)}</math>")
            elif span.kind == "reference":
                number = self.numbering.equations[span.content]
                parts.append(f'<a href="#eq:{span.content}">({number})</a>')
            elif span.kind == "number":
                parts.append(f'<a href="#{span.content}">{self.numbering.floats[span.content]}</a>')
            elif tag := {"strong": "strong", "emphasis": "em", "code": "code"}.get(span.kind):
                parts.append(f"<{tag}>{escape(span.content)}</{tag}>")
            else:
                parts.append(escape("".join(c if c >= " " else " " for c in span.content)))
        return "".join(parts)

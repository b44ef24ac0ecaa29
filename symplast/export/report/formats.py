"""The report and its summary, in each format."""

import base64
import re
from collections.abc import Mapping, Sequence
from dataclasses import replace

from symplast.algebra.lettering import printed_words, web_words
from symplast.derivation import Derivation
from symplast.errors import InputError
from symplast.export.figures import Plate, figures, render
from symplast.export.report import html, latex, markdown
from symplast.export.report.blocks import Picture
from symplast.export.report.contents import Checked, Contents
from symplast.export.report.page import Page
from symplast.export.signature import SIGNATURE

HISTORY = "The history at the sample. A number marks the end of that stage."


def to_latex(derivation: Derivation, *, verification: Checked = None, plot: str = "") -> str:
    """The source of `report.tex`.

    `verification` is what `Verification.to_json` returns. `plot` names an image to include.
    """
    pictures = [Picture("image", HISTORY, plot)] if plot else []
    return _latex(Contents(derivation, verification), pictures)


def to_equations(
    derivation: Derivation, *, columns: int = 2, prefix: str = "eq", argument: bool = False
) -> str:
    """Labelled equations to `\\input`, broken for a page of one or two `columns`.

    Each label begins with `prefix` and a colon. With `argument`, the governing equations, the
    matching conditions and the fields come with the results.
    """
    if columns not in latex.COLUMNS:
        raise InputError(f"columns is 1 or 2, not {columns!r}")
    if not re.fullmatch("[A-Za-z0-9:.-]+", prefix):
        raise InputError("the prefix of the labels may hold letters, digits and : . -")
    return _equations(Contents(derivation), columns, prefix, argument)


def to_html(derivation: Derivation, *, verification: Checked = None) -> str:
    """The report as one page, with its figures in it."""
    pictures = [_picture(p, embedded(render(p.figure, "svg"))) for p in figures(derivation)]
    return _html(Contents(derivation, verification), pictures)


def to_markdown(
    derivation: Derivation, *, verification: Checked = None, summary: bool = False
) -> str:
    """The report without its figures; or only a `summary` of the results, as a notebook shows."""
    contents = Contents(derivation, verification)
    if not summary:
        return _markdown(contents, [])
    page = Page(derivation, web_words, markdown.ROOM)
    return markdown.document(page, contents.summary(page), cell=True)


def report_files(
    derivation: Derivation,
    verification: Checked,
    plates: Sequence[Plate],
    drawn: Mapping[str, bytes],
) -> dict[str, str]:
    """All formats by the names of their files. `drawn` has `figures/NAME.svg` for each plate."""
    contents = Contents(derivation, verification)
    printed = [_picture(plate, f"figures/{plate.name}.pdf") for plate in plates]
    linked = [_picture(plate, f"figures/{plate.name}.svg") for plate in plates]
    held = [replace(picture, source=embedded(drawn[picture.source])) for picture in linked]
    return {
        "report.tex": _latex(contents, printed),
        "report.html": _html(contents, held),
        "report.md": _markdown(contents, linked),
        "equations.tex": _equations(contents, 2),
        "equations-wide.tex": _equations(contents, 1),
    }


def _latex(contents: Contents, pictures: Sequence[Picture]) -> str:
    page = Page(contents.derivation, printed_words, latex.REPORT)
    return latex.report(page, contents.report(page, pictures))


def _equations(contents: Contents, columns: int, prefix: str = "eq", argument: bool = False) -> str:
    page = Page(contents.derivation, printed_words, latex.COLUMNS[columns])
    return latex.equations(page, contents.summary(page, argument=argument), prefix)


def _html(contents: Contents, pictures: Sequence[Picture]) -> str:
    page = Page(contents.derivation, web_words, html.ROOM)
    return html.document(page, contents.report(page, pictures))


def _markdown(contents: Contents, pictures: Sequence[Picture]) -> str:
    page = Page(contents.derivation, web_words, markdown.ROOM)
    return f"<!-- {SIGNATURE} -->\n\n" + markdown.document(page, contents.report(page, pictures))


def _picture(plate: Plate, source: str) -> Picture:
    return Picture(plate.name, plate.caption, source)


def embedded(svg: bytes) -> str:
    """A picture as an address that holds it."""
    return f"data:image/svg+xml;base64,{base64.b64encode(svg).decode()}"

"""A derivation as text, JSON, code, a report and figures."""

from symplast.export.code import to_code
from symplast.export.document import to_json
from symplast.export.figures import to_figure
from symplast.export.opensees import to_opensees
from symplast.export.python import to_python
from symplast.export.report import to_equations, to_html, to_latex, to_markdown
from symplast.export.text import to_text

__all__ = [
    "to_code",
    "to_equations",
    "to_figure",
    "to_html",
    "to_json",
    "to_latex",
    "to_markdown",
    "to_opensees",
    "to_python",
    "to_text",
]

"""The report: its contents as blocks, and a writer for each of LaTeX, HTML and Markdown."""

from symplast.export.report.formats import (
    report_files,
    to_equations,
    to_html,
    to_latex,
    to_markdown,
)

__all__ = ["report_files", "to_equations", "to_html", "to_latex", "to_markdown"]

"""The derivation as the appendix of a paper, in LaTeX, HTML and Markdown."""

from symplast.export.report.formats import to_equations, to_html, to_latex, to_markdown

__all__ = ["to_equations", "to_html", "to_latex", "to_markdown"]

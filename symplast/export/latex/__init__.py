"""`report.tex`: the derivation as the appendix of a paper."""

from symplast.export.latex.report import to_latex

__all__ = ["to_latex"]

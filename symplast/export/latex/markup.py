"""Formula lines, tables and numbers in LaTeX."""

import re
from collections.abc import Collection, Iterable, Sequence

import sympy

from symplast.algebra.lettering import escape
from symplast.algebra.typesetting import as_latex

# A formula is inline mathematics in a paragraph of its own, where TeX can break it at any sign.
PREAMBLE = r"""\documentclass[a4paper,10pt]{article}
\usepackage[margin=24mm]{geometry}
\usepackage{amsmath,array,booktabs,graphicx,longtable}
\setlength{\parindent}{0pt}
\setlength{\parskip}{5pt plus 2pt}
\setlength{\emergencystretch}{6em}
\setlength{\LTleft}{2em}
\renewcommand{\arraystretch}{1.25}
\newcolumntype{L}[1]{>{\raggedright\arraybackslash}p{#1\linewidth}}
\newcommand{\formula}[2][]{\par{\leftskip=4.6em \rightskip=0pt plus 1fil
  \parfillskip=0pt \lineskip=5pt \lineskiplimit=4pt \parskip=4pt plus 1pt
  \binoppenalty=100 \relpenalty=3000
  \noindent\refstepcounter{equation}\hspace*{-4.6em}\makebox[2.6em][l]{\footnotesize(\theequation)}%
  $\displaystyle #2$\nobreak\hfill\penalty500
  \hbox{}\nobreak\hfill\mbox{\quad\small #1}\par}\smallskip}"""


def formula_line(*sides: sympy.Basic | str, number: str = "") -> str:
    """A chain of equal things, or one comparison, with its sample value at the margin."""
    return display(" = ".join(map(as_latex, sides)), number)


def display(mathematics: str, number: str = "") -> str:
    """Mathematics on a line of its own. Long source lines are folded, as TeX's buffer is finite."""
    margin = f"[{{$[{decimal(number)}]$}}]" if number else ""
    folded = re.sub(r"(.{70,}?) (?=[-+] )", "\\1\n  ", mathematics)
    return rf"\formula{margin}{{{folded}}}"


def inline(formula: sympy.Basic | str) -> str:
    """A formula or a name within a sentence or a table."""
    return f"${as_latex(formula)}$"


def decimal(number: str) -> str:
    """A number as Python prints it, with a power of ten for its exponent."""
    digits, _, exponent = number.partition("e")
    if not exponent:
        return {"inf": r"\infty", "-inf": r"-\infty"}.get(digits, digits)
    power = f"10^{{{int(exponent)}}}"
    return power if digits == "1" else rf"{digits}\times {power}"


def sentence(text: str, symbols: Collection[str] = ()) -> str:
    """Plain text, in which keys such as `M(AB, B)` and the given names are set as mathematics."""
    pieces = re.split(
        r"(\b(?:[MNx]|theta_p|epsilon_p)\([^()]+\)|\b(?:theta_p|epsilon_p)\b|\w+)", text
    )
    return "".join(
        inline(piece)
        if index % 2 and (piece in (*symbols, "theta_p", "epsilon_p") or piece.endswith(")"))
        else _between(escape(piece), bool(symbols))
        for index, piece in enumerate(pieces)
    )


def _between(text: str, has_formulas: bool) -> str:
    if has_formulas:
        text = re.sub(r"(?<!\*)\*(?!\*)", r"$\\cdot$", text).replace(" - ", " $-$ ")
    return text.replace("/", r"/\allowbreak{}")


def table(columns: str, header: Sequence[str], rows: Iterable[Sequence[str]]) -> list[str]:
    """A table, or nothing if it has no rows. Only a long one, which needs two runs, may break."""
    cells = [list(row) for row in rows]
    if all(len(cell) < 50 for row in cells for cell in row):
        columns = re.sub(r"L\{.*?\}", "l", columns)
    head = [r"\toprule", " & ".join(header) + r" \\", r"\midrule"]
    body = [*(" & ".join(row) + r" \\" for row in cells), r"\bottomrule"]
    if sum(1 + max(map(len, row)) // 70 for row in cells) > 16:
        begin = rf"\begin{{longtable}}{{@{{}}{columns}@{{}}}}"
        return [begin, *head, r"\endhead", *body, r"\end{longtable}"]
    begin = rf"\par\smallskip\hspace*{{2em}}\begin{{tabular}}{{@{{}}{columns}@{{}}}}"
    return [begin, *head, *body, r"\end{tabular}\par\smallskip"] if cells else []

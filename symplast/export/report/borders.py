"""Names for the values at which stages begin and end."""

import sympy

from symplast.derivation import Derivation
from symplast.derivation.values import Values
from symplast.export import account
from symplast.export.report.blocks import Formula
from symplast.export.report.page import Page


class Borders:
    """Stages are numbered from 1. W^(k) is the value of W at the end of stage k.

    A border that is a single number or symbol needs no name.
    """

    def __init__(self, page: Page, derivation: Derivation, values: Values) -> None:
        self.page, self.stages, self.values = page, derivation.stages, values
        self._defined: set[str] = set()

    def start(self, number: int) -> str:
        stage = self.stages[number - 1]
        before = self.stages[number - 2] if number > 1 else None
        jumps = before and before.variable == stage.variable and before.end != stage.start
        return self._name(stage.variable, stage.start, f"({number - 1})" + "+" * bool(jumps))

    def end(self, number: int) -> str:
        """Empty for a stage without end."""
        stage = self.stages[number - 1]
        return "" if stage.end is None else self._name(stage.variable, stage.end, f"({number})")

    def span(self, number: int) -> str:
        """The range of a stage's variable."""
        stage = self.stages[number - 1]
        sign, variable = r"\leq" if stage.direction > 0 else r"\geq", self.page.tex(stage.variable)
        if stage.end is None:
            back = r"\geq" if stage.direction > 0 else r"\leq"
            return f"{variable} {back} {self.start(number)}"
        return f"{self.start(number)} {sign} {variable} {sign} {self.end(number)}"

    def definition(self, number: int, *, end: bool) -> list[Formula]:
        """The equation for a border's name, if it has one and this is the first call for it."""
        stage = self.stages[number - 1]
        name, formula = (self.end(number), stage.end) if end else (self.start(number), stage.start)
        if formula is None or _is_plain(formula) or name in self._defined:
            return []
        self._defined.add(name)
        key = "stage", number, "end" if end else "start"
        value = account.number(self.values, formula)
        return self.page.formula(key, name, f"= {self.page.tex(formula)}", value)

    def _name(self, variable: sympy.Symbol, formula: sympy.Expr, script: str) -> str:
        tex = self.page.tex
        return tex(formula) if _is_plain(formula) else tex.raised(variable, script)


def _is_plain(formula: sympy.Expr) -> bool:
    bare = -formula if formula.could_extract_minus_sign() else formula
    return bool(bare.is_Symbol or (bare.is_Integer and bare < 10**6))

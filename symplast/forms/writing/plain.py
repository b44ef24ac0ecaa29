"""A form as the text that the command line prints."""

from __future__ import annotations

import textwrap
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

import sympy

from symplast.algebra.printing import as_text
from symplast.derivation import Abbreviation, CoupledRoot, Root
from symplast.derivation.dependence import names_in
from symplast.derivation.values import Values
from symplast.export import account, wording
from symplast.export.folding import fold
from symplast.export.placement import Definition, System
from symplast.export.text import WIDTH
from symplast.forms.parts import Line
from symplast.forms.traversal import scope
from symplast.forms.writing.outline import Outline, value_of

if TYPE_CHECKING:
    from symplast.forms.form import Form


def as_plain_text(form: Form) -> str:
    """The form, with values at the sample in brackets."""
    medium = Plain(form)
    Outline(form, medium).write()
    return "\n".join(medium.lines) + "\n"


def summed(line: Line, show: Callable[[sympy.Expr], str], brackets: str = "({})") -> str:
    """The terms in their order. A term that is a sum keeps its brackets, but for a constant one."""
    first, *rest = [
        brackets.replace("{}", show(term)) if term.is_Add and index else show(term)
        for index, term in enumerate(line.terms)
    ] or ["0"]
    return first + "".join(f" - {term[1:]}" if term[0] == "-" else f" + {term}" for term in rest)


class Plain:
    """A `Medium` that gathers lines of text."""

    def __init__(self, form: Form) -> None:
        self.form, self.values = form, Values(scope(form.derivation, form.where))
        self.lines: list[str] = []
        self.depth = 0

    def show(self, part: sympy.Basic | str) -> str:
        return part if isinstance(part, str) else as_text(part)

    def prose(self, text: str) -> str:
        return text

    def heading(self, level: int, text: str) -> None:
        self.lines += [""] * bool(level)
        self.depth = 0
        self.say(text * (level != 2))
        self.depth = 2 * bool(level)
        if not level:
            self._sample()

    def _sample(self) -> None:
        form = self.form
        sample = {p: account.sample_value(x) for p, x in form.derivation.sample.items()}
        if form.kind == "limit":
            del sample[form.parameter]
        if sample:
            listed = ", ".join(f"{p} = {self.show(x)}" for p, x in sample.items())
            self.lines += fold(f"Sample, for the values in [brackets]: {listed}", WIDTH, 6)
        self.lines.append("")

    def say(self, text: str, warning: str = "") -> None:
        if warning in ("Note:", "Warning:", "Unfinished:"):
            self.lines += [""] * (bool(self.depth) or warning != "Note:")
            self.depth, warning = 0, warning if warning == "Note:" else warning.upper()
        margin = " " * (self.depth if self.lines and self.lines[-1] else 0)
        words = "".join(x if x.isprintable() else " " for x in f"{warning} {text}".strip())
        self.lines += textwrap.wrap(
            words, WIDTH, initial_indent=margin, subsequent_indent=margin + "  " * bool(warning)
        )

    def row(self, key: tuple[object, ...], name: str, line: Line, *, own: bool = False) -> None:
        if len(key) == 3:
            name = f"{name}({key[2]})"
        right = summed(line, as_text)
        if line.remainder is not None:
            right = f"{right} + " * bool(line.terms) + f"O({as_text(line.remainder)})"
        if self.form.kind == "derivative" and not own:
            name = f"d{name}/d{self.form.parameter}"
        sign = "->" if self.form.kind == "limit" and not own else "="
        self._formula(f"{name} {sign} {right}", value_of(self.form, line, self.values))

    def comparisons(self, key: str, comparisons: Sequence[sympy.Rel]) -> None:
        for comparison in comparisons:
            self._formula(as_text(comparison))

    def definitions(self, entries: Sequence[Definition]) -> None:
        for entry in entries:
            match entry:
                case Abbreviation():
                    number = account.number(self.values, entry.symbol)
                    self._formula(f"{entry.symbol} = {as_text(entry.formula)}", number)
                case Root():
                    self._roots(wording.root_lead(entry, self.show), [entry])
                case System():
                    symbols = [root.symbol for root in entry.roots]
                    self._roots(wording.system_lead(symbols, self.show), entry.roots)

    def _roots(self, lead: str, roots: Sequence[Root | CoupledRoot]) -> None:
        symbols, used = [root.symbol for root in roots], names_in(*(r.equation for r in roots))
        text = f"{lead} {', '.join(f'{as_text(root.equation)} = 0' for root in roots)}"
        if later := [n for n in self.values.dependence.loop[symbols[0].name] if n in used]:
            text += f", {wording.through(symbols, later, self.show)}"
        numbers = (account.number(self.values, symbol) for symbol in symbols)
        self._formula(text, ", ".join(filter(None, numbers)))

    def _formula(self, text: str, number: str = "") -> None:
        self.lines += fold(f"    {text}", WIDTH, 10)
        self.lines[-1] += f"   [{number}]" * bool(number)

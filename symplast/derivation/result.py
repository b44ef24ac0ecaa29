"""The one result type of all engines."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from importlib import import_module
from typing import Any

import sympy

from symplast.derivation.findings import Finding
from symplast.derivation.parts import Entry, Stage, State, Step
from symplast.model import Model, Published
from symplast.model.history import Name
from symplast.model.sample import formula_in
from symplast.model.symbols import print_forms


@dataclass(frozen=True, kw_only=True)
class Derivation:
    """Formulas in the user's symbols, the conditions under which they hold, and the argument.

    Each entry of `where` may use the parameters and the entries before it. Each parameter is taken
    to have the sign of its sample; the `conditions` come on top of that. One of the form
    `Eq(parameter, formula)` says that the sample is a special case with formulas of its own.

    `results` holds named states: `first_yield`, `peak`, `collapse` and `residual`, each if the
    history reaches it. `ends` holds the state at the end of each leg that has an end, by the leg's
    number. Leg 0 applies the dead load, if there is one; its argument is a factor from 0 to 1.

    An analysis that needs no history adds to `results` too, and its proof to `findings`.

    `notes` are remarks for the reader. `unfinished` says why the stages stop before the history
    does, and is empty when they do not. `published` holds what a source prints, where there is no
    `model` to hold it. `symbols` maps a name to the LaTeX that it prints as.
    """

    title: str = ""
    source: str = ""
    sample: Mapping[sympy.Symbol, sympy.Expr]
    load_variables: tuple[str, ...] = ()
    outputs: tuple[str, ...] = ()
    where: tuple[Entry, ...] = ()
    conditions: tuple[sympy.Rel, ...] = ()
    stages: tuple[Stage, ...] = ()
    results: Mapping[str, State] = field(default_factory=dict)
    ends: Mapping[int, State] = field(default_factory=dict)
    findings: Mapping[str, Finding] = field(default_factory=dict)
    steps: tuple[Step, ...] = ()
    notes: tuple[str, ...] = ()
    unfinished: str = ""
    model: Model | None = None
    published: tuple[Published, ...] = ()
    symbols: Mapping[str, str] = field(default_factory=dict)

    def __post_init__(self) -> None:
        object.__setattr__(self, "symbols", print_forms(self.symbols))

    def _repr_markdown_(self) -> str:
        return import_module("symplast").to_markdown(self, summary=True)

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.text(import_module("symplast").to_text(self))

    def formula(self, text: str) -> sympy.Expr:
        """Parse the text of a formula, with the derivation's own symbols for its parameters."""
        return formula_in(self.sample, text)

    def with_symbols(self, symbols: Mapping[Name, str]) -> "Derivation":
        """Return the derivation with the LaTeX that some names are to print as."""
        return replace(self, symbols={**self.symbols, **print_forms(symbols)})

    @property
    def notation(self) -> dict[str, str]:
        """The model's `symbols` and the derivation's own, which come first."""
        return {**(self.model.symbols if self.model else {}), **self.symbols}

    @property
    def first_yield(self) -> State | None:
        """The state in which a section first reaches its strength."""
        return self.results.get("first_yield")

    @property
    def peak(self) -> State | None:
        """The state at the first maximum of the load, past which it falls."""
        return self.results.get("peak")

    @property
    def collapse(self) -> State | None:
        """The first state at the collapse load, or the limit where that is only approached."""
        return self.results.get("collapse")

    @property
    def residual(self) -> State | None:
        """Residual forces and permanent set, when all load variables were last back at zero."""
        return self.results.get("residual")

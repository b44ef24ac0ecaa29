"""The list of terms, in which each distinct part of any formula stands once."""

from enum import Flag, auto
from typing import Any

import sympy
from sympy.core.function import AppliedUndef

from symplast.derivation.saved.bounds import Extent, Magnitudes, extent_of
from symplast.derivation.saved.kinds import row_of, term_of
from symplast.errors import InputError
from symplast.model.messages import located
from symplast.model.published import Along, Border
from symplast.model.responses import Response

MAX_TERMS = 500_000
MAX_TOTAL_NODES = 10_000_000


class Wording(Flag):
    """Terms that print free text, or a name that no table maps. None may reach generated code."""

    NONE = 0
    LABEL = auto()
    FUNCTION = auto()
    DERIVATIVE = auto()
    RESPONSE = auto()
    PLACE = auto()


_DESCRIPTIONS = {
    Wording.LABEL: "a symbol whose name is no identifier",
    Wording.FUNCTION: "an unknown function",
    Wording.DERIVATIVE: "a derivative or a substitution",
    Wording.RESPONSE: "a displacement or a force by its place",
    Wording.PLACE: "a border or a field by its place",
}


class TermWriter:
    """Collects `rows`, each after those of its arguments."""

    def __init__(self) -> None:
        self.rows: list[list[Any]] = []
        self._numbers: dict[sympy.Basic, int] = {}

    def number(self, term: sympy.Basic) -> int:
        """The number of a term's row."""
        if term not in self._numbers:
            self.rows.append(row_of(term, [self.number(part) for part in term.args]))
            self._numbers[term] = len(self.rows) - 1
        return self._numbers[term]


class TermReader:
    """Builds the terms of the `rows`, and hands them out where they can do no harm."""

    def __init__(self, rows: object) -> None:
        if not isinstance(rows, list) or len(rows) > MAX_TERMS:
            raise InputError(f"terms: expected a list of at most {MAX_TERMS:,}")
        self._terms: list[sympy.Basic] = []
        self._extents: dict[sympy.Basic, Extent] = {}
        self._wordings: dict[sympy.Basic, Wording] = {}
        self._magnitudes = Magnitudes({})
        self._nodes = 0
        for number, row in enumerate(rows):
            with located(f"term {number}"):
                self._terms.append(term := term_of(row, self._fetch))
                self._admit(term)

    def term(self, number: object, allowed: Wording) -> sympy.Basic:
        """The term of a row, if it holds no wording but the `allowed`."""
        term = self._fetch(number)
        for wording in self._wordings[term] & ~allowed:
            raise InputError(f"{_DESCRIPTIONS[wording]} cannot stand here")
        return term

    def _fetch(self, number: object) -> sympy.Basic:
        if type(number) is not int or not 0 <= number < len(self._terms):
            raise InputError("expected the number of an earlier term")
        term = self._terms[number]
        # Every use counts in full, since SymPy and the exporters walk a formula as a tree.
        self._nodes += self._extents[term].nodes
        if self._nodes > MAX_TOTAL_NODES:
            raise InputError(f"the formulas have more than {MAX_TOTAL_NODES:,} nodes in all")
        return term

    def _admit(self, term: sympy.Basic) -> None:
        if term in self._extents:
            return
        wording = _own_wording(term)
        for part in term.args:
            self._admit(part)  # A constructor may have made it.
            wording |= self._wordings[part]
        self._extents[term] = extent_of(term, [self._extents[part] for part in term.args])
        self._wordings[term] = wording
        self._magnitudes(term)


def _own_wording(term: sympy.Basic) -> Wording:
    match term:
        case sympy.Symbol() if not term.name.isidentifier():
            return Wording.LABEL
        case AppliedUndef():
            return Wording.FUNCTION
        case sympy.Derivative() | sympy.Subs():
            return Wording.DERIVATIVE
        case Response():
            return Wording.RESPONSE
        case Border() | Along():
            return Wording.PLACE
    return Wording.NONE

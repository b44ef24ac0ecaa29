"""Turn the `[published]` table of a file into `Published` entries, one for each row."""

import re
from collections.abc import Callable, Collection, Iterator, Mapping
from typing import Any

import sympy

from symplast.algebra.parsing import FUNCTIONS, PLAIN_SIGNS, parse_formula
from symplast.errors import InputError
from symplast.model.analyses import KEYS
from symplast.model.file.keywords import keyword
from symplast.model.file.schema import ModelFile, PublishedTable, ReadingTable, RowTable
from symplast.model.messages import located, require_identifier
from symplast.model.published import STATES, Definition, Published, Reading, along, border

_HEAD = re.compile(r"\s*(\w+)\s*\((.*)\)\s*")


def read_published(file: ModelFile, names: Collection[str]) -> Iterator[Published]:
    """`names` are the parameters, load variables and outputs."""
    shared = _Formulas(names, {}, file.published.where, "[published] where")
    for what, table in file.published.entries.items():
        place = f"[published] {what}"
        formulas = _Formulas(names, shared.where, table.where, f"{place}, where")
        common = formulas.of(place, table, "quantity") | formulas.expected(place, table)
        common |= {"state": _state(table), "leg": table.leg, "reference": table.reference}
        if not table.rows:
            yield _entry(what, common, formulas.where)
        for name, row in table.rows.items():
            label = f"{place}, rows, {name}"
            given = common | formulas.expected(label, row)
            given["sample"] = {k: formulas.parse(f"{label}, {k}", t) for k, t in row.sample.items()}
            yield _entry(f"{what}, {name}", given, formulas.where)


def _entry(what: str, given: dict[str, Any], where: Mapping[str, Definition]) -> Published:
    if ("printed" in given) == ("measured" in given):
        raise InputError(f"[published] {what}: give either printed or measured")
    if "measured" in given:
        given = given | {"printed": given["measured"], "measured": True}
    return Published(what, where=where, **given)


class _Formulas:
    """Parses formulas that may use the `inherited` names and those of a `table` of its own."""

    def __init__(
        self,
        names: Collection[str],
        inherited: Mapping[str, Definition],
        table: Mapping[str, str | ReadingTable],
        place: str,
    ) -> None:
        heads = {key: _head(f"{place}, {key}", key) for key in table}
        self.names = {*names, *inherited, *(name for name, _ in heads.values())}
        self.functions = {name for name, f in inherited.items() if isinstance(f, sympy.Lambda)}
        self.functions |= {name for name, variables in heads.values() if variables}
        own: dict[str, Definition] = {}
        for key, (name, variables) in heads.items():
            if name in own:
                raise InputError(f"{place}, {key}: {name} is defined twice")
            own[name] = self._definition(f"{place}, {key}", table[key], variables)
        self.where = {**inherited, **own}

    def parse(self, place: str, text: str) -> sympy.Expr:
        with located(place):
            calls: dict[str, Callable[..., sympy.Expr]] = {"border": _border, "along": self._along}
            return parse_formula(text, self.names, calls, self.functions)

    def _along(self, field: str, position: str, body: str = "") -> sympy.Expr:
        if "(" in position:
            raise InputError("the position in along takes no brackets; give it a name in `where`")
        return along(field.lower(), parse_formula(position, self.names), body)

    def of(self, place: str, table: object, *keys: str) -> dict[str, Any]:
        """Parse those of the keys that the table gives."""
        texts = {key: getattr(table, key) for key in keys}
        return {k: self.parse(f"{place}, {k}", t) for k, t in texts.items() if t is not None}

    def expected(self, place: str, table: PublishedTable | RowTable) -> dict[str, Any]:
        """What an entry gives, and a row may give in its place."""
        given = self.of(place, table, "printed", "measured", "corrected", "tolerance")
        return given | self._at(place, table.at) | ({"note": table.note} if table.note else {})

    def _at(self, place: str, at: Mapping[str, str] | None) -> dict[str, Any]:
        if at is None:
            return {}
        if len(at) != 1:
            raise InputError(f"{place}, at: give one quantity and its value, as in {{ W = 10 }}")
        ((name, text),) = at.items()
        return {"at": (name, self.parse(f"{place}, at", text))}

    def _definition(
        self, place: str, meaning: str | ReadingTable, variables: tuple[sympy.Symbol, ...]
    ) -> Definition:
        if isinstance(meaning, str):
            formula = self.parse(place, meaning)
            return sympy.Lambda(variables, formula) if variables else formula
        if variables:
            raise InputError(f"{place}: a function is a formula in quotes, not a table")
        given = self.of(place, meaning, "quantity") | self._at(place, meaning.at)
        return Reading(state=_state(meaning), leg=meaning.leg, **given)


def _state(table: ReadingTable) -> str | None:
    if not table.state:
        return table.state
    key, colon, part = table.state.partition(":")
    return keyword(key, (*STATES, *KEYS)) + colon + part


def _border(number: str, body: str = "") -> sympy.Expr:
    return border(number.translate(PLAIN_SIGNS), body)


def _head(place: str, key: str) -> tuple[str, tuple[sympy.Symbol, ...]]:
    """Split "C(u, v)" into the name and its variables. A plain name has none."""
    call = _HEAD.fullmatch(key)
    name, *variables = [call[1], *map(str.strip, call[2].split(","))] if call else [key]
    with located(place):
        for word in (name, *variables):
            require_identifier(word)
        if len(set(variables)) < len(variables):
            raise InputError("each argument needs a name of its own")
        if variables and name in (*FUNCTIONS, "border", "along"):
            raise InputError(f"{name} is a function already; choose another name")
    return name, tuple(map(sympy.Symbol, variables))

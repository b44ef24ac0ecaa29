"""Which column holds which quantity."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

from symplast.errors import InputError

Columns: TypeAlias = Sequence[Any] | Mapping[Any, str | int]

LEG = "leg"
SKIP = ("_", "-", "")
_UNIT = r"[kMGmcµμ]?(?:N[*·.\s]?[mc]?m|N|m|Pa|rad)|deg|in|ft|kips?|lbf?|[kp]si"
# A column with one of these words beside its name is not the solver's own result.
_NOT_A_RESULT = re.compile(
    r"\b(exact|analytic|theor|closed|formula|symplast|ref|expected|target|err|diff|delta|incr)",
    re.IGNORECASE,
)
_WITH_UNIT = re.compile(
    rf"""(?P<name>.+?)
    (?: \s*\[(?P<square>[^][]*)\] | \s*\((?P<round>[^()]*)\)
      | (?:\s*[/,]\s*|_|\s+in\s+|\s+)(?P<bare>{_UNIT}) )""",
    re.VERBOSE,
)


@dataclass(frozen=True)
class Column:
    """The column at `index`, from 0, with its heading and unit as the data give them."""

    index: int
    heading: str = ""
    unit: str = ""

    def __str__(self) -> str:
        return f"column {self.index + 1}" + (f" ({self.heading!r})" if self.heading else "")


@dataclass(frozen=True)
class Names:
    """What a column can hold, besides the number of the leg."""

    loads: tuple[str, ...]
    outputs: tuple[str, ...]
    sections: tuple[str, ...] = ()

    @property
    def known(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys((*self.loads, *self.outputs, *self.sections, LEG)))

    def __str__(self) -> str:
        example = f", and section quantities such as {self.sections[0]}" if self.sections else ""
        return f"the model has {', '.join((*self.loads, *self.outputs))}{example}"

    def meanings(self, heading: str) -> tuple[int, list[str]]:
        """The names that a heading may stand for, after a rank that is 0 for the name itself."""
        bare = _split_unit(heading)[0]
        # As in "Deflection v (mm)". What follows an operator is part of a formula.
        described = re.fullmatch(r"(?:[^\W\d]{2,}[\s:]+)+(.+)", bare)
        guesses = [(0, heading, _key), (0, bare, _key), (1, heading, _folded), (1, bare, _folded)]
        for rank, text, spell in [*guesses, (2, described[1] if described else "", _key)]:
            found = [name for name in self.known if spell(name) == spell(text)]
            if found and not _NOT_A_RESULT.search(" ".join(heading.rsplit(text, 1))):
                return rank, found
        return 2, []

    def count(self, headings: Sequence[str]) -> int:
        """How many different names the headings hold."""
        return len({name for heading in headings for name in self.meanings(heading)[1]})


def choose(
    names: Names, headings: Sequence[str], columns: Columns | None, width: int
) -> dict[str, Column]:
    """The column of each name among `width` columns. `headings` is empty without a header."""
    if columns is not None and not isinstance(columns, Mapping):
        indices = _in_order(names, columns, width)
    else:
        given = {
            _name(names, name): _index(which, headings, width)
            for name, which in (columns or {}).items()
        }
        if len(set(given.values())) < len(given):
            raise InputError("--columns gives one column two names")
        indices = _by_heading(names, headings, given) | given
    quantities = [name for name in indices if name != LEG or LEG in names.outputs]
    if len(quantities) < 2 or set(quantities) <= set(names.loads):
        raise InputError(
            "a comparison takes two quantities, not both load variables, but the columns give "
            f"{', '.join(quantities) or 'none'}; {names}. Name the columns with --columns"
        )
    found = {}
    for name, index in sorted(indices.items(), key=lambda pair: pair[1]):
        heading = headings[index] if index < len(headings) else ""
        unit = "" if _key(heading).endswith(_key(name)) else _split_unit(heading)[1]
        found[name] = Column(index, heading, unit)
    return found


def _key(text: str) -> str:
    return "".join(unicodedata.normalize("NFKC", text).split())


def _folded(text: str) -> str:
    return _key(text).casefold()


def _split_unit(heading: str) -> tuple[str, str]:
    parts = _WITH_UNIT.fullmatch(heading)
    if parts is None:
        return heading, ""
    return parts["name"].rstrip(" ,"), parts["square"] or parts["round"] or parts["bare"] or ""


def _name(names: Names, given: object) -> str:
    for name in names.known:
        if _key(name) == _key(str(given)):
            return name
    raise InputError(f"--columns: {str(given)!r} is unknown; {names}. Write _ to skip a column")


def _in_order(names: Names, columns: Sequence[Any], width: int) -> dict[str, int]:
    if len(columns) != width:
        raise InputError(
            f"--columns names {len(columns)} columns, but the data have {width}; name each, "
            "with _ for one to skip, or give numbers, as in NAME=2"
        )
    named = [(_name(names, x), k) for k, x in enumerate(columns) if x and str(x) not in SKIP]
    if len(dict(named)) < len(named):
        raise InputError("--columns gives two columns one name")
    return dict(named)


def _index(which: str | int, headings: Sequence[str], width: int) -> int:
    if isinstance(which, str):
        found = [k for k, heading in enumerate(headings) if _key(heading) == _key(which)]
        if len(found) == 1:
            return found[0]
        fault = "several columns are" if found else "no column is"
        raise InputError(f"--columns: {fault} headed {which!r}; give the column's number")
    if not 1 <= which <= width:
        raise InputError(f"--columns: there is no column {which}; they go from 1 to {width}")
    return which - 1


def _by_heading(names: Names, headings: Sequence[str], given: Mapping[str, int]) -> dict[str, int]:
    """The columns whose headings name what is not `given`. A closer spelling wins."""
    claims: dict[str, list[tuple[int, int]]] = {}
    for index, heading in enumerate(headings):
        rank, meant = names.meanings(heading)
        meant = [name for name in meant if name not in given and index not in given.values()]
        if len(meant) > 1:
            raise InputError(
                f"{Column(index, heading)} may be {' or '.join(meant)}; "
                f"say which, as in --columns {meant[0]}={index + 1}"
            )
        for name in meant:
            claims.setdefault(name, []).append((rank, index))
    for name, rivals in claims.items():
        best = [index for rank, index in rivals if rank == min(rivals)[0]]
        if len(best) > 1:
            raise InputError(
                f"{name} may be {' or '.join(str(Column(k, headings[k])) for k in best)}; "
                f"say which, as in --columns {name}={best[0] + 1}"
            )
    return {name: min(rivals)[1] for name, rivals in claims.items()}

"""What a reader is shown of a finding: its answer, and the tables that prove it."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import chain, repeat

import sympy

from symplast.derivation import Derivation, Polygon, State
from symplast.export.account import Rows, merged
from symplast.export.legs import sections_of
from symplast.export.ownership import sides_of

# The text leaves a table of more rows than this to the report and the JSON.
TEXT_ROWS = 24


@dataclass(frozen=True)
class Table:
    """The quantities of a state or mechanism that are not zero.

    `zeros` says that others are. A table that is too long has the number `left_out`, and no rows.
    """

    name: str
    rows: Rows
    mechanism: bool = False
    zeros: bool = False
    left_out: int = 0


def capitalised(name: str) -> str:
    """A table's name as a heading."""
    first = name.split(" ")[0]
    return name[0].upper() + name[1:] if first.isalpha() and len(first) > 1 else name


def answer(derivation: Derivation, key: str) -> Rows:
    """The quantities of a finding's result."""
    return [([name], formula) for name, formula in derivation.results.get(key, {}).items()]


def tables(derivation: Derivation, key: str, *, report: bool) -> list[Table]:
    """The states, then the mechanisms, of which the text shows only what flows."""
    finding, result = derivation.findings[key], derivation.results.get(key, State({}))
    states = {
        name: ({} if state.items() <= result.items() else dict(state)) | sections_of(state)
        for name, state in finding.states.items()
    }
    motions = {
        name: {**each.flows, **each.positions, **(each.velocities if report else {})}
        for name, each in finding.mechanisms.items()
    }
    # The sections of the result need no table of their own where the finding repeats them.
    repeated = {row for table in (*states.values(), *motions.values()) for row in table.items()}
    if not repeated.issuperset(sections_of(result).items()):
        name = "forces and plastic deformations" if result.plastic else "forces"
        states = {f"{name} of the result" if name in states else name: sections_of(result)} | states
    found = [
        Table(name, _rows(derivation, table), zeros=any(_is_dropped(*row) for row in table.items()))
        for name, table in states.items()
    ] + [
        Table(name, _rows(derivation, table), mechanism=True, zeros=report)
        for name, table in motions.items()
    ]
    return [
        table
        if report or len(table.rows) <= TEXT_ROWS
        else Table(table.name, [], left_out=len(table.rows))
        for table in found
    ]


def sides(polygon: Polygon) -> list[tuple[tuple[sympy.Expr, sympy.Expr], str]]:
    """Each corner, with what happens on the way to the next."""
    return list(zip(polygon.corners, chain(polygon.edges, repeat("")), strict=False))


def shown(derivation: Derivation, key: str, report: bool) -> Iterator[sympy.Expr]:
    """All the formulas of a finding that the text or the report shows."""
    finding = derivation.findings[key]
    yield from (formula for _, formula in answer(derivation, key))
    yield from (x for table in tables(derivation, key, report=report) for _, x in table.rows)
    yield from (x for each in finding.polygons.values() for corner in each.corners for x in corner)
    yield from sides_of(finding.steps if report else ())


def _rows(derivation: Derivation, formulas: Mapping[str, sympy.Expr]) -> Rows:
    """Kind by kind, in the model's order of members and nodes."""
    model = derivation.model
    places = [*model.members, *model.nodes] if model else []
    rank = {place: index for index, place in enumerate(places)}
    kinds = list(dict.fromkeys(key.partition("(")[0] for key in formulas))

    def order(key: str) -> tuple[int, int]:
        kind, _, place = key.removesuffix(")").partition("(")
        return kinds.index(kind), rank.get(place.partition(", ")[0], 0)

    return merged(
        {
            key: formulas[key]
            for key in sorted(formulas, key=order)
            if not _is_dropped(key, formulas[key])
        }
    )


def _is_dropped(key: str, formula: sympy.Expr) -> bool:
    """Zeros of sections and nodes are many. Those of load variables and outputs stay."""
    return "(" in key and formula == 0

"""What a reader is shown of a finding: its answer, and the tables that prove it."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import chain, repeat

import sympy

from symplast.derivation import Derivation, Polygon, State
from symplast.export.account import Rows, merged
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
    found = [
        _table(name, {k: x for k, x in state.items() if result.get(k) != x} | _sections(state))
        for name, state in finding.states.items()
    ]
    # The sections of the result need no table of their own where the finding repeats them.
    parts = [
        (*s.forces.items(), *s.plastic.items(), *s.positions.items())
        for s in finding.states.values()
    ]
    parts += [(*m.flows.items(), *m.positions.items()) for m in finding.mechanisms.values()]
    repeated = {row for part in parts for row in part}
    if not repeated.issuperset(_sections(result).items()):
        found.insert(
            0,
            _table(
                "forces and plastic deformations" if result.plastic else "forces", _sections(result)
            ),
        )
    for name, motion in finding.mechanisms.items():
        velocities = motion.velocities if report else {}
        found.append(_table(name, {**motion.flows, **motion.positions, **velocities}, True))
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


def _sections(state: State) -> dict[str, sympy.Expr]:
    return {**state.forces, **state.plastic, **state.positions}


def _table(name: str, formulas: Mapping[str, sympy.Expr], mechanism: bool = False) -> Table:
    others = {key: x for key, x in formulas.items() if x != 0}
    return Table(name, merged(others), mechanism, zeros=len(others) < len(formulas))

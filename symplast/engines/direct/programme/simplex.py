"""An optimal basis at the generic point beside the sample, where every sign is certain."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from flint import arb

from symplast.engines.direct.programme.floats import likely_basis
from symplast.engines.direct.programme.problem import (
    ONE,
    Infeasible,
    Key,
    Row,
    Unbounded,
    row_value,
)
from symplast.engines.direct.programme.tableau import Tableau

# With fewer rows, pivots from a cold start take less time than a call of HiGHS.
FEWEST_FOR_HIGHS = 12
_GOAL, _EASED = "goal", "eased goal"
_ZERO = arb(0)


@dataclass(frozen=True)
class Vertex:
    """The rows in `basis` are zero, and so are the variables in `pinned`. That fixes the `point`.

    `multipliers` has those that are positive. With them, objective + sum(multiplier*row) = value.
    """

    value: arb
    point: Row
    multipliers: Row
    basis: list[Key]
    pinned: list[Key]


def maximum(objective: Row, rows: Mapping[Key, Row]) -> Vertex:
    """The greatest value where no row is negative. Raises `Infeasible` or `Unbounded`."""
    names = list(rows)
    keys = list(
        dict.fromkeys(k for row in (objective, *rows.values()) for k in row if k is not ONE)
    )
    # The slack of a row has that row's number, and the free variables have negative ones.
    number: dict[Key, Key] = {ONE: ONE} | {key: ~j for j, key in enumerate(keys)}
    goal, *numbered = (
        {number[k]: c for k, c in row.items()} for row in (objective, *rows.values())
    )
    guess = likely_basis(goal, numbered) if len(names) >= FEWEST_FOR_HIGHS else ([], [], set())
    # Most rows play no part. They are only checked, unless they turn out to be needed.
    chosen = {*guess[0], *guess[1]} or set(range(len(names)))
    while True:
        tableau = Tableau({**{i: numbered[i] for i in sorted(chosen)}, _GOAL: goal})
        _start(tableau, *guess)
        if conflict := _make_admissible(tableau):
            raise Infeasible([names[i] for i in conflict])
        bounded = _make_optimal(tableau)
        values = tableau.solution({ONE: arb(1)})
        others = (i for i in range(len(names)) if i not in chosen)
        if not (needed := {i for i in others if not bounded or row_value(numbered[i], values) < 0}):
            break
        chosen |= needed
    if not bounded:
        raise Unbounded
    goal, moved = tableau.rows[_GOAL], {key for key, _ in tableau.replaced}
    return Vertex(
        value=goal.get(ONE, _ZERO),
        point={key: values[number[key]] for key in keys if number[key] in values},
        multipliers={names[i]: -goal[i] for i in _variables(goal)},
        basis=[names[i] for i in sorted(chosen) if i not in tableau.rows],
        pinned=[key for key in keys if number[key] not in moved],
    )


def _variables(row: Row) -> list[int]:
    return sorted(key for key in row if key is not ONE)


def _exchange(tableau: Tableau[arb], leaving: int, entering: int) -> None:
    tableau.add(leaving, tableau.remove(leaving) | {leaving: arb(-1)})
    if entering >= 0:
        tableau.add(entering, {entering: arb(1)})
    tableau.eliminate(leaving, entering)


def _start(tableau: Tableau[arb], bearing: list[int], tight: list[int], zero: set[object]) -> None:
    """Go to the basis that the floats suggest, as far as its rows are independent."""
    for group in (bearing, tight):
        for i in sorted(group, key=lambda i: len(tableau.rows[i])):
            if free := [key for key in _variables(tableau.rows[i]) if key < 0]:
                moving = [key for key in free if key not in zero]
                _exchange(tableau, i, tableau.cheapest(tableau.rows[i], moving or free))


def _least(ratios: Iterable[tuple[arb, int]]) -> int | None:
    """Ties go to the first, which is Bland's rule against cycling."""
    best = None
    for ratio, index in ratios:
        if best is None or ratio < best[0]:
            best = ratio, index
    return None if best is None else best[1]


def _make_admissible(tableau: Tableau[arb]) -> list[int]:
    """The dual simplex method, for costs that make the start optimal. Returns rows in conflict."""
    rows = tableau.rows
    tableau.add(_EASED, {k: c for k, c in rows[_GOAL].items() if k is not ONE and k >= 0 and c < 0})
    while broken := [i for i in tableau.columns[ONE] if isinstance(i, int) and rows[i][ONE] < 0]:
        row, costs = rows[leaving := min(broken)], rows[_EASED]
        keys = _variables(row)
        entering = _least((-costs.get(k, _ZERO) / row[k], k) for k in keys if k < 0 or row[k] > 0)
        if entering is None:
            return [leaving, *keys]
        _exchange(tableau, leaving, entering)
    tableau.remove(_EASED)
    return []


def _make_optimal(tableau: Tableau[arb]) -> bool:
    """The primal simplex method. Says whether the objective has a bound."""
    rows = tableau.rows
    while better := [k for k in _variables(rows[_GOAL]) if k < 0 or rows[_GOAL][k] > 0]:
        entering = better[0]
        way = 1 if rows[_GOAL][entering] > 0 else -1
        rates = {i: -way * rows[i][entering] for i in tableau.columns[entering] if i != _GOAL}
        leaving = _least(
            (rows[i].get(ONE, _ZERO) / rates[i], i) for i in sorted(rates) if rates[i] > 0
        )
        if leaving is None:
            return False
        _exchange(tableau, leaving, entering)
    return True

"""The set of all optima, in balls: what is tight all over it, and a point well inside it."""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from copy import copy
from dataclasses import dataclass

from flint import arb

from symplast.engines.direct.programme.problem import (
    ONE,
    Infeasible,
    Key,
    Programme,
    Row,
    Unbounded,
    in_balls,
    is_constant,
    row_sum,
    row_value,
)
from symplast.engines.direct.programme.simplex import Vertex, maximum
from symplast.engines.direct.programme.tableau import Tableau

# With more free variables than this, the slacks are raised only until they are ample.
MOST_CENTRED = 12
AMPLE = 0.15
MOST_LEVELS = 4


@dataclass(frozen=True)
class Part:
    """Names a form that the programme does not name itself, such as an end of a parabola."""

    role: str
    name: Key = None


GOAL, MARGIN, CAP = Part("goal"), Part("margin"), Part("cap")


@dataclass(frozen=True)
class Centre:
    """The inequalities of each of the `levels` have one ratio to their scales.

    In a level that has `CAP`, that ratio is one. The variables in `pinned` are zero.
    """

    levels: list[list[Key]]
    pinned: list[Key]


class Face:
    """A programme in the variables that its equations and the `tight` inequalities leave free.

    `names` are the inequalities. `answers` are the variables of the objective.
    """

    def __init__(self, programme: Programme) -> None:
        self.programme = programme
        self.names = list(programme.inequalities)
        self.tight: dict[Key, None] = {}
        self.answers = [Part("answer", key) for key in programme.maximise if key is not ONE]
        equations = {Part("equation", name): form for name, form in programme.equations.items()}
        forms = {**equations, **programme.inequalities, GOAL: programme.maximise}
        for name, parabola in programme.parabolas.items():
            forms |= {Part(role, name): form for role, form in vars(parabola).items()}
        rows = {name: in_balls(form) for name, form in forms.items()}
        self.tableau = Tableau(rows | {answer: {answer.name: arb(1)} for answer in self.answers})
        if self.tableau.impose(equations):
            raise Infeasible([])

    def copy(self) -> "Face":
        twin = copy(self)
        twin.names, twin.tight = list(self.names), dict(self.tight)
        twin.tableau = Tableau(self.tableau.rows)
        return twin

    def add(self, name: Key, row: Row) -> None:
        self.names.append(name)
        self.tableau.add(name, row)

    def hold(self, names: Iterable[Key]) -> None:
        """Go on with these inequalities as equations."""
        names = [name for name in names if name not in self.tight]
        self.tight |= dict.fromkeys(names)
        if left := self.tableau.impose(names):
            raise Infeasible(list(left))

    def rows(self) -> dict[Key, Row]:
        """The inequalities that can still change, or that are broken."""
        return _open(
            {name: self.tableau.rows[name] for name in self.names if name not in self.tight}
        )

    def at_bound(self) -> list[Key]:
        """The inequalities that are known to be zero all over the face."""
        return [name for name in self.names if not self.tableau.rows.get(name)]

    def scales(self, names: Iterable[Key], point: Row) -> Row:
        answers = {part.name: row_value(self.tableau.rows[part], point) for part in self.answers}
        scale = self.programme.scale
        return {name: row_value(in_balls(scale(owner(name))), answers) for name in names}

    def settle(self) -> bool:
        """Fix the variables of the objective, at a vertex if need be. Say if they were unique."""
        if self._unsettled():
            self.hold(always_tight(self.rows(), maximum({}, self.rows()).point))
        unique = not self._unsettled()
        while loose := self._unsettled():
            row = self.tableau.rows[loose[0]]
            for way in (-1, 1):
                with suppress(Unbounded):
                    self.hold(maximum(row_sum((way, row)), self.rows()).multipliers)
                    break
            else:
                self.add(zero := Part("zero", loose[0].name), row)
                self.hold([zero])
        return unique

    def _unsettled(self) -> list[Part]:
        return [part for part in self.answers if not is_constant(self.tableau.rows[part])]

    def centre(self) -> Centre:
        """Raise the least relative slack, then the least of the others, and so on."""
        scales = self.scales(self.rows(), {})

        def widest(rows: Mapping[Key, Row]) -> Vertex:
            return maximum({MARGIN: arb(1)}, with_margin(_open(rows), scales))

        vertex = widest(self.rows())
        if vertex.value.contains(0):
            self.hold(always_tight(self.rows(), vertex.point))
            vertex = widest(self.rows())
        if vertex.value < 0:
            raise Infeasible(list(vertex.multipliers))
        levels, rest = list[list[Key]](), Tableau(self.rows())
        small = len(vertex.basis) + len(vertex.pinned) <= MOST_CENTRED + 1
        while CAP not in vertex.multipliers:
            if not small and (vertex.value > AMPLE or len(levels) + 1 == MOST_LEVELS):
                break
            levels.append(level := list(vertex.multipliers))
            for name in level:
                rest.add(
                    name, row_sum((1, rest.remove(name)), (-vertex.value, {ONE: scales[name]}))
                )
            rest.impose(level)
            vertex = widest(rest.rows)
        return Centre([*levels, vertex.basis], vertex.pinned)


def owner(name: Key) -> Key:
    """The constraint of the programme that a row stands for."""
    return name.name if isinstance(name, Part) else name


def _open(rows: Mapping[Key, Row]) -> dict[Key, Row]:
    return {name: row for name, row in rows.items() if not is_constant(row) or row.get(ONE, 0) < 0}


def with_margin(rows: Mapping[Key, Row], scales: Row) -> dict[Key, Row]:
    """The rows less `MARGIN` times their scales, which `CAP` keeps from exceeding one."""
    eased = {name: row | {MARGIN: -scales[name]} for name, row in rows.items()}
    return eased | {CAP: {ONE: arb(1), MARGIN: arb(-1)}}


def always_tight(rows: Mapping[Key, Row], point: Row) -> list[Key]:
    """The rows that are zero at every admissible point, from one such point.

    The directions that lead away from it form a cone. So one direction opens, by a whole unit,
    all the rows that any direction opens.
    """
    active = [name for name, row in rows.items() if row_value(row, point).contains(0)]
    cone: dict[Key, Row] = {}
    for name in active:
        gap = Part("gap", name)
        cone[name] = {k: c for k, c in rows[name].items() if k is not ONE} | {gap: arb(-1)}
        cone[Part("open", name)] = {gap: arb(1)}
        cone[Part("cap", name)] = {ONE: arb(1), gap: arb(-1)}
    opened = maximum({Part("gap", name): arb(1) for name in active}, cone).point
    return [name for name in active if Part("gap", name) not in opened]

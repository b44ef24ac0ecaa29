"""Equilibrium of a plane structure on its undeformed shape, as linear forms."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import sympy

from symplast.algebra.exact import Exact
from symplast.algebra.field import Field
from symplast.engines.direct.programme import ONE, Form, Key, combined
from symplast.engines.direct.programme.problem import in_balls
from symplast.engines.direct.programme.tableau import Tableau
from symplast.errors import InputError
from symplast.model import Bar, Force, Model, UniformLoad

MOTIONS = {"ux": "move in x", "uy": "move in y", "rz": "turn"}


class Stress(NamedTuple):
    """A variable: the moment "M" at an end, or the mean axial force "N" divided by the length.

    The division keeps roots out of the equations. `case` tells fields apart in one programme.
    """

    kind: str
    member: str
    node: str = ""
    case: Key = None


class Freedom(NamedTuple):
    """Names an equation of equilibrium. Its price is the velocity "ux", "uy" or "rz" of a node."""

    way: str
    node: str
    case: Key = None


class Axis(NamedTuple):
    dx: Exact
    dy: Exact
    length: Exact


@dataclass(frozen=True)
class Loading:
    """Loads as forms. Half of a member's load is among the `forces` at each of its nodes.

    `sags` has the moment that it causes at midspan between pins, and `thrusts` its part along the
    member, times the length.
    """

    forces: Mapping[tuple[str, str], Form]
    sags: Mapping[str, Form]
    thrusts: Mapping[str, Form]


class Equilibrium:
    """`resultants` has, for each direction at each node, the force that the members need there.

    Raises `InputError` for a structure that is a mechanism before anything yields.
    """

    def __init__(self, model: Model, field: Field) -> None:
        self.model, self.field = model, field
        self.axes: dict[str, Axis] = {}
        self.resultants: dict[tuple[str, str], dict[Stress, Exact]] = {
            (way, node): {} for node in sorted(model.nodes) for way in ("ux", "uy")
        }
        self._shapes: dict[tuple[sympy.Expr, ...], tuple[Axis, Exact, Exact]] = {}
        for name in sorted(model.members):
            self._add(name)
        self.freedoms = [(w, n) for w, n in self.resultants if w not in model.supports.get(n, ())]
        self._refuse_mechanism()

    def _add(self, name: str) -> None:
        member, field = self.model.members[name], self.field
        start, end = (self.model.nodes[node] for node in (member.first, member.second))
        offsets = end[0] - start[0], end[1] - start[1]
        if offsets not in self._shapes:
            dx, dy = map(field.read, offsets)
            square = dx**2 + dy**2
            field.require(length := field.sqrt(square, "L"), strict=True)
            self._shapes[offsets] = Axis(dx, dy, length), -dy / square, dx / square
        self.axes[name], *normal = self._shapes[offsets]

        def act(stress: Stress, side: int, vector: list[Exact]) -> None:
            for way, part in zip(("ux", "uy"), vector, strict=True):
                if part:
                    first, second = (-part, part)[::side]
                    self.resultants[way, member.first][stress] = first
                    self.resultants[way, member.second][stress] = second

        act(Stress("N", name), 1, [*self.axes[name][:2]])
        for node, side in ((member.first, -1), (member.second, 1)):
            if not isinstance(member, Bar) and node not in member.release:
                act(moment := Stress("M", name, node), -side, normal)
                self.resultants.setdefault(("rz", node), {})[moment] = field.integer(side)

    def _refuse_mechanism(self) -> None:
        """A motion that no member resists is one that does no work with any stress."""
        strains: dict[Key, dict[Key, Exact]] = defaultdict(dict)
        for freedom in self.freedoms:
            for stress, weight in self.resultants[freedom].items():
                strains[stress][freedom] = weight
        tableau = Tableau({stress: in_balls(strain) for stress, strain in strains.items()})
        tableau.impose(strains)
        if free := set(self.freedoms) - {freedom for freedom, _ in tableau.replaced}:
            motion = tableau.solution({min(free): self.field.one.value})
            way, node = min(motion, key=lambda freedom: (freedom[0] == "rz", freedom[::-1]))
            raise InputError(
                f"[supports]: the structure is a mechanism before anything yields: node {node} "
                f"can {MOTIONS[way]} freely; add a support or a member"
            )

    def loading(self, values: Mapping[str, Form], *, dead: bool = True) -> Loading:
        """The loads when the load variables, by name, are these forms. The others are zero.

        Settlements and imposed strains load nothing.
        """
        field, variables = self.field, self.model.load_variables
        zeros = dict.fromkeys(variables, sympy.S.Zero)
        forms: dict[sympy.Expr, Form] = {}

        def read(formula: sympy.Expr) -> Form:
            if formula not in forms:
                terms = [
                    (field.read(formula.diff(v).xreplace(zeros)), values[v.name])
                    for v in variables
                    if v.name in values
                ]
                constant = field.read(formula.xreplace(zeros)) if dead else field.zero
                forms[formula] = combined(*terms, (1, {ONE: constant}))
            return forms[formula]

        forces: dict[Key, Form] = {}
        sags: dict[Key, Form] = {}
        thrusts: dict[Key, Form] = {}

        def put(table: dict[Key, Form], key: Key, *terms: tuple[Exact | int, Form]) -> None:
            table[key] = combined((1, table.get(key, {})), *terms)

        for load in self.model.loads:
            if isinstance(load, Force):
                for way, formula in zip(MOTIONS, (load.Fx, load.Fy, load.Mz), strict=True):
                    put(forces, (way, load.node), (1, read(formula)))
            elif isinstance(load, UniformLoad):
                (dx, dy, length), member = self.axes[load.member], self.model.members[load.member]
                x, y = read(load.qx), read(load.qy)
                put(sags, load.member, (length * dy / 8, x), (-length * dx / 8, y))
                put(thrusts, load.member, (dx, x), (dy, y))
                for node in (member.first, member.second):
                    put(forces, ("ux", node), (length / 2, x))
                    put(forces, ("uy", node), (length / 2, y))
        return Loading(
            *({k: form for k, form in t.items() if form} for t in (forces, sags, thrusts))
        )

    def equations(self, loading: Loading | None = None, case: Key = None) -> dict[Freedom, Form]:
        """The members' resultants less the loads. Without loads, a solution is a self-stress."""
        forces = loading.forces if loading else {}
        return {
            Freedom(*freedom, case): in_case(self.resultants[freedom], case)
            | combined((-1, forces.get(freedom, {})))
            for freedom in self.freedoms
        }

    def axial(self, member: str, case: Key = None) -> Form:
        return {Stress("N", member, "", case): self.axes[member].length}

    def moment(self, member: str, node: str, case: Key = None) -> Form:
        """The moment at an end, which is the empty form at a pin."""
        if Stress("M", member, node) not in self.resultants.get(("rz", node), ()):
            return {}
        return {Stress("M", member, node, case): self.field.one}

    def forces(self, case: Key = None) -> dict[str, Form]:
        """The forces of a `State`, by their keys."""
        forms = {}
        for name, member in sorted(self.model.members.items()):
            if isinstance(member, Bar):
                forms[f"N({name})"] = self.axial(name, case)
            for node in (member.first, member.second):
                if form := self.moment(name, node, case):
                    forms[f"M({name}, {node})"] = form
        return forms


def in_case(form: Form, case: Key) -> dict[Key, Exact]:
    """The same form in the stresses of another case."""
    return {
        k._replace(case=case) if isinstance(k, Stress) and k.case != case else k: c
        for k, c in form.items()
    }

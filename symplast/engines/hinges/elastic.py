"""The elastic problem, eliminated once and solved for each load and each plastic deformation.

The unknowns are the displacements and the member forces: the axial force per length, which keeps
roots out of the equilibrium equations, and the end moments. A member that does not stretch or bend
simply has no flexibility in its equations of compatibility.

A *cut* bar has none either: its whole strain is an action. Where such bars are redundant among
themselves, the force in one of them is an action too, and the gap at its cut is an effect.
"""

from collections import defaultdict
from collections.abc import Collection, Mapping
from dataclasses import dataclass

import sympy

from symplast.algebra.exact import Exact, dot
from symplast.algebra.field import Field
from symplast.algebra.linear import Inconsistent, LinearSystem
from symplast.engines.hinges.superposition import (
    DEAD,
    Action,
    Effect,
    Form,
    Key,
    Snapshot,
    combined,
)
from symplast.errors import InputError
from symplast.model import (
    Bar,
    Beam,
    Force,
    Model,
    Response,
    RigidPlastic,
    SectionBeam,
    Settlement,
    Strain,
    UniformLoad,
)

_MOTIONS = {"ux": "move in x", "uy": "move in y", "rz": "turn"}


@dataclass(frozen=True)
class Axis:
    dx: Exact
    dy: Exact
    length: Exact


class Elastic:
    """`strains` gives the deformation that works with each member force, from the displacements.

    Besides those forces and displacements, a response holds `Effect("m", member)`, the midspan
    moment that the member's own load would cause between pins, and the loads on the nodes.
    """

    def __init__(self, model: Model, field: Field, cut: Collection[str] = ()) -> None:
        self.model, self.field = model, field
        self.cut = [
            name
            for name, member in sorted(model.members.items())
            if name in cut
            or (isinstance(member, Bar) and isinstance(member.material, RigidPlastic))
        ]
        self.axes: dict[str, Axis] = {}
        self.strains: dict[Effect, Form] = {}
        self.flexibility: dict[Effect, dict[Key, Exact]] = {}
        self.dislocations: dict[Action, Mapping[Effect, Exact]] = {}
        self._responses: dict[Action, Mapping[Effect, Exact]] = {}
        for name in sorted(model.members):
            self._add_member(name)
        self.held = {Effect(way, node) for node, ways in model.supports.items() for way in ways}
        turning = {Effect("rz", force.node) for force in self.strains if force.kind == "M"}
        sliding = {Effect(way, node) for node in model.nodes for way in ("ux", "uy")}
        self.freedoms = sorted((turning | sliding) - self.held)
        self.equations = [self.resultant(freedom) for freedom in self.freedoms]
        for force, strain in self.strains.items():
            free = {key: c for key, c in strain.items() if key not in self.held}
            self.equations.append(combined((1, free), (-1, self.flexibility[force])))
        self._system = LinearSystem(field, self.equations, [*self.freedoms, *self.strains])
        self._self_stresses = self._system.null_vectors()
        for vector in self._self_stresses:
            if moving := [freedom for freedom in self.freedoms if vector[freedom]]:
                freedom = min(moving, key=lambda freedom: freedom.kind == "rz")
                raise InputError(
                    f"[supports]: the structure is a mechanism before anything yields: node "
                    f"{freedom.name} can {_MOTIONS[freedom.kind]} freely; add a support or a member"
                )
        self.redundant = self._redundant_bars()
        if self.redundant:
            self._open_cuts()

    def _redundant_bars(self) -> list[str]:
        """Cut bars without which the others are not redundant; short ones, given a choice."""
        chosen: list[str] = []
        for name in sorted(self.cut, key=lambda name: float(self.axes[name].length.value)):
            rows = [
                {k: vector[Effect("N", bar)] for k, vector in enumerate(self._self_stresses)}
                for bar in (*chosen, name)
            ]
            left = LinearSystem(self.field, rows, range(len(self._self_stresses))).free
            if len(left) + len(rows) == len(self._self_stresses):
                chosen.append(name)
        return sorted(chosen)

    def _open_cuts(self) -> None:
        rows, forces = [dict(row) for row in self.equations], list(self.strains)
        for name in self.redundant:
            axial, length = Effect("N", name), self.axes[name].length
            rows[len(self.freedoms) + forces.index(axial)][Effect("gap", name)] = -length
            rows.append({axial: length})
        gaps = [Effect("gap", name) for name in self.redundant]
        self._system = LinearSystem(self.field, rows, [*self.freedoms, *forces, *gaps])
        self._self_stresses = self._system.null_vectors()

    def _add_member(self, name: str) -> None:
        member, field = self.model.members[name], self.field
        assert not isinstance(member, SectionBeam)
        ends = first, second = member.first, member.second
        dx, dy = (
            field.read(b) - field.read(a)
            for a, b in zip(self.model.nodes[first], self.model.nodes[second], strict=True)
        )
        square = dx**2 + dy**2
        length = field.sqrt(square, "L")
        field.require(length, strict=True)
        self.axes[name] = Axis(dx, dy, length)

        def difference(x: Exact, y: Exact) -> Form:
            return {
                Effect(way, node): side * weight
                for node, side in ((first, -1), (second, 1))
                for way, weight in (("ux", x), ("uy", y))
                if weight
            }

        axial = Effect("N", name)
        self.strains[axial], self.flexibility[axial] = difference(dx, dy), {}
        if isinstance(member, Bar):
            area, law = self._positive(member.area), member.material
            if name in self.cut:
                self.dislocations[Action("strain", name)] = {axial: square}
            elif not isinstance(law, RigidPlastic):
                self.flexibility[axial][axial] = length**3 / (area * self._positive(law.E))
            return
        chord = difference(-dy / square, dx / square)
        moments = [Effect("M", name, node) for node in ends if node not in member.release]
        for moment in moments:
            side = 1 if moment.node == second else -1
            turn: Form = {Effect("rz", moment.node): field.one}
            self.strains[moment] = combined((side, turn), (-side, chord))
            self.flexibility[moment] = {}
        if isinstance(member, Beam):
            if member.EA is not None:
                self.flexibility[axial][axial] = length**3 / self._positive(member.EA)
            bending = length / self._positive(member.EI)
            for moment in moments:
                self.flexibility[moment] = {m: bending / (3 if m == moment else 6) for m in moments}

    def _positive(self, formula: sympy.Expr) -> Exact:
        self.field.require(quantity := self.field.read(formula), strict=True)
        return quantity

    def resultant(self, freedom: Effect) -> Form:
        """The force that the members need from a node in one direction, by virtual work."""
        return {force: s[freedom] for force, s in self.strains.items() if freedom in s}

    def snapshot(self, amplitudes: Mapping[Action, Exact]) -> Snapshot:
        return Snapshot(self.field, self.response, amplitudes)

    def response(self, action: Action) -> Mapping[Effect, Exact]:
        """The effects of a unit amplitude of an action."""
        if action not in self._responses:
            known, right = self.right_side(action)
            try:
                solution = self._system.solve(right)
            except Inconsistent:
                raise InputError(
                    "[[loads]]: a settlement or an imposed strain would deform members that "
                    "cannot deform; give the beams EA, or make a rigid member elastic"
                ) from None
            self._responses[action] = known | {
                key: amount for key, amount in solution.items() if isinstance(key, Effect)
            }
        return self._responses[action]

    def right_side(self, action: Action) -> tuple[dict[Effect, Exact], dict[int, Exact]]:
        """The effects that an action prescribes, and its terms in the numbered `equations`."""
        field = self.field
        known, imposed = self._loading(action)
        for force, amount in self.dislocations.get(action, {}).items():
            imposed[force] += amount
        right = {i: known[Effect("F", *freedom[:2])] for i, freedom in enumerate(self.freedoms)}
        for i, (force, strain) in enumerate(self.strains.items(), len(self.freedoms)):
            moved = [
                (-c, known[key])
                for key, c in strain.items()
                if key in self.held and isinstance(key, Effect)
            ]
            # A parabola turns an end as much as an end moment of the same height does.
            sag = (
                self.flexibility[force].get(force, field.zero) if force.kind == "M" else field.zero
            )
            right[i] = dot(field, [*moved, (sag, known[Effect("m", force.name)])]) + imposed[force]
        if action.kind == "redundant":
            right[len(self.equations) + self.redundant.index(action.name)] = field.one
        return dict(known), right

    def _loading(self, action: Action) -> tuple[dict[Effect, Exact], dict[Effect, Exact]]:
        field, variables = self.field, self.model.load_variables
        known: dict[Effect, Exact] = defaultdict(lambda: field.zero)
        imposed: dict[Effect, Exact] = defaultdict(lambda: field.zero)

        def share(formula: sympy.Expr) -> Exact:
            if action != DEAD:
                formula = formula.diff(next(v for v in variables if v.name == action.name))
            return field.read(formula.xreplace(dict.fromkeys(variables, sympy.S.Zero)))

        for load in self.model.loads if action.kind in ("dead", "load") else ():
            match load:
                case Force(node, Fx, Fy, Mz):
                    for way, formula in zip(_MOTIONS, (Fx, Fy, Mz), strict=True):
                        known[Effect("F", way, node)] += share(formula)
                case Settlement(node, ux, uy, rz):
                    for way, formula in zip(_MOTIONS, (ux, uy, rz), strict=True):
                        known[Effect(way, node)] += share(formula)
                case Strain(name, strain):
                    imposed[Effect("N", name)] += share(strain) * self.axes[name].length ** 2
                case UniformLoad(name, qx, qy):
                    axis, member = self.axes[name], self.model.members[name]
                    x, y = share(qx) * axis.length, share(qy) * axis.length
                    known[Effect("m", name)] += (x * axis.dy - y * axis.dx) / 8
                    for node in (member.first, member.second):
                        known[Effect("F", "ux", node)] += x / 2
                        known[Effect("F", "uy", node)] += y / 2
        return known, imposed

    def has_dead_load(self) -> bool:
        return any(amount for part in self._loading(DEAD) for amount in part.values())

    def form(self, response: Response) -> Form:
        """The linear form of something that an output names."""
        kind, (name, *node), one = response.kind, response.place, self.field.one
        if kind == "N":
            return {Effect("N", name): self.axes[name].length}
        if kind in ("Rx", "Ry"):
            way = f"u{kind[1]}"
            return {**self.resultant(Effect(way, name)), Effect("F", way, name): -one}
        return {Effect(kind, name, *node): one}

    def is_determinate(self, form: Form, state: Snapshot) -> bool:
        """Whether the value is the same whatever stiffness the undeformable members really have.

        That is so if no self-stress among them reaches the form, or if they carry nothing.
        """
        groups = [
            {key for key, amount in vector.items() if amount} for vector in self._self_stresses
        ]
        reached: set[Effect | Action] = set()
        for vector, group in zip(self._self_stresses, groups, strict=True):
            if dot(self.field, ((c, vector[key]) for key, c in form.items() if key in group)):
                reached |= group
        for _ in groups:
            reached = reached.union(*(group for group in groups if group & reached))
        bent = [Effect("m", key.name) for key in reached if key.kind == "M"]
        return not any(state[key] for key in (*reached, *bent))

"""Kinematics and loads of the members, in the user's units.

A member's basic forces are the axial force N at mid-length, the end moments, and, under transverse
load, the free moment m = q L^2 / 8:

    M(xi) = M_1 (1 - xi) + M_2 xi + 4 m xi (1 - xi).

m has a degree of freedom of its own, the member's sag, so that yield conditions hold basic forces
alone and a mechanism inside one member is a mechanism like any other.
"""

import math
from collections import defaultdict
from typing import TypeAlias

import numpy as np

from symplast.incremental.sampling import Sample
from symplast.model import (
    Bar,
    Beam,
    Force,
    Member,
    Model,
    Rigid,
    SectionBeam,
    Settlement,
    Strain,
    UniformLoad,
)

Key: TypeAlias = tuple[str, ...]


def joined_ends(member: Member) -> list[str]:
    """The nodes at which a member carries moment."""
    if isinstance(member, Bar):
        return []
    return [node for node in (member.first, member.second) if node not in member.release]


def _is_rigid(member: Member, kind: str) -> bool:
    inextensible = isinstance(member, Beam) and member.EA is None
    return isinstance(member, Rigid) or (inextensible and kind == "N")


class Assembly:
    """Deformations are `compatibility @ u - strains @ factors`; `loads @ factors` act on u.

    `dofs` and `rows` number the displacements and the basic forces. `rigid` marks the rows of
    constraints. `turns @ u` are the rotations of the members' chords. `joints` lists the members
    that carry moment at each node.
    """

    def __init__(self, model: Model, sample: Sample) -> None:
        self.model, self.sample = model, sample
        self.chords = {name: self._chord(member) for name, member in model.members.items()}
        self.lengths = {name: math.hypot(*chord) for name, chord in self.chords.items()}
        self.joints: dict[str, list[str]] = defaultdict(list)
        self._number()
        factors = 1 + len(sample.variables)
        self.compatibility = np.zeros((len(self.rows), len(self.dofs)))
        self.turns = {name: np.zeros(len(self.dofs)) for name in model.members}
        self.loads = np.zeros((len(self.dofs), factors))
        self.settlements = np.zeros((len(self.dofs), factors))
        self.strains = np.zeros((len(self.rows), factors))
        for name, member in model.members.items():
            self._add_kinematics(name, member)
        for load in model.loads:
            if isinstance(load, Force | Settlement):
                self._add_nodal_load(load)
            else:
                self._add_member_load(load)

    def bending_rows(self, name: str) -> list[int | None]:
        """The rows of M_1, M_2 and m, with None for each that the member lacks."""
        member = self.model.members[name]
        keys = ("M", name, member.first), ("M", name, member.second), ("m", name)
        return [self.rows.get(key) for key in keys]

    def _chord(self, member: Member) -> tuple[float, float]:
        (x_1, y_1), (x_2, y_2) = self.model.nodes[member.first], self.model.nodes[member.second]
        return self.sample.number(x_2 - x_1), self.sample.number(y_2 - y_1)

    def _number(self) -> None:
        model = self.model
        loaded = {load.member for load in model.loads if isinstance(load, UniformLoad)}
        dofs: list[Key] = [(kind, node) for node in model.nodes for kind in ("ux", "uy")]
        rows: list[Key] = []
        for name, member in model.members.items():
            rows.append(("N", name))
            for node in joined_ends(member):
                rows.append(("M", name, node))
                self.joints[node].append(name)
            if isinstance(member, Beam | SectionBeam) and name in loaded:
                rows.append(("m", name))
                dofs.append(("sag", name))
        held = {(kind, node) for node, kinds in model.supports.items() for kind in kinds}
        dofs += [("rz", n) for n in model.nodes if n in self.joints or ("rz", n) in held]
        self.dofs = {key: i for i, key in enumerate(dofs)}
        self.rows = {key: i for i, key in enumerate(rows)}
        self.held = np.array([key in held for key in dofs], dtype=bool)
        self.rigid = np.array([_is_rigid(model.members[key[1]], key[0]) for key in rows])

    def _add_kinematics(self, name: str, member: Member) -> None:
        length = self.lengths[name]
        c, s = np.array(self.chords[name]) / length
        ends = [self.dofs[kind, n] for n in (member.first, member.second) for kind in ("ux", "uy")]
        self.compatibility[self.rows["N", name], ends] = -c, -s, c, s
        chord_rotation = np.array([s, -c, -s, c]) / length
        self.turns[name][ends] = chord_rotation
        for node in joined_ends(member):
            sign = 1 if node == member.first else -1
            row = self.compatibility[self.rows["M", name, node]]
            row[ends] = sign * chord_rotation
            row[self.dofs["rz", node]] = -sign
        if ("m", name) in self.rows:
            self.compatibility[self.rows["m", name], self.dofs["sag", name]] = 1

    def _add_nodal_load(self, load: Force | Settlement) -> None:
        if isinstance(load, Force):
            parts, matrix = (load.Fx, load.Fy, load.Mz), self.loads
        else:
            parts, matrix = (load.ux, load.uy, load.rz), self.settlements
        for kind, part in zip(("ux", "uy", "rz"), parts, strict=True):
            if part != 0:
                matrix[self.dofs[kind, load.node]] += self.sample.load(part)

    def _add_member_load(self, load: UniformLoad | Strain) -> None:
        member, length = self.model.members[load.member], self.lengths[load.member]
        if isinstance(load, Strain):
            self.strains[self.rows["N", load.member]] += length * self.sample.load(load.strain)
            return
        qx, qy = self.sample.load(load.qx), self.sample.load(load.qy)
        for node in (member.first, member.second):
            self.loads[self.dofs["ux", node]] += qx * length / 2
            self.loads[self.dofs["uy", node]] += qy * length / 2
        if ("sag", load.member) in self.dofs:
            dx, dy = self.chords[load.member]
            self.loads[self.dofs["sag", load.member]] += (qx * dy - qy * dx) * length / 8

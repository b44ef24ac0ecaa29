"""The model as an OpenSees domain: its nodes, its loads and what can be read from it."""

import math
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from symplast.export.opensees.runtime.laws import material
from symplast.export.opensees.runtime.members import Size, Span, element, misfit
from symplast.export.opensees.runtime.settings import HARDENING, PENALTY, TAGS, TYPICAL_STRAIN, ops

FREEDOMS = {"ux": 1, "uy": 2, "rz": 3, "Fx": 1, "Fy": 2, "Mz": 3}
# The value of each component, such as ("Fy", "tip") or ("strain", "tie")
Loads = dict[tuple[str, str], float]


@dataclass
class Model:
    """`loads` takes the load variables, and `outputs` a reader of responses before them."""

    nodes: dict[str, tuple[float, float]]
    supports: dict[str, list[str]]
    members: dict[str, Any]
    variables: list[str]
    loads: Callable[..., Loads]
    outputs: dict[str, Callable[..., float]]
    history: list[Any]
    second_order: bool = False


class Structure:
    """`deformation` is a strain or rotation at about yield, and `energy` the work to get there."""

    def __init__(self, model: Model, divisions: int) -> None:
        self.model, self.divisions = model, divisions
        self.lengths = {
            name: math.dist(model.nodes[member.first], model.nodes[member.second])
            for name, member in model.members.items()
        }
        self.length = max(self.lengths.values())
        sizes = [(member.size(self.lengths[name]), name) for name, member in model.members.items()]
        flexible = [(size, self.lengths[name]) for size, name in sizes if size]
        flexible = flexible or [(Size(1.0, 1.0, TYPICAL_STRAIN, False), self.length)]
        self.deformation = max(size.deformation for size, _ in flexible)
        self.energy = min(size.softest * (size.deformation * l) ** 2 for size, l in flexible)
        self.rigid = PENALTY * max(size.stiffest for size, _ in flexible)
        self.plateau = HARDENING * min(size.softest * l**2 for size, l in flexible)
        self.tolerance = 1e-16 * self.energy
        self.components = model.loads(*[0.0] * len(model.variables)).keys()
        self.yields = any(size.yields for size, _ in flexible)

    def build(self) -> None:
        """Start again from the unloaded structure."""
        model, transformation = self.model, next(TAGS)
        ops.wipe()
        ops.model("basic", "-ndm", 2, "-ndf", 3)
        ops.geomTransf("PDelta" if model.second_order else "Linear", transformation)
        self.tags = {name: self.node(name) for name in model.nodes}
        self.elements: dict[str, list[int]] = {}
        self.jacks: dict[str, int] = {}
        turning = set()
        for name, member in model.members.items():
            turning |= {member.first, member.second} - set(member.release)
            span = Span(
                ends=(self.end(name, member.first), self.end(name, member.second)),
                length=self.lengths[name],
                loaded=bool({("qx", name), ("qy", name)} & self.components),
                second_order=model.second_order,
                divisions=self.divisions,
                transformation=transformation,
                rigid=self.rigid,
                plateau=self.plateau,
                tolerance=self.tolerance,
            )
            self.elements[name] = member.build(span)
        for name, tag in self.tags.items():
            held = {*model.supports.get(name, []), *([] if name in turning else ["rz"])}
            fixed = [
                int(u in held and (u, name) not in self.components) for u in ("ux", "uy", "rz")
            ]
            if any(fixed):
                ops.fix(tag, *fixed)

    def node(self, name: str) -> int:
        tag = next(TAGS)
        ops.node(tag, *map(float, self.model.nodes[name]))
        return tag

    def end(self, name: str, node: str) -> int:
        """The node at which a member ends: the joint, or a twin that stiff springs tie to it.

        A twin lets a released end turn. It is also a jack: forces across its spring lengthen the
        member, which imposes a strain whatever the member's law.
        """
        member = self.model.members[name]
        is_bar, is_jack = hasattr(member, "area"), ("strain", name) in self.components
        is_jack &= node == member.second
        if not is_jack and (is_bar or node not in member.release):
            return self.tags[node]
        twin, springs = self.node(node), [material("Elastic", self.rigid)] * 2
        if is_bar or node not in member.release:
            springs.append(material("Elastic", self.rigid * self.length**2))
        directions = range(1, len(springs) + 1)
        element("zeroLength", self.tags[node], twin, "-mat", *springs, "-dir", *directions)
        if is_jack:
            self.jacks[name] = twin
        return twin

    def direction(self, name: str) -> tuple[float, float]:
        member, length = self.model.members[name], self.lengths[name]
        (x0, y0), (x1, y1) = self.model.nodes[member.first], self.model.nodes[member.second]
        return (x1 - x0) / length, (y1 - y0) / length

    def apply(self, loads: Loads) -> None:
        """Add loads to the present pattern."""
        forces: Counter[Any] = Counter()
        for (kind, place), value in loads.items():
            if kind in ("ux", "uy", "rz"):
                ops.sp(self.tags[place], FREEDOMS[kind], float(value))
            elif kind in ("Fx", "Fy", "Mz"):
                forces.update({(self.tags[place], FREEDOMS[kind]): value})
            elif kind == "strain":
                joint = self.tags[self.model.members[place].second]
                for freedom, share in enumerate(self.direction(place), 1):
                    push = self.rigid * value * self.lengths[place] * share
                    forces.update({(joint, freedom): push, (self.jacks[place], freedom): -push})
            else:
                c, s = self.direction(place)
                across, along = (-s * value, c * value) if kind == "qx" else (c * value, s * value)
                ops.eleLoad("-ele", *self.elements[place], "-type", "-beamUniform", across, along)
        for tag in dict.fromkeys(tag for tag, _ in forces):
            ops.load(tag, *(float(forces[tag, freedom]) for freedom in (1, 2, 3)))

    def typical(self, kind: str) -> float:
        """The size of a load or a response of some kind, at about yield."""
        angle, length, moment = self.deformation, self.length, self.energy / self.deformation
        sizes = {"ux uy": angle * length, "rz strain": angle, "M Mz": moment}
        sizes |= {"N Fx Fy Rx Ry": moment / length, "qx qy": moment / length**2}
        return next(size for kinds, size in sizes.items() if kind in kinds.split())

    def is_balanced(self) -> bool:
        """The test on energy also passes a line search that has stalled, so look at the forces."""
        ops.reactions()
        held = {self.tags[node]: directions for node, directions in self.model.supports.items()}
        largest, unbalanced = 1.0, 0.0
        sizes = {"ux": self.typical("Fx"), "uy": self.typical("Fy"), "rz": self.typical("Mz")}
        for tag in ops.getNodeTags():
            for (direction, size), force in zip(sizes.items(), ops.nodeReaction(tag), strict=True):
                if direction in held.get(tag, ()):
                    largest = max(largest, abs(force) / size)
                else:
                    unbalanced = math.hypot(unbalanced, force / size)
        return unbalanced <= 1e-5 * largest

    def is_compatible(self) -> bool:
        """After a large overshoot, forceBeamColumn can report convergence with a section that is
        out of balance. Only the element's deformation shows that.
        """
        tags = [tag for tag in ops.getEleTags() if ops.eleType(tag) == "ForceBeamColumn2d"]
        return all(misfit(tag) <= 1e-5 * self.deformation for tag in tags)

    def motions(self) -> list[float]:
        """All displacements and rotations, each over its typical size."""
        sizes = [self.typical(kind) for kind in ("ux", "uy", "rz")]
        return [
            u / size
            for tag in ops.getNodeTags()
            for u, size in zip(ops.nodeDisp(tag), sizes, strict=True)
        ]

    def read(self, kind: str, place: str, node: str = "") -> float:
        """A response. Tension is positive, and so is a moment that stretches the right side."""
        if kind in ("ux", "uy", "rz"):
            return float(ops.nodeDisp(self.tags[place], FREEDOMS[kind]))
        if kind in ("Rx", "Ry"):
            ops.reactions()
            return float(ops.nodeReaction(self.tags[place], 1 if kind == "Rx" else 2))
        member, elements = self.model.members[place], self.elements[place]
        if hasattr(member, "area"):
            return float(ops.eleResponse(elements[0], "basicForce")[0])
        first, last = (ops.eleResponse(elements[k], "localForce") for k in (0, -1))
        if kind == "N":
            return float(last[3] - first[0]) / 2
        return float(-first[2] if node == member.first else last[5])

"""Checks of nodes, members and supports."""

from __future__ import annotations

from typing import TYPE_CHECKING

from symplast.errors import InputError
from symplast.model.materials import ElasticPlastic, RigidPlastic
from symplast.model.members import Bar, Member, SectionBeam
from symplast.model.messages import located, require_known
from symplast.model.sample import Sample
from symplast.model.validation.materials import check_material
from symplast.model.validation.sections import check_section

if TYPE_CHECKING:
    from symplast.model.structure import Model

MOVEMENTS = ("ux", "uy", "rz")


def check_nodes(model: Model, sample: Sample) -> None:
    for name, position in model.nodes.items():
        for axis, coordinate in zip("xy", position, strict=True):
            with located(f"[nodes] {name}, {axis}"):
                sample.value(coordinate)


def check_members(model: Model, sample: Sample) -> None:
    if not model.members:
        raise InputError("[members]: the model has none")
    for name, member in model.members.items():
        with located(f"[members] {name}, nodes"):
            _check_ends(model, member, sample)
        for key in ("area", "EI", "EA", "Mp", "Nt", "Nc"):
            if (quantity := getattr(member, key, None)) is not None:
                with located(f"[members] {name}, {key}"):
                    if quantity.free_symbols.isdisjoint(model.unknowns):
                        sample.require_positive(quantity, or_zero=key in ("Nt", "Nc"))
                    else:
                        sample.require_parameters(quantity, list(map(str, model.unknowns)))
                        sample.require_real_coefficients(quantity)
        if isinstance(member, Bar | SectionBeam):
            check_material(member.material, sample, f"[members] {name}, material")
        if isinstance(member, SectionBeam):
            check_section(member.section, sample, f"[members] {name}, section")
        if isinstance(member, Bar):
            _check_strengths(member, f"[members] {name}")
            continue
        for node in member.release:
            with located(f"[members] {name}, release"):
                require_end(member, node)
    joined = {node for member in model.members.values() for node in (member.first, member.second)}
    for name in model.nodes:
        if name not in joined:
            raise InputError(f"[nodes] {name}: no member ends at this node")


def _check_ends(model: Model, member: Member, sample: Sample) -> None:
    for node in (member.first, member.second):
        require_known(node, model.nodes, "node")
    spans = zip(model.nodes[member.first], model.nodes[member.second], strict=True)
    if all(sample.value(end - start).is_zero for start, end in spans):
        raise InputError(
            f"the member has no length: {member.first} and {member.second} coincide at the sample"
        )


def _check_strengths(bar: Bar, place: str) -> None:
    for key in ("Nt", "Nc"):
        one_yield_stress = isinstance(bar.material, ElasticPlastic | RigidPlastic)
        if getattr(bar, key) is not None and not one_yield_stress:
            raise InputError(
                f"{place}, {key}: only the bilinear and the rigid-plastic law take a strength of "
                "their own; the others are alike in tension and compression"
            )


def check_supports(model: Model) -> None:
    for node, held in model.supports.items():
        with located(f"[supports] {node}"):
            require_known(node, model.nodes, "node")
            for direction in held:
                require_known(direction, MOVEMENTS, "direction")
            if not held or len(set(held)) < len(held):
                raise InputError("list each direction that the support holds, once")


def require_end(member: Member, node: str) -> None:
    if node not in (member.first, member.second):
        raise InputError(
            f"{node} is not an end of the member, which joins {member.first} and {member.second}"
        )


def require_held(model: Model, node: str, direction: str) -> None:
    if direction not in model.supports.get(node, ()):
        raise InputError(f"no support holds {direction} at {node}")


def require_rotation(model: Model, node: str) -> None:
    """A node has a rotation, and can take a moment, only where a beam is fixed to it."""
    beams = (member for member in model.members.values() if not isinstance(member, Bar))
    if not any(node in (beam.first, beam.second) and node not in beam.release for beam in beams):
        raise InputError(f"{node} is a pin: only bars and released beam ends meet there")

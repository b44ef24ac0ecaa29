"""Checks of the cross-sections."""

from dataclasses import fields
from typing import get_args

from symplast.errors import InputError
from symplast.model.messages import located
from symplast.model.sample import Sample
from symplast.model.sections import Box, ISection, Section, Stack, TSection, Tube

# A wall, how many of them there are, the dimension that they lie within, and if they may fill it.
_WALLS: dict[type, tuple[tuple[str, int, str, bool], ...]] = {
    Tube: (("thickness", 2, "diameter", False),),
    ISection: (("flange", 2, "depth", False), ("web", 1, "width", True)),
    TSection: (("flange", 1, "depth", False), ("web", 1, "width", True)),
    Box: (("flange", 2, "depth", False), ("web", 2, "width", True)),
}


def check_section(section: Section, sample: Sample, place: str) -> None:
    if not isinstance(section, Section):
        kinds = ", ".join(kind.__name__ for kind in get_args(Section))
        raise InputError(f"{place}: expected a section ({kinds}), not {section!r}")
    if isinstance(section, Stack):
        with located(f"{place} layers"):
            _check_layers(section, sample)
        return
    for field in fields(section):
        with located(f"{place} {field.name}"):
            sample.require_positive(getattr(section, field.name))
    for key, count, within, may_fill in _WALLS.get(type(section), ()):
        wall, whole = getattr(section, key), getattr(section, within)
        room = sample.value(whole - count * wall)
        if room.is_negative or (room.is_zero and not may_fill):
            bound = "must not exceed" if may_fill else "must be less than"
            raise InputError(
                f"{place} {key}: {bound} {'half ' if count == 2 else ''}the {within}, but it is "
                f"{sample.shown(wall)} and the {within} is {sample.shown(whole)} at the sample"
            )


def _check_layers(section: Stack, sample: Sample) -> None:
    if not section.layers:
        raise InputError("give at least one, as [width, depth]")
    for number, layer in enumerate(section.layers, 1):
        for key, size in zip(("width", "depth"), layer, strict=True):
            with located(f"the {key} of layer {number}"):
                sample.require_positive(size)

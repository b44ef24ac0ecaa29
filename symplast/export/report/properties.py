"""Members, with their sections and laws, in the report's statement of the problem."""

from dataclasses import fields

from symplast.export.report.page import Page
from symplast.model import (
    Bar,
    Beam,
    Box,
    Circle,
    ISection,
    Material,
    Member,
    Multilinear,
    PowerLaw,
    RambergOsgood,
    Rectangle,
    RigidPlastic,
    Sandwich,
    Section,
    SectionBeam,
    Stack,
    TSection,
    Tube,
)

SHAPES = {
    Rectangle: "rectangle",
    Circle: "circle",
    Sandwich: "sandwich of two thin flanges",
    Tube: "tube",
    ISection: "I section",
    TSection: "T section, flange on top",
    Box: "box section",
}
WORDS = {
    "E": "modulus",
    "yield_stress": "yield stress",
    "Et": "slope after yield",
    "corners": "multilinear law",
    "r": "coefficient",
    "n": "exponent",
    "Nt": "strength in tension",
    "Nc": "strength in compression",
    "EI": "bending stiffness",
    "EA": "axial stiffness",
    "Mp": "plastic moment",
    "flange": "flange thickness",
    "web": "web thickness",
    "layers": "section",
}


def properties(page: Page, member: Member) -> str:
    """A member's cell in the table."""
    match member:
        case Bar():
            kind, law = "bar", _law(page, member.material)
            parts = [*_given(page, member, "area"), *law, *_given(page, member, "Nt", "Nc")]
        case Beam():
            kind, parts = "beam", _given(page, member, "EI", "EA", "Mp")
        case SectionBeam():
            law = _law(page, member.material)
            kind, parts = "beam", [f"{_section(page, member.section)}; {', '.join(law)}"]
        case _:
            kind, parts = "rigid", []
    parts += [f"pinned at {node}" for node in getattr(member, "release", ())]
    return f"{kind}: {', '.join(parts)}" if parts else kind


def _given(page: Page, part: object, *keys: str) -> list[str]:
    given = {key: getattr(part, key, None) for key in keys}
    return [f"{WORDS.get(key, key)}\xa0{page.math(x)}" for key, x in given.items() if x is not None]


def _section(page: Page, section: Section) -> str:
    if isinstance(section, Stack):
        layers = (f"{page.math(width)} by {page.math(depth)}" for width, depth in section.layers)
        return f"rectangles from the top down, width by depth, {', '.join(layers)}"
    sizes = _given(page, section, *(field.name for field in fields(section)))
    total = "total " * isinstance(section, Sandwich)
    return f"{SHAPES[type(section)]}, {total}{', '.join(sizes)}"


def _law(page: Page, law: Material) -> list[str]:
    given = _given(page, law, "E", "yield_stress", "r", "n")
    match law:
        case Multilinear():
            corners = (f"slope {page.math(k)} from stress {page.math(x)}" for x, k in law.corners)
            return ["multilinear law", *_given(page, law, "E"), *corners]
        case PowerLaw():
            return ["power law", *given]
        case RambergOsgood():
            return ["Ramberg-Osgood law", *given]
    hardening = [f"{law.hardening} hardening with slope\xa0{page.math(law.Et)}"] * (law.Et != 0)
    return ["rigid-plastic"] * isinstance(law, RigidPlastic) + given + hardening

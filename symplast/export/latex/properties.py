"""Members, with their sections and laws, in the report's statement of the problem."""

from collections.abc import Iterator, Mapping
from dataclasses import fields

import sympy

from symplast.algebra.lettering import escape
from symplast.algebra.typesetting import as_latex
from symplast.export.latex.markup import inline
from symplast.model import (
    Bar,
    Beam,
    Box,
    Circle,
    ElasticPlastic,
    ISection,
    Material,
    Member,
    Model,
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
DIMENSIONS = {"area": "total area", "flange": "flange thickness", "web": "web thickness"}
MASING = r" It reverses by Masing's rule.\par"
LAWS = {
    Multilinear: "The multilinear law is alike in tension and compression.",
    PowerLaw: r"Past the yield stress $\sigma_0$ and strain $\varepsilon_0$, the power law is "
    r"$|\varepsilon|/\varepsilon_0 = (|\sigma|/\sigma_0)^{\textrm{exponent}}$.",
    RambergOsgood: r"The Ramberg-Osgood law, with the yield stress $\sigma_0$, is "
    r"$\varepsilon = (\sigma/\textrm{modulus})\,"
    r"(1 + \textrm{coefficient}\cdot|\sigma/\sigma_0|^{\textrm{exponent} - 1})$.",
}


def properties(member: Member) -> str:
    """A member's cell in the table."""
    match member:
        case Bar():
            strengths = {"strength in tension": member.Nt, "strength in compression": member.Nc}
            kind = "bar"
            parts = [*_given({"area": member.area}), *_law(member.material), *_given(strengths)]
        case Beam():
            given = {"stiffness": member.EI, "axial stiffness": member.EA}
            kind, parts = "beam", _given(given | {"plastic moment": member.Mp})
        case SectionBeam():
            kind, parts = (
                "beam",
                [f"{_section(member.section)}; {', '.join(_law(member.material))}"],
            )
        case _:
            kind, parts = "rigid", []
    parts += [f"pinned at {escape(node)}" for node in getattr(member, "release", ())]
    return f"{kind}: {', '.join(parts)}" if parts else kind


def assumptions(model: Model) -> Iterator[str]:
    """What the table's words stand for, and on which shape equilibrium is taken."""
    used = {type(m.material) for m in model.members.values() if isinstance(m, Bar | SectionBeam)}
    yield from (text + MASING for law, text in LAWS.items() if law in used)
    if any(isinstance(member, SectionBeam) for member in model.members.values()):
        yield "Sections stay plane, and yielding spreads along and across the members. The top of"
        yield r"a section is the left-hand side, seen from the member's first node.\par"
    if model.second_order:
        yield "The theory is of second order: deflections are small,"
        yield r"but the axial forces act on them.\par"


def _given(quantities: Mapping[str, sympy.Expr | None]) -> list[str]:
    return [f"{label}~{inline(x)}" for label, x in quantities.items() if x is not None]


def _section(section: Section) -> str:
    if isinstance(section, Stack):
        layers = (rf"${_factor(b)} \times {_factor(d)}$" for b, d in section.layers)
        return f"rectangles from the top down, width by depth, {', '.join(layers)}"
    sizes = {DIMENSIONS.get(f.name, f.name): getattr(section, f.name) for f in fields(section)}
    return ", ".join([SHAPES[type(section)], *_given(sizes)])


def _factor(size: sympy.Expr) -> str:
    return f"({as_latex(size)})" if size.is_Add else as_latex(size)


def _law(law: Material) -> list[str]:
    if isinstance(law, Multilinear):
        corners = (f"slope~{inline(slope)} from stress~{inline(x)}" for x, slope in law.corners)
        return ["multilinear law", *_given({"modulus": law.E}), *corners]
    given = {"modulus": getattr(law, "E", None), "yield stress": law.yield_stress}
    match law:
        case ElasticPlastic() | RigidPlastic():
            given[f"{law.hardening} hardening with slope"] = law.Et if law.Et != 0 else None
            return ["rigid-plastic"] * isinstance(law, RigidPlastic) + _given(given)
        case PowerLaw():
            return ["power law", *_given(given | {"exponent": law.n})]
        case RambergOsgood():
            return [
                "Ramberg-Osgood law",
                *_given(given | {"coefficient": law.r, "exponent": law.n}),
            ]

"""Turn the checked tables of a file into the objects of the Python API."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import MISSING, fields
from typing import Any

import sympy

from symplast.algebra.parsing import parse_formula
from symplast.errors import InputError
from symplast.model.file.analyses import analysis_names, read_analyses
from symplast.model.file.keywords import keyword, known_keyword
from symplast.model.file.kinds import LAWS, SHAPES
from symplast.model.file.published import read_published
from symplast.model.file.schema import (
    LoadTable,
    MaterialTable,
    MemberTable,
    ModelFile,
    SectionTable,
    Table,
)
from symplast.model.history import DIRECTIONS, Leg
from symplast.model.loads import Force, Load, Settlement, Strain, UniformLoad
from symplast.model.materials import Material
from symplast.model.members import Bar, Beam, Member, Rigid, SectionBeam
from symplast.model.messages import located, require_known
from symplast.model.responses import M, N, Rx, Ry, rz, ux, uy
from symplast.model.sample import Sample
from symplast.model.sections import Section
from symplast.model.structure import SUPPORTS, Model
from symplast.model.validation.materials import check_material
from symplast.model.validation.sections import check_section

_RESPONSES: dict[str, Any] = {call.__name__: call for call in (ux, uy, rz, Rx, Ry, N, M)}
_PI = {sympy.Symbol(name): sympy.pi for name in ("Pi", "PI")}
_MEMBER_KEYS = {
    "a rigid member": ("release",),
    "a beam": ("EI", "Mp", "EA", "release"),
    "a beam with a section": ("section", "material", "release"),
    "a bar": ("area", "material", "Nt", "Nc"),
}
_PAIRS = {"corners": "[stress, slope after it]", "layers": "[width, depth]"}
_LOAD_KEYS: dict[str, dict[Any, tuple[str, ...]]] = {
    "node": {Force: ("Fx", "Fy", "Mz"), Settlement: ("ux", "uy", "rz")},
    "member": {UniformLoad: ("qx", "qy"), Strain: ("strain",)},
}


def build_model(file: ModelFile) -> Model:
    """Parse each formula and build the model, which checks itself."""
    return _Reader(file).model()


class _Reader:
    def __init__(self, file: ModelFile) -> None:
        self.file = file
        self.sample = {}
        for name, text in file.parameters.items():
            with located(f"[parameters] {name}"):
                # A sample holds no names, so here Pi can only be the constant.
                self.sample[sympy.Symbol(name)] = parse_formula(text).xreplace(_PI)
        self.by = _spellings_of_by(file)
        self.names = {*file.parameters, *file.outputs, *analysis_names(file)}
        for leg in file.history:
            self.names |= {text if key in self.by else key for key, text in leg.items()}
        self.materials = {name: self.material(name, t) for name, t in file.materials.items()}
        self.sections = {name: self.section(name, t) for name, t in file.sections.items()}

    def model(self) -> Model:
        file = self.file
        return Model(
            title=file.title,
            source=file.source,
            second_order=file.second_order,
            sample=self.sample,
            nodes={name: self.position(name, texts) for name, texts in file.nodes.items()},
            supports={node: _support(held) for node, held in file.supports.items()},
            members={name: self.member(name, table) for name, table in file.members.items()},
            loads=[load for n, table in enumerate(file.loads, 1) for load in self.loads(n, table)],
            outputs={
                name: self.formula(f"[outputs] {name}", text, _RESPONSES)
                for name, text in file.outputs.items()
            },
            history=[self.leg(number, table) for number, table in enumerate(file.history, 1)],
            analyses=list(read_analyses(file, self.formula)),
            published=list(read_published(file, self.names)),
            symbols=file.symbols,
        )

    def formula(self, place: str, text: str, calls: Mapping[str, Any] | None = None) -> sympy.Expr:
        with located(place):
            formula = parse_formula(text, self.names, calls)
            unknown = {str(symbol) for symbol in formula.atoms() & _PI.keys()} - self.names
            if unknown and (self.file.history or analysis_names(self.file)):
                raise InputError(f"{min(unknown)} has no sample in [parameters]; π is written pi")
            return formula

    def formulas(self, place: str, table: Table, *keys: str) -> dict[str, Any]:
        """Parse those of the keys that the table gives."""
        texts = {key: getattr(table, key) for key in keys}
        return {k: self.formula(f"{place}, {k}", t) for k, t in texts.items() if t is not None}

    def position(self, name: str, texts: list[str]) -> tuple[sympy.Expr, sympy.Expr]:
        if len(texts) != 2:
            raise InputError(f"[nodes] {name}: a node has two coordinates, not {len(texts)}")
        x, y = texts
        return self.formula(f"[nodes] {name}, x", x), self.formula(f"[nodes] {name}, y", y)

    def material(self, name: str, table: MaterialTable) -> Material:
        place = f"[materials.{name}]"
        with located(f"{place} law"):
            law = known_keyword(table.law, LAWS, "law")
        material: Material = self.description(place, table, LAWS[law], f"the {law} law")
        # The model would check it too, but does not know the name that it has in the file.
        check_material(material, Sample(self.sample), place)
        return material

    def section(self, name: str, table: SectionTable) -> Section:
        place = f"[sections.{name}]"
        with located(f"{place} shape"):
            shape = known_keyword(table.shape, SHAPES, "shape")
        section: Section = self.description(place, table, SHAPES[shape], f"the shape {shape}")
        check_section(section, Sample(self.sample), place)
        return section

    def description(self, place: str, table: Table, kind: Any, label: str) -> Any:
        """Build a law or a section, whose fields are the keys that its table may have."""
        keys = {name: field.alias or name for name, field in type(table).model_fields.items()}
        given = table.model_fields_set - {"law", "shape"}
        allowed = [field.name for field in fields(kind)]
        if foreign := given - set(allowed):
            takes = ", ".join(keys[name] for name in allowed)
            raise InputError(f"{place} {keys[min(foreign)]}: {label} takes only {takes}")
        arguments: dict[str, Any] = {}
        for field in fields(kind):
            key, entry = f"{place} {keys[field.name]}", getattr(table, field.name)
            if field.name not in given:
                if field.default is MISSING:
                    raise InputError(f"{key}: is missing, and {label} needs it")
            elif isinstance(entry, list):
                if any(len(pair) != 2 for pair in entry):
                    raise InputError(f"{key}: each is a pair, {_PAIRS[field.name]}")
                arguments[field.name] = [[self.formula(key, x) for x in pair] for pair in entry]
            elif field.name == "hardening":
                arguments[field.name] = keyword(entry, ("kinematic", "isotropic"))
            else:
                arguments[field.name] = self.formula(key, entry)
        return kind(**arguments)

    def member(self, name: str, table: MemberTable) -> Member:
        place = f"[members] {name}"
        if len(table.nodes) != 2:
            raise InputError(f"{place}, nodes: a member joins two nodes, not {len(table.nodes)}")
        kind = _member_kind(place, table)
        first, second = table.nodes
        quantities = self.formulas(place, table, "area", "Nt", "Nc", "EI", "Mp", "EA")
        if kind == "a rigid member":
            return Rigid(first, second, release=tuple(table.release))
        if kind == "a beam":
            return Beam(first, second, release=tuple(table.release), **quantities)
        with located(f"{place}, material"):
            require_known(table.material, self.materials, "material")
        material = self.materials[str(table.material)]
        if kind == "a bar":
            return Bar(first, second, material=material, **quantities)
        with located(f"{place}, section"):
            require_known(table.section, self.sections, "section")
        section = self.sections[str(table.section)]
        return SectionBeam(first, second, section, material, release=tuple(table.release))

    def loads(self, number: int, table: LoadTable) -> Iterator[Load]:
        place = f"[[loads]] entry {number}"
        if (table.node is None) == (table.member is None):
            raise InputError(f"{place}: give either a node or a member")
        on = "member" if table.node is None else "node"
        allowed = [key for keys in _LOAD_KEYS[on].values() for key in keys]
        choice = f"a load on a {on} takes {', '.join(allowed)}"
        given = table.model_fields_set - {on}
        if foreign := given - set(allowed):
            raise InputError(f"{place}, {min(foreign)}: {choice}")
        if not given:
            raise InputError(f"{place}: gives no load; {choice}")
        for kind, keys in _LOAD_KEYS[on].items():
            if quantities := self.formulas(place, table, *keys):
                yield kind(getattr(table, on), **quantities)

    def leg(self, number: int, table: dict[str, str]) -> Leg:
        place = f"[[history]] leg {number}"
        by = [key for key in table if key in self.by]
        if len(by) > 1:
            raise InputError(f"{place}: {by[0]} and {by[1]} are the same key; give it once")
        targets: dict[Any, Any] = {
            name: self.target(f"{place}, {name}", text)
            for name, text in table.items()
            if name not in by
        }
        return Leg(targets, table[by[0]] if by else None)

    def target(self, place: str, text: str) -> str | sympy.Expr:
        if text in DIRECTIONS:
            return text
        word = keyword(text, DIRECTIONS)
        if word not in DIRECTIONS or text.strip() in self.file.parameters:
            return self.formula(place, text)
        for name in self.file.parameters:
            if name.lower() == word:
                raise InputError(f'{place}: {text} could be "{word}" or the parameter {name}')
        return word


def _spellings_of_by(file: ModelFile) -> set[str]:
    """`by`, and its other letter cases where they name no output or load: By may be a force."""
    loads = [load.model_dump(exclude={"node", "member"}, exclude_none=True) for load in file.loads]
    formulas = " ".join(text for load in loads for text in load.values())
    return {"by"} | {"By", "BY"} - {*file.outputs, *re.findall(r"[^\W\d]\w*", formulas)}


def _support(held: Any) -> Any:
    """The support with its keywords respelled. The model refuses one that is wrong."""
    if isinstance(held, list):
        return [keyword(x, SUPPORTS["fixed"]) if isinstance(x, str) else x for x in held]
    return keyword(held, [*SUPPORTS, *SUPPORTS["fixed"]]) if isinstance(held, str) else held


def _member_kind(place: str, table: MemberTable) -> str:
    given = table.model_fields_set - {"nodes", "rigid"}
    if table.rigid:
        kind, required = "a rigid member", []
    elif "section" in given:
        kind, required = "a beam with a section", ["material"]
    elif given & {"EI", "Mp"}:
        kind, required = "a beam", ["EI"]
    elif given & {"area", "material"}:
        kind, required = "a bar", ["area", "material"]
    else:
        raise InputError(
            f"{place}: give area and material for a bar, EI for a beam with hinges, "
            "section and material for a beam whose yielding spreads, or rigid"
        )
    if foreign := given - set(_MEMBER_KEYS[kind]):
        raise InputError(
            f"{place}, {min(foreign)}: {kind} takes only {', '.join(_MEMBER_KEYS[kind])}"
        )
    for key in required:
        if key not in given:
            raise InputError(f"{place}, {key}: is missing, and {kind} needs it")
    return kind

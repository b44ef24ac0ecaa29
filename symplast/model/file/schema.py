"""The tables and keys of a model file, and the kind of value that each holds."""

import re
from collections.abc import Collection
from decimal import Decimal
from typing import Annotated, Any

from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Discriminator,
    Field,
    PlainValidator,
    Tag,
    ValidationError,
    ValidationInfo,
    model_validator,
)

from symplast.algebra.parsing import MAX_DIGITS
from symplast.errors import InputError, OutOfReach
from symplast.model.analyses import KEYS
from symplast.model.file.keywords import keyword
from symplast.model.messages import suggestion

_SHAPES = {
    "ranges": 'must be a table of pairs, as in { W = [0, "P"] }',
    "cases": 'must be a list of tables, as in [{ W = "W_1" }, { W = "-W_2" }]',
}
_EXPECTED = {
    "bool_type": "must be true or false",
    "dict_type": "must be a table",
    "int_type": "must be a whole number",
    "list_type": "must be a list",
    "missing": "is missing",
    "model_type": "must be a table",
    "string_type": "must be text in quotes",
}


def _formula(value: object) -> str:
    if isinstance(value, Decimal) and not value.is_finite():
        raise ValueError("must be a finite number")
    if isinstance(value, bool) or not isinstance(value, str | int | Decimal):
        raise ValueError("must be a number, or a formula in quotes")
    # Without an exponent, which in a formula could be taken for the parameter E.
    plain = isinstance(value, Decimal) and abs(value.adjusted()) <= MAX_DIGITS
    return f"{value:f}" if plain else str(value)


def _name(value: object) -> str:
    if isinstance(value, bool) or not isinstance(value, str | int):
        raise ValueError("must be a name in quotes")
    return str(value)


def _flag(value: object) -> object:
    words = {"true": True, "false": False}
    return words.get(value.strip().lower(), value) if isinstance(value, str) else value


def _count(value: object) -> object:
    return int(value) if isinstance(value, str) and re.fullmatch(" *[0-9]{1,9} *", value) else value


Flag = Annotated[bool, BeforeValidator(_flag)]
Count = Annotated[int, BeforeValidator(_count)]
Formula = Annotated[str, PlainValidator(_formula)]
Name = Annotated[str, PlainValidator(_name)]
Word = Annotated[str, PlainValidator(lambda value: _name(value).strip())]


def _keys(table: type[BaseModel]) -> list[str]:
    return [field.alias or name for name, field in table.model_fields.items()]


def _respelled(table: Any, known: Collection[str], own: Collection[str] = ()) -> Any:
    """The table with each key as it is `known`, but for the user's `own` names."""
    if not isinstance(table, dict):
        return table
    typed: dict[str, str] = {}
    for key in table:
        meant = keyword(key, known, own)
        if typed.setdefault(meant, key) != key:
            raise ValueError(f"{typed[meant]} and {key} are the same key; give it once")
    return {meant: table[key] for meant, key in typed.items()}


class Table(BaseModel):
    model_config = ConfigDict(strict=True, frozen=True)

    @model_validator(mode="before")
    @classmethod
    def _refuse_unknown_keys(cls, table: Any) -> Any:
        table = _respelled(table, known := _keys(cls))
        for key in table if isinstance(table, dict) else ():
            if key not in known:
                kind = (
                    "table" if cls is ModelFile and isinstance(table[key], dict | list) else "key"
                )
                raise ValueError(f"unknown {kind} {key!r}{suggestion(key, known)}")
        return table


class MaterialTable(Table):
    law: str = "bilinear"
    E: Formula | None = None
    yield_stress: Formula | None = Field(None, alias="yield")
    Et: Formula = "0"
    hardening: str = "kinematic"
    corners: list[list[Formula]] | None = None
    r: Formula | None = None
    n: Formula | None = None


class SectionTable(Table):
    shape: str
    width: Formula | None = None
    depth: Formula | None = None
    area: Formula | None = None
    diameter: Formula | None = None
    thickness: Formula | None = None
    flange: Formula | None = None
    web: Formula | None = None
    layers: list[list[Formula]] | None = None


class MemberTable(Table):
    nodes: list[Name]
    area: Formula | None = None
    section: Name | None = None
    material: Name | None = None
    Nt: Formula | None = None
    Nc: Formula | None = None
    EI: Formula | None = None
    Mp: Formula | None = None
    EA: Formula | None = None
    rigid: Flag = False
    release: list[Name] = []


class LoadTable(Table):
    node: Name | None = None
    Fx: Formula | None = None
    Fy: Formula | None = None
    Mz: Formula | None = None
    ux: Formula | None = None
    uy: Formula | None = None
    rz: Formula | None = None
    member: Name | None = None
    qx: Formula | None = None
    qy: Formula | None = None
    strain: Formula | None = None


class FactorTable(Table):
    factor: Word


class ShakedownTable(FactorTable):
    ranges: dict[str, list[Formula]]


class DomainTable(Table):
    variables: list[Word]


class DesignTable(Table):
    unknowns: list[Word]
    cases: list[dict[str, Formula]] = []


class ReadingTable(Table):
    quantity: Formula
    state: str | None = None
    leg: Count | None = None
    at: dict[str, Formula] | None = None


# The tags are left out of a message's place.
_TAGS = ("<formula>", "<table>")
Definition = Annotated[
    Annotated[Formula, Tag(_TAGS[0])] | Annotated[ReadingTable, Tag(_TAGS[1])],
    Discriminator(lambda meaning: _TAGS[isinstance(meaning, dict)]),
]


class _Expected(BaseModel):
    printed: Formula | None = None
    measured: Formula | None = None
    corrected: Formula | None = None
    tolerance: Formula | None = None
    at: dict[str, Formula] | None = None
    note: str = ""


class RowTable(_Expected):
    """Each other key is a parameter."""

    model_config = ConfigDict(strict=True, frozen=True, extra="allow")
    __pydantic_extra__: dict[str, Formula]

    @model_validator(mode="before")
    @classmethod
    def _respell(cls, table: Any, info: ValidationInfo) -> Any:
        return _respelled(table, _keys(cls), info.context or ())

    @property
    def sample(self) -> dict[str, str]:
        return self.__pydantic_extra__


class PublishedTable(_Expected, ReadingTable):
    reference: str = ""
    where: dict[str, Definition] = {}
    rows: dict[str, RowTable] = {}


class SourceTable(BaseModel):
    """`where` serves all entries, and each other key is an entry."""

    model_config = ConfigDict(strict=True, frozen=True, extra="allow")
    __pydantic_extra__: dict[str, PublishedTable]
    where: dict[str, Definition] = {}

    @model_validator(mode="before")
    @classmethod
    def _respell(cls, table: Any) -> Any:
        if not isinstance(table, dict):
            return table
        tables = {name: entry for name, entry in table.items() if isinstance(entry, dict)}
        entries = [name for name, entry in tables.items() if "quantity" in map(str.lower, entry)]
        return _respelled(table, ["where"], entries)

    @property
    def entries(self) -> dict[str, PublishedTable]:
        return self.__pydantic_extra__


class ModelFile(Table):
    title: str = ""
    source: str = ""
    second_order: Flag = False
    parameters: dict[str, Formula] = {}
    symbols: dict[str, str] = {}
    nodes: dict[str, list[Formula]]
    supports: dict[str, Any]
    materials: dict[str, MaterialTable] = {}
    sections: dict[str, SectionTable] = {}
    members: dict[str, MemberTable]
    loads: list[LoadTable]
    outputs: dict[str, Formula] = {}
    history: list[dict[str, Formula]] = []
    limit: FactorTable | None = None
    ultimate: FactorTable | None = None
    shakedown: ShakedownTable | None = None
    domain: DomainTable | None = None
    design: DesignTable | None = None
    published: SourceTable = Field(default_factory=lambda: SourceTable.model_validate({}))


def check_tables(document: dict[str, Any]) -> ModelFile:
    """Return the document as typed tables, or raise its first fault."""
    if any(keyword(table, ["buckling"]) == "buckling" for table in document):
        raise OutOfReach("[buckling]: buckling analysis is not supported yet")
    parameters = document.get("parameters")
    try:
        names = list(parameters) if isinstance(parameters, dict) else []
        return ModelFile.model_validate(document, context=names)
    except ValidationError as error:
        fault = error.errors()[0]
    cause = _EXPECTED.get(fault["type"], fault["msg"].removeprefix("Value error, "))
    if fault["type"] == "list_type" and len(fault["loc"]) == 1:
        cause = "each entry needs this header, with double brackets"
    elif fault["type"] == "list_type" and {"corners", "layers"} & set(fault["loc"][2:]):
        cause = "must be a list of pairs, as in [[1, 2], [3, 4]]"
    elif fault["type"] in ("list_type", "dict_type") and fault["loc"][0] in KEYS:
        cause = _SHAPES.get(str(fault["loc"][1]), 'must be a list of names, as in ["P", "Q"]')
    elif fault["type"] == "model_type" and fault["loc"][0] in KEYS:
        cause = "must be one table, with single brackets around its name"
    raise InputError(f"{_place(*fault['loc'])}: {cause}")


def _place(table: str | int = "", *path: str | int) -> str:
    if table in ("", "title", "source", "second_order"):
        return f"top level, {table}" if table else "top level"
    keys = [key for key in path if isinstance(key, str) and key not in _TAGS]
    if table in ("loads", "history"):
        entry = "leg" if table == "history" else "entry"
        keys = [f"{entry} {key + 1}" if isinstance(key, int) else key for key in path]
        table = f"[{table}]"
    elif table in ("materials", "sections") and keys:
        table = f"{table}.{keys.pop(0)}"
    return f"[{table}] {', '.join(keys)}".strip()

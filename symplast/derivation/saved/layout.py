"""The keys of the format. Files depend on each word here, so none may ever change.

A new field gets a key with a default, which earlier files then take. Any other change needs a new
`FORMAT`, and a step in `loads` that brings a document of the one before up to it.
"""

import re

from symplast import model
from symplast.derivation import findings, parts
from symplast.derivation.result import Derivation
from symplast.derivation.saved.codecs import (
    Codec,
    Key,
    Many,
    Maybe,
    OneOf,
    Pair,
    Plain,
    Record,
    Table,
    Term,
    TermOr,
)
from symplast.derivation.saved.terms import Wording

FORMAT = 1

TEXT = Plain(str, "text", lambda text: not re.search("[\ud800-\udfff]", text))
NAME = Plain(str, "a name of letters, digits and _", str.isidentifier)
FLAG = Plain(bool, "true or false")
COUNT = Plain(int, "a whole number from 0 to a million", lambda number: 0 <= number <= 10**6)

SYMBOL = Term("S", "a symbol")
FORMULA = Term("[FSI]", "a formula")
COMPARISON = Term("R", "a comparison")
# These never become code as they are.
OUTPUT = Term("[FSI]", "a formula", Wording.RESPONSE)
PRINTED = Term("[FSI]", "a formula", Wording.FUNCTION | Wording.PLACE)
DEFINITION = Term("[FSIL]", "a formula or a function", PRINTED.allowed)
SHOWN = Term("[FSI]", "a formula", ~Wording.NONE)

REMARK = Key(TEXT, "")
SWITCH = Key(FLAG, False)


def _optional(codec: Codec) -> Key:
    return Key(Maybe(codec), None)


def _list(codec: Codec) -> Key:
    return Key(Many(codec), [])


def _table(key: Codec, value: Codec) -> Key:
    return Key(Table(key, value), [])


def _formulas(kind: type, keys: str, **others: Codec | Key) -> Record:
    return Record(kind, **others, **dict.fromkeys(keys.split(), FORMULA))


PAIRS = Many(Pair(FORMULA, FORMULA))
MATERIAL = OneOf(
    {
        "bilinear": _formulas(
            model.ElasticPlastic, "E Et", yield_stress=_optional(FORMULA), hardening=TEXT
        ),
        "rigid-plastic": _formulas(model.RigidPlastic, "yield_stress Et", hardening=TEXT),
        "multilinear": _formulas(model.Multilinear, "E", corners=PAIRS),
        "power": _formulas(model.PowerLaw, "E yield_stress n"),
        "Ramberg-Osgood": _formulas(model.RambergOsgood, "E yield_stress r n"),
    }
)
SECTION = OneOf(
    {
        "sandwich": _formulas(model.Sandwich, "area depth"),
        "rectangle": _formulas(model.Rectangle, "width depth"),
        "circle": _formulas(model.Circle, "diameter"),
        "tube": _formulas(model.Tube, "diameter thickness"),
        "I": _formulas(model.ISection, "width depth flange web"),
        "T": _formulas(model.TSection, "width depth flange web"),
        "box": _formulas(model.Box, "width depth flange web"),
        "stack": Record(model.Stack, layers=PAIRS),
    }
)
MEMBER = OneOf(
    {
        "bar": Record(
            model.Bar,
            first=TEXT,
            second=TEXT,
            area=FORMULA,
            material=MATERIAL,
            Nt=_optional(FORMULA),
            Nc=_optional(FORMULA),
        ),
        "beam": Record(
            model.Beam,
            first=TEXT,
            second=TEXT,
            EI=FORMULA,
            Mp=_optional(FORMULA),
            EA=_optional(FORMULA),
            release=_list(TEXT),
        ),
        "rigid": Record(model.Rigid, first=TEXT, second=TEXT, release=_list(TEXT)),
        "section beam": Record(
            model.SectionBeam,
            first=TEXT,
            second=TEXT,
            section=SECTION,
            material=MATERIAL,
            release=_list(TEXT),
        ),
    }
)
LOAD = OneOf(
    {
        "force": _formulas(model.Force, "Fx Fy Mz", node=TEXT),
        "settlement": _formulas(model.Settlement, "ux uy rz", node=TEXT),
        "uniform": _formulas(model.UniformLoad, "qx qy", member=TEXT),
        "strain": _formulas(model.Strain, "strain", member=TEXT),
    }
)
ENDLESS = Plain(str, "rise or fall", lambda word: word in ("rise", "fall"))
LEG = Record(model.Leg, targets=Table(NAME, TermOr(FORMULA, ENDLESS)), by=_optional(NAME))

POINT = {"state": _optional(TEXT), "leg": _optional(COUNT), "at": _optional(Pair(NAME, FORMULA))}
READING = Record(model.Reading, quantity=PRINTED, **POINT)
PUBLISHED = Record(
    model.Published,
    what=TEXT,
    quantity=PRINTED,
    printed=PRINTED,
    **POINT,
    tolerance=_optional(FORMULA),
    corrected=_optional(PRINTED),
    reference=REMARK,
    note=REMARK,
    where=_table(NAME, TermOr(DEFINITION, READING)),
    sample=_table(NAME, FORMULA),
    measured=SWITCH,
)
ANALYSIS = OneOf(
    {
        "limit": Record(model.Limit, factor=SYMBOL),
        "ultimate": Record(model.Ultimate, factor=SYMBOL),
        "shakedown": Record(
            model.Shakedown, factor=SYMBOL, ranges=Table(SYMBOL, Pair(FORMULA, FORMULA))
        ),
        "domain": Record(model.SafeDomain, variables=Pair(SYMBOL, SYMBOL)),
        "design": Record(model.Design, unknowns=Many(SYMBOL), cases=_list(Table(SYMBOL, FORMULA))),
    }
)
MODEL = Record(
    model.Model,
    title=REMARK,
    source=REMARK,
    second_order=SWITCH,
    sample=_table(SYMBOL, FORMULA),
    symbols=_table(TEXT, TEXT),
    nodes=Table(TEXT, Pair(FORMULA, FORMULA)),
    supports=Table(TEXT, Many(NAME)),
    members=Table(TEXT, MEMBER),
    loads=_list(LOAD),
    outputs=_table(NAME, OUTPUT),
    history=_list(LEG),
    analyses=_list(ANALYSIS),
    published=_list(PUBLISHED),
)

ENTRY = OneOf(
    {
        "abbreviation": Record(
            parts.Abbreviation, symbol=SYMBOL, formula=FORMULA, original=_optional(SYMBOL)
        ),
        "root": Record(
            parts.Root,
            symbol=SYMBOL,
            equation=FORMULA,
            start=FORMULA,
            stop=FORMULA,
            value=_optional(FORMULA),
            single=SWITCH,
            original=_optional(SYMBOL),
        ),
        "coupled root": Record(
            parts.CoupledRoot,
            symbol=SYMBOL,
            equation=FORMULA,
            group=Many(SYMBOL),
            guess=FORMULA,
            value=_optional(FORMULA),
            original=_optional(SYMBOL),
        ),
    }
)
SECTIONS = dict.fromkeys(("forces", "plastic", "positions"), _table(TEXT, FORMULA))
STATE = Record(parts.State, quantities=Table(NAME, FORMULA), **SECTIONS)
# The quantities of a finding, such as "mu(tie)", stand in code only as strings, like the sections.
TABULATED = Record(parts.State, quantities=Table(TEXT, FORMULA), **SECTIONS)
ZONE = Record(
    parts.Zone,
    body=TEXT,
    state=TEXT,
    coordinate=SYMBOL,
    start=FORMULA,
    end=FORMULA,
    fields=_table(TEXT, FORMULA),
    margins=_list(FORMULA),
    growing=_list(FORMULA),
)
STAGE = Record(
    parts.Stage,
    leg=COUNT,
    argument=NAME,
    variable=SYMBOL,
    start=FORMULA,
    end=Maybe(FORMULA),
    direction=Plain(int, "1 or -1", lambda number: number in (1, -1)),
    event=TEXT,
    formulas=STATE,
    throughout=_list(COMPARISON),
    zones=_list(ZONE),
    growing=_list(FORMULA),
)
STEP = Record(
    parts.Step,
    text=TEXT,
    equations=_list(Record(parts.Equation, left=TermOr(SHOWN, TEXT), right=SHOWN)),
    stage=_optional(COUNT),
    concludes=SWITCH,
)
RATES = _table(TEXT, FORMULA)
MECHANISM = Record(findings.Mechanism, velocities=RATES, flows=RATES, positions=RATES)
POLYGON = Record(findings.Polygon, variables=Pair(NAME, NAME), corners=PAIRS, edges=Many(TEXT))
FINDING = Record(
    findings.Finding,
    title=TEXT,
    verdict=REMARK,
    steps=_list(STEP),
    states=_table(TEXT, TABULATED),
    mechanisms=_table(TEXT, MECHANISM),
    polygons=_table(TEXT, POLYGON),
)
DERIVATION = Record(
    Derivation,
    title=REMARK,
    source=REMARK,
    sample=Table(SYMBOL, FORMULA),
    symbols=_table(TEXT, TEXT),
    load_variables=_list(NAME),
    outputs=_list(NAME),
    where=_list(ENTRY),
    conditions=_list(COMPARISON),
    stages=_list(STAGE),
    results=_table(TEXT, STATE),
    ends=_table(COUNT, STATE),
    findings=_table(NAME, FINDING),
    steps=_list(STEP),
    notes=_list(TEXT),
    unfinished=REMARK,
    model=_optional(MODEL),
    published=_list(PUBLISHED),
)

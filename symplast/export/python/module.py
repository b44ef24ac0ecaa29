"""Put `formulas.py` together: what it is, the functions to call, the formulas, the runtime."""

import re
from collections.abc import Mapping

from symplast.algebra.printing import as_text
from symplast.derivation import Derivation, value
from symplast.export.legs import DerivedLeg, legs_of, quantity_names
from symplast.export.python import interface
from symplast.export.python.copying import runtime_for
from symplast.export.python.history import History, quoted, tables_of
from symplast.export.python.layout import indent, listing, prose
from symplast.export.python.naming import identifiers
from symplast.export.python.zoned import ZonedHistory, is_zoned
from symplast.export.signature import SIGNATURE

USAGE = """\
Each function `leg_N` takes the quantity that its leg names first, and returns all load
variables and outputs. Parameters are keywords that default to their samples. All arguments
broadcast. The result is NaN past the leg's ends and wherever a condition fails.
See also `sections`, `results`, `borders` and `holds`."""

ANALYSES = """\
`results()[key]` gives the answer of an analysis, and `findings()[key]` the states, mechanisms
and polygons that prove it. Parameters are keywords that default to their samples, and they
broadcast. The result is NaN wherever a condition fails; see `holds`."""

ZONES = """\
`fields` and `zones` look inside the body. What each zone demands is a condition too: nothing
yields that is taken as elastic, and nothing unloads that is taken as yielding. Where the
formulas cancel, longer numbers take over, which is slow; the result is NaN if they fail too."""


def to_python(derivation: Derivation, *, warning: str = "") -> str:
    """The source of `formulas.py`. A `warning` opens its docstring."""
    names = identifiers(derivation)
    defaults = {
        names[symbol.name]: str(number)
        if number.is_Integer and abs(number) < 10**15
        else repr(float(value(derivation, symbol)))
        for symbol, number in derivation.sample.items()
    }
    keywords = ["*", *(f"{name}={number}" for name, number in defaults.items())] * bool(defaults)
    zoned, legs = is_zoned(derivation), legs_of(derivation)
    blocks = [
        [f"# {SIGNATURE}", *_docstring(derivation, names, warning), "", "import numpy as np"],
        *(_leg(leg, names, keywords, defaults) for leg in legs),
        (_zoned_history if zoned else _history)(derivation, names, keywords, list(defaults)),
        (_blanks(derivation) if legs else []) + _contents(derivation),
        interface.functions(zoned=zoned, legs=bool(legs), findings=bool(derivation.findings)),
    ]
    source = "\n\n\n".join("\n".join(block) for block in blocks)
    source = re.sub(r"\n{3,}(?= )", "\n\n", source)
    # What takes a search is worth keeping for the next call.
    costly = (
        "_solution" if zoned else "_history" * bool(re.search(r"\b_(root|throughout)\(", source))
    )
    last = f"\n\n{costly} = _remembered({costly})\n" if costly else ""
    return f"{source}\n\n\n{runtime_for(source + last)}\n{last}"


def stated_conditions(derivation: Derivation) -> list[str]:
    """The conditions as a header lists them."""
    return [as_text(condition) for condition in derivation.conditions] + [
        f"{as_text(comparison)}, throughout stage {k}"
        for k, stage in enumerate(derivation.stages, 1)
        for comparison in stage.throughout
    ]


def _docstring(derivation: Derivation, names: Mapping[str, str], warning: str) -> list[str]:
    renamed = [f"{name} is {new}" for name, new in names.items() if name != new]
    conditions = stated_conditions(derivation)
    paragraphs = [
        prose(derivation.title) or ["Elastic-plastic formulas"],
        prose(warning),
        prose(derivation.unfinished and f"UNFINISHED: {derivation.unfinished}"),
        prose(derivation.source and f"Source: {derivation.source}"),
        USAGE.splitlines() if legs_of(derivation) else [],
        ANALYSES.splitlines() if derivation.findings else [],
        *(
            prose(f"{key}: {finding.title}.", "    ")
            for key, finding in derivation.findings.items()
        ),
        ZONES.splitlines() if any(stage.zones for stage in derivation.stages) else [],
        prose(f"Here {', '.join(renamed)}." if renamed else ""),
        [f"Each parameter must have the sign of its sample{', and:' if conditions else '.'}"],
        [line for condition in conditions for line in prose(condition, "    ")],
    ]
    text = "\n\n".join("\n".join(lines) for lines in paragraphs if lines)
    return [f'"""{text}', '"""']


def _leg(
    leg: DerivedLeg, names: Mapping[str, str], keywords: list[str], defaults: Mapping[str, str]
) -> list[str]:
    argument = names[leg.argument]
    what = "The dead load, by a factor from 0 to 1." if leg.number == 0 else f"Leg {leg.number}."
    passed = [str(leg.number), argument, *(f"{name}={name}" for name in defaults)]
    return [
        *listing(f"def leg_{leg.number}(", [argument, *keywords], "):"),
        f'    """{what} Maps each load variable and output to an array."""',
        *indent(listing("return _follow(", passed, ")")),
    ]


def _blanks(derivation: Derivation) -> list[str]:
    """Each key that the functions return, with its value in a stage that has no formula for it."""
    states = [stage.formulas for stage in derivation.stages] + list(derivation.ends.values())
    sections = {key: "np.nan" for state in states for key in state.forces}
    sections |= {key: "0.0" for state in states for key in state.plastic}
    sections |= {key: "np.nan" for state in states for key in state.positions}
    return [
        "# What the functions return, and its value where a stage has no formula for it.",
        *listing(
            "_QUANTITIES = {", (f"{quoted(k)}: np.nan" for k in quantity_names(derivation)), "}"
        ),
        *listing("_SECTIONS = {", (f"{quoted(k)}: {x}" for k, x in sections.items()), "}"),
    ]


def _contents(derivation: Derivation) -> list[str]:
    """What `results` and `findings` take from the states of `_history`."""
    blank = "_SECTIONS" if legs_of(derivation) else "{}"
    names = [*derivation.results, *(f"end_{leg}" for leg in derivation.ends)]
    rows = (f"{quoted(name)}: {'{}' if name in derivation.findings else blank}" for name in names)
    lines = listing("_RESULTS = {", rows, "}")
    if derivation.findings:
        places = (", ".join(map(quoted, place)) for place in tables_of(derivation))
        lines += listing("_ANALYSES = [", map(quoted, derivation.findings), "]")
        lines += listing("_TABLES = {", (f"{k}: ({x})" for k, x in enumerate(places, 1)), "}")
    return lines


def _history(
    derivation: Derivation, names: Mapping[str, str], keywords: list[str], parameters: list[str]
) -> list[str]:
    listed = ", ".join(parameters) + "," * (len(parameters) == 1)
    return [
        *listing("def _history(", keywords, "):"),
        '    """Where the formulas hold, the legs, and the named states."""',
        *indent(listing(f"{listed} = _floats(", parameters, ")") if parameters else []),
        *indent(History(derivation, names).body()),
    ]


def _zoned_history(
    derivation: Derivation, names: Mapping[str, str], keywords: list[str], parameters: list[str]
) -> list[str]:
    stages = {k: stage.zones for k, stage in enumerate(derivation.stages, 1) if stage.zones}
    fields = dict.fromkeys(key for zones in stages.values() for z in zones for key in z.fields)
    labels = [
        line
        for k, zones in stages.items()
        for line in listing(
            f"{k}: [", (f"({quoted(z.body)}, {quoted(z.state)})" for z in zones), "],"
        )
    ]
    return [
        *listing("def _history(", ["_real", *parameters], "):"),
        '    """The conditions on the parameters, the legs, and the named states."""',
        *indent(ZonedHistory(derivation, names).body()),
        "",
        "",
        *listing("def _solution(", keywords, "):"),
        *indent(listing("return _Solution(", ["_history", *parameters], ")")),
        "",
        "",
        *listing("_FIELDS = [", map(quoted, fields), "]"),
        "_ZONES = {",
        *indent(labels),
        "}",
    ]

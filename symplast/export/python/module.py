"""Put `formulas.py` together: what it is, the functions to call, the formulas, the runtime."""

import ast
import re
from collections.abc import Mapping
from importlib import resources

from symplast.algebra.printing import as_text
from symplast.derivation import Derivation, value
from symplast.export.legs import DerivedLeg, legs_of, quantity_names
from symplast.export.python.history import History, quoted
from symplast.export.python.layout import indent, listing, prose
from symplast.export.python.naming import identifiers
from symplast.export.signature import SIGNATURE

USAGE = """\
Each function `leg_N` takes the quantity that its leg names first, and returns all load
variables and outputs. Parameters are keywords that default to their samples. All arguments
broadcast. The result is NaN past the leg's ends and wherever a condition fails.
See also `sections`, `results`, `borders` and `holds`."""

GENERAL = '''\
@np.errstate(all="ignore")
def sections(leg, argument, /, **parameters):
    """Section forces, plastic deformations and hinge positions along the leg of that number."""
    valid, legs, _ = _history(**parameters)
    return legs[leg].follow(argument, valid, _SECTIONS, 1)


@np.errstate(all="ignore")
def results(**parameters):
    """The named states, such as "collapse" and "end_1", each with all its quantities."""
    valid, _, states = _history(**parameters)
    return {
        name: {key: np.where(valid, x, np.nan) for key, x in (_SECTIONS | state()).items()}
        for name, state in states.items()
    }


@np.errstate(all="ignore")
def borders(leg, /, **parameters):
    """The argument of a leg at its start and at the end of each stage, along the first axis."""
    valid, legs, _ = _history(**parameters)
    return np.array([np.where(valid, border, np.nan) for border in legs[leg].borders])


@np.errstate(all="ignore")
def holds(**parameters):
    """Whether each parameter has the sign of its sample, and all conditions hold."""
    return _history(**parameters)[0]


@np.errstate(all="ignore")
def _follow(leg, argument, /, **parameters):
    valid, legs, _ = _history(**parameters)
    return legs[leg].follow(argument, valid, _QUANTITIES, 0)


def _floats(*numbers):
    return [np.asarray(number, dtype=float) for number in numbers]
'''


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
    listed = ", ".join(defaults) + "," * (len(defaults) == 1)
    history = [
        *listing("def _history(", keywords, "):"),
        '    """Where the formulas hold, the legs, and the named states."""',
        *indent(listing(f"{listed} = _floats(", defaults, ")") if defaults else []),
        *indent(History(derivation, names).body()),
    ]
    blocks = [
        [f"# {SIGNATURE}", *_docstring(derivation, names, warning), "", "import numpy as np"],
        *(_leg(leg, names, keywords, defaults) for leg in legs_of(derivation)),
        history,
        _blanks(derivation),
        GENERAL.splitlines(),
    ]
    source = "\n\n\n".join("\n".join(block) for block in blocks)
    source = re.sub(r"\n{3,}(?= )", "\n\n", source)
    return f"{source}\n\n\n{_runtime(source)}\n"


def _docstring(derivation: Derivation, names: Mapping[str, str], warning: str) -> list[str]:
    renamed = [f"{name} is {new}" for name, new in names.items() if name != new]
    conditions = [as_text(condition) for condition in derivation.conditions] + [
        f"{as_text(comparison)}, throughout stage {k}"
        for k, stage in enumerate(derivation.stages, 1)
        for comparison in stage.throughout
    ]
    paragraphs = [
        prose(derivation.title) or ["Elastic-plastic formulas"],
        prose(warning),
        prose(derivation.unfinished and f"UNFINISHED: {derivation.unfinished}"),
        prose(derivation.source and f"Source: {derivation.source}"),
        USAGE.splitlines(),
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


def _runtime(source: str) -> str:
    """Those definitions in `runtime.py` that the source needs, without their annotations."""
    text = resources.files(__package__).joinpath("runtime.py").read_text(encoding="utf-8")
    blocks = {}
    for node in ast.parse(text).body:
        block = ast.get_source_segment(text, node) or ""
        if name := re.match(r"(?:def |class )?(_\w+)", block):
            blocks[name[1]] = re.sub(r"def \w+\([^)]*\) -> \w+:", _unannotated, block)
    needed: set[str] = set()
    used = set(re.findall(r"\b_\w+", source))
    while fresh := (used & blocks.keys()) - needed:
        needed |= fresh
        used = {name for block in fresh for name in re.findall(r"\b_\w+", blocks[block])}
    return "\n\n\n".join(block for name, block in blocks.items() if name in needed)


def _unannotated(signature: re.Match[str]) -> str:
    bare = re.sub(r": \w+| -> \w+|\n\s*", "", signature[0])
    return bare.replace(" = ", "=")

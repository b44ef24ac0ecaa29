"""`formulas.py` for all regimes: each derivation's own module, and functions that choose."""

import ast
import re
from collections.abc import Iterator, Sequence
from importlib import resources

from symplast.derivation import Derivation, value
from symplast.export.legs import legs_of, quantity_names, sections_of
from symplast.export.python import to_python as derivation_module
from symplast.export.python.history import quoted
from symplast.export.python.layout import indent, listing, prose
from symplast.export.python.naming import identifiers
from symplast.export.signature import SIGNATURE
from symplast.regimes.likeness import states_of
from symplast.regimes.output import wording
from symplast.regimes.parts import Atlas
from symplast.regimes.search.survey import precedence

USAGE = """\
Each function chooses the regime for each element by the regimes' own conditions, so all
parameters may change. They are keywords that default to their samples, and all arguments
broadcast. The result is NaN where no regime holds, and past the ends of a leg."""

INTERFACE = '''\
def regime(**parameters):
    """The number of the regime, or 0 where none holds."""
    numbers = np.array([*(number for number, _ in _REGIMES), 0])
    return numbers[_owners(_REGIMES, _SAMPLE | parameters)]


def holds(**parameters):
    """Whether some regime holds."""
    return regime(**parameters) > 0


def results(**parameters):
    """The named states, such as "collapse". One that a regime does not reach is NaN there."""

    def call(functions, /, **own):
        return {
            (name, key): x
            for name, state in functions["results"](**own).items()
            for key, x in _unyielded(state, _PLASTIC & {*_STATES.get(name, ())}).items()
        }

    blanks = [(name, key) for name, keys in _STATES.items() for key in keys]
    states = {}
    for (name, key), x in _chosen(_REGIMES, blanks, call, (), _SAMPLE | parameters).items():
        states.setdefault(name, {})[key] = x
    return states
'''

SECTIONS = '''\
def sections(leg, argument, /, **parameters):
    """Section forces, plastic deformations and hinge positions along the leg of that number."""

    def call(functions, argument, /, **own):
        if f"leg_{leg}" not in functions:
            return {}
        return _unyielded(functions["sections"](leg, argument, **own), _PLASTIC)

    return _chosen(_REGIMES, _SECTION_KEYS, call, [argument], _SAMPLE | parameters)


def _in_leg(leg, argument, /, **parameters):
    def call(functions, argument, /, **own):
        # A dead load that is zero has no leg.
        return functions[f"leg_{leg}"](argument, **own) if f"leg_{leg}" in functions else {}

    return _chosen(_REGIMES, _QUANTITY_KEYS, call, [argument], parameters)
'''

FINDINGS = '''\
def findings(**parameters):
    """The proofs at one point, since their tables differ between regimes. None outside all."""
    index = _owners(_REGIMES, _SAMPLE | parameters).item()
    return None if index < 0 else _REGIMES[index][1]["findings"](**_SAMPLE | parameters)
'''

FIELDS = '''\
def fields(leg, argument, x, body=None, /, **parameters):
    """The fields at the coordinate `x`, at a point of the leg of that number."""

    def call(functions, argument, x, /, **own):
        if "fields" not in functions or f"leg_{leg}" not in functions:
            return {}
        return functions["fields"](leg, argument, x, body, **own)

    return _chosen(_REGIMES, _FIELD_KEYS, call, [argument, x], _SAMPLE | parameters)
'''


def to_python(atlas: Atlas, *, warning: str = "") -> str:
    """The source. A `warning` opens its docstring."""
    derivations, order = atlas.derivations, precedence(atlas.derivations)
    modules = [_definitions(derivation_module(derivation)) for derivation in derivations]
    shared, first = _shared(modules), derivations[0]
    names = identifiers(first)
    sample = {names[p.name]: repr(float(value(first, x))) for p, x in atlas.sample.items()}
    stages = [stage for derivation in derivations for stage in derivation.stages]
    entries = (f"({atlas.number_of(k)}, {_function(atlas, k)}())" for k in order)
    blocks = [
        [f"# {SIGNATURE}", *_docstring(atlas, warning), "", "import numpy as np"],
        *_legs(derivations, sample),
        INTERFACE.splitlines(),
        SECTIONS.splitlines() * any(map(legs_of, derivations)),
        FINDINGS.splitlines() * bool(first.findings),
        FIELDS.splitlines() * any(stage.zones for stage in stages),
        [
            *listing("_SAMPLE = {", (f"{quoted(k)}: {x}" for k, x in sample.items()), "}"),
            *_keys(derivations),
        ],
        *(_enclosed(atlas, k, module, shared) for k, module in enumerate(modules)),
        *(text.splitlines() for text in (*shared.values(), _runtime())),
        ["# In the order in which they are asked.", *listing("_REGIMES = [", entries, "]")],
    ]
    return "\n\n\n".join("\n".join(block) for block in blocks if block) + "\n"


def _docstring(atlas: Atlas, warning: str) -> list[str]:
    regimes = [
        line
        for regime in atlas.regimes
        for line in prose(
            f"{regime.number}. {wording.extent(atlas, regime.intervals)}".strip()
            + f"{':' * bool(regime.intervals)} {regime.description}"
        )
    ]
    paragraphs = [
        prose(atlas.derivations[0].title) or ["Elastic-plastic formulas"],
        prose(warning),
        *(prose(f"NOT DERIVED: {wording.gap_sentence(atlas, gap)}") for gap in atlas.gaps),
        USAGE.splitlines(),
        regimes,
    ]
    return ['"""' + "\n\n".join("\n".join(lines) for lines in paragraphs if lines), '"""']


def _legs(derivations: Sequence[Derivation], sample: dict[str, str]) -> Iterator[list[str]]:
    arguments = {
        leg.number: identifiers(d)[leg.argument] for d in derivations for leg in legs_of(d)
    }
    keywords = [f"{name}={number}" for name, number in sample.items()]
    for number, argument in sorted(arguments.items()):
        given = [str(number), argument, *(f"{name}={name}" for name in sample)]
        yield [
            *listing(f"def leg_{number}(", [argument, "*", *keywords], "):"),
            f'    """Leg {number}. Maps each load variable and output to an array."""',
            *indent(listing("return _in_leg(", given, ")")),
        ]


def _keys(derivations: Sequence[Derivation]) -> Iterator[str]:
    """What the functions return, whichever regimes the arguments lie in."""
    stages = [stage for derivation in derivations for stage in derivation.stages]
    named = [item for derivation in derivations for item in states_of(derivation).items()]
    along = [stage.formulas for stage in stages]
    every = along + [state for _, state in named]
    tables = {
        "_QUANTITY_KEYS": quantity_names(derivations[0]),
        "_SECTION_KEYS": [key for state in along for key in sections_of(state)],
        "_FIELD_KEYS": [key for stage in stages for zone in stage.zones for key in zone.fields],
    }
    for name, keys in tables.items():
        yield from listing(f"{name} = [", map(quoted, dict.fromkeys(keys)), "]")
    plastic = dict.fromkeys(key for state in every for key in state.plastic)
    yield from listing("_PLASTIC = set([", map(quoted, plastic), "])")
    yield "_STATES = {"
    for name in dict.fromkeys(name for name, _ in named):
        own = [key for other, s in named if other == name for key in (*s, *sections_of(s))]
        own += tables["_SECTION_KEYS"]
        yield from indent(listing(f"{quoted(name)}: [", map(quoted, dict.fromkeys(own)), "],"))
    yield "}"


def _function(atlas: Atlas, index: int) -> str:
    return f"_regime_{atlas.label(index).replace('.', '_')}"


def _definitions(source: str) -> list[tuple[str, str]]:
    """The name and the text of each statement that defines something."""
    lines, found = source.split("\n"), []
    for node in ast.parse(source).body:
        if isinstance(node, ast.FunctionDef | ast.ClassDef):
            name, start = node.name, min(x.lineno for x in (node, *node.decorator_list))
        elif isinstance(node, ast.Assign):
            name, start = ast.unparse(node.targets[0]), node.lineno
        else:
            continue
        found.append((name, "\n".join(lines[start - 1 : node.end_lineno])))
    return found


def _shared(modules: Sequence[list[tuple[str, str]]]) -> dict[str, str]:
    """The private definitions that are the same in all modules, and use only such ones."""
    texts: dict[str, set[str]] = {}
    for name, text in (definition for module in modules for definition in module):
        texts.setdefault(name, set()).add(text)
    shared = {
        name: min(each)
        for name, each in texts.items()
        if len(each) == 1 and re.fullmatch(r"_\w+", name)
    }
    while own := [
        name
        for name, text in shared.items()
        if any(used in texts and used not in shared for used in re.findall(r"\b_\w+", text))
    ]:
        shared = {name: text for name, text in shared.items() if name not in own}
    return shared


def _enclosed(
    atlas: Atlas, index: int, module: list[tuple[str, str]], shared: dict[str, str]
) -> list[str]:
    """A derivation's module as a function, so that its names stay its own."""
    lead = f"Derived at {wording.at(wording.varied(atlas, index))}."
    body = [line for name, text in module if name not in shared for line in ("", *text.split("\n"))]
    return [
        f"def {_function(atlas, index)}():",
        *indent([*prose(lead, "# "), *body, "", "return locals()"]),
    ]


def _runtime() -> str:
    source = resources.files(__package__).joinpath("choosing.py").read_text("utf-8")
    return re.sub(r": Any| -> Any", "", source[source.index("def ") :])

"""The table of symbols: what each one stands for in the model, and its sample."""

from collections import defaultdict
from collections.abc import Iterator

import sympy

from symplast.derivation import Derivation, State
from symplast.export.account import sample_value
from symplast.export.report.analyses import meanings
from symplast.export.report.blocks import Block, Heading, Table
from symplast.export.report.page import Page
from symplast.export.report.properties import WORDS
from symplast.export.wording import listed
from symplast.model import (
    Design,
    Force,
    Model,
    Response,
    Settlement,
    Shakedown,
    Strain,
    UniformLoad,
)
from symplast.model.validation.symbols import quantities

LOADS = {
    Force: "load at",
    Settlement: "movement of the support",
    UniformLoad: "load per length on",
    Strain: "imposed strain in",
}
KEYS = {
    "N(bar)": "is an axial force, positive in tension.",
    "M(beam, node)": "is an end moment, positive when it stretches the right-hand side, seen "
    "from the beam's first node.",
    "epsilon_p(bar)": "is a plastic strain.",
    "theta_p(beam, node)": "is the rotation of a plastic hinge, with the sign of the moment in "
    "that beam. A third name is that of a beam that shares the hinge; theta_p(beam) sums the "
    "plastic rotations inside the beam.",
    "x(beam)": "is the distance of a hinge from the beam's first node, and M(beam) the peak of "
    "the moment there.",
}
SAMPLE = (
    " The parameters stay symbols. Their sample only decides {}, and a number in "
    "square brackets behind a formula is its value at this sample."
)
MOST_PLACES, MOST_USES = 4, 3


def notation(page: Page, derivation: Derivation) -> Iterator[Block]:
    """The subsection."""
    model = derivation.model
    yield Heading(2, "Notation")
    roles = _roles(page, model) if model else {}
    rows = [(page.math(x), _load(roles.get(x, "")), "") for x in derivation.load_variables]
    states = [stage.formulas for stage in derivation.stages]
    for key, finding in derivation.findings.items():
        states += [derivation.results.get(key, State({})), *finding.states.values()]
        states += [State({}, {}, x.flows, x.positions) for x in finding.mechanisms.values()]
    outputs = [
        x for x in derivation.outputs if not derivation.findings or any(x in s for s in states)
    ]
    rows += [(page.math(x), _output(page, model, x), "") for x in outputs]
    rows += [(page.math(x), meaning, "") for x, meaning in meanings(model, roles)] if model else []
    for symbol, given in derivation.sample.items():
        shown = sample_value(given)
        value = page.number(shown) if isinstance(shown, str) else page.math(shown)
        rows.append((page.math(symbol), roles.get(symbol.name, "parameter"), value))
    table = Table("symbols", "Symbols.", "llr", ("Symbol", "Meaning", "Sample"), tuple(rows))
    decided = "the order of events" if derivation.stages else "which sections yield"
    yield f"{page.cite(table)} lists the symbols." + SAMPLE.format(decided) * bool(
        derivation.sample
    )
    kinds = {key.partition("(")[0] for s in states for key in (*s.forces, *s.plastic, *s.positions)}
    sentences = [f"{key} {text}" for key, text in KEYS.items() if key.partition("(")[0] in kinds]
    if model:
        sentences.insert(0, "The axis x points to the right and y up; rotations are anticlockwise.")
    if derivation.stages:
        sentences.append("A superscript (k) marks the value at the end of stage k.")
    yield page.prose(" ".join(sentences), ("x", "y", "k"))
    yield table


def _load(role: str) -> str:
    return f"load variable: {role}" if role else "load variable"


def _output(page: Page, model: Model | None, name: str) -> str:
    if model is None or name not in model.outputs:
        return "output"
    output = model.outputs[name]
    named = {response: sympy.Symbol(str(response)) for response in output.atoms(Response)}
    return f"output: {page.math(output.xreplace(named))}"


def _roles(page: Page, model: Model) -> dict[str, str]:
    """Where each symbol stands by itself; failing that, the formulas that it enters."""
    alone: dict[str, dict[str, list[str]]] = defaultdict(lambda: defaultdict(list))
    within: dict[str, dict[str, list[str]]] = defaultdict(lambda: defaultdict(list))
    terms: dict[tuple[str, str], dict[sympy.Expr, list[str]]] = defaultdict(dict)
    for role, place, quantity in _uses(page, model):
        for symbol in quantity.free_symbols:
            table = alone if quantity in (symbol, -symbol) else within
            table[symbol.name][role].append(place)
            terms[symbol.name, role].setdefault(quantity, []).append(place)
    found = {}
    for name, roles in within.items():
        uses = [(role, x, places) for role in roles for x, places in terms[name, role].items()]
        fewest = min(len(x.free_symbols) for _, x, _ in uses)
        uses = [use for use in uses if len(use[1].free_symbols) == fewest]
        brief = len(uses) <= MOST_USES and all(sympy.count_ops(x) < 8 for _, x, _ in uses)
        told = (f"{_phrases({role: places})} is {page.math(x)}" for role, x, places in uses)
        found[name] = "; ".join(told) if brief else f"enters the {_phrases(roles)}"
    found |= {name: _phrases(roles) for name, roles in alone.items()}
    geometric = {s.name for point in model.nodes.values() for x in point for s in x.free_symbols}
    return found | dict.fromkeys(geometric, "dimension of the structure")


def _uses(page: Page, model: Model) -> Iterator[tuple[str, str, sympy.Expr]]:
    for name, member in model.members.items():
        for key, quantity in quantities(member):
            yield f"{WORDS.get(key, key)} of", name, quantity
    for load in model.loads:
        place = load.node if isinstance(load, Force | Settlement) else load.member
        yield from ((LOADS[type(load)], place, x) for _, x in quantities(load))
    for number, leg in enumerate(model.history, 1):
        for name, target in leg.targets.items():
            if not isinstance(target, str):
                yield f"value of {page.math(name)} at the end of leg", str(number), target
    for analysis in model.analyses:
        for name, ends in analysis.ranges.items() if isinstance(analysis, Shakedown) else ():
            for side, end in zip(("least", "greatest"), ends, strict=True):
                yield f"{side} value of", page.math(name), end
        for number, case in enumerate(analysis.cases if isinstance(analysis, Design) else (), 1):
            for name, target in case.items():
                yield f"value of {page.math(name)} in case", str(number), target


def _phrases(roles: dict[str, list[str]]) -> str:
    places = {role: list(dict.fromkeys(names)) for role, names in roles.items()}
    return "; ".join(
        f"{role} {listed(names, str)}"
        if len(names) <= MOST_PLACES
        else f"{role} {names[0]} and {len(names) - 1} others"
        for role, names in places.items()
    )

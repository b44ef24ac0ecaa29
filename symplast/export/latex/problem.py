"""The part of the report that states the problem: structure, loads, history and notation."""

from collections.abc import Iterator
from dataclasses import fields

import sympy

from symplast.algebra.lettering import escape
from symplast.algebra.typesetting import as_latex
from symplast.derivation import Derivation
from symplast.export.account import sample_value
from symplast.export.latex.markup import decimal, formula_line, inline, table
from symplast.export.latex.properties import assumptions, properties
from symplast.export.wording import listed
from symplast.model import Leg, Load, Model, Response, Strain, UniformLoad

COMPONENTS = {f"{kind}{axis}": f"{kind}_{axis}" for kind in "FMRqru" for axis in "xyz"}
NOTATION = {
    "N": r"$N(\textrm{bar})$ is an axial force, positive in tension.",
    "M": r"$M(\textrm{beam}, \textrm{node})$ is an end moment, positive when it stretches the "
    "right-hand side, seen from the beam's first node.",
    "epsilon_p": r"$\varepsilon_p(\textrm{bar})$ is a plastic strain.",
    "theta_p": r"$\theta_p(\textrm{beam}, \textrm{node})$ is the rotation of a plastic hinge, with "
    "the sign of the moment in that beam. A third name is that of a beam that shares the hinge; "
    r"$\theta_p(\textrm{beam})$ sums the plastic rotations inside the beam.",
    "x": r"$x(\textrm{beam})$ is the distance of a hinge from the beam's first node, and "
    r"$M(\textrm{beam})$ the peak of the moment there.",
}


def problem(derivation: Derivation) -> Iterator[str]:
    """The section's lines."""
    yield r"\section{The problem}"
    if derivation.model is not None:
        yield from _model(derivation.model)
        yield r"\subsection*{Notation}"
        yield "The axis $x$ points to the right and $y$ up; rotations are anticlockwise."
    else:
        yield from _quantities("load variable", derivation.load_variables)
        yield from _quantities("output", derivation.outputs)
    states = [stage.formulas for stage in derivation.stages]
    keys = {key for s in states for key in (*s.forces, *s.plastic, *s.positions)}
    yield from (
        text for kind, text in NOTATION.items() if any(k.startswith(f"{kind}(") for k in keys)
    )
    if derivation.sample:
        shown = {symbol: sample_value(x) for symbol, x in derivation.sample.items()}
        sample = (
            f"${as_latex(symbol)} = {decimal(x) if isinstance(x, str) else as_latex(x)}$"
            for symbol, x in shown.items()
        )
        yield ""
        yield "The parameters stay symbols. The order of events is that of the sample"
        yield ",\n".join(sample) + "."
        yield "Numbers in square brackets are values at this sample."


def _quantities(kind: str, names: tuple[str, ...]) -> Iterator[str]:
    if names:
        yield f"The {kind}{'s are' if len(names) > 1 else ' is'} {listed(names, inline)}."


def _model(model: Model) -> Iterator[str]:
    yield from table(
        "lllL{0.25}",
        ("Node", "$x$", "$y$", "Held"),
        (
            (escape(node), inline(x), inline(y), _held(model, node))
            for node, (x, y) in model.nodes.items()
        ),
    )
    yield from table(
        "llL{0.55}",
        ("Member", "Nodes", "Properties"),
        (
            (escape(name), escape(f"{member.first}, {member.second}"), properties(member))
            for name, member in model.members.items()
        ),
    )
    yield from assumptions(model)
    yield from table("lL{0.55}", ("Load on", "Components"), map(_load, model.loads))
    if model.outputs:
        yield "The outputs are"
    for name, output in model.outputs.items():
        named = {response: sympy.Symbol(str(response)) for response in output.atoms(Response)}
        yield formula_line(name, output.xreplace(named))
    if model.history:
        legs = (f"in leg~{k}, {_leg(leg)}" for k, leg in enumerate(model.history, 1))
        yield "The load variables start at zero. Then, " + ";\n".join(legs) + "."


def _held(model: Model, node: str) -> str:
    return ", ".join(inline(COMPONENTS[direction]) for direction in model.supports.get(node, ()))


def _load(load: Load) -> tuple[str, str]:
    place, *parts = ((part.name, getattr(load, part.name)) for part in fields(load))
    components = (
        f"strain {inline(x)}"
        if name == "strain"
        else f"${as_latex(COMPONENTS[name])} = {as_latex(x)}$"
        for name, x in parts
        if x != 0
    )
    on = "member" if isinstance(load, UniformLoad | Strain) else "node"
    return f"{on} {escape(place[1])}", ", ".join(components)


def _leg(leg: Leg) -> str:
    moves = " and ".join(
        f"{inline(name)} {target}s"
        if isinstance(target, str)
        else f"{inline(name)} goes to {inline(target)}"
        for name, target in leg.targets.items()
    )
    return f"{moves}, driven by {inline(leg.by)}" if leg.by else moves

"""Put `opensees_model.py` together: what it is, the model, and the runtime."""

from collections.abc import Iterable
from dataclasses import fields

import sympy

from symplast.derivation import Derivation
from symplast.errors import OutOfReach
from symplast.export.opensees.copying import runtime_for
from symplast.export.opensees.header import header
from symplast.export.opensees.printer import ScriptPrinter, literal
from symplast.export.opensees.reach import Reach, reach_of
from symplast.export.signature import SIGNATURE
from symplast.model import Leg, Model

WIDTH = 100


def to_opensees(derivation: Derivation) -> str:
    """The source of a script that runs the derivation's model in OpenSeesPy, and writes a CSV file.

    The formulas only say how far a leg goes that has no target. `OutOfReach` is raised for a
    derivation that has no model or no history.
    """
    model = derivation.model
    if model is None:
        raise OutOfReach(
            "an OpenSees script needs a model of nodes and members, and this derivation has none"
        )
    if not model.history:
        raise OutOfReach(
            "an OpenSees script follows a load history, and this model has none: add [[history]]"
        )
    printer = ScriptPrinter(model)
    reaches = {
        number: reach_of(derivation, number, leg)
        for number, leg in enumerate(model.history, 1)
        if any(isinstance(target, str) for target in leg.targets.values())
    }
    description = "\n".join(_description(model, printer, reaches))
    last = 'if __name__ == "__main__":\n    main(model())'
    imports, definitions = runtime_for(f"{description}\n{last}")
    top = f"# {SIGNATURE}\n{header(derivation, model, printer.names, reaches)}\n\n{imports}"
    return "\n\n\n".join([top, description, definitions, last]) + "\n"


def _description(model: Model, printer: ScriptPrinter, reaches: dict[int, Reach]) -> list[str]:
    code = printer.code
    variables = [code(variable) for variable in model.load_variables]
    nodes = [f"{literal(name)}: ({code(x)}, {code(y)})" for name, (x, y) in model.nodes.items()]
    supports = [f"{literal(name)}: {code(tuple(held))}" for name, held in model.supports.items()]
    members = [
        _wrapped(f"{literal(name)}: {type(member).__name__}(", printer.arguments(member), ")", 3)
        for name, member in model.members.items()
    ]
    loads = [
        f"({literal(kind)}, {literal(place)}): {code(total)}"
        for (kind, place), total in _components(model).items()
    ]
    outputs = [
        f"{literal(name)}: lambda {', '.join(['read', *variables])}: {code(formula)}"
        for name, formula in model.outputs.items()
    ]
    legs = [_leg(leg, printer, reaches.get(k)) for k, leg in enumerate(model.history, 1)]
    parts = [
        _block("nodes={", nodes, "}"),
        _block("supports={", supports, "}"),
        _block("members={", members, "}"),
        f"variables={code(tuple(variable.name for variable in model.load_variables))}",
        _block(f"loads={' '.join(['lambda', ', '.join(variables)]).strip()}: {{", loads, "}"),
        _block("outputs={", outputs, "}"),
        _block("history=[", legs, "]"),
        *["second_order=True"] * model.second_order,
    ]
    parameters = [f"{code(name)} = {_sample(x, printer)}" for name, x in model.sample.items()]
    body = [*parameters, *[""] * bool(parameters), _block("return Model(", parts, ")")]
    return ["def model():", _indented("\n".join(body))]


def _components(model: Model) -> dict[tuple[str, str], sympy.Expr]:
    """The sum of the loads of each kind at each node or member."""
    totals: dict[tuple[str, str], sympy.Expr] = {}
    for load in model.loads:
        place, *kinds = fields(load)
        for kind in kinds:
            key = kind.name, getattr(load, place.name)
            totals[key] = totals.get(key, 0) + getattr(load, kind.name)
    return {key: total for key, total in totals.items() if total != 0}


def _leg(leg: Leg, printer: ScriptPrinter, reach: Reach | None) -> str:
    targets = ", ".join(f"{literal(name)}: {printer.code(x)}" for name, x in leg.targets.items())
    arguments = [f"{{{targets}}}", *([f"by={literal(leg.by)}"] if leg.by else [])]
    if reach and reach.until is not None:
        arguments.append(f"until={reach.until!r}")
    kind = "Driven" if leg.by else "ToCollapse" if reach and reach.to_collapse else "Leg"
    return _wrapped(f"{kind}(", arguments, ")", 3)


def _sample(number: sympy.Expr, printer: ScriptPrinter) -> str:
    """A decimal as it was written, and anything else as a formula."""
    if number.is_Rational and sympy.Rational(decimal := repr(float(number))) == number:
        return decimal
    return printer.code(number)


def _wrapped(head: str, items: list[str], tail: str, level: int) -> str:
    line = head + ", ".join(items) + tail
    return line if 4 * level + len(line) < WIDTH else _block(head, items, tail)


def _block(head: str, items: Iterable[str], tail: str) -> str:
    inside = "".join(f"{_indented(item)},\n" for item in items)
    return f"{head}\n{inside}{tail}" if inside else head + tail


def _indented(text: str) -> str:
    return "\n".join(f"    {line}" if line else "" for line in text.split("\n"))

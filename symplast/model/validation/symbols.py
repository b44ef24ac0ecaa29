"""Where symbols may stand in a model."""

from __future__ import annotations

from collections.abc import Iterator, Set
from dataclasses import fields, is_dataclass
from typing import TYPE_CHECKING

import sympy

from symplast.errors import InputError
from symplast.model.analyses import varied_by
from symplast.model.messages import located

if TYPE_CHECKING:
    from symplast.model.structure import Model


def check_symbols(model: Model) -> None:
    """Each name stands for one Symbol, and only loads and outputs depend on load variables."""
    varied = {str(variable) for variable in model.load_variables} & varied_names(model)
    seen: dict[str, sympy.Symbol] = {}
    for place, description, may_vary in _descriptions(model):
        for key, quantity in quantities(description):
            with located(f"{place}, {key}" if key else place):
                for symbol in sorted(quantity.free_symbols, key=str):
                    if seen.setdefault(symbol.name, symbol) != symbol:
                        raise InputError(
                            f"two different Symbols are named {symbol.name}; "
                            "create it once, with one set of assumptions"
                        )
                    if symbol.name in varied and not may_vary:
                        raise InputError(
                            f"{symbol} is a load variable, and only parameters may stand here"
                        )


def varied_names(model: Model) -> set[str]:
    """The names that some leg moves, or some analysis."""
    moved = {name for leg in model.history for name in (*leg.targets, leg.by) if name is not None}
    return moved.union(*map(varied_by, model.analyses))


def quantities(description: object, key: str = "") -> Iterator[tuple[str, sympy.Expr]]:
    """Yield each formula in a part of a model, with its key."""
    if isinstance(description, sympy.Expr):
        yield key, description
    elif isinstance(description, dict):
        for name, part in description.items():
            yield from quantities(part, name)
    elif isinstance(description, tuple):
        for part in description:
            yield from quantities(part, key)
    elif is_dataclass(description):
        for field in fields(description):
            yield from quantities(getattr(description, field.name), field.name)


def is_affine(formula: sympy.Expr, unknowns: Set[sympy.Expr]) -> bool:
    """Whether the formula is a constant plus multiples of the unknowns."""
    if formula in unknowns or not formula.has(*unknowns):
        return True
    varying = [part for part in formula.args if part.has(*unknowns)]
    linear = formula.is_Add or (formula.is_Mul and len(varying) == 1)
    return linear and all(is_affine(part, unknowns) for part in varying)


def _descriptions(model: Model) -> Iterator[tuple[str, object, bool]]:
    for symbol in model.sample:
        yield f"[parameters] {symbol}", symbol, False
    for name, (x, y) in model.nodes.items():
        yield f"[nodes] {name}", {"x": x, "y": y}, False
    for name, member in model.members.items():
        yield f"[members] {name}", member, False
    for load in model.loads:
        yield load_place(load), load, True
    for name, output in model.outputs.items():
        yield f"[outputs] {name}", output, True
    for number, leg in enumerate(model.history, 1):
        yield f"[[history]] leg {number}", leg, False
    for analysis in model.analyses:
        yield f"[{analysis.key}]", tuple(x for _, x in quantities(analysis)), True


def load_place(load: object) -> str:
    """Name a load by what it acts on, which means the same in a file and in Python."""
    kind = "node" if hasattr(load, "node") else "member"
    return f"[[loads]] on {kind} {getattr(load, kind)}"

"""The formulas in any part of a derivation, and that part with other symbols."""

from collections.abc import Iterator, Mapping
from dataclasses import fields, is_dataclass, replace
from typing import Any, TypeVar

import sympy

Part = TypeVar("Part")


def formulas_in(part: object) -> Iterator[sympy.Basic]:
    """Every formula in a part of a derivation, or in a tuple or mapping of parts."""
    if isinstance(part, sympy.Basic):
        yield part
    elif is_dataclass(part):
        for field in fields(part):
            yield from formulas_in(getattr(part, field.name))
    elif isinstance(part, Mapping | tuple | list):
        for each in part.values() if isinstance(part, Mapping) else part:
            yield from formulas_in(each)


def renamed(part: Part, symbols: Mapping[str, sympy.Symbol]) -> Part:
    """The part with these symbols in place of those so named. Formulas keep their form."""
    found: Part = _renamed(part, symbols) if symbols else part
    return found


def _renamed(part: Any, symbols: Mapping[str, sympy.Symbol]) -> Any:
    if isinstance(part, sympy.Symbol):
        return symbols.get(part.name, part)
    if isinstance(part, sympy.Basic):
        args = tuple(_renamed(each, symbols) for each in part.args)
        if args == part.args:
            return part
        # SymPy would multiply out a bracket that an engine kept, or decide a comparison.
        kept = isinstance(part, sympy.Add | sympy.Mul | sympy.Pow | sympy.Rel)
        return part.func(*args, evaluate=False) if kept else part.func(*args)
    if is_dataclass(part) and not isinstance(part, type):
        return replace(
            part, **{f.name: _renamed(getattr(part, f.name), symbols) for f in fields(part)}
        )
    if isinstance(part, Mapping):
        return {key: _renamed(each, symbols) for key, each in part.items()}
    if isinstance(part, tuple | list):
        return tuple(_renamed(each, symbols) for each in part)
    return part

"""Turn the tables that need no history into analyses."""

from collections.abc import Callable, Iterator
from typing import Any

import sympy

from symplast.model.analyses import Analysis, Design, Limit, SafeDomain, Shakedown, Ultimate
from symplast.model.file.schema import ModelFile


def analysis_names(file: ModelFile) -> set[str]:
    """The names that these tables declare."""
    names = {table.factor for table in (file.limit, file.ultimate, file.shakedown) if table}
    names.update(file.shakedown.ranges if file.shakedown else ())
    names.update(file.domain.variables if file.domain else ())
    if file.design:
        names.update(file.design.unknowns, *file.design.cases)
    return names


def read_analyses(file: ModelFile, formula: Callable[[str, str], sympy.Expr]) -> Iterator[Analysis]:
    """`formula` parses the text at a place. The order is fixed, whatever that of the tables."""
    if file.limit:
        yield Limit(file.limit.factor)
    if file.ultimate:
        yield Ultimate(file.ultimate.factor)
    if file.shakedown:
        ranges: dict[Any, Any] = {
            name: tuple(formula(f"[shakedown] ranges, {name}", end) for end in ends)
            for name, ends in file.shakedown.ranges.items()
        }
        yield Shakedown(file.shakedown.factor, ranges)
    if file.domain:
        variables: Any = tuple(file.domain.variables)
        yield SafeDomain(variables)
    if file.design:
        cases = [
            {name: formula(f"[design] case {k}, {name}", text) for name, text in case.items()}
            for k, case in enumerate(file.design.cases, 1)
        ]
        yield Design(file.design.unknowns, cases)

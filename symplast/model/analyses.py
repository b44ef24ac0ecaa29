"""Questions about a structure that need no load history.

Names may be given as text. In a `Model` they are its own symbols, and quantities are exact. The
`key` of a kind names its table in a file, and its entry in a derivation's results and findings.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar, TypeAlias, get_args

import sympy

from symplast.errors import InputError
from symplast.model.history import Name
from symplast.model.messages import located, require_identifier
from symplast.model.quantities import Quantity, exact

WEIGHT = "weight"


@dataclass(frozen=True)
class Limit:
    """The rigid-plastic collapse value of a load variable. The others stay at zero."""

    key: ClassVar[str] = "limit"
    factor: Name


@dataclass(frozen=True)
class Ultimate:
    """The forces and deflections just at collapse, as a load variable rises from zero."""

    key: ClassVar[str] = "ultimate"
    factor: Name


@dataclass(frozen=True)
class Shakedown:
    """The largest `factor` at which load variables that vary freely in their `ranges` shake down.

    The ends of a range are linear in the factor.
    """

    key: ClassVar[str] = "shakedown"
    factor: Name
    ranges: Mapping[Name, tuple[Quantity, Quantity]]


@dataclass(frozen=True)
class SafeDomain:
    """The values of two load variables that the structure can carry."""

    key: ClassVar[str] = "domain"
    variables: tuple[Name, Name]


@dataclass(frozen=True)
class Design:
    """The plastic moments or areas of least weight that carry the loads.

    Each of the `cases` gives values to load variables. Without any, the dead load is the one case.
    """

    key: ClassVar[str] = "design"
    unknowns: Sequence[Name]
    cases: Sequence[Mapping[Name, Quantity]] = ()


Analysis: TypeAlias = Limit | Ultimate | Shakedown | SafeDomain | Design
KEYS: tuple[str, ...] = tuple(kind.key for kind in get_args(Analysis))


def varied_by(analysis: Analysis) -> list[str]:
    """The names of the load variables to which an analysis gives values."""
    match analysis:
        case Limit() | Ultimate():
            return [str(analysis.factor)]
        case Shakedown():
            return list(map(str, analysis.ranges))
        case SafeDomain():
            return list(map(str, analysis.variables))
        case Design():
            return [str(name) for case in analysis.cases for name in case]


def introduced_by(analysis: Analysis) -> list[str]:
    """The names in an analysis's result that are neither load variables nor outputs."""
    if isinstance(analysis, Design):
        return [*map(str, analysis.unknowns), WEIGHT]
    return [str(analysis.factor)] if isinstance(analysis, Shakedown) else []


def normalised(analysis: Analysis, symbols: Mapping[str, sympy.Symbol]) -> Analysis:
    """The analysis with exact quantities, and with these symbols for their names."""

    def symbol(name: Any, own: Mapping[str, sympy.Symbol] = symbols) -> sympy.Symbol:
        if not isinstance(name, str | sympy.Symbol):
            raise InputError(f"expected a name or a Symbol, not {name!r}")
        require_identifier(str(name))
        return own.get(str(name), sympy.Symbol(name) if isinstance(name, str) else name)

    def table(place: str, given: Any, read: Callable[[Any], Any]) -> dict[Any, Any]:
        if not isinstance(given, Mapping):
            raise InputError(f"{place}: expected a mapping from load variables, not {given!r}")
        found = {}
        for name, entry in given.items():
            with located(f"{place}, {name}"):
                found[symbol(name)] = read(entry)
        return found

    place = f"[{analysis.key}]"
    match analysis:
        case Limit() | Ultimate():
            with located(f"{place} factor"):
                return type(analysis)(symbol(analysis.factor))
        case Shakedown():
            ranges = table(f"{place} ranges", analysis.ranges, _range)
            inside = {
                x.name: x for ends in ranges.values() for x in sympy.Tuple(*ends).free_symbols
            }
            with located(f"{place} factor"):
                return Shakedown(symbol(analysis.factor, inside), ranges)
        case SafeDomain():
            with located(f"{place} variables"):
                if len(names := _listed(analysis.variables)) != 2:
                    raise InputError(f"a domain has two load variables, not {len(names)}")
                return SafeDomain((symbol(names[0]), symbol(names[1])))
        case Design():
            with located(f"{place} unknowns"):
                unknowns = tuple(map(symbol, _listed(analysis.unknowns)))
            with located(f"{place} cases"):
                cases = enumerate(_listed(analysis.cases), 1)
            return Design(unknowns, tuple(table(f"{place} case {k}", c, exact) for k, c in cases))


def _listed(items: Any) -> tuple[Any, ...]:
    if isinstance(items, str | Mapping) or not hasattr(items, "__iter__"):
        raise InputError(f"expected a list, not {items!r}")
    return tuple(items)


def _range(ends: Any) -> tuple[sympy.Expr, sympy.Expr]:
    if len(pair := _listed(ends)) != 2:
        raise InputError(f"a range has two ends, the lower and the upper, not {len(pair)}")
    return exact(pair[0]), exact(pair[1])

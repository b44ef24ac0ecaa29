"""Questions about a structure that need no load history."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TypeAlias

from symplast.model.history import Name
from symplast.model.quantities import Quantity


@dataclass(frozen=True)
class Limit:
    """The rigid-plastic collapse value of a load variable. The others stay at zero."""

    factor: Name


@dataclass(frozen=True)
class Ultimate:
    """The forces and deflections just at collapse, as a load variable rises from zero."""

    factor: Name


@dataclass(frozen=True)
class Shakedown:
    """The largest `factor` at which load variables that vary freely in their `ranges` shake down.

    The ends of a range are linear in the factor.
    """

    factor: Name
    ranges: Mapping[Name, tuple[Quantity, Quantity]]


@dataclass(frozen=True)
class SafeDomain:
    """The values of two load variables that the structure can carry."""

    variables: tuple[Name, Name]


@dataclass(frozen=True)
class Design:
    """The plastic moments or areas of least weight that carry the loads.

    Each of the `cases` gives values to load variables. Without any, the dead load is the one case.
    """

    unknowns: Sequence[Name]
    cases: Sequence[Mapping[Name, Quantity]] = ()


Analysis: TypeAlias = Limit | Ultimate | Shakedown | SafeDomain | Design

"""What the kinds of loading have in common. All is in the units of a `Curve` and of a `Shape`.

`HEIGHT` points up from the centroid. `PROGRESS` rises along a course, from where that set out.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass, field
from typing import NamedTuple

import sympy
from flint import arb

from symplast.algebra.compiled import Numbers
from symplast.engines.regions.matching.ledger import Ledger
from symplast.engines.regions.sections.branches import GAUGE
from symplast.engines.regions.sections.curves import loading_of
from symplast.engines.regions.sections.law import hardens
from symplast.engines.regions.sections.shape import Shape, shape_of
from symplast.engines.regions.sections.spread import AXIS, Loading
from symplast.model import ElasticPlastic
from symplast.model.materials import Material
from symplast.model.sections import Section

HEIGHT, PROGRESS = sympy.Symbol("<height>"), sympy.Symbol("<progress>")
ZERO, ONE = sympy.S.Zero, sympy.S.One
ELASTIC, UNLOADED = "elastic", "unloaded"


@dataclass
class Specimen:
    """A section, its material, and the axial force over its yield value."""

    ledger: Ledger
    section: Section
    material: Material
    axial: sympy.Expr
    _loadings: dict[int, tuple[Shape, Loading]] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self.shape = shape_of(self.ledger, self.section, 1)
        self.still = self.shape.profile.symmetric and self.axial == 0
        edges = self.shape.profile.edges
        self.bottom, self.top = edges[0] - self.shape.centroid, edges[-1] - self.shape.centroid

    @property
    def isotropic(self) -> bool:
        law = self.material
        if not isinstance(law, ElasticPlastic):
            return False
        return law.hardening == "isotropic" and hardens(self.ledger, law.Et)

    def loading(self, sense: int) -> tuple[Shape, Loading]:
        """First loading. It is derived only in a sense that is used, since it brings conditions."""
        if sense not in self._loadings:
            shape = shape_of(self.ledger, self.section, sense)
            self._loadings[sense] = shape, loading_of(shape, self.material, self.axial)
        return self._loadings[sense]


class Cell(NamedTuple):
    """The fibres between two heights. `strength` is what isotropic hardening has given them."""

    low: sympy.Expr
    high: sympy.Expr
    stress: sympy.Expr
    state: str
    strength: sympy.Expr = ONE

    def replaced(self, values: dict[sympy.Expr, sympy.Expr]) -> "Cell":
        low, high, stress = (formula.xreplace(values) for formula in self[:3])
        return Cell(low, high, stress, self.state, self.strength.xreplace(values))

    def at(self, height: sympy.Expr) -> sympy.Expr:
        return self.stress.xreplace({HEIGHT: height})


class Exit(NamedTuple):
    """An event. Where no course follows, `refusal` says why. One that `closes` ends a loop.

    One that is `opposite` mirrors the first turning point, so the moment passes zero before it.
    """

    progress: sympy.Expr
    event: str
    then: "Course | None"
    refusal: str = ""
    closes: bool = False
    opposite: bool = False


@dataclass(frozen=True)
class Stretch:
    """Formulas that hold up to the first of the `exits`; without one, the moment tends to `limit`.

    They may hold `GAUGE`, which stands for `gauge`, and `AXIS`, which stands for `axis`. `cells`
    run from the bottom up. `rule` says how the moment follows, unless from integrating them.
    """

    state: str
    curvature: sympy.Expr
    moment: sympy.Expr
    cells: tuple[Cell, ...]
    exits: tuple[Exit, ...]
    strain: sympy.Expr = ZERO
    gauge: sympy.Expr = 1 / PROGRESS
    axis: sympy.Expr = ZERO
    limit: sympy.Expr = sympy.oo
    elastic: bool = False
    rule: str = ""

    def explicit(self, formula: sympy.Expr) -> sympy.Expr:
        """A formula in the progress alone."""
        return formula.xreplace({AXIS: self.axis}).xreplace({GAUGE: self.gauge})


@dataclass(frozen=True)
class Point:
    """The state at the end of a leg, in constants."""

    progress: sympy.Expr
    curvature: sympy.Expr = ZERO
    moment: sympy.Expr = ZERO
    strain: sympy.Expr = ZERO
    cells: tuple[Cell, ...] = ()


@dataclass(frozen=True)
class Course(ABC):
    """A state of the section, from the progress `start` on, with the curvature in one direction."""

    specimen: Specimen
    direction: int
    start: sympy.Expr

    @abstractmethod
    def stretch(self) -> Stretch:
        """The formulas from here to the next event."""

    @abstractmethod
    def turned(self, point: Point) -> "Course | str":
        """The course on which the section sets out if it turns back at its start, or why none."""

    def just_after(self) -> arb:
        """A progress so near the start that it tells which way ties are going."""
        return (self.specimen.ledger.number(self.start) + arb(2) ** -100).mid()


def numbers(ledger: Ledger, stretch: Stretch, progress: arb) -> Numbers:
    """The values of the variables at a progress."""
    point = {PROGRESS.name: progress}
    return point | {v.name: ledger.at(point)(stretch.explicit(v)) for v in (GAUGE, AXIS)}


def yielding(sense: int, corner: int = 1) -> str:
    """The state of a cell that yields in tension (`sense` 1) or in compression."""
    past = f", past corner {corner}" if corner > 1 else ""
    return f"yielding in {'tension' if sense > 0 else 'compression'}{past}"


def mirrored(upper: list[Cell]) -> tuple[Cell, ...]:
    """All cells of a symmetric section in pure bending, from those above its middle."""
    flipped = {yielding(1): yielding(-1), yielding(-1): yielding(1)}
    lower = []
    for cell in reversed(upper):
        other = cell.replaced({HEIGHT: -HEIGHT})
        state = flipped.get(cell.state, cell.state)
        lower.append(Cell(-cell.high, -cell.low, -other.stress, state, other.strength))
    if sympy.expand(lower[-1].stress - upper[0].stress) == 0:
        return (*lower[:-1], upper[0]._replace(low=lower[-1].low), *upper[1:])
    return (*lower, *upper)

"""`interaction`: the moments of first yield and of full plasticity against the axial force."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import sympy

from symplast.algebra.compact import compact
from symplast.derivation import Abbreviation, Derivation, Equation, Stage, State, Step
from symplast.engines.regions.matching.attempts import attempted
from symplast.engines.regions.matching.ledger import Ledger
from symplast.engines.regions.matching.newton import sign
from symplast.engines.regions.matching.system import Formulas
from symplast.engines.regions.sections.blocks import Anchor, Blocks
from symplast.engines.regions.sections.constants import properties
from symplast.engines.regions.sections.law import units_of
from symplast.engines.regions.sections.naming import named, upright
from symplast.engines.regions.sections.plastic import band_of, edge_forces, resultants
from symplast.engines.regions.sections.profile import Level
from symplast.engines.regions.sections.request import checked_sample, completed, specialised
from symplast.engines.regions.sections.shape import shape_of
from symplast.model import ElasticPlastic, RigidPlastic
from symplast.model.materials import Material
from symplast.model.quantities import Quantity
from symplast.model.sections import Section

NAMES = ("N", "M", "M_e", "y_0")
ZERO, ONE = sympy.S.Zero, sympy.S.One
FORCE, FIRST, AXIS = sympy.symbols("N M_e y_0")
BLOCKS = (
    "In the fully plastic section the stress is the yield stress: in tension below the height y_0 "
    "over the centroid, in compression above it. N and M are the resultants of these two blocks."
)
LINE = (
    "The section first yields at the moment M_e, where the elastic stresses of N and M_e add up to "
    "the yield stress in the top or the bottom fibre."
)


def interaction(
    section: Section, material: Material, sample: Mapping[sympy.Symbol, Quantity]
) -> Derivation:
    """The fully plastic moment `M` as the axial force `N` rises from full compression to tension.

    `M` compresses the top. `M_e` is the moment at first yield, and `y_0` the height of the plastic
    neutral axis over the centroid. Of the material only the yield stress counts.
    """
    values = checked_sample(section, material, sample, NAMES)

    def work(ledger: Ledger, fixed: Formulas) -> Derivation:
        law = specialised(material, fixed)
        return Envelope(ledger, specialised(section, fixed), law).derivation()

    return attempted(values.values, NAMES, work)


class Mark(NamedTuple):
    """The end of a stage: N over its yield value, and the number of any edge at the axis."""

    ratio: sympy.Expr
    edge: int | None
    event: str


class Envelope:
    """`fibre` is 1 where the bottom yields first, and -1 where the top does."""

    def __init__(self, ledger: Ledger, section: Section, material: Material) -> None:
        self.ledger, self.shape = ledger, shape_of(ledger, section, 1)
        self.perfect = isinstance(material, ElasticPlastic | RigidPlastic) and material.Et == 0
        stress, profile = units_of(ledger, material)[1], self.shape.profile
        self.constants = constants = properties(ledger, section, RigidPlastic(stress))
        self.squash = named(ledger, "N_y", constants.area * stress)
        self.unit = named(ledger, "M_y", constants.yield_moment)
        self.balanced = compact(
            (constants.top - constants.bottom) / (constants.top + constants.bottom)
        )
        self.farthest = -1 if ledger.number(self.balanced) > 0 else 1
        self.blocks, self.middle = None, band_of(self.shape, ZERO)
        if profile.round:
            self.bending = Anchor(ZERO, self._round(profile.middle)[1], ZERO)
        elif profile.lumped:
            self.bending = Anchor(ZERO, self.unit, ZERO)
        else:
            self.blocks = Blocks(ledger, section, constants)
            self.bending = self.blocks.pure_bending(self.middle)

    def derivation(self) -> Derivation:
        notes = ["Under a moment that compresses the bottom, both N and M have the other sign."]
        if not self.perfect:
            notes.append("Hardening is left out: all fibres are taken at the first yield stress.")
        constants, ledger = self.constants, self.ledger
        lines = tuple(
            Equation(
                constants.stress, side * FORCE / constants.area + FIRST * reach / constants.inertia
            )
            for side, reach in ((-1, constants.top), (1, constants.bottom))
        )
        stages, steps = [], [Step(BLOCKS), Step(LINE, lines)]
        for index, (stage, step) in enumerate(self._stages()):
            stages.append(stage)
            steps.append(replace(step, stage=index))
        bending = {
            name: upright(ledger, ledger.plain(formula, ledger.entries, 10))
            for name, formula in self._state(self.bending, ZERO, self.farthest).items()
        }
        draft = Derivation(
            title="Interaction of axial force and moment in a section",
            sample=ledger.sample,
            load_variables=("N",),
            outputs=NAMES[1:],
            stages=tuple(stages),
            results={"pure_bending": State(bending)},
            ends={1: self._state(Anchor(self.squash, ZERO, constants.top), ONE, 1)},
            steps=tuple(steps),
            notes=tuple(notes),
        )
        return completed(ledger, draft)

    def _stages(self) -> Iterator[tuple[Stage, Step]]:
        """A stage ends where the axis passes an edge, and where the first-yield line turns."""
        profile, fibre = self.shape.profile, -1
        events = [
            *(f"the neutral axis enters {band}" for band in profile.bands),
            "the whole section yields in tension",
        ]
        marks = map(Mark, edge_forces(self.shape), range(len(events)), events)
        turn = Mark(self.balanced, None, "first yield moves from the top fibre to the bottom")
        for band, (start, end) in enumerate(pairwise(marks)):
            if fibre < 0 and (side := self._past(end.ratio - self.balanced)) >= 0:
                yield self._stage(band, start, turn if side else end, fibre)
                start, fibre = turn, 1
                if not side:
                    continue
            yield self._stage(band, start, end, fibre)

    def _past(self, excess: sympy.Expr) -> int:
        """In a symmetric section the line turns at N = 0, with the axis in the middle."""
        if self.shape.profile.symmetric:
            return sign(self.ledger.number(excess))
        return self.shape.decide(excess)

    def _stage(self, band: int, start: Mark, end: Mark, fibre: int) -> tuple[Stage, Step]:
        profile = self.shape.profile
        place = f"in {profile.bands[band]}" if profile.bands[band] else "within the section"
        variable, ratio, ends = FORCE, FORCE / self.squash, [self._force(start), self._force(end)]
        equations: tuple[Equation, ...] = ()
        if self.blocks:
            anchor, side = self._anchor(self.blocks, band)
            force, moment = self.blocks.changes(band, anchor.height, AXIS)
            equations = Equation("N", anchor.force + force), Equation("M", anchor.moment + moment)
            plastic = self.blocks.state(band, anchor, FORCE, side)
        elif profile.round:
            variable = self.ledger.symbol("zeta")
            ends = [ZERO if m.edge is None else profile.edges[m.edge] for m in (start, end)]
            share, moment = self._round(Level(variable, band))
            self.ledger.enter(Abbreviation(ratio := self.ledger.symbol("n"), share))
            plastic = Anchor(self.squash * ratio, moment, profile.length * variable)
        else:
            place = f"in the {'top' if fibre > 0 else 'bottom'} flange, which carries what N leaves"
            plastic = Anchor(FORCE, self.unit * (1 - fibre * ratio), fibre * profile.length)
        state = self._state(plastic, ratio, fibre)
        stage = Stage(1, "N", variable, ends[0], ends[1], 1, end.event, state)
        return stage, Step(f"The neutral axis lies {place}.", equations)

    def _force(self, mark: Mark) -> sympy.Expr:
        if self.blocks and mark.edge is not None and abs(mark.ratio) != 1:
            return upright(self.ledger, self.blocks.force(mark.edge))
        return upright(self.ledger, compact(self.squash * mark.ratio))

    def _anchor(self, blocks: Blocks, band: int) -> tuple[Anchor, int]:
        """The simplest state of a layer, and whether the others lie above it or below."""
        if band == self.middle:
            return self.bending, 1
        if band == 0:
            return Anchor(-self.squash, ZERO, -self.constants.bottom), 1
        if band == len(blocks.layers) - 1:
            return Anchor(self.squash, ZERO, self.constants.top), -1
        return (blocks.at_edge(band), 1) if band > self.middle else (blocks.at_edge(band + 1), -1)

    def _round(self, axis: Level) -> tuple[sympy.Expr, sympy.Expr]:
        """N over its yield value, and the moment."""
        profile, point = self.shape.profile, {str(axis.y): self.ledger.number(ZERO)}
        share, moment = resultants(self.shape, axis)
        area = sympy.factor_terms(sympy.expand(self.shape.area))
        share = sympy.factor_terms(sympy.expand(compact(share * self.shape.area))) / area
        unit = self.constants.stress * profile.breadth * profile.length**2
        number, rest = sympy.factor_terms(moment).as_coeff_Mul()
        return share, upright(self.ledger, sympy.Mul(number, unit, rest), point)

    def _state(self, plastic: Anchor, ratio: sympy.Expr, fibre: int) -> State:
        reach = {1: self.constants.bottom, -1: self.constants.top}
        first = self.unit * (reach[self.farthest] / reach[fibre]) * (1 - fibre * ratio)
        return State({"N": plastic.force, "M": plastic.moment, "M_e": first, "y_0": plastic.height})

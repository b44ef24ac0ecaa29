"""`interaction`: the moments of first yield and of full plasticity against the axial force."""

from collections.abc import Iterator, Mapping
from itertools import pairwise
from typing import NamedTuple

import sympy

from symplast.algebra.compact import compact, size
from symplast.derivation import Derivation, Equation, Stage, State, Step
from symplast.engines.regions.matching.attempts import attempted
from symplast.engines.regions.matching.ledger import Ledger
from symplast.engines.regions.matching.system import Formulas
from symplast.engines.regions.sections.constants import properties
from symplast.engines.regions.sections.law import units_of
from symplast.engines.regions.sections.naming import named, upright
from symplast.engines.regions.sections.plastic import (
    axis_in,
    edge_forces,
    plastic_moment,
    resultants,
)
from symplast.engines.regions.sections.powers import terms_of
from symplast.engines.regions.sections.profile import Level
from symplast.engines.regions.sections.request import checked_sample, completed, specialised
from symplast.engines.regions.sections.shape import LONG, shape_of
from symplast.model import ElasticPlastic, RigidPlastic
from symplast.model.materials import Material
from symplast.model.quantities import Quantity
from symplast.model.sections import Section

NAMES = ("N", "M", "M_e", "y_0")
ZERO, ONE = sympy.S.Zero, sympy.S.One
FORCE, RATIO = sympy.symbols("N <ratio>")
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
    """The end of a stage: N over its yield value, and the height of the axis if it is an edge."""

    ratio: sympy.Expr
    height: sympy.Expr
    event: str


class Envelope:
    def __init__(self, ledger: Ledger, section: Section, material: Material) -> None:
        self.ledger, self.shape = ledger, shape_of(ledger, section, 1)
        self.perfect = isinstance(material, ElasticPlastic | RigidPlastic) and material.Et == 0
        stress = units_of(ledger, material)[1]
        self.constants = constants = properties(ledger, section, RigidPlastic(stress))
        self.squash = named(ledger, "N_y", constants.area * stress)
        self.unit = named(ledger, "M_y", constants.yield_moment)
        self.balanced = compact(
            (constants.top - constants.bottom) / (constants.top + constants.bottom)
        )

    def derivation(self) -> Derivation:
        notes = ["Under a moment that compresses the bottom, both N and M have the other sign."]
        if not self.perfect:
            notes.append("Hardening is left out: all fibres are taken at the first yield stress.")
        constants = self.constants
        lines = (
            Equation(
                constants.stress,
                -FORCE / constants.area + sympy.Symbol("M_e") * constants.top / constants.inertia,
            ),
            Equation(
                constants.stress,
                FORCE / constants.area + sympy.Symbol("M_e") * constants.bottom / constants.inertia,
            ),
        )
        stages, steps = [], [Step(BLOCKS), Step(LINE, lines)]
        for index, (stage, step) in enumerate(self._stages()):
            stages.append(stage)
            steps.append(Step(step.text, step.equations, index))
        moment, axis = plastic_moment(self.shape, ZERO)
        bending = self._state(
            ZERO, moment, axis, -1 if self.ledger.number(self.balanced) > 0 else 1
        )
        names = self.ledger.entries
        draft = Derivation(
            title="Interaction of axial force and moment in a section",
            sample=self.ledger.sample,
            load_variables=("N",),
            outputs=NAMES[1:],
            stages=tuple(stages),
            results={
                "pure_bending": State(
                    {
                        k: upright(self.ledger, self.ledger.plain(x, names, 10))
                        for k, x in bending.items()
                    }
                )
            },
            ends={1: State({"N": self.squash, "M": ZERO, "M_e": ZERO, "y_0": constants.top})},
            steps=tuple(steps),
            notes=tuple(notes),
        )
        return completed(self.ledger, draft)

    def _stages(self) -> Iterator[tuple[Stage, Step]]:
        """A stage ends where the axis passes an edge, and where the first-yield line turns."""
        profile, fibre = self.shape.profile, -1
        events = [
            *(f"the neutral axis enters {band}" for band in profile.bands),
            "the whole section yields in tension",
        ]
        marks = map(Mark, edge_forces(self.shape), profile.edges, events)
        for band, (start, end) in enumerate(pairwise(marks)):
            if fibre < 0 and (side := self.shape.decide(end.ratio - self.balanced)) >= 0:
                turn = Mark(
                    self.balanced, ZERO, "first yield moves from the top fibre to the bottom"
                )
                yield self._stage(band, start, turn if side else end, fibre)
                start, fibre = turn, 1
                if not side:
                    continue
            yield self._stage(band, start, end, fibre)

    def _stage(self, band: int, start: Mark, end: Mark, fibre: int) -> tuple[Stage, Step]:
        shape, profile = self.shape, self.shape.profile
        place = f"in {profile.bands[band]}" if profile.bands[band] else "within the section"
        variable, ratio = FORCE, FORCE / self.squash
        ends = [upright(self.ledger, compact(self.squash * mark.ratio)) for mark in (start, end)]
        equations: tuple[Equation, ...] = ()
        if profile.lumped:
            place = f"in the {'top' if fibre > 0 else 'bottom'} flange, which carries what N leaves"
            state = self._state(ratio, 1 - fibre * ratio, ONE * fibre, fibre)
        else:
            axis = (
                self.ledger.symbol("zeta")
                if profile.round
                else sympy.Symbol("y_0") / profile.length + shape.centroid
            )
            force, moment = resultants(shape, Level(axis, band))
            equations = (
                Equation("N", self.squash * force),
                Equation("M", self.unit * moment / shape.modulus),
            )
            if profile.round:
                variable, ends, ratio = axis, [start.height, end.height], compact(force)
                moment = shape.per_modulus(moment)
            else:
                axis = axis_in(shape, band, RATIO)
                moment = self._tidy(resultants(shape, Level(axis, band))[1]).xreplace(
                    {RATIO: ratio}
                )
                axis = axis.xreplace({RATIO: ratio})
            state = self._state(ratio, moment, axis, fibre)
        stage = Stage(1, "N", variable, ends[0], ends[1], 1, end.event, state)
        return stage, Step(f"The neutral axis lies {place}.", equations)

    def _tidy(self, moment: sympy.Expr) -> sympy.Expr:
        """By powers of the force, or in factors."""
        shape, terms = self.shape, terms_of(moment, RATIO)
        whole = upright(
            self.ledger, shape.per_modulus(moment), {RATIO.name: self.ledger.number(ZERO)}
        )
        if size(whole) <= 2 * LONG:
            return whole
        return shape.named({power: shape.per_modulus(c) for power, c in terms.items()})

    def _state(self, ratio: sympy.Expr, moment: sympy.Expr, axis: sympy.Expr, fibre: int) -> State:
        """`fibre` is 1 where the bottom yields first, and -1 where the top does."""
        shape, constants = self.shape, self.constants
        reach = constants.top if self.ledger.number(self.balanced) > 0 else constants.bottom
        share = reach / (constants.bottom if fibre > 0 else constants.top)
        quantities = {
            "N": self.squash * ratio,
            "M": self.unit * moment,
            "M_e": self.unit * share * (1 - fibre * ratio),
            "y_0": upright(self.ledger, compact(shape.profile.length * (axis - shape.centroid))),
        }
        return State(quantities)

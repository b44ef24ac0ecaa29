"""The material by itself, in tension and compression."""

import sympy

from symplast.derivation import Step
from symplast.engines.regions.cyclic.body import Phase, Split, Tip, corner_event
from symplast.engines.regions.cyclic.forms import LEVEL, by_powers
from symplast.engines.regions.cyclic.law import STRESS, ZERO, CyclicLaw


class Specimen:
    """The level is the stress in the unit of the law."""

    title = "The steady loop of a material"
    load, conjugate, letter = "sigma", "epsilon", "s"
    opening: tuple[Step, ...] = ()
    notes: tuple[str, ...] = ("The energy w is for a unit of volume.",)

    def __init__(self, law: CyclicLaw) -> None:
        self.law, self.unit = law, law.stress
        self.phases = tuple(
            Phase(arc.start, corner_event(number, "the material"), arc.strain is None)
            for number, arc in enumerate(law.arcs)
        )

    def tip(self, phase: int) -> Tip:
        strain = sympy.sympify(self.law.arcs[phase].strain).xreplace({STRESS: LEVEL})
        plastic = by_powers(strain - LEVEL)
        outputs = {
            "epsilon": Split.of(self.law.strain, LEVEL, plastic),
            "epsilon_p": Split.of(self.law.strain, ZERO, plastic),
        }
        return Tip(outputs, self.law.strain * plastic)

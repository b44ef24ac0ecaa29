"""`derive_section`: from a section, a law and a history to a derivation."""

from collections.abc import Mapping, Sequence

import sympy

from symplast.algebra.printing import as_text
from symplast.derivation import Derivation, Equation, Step
from symplast.engines.regions.matching.attempts import attempted
from symplast.engines.regions.matching.ledger import Ledger
from symplast.engines.regions.matching.system import Formulas
from symplast.engines.regions.sections.constants import properties
from symplast.engines.regions.sections.curves import force_ratio
from symplast.engines.regions.sections.history import steps
from symplast.engines.regions.sections.history.course import Specimen
from symplast.engines.regions.sections.history.notation import NAMES, Notation
from symplast.engines.regions.sections.history.walk import Walk
from symplast.engines.regions.sections.naming import upright
from symplast.engines.regions.sections.plastic import plastic_moment
from symplast.engines.regions.sections.request import (
    checked_history,
    checked_sample,
    completed,
    specialised,
)
from symplast.model import Leg, Rise
from symplast.model.materials import Material
from symplast.model.messages import located
from symplast.model.quantities import Quantity, exact
from symplast.model.sections import Section


def derive_section(
    section: Section,
    material: Material,
    sample: Mapping[sympy.Symbol, Quantity],
    *,
    axial: Quantity = 0,
    history: Sequence[Leg] | None = None,
) -> Derivation:
    """The moment `M` against the curvature `kappa`, with the stresses over the depth.

    The `axial` force, positive in tension, is applied first and then stays. Each leg of the
    `history` has one target, for "kappa" or for "M": `Leg({"M": 0})` lets the section spring back.
    By default the curvature rises without end. Raises `OutOfReach`, with the stages so far, where
    the closed form ends.
    """
    values = checked_sample(section, material, sample, NAMES)
    with located("axial"):
        values.value(force := exact(axial))
    legs = checked_history([Rise("kappa")] if history is None else history, values)

    def work(ledger: Ledger, fixed: Formulas) -> Derivation:
        shape, law = specialised(section, fixed), specialised(material, fixed)
        return _derived(
            ledger,
            shape,
            law,
            force.xreplace(fixed),
            [Leg(specialised(leg.targets, fixed)) for leg in legs],
        )

    return attempted(values.values, NAMES, work)


def _derived(
    ledger: Ledger, section: Section, material: Material, force: sympy.Expr, legs: list[Leg]
) -> Derivation:
    constants = properties(ledger, section, material)
    axial = force_ratio(ledger, force / (constants.area * constants.stress))
    write = Notation(Specimen(ledger, section, material, axial), constants)
    walk = Walk(write)
    for number, leg in enumerate(legs, 1):
        if not walk.unfinished:
            walk.follow(number, leg)
    argument, notes = [*steps.opening(write, force), *walk.steps], []
    if write.specimen.still or (axial == 0 and "collapse" in walk.results):
        factor = plastic_moment(write.specimen.shape, axial)[0]
        factor = upright(ledger, ledger.plain(factor, ledger.entries, 8))
        text = "The shape factor, the moment of the fully yielded section over that at first yield,"
        argument.insert(
            len(argument) - len(walk.steps),
            Step(f"{text} is", (Equation(ledger.symbol("f"), factor),)),
        )
        notes.append(f"{text} is {as_text(factor)}.")
    if not constants.elastic:
        notes.append("The section does not bend before it yields.")
    draft = Derivation(
        title="Moment and curvature of a section",
        sample=ledger.sample,
        load_variables=("M",),
        outputs=write.outputs,
        stages=tuple(walk.stages),
        results=walk.results,
        ends=walk.ends,
        steps=tuple(argument),
        notes=tuple(notes),
        unfinished=walk.unfinished,
    )
    targets = [x for leg in legs for x in leg.targets.values() if not isinstance(x, str)]
    subjects = {
        symbol: 100
        for x in (force, *targets)
        for symbol in x.free_symbols
        if len(x.free_symbols) == 1
    }
    return completed(ledger, draft, subjects)

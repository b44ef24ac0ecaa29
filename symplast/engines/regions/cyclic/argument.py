"""The law, the loop, its area and the life, as a paper would give them."""

from collections.abc import Iterator

import sympy

from symplast.algebra.printing import as_text
from symplast.derivation import Equation, Step
from symplast.engines.regions.cyclic.body import Body
from symplast.engines.regions.cyclic.law import STRESS, CyclicLaw

SIGMA, EPSILON, DAMAGE = sympy.symbols("sigma epsilon D")


def law_steps(law: CyclicLaw) -> Iterator[Step]:
    """What is assumed of the material."""
    arcs = [arc for arc in law.arcs if arc.strain is not None]
    strains = (sympy.sympify(arc.strain).xreplace({STRESS: SIGMA / law.stress}) for arc in arcs)
    pieces = ", piece by piece" if len(arcs) > 1 else ""
    yield Step(
        f"The tips of the steady loops of the material lie on its skeleton curve{pieces}:",
        tuple(Equation(EPSILON / law.strain, strain) for strain in strains),
    )
    share, plastic, amplitude = map(law.ledger.symbol, ("t", "e", "e_a"))
    yield Step(
        f"From a tip, the plastic strain {plastic} changes as a power of {share}, the share of its "
        f"range that the stress has covered. To close the loop it must go from its amplitude "
        f"{amplitude} to the opposite value, so on the falling branch",
        (Equation(plastic, amplitude * law.falling(share)),),
    )
    if law.fatigue:
        yield Step(
            "By Manson and Coffin's law, a crack starts after 1/D cycles, where",
            (Equation(amplitude, law.fatigue.amplitude(1 / DAMAGE)),),
        )


def loop_steps(body: Body, peak: sympy.Expr, plastic: sympy.Expr, stage: int) -> Iterator[Step]:
    """`plastic` is the amplitude of the plastic part of the displacement."""
    if plastic == 0:
        yield Step("Nothing yields at this amplitude, so the loop is a straight line.", stage=stage)
        return
    law, share = body.law, body.law.ledger.symbol("t")
    yield Step(
        f"All stresses are in proportion to {body.load}, so {share} is the same at every point. "
        f"The elastic part of {body.conjugate} follows {body.load}, and the plastic part, of "
        f"amplitude {as_text(plastic)}, follows the plastic strain.",
        stage=stage,
    )
    integral = sympy.Integral(law.falling(share), (share, 0, 1))
    yield Step(
        "The rising branch is the falling one turned about the origin. The elastic part encloses "
        "no area, so the energy that one cycle dissipates is",
        (
            Equation("w", 4 * peak * plastic * integral),
            Equation("w", peak * plastic * law.area()),
        ),
        stage + 1,
    )


def notes(law: CyclicLaw) -> Iterator[str]:
    """What the legs and the outputs mean."""
    yield (
        "Leg 1 is the skeleton curve: each of its points is the tip of a steady loop, and it is no "
        "path of first loading. Legs 2 and 3 are the loop whose tip is the end of leg 1."
    )
    life = ", and D the share of the life that it uses: a crack starts after 1/D cycles"
    yield f"w is the energy that one cycle of a loop dissipates{life if law.fatigue else ''}."

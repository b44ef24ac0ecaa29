"""The level of the load at which a quantity has its prescribed amplitude."""

from typing import NamedTuple

import sympy
from flint import arb

from symplast.algebra.compact import compact
from symplast.derivation import Root
from symplast.engines.regions.cyclic.body import Body
from symplast.engines.regions.cyclic.forms import LEVEL
from symplast.engines.regions.cyclic.law import ONE, ZERO, power_of
from symplast.engines.regions.matching.newton import crossing
from symplast.engines.regions.sections.naming import named
from symplast.engines.regions.sections.powers import terms_of, total
from symplast.errors import OutOfReach

FLAT = (
    "the amplitude lies where the skeleton curve is flat, so the stress does not tell the strain; "
    "give the law some hardening"
)


class Amplitude(NamedTuple):
    """The load or an output by `name`, and its `value` at the tip."""

    name: str
    value: sympy.Expr


def locate(body: Body, amplitude: Amplitude) -> tuple[int, sympy.Expr]:
    """The phase that holds the tip, and the level there. The quantity rises with the level."""
    ledger, phase = body.law.ledger, 0
    while True:
        if body.phases[phase].flat:
            raise OutOfReach(FLAT)
        formula, target = _in_units(body, phase, amplitude)
        stop = body.phases[phase + 1].start if phase + 1 < len(body.phases) else sympy.oo
        if stop is sympy.oo or ledger.decide(target - formula.xreplace({LEVEL: stop})) <= 0:
            return phase, _solved(body, formula, target, body.phases[phase].start, stop)
        phase += 1


def _in_units(body: Body, phase: int, amplitude: Amplitude) -> tuple[sympy.Expr, sympy.Expr]:
    """The quantity as a sum of powers of the level, and the value that it is to have."""
    if amplitude.name == body.load:
        return LEVEL, amplitude.value / body.unit
    tip = body.tip(phase)
    split = tip.outputs[amplitude.name].replaced(tip.borders)
    return total(terms_of(split.both, LEVEL)), amplitude.value / split.unit


def _solved(
    body: Body, formula: sympy.Expr, target: sympy.Expr, start: sympy.Expr, stop: sympy.Expr
) -> sympy.Expr:
    """A power, or else a named root."""
    ledger, terms, name = body.law.ledger, terms_of(formula, LEVEL), f"{body.letter}_a"
    if len(powers := terms.keys() - {ONE}) == 1:
        (power,) = powers
        base = compact((target - terms.get(ONE, ZERO)) / terms[power])
        return named(ledger, name, base ** (1 / power_of(power)), 0)
    root = ledger.symbol(name)
    equation = target - formula.xreplace({LEVEL: root})
    ledger.enter(Root(root, equation, start, stop, None, single=True))

    def height(level: arb) -> arb:
        return ledger.at({root.name: level})(equation)

    inside = (ledger.number(start) + arb(2) ** -100).mid()
    outside = 2 * inside + 1 if stop is sympy.oo else ledger.number(stop)
    while stop is sympy.oo and height(outside) > 0:
        inside, outside = outside, 2 * outside
    ledger.settle({root.name: crossing(height, inside, outside)})
    return root

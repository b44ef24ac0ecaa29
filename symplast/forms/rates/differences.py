"""Confirm a derivative by central differences of the derivation's own formulas."""

from collections.abc import Iterator, Mapping

import sympy

from symplast.derivation import Stage
from symplast.derivation.bracketing import Real, mp
from symplast.derivation.values import Values
from symplast.errors import OutOfReach
from symplast.forms.form import Form
from symplast.forms.parts import FormStage, Lines
from symplast.forms.points import SHARES, along
from symplast.forms.traversal import borders_of, has_integrals, named_states, scope

# The relative step and the tolerance: for formulas and roots, and for integrals of 20 digits.
FINE, COARSE = (sympy.Rational(1, 10**20), 1e-25), (sympy.Rational(1, 10**6), 1e-8)

Claim = tuple[str, Real, Real, Real]


def confirm(form: Form) -> None:
    """Raise `OutOfReach` unless each derivative agrees at the sample."""
    step, tolerance = COARSE if has_integrals(form.derivation) else FINE
    check = _Differences(form, step)
    for what, found, wanted, quantity in check.claims():
        scale = abs(wanted) + abs(quantity / check.old(form.parameter))
        if not mp.isfinite(wanted):
            raise OutOfReach(
                f"the derivative of {what} cannot be confirmed: its formula has no real value on "
                f"one side of the sample of {form.parameter}; move that sample off the border"
            )
        if not abs(found - wanted) <= tolerance * (scale or 1):
            raise OutOfReach(
                f"the derivative of {what} is not confirmed: it is {float(found):.9g} by its "
                f"formula, and {float(wanted):.9g} by differences"
            )


class _Differences:
    def __init__(self, form: Form, step: sympy.Rational) -> None:
        old, parameter = form.derivation, form.parameter
        self.form, self.old, self.new = form, Values(old), Values(scope(old, form.where))
        self.up, self.down = (
            Values(old, {parameter: old.sample[parameter] * (1 + x)}) for x in (step, -step)
        )
        self.step, self.width = self.old(step), self.up(parameter) - self.down(parameter)

    def claims(self) -> Iterator[Claim]:
        form, old = self.form, self.form.derivation
        for number, (was, stage) in enumerate(zip(old.stages, form.stages, strict=True), 1):
            yield from self.events("the {} of stage " + str(number), borders_of(was), stage.borders)
            yield from self.inside(number, was, stage)
        tables = (*form.results.values(), *form.ends.values())
        for (place, state), lines in zip(named_states(old).items(), tables, strict=True):
            yield from self.events("{} at ", state, lines, place)

    def events(
        self, words: str, formulas: Mapping[str, sympy.Expr], lines: Lines, place: str = ""
    ) -> Iterator[Claim]:
        for name, rate in lines.items():
            up, down = self.up(formulas[name]), self.down(formulas[name])
            yield words.format(name) + place, self.new(rate), (up - down) / self.width, up

    def inside(self, number: int, was: Stage, stage: FormStage) -> Iterator[Claim]:
        variable, formulas = was.variable, was.formulas
        x = along(was, self.old, SHARES[1])
        new, up, down = (values.at(variable, x) for values in (self.new, self.up, self.down))
        rates = {name: (up(f) - down(f)) / self.width for name, f in formulas.items()}
        if stage.fixed != variable.name:
            ahead, behind = (
                self.old.at(variable, along(was, self.old, SHARES[1] + step))
                for step in (self.step, -self.step)
            )
            changes = {name: ahead(f) - behind(f) for name, f in formulas.items()}
            back = rates[stage.fixed] / changes[stage.fixed]
            rates = {name: rate - changes[name] * back for name, rate in rates.items()}
        for name, rate in stage.formulas.items():
            yield f"{name} in stage {number}", new(rate), rates[name], up(formulas[name])

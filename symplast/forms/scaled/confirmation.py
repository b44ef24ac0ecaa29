"""Confirm a dimensionless form in numbers, at other references than those of the sample."""

from collections.abc import Iterator

import sympy

from symplast.derivation import Derivation, Stage, State
from symplast.derivation.bracketing import Real, mp
from symplast.derivation.values import Values
from symplast.errors import OutOfReach
from symplast.forms.points import SHARES, along, as_rational, between, holds
from symplast.forms.scaled.reduction import Reduction
from symplast.forms.scaled.scaling import field_name
from symplast.forms.traversal import borders_of, has_integrals, items_of, named_states

# A name, its value by the original formula over its scale, and that by the new one.
Pair = tuple[str, Real, Real]


def confirm(new: Derivation, rewrite: Reduction) -> None:
    """Raise `OutOfReach` unless each formula agrees, and the conditions hold at the sample."""
    check = _Comparison(new, rewrite)
    tolerance = 1e-14 if has_integrals(rewrite.old) else 1e-30
    for name, wanted, found in check.pairs():
        close = found == wanted or abs(found - wanted) <= tolerance * (1 + abs(wanted))
        if not (close or mp.isnan(wanted)):
            raise OutOfReach(
                f"the dimensionless form is not confirmed: {name} is {float(found):.9g} by "
                f"its formula, and {float(wanted):.9g} by the original one"
            )
    if not all(holds(condition, check.after) for condition in new.conditions):
        raise OutOfReach("the dimensionless form is not confirmed: its sample fails a condition")


class _Comparison:
    def __init__(self, new: Derivation, rewrite: Reduction) -> None:
        self.old, self.new, self.rewrite, self.after = rewrite.old, new, rewrite, Values(new)
        point = {p: as_rational(self.after(rewrite.reduced(p))) for p in self.old.sample}
        self.before = Values(self.old, rewrite.groups.elsewhere(point))

    def scale(self, key: str) -> Real:
        return self.before(self.rewrite.scales[key])

    def pair(self, key: str, old: Real, new: Real) -> Pair:
        return self.rewrite.renamed[key], old / self.scale(key), new

    def pairs(self) -> Iterator[Pair]:
        for group, definition in self.rewrite.groups.definitions.items():
            yield group.name, self.before(definition), self.after(group)
        for was, stage in zip(self.old.stages, self.new.stages, strict=True):
            yield from self.stage(was, stage)
        states = (named_states(x).values() for x in (self.old, self.new))
        for old, new in zip(*states, strict=True):
            yield from self.state(old, new, self.before, self.after)

    def state(self, old: State, new: State, here: Values, there: Values) -> Iterator[Pair]:
        formulas = items_of(new)
        for key, formula in items_of(old).items():
            yield self.pair(key, here(formula), there(formulas[self.rewrite.renamed[key]]))

    def stage(self, was: Stage, stage: Stage) -> Iterator[Pair]:
        for old, new in zip(borders_of(was).values(), borders_of(stage).values(), strict=True):
            yield self.pair(was.variable.name, self.before(old), self.after(new))
        x = along(stage, self.after, SHARES[1])
        here, there = self.moved(self.before, self.after, was.variable, stage.variable, x)
        yield from self.state(was.formulas, stage.formulas, here, there)
        for old, zone in zip(was.zones, stage.zones, strict=True):
            yield self.pair(old.coordinate.name, here(old.start), there(zone.start))
            yield self.pair(old.coordinate.name, here(old.end), there(zone.end))
            y = between(there(zone.start), there(zone.end), SHARES[0])
            before, after = self.moved(here, there, old.coordinate, zone.coordinate, y)
            for name, formula in old.fields.items():
                new = zone.fields[self.rewrite.renamed[field_name(name)]]
                yield self.pair(field_name(name), before(formula), after(new))

    def moved(
        self, before: Values, after: Values, old: sympy.Symbol, new: sympy.Symbol, number: Real
    ) -> tuple[Values, Values]:
        """Both sides at the same point, where the new variable has this value."""
        return before.at(old, number * self.scale(old.name)), after.at(new, number)

"""What the code of a derivation holds, whatever its language."""

from dataclasses import dataclass, replace
from functools import cached_property

import sympy

from symplast.derivation import Derivation, Stage, State
from symplast.derivation.values import Values
from symplast.errors import OutOfReach
from symplast.export.legs import DerivedLeg, is_parametric, legs_of, quantity_names
from symplast.export.python.borders import Reached, borders_of, direction_of, last_state
from symplast.export.python.naming import variable_names
from symplast.export.python.zoned import is_zoned

# C has no empty structure.
PLACEHOLDER = {sympy.Symbol("no_parameter"): sympy.S.One}


@dataclass(frozen=True)
class Course:
    """A leg with the way that its argument runs, its borders, and the states at its ends.

    A leg of no length has one stage all the same, whose number is 0.
    """

    number: int
    argument: str
    sense: int
    stages: dict[int, Stage]
    borders: list[sympy.Expr | Reached]
    first: State | None
    last: State | None


class Plan:
    """A derivation's legs and names. It is `delicate` if its formulas may lose many digits."""

    def __init__(self, derivation: Derivation) -> None:
        if not (legs := legs_of(derivation)):
            raise OutOfReach("there is no leg of a history to write a function for", derivation)
        self.derivation = replace(derivation, sample=derivation.sample or PLACEHOLDER)
        self.values, self.zoned = Values(self.derivation), is_zoned(derivation)
        self.delicate = self.zoned or any(map(is_parametric, derivation.stages))
        self.quantities = quantity_names(derivation)
        self.parameters = [symbol.name for symbol in self.derivation.sample]
        self.courses = [self._course(leg) for leg in legs]

    @cached_property
    def names(self) -> list[str]:
        """All the user's names, those that a caller sees first."""
        others = variable_names(self.derivation)
        return list(dict.fromkeys([*self.parameters, *self.quantities, *others]))

    def _course(self, leg: DerivedLeg) -> Course:
        derivation, stages = self.derivation, leg.stages
        if not stages:
            assert leg.end is not None
            at, variable = leg.end[leg.argument], sympy.Symbol(leg.argument)
            stages = {0: Stage(leg.number, leg.argument, variable, at, at, 1, "", leg.end)}
        return Course(
            leg.number,
            leg.argument,
            direction_of(leg, self.values),
            stages,
            borders_of(derivation, leg, self.values),
            derivation.ends.get(leg.number - 1),
            last_state(derivation, leg),
        )

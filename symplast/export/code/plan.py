"""What the code of a derivation holds, whatever its language."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import sympy

from symplast.derivation import Derivation, Stage, State
from symplast.derivation.values import Values
from symplast.errors import OutOfReach
from symplast.export.code.naming import ascii_spelled
from symplast.export.legs import DerivedLeg, is_parametric, legs_of, quantity_names
from symplast.export.python.borders import Reached, borders_of, direction_of, last_state
from symplast.export.python.naming import chosen, variable_names
from symplast.export.python.zoned import is_zoned

# C has no empty structure.
PLACEHOLDER = {sympy.Symbol("no_parameter"): sympy.S.One}


@dataclass(frozen=True)
class Course:
    """A leg with the way that its argument runs, its borders, and the states at its ends.

    A leg of no length has one stage all the same, whose number is 0. So has a result, which
    is run as such a leg with a negative number, by the `function` of that name.
    """

    number: int
    argument: str
    sense: int
    stages: dict[int, Stage]
    borders: list[sympy.Expr | Reached]
    first: State | None
    last: State | None
    function: str = ""


class Plan:
    """A derivation's legs and names. It is `delicate` if its formulas may lose many digits."""

    def __init__(self, derivation: Derivation) -> None:
        legs = legs_of(derivation)
        keys = derivation.findings if legs else derivation.results
        results = {key: derivation.results[key] for key in keys if derivation.results.get(key)}
        if not (legs or results):
            cause = "there is no leg of a history and no result to write a function for"
            tables = ". The NumPy code has the tables of the findings" * bool(derivation.findings)
            raise OutOfReach(cause + tables, derivation)
        self.derivation = replace(derivation, sample=derivation.sample or PLACEHOLDER)
        self.values, self.zoned = Values(self.derivation), is_zoned(derivation)
        self.delicate = self.zoned or any(map(is_parametric, derivation.stages))
        answered = (name for state in results.values() for name in state)
        self.quantities = tuple(
            dict.fromkeys([*quantity_names(derivation) * bool(legs), *answered])
        )
        self.parameters = [symbol.name for symbol in self.derivation.sample]
        self.legs = [self._course(leg) for leg in legs]
        self.results = self._results(results)
        self.courses = [*self.legs, *self.results]

    @cached_property
    def names(self) -> list[str]:
        """All the user's names, those that a caller sees first."""
        others = [*variable_names(self.derivation), *(each.argument for each in self.results)]
        return list(dict.fromkeys([*self.parameters, *self.quantities, *others]))

    def _results(self, results: Mapping[str, State]) -> list[Course]:
        taken, idle, zero = (
            {*variable_names(self.derivation), *self.quantities},
            "idle",
            sympy.S.Zero,
        )
        while idle in taken:
            idle += "_"
        spelled, courses = chosen(list(results), ascii_spelled, lambda _: False, str.lower), []
        for k, (key, state) in enumerate(results.items(), 1):
            stages = {0: Stage(-k, idle, sympy.Symbol(idle), zero, zero, 1, "", state)}
            function = f"result_{spelled[key]}"
            courses.append(Course(-k, idle, 1, stages, [zero, zero], None, None, function))
        return courses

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

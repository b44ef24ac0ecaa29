"""What a leg prescribes, in terms of one dimensionless argument."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

import sympy

from symplast.algebra.compact import compact
from symplast.engines.regions.matching.ledger import Ledger
from symplast.engines.regions.matching.newton import sign
from symplast.engines.regions.matching.solution import Argument
from symplast.engines.regions.matching.system import Formulas, Role, Unknown, placeholder
from symplast.errors import InputError
from symplast.model import Leg, Model
from symplast.model.history import DIRECTIONS

T = placeholder("t")
Scale = Callable[[str], tuple[str, sympy.Expr]]


@dataclass(frozen=True, kw_only=True)
class Course:
    """`T` runs from `start` to `target`, or without end. `loads` gives the load variables by it.

    In a driven leg the load variable `by` is a multiple of the unknown `follower`, which starts at
    `following`, and `controls` says what the outputs must be, in their own units. Where the body
    is rigid, the follower sets off in the sense `jump`, if that is not 0.
    """

    number: int
    argument: Argument
    start: sympy.Expr
    target: sympy.Expr | None
    direction: int
    loads: Formulas
    dead: sympy.Expr = sympy.S.One
    by: str = ""
    follower: sympy.Symbol | None = None
    following: sympy.Expr = sympy.S.Zero
    jump: int = 0
    controls: Mapping[str, tuple[sympy.Expr, sympy.Expr]] = field(default_factory=dict)

    @property
    def place(self) -> str:
        return f"[[history]] leg {self.number}" if self.number else "[[loads]]"

    @property
    def unknowns(self) -> list[Unknown]:
        follower = [Unknown(self.follower, Role.LOAD)] if self.follower else []
        return [Unknown(T, Role.ARGUMENT), *follower]

    @property
    def starts(self) -> dict[sympy.Expr, sympy.Expr]:
        return {T: self.start} | ({self.follower: self.following} if self.follower else {})

    def acting(self, quantity: sympy.Expr) -> sympy.Expr:
        """A load of the model as it is in this leg."""
        dead = quantity.xreplace(dict.fromkeys(self.loads, sympy.S.Zero))
        return compact(quantity.xreplace(self.loads) + (self.dead - 1) * dead)

    def equations(self, quantities: Mapping[str, sympy.Expr]) -> list[sympy.Expr]:
        """That the outputs have the values prescribed."""
        return [quantities[name] / unit - x / unit for name, (x, unit) in self.controls.items()]


def dead_course(ledger: Ledger, model: Model, name: str = "t") -> Course:
    """The dead load, by a factor from 0 to 1."""
    factor = ledger.reserve(name)
    return Course(
        number=0,
        argument=Argument(factor, sympy.S.One, T, factor.name),
        start=sympy.S.Zero,
        target=sympy.S.One,
        direction=1,
        loads=dict.fromkeys(model.load_variables, sympy.S.Zero),
        dead=T,
    )


def course_of(
    ledger: Ledger, model: Model, number: int, state: Mapping[str, sympy.Expr], scale: Scale
) -> Course:
    """The leg of this number, from the state that the one before it left."""
    leg: Leg = model.history[number - 1]
    endless = any(isinstance(target, str) for target in leg.targets.values())
    changes = {}
    for name, target in leg.targets.items():
        if isinstance(target, str):
            changes[name] = sympy.Integer(DIRECTIONS[target])
            continue
        change = compact(target - state[name])
        changes[name] = change if sign(ledger.number(change / scale(name)[1])) else sympy.S.Zero
        if endless and changes[name]:
            raise InputError(
                f"[[history]] leg {number}, {name}: in a leg that rises or falls, {name} can only "
                "be held at its present value"
            )
    lead = next((name for name in changes if changes[name]), next(iter(changes)))
    stem, unit = scale(lead)
    gone = unit * T - state[lead]
    values = {
        name: compact(state[name] + gone * change / changes[lead]) if change else state[name]
        for name, change in changes.items()
    }
    variables = {variable.name: variable for variable in model.load_variables}
    loads = {variable: values.get(name, state[name]) for name, variable in variables.items()}
    follower, following = None, sympy.S.Zero
    if leg.by is not None:
        letter, size = scale(leg.by)
        follower, following = placeholder(letter), compact(state[leg.by] / size)
        loads[variables[leg.by]] = size * follower
    return Course(
        number=number,
        argument=Argument(variables.get(lead, sympy.Symbol(lead)), unit, T, stem),
        start=compact(state[lead] / unit),
        target=None if endless else compact(leg.targets[lead] / unit),
        direction=ledger.decide(changes[lead] / (1 if endless else unit)),
        loads=loads,
        by=leg.by or "",
        follower=follower,
        following=following,
        controls={name: (x, scale(name)[1]) for name, x in values.items() if name not in variables},
    )

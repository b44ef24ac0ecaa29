"""What a leg prescribes, as linear forms that move in proportion to one argument."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import sympy

from symplast.algebra.exact import Exact
from symplast.engines.hinges.elastic import Elastic
from symplast.engines.hinges.rigidity import Rigidity, rigidity_of
from symplast.engines.hinges.superposition import DEAD, ONE, Action, Form, Snapshot, combined
from symplast.errors import InputError
from symplast.model import Leg, Response
from symplast.model.history import DIRECTIONS


@dataclass(frozen=True)
class Control:
    """The form equals `offset + slope*argument`."""

    form: Form
    offset: Exact
    slope: Exact


@dataclass(frozen=True, kw_only=True)
class Course:
    """The argument runs from `start` to `target`, or without one to collapse. `loads` are free.

    Rigid-plastic bars bring further unknowns and equations, in the `rigidity`.
    """

    number: int
    argument: sympy.Symbol
    start: Exact
    target: Exact | None
    direction: int
    controls: Mapping[str, Control]
    loads: tuple[Action, ...]
    by: Action | None = None
    rigidity: Rigidity = field(default_factory=Rigidity)

    @property
    def unknowns(self) -> tuple[Action, ...]:
        return (*self.loads, *self.rigidity.unknowns)

    def controlled(self, argument: Exact) -> dict[str, Exact]:
        return {name: c.offset + c.slope * argument for name, c in self.controls.items()}

    @property
    def place(self) -> str:
        return f"[[history]] leg {self.number}" if self.number else "[[loads]]"


def linear_quantities(elastic: Elastic) -> dict[str, Form]:
    """The forms of the load variables, and of the outputs that are linear."""
    model, field = elastic.model, elastic.field
    loads: dict[sympy.Expr, Form] = {
        variable: {Action("load", variable.name): field.one} for variable in model.load_variables
    }
    forms = {str(variable): form for variable, form in loads.items()}
    for name, output in model.outputs.items():
        responses = sorted(output.atoms(Response), key=str)
        terms = loads | {response: elastic.form(response) for response in responses}
        unknowns = {term: sympy.Dummy() for term in terms}
        formula = output.xreplace(unknowns)
        slopes = [formula.diff(unknown) for unknown in unknowns.values()]
        if not any(slope.has(*unknowns.values()) for slope in slopes):
            constant = formula.xreplace(dict.fromkeys(unknowns.values(), sympy.S.Zero))
            parts = zip(map(field.read, slopes), terms.values(), strict=True)
            forms[name] = combined((1, {ONE: field.read(constant)}), *parts)
    return forms


def dead_course(elastic: Elastic) -> Course:
    field = elastic.field
    factor = field.fresh("t", bare=True)
    return Course(
        number=0,
        argument=factor,
        start=field.zero,
        target=field.one,
        direction=1,
        controls={DEAD.name: Control({DEAD: field.one}, field.zero, field.one)},
        loads=(DEAD,),
        rigidity=rigidity_of(elastic, driven=False),
    )


def course_of(
    elastic: Elastic, forms: Mapping[str, Form], number: int, leg: Leg, state: Snapshot
) -> Course:
    field = elastic.field
    endless = any(isinstance(target, str) for target in leg.targets.values())
    starts, changes = {name: state(forms[name]) for name in leg.targets}, {}
    for name, target in leg.targets.items():
        if isinstance(target, str):
            changes[name] = field.integer(DIRECTIONS[target])
            continue
        changes[name] = field.read(target) - starts[name]
        if endless and changes[name]:
            raise InputError(
                f"[[history]] leg {number}, {name}: in a leg that rises or falls, {name} can only "
                "be held at its present value"
            )
    lead = next((name for name in changes if changes[name]), next(iter(changes)))
    slopes = {name: change and change / changes[lead] for name, change in changes.items()}
    variables = {variable.name: variable for variable in elastic.model.load_variables}
    free = [name for name in (*leg.targets, leg.by or "") if name in variables]
    return Course(
        number=number,
        argument=variables.get(lead, sympy.Symbol(lead)),
        start=starts[lead],
        target=None if endless else field.read(leg.targets[lead]),
        direction=changes[lead].sign,
        controls={
            name: Control(forms[name], starts[name] - slope * starts[lead], slope)
            for name, slope in slopes.items()
        },
        loads=tuple(Action("load", name) for name in free),
        by=None if leg.by is None else Action("load", leg.by),
        rigidity=rigidity_of(elastic, driven=leg.by is not None),
    )

"""From the basis found at the sample to the primal and the dual solution in symbols."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from symplast.algebra.exact import Exact
from symplast.algebra.field import Field
from symplast.engines.direct.programme.cutting import Cutter, forms_of
from symplast.engines.direct.programme.face import CAP, Part, owner
from symplast.engines.direct.programme.problem import (
    ONE,
    Form,
    Key,
    Programme,
    combined,
    evaluated,
    is_constant,
)
from symplast.engines.direct.programme.tableau import Tableau
from symplast.errors import OutOfReach


@dataclass(frozen=True, kw_only=True)
class Optimum:
    """A solution and its proof. Variables and prices that are missing are zero.

    For all values of the variables,

        objective + sum(price*equation) + sum(multiplier*constraint) = value,

    where a parabola is taken at its entry in `positions`. So with no multiplier negative, nothing
    admissible exceeds `value`, and `values` attain it.

    `tight` names all the constraints that are zero at every optimum with these variables of the
    objective, and `positions` has the parabolas among them. Those with `multipliers` are a smallest
    subset that proves the bound. `unique` speaks of the variables of the objective alone. `freedom`
    counts the independent ways in which the constraints can change without a change of those.

    `forms` are linear constraints that imply those of the programme, but for the parabolas in
    `apart`. Those in `held` were set to zero.
    """

    field: Field
    programme: Programme
    value: Exact
    values: Mapping[Key, Exact]
    multipliers: Mapping[Key, Exact]
    prices: Mapping[Key, Exact]
    positions: Mapping[Key, Exact]
    tight: Sequence[Key]
    unique: bool
    freedom: int
    forms: Mapping[Key, Form]
    held: Sequence[Key]
    apart: Sequence[Key]

    def __call__(self, form: Form) -> Exact:
        return evaluated(self.field, form, self.values)


def solve(field: Field, programme: Programme) -> Optimum:
    """The optimum beside the sample, in symbols. `certify` gives the conditions for it.

    Raises `Infeasible` or `Unbounded`. No float has a say in the outcome.
    """
    placing = Cutter(field, programme).placing()
    face = placing.face
    unique = face.settle()
    centre = face.centre()
    forms = forms_of(programme, placing.places)
    forms |= {n: {n.name: field.one} for n in face.tight if n not in forms}
    rows = [*programme.equations.values(), *(forms[name] for name in face.tight)]
    scales = {n: programme.scale(owner(n)) for level in centre.levels for n in level if n != CAP}
    answers = {} if all(map(is_constant, scales.values())) else solution(field, rows)
    for number, level in enumerate(centre.levels):
        ratio = ONE if CAP in level else Part("ratio", number)
        for name in (name for name in level if name != CAP):
            rows.append(
                combined((1, forms[name]), (-1, {ratio: evaluated(field, scales[name], answers)}))
            )
    values = solution(field, [*({key: field.one} for key in centre.pinned), *rows])
    at_bound = [name for name in face.at_bound() if name in programme.inequalities]
    positions = {
        name: p.exact()
        for name, p in placing.places.items()
        if Part("first end", name) in face.tight and Part("second end", name) in face.tight
    }
    bearing = {
        name: programme.parabolas[name].at(positions[name]) if name in positions else forms[name]
        for name in placing.bearing
    }
    prices, multipliers = _dual(field, programme, bearing)
    return Optimum(
        field=field,
        programme=programme,
        value=evaluated(field, programme.maximise, values),
        values={key: x for key, x in values.items() if not isinstance(key, Part)},
        multipliers=multipliers,
        prices=prices,
        positions=positions,
        tight=[*at_bound, *positions],
        unique=unique,
        freedom=len({key for row in face.rows().values() for key in row} - {ONE}),
        forms=forms,
        held=list(face.tight),
        apart=[name for name in programme.parabolas if name not in placing.places],
    )


def solution(field: Field, forms: Sequence[Form]) -> dict[Key, Exact]:
    """Values that make all the forms zero. Variables that stay free are zero too."""
    tableau = Tableau(dict(enumerate(forms)))
    if tableau.impose(range(len(forms))):
        raise OutOfReach("the optimum at the sample does not solve its equations in symbols")
    return {key: x for key, x in tableau.solution({ONE: field.one}).items() if key is not ONE}


def balances(programme: Programme, constraints: Mapping[Key, Form]) -> dict[Key, Form]:
    """The equations of the dual, in `Part("price", equation)` and the names of the constraints."""
    forms = {Part("price", name): form for name, form in programme.equations.items()}
    columns: dict[Key, dict[Key, Exact]] = {}
    for name, form in {ONE: programme.maximise, **forms, **constraints}.items():
        for key, entry in form.items():
            columns.setdefault(key, {})[name] = entry
    return {key: column for key, column in columns.items() if key is not ONE}


def _dual(
    field: Field, programme: Programme, bearing: Mapping[Key, Form]
) -> tuple[dict[Key, Exact], dict[Key, Exact]]:
    dual = (
        solution(field, list(balances(programme, bearing).values())) if programme.maximise else {}
    )
    prices = {key.name: x for key, x in dual.items() if key not in bearing}
    return prices, {name: dual[name] for name in bearing if name in dual}

"""From the basis found at the sample to the primal and the dual solution in symbols."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from symplast.algebra.exact import Exact
from symplast.algebra.field import Field
from symplast.algebra.relations import simplest
from symplast.engines.direct.programme.contact import Curve
from symplast.engines.direct.programme.cuts import Place
from symplast.engines.direct.programme.cutting import Cutter, forms_of
from symplast.engines.direct.programme.face import CAP, Part, owner
from symplast.engines.direct.programme.problem import (
    ONE,
    Form,
    Key,
    Parabola,
    Programme,
    combined,
    evaluated,
    in_balls,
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
        name: x
        for name, parabola in programme.parabolas.items()
        if (x := _touching(field, parabola, values, placing.places.get(name))) is not None
    }
    bearing = {name: constraint(programme, name, positions) for name in placing.bearing}
    dual = solution(field, [*balances(programme, bearing).values()]) if programme.maximise else {}
    prices, multipliers = _parted(dual, bearing)
    return Optimum(
        field=field,
        programme=programme,
        value=evaluated(field, programme.maximise, values),
        values={
            key: x
            for key, x in values.items()
            if not (isinstance(key, Part) and key.role == "ratio")
        },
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


def spread(optimum: Optimum) -> Optimum:
    """The same optimum, with a proof in which all `tight` constraints share as evenly as they can.

    Where the multipliers are not unique, this keeps any symmetry.
    """
    field, programme = optimum.field, optimum.programme
    if len(optimum.tight) == len(optimum.multipliers):
        return optimum
    tight = {name: constraint(programme, name, optimum.positions) for name in optimum.tight}
    shares = {name: {name: optimum(programme.scale(name)) or field.one} for name in tight}
    whole = sum((x * shares[name][name] for name, x in optimum.multipliers.items()), field.zero)
    dual = Programme(
        equations=balances(programme, tight),
        inequalities={("share", name): form for name, form in shares.items()},
        scales={("share", name): {ONE: whole} for name in shares},
    )
    prices, multipliers = _parted(solve(field, dual).values, tight)
    return replace(optimum, prices=prices, multipliers=multipliers)


def constraint(programme: Programme, name: Key, positions: Mapping[Key, Exact]) -> Form:
    """An inequality, or a parabola at its position."""
    if name in programme.parabolas:
        return programme.parabolas[name].at(positions[name])
    return programme.inequalities[name]


def _touching(
    field: Field, parabola: Parabola, values: Mapping[Key, Exact], place: Place | None
) -> Exact | None:
    """Where the parabola is zero between its ends, if anywhere."""
    point = {
        key: values[key].value for form in vars(parabola).values() for key in form if key in values
    }
    lowest = Curve(*map(in_balls, vars(parabola).values())).lowest(point)
    if lowest is None or lowest[1] > 0:
        return None
    if place is not None:
        return place.exact()
    a, b, k = (evaluated(field, form, values) for form in vars(parabola).values())
    return simplest((k + a - b) / (2 * k))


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


def _parted(
    dual: Mapping[Key, Exact], constraints: Mapping[Key, Form]
) -> tuple[dict[Key, Exact], dict[Key, Exact]]:
    prices = {key.name: x for key, x in dual.items() if key not in constraints}
    return prices, {name: dual[name] for name in constraints if name in dual}

"""The two halves of the proof, each under conditions that are as wide as can be found.

A design of least weight yields in far more places than one mechanism needs. So its Foulkes
mechanism is seldom the only one, and neither are the forces of a case that does not govern. The
sizes stay right for as long as some forces and some mechanism exist, and that is what is required.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import sympy

from symplast.algebra.tidy import Writer
from symplast.derivation.findings import Mechanism
from symplast.engines.direct.design.problem import Floor, Problem
from symplast.engines.direct.programme import (
    ONE,
    Form,
    Optimum,
    Programme,
    Witness,
    certify,
    combined,
    solve,
)
from symplast.engines.direct.programme.face import Part, owner
from symplast.engines.direct.programme.optimum import balances, constraint
from symplast.engines.direct.programme.projection import MOST_FREE
from symplast.engines.direct.statics import Yield


@dataclass(frozen=True)
class Foulkes:
    """The `mechanisms` of the cases that govern, and the places that are `flowing` in them."""

    mechanisms: Mapping[int, Mechanism]
    flowing: list[Yield]


def admissible(write: Writer, problem: Problem, optimum: Optimum, case: int) -> Witness:
    """The forces of one case. Once the sizes are known, it has nothing to do with the others."""
    one, programme = write.field.one, optimum.programme
    equations = {name: form for name, form in programme.equations.items() if name.case == case}
    equations |= {x: combined((1, {x: one, ONE: -optimum({x: one})})) for x in problem.unknowns}
    forms = {n: form for n, form in optimum.forms.items() if owner(n).case in (case, None)}
    alone = replace(
        optimum,
        programme=replace(programme, equations=equations),
        forms=forms,
        held=[name for name in optimum.held if name in forms],
        apart=[name for name in optimum.apart if name.case == case],
        multipliers={},
        prices={},
    )
    return _widest(write, alone)


def foulkes(write: Writer, problem: Problem, optimum: Optimum) -> Foulkes:
    """Any solution of the dual in which only places at yield flow proves the same weight."""
    one, programme = write.field.one, optimum.programme
    bearing = {None, *(name.case for name in optimum.multipliers)}
    names = (name for name in optimum.tight if name.case in bearing)
    tight = {name: constraint(programme, name, optimum.positions) for name in names}
    dual = Programme(
        equations=balances(programme, tight),
        inequalities={("rate", name): {name: one} for name in tight},
        scales={("rate", name): _whole(problem, name) for name in tight},
    )
    witness = _widest(write, solve(write.field, dual))
    flowing = [name for name in tight if isinstance(name, Yield) and witness({name: one}) != 0]
    # Flow where no size has strength does no work for the bound, so such a case can be left out.
    sized = set(problem.unknowns).intersection(optimum.values)
    cases = sorted({case for site, sign, case in flowing if sized & site.strengths[sign].keys()})
    flowing = [name for name in flowing if name.case in cases]
    return Foulkes({k: _mechanism(problem, optimum, witness, flowing, k) for k in cases}, flowing)


def _whole(problem: Problem, name: Yield | Floor) -> Form:
    """The rate of a place that does all the work for its unknown.

    Even shares of these keep the mechanism symmetric, and far from turning a hinge the wrong way.
    """
    weight = problem.weight
    if isinstance(name, Floor):
        return {ONE: weight[name.unknown]}
    rates = (weight[x] / c for x, c in name.site.strengths[name.sign].items() if x is not ONE)
    return next(({ONE: rate} for rate in rates), {})


def _widest(write: Writer, optimum: Optimum) -> Witness:
    """Free variables are many here, but each has few bounds. So only the rows are limited."""
    return certify(write, replace(optimum, freedom=min(optimum.freedom, MOST_FREE)))


def _mechanism(
    problem: Problem, optimum: Optimum, witness: Witness, flowing: list[Yield], case: int
) -> Mechanism:
    """A place without strength is at yield in both senses, and flows by the difference."""
    field = problem.field
    flows: dict[str, Form] = {}
    positions = {}
    for name in (name for name in flowing if name.case == case):
        site, length = name.site, problem.statics.axes[name.site.member].length
        rate = {name: 1 / length if site.kind == "bar" else field.one}
        flows[site.name] = combined((1, flows.get(site.name, {})), (name.sign, rate))
        if site.kind == "inside":
            field.require(share := optimum.positions[name])
            field.require(1 - share)
            positions[f"x({site.member})"] = witness.write(share * length)
    velocities = {
        f"{freedom.way}({freedom.node})": {Part("price", freedom): field.one}
        for freedom in optimum.programme.equations
        if freedom.case == case
    }

    def written(forms: Mapping[str, Form]) -> dict[str, sympy.Expr]:
        return {key: x for key, form in forms.items() if (x := witness(form)) != 0}

    return Mechanism(written(velocities), written(flows), positions)

"""The least weight as the optimum of a programme, and what a reader must be told about it."""

from collections.abc import Iterator
from functools import partial

from symplast.algebra.field import Field
from symplast.algebra.tidy import Writer
from symplast.derivation import Derivation, State
from symplast.engines.direct.design.bounds import admissible, foulkes
from symplast.engines.direct.design.problem import Problem
from symplast.engines.direct.design.proof import finding_of
from symplast.engines.direct.programme import Infeasible, Optimum, concluded, derived, solve
from symplast.engines.direct.programme.face import owner
from symplast.engines.direct.programme.shortening import Ledger, Shortener
from symplast.engines.direct.statics import Yield, left_out, refuse_interaction
from symplast.errors import InputError, OutOfReach
from symplast.model import Bar, Design, Model
from symplast.model.analyses import WEIGHT, introduced_by
from symplast.model.messages import listed

# Directions in which to step away from a sample at which given members are just at collapse.
ATTEMPTS = 8


def derive(model: Model, analysis: Design) -> Derivation:
    """Raises `InputError` if no sizes carry the loads."""
    return derived(model, partial(_lightest, model, analysis))


def _lightest(model: Model, design: Design, first: Writer) -> Derivation:
    field, problem, optimum = _beside_the_sample(model, design, first.field)
    write = Shortener(field)
    forces = {case: admissible(write, problem, optimum, case) for case in problem.loadings}
    for case, witness in forces.items():
        refuse_interaction(problem.statics, witness, problem.loadings[case], case)
    sizes = {x.name: write(optimum({x: field.one})) for x in problem.unknowns}
    result = State({**sizes, WEIGHT: write(-optimum.value)})
    finding = finding_of(write, problem, result, forces, foulkes(write, problem, optimum))
    notes = [
        *_on_uniqueness(optimum.unique, _at_the_sample(model, design).unique),
        *_on_sizes(problem, optimum),
        *left_out(model, "design"),
    ]
    eithers = [either for witness in forces.values() for either in witness.eithers]
    return concluded(write, model, "design", result, finding, eithers=eithers, notes=notes)


def _beside_the_sample(
    model: Model, design: Design, like: Field
) -> tuple[Ledger, Problem, Optimum]:
    """In a field with the same special case, on a side of the sample where there is a solution."""
    fixed = {x: like.expanded(like.read(x)) for x in model.sample if x not in like.parameters}
    taken = [*introduced_by(design), *map(str, model.load_variables), *model.outputs]
    for attempt in range(ATTEMPTS):
        field = Ledger(model.sample, taken=taken, fixed=fixed, attempt=attempt)
        problem = Problem(model, design, field)
        try:
            return field, problem, solve(field, problem.programme())
        except Infeasible:
            if not attempt:
                _at_the_sample(model, design)
    raise OutOfReach(
        "at the sample, members of given strength are just at collapse whatever the design, and "
        "beside it no solution is found; make them a little stronger"
    )


def _at_the_sample(model: Model, design: Design) -> Optimum:
    """In numbers, where no tie is broken. Raises `InputError` if there is no solution."""
    problem = Problem(model, design, Field(model.sample, fixed=model.sample))
    try:
        return solve(problem.field, problem.programme())
    except Infeasible as conflict:
        places = [name for name in map(owner, conflict.names) if isinstance(name, Yield)]
        labels = ", ".join(dict.fromkeys(name.site.label for name in places))
        cases = sorted({name.case for name in places}) if design.cases[1:] else []
        raise InputError(
            "[design]: there is no solution: however large the unknowns are, "
            + "".join(f"in case {case} " for case in cases[:1])
            + "the loads exceed the strengths that are given"
            + (f" ({labels})" if labels else "")
        ) from None


def _on_uniqueness(beside: bool, at: bool) -> Iterator[str]:
    if not at and not beside:
        yield "The design is not unique: other sizes have the same weight. This is one of them."
    elif not at:
        yield (
            "At the sample the design is not unique: it lies on the border of the conditions, "
            "where other sizes have the same weight."
        )
    elif not beside:
        yield "Away from the sample, other sizes can have the same weight as these."


def _on_sizes(problem: Problem, optimum: Optimum) -> Iterator[str]:
    members = problem.model.members
    if zeros := [x for x in problem.unknowns if x not in optimum.values]:
        empty = [members[name] for name, size in problem.sizes.items() if size.keys() <= {*zeros}]
        struts = not all(isinstance(member, Bar) for member in empty)
        yield (
            f"{listed(zeros)} {'come' if zeros[1:] else 'comes'} out as zero."
            + " A beam without a plastic moment is still taken to carry axial force." * struts
            + " Under other loads the structure may have no strength at all."
        )
    if len({isinstance(members[name], Bar) for name in problem.sizes}) > 1:
        yield (
            "The weight adds the sizes of bars to plastic moments. Their units differ, so the "
            "design depends on the units in which the model is given."
        )

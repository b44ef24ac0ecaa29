"""The argument for a design, written out: it is safe, and nothing lighter is."""

from collections.abc import Iterator, Mapping, Sequence

import sympy

from symplast.algebra.tidy import Writer
from symplast.derivation import Equation, State, Step
from symplast.derivation.findings import Finding
from symplast.engines.direct.design.bounds import Foulkes
from symplast.engines.direct.design.problem import Problem
from symplast.engines.direct.programme import Witness
from symplast.model.analyses import WEIGHT
from symplast.model.messages import listed

# With more places that flow than this, Foulkes's condition is not written out.
MOST_TERMS = 40


def finding_of(
    write: Writer, problem: Problem, result: State, forces: Mapping[int, Witness], motion: Foulkes
) -> Finding:
    several = len(forces) > 1

    def named(table: str, case: int) -> str:
        return f"{table} in case {case}" if several else table

    weight = sympy.Add(*(write(c) * unknown for unknown, c in problem.weight.items()))
    between = ", not between the nodes either" * any(x.sags for x in problem.loadings.values())
    steps = (
        Step(
            "The weight is the sum of length times size over the members to be designed:",
            (Equation(sympy.Symbol(WEIGHT), weight),),
        ),
        Step(
            f"The admissible forces are in equilibrium with the loads{' of each case' * several}, "
            f"and under the conditions they exceed the strengths of the design nowhere{between}. "
            "So the design is safe."
        ),
        *_nothing_lighter(write, problem, result, motion),
    )
    states = {
        named("admissible forces", case): State(
            {}, {key: witness(form) for key, form in problem.statics.forces(case).items()}
        )
        for case, witness in forces.items()
    }
    return Finding(
        title="Design of least weight",
        verdict=_verdict(list(motion.mechanisms), several),
        steps=steps,
        states=states,
        mechanisms={named("Foulkes mechanism", k): x for k, x in motion.mechanisms.items()},
    )


def _verdict(governing: Sequence[int], several: bool) -> str:
    if not governing:
        return "The loads are carried without any of the unknown sizes."
    if not several:
        return "The design is just at collapse under the loads."
    if governing[1:]:
        return f"Cases {listed(governing)} govern together: no lighter design carries them."
    return f"Case {governing[0]} governs: no lighter design carries it."


def _nothing_lighter(
    write: Writer, problem: Problem, result: State, motion: Foulkes
) -> Iterator[Step]:
    if not motion.mechanisms:
        yield Step("No size can be negative, so no design is lighter.")
        return
    single = len(motion.mechanisms) == 1
    zeros = any(result[unknown] == 0 for unknown in problem.unknowns)
    written = single and len(motion.flowing) <= MOST_TERMS
    yield Step(
        f"In the Foulkes {'mechanism' if single else 'mechanisms, taken together'}, a unit of each "
        "unknown dissipates as much as it weighs"
        + ", or no more than that if the unknown is zero" * zeros
        + (":" if written else "."),
        tuple(_condition(write, problem, result, motion)) if written else (),
    )
    given = any(set(n.site.strengths[n.sign]) - set(problem.unknowns) for n in motion.flowing)
    yield Step(
        "A safe design dissipates at least the work of the loads in any mechanism. So it weighs at "
        f"least their work in {'this one' if single else 'these'}"
        + ", less what the given strengths dissipate" * given
        + ". This design weighs just that, since its forces are at yield wherever there is flow."
    )


def _condition(
    write: Writer, problem: Problem, result: State, motion: Foulkes
) -> Iterator[Equation]:
    """Foulkes's condition, for each unknown that is not zero."""
    for unknown in (x for x in problem.unknowns if result[x] != 0):
        terms = []
        for site, sign, _ in motion.flowing:
            if (multiple := site.strengths[sign].get(unknown)) is not None:
                length = problem.statics.axes[site.member].length if site.kind == "bar" else 1
                terms.append(write(multiple * length * sign) * sympy.Symbol(site.name))
        yield Equation(sympy.Add(*terms), write(problem.weight[unknown]))

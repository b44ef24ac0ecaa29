"""`derive_regions`: from what a user states to a derivation."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import sympy

from symplast.derivation import Derivation
from symplast.engines.regions.derivation import completed
from symplast.engines.regions.matching.attempts import attempted
from symplast.engines.regions.matching.forms import merged
from symplast.engines.regions.matching.ledger import Ledger
from symplast.engines.regions.matching.orientation import mapped
from symplast.engines.regions.matching.poles import clear_poles
from symplast.engines.regions.matching.system import Formulas
from symplast.engines.regions.problem.conditions import conditions_of
from symplast.engines.regions.problem.description import Phase
from symplast.engines.regions.problem.request import Problem, checked
from symplast.engines.regions.problem.retracing import retrace
from symplast.engines.regions.problem.steps import definitions
from symplast.engines.regions.problem.walk import Walk
from symplast.errors import OutOfReach
from symplast.model import Leg
from symplast.model.history import Name
from symplast.model.quantities import Quantity

NOT_ALL_LISTED = (
    "The conditions listed are those at the ends of stages and regions. Each stated inequality "
    "must hold in between too. It does at the sample; the emitted functions check it, and return "
    "NaN where it fails."
)
UNCHECKED = (
    "No inequality was stated, so nothing checks that a region is in the state it is said to be."
)


def derive_regions(
    fields: Sequence[sympy.Expr],
    phases: Sequence[Phase],
    sample: Mapping[sympy.Symbol, Quantity],
    *,
    history: Sequence[Leg],
    outputs: Mapping[Name, Quantity],
) -> Derivation:
    """Solve each region's equations in general, and match them, phase after phase.

    The `fields` are unknown functions of one coordinate, such as `u(r)`. The legs of the `history`
    name the load variables. Any other symbol without a `sample` is an unknown that the conditions
    must fix. `outputs` are formulas in the unknowns, in values at points and in integrals.

    Raises `OutOfReach`, with the stages so far, where the phases or the closed form end.
    """
    problem = checked(fields, phases, sample, history, outputs)

    def work(ledger: Ledger, fixed: Formulas) -> Derivation:
        parts = {name: getattr(problem, name) for name in ("plans", "history", "outputs")}
        special = mapped(parts, lambda formula: formula.xreplace(fixed)) if fixed else {}
        return _derived(ledger, replace(problem, **special))

    return attempted(problem.sample, problem.names, work)


def _derived(ledger: Ledger, problem: Problem) -> Derivation:
    walk, unfinished = Walk(ledger, problem), ""
    try:
        walk.run()
    except OutOfReach as reason:
        unfinished = str(reason)
    conditions = conditions_of(ledger, problem.targets)
    walk.shelf.writer.tidy_entries()
    clear_poles(ledger)
    draft = Derivation(
        title="Regions and their matching conditions",
        sample=problem.sample,
        load_variables=tuple(map(str, problem.load_variables)),
        outputs=tuple(problem.outputs),
        conditions=conditions,
        stages=tuple(walk.stages),
        results=walk.results,
        ends=walk.ends,
        steps=(*definitions(problem), *walk.steps),
        unfinished=unfinished,
    )
    parts = [part for plan in problem.plans for part in plan.parts]
    checks = any(part.bounds for part in parts) or any(plan.bounds for plan in problem.plans)
    notes = (*walk.notes, NOT_ALL_LISTED if checks else UNCHECKED)
    derivation: Derivation = mapped(completed(ledger, draft), merged)
    retrace(ledger, derivation, walk.traced)
    return replace(derivation, notes=notes)

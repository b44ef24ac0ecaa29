"""From a model whose yielding spreads to its derivation."""

from collections.abc import Callable, Iterator
from dataclasses import replace

import sympy

from symplast.derivation import CoupledRoot, Derivation, Root
from symplast.engines.regions.matching.attempts import attempted
from symplast.engines.regions.matching.conditions import state_conditions
from symplast.engines.regions.matching.ledger import Ledger, Singular
from symplast.engines.regions.matching.orientation import mapped, oriented
from symplast.engines.regions.matching.poles import clear_searched_poles
from symplast.engines.regions.matching.recurring import with_recurring_named
from symplast.engines.regions.matching.system import Formulas
from symplast.engines.regions.protocol import Body
from symplast.engines.regions.walk import Walk, WrongWay
from symplast.errors import OutOfReach
from symplast.model import Model

NOT_ALL_LISTED = (
    "The inequalities listed do not suffice alone. The emitted functions also check the zones, all "
    "through each stage, and return NaN where the order of events would change."
)
QUADRATURE = "Some integrals have no elementary form here. They stand in the formulas as integrals."


def derive_body(model: Model, build: Callable[[Ledger, Model], Body]) -> Derivation:
    """Derive the history of the body that `build` makes of a model."""

    bare, turned = replace(model, published=()), set[int]()

    def work(ledger: Ledger, fixed: Formulas) -> Derivation:
        special = mapped(bare, lambda x: x.xreplace(fixed)) if fixed else model
        walk, unfinished = Walk(ledger, special, body := build(ledger, special), turned), ""
        try:
            walk.run()
        except OutOfReach as reason:
            unfinished = str(reason)
        if model.second_order:
            clear_searched_poles(ledger)
        draft = Derivation(
            title=model.title,
            source=model.source,
            sample=model.sample,
            load_variables=tuple(map(str, model.load_variables)),
            outputs=tuple(model.outputs),
            conditions=state_conditions(ledger, _subjects(model)),
            stages=tuple(walk.stages),
            results=walk.results,
            ends=walk.ends,
            steps=(*body.steps(), *walk.steps),
            unfinished=unfinished,
            model=model,
        )
        return completed(ledger, draft)

    while True:
        try:
            return attempted(model.sample, [*map(str, model.load_variables), *model.outputs], work)
        except WrongWay as leg:
            turned.update(leg.args)


def completed(ledger: Ledger, draft: Derivation) -> Derivation:
    """The draft with the entries that it needs. Raises `Singular` if it fails at the sample."""
    formulas = list(_formulas(draft))
    where, values = ledger.where(formulas)
    for state in (*draft.results.values(), *draft.ends.values()):
        if not all(x.is_infinite or values(x).is_finite() for x in state.values()):
            raise Singular
    implicit = any(isinstance(entry, Root | CoupledRoot) for entry in where)
    parts = [*formulas, *(getattr(entry, "formula", sympy.S.Zero) for entry in where)]
    curved = any(part.has(sympy.Function) for part in parts if isinstance(part, sympy.Expr))
    notes = [NOT_ALL_LISTED] * ((implicit or curved) and any(s.zones for s in draft.stages))
    notes += [QUADRATURE] * any(part.has(sympy.Integral) for part in parts)
    constants = ledger.at({})
    whole = replace(
        draft,
        where=tuple(oriented(e, ledger.at(ledger.typical.get(e.symbol.name, {}))) for e in where),
        results=oriented(draft.results, constants),
        ends=oriented(draft.ends, constants),
        notes=(*draft.notes, *notes),
    )
    return with_recurring_named(ledger, whole)


def _formulas(derivation: Derivation) -> Iterator[sympy.Basic]:
    stages = derivation.stages
    for state in (
        *derivation.results.values(),
        *derivation.ends.values(),
        *(s.formulas for s in stages),
    ):
        yield from (*state.values(), *state.forces.values())
    for stage in stages:
        yield from (x for x in (stage.start, stage.end) if x is not None)
        yield from (*stage.throughout, *stage.growing)
        for zone in stage.zones:
            yield from (zone.start, zone.end, *zone.fields.values(), *zone.margins, *zone.growing)
    yield from derivation.conditions
    for step in derivation.steps:
        sides = (side for equation in step.equations for side in (equation.left, equation.right))
        yield from (symbol for x in sides if not isinstance(x, str) for symbol in x.free_symbols)


def _subjects(model: Model) -> dict[sympy.Symbol, int]:
    """A condition reads best as a bound on a target such as W_1."""
    targets = [t for leg in model.history for t in leg.targets.values() if not isinstance(t, str)]
    return {next(iter(t.free_symbols)): 100 for t in targets if len(t.free_symbols) == 1}

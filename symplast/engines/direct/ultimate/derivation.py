"""From a model to its ultimate state, with the tables and steps that prove it."""

from collections.abc import Sequence
from functools import partial

import sympy

from symplast.algebra.tidy import Writer
from symplast.derivation import Derivation, State
from symplast.derivation.findings import Finding
from symplast.engines.direct.programme import concluded, derived, require_finite
from symplast.engines.direct.statics import mechanism_of
from symplast.engines.direct.ultimate import states, wording
from symplast.engines.direct.ultimate.collapse import Collapse
from symplast.engines.direct.ultimate.retracing import Stretch
from symplast.engines.direct.ultimate.strengthening import Benefit, benefits
from symplast.engines.direct.ultimate.virtual_work import virtual_work
from symplast.engines.hinges.superposition import DEAD
from symplast.model import Model, Ultimate


def derive(model: Model, analysis: Ultimate) -> Derivation:
    """Raises `OutOfReach` where a section unloads or a hinge travels on the way to collapse."""
    return derived(model, partial(_ultimate, model, str(analysis.factor)))


def _ultimate(model: Model, factor: str, write: Writer) -> Derivation:
    collapse = Collapse(model, factor, write)
    states.refuse_indeterminate(collapse)
    require_finite(collapse.field, collapse.mechanism.prices.values())
    result = states.state_of(collapse, collapse.state, collapse.loading)
    demands = {key: write(x) for key, x in states.ductility(collapse).items()}
    tables = {"ductility": State(demands)} if demands else {}
    events = _events(collapse)
    tables |= {f"state at {name}": _earlier(collapse, stretch) for name, stretch in events[::-1]}
    if collapse.unloading:
        tables["residual state"] = states.residual(collapse)
    unfixed = dict.fromkeys(states.open_outputs(collapse))
    linear = [name for name in model.outputs if name in collapse.forms and name not in unfixed]
    found = list(benefits(collapse, {name: collapse.forms[name] for name in linear}))
    tables |= _strengthening(collapse, found)
    finding = Finding(
        title="Ultimate state",
        verdict=wording.verdict(collapse),
        steps=(
            *wording.at_collapse(collapse),
            *virtual_work(collapse),
            *wording.on_ductility(list(demands)),
            wording.way_back(collapse, events),
            *wording.on_residual(collapse),
            *wording.on_strengthening(collapse, found),
        ),
        states=tables,
        mechanisms={
            "mechanism": mechanism_of(write, collapse.statics, collapse.mechanism, write.field.one)
        },
    )
    notes = [
        f"Perfect plasticity does not fix {name} at collapse. The formulas give the solution with "
        "the least sum of squared plastic rates, which keeps any symmetry."
        for name in unfixed
    ]
    return concluded(
        write, model, "ultimate", result, finding, eithers=collapse.eithers, notes=notes
    )


def _events(collapse: Collapse) -> list[tuple[str, Stretch]]:
    """The stretches that end in an event before collapse, each with the name of that event."""
    eventful = [stretch for stretch in collapse.loading[:-1] if stretch.arrivals]
    return [
        ("first yield" if number == 1 and not stretch.flowing else f"event {number}", stretch)
        for number, stretch in enumerate(eventful, 1)
    ]


def _earlier(collapse: Collapse, stretch: Stretch) -> State:
    found = states.quantities(collapse, stretch.last)
    if not stretch.course.number:
        found = {stretch.course.argument.name: collapse.write(stretch.last[DEAD]), **found}
    history = collapse.loading[: collapse.loading.index(stretch) + 1]
    return State(found, plastic=states.plastic(collapse, stretch.last, history))


def _strengthening(collapse: Collapse, found: Sequence[Benefit]) -> dict[str, State]:
    write, factor = collapse.write, collapse.factor
    gains, rates, ranges = (dict[str, sympy.Expr]() for _ in range(3))
    # A table that leaves out a zero says so, which must not be said of a rate that is not known.
    whole = all(len(benefit.rates) == len(collapse.model.outputs) for benefit in found)
    for benefit in found:
        place = f"({', '.join(benefit.members)})"
        gains[f"g_{factor}{place}"] = write(benefit.gain)
        rates |= {f"g_{name}{place}": write(x) for name, x in benefit.rates.items() if x or whole}
        for name, extent in ((f"Delta_{factor}", benefit.reach), ("Delta", benefit.order)):
            if extent is not None and extent.bounds is not None:
                bounds = [*map(write, extent.bounds)] or [sympy.oo]
                ranges[name + place] = sympy.Min(*bounds, evaluate=False)
    tables = {"gain in collapse load": gains, "change of outputs": rates, "ranges": ranges}
    return {name: State(table) for name, table in tables.items() if table}

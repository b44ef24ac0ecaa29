"""The states of a collapse as formulas, and the ductility that they demand."""

from collections.abc import Iterable, Sequence

import sympy

from symplast.algebra.exact import Exact
from symplast.derivation import State
from symplast.engines.direct.ultimate.collapse import Collapse
from symplast.engines.direct.ultimate.retracing import Stretch, is_hinge
from symplast.engines.hinges.sections import Hinge, Surface
from symplast.engines.hinges.superposition import Effect, Form, Snapshot
from symplast.errors import InputError
from symplast.model import Bar, Beam, M, N, Response

# A plastic deformation with more terms than this may get a name.
MOST_TERMS = 8


def forms_in(collapse: Collapse, output: str) -> list[Form]:
    """The form of a linear output, or else those of the responses that it names."""
    if output in collapse.forms:
        return [collapse.forms[output]]
    return [*map(collapse.elastic.form, collapse.model.outputs[output].atoms(Response))]


def refuse_indeterminate(collapse: Collapse) -> None:
    states = [stretch.last for stretch in (*collapse.loading, *collapse.unloading)]
    for name, output in collapse.model.outputs.items():
        forms = forms_in(collapse, name)
        if not all(collapse.elastic.is_determinate(f, state) for f in forms for state in states):
            raise InputError(
                f"[outputs] {name}: {output} is not determined, since members that do not "
                "deform share that force; give the beams EA, or free a support"
            )


def open_outputs(collapse: Collapse) -> list[str]:
    """Those that perfect plasticity does not fix, such as the rotation of a node at a hinge."""
    shared = [
        Effect("rz", surface.section.ends[0].node)
        for surface in flowed([*collapse.loading, *collapse.unloading])
        if len(surface.section.ends) == 2
    ]
    return [
        name
        for name in collapse.model.outputs
        for form in forms_in(collapse, name)
        if any(turn in form for turn in shared) or any(m(form) for m in collapse.motions)
    ]


def flowed(history: Iterable[Stretch]) -> list[Surface]:
    return list({surface: None for stretch in history for surface in stretch.flowing})


def quantities(collapse: Collapse, state: Snapshot) -> dict[str, sympy.Expr]:
    """The factor and the outputs."""
    write, model = collapse.write, collapse.model
    found = {name: write(state(form)) for name, form in collapse.forms.items()}
    for name in (name for name in model.outputs if name not in found):
        output = model.outputs[name]
        terms = {r: write(state(collapse.elastic.form(r))) for r in output.atoms(Response)}
        found[name] = output.xreplace(terms | {v: found[v.name] for v in model.load_variables})
    return {name: found[name] for name in (collapse.factor, *model.outputs)}


def plastic(
    collapse: Collapse, state: Snapshot, history: Sequence[Stretch]
) -> dict[str, sympy.Expr]:
    sections = (surface.section for surface in flowed(history))
    return {s.name: collapse.write(state(s.deformation)) for s in sections}


def state_of(collapse: Collapse, state: Snapshot, history: Sequence[Stretch]) -> State:
    """The state at the end of the history."""
    elastic, write, members = collapse.elastic, collapse.write, collapse.model.members
    forces = [
        N(force.name) if force.kind == "N" else M(force.name, force.node)
        for force in elastic.strains
        if isinstance(members[force.name], Bar if force.kind == "N" else Beam)
    ]
    hinges = [surface for surface in history[-1].at_yield if isinstance(surface, Hinge)]
    return State(
        quantities(collapse, state),
        forces={str(force): write(state(elastic.form(force))) for force in forces},
        plastic=plastic(collapse, state, history),
        positions={
            f"x({h.span.member})": write(h.position * elastic.axes[h.span.member].length)
            for h in hinges
        },
    )


def residual(collapse: Collapse) -> State:
    """It is the response to the plastic deformations, so names for those may shorten it much."""
    state, field = collapse.unloading[-1].last, collapse.field
    names = {a: field.abbreviated(x, "p", MOST_TERMS) for a, x in state.amplitudes.items()}
    named = state.like(names)
    plain, short = (sum(s[f].size for f in collapse.elastic.strains) for s in (state, named))
    history = [*collapse.loading, *collapse.unloading]
    return state_of(collapse, named if 4 * short < 3 * plain else state, history)


def ductility(collapse: Collapse) -> dict[str, Exact]:
    """`mu(bar)`: strain over that at yield. `l_d(hinge)`: rotation over the yield curvature.

    A bar without strength or without elasticity has no strain at yield, and so no ductility.
    """
    elastic, state, found = collapse.elastic, collapse.state, {}
    for surface in flowed(collapse.loading):
        section, strength = surface.section, state(surface.strength)
        place = section.name.partition("(")[2]
        if is_hinge(surface):
            names = [surface.span.member] if isinstance(surface, Hinge) else []
            beams = [collapse.model.members[x] for x in names or (e.name for e in section.ends)]
            soft = sum(1 / collapse.field.read(b.EI) for b in beams if isinstance(b, Beam))
            found[f"l_d({place}"] = state(section.deformation) * len(beams) / (strength * soft)
        elif strength and (flexibility := elastic.flexibility[Effect("N", section.label)]):
            strain = state(flexibility) / elastic.axes[section.label].length ** 2
            found[f"mu({place}"] = 1 + state(section.deformation) / strain
    return found

"""Melan's influence matrix: the forces that plastic deformations leave in a structure."""

from dataclasses import dataclass

import sympy

from symplast.algebra.tidy import Writer
from symplast.derivation import Abbreviation, Derivation, State
from symplast.derivation.findings import Finding
from symplast.engines.direct.programme import combined, concluded, derived
from symplast.engines.direct.shakedown.melan import Melan
from symplast.engines.hinges.superposition import DEAD, Action, Effect
from symplast.errors import InputError
from symplast.model import Model


@dataclass(frozen=True)
class Influence:
    """The forces at the sections that can yield are `elastic - matrix*v` (Melan 1936, eq. 2).

    `forces` names them, by the keys of a `State`. The entry of `v` that goes with a force is the
    plastic elongation of that bar, or the rotation of that hinge. `elastic` is a column of formulas
    in the load variables. The `matrix` is symmetric and has no negative eigenvalue. Both hold under
    the `conditions`, where each parameter has the sign of its sample.
    """

    forces: tuple[str, ...]
    matrix: sympy.ImmutableMatrix
    elastic: sympy.ImmutableMatrix
    conditions: tuple[sympy.Rel, ...]


def influence_matrix(model: Model) -> Influence:
    """Derive the influence matrix of a structure of bars and of beams with plastic hinges."""
    if model.second_order:
        raise InputError("second_order: an influence matrix needs a structure that is linear")
    derivation = derived(model, lambda write: _columns(model, write))

    def in_full(formula: sympy.Basic) -> sympy.Basic:
        for entry in reversed(derivation.where):
            assert isinstance(entry, Abbreviation)
            formula = formula.xreplace({entry.symbol: entry.formula})
        return formula

    elastic, columns = (
        derivation.results["influence"].forces,
        derivation.findings["influence"].states,
    )
    rows = [[in_full(column.forces[key]) for column in columns.values()] for key in elastic]
    return Influence(
        forces=tuple(elastic),
        matrix=sympy.ImmutableMatrix(rows),
        elastic=sympy.ImmutableMatrix(list(map(in_full, elastic.values()))),
        conditions=tuple(map(in_full, derivation.conditions)),
    )


def _columns(model: Model, write: Writer) -> Derivation:
    melan = Melan(model, write.field)
    forms = {site.force_name: site.force for site in melan.statics.sites}
    if not forms:
        raise InputError("[members]: no bar and no end of a beam can yield, so there is no matrix")
    columns = {}
    for name, form in forms.items():
        # A force's form in the stresses is also its unit deformation, by virtual work.
        action = Action("plastic", name)
        melan.elastic.dislocations[action] = {
            Effect(*key[:3]): x for key, x in combined((-1, form)).items()
        }
        columns[name] = State({}, {key: write(melan.effect(f, action)) for key, f in forms.items()})
    loads = {DEAD: 1} | {Action("load", v.name): v for v in model.load_variables}
    elastic = {
        key: sympy.Add(*(write(melan.effect(form, load)) * size for load, size in loads.items()))
        for key, form in forms.items()
    }
    finding = Finding(title="Influence matrix", states=columns)
    return concluded(write, model, "influence", State({}, elastic), finding)

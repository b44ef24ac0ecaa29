"""A design as a linear programme: the weight, and the statics of each load case."""

from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

import sympy

from symplast.algebra.exact import Exact
from symplast.algebra.field import Field
from symplast.engines.direct.programme import ONE, Form, Programme, combined
from symplast.engines.direct.statics import Statics
from symplast.errors import InputError, OutOfReach
from symplast.model import Design, Model
from symplast.model.validation.analyses import STRENGTHS


class Floor(NamedTuple):
    """Names the constraint that an unknown is not negative. It belongs to no case."""

    unknown: sympy.Symbol
    case: None = None


class Problem:
    """`sizes` has, for each member to be designed, what it weighs per length, as a form.

    That is the part of its plastic moment or area that holds unknowns. An unknown that is in
    neither counts as it stands in `Nt`, or else in `Nc`. Cases are numbered from 1.
    """

    def __init__(self, model: Model, design: Design, field: Field) -> None:
        self.model, self.field, self.unknowns = model, field, model.unknowns
        self.statics = statics = Statics(model, field, self.unknowns)
        sizes = {name: self._size(name) for name in sorted(model.members)}
        self.sizes = {name: size for name, size in sizes.items() if size}
        self.weight = combined(*((statics.axes[n].length, x) for n, x in self.sizes.items()))
        self.loadings = {
            number: statics.loading({str(v): {ONE: field.read(x)} for v, x in case.items()})
            for number, case in enumerate(design.cases or [{}], 1)
        }
        self._refuse_idle_unknowns()

    def programme(self) -> Programme:
        objective = {unknown: -self.weight[unknown] for unknown in self.unknowns}
        programme = self.statics.programme(objective, self.loadings)
        floors = {Floor(unknown): {unknown: self.field.one} for unknown in self.unknowns}
        return replace(programme, inequalities={**programme.inequalities, **floors})

    def _size(self, name: str) -> Form:
        size: dict[sympy.Symbol, Exact] = {}
        for key in STRENGTHS:
            formula = getattr(self.model.members[name], key, None)
            if formula is not None and formula.has(*self.unknowns):
                size = {**self._multiples(f"[members] {name}, {key}", formula), **size}
        return size

    def _multiples(self, place: str, formula: sympy.Expr) -> Mapping[sympy.Symbol, Exact]:
        """With none of them negative, a member is never the weaker for being heavier."""
        slopes = {x: formula.diff(x) for x in self.unknowns if formula.has(x)}
        if any(slope.has(*self.unknowns) for slope in slopes.values()):
            raise InputError(f"{place}: {formula} is not linear in the unknowns")
        multiples = {x: c for x, slope in slopes.items() if (c := self.field.read(slope))}
        given = self.field.read(formula.xreplace(dict.fromkeys(slopes, sympy.S.Zero)))
        if given.sign < 0 or any(c.sign < 0 for c in multiples.values()):
            raise OutOfReach(
                f"{place}: {formula} has a negative term at the sample; a size must be a sum of "
                "positive multiples of the unknowns, and maybe of a given part"
            )
        self.field.require(given)
        for multiple in multiples.values():
            self.field.require(multiple, strict=True)
        return multiples

    def _refuse_idle_unknowns(self) -> None:
        sites = [*self.statics.sites, *self.statics.insides.values()]
        used = {key for site in sites for form in site.strengths.values() for key in form}
        for unknown in self.unknowns:
            if unknown not in used:
                raise InputError(
                    f"[design] unknowns: no strength grows with {unknown}; an area counts only in "
                    "a bar whose material has a yield stress, and not where Nt and Nc replace that"
                )

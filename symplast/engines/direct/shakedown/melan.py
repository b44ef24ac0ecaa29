"""Melan's theorem as a programme: one self-stress keeps all the elastic forces within yield."""

from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

from symplast.algebra.exact import Exact
from symplast.algebra.field import Field
from symplast.engines.direct.programme import ONE, Form, Key, Parabola, Programme, combined
from symplast.engines.direct.shakedown.envelope import (
    Corner,
    all_corners,
    worst_along_beam,
    worst_at_section,
)
from symplast.engines.direct.statics import Site, Statics, Stress, Yield, scale_of
from symplast.engines.hinges.elastic import Elastic
from symplast.engines.hinges.superposition import DEAD, Action, Effect
from symplast.errors import OutOfReach
from symplast.model import Bar, Beam, ElasticPlastic, Model, Multilinear, RigidPlastic, SectionBeam

# The lower and the upper end for each load variable, as forms in the variables of a programme.
Box = Mapping[str, tuple[Form, Form]]


class Back(NamedTuple):
    """A variable: the force by which kinematic hardening has moved a bar's elastic range."""

    member: str


def elastic_solution(model: Model, field: Field) -> Elastic:
    """Raises `OutOfReach` for a member without an elastic range that ends in one point."""
    for name, member in model.members.items():
        if isinstance(member, SectionBeam):
            cause = "its section yields fibre by fibre; give it EI and Mp"
        elif not isinstance(member, Bar):
            continue
        elif isinstance(member.material, RigidPlastic):
            cause = "a rigid-plastic bar has no elastic forces; give its material a modulus E"
        elif not isinstance(member.material, ElasticPlastic | Multilinear):
            cause = "its law is curved; give it a bilinear or multilinear material"
        else:
            continue
        raise OutOfReach(f"[members] {name}: {cause}")
    return Elastic(model, field)


class Melan:
    """The stresses of `statics` are the residual ones. The case of a `Yield` is its `Corner`.

    `sites` are those that limit shakedown. A bar that hardens kinematically does so by its elastic
    range alone, which is moved by its entry in `backs`. The bars in `isotropic` do not at all.
    """

    def __init__(self, model: Model, field: Field) -> None:
        self.field, self.elastic = field, elastic_solution(model, field)
        self.statics = Statics(model, field)
        self.sites: list[Site] = []
        self.first_yield: list[Site] = []
        self.backs: list[Back] = []
        self.isotropic: list[str] = []
        self._moduli: dict[str, Exact] = {}
        for site in self.statics.sites:
            self._add(site)

    def _add(self, site: Site) -> None:
        field, bar, first = self.field, self.statics.model.members[site.member], site
        law = bar.material if isinstance(bar, Bar) else None
        slopes = []
        if isinstance(bar, Bar) and isinstance(law, Multilinear):
            strength = {ONE: field.read(bar.area * law.corners[0][0])}
            first = replace(site, strengths=dict.fromkeys((1, -1), strength))
            slopes = [field.read(slope) for _, slope in law.corners]
            for stress, _ in law.corners[1:]:
                field.require(field.read(stress - law.corners[0][0]), strict=True)
        elif isinstance(law, ElasticPlastic):
            slopes = [field.read(law.Et)]
        self.first_yield.append(first)
        for slope in filter(None, slopes):
            field.require(slope, strict=True)
        if not (slopes and slopes[-1]):
            self.sites.append(site)
        if not any(slopes):
            return
        if isinstance(law, ElasticPlastic) and law.hardening == "isotropic":
            self.isotropic.append(site.member)
            return
        self.backs.append(back := Back(site.member))
        self.sites.append(replace(first, force={**site.force, back: -field.one}))
        if isinstance(bar, Bar) and isinstance(law, ElasticPlastic):
            field.require(drop := field.read(law.E - law.Et), strict=True)
            self._moduli[site.member] = field.read(bar.area * law.E * law.Et) / drop

    def effect(self, form: Form, action: Action) -> Exact:
        """What a unit of a load adds to a form in the stresses, if all stays elastic."""
        response, total = self.elastic.response(action), self.field.zero
        for key, coefficient in form.items():
            if isinstance(key, Stress) and (force := response.get(Effect(*key[:3]))):
                total += coefficient * force
        return total

    def effects(self, form: Form, box: Box) -> dict[str, Exact]:
        """Those of the load variables that have any."""
        return {name: x for name in box if (x := self.effect(form, Action("load", name)))}

    def loaded(self, form: Form, box: Box, corner: Corner) -> Form:
        """The form with the elastic stresses at a corner on top of the residual ones."""
        ends = dict(corner)
        live = ((x, box[name][ends.get(name, 0)]) for name, x in self.effects(form, box).items())
        total = combined((1, form), (1, {ONE: self.effect(form, DEAD)}), *live)
        return {key: x for key, x in total.items() if not _is_sag(key)}

    def programme(self, maximise: Form, box: Box, *, ordered: bool) -> Programme:
        """If the ends of the ranges are `ordered`, only the worst corners need constraints."""
        equations = {**self.statics.equations(), **self._compatibility()}
        return replace(
            self._limits(self.sites, box, ordered), maximise=maximise, equations=equations
        )

    def elastic_programme(self, values: Mapping[str, Form]) -> Programme:
        """Nothing yields at these values of the load variables, with no residual stress."""
        box = {name: (form, form) for name, form in values.items()}
        stresses = [key for form in self.statics.forces().values() for key in form]
        equations = {key: {key: self.field.one} for key in stresses}
        return replace(self._limits(self.first_yield, box, ordered=False), equations=equations)

    def _limits(self, sites: list[Site], box: Box, ordered: bool) -> Programme:
        varying = {
            name: ends for name, ends in box.items() if combined((1, ends[0]), (-1, ends[1]))
        }
        inequalities: dict[Key, Form] = {}
        parabolas: dict[Key, Parabola] = {}
        for site in sites:
            for sign, strength in site.strengths.items():
                slack = combined((1, strength), (-sign, site.force))
                effects = self.effects(slack, varying)
                corners = worst_at_section(self.field, effects) if ordered else all_corners(effects)
                for corner in corners:
                    inequalities[Yield(site, sign, corner)] = self.loaded(slack, box, corner)
        for name, site in self.statics.insides.items():
            sag = {Stress("m", name): self.field.one}
            for sign in (1, -1) if self.effects(sag, box) or self.effect(sag, DEAD) else ():
                forms = list(vars(self.statics.parabola(name, sign, sag)).values())
                for corner in self._along(name, forms, varying, ordered):
                    parabola = Parabola(*(self.loaded(form, box, corner) for form in forms))
                    if parabola.k:
                        parabolas[Yield(site, sign, corner)] = parabola
        scales = {name: scale_of(name) for name in (*inequalities, *parabolas)}
        return Programme(inequalities=inequalities, parabolas=parabolas, scales=scales)

    def _along(self, beam: str, forms: list[Form], box: Box, ordered: bool) -> list[Corner]:
        tables = [self.effects(form, box) for form in forms]
        names = [name for name in box if any(name in table for table in tables)]
        if not ordered:
            return all_corners(names)
        effects = {name: [table.get(name, self.field.zero) for table in tables] for name in names}
        return worst_along_beam(self.field, beam, effects)

    def _compatibility(self) -> dict[Key, Form]:
        """Tie the back forces of bilinear bars to the plastic strains that leave the self-stress.

        The theorem needs only the difference of the two. This chooses a pair that can really occur.
        A member that is free to flow needs no equation.
        """
        if not self._moduli:
            return {}
        elastic, equations = self.elastic, dict[Key, Form]()
        yielding = {site.member for site in self.statics.sites} - self._moduli.keys()
        rows = elastic.equations[len(elastic.freedoms) :]
        for force, row in zip(elastic.strains, rows, strict=True):
            beam = isinstance(elastic.model.members[force.name], Beam)
            if force.name in yielding and not (beam and force.kind == "N"):
                continue
            form: dict[Key, Exact] = {
                Stress(*key) if isinstance(key, Effect) and key in elastic.strains else key: x
                for key, x in row.items()
            }
            if modulus := self._moduli.get(force.name):
                form[Back(force.name)] = -(elastic.axes[force.name].length ** 2) / modulus
            equations[force] = form
        return equations


def _is_sag(key: Key) -> bool:
    """The midspan moment of a beam's own load has no residual part."""
    return isinstance(key, Stress) and key.kind == "m"

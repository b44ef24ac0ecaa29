"""The places that can yield, and their constraints in a programme."""

from collections import defaultdict
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import NamedTuple

import sympy

from symplast.algebra.field import Field
from symplast.engines.direct.programme import ONE, Form, Key, Parabola, Programme, combined
from symplast.engines.direct.programme.problem import is_constant
from symplast.engines.direct.statics.equilibrium import Equilibrium, Loading, in_case
from symplast.engines.direct.statics.strengths import bar_strengths, plastic_modulus, yield_stress
from symplast.errors import InputError
from symplast.model import Bar, Beam, Force, Model, SectionBeam


@dataclass(frozen=True, eq=False, kw_only=True)
class Site:
    """A "bar", the "end" of a beam (or two equally strong ends that meet), or a beam's "inside".

    `name` and `force_name` are keys of a `State`, and `label` is for sentences: "at B". `force` is
    a form in the stresses of the case None; an inside has none. `strengths` has the magnitudes for
    each sign in which it can yield, as forms in `ONE` and the unknowns.
    """

    kind: str
    member: str
    name: str
    label: str
    force_name: str
    force: Form
    strengths: Mapping[int, Form]


class Yield(NamedTuple):
    """Names a constraint. Its multiplier is the size of the elongation or the rotation there."""

    site: Site
    sign: int
    case: Key = None


class Statics(Equilibrium):
    """Equilibrium and the `sites`. The symbols in `unknowns` are variables of the programmes.

    Strengths must be linear in them. Hardening is left out. A member with a section has its
    plastic moment, which is right only without axial force: see `refuse_interaction`.
    """

    def __init__(self, model: Model, field: Field, unknowns: Collection[sympy.Symbol] = ()) -> None:
        super().__init__(model, field)
        self.unknowns = list(unknowns)
        self.sites: list[Site] = []
        self.moments: dict[str, Form] = {}
        self._strengths: dict[sympy.Expr, Form] = {}
        for name, member in sorted(model.members.items()):
            if isinstance(member, Bar):
                self._add_bar(name, member)
            elif isinstance(member, Beam) and member.Mp is not None:
                self.moments[name] = self._strength(name, member.Mp, strict=True)
            elif isinstance(member, SectionBeam):
                stress = yield_stress(name, member.material)
                if stress is not None:
                    modulus = plastic_modulus(field, member.section)
                    self.moments[name] = combined(
                        (modulus, self._strength(name, stress, strict=True))
                    )
        self._add_ends()
        self.insides = {
            name: Site(
                kind="inside",
                member=name,
                name=f"theta_p({name})",
                label=f"inside {name}",
                force_name=f"M({name})",
                force={},
                strengths=dict.fromkeys((1, -1), strength),
            )
            for name, strength in self.moments.items()
        }

    def _strength(self, name: str, formula: sympy.Expr, *, strict: bool) -> Form:
        if formula not in self._strengths:
            slopes = {unknown: formula.diff(unknown) for unknown in self.unknowns}
            if any(slope.has(*self.unknowns) for slope in slopes.values()):
                raise InputError(f"[members] {name}: {formula} is not linear in the unknowns")
            parts = {ONE: formula.xreplace(dict.fromkeys(self.unknowns, sympy.S.Zero)), **slopes}
            form = {key: x for key, part in parts.items() if (x := self.field.read(part))}
            if [*form] == [ONE]:
                self.field.require(form[ONE], strict=strict)
            self._strengths[formula] = form
        return self._strengths[formula]

    def _add_bar(self, name: str, bar: Bar) -> None:
        if given := bar_strengths(name, bar):
            site = Site(
                kind="bar",
                member=name,
                name=f"epsilon_p({name})",
                label=name,
                force_name=f"N({name})",
                force=self.axial(name),
                strengths={s: self._strength(name, x, strict=False) for s, x in given.items()},
            )
            self.sites.append(site)

    def _add_ends(self) -> None:
        joints: dict[str, list[str]] = defaultdict(list)
        for (way, node), resultant in sorted(self.resultants.items()):
            joints[node] += [stress.member for stress in resultant if way == "rz"]
        twisted = {
            load.node for load in self.model.loads if isinstance(load, Force) and load.Mz != 0
        }
        for node, members in joints.items():
            groups = [[name] for name in members if name in self.moments]
            plain = node not in twisted and "rz" not in self.model.supports.get(node, ())
            if plain and len(groups) == len(members) == 2:
                first, second = (self.moments[name] for name in members)
                groups = groups if combined((1, first), (-1, second)) else [members]
            for name, *others in groups:
                site = Site(
                    kind="end",
                    member=name,
                    name=f"theta_p({', '.join([name, node, *others])})",
                    label=f"at {node}" + f" in {name}" * (len(members) > 1 + len(others)),
                    force_name=f"M({name}, {node})",
                    force=self.moment(name, node),
                    strengths=dict.fromkeys((1, -1), self.moments[name]),
                )
                self.sites.append(site)

    def parabola(self, member: str, sign: int, sag: Form, case: Key = None) -> Parabola:
        """The plastic moment less `sign` times the moment along a beam under uniform load."""
        beam, strength = self.model.members[member], self.moments[member]
        a, b = (
            combined((1, strength), (-sign, self.moment(member, node, case)))
            for node in (beam.first, beam.second)
        )
        return Parabola(a, b, combined((4 * sign, sag)))

    def programme(self, maximise: Form, loadings: Mapping[Key, Loading]) -> Programme:
        """Each case in equilibrium with its loading, and nowhere beyond the strength."""
        equations: dict[Key, Form] = {}
        inequalities: dict[Key, Form] = {}
        parabolas: dict[Key, Parabola] = {}
        for case, loading in loadings.items():
            equations |= self.equations(loading, case)
            for site in self.sites:
                for sign, strength in site.strengths.items():
                    slack = combined((1, strength), (-sign, in_case(site.force, case)))
                    inequalities[Yield(site, sign, case)] = slack
            for name in (name for name in loading.sags if name in self.moments):
                for sign in (1, -1):
                    parabola = self.parabola(name, sign, loading.sags[name], case)
                    parabolas[Yield(self.insides[name], sign, case)] = parabola
        return Programme(
            maximise=maximise,
            equations=equations,
            inequalities=inequalities,
            parabolas=parabolas,
            scales=_commensurate([*inequalities, *parabolas]),
        )


def scale_of(name: Yield) -> Form:
    """The strength, or that of the other sign where there is none, as in a cable."""
    strengths = name.site.strengths
    return strengths[name.sign] or strengths.get(-name.sign, {})


def _commensurate(names: list[Yield]) -> dict[Key, Form]:
    """Scales near the strengths, as whole fractions of the greatest of their kind.

    Slacks in fixed ratios keep the forces, and so the conditions, linear in the strengths.
    """
    scales: dict[Key, Form] = {name: scale_of(name) for name in names}
    for bars in (True, False):
        given = {
            name: form[ONE]
            for name, form in scales.items()
            if form and is_constant(form) and (name.site.kind == "bar") == bars
        }
        distinct = {id(x): x for x in given.values()}
        if distinct:
            top = max(distinct.values(), key=lambda x: x.value.mid())
            parts = {k: top / int(float(top.value / x.value) + 1e-9) for k, x in distinct.items()}
            scales |= {name: {ONE: parts[id(x)]} for name, x in given.items()}
    return scales

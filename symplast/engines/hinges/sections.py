"""The places that can yield, with their yield conditions and flow rules."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, replace

from symplast.algebra.exact import Exact
from symplast.algebra.field import Field
from symplast.algebra.relations import simplest
from symplast.engines.hinges.elastic import Elastic
from symplast.engines.hinges.superposition import ONE, Action, Effect, Form, Snapshot, combined
from symplast.model import Bar, Beam, ElasticPlastic, Force, Multilinear, RigidPlastic

# The position of a hinge gets a name if it has more terms, since it enters all that follows.
MOST_TERMS = 16


@dataclass(frozen=True, eq=False, kw_only=True)
class Section:
    """A bar, a beam end, two equal ends at a joint, or the inside of a beam.

    `name` and `force_name` are keys of a `State`. The sum of `weight*rate**2` is least for the
    plastic rates that are taken where they are not unique. A multilinear bar is one section for
    each `corner` of its law, and its `whole` adds up their deformations.
    """

    name: str
    label: str
    deformation: Form
    force_name: str = ""
    force: Form
    ends: tuple[Effect, ...] = ()
    weight: Exact
    corner: int = 0
    whole: "Section | None" = None


@dataclass(frozen=True, eq=False, kw_only=True)
class Surface:
    """One yield condition, `slack >= 0`. A unit of flow on it adds `flow` to the state.

    The slack is work-conjugate to the flow, so the matrix of slacks under flows is symmetric.
    `amount` measures the flow so far. `strength` is the force that it allows, with its sign.
    """

    section: Section
    sign: int
    slack: Form
    flow: Snapshot
    amount: Form
    strength: Form

    @property
    def identity(self) -> tuple[str, int]:
        return self.section.name, self.sign


@dataclass(frozen=True, eq=False, kw_only=True)
class Hinge(Surface):
    """The yield condition at the peak of the moment, a fraction `position` along a span."""

    span: "Span"
    position: Exact

    @property
    def end(self) -> Effect | None:
        """The end of the beam that it lies on, if any."""
        if self.position and 1 - self.position:
            return None
        return self.span.ends[bool(self.position)]


@dataclass(frozen=True, eq=False, kw_only=True)
class Span:
    """The inside of a beam under uniform load, bent to one side.

    With the slacks `a` and `b` at its ends, the slack at a fraction x of its length is
    a*(1 - x) + b*x - k*x*(1 - x). That is nowhere negative if k <= (sqrt(a) + sqrt(b))**2.
    """

    field: Field
    member: str
    section: Section
    sign: int
    a: Form
    b: Form
    k: Form
    strength: Form
    ends: tuple[Effect, Effect]
    modes: tuple[Action, Action]

    def slacks(self, state: Snapshot) -> tuple[Exact, Exact, Exact]:
        return state(self.a), state(self.b), state(self.k)

    def hinge(self, state: Snapshot) -> Hinge | None:
        """The hinge at the peak of the moment, if that is at yield. It may lie on an end."""
        a, b, k = self.slacks(state)
        excess = k.value - a.value - b.value
        if k.sign <= 0 or excess < 0 or not (excess**2 - 4 * a.value * b.value).contains(0):
            return None
        x = self.field.abbreviated(simplest((k + a - b) / (2 * k)), "xi", MOST_TERMS)
        return Hinge(
            section=self.section,
            sign=self.sign,
            slack=combined((1 - x, self.a), (x, self.b), (x * (x - 1), self.k)),
            flow=state.like({self.modes[0]: (1 - x) * self.sign, self.modes[1]: x * self.sign}),
            amount=combined((self.sign, self.section.deformation)),
            strength=self.strength,
            span=self,
            position=x,
        )

    def shear(self, position: Exact) -> Form:
        """The slope of the slack at a position. It is zero where the moment peaks."""
        return combined((-1, self.a), (1, self.b), (2 * position - 1, self.k))


def yield_conditions(elastic: Elastic) -> tuple[list[Surface], list[Span]]:
    """Find what can yield, and tell `elastic` what each plastic deformation does."""
    model, field = elastic.model, elastic.field
    surfaces, spans, strengths = list[Surface](), list[Span](), dict[str, Exact]()
    loads = [Action("dead"), *(Action("load", v.name) for v in model.load_variables)]
    for name, member in sorted(model.members.items()):
        if isinstance(member, Bar):
            surfaces += _bar(elastic, name, member)
        elif isinstance(member, Beam) and member.Mp is not None:
            strengths[name] = field.read(member.Mp)
            field.require(strengths[name], strict=True)
            if any(elastic.response(load).get(Effect("m", name)) for load in loads):
                spans += _spans(elastic, name, member, strengths[name])
    joints = defaultdict(list)
    for end in (force for force in elastic.strains if force.kind == "M"):
        joints[end.node].append(end)
    twisted = {load.node for load in model.loads if isinstance(load, Force) and load.Mz != 0}
    for node, ends in sorted(joints.items()):
        plastic = [end for end in ends if end.name in strengths]
        plain = len(ends) == 2 and node not in twisted and Effect("rz", node) not in elastic.held
        if plain and plastic == ends and not strengths[ends[0].name] - strengths[ends[1].name]:
            surfaces += _hinge(elastic, tuple(ends), strengths[ends[0].name])
        else:
            for end in plastic:
                surfaces += _hinge(elastic, (end,), strengths[end.name])
    return surfaces, spans


def _bar(elastic: Elastic, name: str, bar: Bar) -> list[Surface]:
    field, law = elastic.field, bar.material
    mode = Action("plastic", f"epsilon_p({name})")
    section = Section(
        name=mode.name,
        label=name,
        deformation={mode: field.one, Action("reverse", name): -field.one},
        force_name=f"N({name})",
        force={Effect("N", name): elastic.axes[name].length},
        weight=field.one,
    )
    if isinstance(law, Multilinear):
        return _corners(elastic, section, field.read(bar.area), law)
    assert isinstance(law, ElasticPlastic | RigidPlastic)
    hardening = field.read(law.Et)
    field.require(hardening)
    if isinstance(law, ElasticPlastic):
        hardening = _plastic_modulus(field, field.read(law.E), hardening)
    plain = None if law.yield_stress is None else bar.area * law.yield_stress
    given = {1: plain if bar.Nt is None else bar.Nt, -1: plain if bar.Nc is None else bar.Nc}
    return _slider(
        elastic,
        section,
        {sign: field.read(force) for sign, force in given.items() if force is not None},
        field.read(bar.area) * hardening,
        isotropic=law.hardening == "isotropic" and bool(hardening),
    )


def _corners(elastic: Elastic, bar: Section, area: Exact, law: Multilinear) -> list[Surface]:
    """Kinematic sliders in series, one for each corner, reverse by Masing's rule and remember."""
    field, count = elastic.field, len(law.corners)
    names = [f"epsilon_p({bar.label}, {k + 1})" for k in range(count)] if count > 1 else [bar.name]
    whole = replace(bar, deformation={Action("plastic", name): field.one for name in names})
    surfaces, last_stress, last_slope = [], field.zero, field.read(law.E)
    for corner, (name, pair) in enumerate(zip(names, law.corners, strict=True), 1):
        stress, slope = map(field.read, pair)
        field.require(stress - last_stress, strict=True)
        field.require(slope)
        deformation: Form = {Action("plastic", name): field.one}
        section = replace(bar, name=name, deformation=deformation, corner=corner, whole=whole)
        hardening = area * _plastic_modulus(field, last_slope, slope)
        surfaces += _slider(elastic, section, dict.fromkeys((1, -1), area * stress), hardening)
        last_stress, last_slope = stress, slope
    return surfaces


def _plastic_modulus(field: Field, before: Exact, after: Exact) -> Exact:
    """The slope of the slider that, in series, lowers one slope to the next."""
    field.require(before - after, strict=True)
    return before * after / (before - after)


def _slider(
    elastic: Elastic,
    section: Section,
    strengths: Mapping[int, Exact],
    hardening: Exact,
    *,
    isotropic: bool = False,
) -> list[Surface]:
    """Isotropic hardening remembers the flow each way; kinematic, only their difference."""
    field, length = elastic.field, elastic.axes[section.label].length
    stretch, shorten = Action("plastic", section.name), Action("reverse", section.label)
    axial = Effect("N", section.label)
    elastic.dislocations |= {stretch: {axial: length**2}, shorten: {axial: -(length**2)}}
    surfaces = []
    for sign, initial in strengths.items():
        field.require(initial)
        mode, step = (shorten, 1) if isotropic and sign < 0 else (stretch, sign)
        growth: Form = {stretch: hardening * sign}
        if isotropic:
            growth = {stretch: hardening, shorten: hardening}
        strength = combined((sign, {ONE: initial}), (sign, growth))
        surfaces.append(
            Surface(
                section=section,
                sign=sign,
                slack=combined((length * sign, strength), (-length * sign, section.force)),
                flow=elastic.snapshot({mode: field.integer(step)}),
                amount={mode: field.integer(step)},
                strength=strength,
            )
        )
    return surfaces


def _hinge(elastic: Elastic, ends: tuple[Effect, ...], strength: Exact) -> list[Surface]:
    """Two equal ends at a joint carry one moment. They are one hinge, and share its rotation."""
    field, (first, *others) = elastic.field, ends
    mode = Action(
        "plastic", f"theta_p({', '.join([first.name, first.node, *(e.name for e in others)])})"
    )
    sides = [elastic.strains[end][Effect("rz", end.node)] for end in ends]
    shares = [field.one, *(-sides[0] * side for side in sides[1:])]
    elastic.dislocations[mode] = {
        e: share / len(ends) for e, share in zip(ends, shares, strict=True)
    }
    alone = len(ends) == sum(f.kind == "M" and f.node == first.node for f in elastic.strains)
    section = Section(
        name=mode.name,
        label=f"at {first.node}" if alone else f"at {first.node} in {first.name}",
        deformation={mode: field.one},
        force_name=f"M({first.name}, {first.node})",
        force={first: field.one},
        ends=ends,
        weight=field.one / len(ends),
    )
    return [
        Surface(
            section=section,
            sign=sign,
            slack={ONE: strength, first: field.integer(-sign)},
            flow=elastic.snapshot({mode: field.integer(sign)}),
            amount={mode: field.integer(sign)},
            strength={ONE: strength * sign},
        )
        for sign in (1, -1)
    ]


def _spans(elastic: Elastic, name: str, beam: Beam, strength: Exact) -> list[Span]:
    """Plastic rotation inside a beam acts on the rest only through its share at each end."""
    field = elastic.field
    ends = Effect("M", name, beam.first), Effect("M", name, beam.second)
    modes = Action("first end", name), Action("second end", name)
    for mode, end in zip(modes, ends, strict=True):
        elastic.dislocations[mode] = {end: field.one} if end in elastic.strains else {}
    section = Section(
        name=f"theta_p({name})",
        label=f"inside {name}",
        deformation=dict.fromkeys(modes, field.one),
        force_name=f"M({name})",
        force={},
        weight=field.one,
    )
    return [
        Span(
            field=field,
            member=name,
            section=section,
            sign=sign,
            a={ONE: strength, ends[0]: field.integer(-sign)},
            b={ONE: strength, ends[1]: field.integer(-sign)},
            k={Effect("m", name): field.integer(4 * sign)},
            strength={ONE: strength * sign},
            ends=ends,
            modes=modes,
        )
        for sign in (1, -1)
    ]

"""From a model to its three domains, with what happens on each edge."""

from collections.abc import Iterator, Mapping
from functools import partial

import sympy

from symplast.algebra.conditions import Either
from symplast.algebra.tidy import Writer
from symplast.derivation import Derivation, Equation, State, Step
from symplast.derivation.findings import Finding, Mechanism, Polygon
from symplast.engines.direct.domain.outline import Edge, Hopeless, NoPolygon, Outline
from symplast.engines.direct.programme import Programme, certify, concluded, derived
from symplast.engines.direct.shakedown.derivation import hardening_notes
from symplast.engines.direct.shakedown.failure import Failure
from symplast.engines.direct.shakedown.melan import Box, Melan
from symplast.engines.direct.statics import Statics, left_out, refuse_interaction
from symplast.errors import InputError, OutOfReach
from symplast.model import Model, SafeDomain, SectionBeam

SAFE, SHAKEDOWN, ELASTIC = DOMAINS = "safe domain", "shakedown domain", "elastic domain"
MEANINGS = {
    SAFE: "The structure carries any loads inside the safe domain, and none outside.",
    SHAKEDOWN: "A point lies in the shakedown domain if the structure shakes down when each load "
    "varies freely between zero and its value there.",
    ELASTIC: "Within the elastic domain, a structure without residual forces does not yield.",
}
BOUNDS = (
    "At each corner of the safe domain, forces exist that are in equilibrium and within yield. So "
    "they do all over the polygon, since yield conditions are convex. Each edge is the work "
    "equation of its mechanism, beyond which no such forces exist. In the order of the edges:"
)


class _LeftOut(Exception):
    def __init__(self, name: str, reason: Exception) -> None:
        self.name, self.reason = name, reason


def derive(model: Model, analysis: SafeDomain) -> Derivation:
    """Raises an error if the safe domain is no polygon. Any other that is none gets a note.

    After such a find the derivation starts again, so that it leaves no conditions behind.
    """
    missing: dict[str, Exception] = {}
    while len(missing) < len(DOMAINS):
        try:
            derivation = derived(model, partial(_build, model, analysis, missing))
        except _LeftOut as case:
            missing[case.name] = case.reason
            continue
        if SAFE in missing:
            raise OutOfReach(_obstacle(analysis, missing[SAFE]), derivation)
        return derivation
    error = InputError if isinstance(missing[SAFE], Hopeless) else OutOfReach
    raise error(_obstacle(analysis, missing[SAFE]))


def _obstacle(analysis: SafeDomain, reason: Exception) -> str:
    advice = "; use point loads, or [limit] for one ratio" * (type(reason) is NoPolygon)
    x, y = analysis.variables
    return f"[domain]: the safe domain of {x} and {y} {reason}{advice}"


def _build(
    model: Model, analysis: SafeDomain, missing: Mapping[str, Exception], write: Writer
) -> Derivation:
    field, names = write.field, list(map(str, analysis.variables))
    statics, melan = Statics(model, field), None
    values = {name: {name: field.one} for name in names}
    outlines: dict[str, Outline] = {}
    if SAFE not in missing:
        loading = statics.loading(values)
        outlines[SAFE] = _outline(SAFE, write, statics.programme({}, {None: loading}), names)
        if any(isinstance(member, SectionBeam) for member in model.members.values()):
            for edge in outlines[SAFE].edges:
                refuse_interaction(statics, certify(write, edge.corner, widen=False), loading)
    for name in (name for name in (SHAKEDOWN, ELASTIC) if name not in missing):
        try:
            melan = melan or Melan(model, field)
        except OutOfReach as reason:
            raise _LeftOut(name, NoPolygon(f"needs elastic forces ({reason})")) from None
        if name == SHAKEDOWN:
            box: Box = {variable: ({}, form) for variable, form in values.items()}
            programme = melan.programme({}, box, ordered=False)
        else:
            programme = melan.elastic_programme(values)
        outlines[name] = _outline(name, write, programme, names)
    eithers: list[Either] = [x for outline in outlines.values() for x in outline.certified(write)]
    mechanisms: dict[str, Mechanism] = {}
    polygons = {
        name: Polygon(
            (names[0], names[1]),
            tuple((write(x), write(y)) for x, y in (outline.point(e.start) for e in outline.edges)),
            tuple(
                _event(write, name, Failure.of(statics, e.bound), mechanisms) for e in outline.edges
            ),
        )
        for name, outline in outlines.items()
    }
    edges = outlines[SAFE].edges if SAFE in outlines else []
    works = tuple(_work(write, statics, analysis, edge) for edge in edges)
    finding = Finding(
        title="Load domains",
        verdict=" ".join(MEANINGS[name] for name in polygons),
        steps=(Step(BOUNDS, works),) if works else (),
        mechanisms=mechanisms,
        polygons=polygons,
    )
    notes = list(_notes(model, missing, melan))
    return concluded(write, model, analysis.key, State({}), finding, eithers=eithers, notes=notes)


def _outline(name: str, write: Writer, programme: Programme, variables: list[str]) -> Outline:
    try:
        return Outline(write.field, programme, variables)
    except NoPolygon as reason:
        raise _LeftOut(name, reason) from None


def _event(write: Writer, domain: str, failure: Failure, mechanisms: dict[str, Mechanism]) -> str:
    """What happens on an edge. A safe one adds its mechanism, unless that is there reversed."""
    if domain != SAFE:
        return f"{failure.mode if domain == SHAKEDOWN else 'first yield'}: {failure.places()}"
    motion = failure.motion(write)
    for name, other in mechanisms.items():
        if motion.positions == other.positions and motion.flows == {
            k: -x for k, x in other.flows.items()
        }:
            return f"{name} reversed: {failure.places()}"
    mechanisms[name := f"mechanism {len(mechanisms) + 1}"] = motion
    return f"{name}: {failure.places()}"


def _work(write: Writer, statics: Statics, analysis: SafeDomain, edge: Edge) -> Equation:
    """The work of the two loads, and the dissipation less the work of the dead load."""
    bound, scale = edge.bound, Failure.of(statics, edge.bound).scale
    terms = (write(x * scale) * v for x, v in zip(edge.normal, analysis.variables, strict=True))
    return Equation(sympy.Add(*terms), write(bound.value * scale))


def _notes(model: Model, missing: Mapping[str, Exception], melan: Melan | None) -> Iterator[str]:
    for reason in dict.fromkeys(map(str, missing.values())):
        names = [name for name, other in missing.items() if str(other) == reason]
        yield f"No {' or '.join(names)} is given: {'each' if names[1:] else 'it'} {reason}."
    if SAFE not in missing:
        yield from left_out(model, SAFE)
    if melan and SHAKEDOWN not in missing:
        yield from hardening_notes(melan)

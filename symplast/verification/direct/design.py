"""A design against pushovers, and its weight against a bound from the solver's own kinematics.

The pushovers show that the design is safe, with nothing to spare. So is many a heavier one. But any
motion that the solver's assembly accepts bounds the weight of all safe designs from below, whoever
proposed it, and only a lightest design meets such a bound.
"""

from collections.abc import Iterator, Mapping
from dataclasses import fields, replace

import sympy

from symplast.derivation import Derivation
from symplast.export.python import Emitted
from symplast.incremental import simulate
from symplast.incremental.assembly import Assembly
from symplast.incremental.sampling import Sample
from symplast.model import (
    Bar,
    Beam,
    Design,
    ElasticPlastic,
    Force,
    Limit,
    Member,
    Model,
    UniformLoad,
)
from symplast.model.analyses import WEIGHT
from symplast.model.history import Name
from symplast.model.quantities import Quantity
from symplast.verification.direct import Tally
from symplast.verification.direct.limit import APPROACHED, TOLERANCE, Proof, perfectly_plastic

PUSHOVER, LEAST = "design, pushover", "design, least weight"
# The solver needs a plastic moment. One that is zero gets this share of the moment of the loads.
TRACE = 1e-13

Sizes = Mapping[sympy.Symbol, float]


def check(derivation: Derivation, emitted: Emitted, model: Model, analysis: Design) -> Tally:
    tally = Tally(derivation, model)
    answer = emitted("results", at=tally.at)["design"]
    tables = emitted("findings", at=tally.at)["design"]
    sizes = {x: float(answer[x.name]) for x in model.unknowns}
    costs = _costs(model)
    weight = sum(costs[x] * abs(size) for x, size in sizes.items())
    tally.compare(LEAST, "the weight", answer[WEIGHT], weight, TOLERANCE)
    if tally.failures:
        return tally
    dissipated = dict.fromkeys(sizes, 0.0)
    for number, case in enumerate(analysis.cases or [{}], 1):
        suffix = f" in case {number}" * (len(analysis.cases) > 1)
        if (ideal := _loaded(model, case, max(sizes.values()) or 1.0)) is None:
            continue
        forces, motion = (
            {key: float(x) for key, x in tables[kind].get(name + suffix, {}).items()}
            for kind, name in (("states", "admissible forces"), ("mechanisms", "Foulkes mechanism"))
        )
        rates = _dissipation(ideal, motion, sizes)
        governs = sum(rates[x] * sizes[x] for x in sizes) > TOLERANCE * weight
        designed = _designed(ideal, sizes)
        _push(tally, designed, governs, suffix)
        found = Tally(derivation, model)
        proof = Proof(designed, 1.0, found)
        proof.lower_bound(forces)
        if governs:
            proof.upper_bound(motion)
            dissipated = {x: dissipated[x] + rates[x] for x in sizes}
        _take_over(tally, found, suffix)
    # The work of the loads, less that of the given strengths, is what these sizes dissipate. Any
    # safe sizes dissipate as much, at no more than the best rate for their weight.
    best = max(dissipated[x] / costs[x] for x in sizes)
    bound = sum(dissipated[x] * sizes[x] for x in sizes) / best if best else 0.0
    what = f"the weight is {weight:.12g}, but the mechanism proves only that {bound:.12g} is needed"
    tally.record(LEAST, abs(weight - bound) / (weight or 1), TOLERANCE, what)
    return tally


def _costs(model: Model) -> dict[sympy.Symbol, float]:
    """What a unit of each unknown weighs."""
    number, costs = Sample(model).number, dict.fromkeys(model.unknowns, 0.0)
    for member in model.members.values():
        (x_1, y_1), (x_2, y_2) = model.nodes[member.first], model.nodes[member.second]
        length = abs(complex(number(x_2 - x_1), number(y_2 - y_1)))
        given = [getattr(member, key, None) for key in ("Mp", "area", "Nt", "Nc")]
        for unknown in costs:
            size = next((x for x in given if x is not None and x.has(unknown)), sympy.S.Zero)
            costs[unknown] += length * number(size.diff(unknown))
    return costs


def _loaded(model: Model, case: Mapping[Name, Quantity], size: float) -> Model | None:
    """The structure under a factor on all loads of a case, or None if it has none.

    The unknowns stay symbols, as parameters whose sample is one `size`.
    """
    taken = [*map(str, model.sample), *map(str, model.unknowns)]
    factor = sympy.Symbol(max(taken, key=len) + "_factor")
    values = {v: case.get(v, sympy.S.Zero) for v in model.load_variables}
    loads = [
        replace(x, **{f.name: factor * getattr(x, f.name).xreplace(values) for f in fields(x)[1:]})
        for x in model.loads
        if isinstance(x, Force | UniformLoad)
    ]
    if not any(getattr(x, f.name) != 0 for x in loads for f in fields(x)[1:]):
        return None
    loaded = Model(
        nodes=model.nodes,
        members=model.members,
        supports=model.supports,
        loads=loads,
        sample={**model.sample, **dict.fromkeys(model.unknowns, size)},
        analyses=[Limit(factor)],
    )
    return perfectly_plastic(loaded, factor.name)


def _strengths(member: Member) -> dict[str, sympy.Expr]:
    if isinstance(member, Bar):
        assert isinstance(member.material, ElasticPlastic)
        stress = member.material.yield_stress
        squash = None if stress is None else member.area * stress
        given = {
            key: squash if x is None else x for key, x in (("Nt", member.Nt), ("Nc", member.Nc))
        }
    else:
        given = {"Mp": member.Mp if isinstance(member, Beam) else None}
    return {key: x for key, x in given.items() if x is not None}


def _designed(ideal: Model, sizes: Sizes) -> Model:
    """All members are about equally stiff, which suits the solver and changes no collapse load."""
    assembly = Assembly(ideal, sample := Sample(ideal))
    reach = max(assembly.lengths.values())
    arms = [reach if kind in ("ux", "uy") else 1 for kind, _ in assembly.dofs]
    trace = TRACE * float(abs(assembly.loads[:, 1] * arms).max()) or TRACE
    exact = {x: sympy.Rational(size) for x, size in sizes.items()}
    members = dict(ideal.members)
    for name, member in ideal.members.items():
        strengths = {k: sample.number(x.xreplace(exact)) for k, x in _strengths(member).items()}
        if isinstance(member, Bar):
            law = ElasticPlastic(reach**-2)
            members[name] = Bar(member.first, member.second, 1, law, **strengths)
        elif isinstance(member, Beam):
            moment = max(strengths["Mp"], trace) if strengths else None
            members[name] = replace(member, EI=1, EA=None, Mp=moment)
    return replace(ideal, members=members)


def _push(tally: Tally, designed: Model, governs: bool, suffix: str) -> None:
    """The factor at collapse is 1 in a case that governs, and no less in the others."""
    run, (variable,) = simulate(designed, steps=1), designed.load_variables
    factor = float("inf") if run.collapse is None else run.points[-1][variable]
    error = abs(1 - factor) if governs else max(1 - factor, 0)
    what = f"the design collapses under {factor:.12g} times the loads{suffix}"
    tally.record(PUSHOVER, error, APPROACHED if run.asymptotic else TOLERANCE, what)


def _dissipation(ideal: Model, motion: Mapping[str, float], sizes: Sizes) -> Sizes:
    """What a unit of each unknown dissipates in a mechanism."""
    assembly = Assembly(ideal, sample := Sample(ideal))
    rates = dict.fromkeys(sizes, 0.0)
    for name, member in ideal.members.items():
        strengths = _strengths(member)
        for key, flow in _flows(assembly, name, motion):
            for unknown in rates.keys() & strengths.get(key, sympy.S.Zero).free_symbols:
                rates[unknown] += abs(flow) * sample.number(strengths[key].diff(unknown))
    return rates


def _flows(
    assembly: Assembly, name: str, motion: Mapping[str, float]
) -> Iterator[tuple[str, float]]:
    """A member's elongation and hinge rotations, each with the strength that resists it."""
    stretch = motion.get(f"epsilon_p({name})", 0.0) * assembly.lengths[name]
    yield "Nt" if stretch > 0 else "Nc", stretch
    member, places = assembly.model.members[name], [name]
    for node in (member.first, member.second):
        places += [f"{name}, {node}", *(f"{name}, {node}, {x}" for x in assembly.joints[node])]
    yield from (("Mp", motion.get(f"theta_p({place})", 0.0)) for place in places)


def _take_over(tally: Tally, found: Tally, suffix: str) -> None:
    """What the two bounds of a collapse load found, under the design's own headings."""

    def heading(where: str) -> str:
        return where.replace(Limit.key, Design.key, 1)

    for (where, tolerance), errors in found.errors.items():
        tally.errors.setdefault((heading(where), tolerance), []).extend(errors)
    tally.failures += [
        replace(failure, where=heading(failure.where) + suffix) for failure in found.failures
    ]

"""Cycle the solver through states of the loads, just below and just above a limit of shakedown."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import fields, replace
from itertools import pairwise

import sympy

from symplast.errors import InputError
from symplast.incremental import simulate
from symplast.model import Bar, ElasticPlastic, Leg, Member, Model, Multilinear
from symplast.verification.direct import Tally

Loads = Mapping[str, float]

# The relative distance of the two runs from the limit.
STEP = 1e-4
CYCLES = 6, 18, 54
# The flows of so many last cycles are judged.
KEPT = 4
# A flow has died out at this part of that above the limit, and is steady if it changes by less.
TOLERANCE = 0.01
# Flow below this part of the deformation at yield is rounding.
NOISE = 1e-9
CONFIRMED = (
    f"Cycled {STEP:.2%} below the limit of shakedown, the solver's plastic flow dies out. As far "
    "above it, the flow goes on or the structure collapses."
)
UNDECIDED = (
    "Somewhere the flow in the cycles was still fading after {} of them. There the limit of "
    "shakedown rests on the check of Melan's theorem alone."
)


def with_loads(model: Model, change: Callable[[sympy.Expr], sympy.Expr]) -> Model:
    loads = [
        replace(load, **{f.name: change(getattr(load, f.name)) for f in fields(load)[1:]})
        for load in model.loads
    ]
    return replace(model, loads=loads)


def with_dead_variable(model: Model, members: Mapping[str, Member]) -> tuple[Model, str]:
    """The bare structure with a variable on its dead load, so that all loads can rise together.

    No name of the model begins with that of the variable.
    """
    longest = max(len(symbol.name) for symbol in (*model.sample, *model.load_variables))
    dead, zeros = (
        sympy.Symbol("d" * (longest + 1)),
        dict.fromkeys(model.load_variables, sympy.S.Zero),
    )
    bare = replace(
        model, members=members, outputs={}, history=(), analyses=(), published=(), symbols={}
    )
    return with_loads(bare, lambda x: x + (dead - 1) * x.xreplace(zeros)), dead.name


def leg_to(model: Model, dead: str, loads: Loads) -> Leg:
    return Leg(
        {v.name: 1 if v.name == dead else loads.get(v.name, 0) for v in model.load_variables}
    )


def cycle_around(
    tally: Tally,
    where: str,
    model: Model,
    below: Sequence[Loads],
    above: Sequence[Loads],
    unit: float,
) -> None:
    """The flow must die out `below`, and go on `above`. `unit` is a deformation at yield."""
    model, dead = with_dead_variable(model, {n: _steeper(m) for n, m in model.members.items()})
    noise = NOISE * unit
    for cycles in CYCLES:
        inside, outside = (_flows(model, dead, states, cycles) for states in (below, above))
        if inside is None:
            return tally.fail(where, "the solver collapses just below the limit")
        outside = outside or [STEP * unit] * KEPT
        if outside[-1] <= noise:
            return tally.fail(where, "the solver shakes down just above the limit")
        left, lasting, earlier = _trend(inside), _trend(outside), _trend(outside[:-1])
        if (
            lasting > noise
            and max(abs(left) - noise, abs(lasting - earlier)) <= TOLERANCE * lasting
        ):
            return tally.notes.append(CONFIRMED)
        if inside[-1] > noise and max(inside) - min(inside) <= TOLERANCE**2 * inside[-1]:
            return tally.fail(where, "the solver does not shake down just below the limit")
    return tally.notes.append(UNDECIDED.format(CYCLES[-1]))


def _trend(flows: Sequence[float]) -> float:
    """The limit of the flows if they fall in geometric steps (Aitken), or else the last of them."""
    first, second, third = flows[-3:]
    if not 0 < second - third < first - second:
        return third
    return third - (second - third) ** 2 / (first - 2 * second + third)


def _steeper(member: Member) -> Member:
    """The slope of hardening has no say in whether a bar shakes down, only in how soon."""
    if not isinstance(member, Bar):
        return member
    law = member.material
    if isinstance(law, Multilinear):
        slopes = (law.E / 2**k if slope != 0 else 0 for k, (_, slope) in enumerate(law.corners, 1))
        law = Multilinear(law.E, tuple(zip((c[0] for c in law.corners), slopes, strict=True)))
    elif isinstance(law, ElasticPlastic) and law.Et != 0:
        law = replace(law, Et=law.E / 2)
    return replace(member, material=law)


def _flows(model: Model, dead: str, states: Sequence[Loads], cycles: int) -> list[float] | None:
    """The sum of all plastic flow in each of the last cycles, or None at collapse."""
    legs = [leg_to(model, dead, loads) for loads in states] * cycles
    try:
        ends = simulate(model, legs, steps=1, refinement=0).ends
    except InputError as error:
        if "collapse" in str(error):
            return None
        raise
    moves = [
        sum(abs(b.plastic[key] - x) for key, x in a.plastic.items())
        for a, b in pairwise(ends.values())
    ]
    size = len(states)
    return [sum(moves[k - size : k]) for k in range(len(moves), 0, -size)][:KEPT][::-1]

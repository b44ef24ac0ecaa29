"""Which hinges and bars of a structure are plastic, and from when to when."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby

import numpy as np
import sympy

from symplast.export.figures.announced import announced_bars, announced_hinges
from symplast.export.figures.spell import INSIDE, ROUNDING, Spell, is_free
from symplast.export.figures.stretch import Column
from symplast.export.figures.track import Track
from symplast.model import (
    Bar,
    Beam,
    Model,
    Multilinear,
    PowerLaw,
    RambergOsgood,
    SectionBeam,
    UniformLoad,
)
from symplast.model.sample import Sample


def spells(track: Track) -> list[Spell]:
    """All spells of a derivation that has a model, in the order in which they begin."""
    model = track.model
    members = model.members.values()
    if any(isinstance(member, SectionBeam) for member in members):
        found = list(announced_hinges(track, model))
    elif any(isinstance(getattr(m, "material", None), PowerLaw | RambergOsgood) for m in members):
        found = list(announced_bars(track, model))
    else:
        sample = Sample(model.sample)
        inner = [s for name in model.members for s in _inside(track, model, sample, name)]
        found = _linked(model, [*_bars(track, model, sample), *_ends(track, model, sample)], inner)
    return sorted(found, key=lambda spell: spell.first)


def _runs(during: Sequence[int], at_end: Sequence[int]) -> Iterator[tuple[int, int, int | None]]:
    """Sense, first and last of each spell, from the senses in each stage and at its end."""
    times = [sense for pair in zip(during, at_end, strict=True) for sense in pair]
    # What is plastic within a stage is so at both its ends.
    times = [
        x or (times[t + 1] if t % 2 and t + 1 < len(times) else 0) for t, x in enumerate(times)
    ]
    times = [x or (times[t - 1] if t % 2 else 0) for t, x in enumerate(times)]
    for sense, group in groupby(range(len(times)), times.__getitem__):
        run = list(group)
        if sense:
            yield sense, (run[0] + 1) // 2, None if run[-1] == len(times) - 1 else run[-1] // 2 + 1


def _flow(track: Track, key: str) -> list[int]:
    """The sense in which a plastic deformation changes in each stage."""
    noise = ROUNDING * np.nanmax(np.abs(track.path.get(key, np.zeros(1))), initial=0)
    changes = (np.diff(track.drawn(stretch, key)[INSIDE])[0] for stretch in track.stretches)
    return [int(change > noise) - int(change < -noise) for change in changes]


def _at_strength(force: Column, strengths: tuple[float, float]) -> int:
    """1 or -1 if all these forces are at the strength in that sense, or else 0."""
    senses = zip((1, -1), strengths, strict=True)
    return next((s for s, x in senses if np.allclose(s * force, x, rtol=ROUNDING, atol=0)), 0)


def _section(
    track: Track, force: str, flow: list[int], strengths: tuple[float, float], hardens: bool
) -> Iterator[tuple[int, int, int | None]]:
    """The last hinges of a mechanism never turn in any stage, so the forces must tell of them."""
    during, at_end = [], []
    for k, stretch in enumerate(track.stretches):
        known = not (hardens and any(flow[: k + 1]))
        during.append(flow[k] or known * _at_strength(stretch[force][INSIDE], strengths))
        at_end.append(known * _at_strength(stretch[force][-1:], strengths))
    return _runs(during, at_end)


def _bars(track: Track, model: Model, sample: Sample) -> Iterator[Spell]:
    for name, bar in model.members.items():
        if isinstance(bar, Bar):
            law = bar.material
            stress = law.corners[0][0] if isinstance(law, Multilinear) else law.yield_stress
            usual = None if stress is None else stress * bar.area
            given = (usual if force is None else force for force in (bar.Nt, bar.Nc))
            pull, push = (np.inf if x is None else float(sample.value(x)) for x in given)
            hardens = sample.value(getattr(law, "Et", sympy.S.One)) != 0
            flow = _flow(track, f"epsilon_p({name})")
            for run in _section(track, f"N({name})", flow, (pull, push), hardens):
                yield Spell(name, *run)


def _ends(track: Track, model: Model, sample: Sample) -> Iterator[Spell]:
    for node in model.nodes:
        strengths = {
            name: float(sample.value(m.Mp)) if isinstance(m, Beam) and m.Mp is not None else np.inf
            for name, m in sorted(model.members.items())
            if not isinstance(m, Bar) and node in {m.first, m.second} - set(m.release)
        }
        # Two equally strong beams that alone meet at a node have one hinge between them.
        shared = is_free(model, node) and len(strengths) == 2 and len({*strengths.values()}) == 1
        for name, strength in list(strengths.items())[: 1 if shared else None]:
            still = [0] * len(track.stretches)
            for run in _section(track, f"M({name}, {node})", still, (strength, strength), False):
                yield Spell(name, *run, node=node, shared=shared)


def _inside(track: Track, model: Model, sample: Sample, name: str) -> Iterator[Spell]:
    """The hinges within a beam. A load towards its right-hand side makes a positive one."""
    key, beam = f"x({name})", model.members[name]
    loads = [x for x in model.loads if isinstance(x, UniformLoad) and x.member == name]
    if not loads:
        return
    dx, dy = (b - a for a, b in zip(model.nodes[beam.first], model.nodes[beam.second], strict=True))
    length = float(sample.value(sympy.sqrt(dx**2 + dy**2)))
    across = sympy.Add(*(load.qx * dy - load.qy * dx for load in loads)).xreplace(model.sample)
    during, at_end, places = [], [], []
    for stretch, after in zip(track.stretches, [*track.stretches[1:], None], strict=True):
        inner, end = stretch[key][1:], np.nan
        if after is None or after.stage.leg != stretch.stage.leg:
            states = track.results.get(f"end_{stretch.stage.leg}") or track.results.get("collapse")
            end = (states or {}).get(key, np.nan)
        middle, last = (
            across.xreplace({x: stretch[x.name][row] for x in model.load_variables})
            for row in (INSIDE[1], -2)
        )
        during.append(int(np.sign(float(middle))) * (key in stretch.stage.formulas.positions))
        at_end.append(int(np.sign(float(last))) * bool(np.isfinite(end)))
        places.append((inner / length, end / length))
    for sense, first, last in _runs(during, at_end):
        path = [end for _, end in places[first - 1 : first] if first]
        path += [x for inner, _ in places[first:last] for x in inner]
        yield Spell(name, sense, first, last, path=tuple(float(x) for x in path if np.isfinite(x)))


def _linked(model: Model, fixed: list[Spell], inner: list[Spell]) -> list[Spell]:
    """Mark where a hinge goes on from a node into a beam, or from a beam to a node."""
    for k, spell in enumerate(inner):
        beam = model.members[spell.member]
        start, stop = (
            {0.0: beam.first, 1.0: beam.second}.get(round(spell.path[end], 4)) for end in (0, -1)
        )
        for j, other in enumerate(fixed):
            if other.node and (other.shared or other.member == spell.member):
                if (other.node, other.last) == (start, spell.first):
                    fixed[j], inner[k] = (
                        replace(other, leaves=True),
                        replace(inner[k], arrives=True),
                    )
                if (other.node, other.first) == (stop, spell.last):
                    fixed[j] = replace(fixed[j], arrives=True)
                    inner[k] = replace(inner[k], leaves=True)
    return fixed + inner

"""Spells from the region engine. It keeps no plastic deformations, so its events must tell."""

import re
from collections.abc import Iterator, Sequence

import numpy as np

from symplast.errors import InputError
from symplast.export.figures.spell import INSIDE, ROUNDING, Spell, is_free
from symplast.export.figures.track import Track
from symplast.model import Model


def announced_bars(track: Track, model: Model) -> Iterator[Spell]:
    listed = "|".join(map(re.escape, sorted(model.members, key=len, reverse=True)))
    clause = rf"(?:^|; )((?:(?:{listed})(?:, | and )?)+) yields? in (tension|compression)"
    for k, stretch in enumerate(track.stretches, 1):
        for names, word in re.findall(clause, stretch.stage.event):
            for name in re.findall(rf"({listed})(?:, | and |$)", names):
                sense = 1 if word == "tension" else -1
                yield Spell(name, sense, k, _unloading(track, f"N({name})", sense, k))


def announced_hinges(track: Track, model: Model) -> Iterator[Spell]:
    if not any("a hinge forms" in stage.event for stage in track.derivation.stages):
        return
    for k in track.events:
        clause = r"(?:a hinge forms|the section becomes fully plastic) (.*?)(?:; |$)"
        for place in dict.fromkeys(re.findall(clause, track.derivation.stages[k - 1].event)):
            node = place.removeprefix("at ")
            if node not in model.nodes:
                raise InputError(
                    f"a hinge forms {place}, and the derivation keeps no position of it"
                )
            state = track.events[k]
            names = [name for name in model.members if f"M({name}, {node})" in state]
            name = _hinged(model, node, names)
            sense = -1 if state[f"M({name}, {node})"] < 0 else 1
            last = _unloading(track, f"M({name}, {node})", sense, k)
            axial = [s[f"N({name})"][-1] for s in track.stretches[k - 1 : last and last + 1]]
            if not np.allclose(axial, axial[0], rtol=ROUNDING, atol=0, equal_nan=True):
                raise InputError(
                    f"the axial force changes the strength of the hinge {place}, so its moment "
                    "does not tell when it turns"
                )
            yield Spell(name, sense, k, last, node=node, shared=True)


def _hinged(model: Model, node: str, names: Sequence[str]) -> str:
    """A member that has the moment of the hinge at a node."""
    joined = [name for name in names if node not in getattr(model.members[name], "release", ())]
    if len(joined) > 1 and not is_free(model, node):
        raise InputError(f"the derivation does not say on which side of {node} a hinge forms")
    return joined[0]


def _unloading(track: Track, force: str, sense: int, first: int) -> int | None:
    """The stage from whose end a force falls, which was at yield at the end of stage `first`."""
    for stretch in track.stretches[first:]:
        before = track.events[stretch.number - 1][force]
        later = [stretch[force][INSIDE[1]], track.events.get(stretch.number, {}).get(force, before)]
        if any(sense * (x - before) < -1e-7 * abs(before) for x in later):
            return stretch.number - 1
    return None

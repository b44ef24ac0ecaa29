"""Which way a leg's argument runs, and the soundest formula for it at each border of a stage."""

from dataclasses import dataclass

import sympy

from symplast.derivation import Derivation, State
from symplast.derivation.bracketing import mp
from symplast.derivation.values import Values
from symplast.export.legs import DerivedLeg, is_parametric


@dataclass(frozen=True)
class Reached:
    """The argument by the formula of a parametric stage, at its start (`side` 0) or its end.

    A formula that has only a `limit` there must be taken a little way inside.
    """

    stage: int
    side: int
    limit: bool = False


def last_state(derivation: Derivation, leg: DerivedLeg) -> State | None:
    """The state at the leg's end, or the limit that its last stage runs into."""
    if leg.end is not None or derivation.unfinished:
        return leg.end
    return None if leg.stages[max(leg.stages)].end is None else derivation.collapse


def direction_of(leg: DerivedLeg, values: Values) -> int:
    """1 if the argument rises, -1 if it falls."""
    for stage in leg.stages.values():
        if not is_parametric(stage):
            return stage.direction
    for stage in leg.stages.values():
        start, stop = values.span(stage)
        later = start + stage.direction if mp.isinf(stop) else (start + stop) / 2
        argument = values.along(stage.variable, stage.formulas[leg.argument])
        if abs(change := argument(later) - argument((start + later) / 2)) > 0:
            return 1 if change > 0 else -1
    return 1


def borders_of(
    derivation: Derivation, leg: DerivedLeg, values: Values
) -> list[sympy.Expr | Reached]:
    """The argument at each border, from the side on which its formula is regular."""
    if not leg.stages:
        assert leg.end is not None
        return [leg.end[leg.argument]] * 2
    starts, ends = (
        [_reached(derivation, leg, k, side, values) for k in leg.stages] for side in (0, 1)
    )
    before, last = (
        (1, state[leg.argument]) if state is not None and leg.argument in state else (9, sympy.nan)
        for state in (derivation.ends.get(leg.number - 1), last_state(derivation, leg))
    )
    pairs = zip([before, *ends], [*starts, last], strict=True)
    return [min(pair, key=lambda candidate: candidate[0])[1] for pair in pairs]


def _reached(
    derivation: Derivation, leg: DerivedLeg, k: int, side: int, values: Values
) -> tuple[int, sympy.Expr | Reached]:
    """The argument at a stage's start or end, after a rank: the lower, the sounder."""
    stage = leg.stages[k]
    if not is_parametric(stage):
        return 0, (stage.start, stage.direction * sympy.oo if stage.end is None else stage.end)[
            side
        ]
    span = values.span(stage)
    argument = values.along(stage.variable, stage.formulas[leg.argument])
    endless = 4, direction_of(leg, values) * sympy.oo
    if mp.isinf(span[side]):
        return endless
    if mp.isfinite(argument(span[side])):
        return 2, Reached(k, side)
    inward = stage.direction if mp.isinf(span[1]) else span[1 - side] - span[side]
    near, nearer = (argument(span[side] + inward * share) for share in (1e-12, 1e-24))
    # Coupled roots may not be found that far out. The leg itself then says if it has an end.
    stops = leg.end is not None or derivation.unfinished or derivation.collapse
    lost = mp.isnan(nearer) and k == max(leg.stages) and not stops
    if side and (lost or abs(nearer) > 1.01 * abs(near)):
        return endless
    if not side and k == 1 and abs(nearer) < 1e-3 * abs(near):  # The history starts at zero.
        return 3, sympy.S.Zero
    return 3, Reached(k, side, limit=True)

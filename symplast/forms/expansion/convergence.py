"""Confirm limits and series: the derivation's own formulas must close in on them as claimed."""

from collections.abc import Iterable, Sequence

from symplast.derivation import Entry
from symplast.derivation.bracketing import Real, mp
from symplast.derivation.values import Values
from symplast.errors import OutOfReach
from symplast.forms.expansion.setting import Setting
from symplast.forms.expansion.terms import Claim
from symplast.forms.traversal import scope

# An error may shrink this much more slowly than its power says, and is noise below this share.
SLACK, NOISE = 5, 1e-60


def confirm(setting: Setting, where: Iterable[Entry], claims: Iterable[Claim]) -> None:
    """Raise `OutOfReach` unless each claim holds at two points, ever closer to the limit."""
    names = scope(setting.derivation, where)
    pairs = [(old, Values(names, x)) for old, x in zip(setting.near, setting.samples, strict=True)]
    inside: dict[tuple[object, Real], list[tuple[Values, Values]]] = {}
    for claim in claims:
        points = [pairs]
        if (place := claim.place) is not None:
            x, points = place.stage.variable, []
            # The sign of an infinite limit must not be that of a part of the stage alone.
            for number in (place.number, place.second)[: 1 + bool(claim.line.formula.is_infinite)]:
                moved = [(old.at(x, number), new.at(x, number)) for old, new in pairs]
                points.append(inside.setdefault((x, number), moved))
        for point in points:
            _confirm(claim, point, mp.mpf(setting.ratio.p) / setting.ratio.q)


def _confirm(claim: Claim, pairs: Sequence[tuple[Values, Values]], ratio: Real) -> None:
    (far, far_claimed), (close, claimed) = (
        (old(claim.formula), new(claim.line.formula)) for old, new in pairs
    )
    if claim.line.formula.is_infinite:
        agrees = mp.sign(close) == mp.sign(claimed) and abs(close) > 2 * abs(far)
    else:
        shrunk = abs(far - far_claimed) * ratio ** float(claim.error)
        agrees = abs(close - claimed) <= SLACK * shrunk + NOISE * (abs(close) + abs(far))
    if not agrees:
        raise OutOfReach(
            f"the result for {claim.what} is not confirmed: close to the limit it gives "
            f"{mp.nstr(claimed, 12)}, and the original formula {mp.nstr(close, 12)}"
        )

"""Confirm limits and series: the derivation's own formulas must close in on them as claimed."""

from collections.abc import Iterable, Sequence

from symplast.derivation.bracketing import Real, mp
from symplast.derivation.values import Values
from symplast.errors import OutOfReach
from symplast.forms.expansion.setting import Setting
from symplast.forms.expansion.terms import Claim
from symplast.forms.traversal import scope

# An error may shrink this much more slowly than its power says, but must shrink to that share at
# least. Below the last share of a value it is noise.
SLACK, LEAST, NOISE = 5, 0.5, 1e-60


def confirm(setting: Setting, claims: Iterable[Claim]) -> None:
    """Raise `OutOfReach` unless each claim holds at two points, ever closer to the limit."""
    names = scope(setting.derivation, setting.where)
    outside = [
        (old, Values(names, x)) for old, x in zip(setting.near, setting.samples, strict=True)
    ]
    inside: dict[tuple[object, Real], list[tuple[Values, Values]]] = {}
    for claim in claims:
        pairs = outside
        if (place := claim.place) is not None:
            at = place.stage.variable, place.number
            pairs = inside.setdefault(at, [(old.at(*at), new.at(*at)) for old, new in outside])
        _confirm(claim, pairs, mp.mpf(setting.ratio.p) / setting.ratio.q)


def _confirm(claim: Claim, pairs: Sequence[tuple[Values, Values]], ratio: Real) -> None:
    (far, far_claimed), (close, claimed) = (
        (old(claim.formula), new(claim.line.formula)) for old, new in pairs
    )
    if claim.line.is_unbounded:
        agrees = mp.sign(close) == mp.sign(claimed) and abs(close) > 2 * abs(far)
    else:
        shrunk = abs(far - far_claimed) * min(SLACK * ratio ** float(claim.error), LEAST)
        agrees = abs(close - claimed) <= shrunk + NOISE * (abs(close) + abs(far))
    if not agrees:
        raise OutOfReach(
            f"the result for {claim.what} is not confirmed: close to the limit it gives "
            f"{mp.nstr(claimed, 12)}, and the original formula {mp.nstr(close, 12)}"
        )

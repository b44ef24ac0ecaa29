"""Words for the states of a section and for the events between them."""

from symplast.engines.regions.sections.profile import Profile
from symplast.engines.regions.sections.spread import Reached


def state(profile: Profile, reached: Reached, sense: int) -> str:
    """Such as "yielding spreads in the web from the top"."""
    fronts = {}
    for side, direction in zip(sides(sense), (1, -1), strict=True):
        if count := sum(direction * piece > 0 for piece in reached):
            fronts[side] = profile.bands[count - 1 if direction > 0 else -count]
    places = _together(list(dict.fromkeys(fronts.values())))
    source = "both sides" if len(fronts) > 1 else next(iter(fronts))
    if profile.lumped:
        text = "both flanges yield" if len(fronts) > 1 else f"{source} flange yields"
    elif not places:
        text = f"yielding spreads from {source}"
    elif len(set(fronts.values())) > 1 or source in places:
        text = f"yielding spreads in {places}"
    else:
        text = f"yielding spreads in {places} from {source}"
    corner = max(map(abs, reached))
    return text + (f", past corner {corner} of the law" if corner > 1 else "")


def event(profile: Profile, before: Reached, after: Reached, sense: int) -> str:
    """What happens between two states, such as "yielding reaches the web"."""
    happenings: dict[tuple[int, str], list[str]] = {}
    for edge, (old, new) in enumerate(zip(before, after, strict=True)):
        if old != new:
            outer = edge in (0, len(profile.bands))
            entered = "" if outer else profile.bands[edge if new > 0 else edge - 1]
            happenings.setdefault((abs(new), entered), []).append(sides(sense)[new < 0])
    texts = []
    for (corner, entered), whence in happenings.items():
        both, fibre = len(whence) > 1, "flange" if profile.lumped else "fibre"
        if entered:
            what = "yielding" if corner == 1 else f"corner {corner} of the law"
            texts.append(f"{what} reaches {entered}" + ("" if both else f" from {whence[0]}"))
        else:
            who = f"the outer {fibre}s" if both else f"{whence[0]} {fibre}"
            verbs = ("yield", "reach") if both else ("yields", "reaches")
            deed = verbs[0] if corner == 1 else f"{verbs[1]} corner {corner} of the law"
            texts.append(f"{who} {deed}")
    return " and ".join(texts)


def sides(sense: int) -> tuple[str, str]:
    """The names of the stretched side and of the compressed one."""
    return ("the bottom", "the top") if sense > 0 else ("the top", "the bottom")


def _together(bands: list[str]) -> str:
    for kind, both in (("flange", "the flanges"), ("wall", "the top and bottom walls")):
        if set(bands) == {f"the top {kind}", f"the bottom {kind}"}:
            return both
    return " and ".join(bands)

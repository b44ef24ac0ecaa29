"""Events and notes in words."""

from collections.abc import Sequence

from symplast.engines.hinges.records import Passage
from symplast.engines.hinges.sections import Hinge, Surface
from symplast.engines.hinges.superposition import Effect
from symplast.engines.hinges.walk import Walk
from symplast.model.messages import listed


def event_of(walk: Walk, index: int) -> str:
    """What happens at the end of a stage."""
    passage, arrivals = walk.passages[index], walk.arrivals[index]
    if passage.last is None:
        return "no further event"
    if passage.last.unbounded is not None:
        return "the collapse load is approached as the rotations grow without bound"
    after = next((p for p in walk.passages[index + 1 :][:1] if p.course is passage.course), None)
    beams = [s.span for s in passage.flowing if isinstance(s, Hinge)]
    ends = {hinge.end for span in beams if (hinge := span.hinge(passage.last.state)) and hinge.end}
    parts = [f"the travelling hinge reaches {end.node}" for end in sorted(ends)]
    parts += _phrases([s for s in arrivals if ends.isdisjoint(s.section.ends)], forms=True)
    if after is not None:
        parts += _changes(passage, after, arrivals, {end.name for end in ends})
    if index + 1 in walk.collapsed_after and (arrivals or passage.travel):
        parts.append("collapse")
    elif after is None and passage.course.number in walk.ends:
        parts.append("end of the leg" if passage.course.number else "the dead load is on")
    return "; ".join(parts) or "the plastic flow changes"


def _changes(
    before: Passage, after: Passage, arrivals: Sequence[Surface], left: set[str]
) -> list[str]:
    """The sections that stop flowing, and the hinges that go on from a node into a beam."""
    known = {surface.identity for surface in (*before.flowing, *arrivals)}
    entering = [s for s in after.flowing if isinstance(s, Hinge) and s.identity not in known]
    vacated = {hinge.end for hinge in entering}
    still = {surface.identity for surface in after.flowing}
    bars = {s.section.label for s in after.flowing if s.section.corner}
    closing = [
        surface
        for surface in before.flowing
        if surface.identity not in still and vacated.isdisjoint(surface.section.ends)
        if not (isinstance(surface, Hinge) and surface.span.member in left)
        if surface.section.label not in bars
    ]
    moves = [f"the hinge at {h.end.node} moves into {h.span.member}" for h in entering if h.end]
    return _phrases(closing, forms=False) + moves


def _phrases(surfaces: Sequence[Surface], *, forms: bool) -> list[str]:
    hinges = [s for s in surfaces if isinstance(s, Hinge) or s.section.ends]
    bars = [s for s in surfaces if s not in hinges]
    # Of the corners that one bar passes at once, the last says it all.
    bars = list({s.section.label: s for s in bars}.values())
    groups = []
    for corner in sorted({max(s.section.corner, 1) for s in bars}):
        one, many = ("yields", "yield")
        if corner > 1:
            one, many = f"passes corner {corner}", f"pass corner {corner}"
        for sign, sense in ((1, "in tension"), (-1, "in compression")):
            group = [s for s in bars if (s.sign, max(s.section.corner, 1)) == (sign, corner)]
            groups.append((group, f"{{}} {one} {sense}", f"{{}} {many} {sense}"))
    groups.append((hinges, "a hinge forms {}", "hinges form {}"))
    if not forms:
        groups = [
            (bars, "{} unloads", "{} unload"),
            (hinges, "the hinge {} closes", "the hinges {} close"),
        ]
    return [
        (many if len(group) > 1 else one).format(listed(s.section.label for s in group))
        for group, one, many in groups
        if group
    ]


def notes_of(walk: Walk) -> tuple[str, ...]:
    """Say which outputs are one solution among many."""
    first: dict[str, int] = {}
    for number, passage in enumerate(walk.passages, 1):
        shared = [s.section.ends[0].node for s in passage.flowing if len(s.section.ends) == 2]
        for name in walk.elastic.model.outputs:
            for form in walk.forms_in(name):
                turns = any(Effect("rz", node) in form for node in shared)
                if turns or any(motion(form) for motion in passage.free_motions):
                    first.setdefault(name, number)
    return _rigid_notes(walk) + tuple(
        f"From stage {number} on, perfect plasticity does not fix {name}. The formulas give the "
        "solution with the least sum of squared plastic rates, which keeps any symmetry."
        for name, number in first.items()
    )


def _rigid_notes(walk: Walk) -> tuple[str, ...]:
    notes = [
        "Statics does not fix the forces in rigid-plastic bars that are redundant and do not flow. "
        "Those given, and with them first yield, are the limit of one modulus for all these bars "
        "that grows without bound."
    ] * bool(walk.elastic.redundant)
    notes += dict.fromkeys(
        f"In leg {course.number}, the forces jump at one value of {course.argument}, until enough "
        "rigid-plastic bars flow to let it change. The stages hold what follows the jump."
        for course in walk.jumps
    )
    return tuple(notes)

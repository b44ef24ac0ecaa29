"""From a model and ranges to its regimes."""

from collections.abc import Collection, Hashable, Sequence
from functools import cache
from typing import Any

from symplast.derivation import Derivation
from symplast.errors import InputError, OutOfReach
from symplast.model import Model, Script
from symplast.regimes.likeness import Likeness, descriptions, quantities_of, story
from symplast.regimes.output.wording import gap_sentence, numbered
from symplast.regimes.parts import Gap, Piece, Regime, Row
from symplast.regimes.places import Borders, Outlines
from symplast.regimes.result import Regimes
from symplast.regimes.search.box import Box, Line, Ranges, shown
from symplast.regimes.search.cover import Cover, Failure
from symplast.regimes.search.solving import in_parameters
from symplast.regimes.search.spans import Span
from symplast.regimes.search.survey import Survey
from symplast.regimes.search.territory import Territory

DERIVATIONS = 100


def find_regimes(model: Model | Script, ranges: Ranges, *, most: int | None = None) -> Regimes:
    """Derive every order of events or mechanism that occurs in the ranges of some parameters.

    `ranges` maps a parameter to its low and high end, which may be formulas in the others. The
    search makes `most` derivations at most, by default 100 for each range. Raises `OutOfReach` if a
    part is left without formulas; its `partial` is then the `Regimes` of the rest.
    """
    if not isinstance(model, Model | Script):
        kind = "a saved derivation" if isinstance(model, Derivation) else type(model).__name__
        raise InputError(f"regimes are derived anew at each sample: give the model, not {kind}")
    if most is not None and (not isinstance(most, int) or most < 1):
        raise InputError(f"most is a positive whole number, not {most!r}")
    box = Box(model, ranges)
    survey = Survey(Cover(model, box, most or DERIVATIONS * len(box.ranges)))
    survey.run()
    if not survey.cover.territories:
        raise _nothing(survey)
    found = _assembled(survey)
    if found.gaps:
        raise OutOfReach(" ".join(gap_sentence(found, gap) for gap in found.gaps), found)
    return found


def _nothing(survey: Survey) -> Exception:
    holes = sorted(survey.cover.holes(next(iter(survey.lines))), key=lambda hole: -hole[0].width)
    failure = _typical(holes[0][1])
    invalid = all(each.invalid for span, failures in holes if span.width for each in failures)
    where = f"at {shown(failure.point)}: " if failure.point else ""
    message = f"nothing was derived in the range; {where}{failure.cause}"
    return InputError(message) if invalid else OutOfReach(message)


def _typical(failures: Sequence[Failure]) -> Failure:
    return failures[len(failures) // 2]


def _assembled(survey: Survey) -> Regimes:
    box, territories = survey.box, survey.cover.territories
    derivations = tuple(territory.derivation for territory in territories)
    borders = Borders(survey) if len(box.ranges) == 1 else None
    outlines, likeness = None if borders else Outlines(survey), Likeness(territories)
    classes = {quantity: likeness.classes(*quantity) for quantity in quantities_of(derivations)}

    regimes = _regimes(territories, [*classes.values(), *likeness.polygons()], borders)

    @cache
    def placed(group: frozenset[int]) -> dict[str, Any]:
        members = [territories[k] for k in sorted(group)]
        return {
            "regimes": tuple(x.number for x in regimes if x.derivations[0] in group),
            "intervals": borders.of(members) if borders else (),
            "conditions": outlines.of(members) if outlines else None,
        }

    def piece(group: list[int], key: str, name: str) -> Piece:
        formula, place = likeness.formula(group[0], key, name), placed(frozenset(group))
        plain = None if formula is None else in_parameters(formula, derivations[group[0]])
        if formula is None or plain is not None:
            return Piece(plain, None, **place)
        return Piece(formula, group[0], **place)

    pieces: dict[str, dict[str, tuple[Piece, ...]]] = {}
    for (key, name), groups in classes.items():
        pieces.setdefault(key, {})[name] = tuple(piece(group, key, name) for group in groups)
    gaps, proved = _gaps(survey, borders, at_ends=False), survey.proved
    doubtful = [x.number for x in regimes if not all(territories[k].proved for k in x.derivations)]
    return Regimes(
        sample=box.sample,
        ranges=box.ranges,
        derivations=derivations,
        regimes=regimes,
        borders=borders.inner if borders else (),
        pieces=pieces,
        gaps=gaps,
        open_ends=_gaps(survey, borders, at_ends=True),
        proved=proved and not gaps,
        coverage=_coverage(survey, proved, bool(gaps), doubtful),
        axes=tuple(dict.fromkeys((survey.axis, *box.ranges))),
        rows=tuple(_row(survey, line) for line in survey.rows if len(box.ranges) <= 2),
    )


def _regimes(
    territories: Sequence[Territory], classes: Collection[list[list[int]]], borders: Borders | None
) -> tuple[Regime, ...]:
    """Derivations with the same story and the same formula for every result are one regime."""
    stories, alike = list(map(story, territories)), dict[Hashable, list[int]]()
    for k, each in enumerate(stories):
        answer = tuple(next(group[0] for group in groups if k in group) for groups in classes)
        alike.setdefault((each, answer), []).append(k)
    told = descriptions([stories[group[0]] for group in alike.values()])
    return tuple(
        Regime(
            n, words, tuple(group), borders.of([territories[k] for k in group]) if borders else ()
        )
        for n, (words, group) in enumerate(zip(told, alike.values(), strict=True), 1)
    )


def _gaps(survey: Survey, borders: Borders | None, *, at_ends: bool) -> tuple[Gap, ...]:
    """One for each cause. A range may end where the model is invalid: that leaves no gap."""
    kinds: dict[str, list[tuple[Span, Line, list[Failure]]]] = {}
    for line in survey.lines:
        for span, failures in survey.cover.holes(line):
            if _is_at_end(line, span) == at_ends:
                kinds.setdefault(failures[0].kind, []).append((span, line, failures))
    gaps = []
    for holes in kinds.values():
        failure = _typical(max(holes, key=lambda x: x[0].width / x[1].whole.width)[2])
        intervals = borders.intervals(span for span, _, _ in holes) if borders else ()
        gaps.append(Gap(failure.cause, failure.invalid, failure.point, intervals))
    return tuple(gaps)


def _is_at_end(line: Line, span: Span) -> bool:
    if not span.width and span.low.at in (line.low, line.high):
        return True
    return any(x in line.box.limits(p, line.through) for p, x in line.others.items())


def _row(survey: Survey, line: Line) -> Row:
    territories = survey.cover.territories
    parts: list[tuple[Span, int | None]] = [(span, None) for span, _ in survey.cover.holes(line)]
    parts += [(span, territories.index(owner)) for span, owner in survey.partition(line)]
    parts.sort(key=lambda part: part[0])
    stretches = tuple((float(span.low.at), float(span.high.at), k) for span, k in parts)
    return Row(float(line.others.get(survey.across, 0)), stretches)


def _coverage(survey: Survey, proved: bool, gaps: bool, doubtful: list[int]) -> str:
    """How far the cover is proved, and how far it is only sampled."""
    several = len(survey.box.ranges) > 1
    whole = "the ranges" if several else "the range"
    if gaps:
        lead = f"A part of {whole} has no formulas. It was only tried at points, and may hide a "
        lead += "regime. In the rest, "
    else:
        lead = ""
    if proved and several:
        told = "there is no gap, however thin: the crossings of all borders were solved for, and "
        told += "each strip between them is covered. Only the borders themselves are sampled."
    elif proved:
        told = "there is no gap, however thin: all conditions were solved along the whole range."
    elif several:
        told = f"no gap was found along {len(survey.lines)} lines, which pass through each sample "
        told += "in each direction that allows it. Between them the cover is sampled, not proved."
    else:
        told = "no gap wider than a millionth of the range was found. This is sampled, not proved: "
        told += f"some conditions of {numbered(doubtful)} could only be tried at points."
    return lead + told if lead else told[0].upper() + told[1:]

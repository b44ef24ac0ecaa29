"""Turn the state at the end of a stage into the past of the next."""

from collections.abc import Sequence
from functools import partial
from itertools import pairwise

import sympy

from symplast.algebra.compact import compact, size
from symplast.engines.regions.matching.newton import sign
from symplast.engines.regions.matching.system import Formulas, System
from symplast.engines.regions.matching.waves import Waves
from symplast.engines.regions.members.demands import CREST
from symplast.engines.regions.members.equations import Equations
from symplast.engines.regions.members.hinges import limit_of
from symplast.engines.regions.members.ladder import Limit
from symplast.engines.regions.members.past import Kink, Past, Piece
from symplast.engines.regions.protocol import Happening

NAMED = 12


def frozen(
    equations: Equations, system: System, ending: Formulas, happenings: Sequence[Happening]
) -> Past:
    """The past in which the unknowns have the constant values of `ending`."""
    setting, ledger = equations.setting, equations.setting.ledger
    values = ledger.at({})

    def constant(formula: sympy.Expr, name: str = "F") -> sympy.Expr:
        formula = formula.xreplace(system.defined).xreplace(ending)
        if not sign(values(formula)):
            return sympy.S.Zero
        return ledger.name(name, ledger.plain(formula, ledger.entries, 3), NAMED)

    def fixed(waves: Waves) -> Waves:
        waves = waves.replaced(system.defined).replaced(ending)
        return Waves.of((wave, constant(value)) for wave, value in waves.terms.items())

    hinge_inside = any(happening.commits and happening.event.extra for happening in happenings)
    cuts = [ending[CREST]] if hinge_inside and CREST in ending else []
    pieces, moments = list[Piece](), []
    for shape in equations.shapes:
        region, moment = shape.region, fixed(shape.moment)
        start, end = (x.xreplace(ending) for x in (region.start, region.end))
        if pieces and pieces[-1].span == region.span:
            start = pieces[-1].end
        elif not ledger.is_constant(region.start):
            start = equations.line.spans[region.span].start
        end = _simplest(equations, end, ending)
        if not sign(values(end - start)):
            continue
        drivers = (moment * ladder.gain + constant(ladder.shift) for ladder, _ in region.states)
        memory = tuple(
            rung.remember(driver) for (_, rung), driver in zip(region.states, drivers, strict=True)
        )
        marks = [start, *(x for x in cuts if values(start) < values(x) < values(end)), end]
        for low, high in pairwise(marks):
            pieces.append(Piece(region.span, low, high, memory, constant(region.piece.curl)))
            moments.append(moment)
    kinks = list(setting.past.kinks)
    for hinge, turn in equations.turns.items():
        angle = constant(turn, "phi")
        for site in hinge.sites:
            total = angle * ((site.end - site.start) or 1)
            lengthening = partial(_lengthening, limit_of(setting, site, hinge.limit), total)
            kinks.append(Kink(site, hinge.sense * angle, lengthening))
    places = equations.gauges.unknowns.items()
    gauges = [(bend.branch, ending[u.symbol]) for u, (bend, _) in places if ending.get(u.symbol)]
    yielded = equations.turns or any(r.flow for s in equations.shapes for _, r in s.region.states)
    return Past(
        pieces=tuple(pieces),
        moments=tuple(moments),
        kinks=tuple(kinks),
        gauges=(*setting.past.gauges, *gauges),
        constants={
            end: compact(end.xreplace(system.defined).xreplace(ending)) for end in setting.ends
        },
        has_yielded=setting.past.has_yielded or bool(yielded),
    )


def _simplest(equations: Equations, position: sympy.Expr, ending: Formulas) -> sympy.Expr:
    """A border that has run into a fixed one is that one."""
    ledger = equations.setting.ledger
    fixed = (x for piece in equations.setting.past.pieces for x in (piece.start, piece.end))
    return min(
        (x for x in fixed if not sign(ledger.number(x - position))), key=size, default=position
    )


def _lengthening(limit: Limit, rotation: sympy.Expr) -> sympy.Expr:
    return limit.lever() * rotation

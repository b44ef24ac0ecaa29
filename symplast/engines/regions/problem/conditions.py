"""The inequalities at the end of a stage that become conditions of the derivation."""

from collections.abc import Collection, Hashable
from operator import itemgetter

import sympy
from flint import arb

from symplast.algebra.compact import compact
from symplast.derivation import Root
from symplast.engines.regions.course import T
from symplast.engines.regions.matching.conditions import (
    PROVED_UP_TO,
    is_algebraic,
    state_conditions,
)
from symplast.engines.regions.matching.ledger import Ledger, Singular
from symplast.engines.regions.matching.newton import sign
from symplast.engines.regions.matching.system import Role
from symplast.engines.regions.problem.magnitudes import extent, is_zero, rate_of, vanishes
from symplast.engines.regions.problem.passage import Passage

TIE = arb(2) ** -90


def require_margins(passage: Passage) -> None:
    """Record that the stage has a length, and that no other event comes before its own.

    The prover gets all margins that are algebraic. Of the others, an inequality is listed where
    it is tightest in its region, if it is running out there. The zones hold them all.
    """
    ledger, course, solution = passage.ledger, passage.course, passage.solution
    targets = passage.writer.targets
    for limit in passage.demands.limits:
        if ledger.is_constant(limit.margin) and not vanishes(ledger, limit.margin):
            if limit.family == limit.margin and limit.margin.free_symbols <= ledger.sample.keys():
                ledger.require(limit.margin, strict=limit.margin.free_symbols.isdisjoint(targets))
            elif not ledger.is_bracket(limit.margin):
                ledger.require(limit.margin)
    if passage.event is None:
        return
    lead, last = solution.lead.symbol, passage.places[-1]
    if course.target is not None:
        since = solution.starts[T] if passage.arrives else T
        _require(passage, course.direction * (course.target - since), always=True)
    if not passage.arrives:
        _require(passage, solution.sense * (lead - solution.starts[lead]), always=True)
    covered = _short_of_the_bound(passage) if passage.arrives else None
    tightest: dict[Hashable, tuple[float, sympy.Expr]] = {}
    for limit in passage.demands.limits:
        margin = limit.margin
        rate = rate_of(last, margin)
        touches = is_zero(margin, last.here, TIE)
        known = touches or _require(passage, margin, always=False) or margin == covered
        if touches or rate < -TIE * extent(margin, last.here):
            way = 0 if touches else float(last.here(margin) / -rate)
            entry = way, sympy.S.Zero if known else margin
            tightest[limit.family] = min(
                entry, tightest.get(limit.family, entry), key=itemgetter(0)
            )
    for _, margin in tightest.values():
        _require(passage, margin, always=True)


def conditions_of(ledger: Ledger, targets: Collection[sympy.Symbol]) -> tuple[sympy.Rel, ...]:
    """The conditions, without those that follow from the others and from the brackets of roots."""
    subjects = dict.fromkeys(targets, 100)
    for formula in _implied(ledger):
        del ledger.requirements[formula]
    return state_conditions(ledger, subjects)


def _implied(ledger: Ledger) -> list[sympy.Expr]:
    """What the prover can do without, if it takes roots as parameters between their brackets."""
    roots = [e for e in ledger.entries.values() if isinstance(e, Root) and _has_one_sign(ledger, e)]
    near = {r.symbol: sympy.Rational(f"{float(ledger.number(r.symbol)):.15g}") for r in roots}
    wider = Ledger({**ledger.sample, **near}, ledger.taken)
    written = {x: ledger.plain(x, ledger.entries, PROVED_UP_TO) for x in ledger.requirements}
    written = {x: plain for x, plain in written.items() if is_algebraic(wider, plain)}
    doubtful = [x for x, plain in written.items() if not is_algebraic(ledger, plain)]
    known = {plain: ledger.requirements[x] for x, plain in written.items() if x not in doubtful}
    for way in (root.symbol - end for root in roots for end in (root.start, root.stop)):
        if not way.has(sympy.oo, -sympy.oo) and is_algebraic(wider, way):
            known[sign(ledger.number(way), arb(0)) * way] = False

    def stated(more: list[sympy.Expr]) -> set[sympy.Rel]:
        wider.requirements = known | {written[x]: ledger.requirements[x] for x in more}
        return set(state_conditions(wider))

    try:
        if not doubtful or stated(doubtful) == (before := stated([])):
            return doubtful
        return [formula for formula in doubtful if stated([formula]) == before]
    except Singular:
        return []


def _has_one_sign(ledger: Ledger, root: Root) -> bool:
    """Whether a root is a constant whose bracket keeps it from changing its sign."""
    ends = [end for end in (root.start, root.stop) if end != 0]
    plain = all(not end.has(sympy.Add) and end.free_symbols <= ledger.sample.keys() for end in ends)
    sides = {bool(ledger.number(end) > 0) for end in ends}
    return plain and len(sides) == 1 and ledger.is_constant(root.symbol)


def _short_of_the_bound(passage: Passage) -> sympy.Expr | None:
    """Record that the target comes before the leading border meets a fixed end, as p_1 <= p(b).

    Returns the distance between the two, which then needs no condition.
    """
    ledger, course, solution = passage.ledger, passage.course, passage.solution
    if solution.lead.role is not Role.BORDER:
        return None
    bound, argument = solution.lead.bounds[solution.sense > 0], solution.explicit(T)
    if bound.is_infinite or argument is None:
        return None
    there = argument.xreplace({solution.variable: bound})
    if there.has(sympy.nan, sympy.zoo, sympy.oo, -sympy.oo):
        return None
    margin = compact(course.direction * (there - course.target))
    if not ledger.number(margin) > 0:
        return None
    _require(passage, margin, always=True)
    return solution.sense * (bound - solution.lead.symbol)


def _require(passage: Passage, margin: sympy.Expr, always: bool) -> bool:
    """Whether the margin is now among the conditions, or need not be."""
    ledger = passage.ledger
    raw = passage.solution.reduced(margin).xreplace(passage.ending)
    if vanishes(ledger, raw) or ledger.is_bracket(raw):
        return True
    written = ledger.plain(raw, ledger.entries, PROVED_UP_TO)
    if is_algebraic(ledger, written):
        ledger.require(written)
        return True
    if always and not ledger.is_bracket(written := passage.constant(margin)):
        ledger.require(written)
    return always

"""Pure bending of a symmetric section, whose neutral axis stays in the middle."""

from collections.abc import Iterator

import sympy

from symplast.algebra.compact import compact
from symplast.engines.regions.sections import wording
from symplast.engines.regions.sections.branches import GAUGE, Branch
from symplast.engines.regions.sections.law import Law
from symplast.engines.regions.sections.powers import terms_of
from symplast.engines.regions.sections.shape import Shape
from symplast.engines.regions.sections.spread import Loading, Reached, Spread, layers

ZERO, ONE = sympy.S.Zero, sympy.S.One


def symmetric_loading(shape: Shape, law: Law) -> Loading:
    """The strain at the height y is y/GAUGE, so an edge meets a corner at GAUGE = edge/corner."""
    profile = shape.profile
    elastic: Reached = (0,) * len(profile.edges)
    start, reached = _next(shape, law, elastic)
    onset = wording.event(profile, elastic, reached, shape.sense)
    return Loading(ONE, _spreads(shape, law, start, reached), onset)


def _spreads(shape: Shape, law: Law, start: sympy.Expr, reached: Reached) -> Iterator[Spread]:
    while start != 0:
        moment = _moment(shape, law, reached)
        end, after = _next(shape, law, reached)
        state = wording.state(shape.profile, reached, shape.sense)
        event = wording.event(shape.profile, reached, after, shape.sense)
        unbounded = end == 0 and law[-1].slope != 0
        limit = sympy.oo if unbounded else shape.short("m", _at(moment, end))
        yield Spread(Branch(state, start, end, moment, 1 / GAUGE), limit, reached, event)
        start, reached = end, after


def _at(formula: sympy.Expr, gauge: sympy.Expr) -> sympy.Expr:
    """The value at a gauge, which may be the zero that the last branch approaches."""
    if gauge == 0:
        arcs = [arc for arc in formula.atoms(sympy.asin) if arc.has(GAUGE)]
        terms = terms_of(formula, GAUGE)
        poles = {arc / GAUGE: arc.args[0] / GAUGE for arc in arcs}
        formula = sympy.Add(*(value * poles.get(power, power) for power, value in terms.items()))
        formula = formula.replace(_is_root, _root_at_zero)
    empty = {part: ZERO for part in formula.atoms(sympy.Integral) if _is_empty(part, gauge)}
    return compact(formula.xreplace(empty).xreplace({GAUGE: gauge}))


def _is_root(part: sympy.Expr) -> bool:
    return bool(part.is_Pow and part.base.is_Add and (2 * part.exp).is_odd and part.has(GAUGE))


def _root_at_zero(root: sympy.Pow) -> sympy.Expr:
    """Half a chord through the centre is the radius, which is positive."""
    base, exponent = root.base.xreplace({GAUGE: ZERO}).as_base_exp()
    return base ** (exponent * root.exp)


def _is_empty(integral: sympy.Integral, gauge: sympy.Expr) -> bool:
    ((_, low, high),) = integral.limits
    return bool((high - low).xreplace({GAUGE: gauge}) == 0)


def _next(shape: Shape, law: Law, reached: Reached) -> tuple[sympy.Expr, Reached]:
    """The gauge of the next event, and the state after it."""
    ledger, edges = shape.ledger, shape.profile.edges
    gauges = {
        edge: -edges[edge] / law[piece + 1].start
        for edge, piece in enumerate(reached[: len(edges) // 2])
        # An edge cannot overtake the one outside it.
        if piece + 1 < len(law) and (edge == 0 or reached[edge - 1] > piece)
    }
    if not gauges:
        return ZERO, reached
    first, after = max(gauges.values(), key=ledger.number), list(reached)
    for edge, gauge in gauges.items():
        if shape.decide(first - gauge) == 0:
            after[edge] += 1
            after[-1 - edge] -= 1
    return first, tuple(after)


def _moment(shape: Shape, law: Law, reached: Reached) -> sympy.Expr:
    profile, moment = shape.profile, ZERO
    for number, low, high in layers(profile, law, reached, ZERO, GAUGE):
        if number <= 0:
            piece, low = law[-number], low if number else profile.middle
            moment += piece.offset * profile.integral(1, low, high)
            moment += (
                piece.slope * profile.integral(1 + piece.power, low, high) / GAUGE**piece.power
            )
    terms = terms_of(2 * moment, GAUGE)
    return shape.named({power: shape.per_modulus(value) for power, value in terms.items()})

"""The general solution of a region's equations: eliminate fields until one stands alone."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import permutations

import sympy

from symplast.algebra.compact import compact, factors, size, symbols_in
from symplast.algebra.printing import as_text
from symplast.engines.regions.matching.terms import gathered, is_elementary
from symplast.engines.regions.problem.budget import within_budget
from symplast.engines.regions.problem.linear import Calculus
from symplast.errors import InputError, OutOfReach

MOST_STEPS, HIGHEST_ORDER = 60, 12
Fields = Mapping[sympy.Expr, sympy.Expr]


@dataclass(frozen=True)
class General:
    """Each of the `fields` with the `constants` of integration.

    `solved` holds the equations in one field each that were integrated, as pairs of sides.
    """

    fields: Fields
    constants: tuple[sympy.Symbol, ...]
    solved: tuple[tuple[sympy.Expr, sympy.Expr], ...]


def inserted(formula: sympy.Expr, fields: Fields) -> sympy.Expr:
    """The formula with these fields, and their derivatives, written out."""
    slopes = (d for d in formula.atoms(sympy.Derivative) if d.expr in fields)
    return formula.xreplace({**fields, **{d: fields[d.expr].diff(*d.variables) for d in slopes}})


def general_solution(
    calculus: Calculus, equations: Sequence[sympy.Expr], fields: Sequence[sympy.Expr]
) -> General:
    """Each of the `equations` is zero. The first of the `fields` is the last to be eliminated."""
    x, left, waiting = calculus.x, list(equations), list(fields)
    found: dict[sympy.Expr, sympy.Expr] = {}
    constants: list[sympy.Symbol] = []
    solved: list[tuple[sympy.Expr, sympy.Expr]] = []
    for _ in range(MOST_STEPS):
        if not waiting:
            return General({f: found[f] for f in fields}, tuple(constants), tuple(solved))
        orders = [{f: n for f in waiting if (n := _order(e, f)) is not None} for e in left]
        if not all(orders):
            raise InputError(
                "the equations repeat or contradict each other, and do not determine "
                + ", ".join(map(as_text, waiting))
            )
        alone = [k for k, held in enumerate(orders) if len(held) == 1 and any(held.values())]
        explicit = min(_explicit(left, orders, waiting), default=None)
        if explicit and not (alone and len(orders[explicit[-2]]) > 1):
            field, equation = waiting[explicit[-1]], left.pop(explicit[-2])
            value = compact(-equation.xreplace({field: 0}) / equation.diff(field))
        elif alone:
            ((field, order),), equation = orders[alone[0]].items(), left.pop(alone[0])
            own = [sympy.Symbol(f"<constant {len(constants) + k}>") for k in range(order)]
            value, sides = _integrated(calculus, equation, field, own)
            constants, solved = constants + own, [*solved, sides]
        else:
            _lower(left, orders, x)
            continue
        waiting.remove(field)
        left = [compact(inserted(equation, {field: value})) for equation in left]
        found = {f: inserted(formula, {field: value}) for f, formula in found.items()}
        found[field] = value
    raise OutOfReach("the equations cannot be reduced to one for each field")


def _order(equation: sympy.Expr, field: sympy.Expr) -> int | None:
    orders = [d.derivative_count for d in equation.atoms(sympy.Derivative) if d.expr == field]
    return int(max(orders, default=0)) if equation.has(field) else None


def _explicit(
    equations: Sequence[sympy.Expr],
    orders: Sequence[Mapping[sympy.Expr, int]],
    fields: Sequence[sympy.Expr],
) -> Iterator[tuple[int, ...]]:
    """The equations that give a field without integration, the best first, with both indices."""
    for k, (equation, held) in enumerate(zip(equations, orders, strict=True)):
        for field in (field for field, order in held.items() if not order):
            if not (slope := compact(equation.diff(field))).has(*fields) and slope != 0:
                index = fields.index(field)
                keeps_first = index == 0 and len(held) > 1
                yield (
                    len(held) > 1,
                    keeps_first,
                    sum(held.values()),
                    -index,
                    size(equation),
                    k,
                    index,
                )


def _lower(
    equations: list[sympy.Expr], orders: Sequence[Mapping[sympy.Expr, int]], x: sympy.Symbol
) -> None:
    """A step of Euclid's algorithm: cancel a highest derivative with that of another equation."""
    fields = list(dict.fromkeys(field for held in orders for field in held))
    for field in fields:
        for low, high in permutations([k for k, held in enumerate(orders) if field in held], 2):
            if 0 <= (gap := orders[high][field] - orders[low][field]) < HIGHEST_ORDER:
                top, raised = field.diff(x, orders[high][field]), equations[low].diff(x, gap)
                ratio = compact(equations[high].diff(top) / raised.diff(top))
                if not ratio.has(*fields):
                    equations[high] = compact(equations[high] - ratio * raised)
                    return
    raise OutOfReach(
        f"the equations are not linear in {', '.join(map(as_text, fields))}; solve one of them for "
        "a field, on the branch that is meant"
    )


def _integrated(
    calculus: Calculus, equation: sympy.Expr, field: sympy.Expr, constants: list[sympy.Symbol]
) -> tuple[sympy.Expr, tuple[sympy.Expr, sympy.Expr]]:
    """The field, and the two sides of its equation."""
    x, order = calculus.x, len(constants)
    if order > HIGHEST_ORDER:
        raise OutOfReach(f"the equation for {as_text(field)} has an order above {HIGHEST_ORDER}")
    slopes = [field.diff(x, k) for k in range(order + 1)]
    coefficients = [compact(equation.diff(slope)) for slope in slopes]
    sides, value = (equation, sympy.S.Zero), None
    if not any(each.has(field) for each in coefficients):
        forcing, top = -inserted(equation, {field: sympy.S.Zero}), coefficients[-1]
        terms = (compact(c / top) * slope for c, slope in zip(coefficients, slopes, strict=True))
        sides = sympy.Add(*terms), compact(gathered(forcing / top, x))
        if general := calculus.solve(coefficients, forcing):
            value = general[1] + sum(c * y for c, y in zip(constants, general[0], strict=True))
    if value is None and (value := _by_sympy(equation, field, tuple(constants))) is None:
        raise OutOfReach(
            f"no general solution of {as_text(sides[0])} = {as_text(sides[1])} was found that is "
            "one explicit formula in elementary functions"
        )
    for part in sympy.Add.make_args(value):
        for base, power in (factors(part) or (1, []))[1]:
            if power < 0 and calculus.ledger.is_constant(base):
                calculus.ledger.divides(base)
    return value, sides


@lru_cache(maxsize=2**8)
def _by_sympy(
    equation: sympy.Expr, field: sympy.Expr, constants: tuple[sympy.Symbol, ...]
) -> sympy.Expr | None:
    own = {s: sympy.Symbol(f"s{k}") for k, s in enumerate(sorted(symbols_in(equation), key=str))}
    found = within_budget(lambda: sympy.dsolve(equation.xreplace(own), field.xreplace(own)))
    if not isinstance(found, sympy.Eq) or found.lhs != field.xreplace(own):
        return None
    theirs = sorted(found.rhs.free_symbols - set(own.values()), key=str)
    if len(theirs) != len(constants) or not is_elementary(found.rhs):
        return None
    names = {new: old for old, new in own.items()} | dict(zip(theirs, constants, strict=True))
    return found.rhs.xreplace(names)

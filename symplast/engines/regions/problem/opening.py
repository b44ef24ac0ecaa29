"""Where a stage starts: find its borders, and see that it goes on from the state before it."""

from bisect import bisect
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice, pairwise, product

import sympy
from flint import arb

from symplast.engines.regions.course import T
from symplast.engines.regions.matching.attempts import Borderline
from symplast.engines.regions.matching.newton import norm
from symplast.engines.regions.matching.system import Point, Solver, System
from symplast.engines.regions.matching.tracing import Place
from symplast.engines.regions.matching.twins import independent
from symplast.engines.regions.problem.arrangement import Arrangement
from symplast.engines.regions.problem.demands import Demands
from symplast.engines.regions.problem.magnitudes import (
    extent,
    largest,
    rate_of,
    stated,
    unless_zero,
    vanishes,
)
from symplast.engines.regions.problem.notation import At
from symplast.engines.regions.problem.profile import Past, across
from symplast.engines.regions.problem.scaling import Scaled, reach_of, sizes_of
from symplast.engines.regions.problem.setting import Setting
from symplast.errors import InputError

STEP, BESIDE, JUMP = arb(2) ** -80, arb(2) ** -50, arb(10) ** -7
MOST_GUESSES, MOST_CHOICES = 60, 20_000
UNDETERMINED = (
    "the conditions have no solution there, or no single one; a load that they fix by themselves "
    "needs a leg that is driven by an output"
)


@dataclass(frozen=True)
class Opening:
    """The `place` on the scaled path, a tiny step into the stage."""

    arrangement: Arrangement
    demands: Demands
    scaled: Scaled
    place: Place


def opening(setting: Setting, last: Past) -> Opening:
    """The stage that goes on from the `last`. Raises `InputError` if the phase cannot."""
    ledger, course = setting.ledger, setting.course
    reached = last.state[course.argument.symbol]
    start = arb(0) if vanishes(ledger, reached) else ledger.number(reached)
    way = arb(1) if course.target is None else abs(ledger.number(course.target) - start)
    argument = (start + course.direction * STEP * unless_zero(abs(start), way)).mid()
    marks = _marks(setting, last)
    length = (marks[-1] - marks[0] if len(marks) > 1 else unless_zero(largest(marks), arb(1))).mid()
    built: dict[tuple[int, ...], Demands] = {}
    objections = []
    for guess in islice(_guesses(setting, last, marks, length, argument), MOST_GUESSES):
        order = tuple(bisect(marks, guess[border.name]) for border in setting.borders)
        if order not in built:
            built[order] = Demands(Arrangement(setting, ledger.at(guess)))
        demands = built[order]
        point = _solution(demands.arrangement, last, guess)
        if found := point and _scaled(demands, point, way, length):
            if not (objection := _objection(found, last)):
                return found
            objections.append(objection)
    if not built:
        raise InputError("the ends of its regions are not in rising order at the sample")
    here = stated(course.argument.symbol, start)
    rank, reason = min(objections, key=lambda each: each[0], default=(1, UNDETERMINED))
    # What fails by a hair may hold at the sample itself, and on its other side.
    raise (InputError if rank else Borderline)(f"it cannot start from {here}: {reason}")


def _marks(setting: Setting, last: Past) -> list[arb]:
    """The fixed points of the body, in order."""
    formulas = [*setting.plan.conditions, *setting.shelf.problem.outputs.values()]
    points = [*setting.ends, *last.spots]
    points += [
        x for piece in (*last.pieces, *setting.past.pieces) for x in (piece.start, piece.end)
    ]
    for formula in (formula.xreplace(setting.scalars) for formula in formulas):
        points += [term.args[1] for term in formula.atoms(At)]
        points += [x for term in formula.atoms(sympy.Integral) for x in term.limits[0][1:]]
    numbers = sorted(setting.ledger.number(x) for x in points if setting.ledger.is_constant(x))
    slack = largest(numbers) * 2**-150
    return [x for k, x in enumerate(numbers) if not k or x - numbers[k - 1] > slack]


def _guesses(
    setting: Setting, last: Past, marks: list[arb], length: arb, argument: arb
) -> Iterator[Point]:
    """Places for the borders, the likeliest first: where each was, or where the last event was."""
    ledger, tiny, count = setting.ledger, length * BESIDE, len(setting.borders)
    around = [marks[0] - length, *marks, marks[-1] + length] if marks else [-length, length]
    between = [a + (b - a) * share for share in (0.5, 0.75, 0.25) for a, b in pairwise(around)]
    were = {own: last.scalars[s] for s, own in setting.free.items() if s in last.scalars}
    options = []
    for k, border in enumerate(setting.borders):
        likely = [ledger.number(x) for x in (*last.spots, *[were.get(border)] * (border in were))]
        ranks = [all(abs(mark - x) > tiny for x in likely) for mark in marks]
        shifts = ((k + 1) * tiny, (k - count) * tiny)
        beside = [(r, mark + s) for r, mark in zip(ranks, marks, strict=True) for s in shifts]
        options.append([*sorted(beside, key=lambda o: o[0]), *((2, x) for x in between)])
    choices = islice(product(*options), MOST_CHOICES)
    for choice in sorted(choices, key=lambda choice: sum(rank for rank, _ in choice)):
        guess = {b.name: x.mid() for b, (_, x) in zip(setting.borders, choice, strict=True)}
        values = ledger.at(guess := guess | {T.name: argument})
        if all(values(end - start) > 0 for start, end in pairwise(setting.ends)):
            yield guess


def _solution(arrangement: Arrangement, last: Past, guess: Point) -> Point | None:
    """Solve for the rest with the borders held, which is mostly linear, and then for all."""
    setting, system = arrangement.setting, arrangement.system
    ledger, course = setting.ledger, setting.course
    solver = Solver(ledger, system)
    were = {own: last.scalars[s] for s, own in setting.free.items() if s in last.scalars}
    were |= {course.follower: last.state[course.by]} if course.by else {}
    rest = tuple(unknown for unknown in system.unknowns if unknown.name not in guess)
    numbers = {u.name: ledger.number(were.get(u.symbol, sympy.S.Zero)) for u in rest}
    for default in (arb(0), arb(1), STEP, arb(-1)):
        point = {name: unless_zero(number, default) for name, number in numbers.items()}
        point |= guess
        if not norm(solver.residual(point)).is_finite():
            continue
        rows = independent(_levelled(solver.jacobian(point, [u.name for u in rest])))
        part = System(rest, tuple(system.equations[k] for k in rows))
        found = solver.solve(Solver(ledger, part).solve(point) or point, T.name)
        if found is not None:
            free = [name for name in system.names if name != T.name]
            if len(independent(_levelled(solver.jacobian(found, free)))) == len(free):
                return found
    return None


def _levelled(rows: list[list[arb]]) -> list[list[arb]]:
    """The matrix with the units taken out of its rows and columns."""
    for _ in range(2):
        rows = [[(x / unless_zero(largest(row), arb(1))).mid() for x in row] for row in rows]
        rows = [list(column) for column in zip(*rows, strict=True)] or [[] for _ in rows]
    return rows


def _scaled(demands: Demands, point: Point, way: arb, length: arb) -> Opening | None:
    arrangement, course = demands.arrangement, demands.setting.course
    solver = Solver(demands.ledger, arrangement.system)
    if (rates := solver.rates(point, T.name)) is None:
        return None
    margins = [limit.margin for limit in demands.limits]
    for bound in demands.bounds:
        piece = arrangement.pieces[bound.piece]
        margins.append(bound.margin.xreplace({demands.x: (2 * piece.start + piece.end) / 3}))
    reach = reach_of(solver, point, rates, course.direction, margins) or way
    reach = largest([reach if course.target is None else min(reach, way.mid()), point[T.name]])
    sizes = sizes_of(solver, arrangement.system, point, rates, course.direction * reach, length)
    scaled = Scaled(demands.ledger, arrangement.system, sizes)
    place = scaled.path.place(scaled.reduced(point), T.name, course.direction)
    return None if place is None else Opening(arrangement, demands, scaled, place)


def _objection(found: Opening, last: Past) -> tuple[int, str] | None:
    """Why this is no start, after a rank: the lower, the nearer it comes to being one."""
    place, demands = found.scaled.real(found.place), found.demands
    failing = {k: x for k, x in demands.watch(place).items() if not x > -found.place.noise}
    if any(place.here(piece.end - piece.start) < 0 for piece in found.arrangement.pieces):
        return 3, "a region would have a negative length"
    if last.pieces and (jump := _jump(found.arrangement, place, last)):
        return 2, f"{jump}; a region with a past states its law with previous(...)"
    if not failing:
        return None
    happening = demands.happening(next(iter(failing)), place)
    return int(largest(failing.values()) > JUMP), happening.failure or happening.text


def _jump(arrangement: Arrangement, place: Place, last: Past) -> str:
    """What differs from the state that the last stage left."""
    ledger, x, by = arrangement.shelf.ledger, arrangement.shelf.x, arrangement.setting.course.by
    pairs: list[tuple[str, str, sympy.Expr, sympy.Expr, Point]]
    pairs = [(by, "", arrangement.quantities[by], last.state[by], {})] if by else []
    for old in last.pieces:
        for number in across(old, place.here, (0.07, 0.45, 0.91)):
            for new in arrangement.pieces:
                if place.here(new.start) < number < place.here(new.end):
                    there = f" at {stated(x, number)}"
                    pairs += [
                        (f.name, there, new.fields[f], formula, {x.name: number})
                        for f, formula in old.fields.items()
                        if f in new.fields
                    ]
    for name, there, now, before, spot in pairs:
        here, ahead = (ledger.at({**values, **spot}) for values in (place.here, place.ahead))
        rate = rate_of(Place(place.point, place.direction, here, ahead), now)
        if not abs(here(now - before)) <= JUMP * (extent(now, here) + abs(rate)):
            return (
                f"{name} would jump from {float(here(before)):.7g} to {float(here(now)):.7g}{there}"
            )
    return ""

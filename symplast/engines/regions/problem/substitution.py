"""Put the formulas of a stage, as they are written, back into what the user stated."""

from collections.abc import Iterator
from itertools import pairwise

import sympy
from flint import arb

from symplast.derivation import Stage
from symplast.engines.regions.matching.ledger import Values
from symplast.engines.regions.problem.demands import GRID
from symplast.engines.regions.problem.magnitudes import extent, stated
from symplast.engines.regions.problem.notation import is_earlier
from symplast.engines.regions.problem.passage import Passage
from symplast.engines.regions.problem.profile import Piece, Reader, across
from symplast.errors import OutOfReach

EXACT, BY_QUADRATURE = arb(10) ** -25, arb(10) ** -6
SHARES = (0.13, 0.52, 0.94)


def substitute_back(passage: Passage, stage: Stage) -> None:
    """Raises `OutOfReach` if an equation or a condition fails, so that no such stage is given out.

    Only the running variable and the roots are taken from the path. Integrals are done by
    quadrature, which checks the antiderivatives.
    """
    setting, solution, shelf = passage.setting, passage.solution, passage.arrangement.shelf
    scalars = {symbol: passage.running(x) for symbol, x in setting.scalars.items()}
    scalars |= {load: stage.formulas[load] for load in shelf.problem.load_variables}
    pieces = []
    for piece, zone in zip(passage.arrangement.pieces, stage.zones, strict=True):
        fields = {f: x if is_earlier(f) else zone.fields[f.name] for f, x in piece.fields.items()}
        pieces.append(Piece(piece.region, zone.start, zone.end, fields))
    inner = solution.points[1:-1]
    points = [passage.ledger.at(solution.essential(p)) for p in inner[:: -(-len(inner) // 4)]]
    continuous = [formula.xreplace(scalars) for formula in setting.plan.continuous]
    reader = Reader(shelf.calculus, shelf.notation, pieces, points[0], continuous, integrates=False)
    for piece in pieces:
        _require_no_pole(passage, piece, points)
        for pair in setting.plan.parts[piece.region].equations:
            left, right = (reader.within(piece, side.xreplace(scalars)) for side in pair)
            for values in points:
                for x in across(piece, values, SHARES):
                    there = passage.ledger.at({**values, shelf.x.name: x})
                    _require_equal(left, right, there, f"an equation of region {piece.region + 1}")
    for what, left, right in _conditions(passage, stage, reader, scalars):
        for values in points:
            _require_equal(left, right, values, what)


def _conditions(
    passage: Passage, stage: Stage, reader: Reader, scalars: dict[sympy.Expr, sympy.Expr]
) -> Iterator[tuple[str, sympy.Expr, sympy.Expr]]:
    words = reader.notation.words
    for pair in passage.setting.plan.equations:
        left, right = (reader.read(side.xreplace(scalars)) for side in pair)
        yield f"the condition {words(pair[0])} = {words(pair[1])}", left, right
    for pieces in pairwise(reader.pieces):
        for formula in reader.continuous if pieces[0].region != pieces[1].region else ():
            left, right = (
                reader.value(p, reader.within(p, formula), pieces[0].end) for p in pieces
            )
            yield f"the continuity of {words(formula)}", left, right
    for name, formula in passage.arrangement.shelf.problem.outputs.items():
        yield (
            f"the definition of {name}",
            reader.read(formula.xreplace(scalars)),
            stage.formulas[name],
        )


def _require_equal(left: sympy.Expr, right: sympy.Expr, values: Values, what: str) -> None:
    integrals = (left - right).atoms(sympy.Integral)
    whole = {each: sympy.Integral(sympy.Abs(each.function), *each.limits) for each in integrals}
    size = extent(left.xreplace(whole), values) + extent(right.xreplace(whole), values)
    share = BY_QUADRATURE if integrals else EXACT
    if not abs(values(left) - values(right)) <= share * size + arb(2) ** -300:
        raise OutOfReach(f"the solution that was found fails {what} when it is put back")


def _require_no_pole(passage: Passage, piece: Piece, points: list[Values]) -> None:
    x = passage.x
    powers = {p for y in piece.fields.values() for p in y.atoms(sympy.Pow) if p.exp.is_negative}
    divisors = [power.base for power in powers if power.base.has(x)]
    for values in points:
        grid = [passage.ledger.at({**values, x.name: n}) for n in across(piece, values, GRID[1:-1])]
        for there in grid:
            real = all(there(field).is_finite() for field in piece.fields.values())
            if not real or any(there(base) * grid[0](base) <= 0 for base in divisors):
                raise OutOfReach(f"the fields are infinite or not real near {stated(x, there(x))}")

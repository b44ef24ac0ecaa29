"""A phase in its place in the history: its unknowns, and the general solution of each region."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import count

import sympy

from symplast.algebra.compact import compact
from symplast.engines.regions.course import Course
from symplast.engines.regions.matching.ledger import Ledger
from symplast.engines.regions.matching.system import Role, Unknown, placeholder
from symplast.engines.regions.problem.linear import Calculus
from symplast.engines.regions.problem.magnitudes import is_zero
from symplast.engines.regions.problem.notation import (
    change,
    earlier,
    fields_in,
    is_earlier,
    own_name,
)
from symplast.engines.regions.problem.profile import Past, Piece, across
from symplast.engines.regions.problem.reduction import General, general_solution, inserted
from symplast.engines.regions.problem.request import Pair, Plan, Problem
from symplast.engines.regions.problem.writer import Writer
from symplast.errors import InputError

LETTERS = "ABCDFGHJ"
NUMERALS = ("", "I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX")


@dataclass(frozen=True)
class Solved:
    """A region's `general` solution. If it has `changes`, those were solved, for the changes."""

    general: General
    changes: tuple[Pair, ...] = ()


class Shelf:
    """What all stages of a derivation share. It solves each form of a region's equations once."""

    def __init__(self, ledger: Ledger, problem: Problem) -> None:
        self.ledger, self.problem, self.notation = ledger, problem, problem.notation
        self.x = problem.notation.x
        ends = [end for plan in problem.plans for end in plan.ends if ledger.is_constant(end)]
        lengths = sorted((end for end in ends if end != 0), key=lambda end: ledger.number(end) < 0)
        self.calculus = Calculus(ledger, self.x, lengths[0] if lengths else sympy.S.One)
        self.writer = Writer(ledger, self.x, problem.targets)
        self._solutions: dict[tuple[sympy.Expr, ...], General] = {}

    def general(self, equations: Sequence[sympy.Expr], fields: Sequence[sympy.Expr]) -> General:
        if (form := tuple(equations)) not in self._solutions:
            self._solutions[form] = general_solution(self.calculus, form, fields)
        return self._solutions[form]

    def constants(self, number: int, label: str) -> list[sympy.Symbol]:
        """Placeholders for constants of integration, with letters that the user has left free."""
        free = [letter for letter in LETTERS if letter not in self.problem.names]
        stems = free if number <= len(free) else (f"C_{k}" for k in count(1))
        return [placeholder(stem, label) for stem, _ in zip(stems, range(number), strict=False)]


class Setting:
    """`scalars` gives each of the user's loads, unknowns and earlier values in our own symbols.

    `past` is what previous(...) means.
    """

    def __init__(self, shelf: Shelf, plan: Plan, course: Course, past: Past) -> None:
        self.shelf, self.plan, self.course, self.past = shelf, plan, course, past
        self.ledger, problem = shelf.ledger, shelf.problem
        stated = {s for formula in plan.formulas for s in formula.atoms(sympy.Symbol)}
        read = {s for formula in problem.outputs.values() for s in formula.atoms(sympy.Symbol)}
        given = {shelf.x, *problem.sample, *problem.load_variables}
        own = sorted((s for s in stated - given if not is_earlier(s)), key=str)
        if missing := [s for s in read - given - stated if not is_earlier(s)]:
            raise InputError(f"an output holds {min(missing, key=str)}, which this phase does not")
        driven = {s: course.controls[s.name][0] for s in own if s.name in course.controls}
        self.free = {s: placeholder(s.name) for s in own if s not in driven}
        self.scalars = {**course.loads, **self.free, **driven}
        self.scalars |= {s: self._earlier(s) for s in stated | read if is_earlier(s)}
        self.controls = {k: x for k, (x, _) in course.controls.items() if k not in map(str, driven)}
        self.ends = [end.xreplace(self.scalars) for end in plan.ends]
        self.borders = [end for end in self.ends if end in self.free.values()]
        self.unknowns = [*course.unknowns, *map(self._unknown, self.free.values())]

    def _earlier(self, symbol: sympy.Symbol) -> sympy.Expr:
        known = {s.name: value for s, value in self.past.scalars.items()}
        if self.past.pieces and own_name(symbol) not in known:
            raise InputError(f"no stage before it has {own_name(symbol)}")
        return known.get(own_name(symbol), sympy.S.Zero)

    def _unknown(self, symbol: sympy.Symbol) -> Unknown:
        if symbol not in self.borders:
            return Unknown(symbol, Role.GAUGE)
        index, is_constant = self.ends.index(symbol), self.ledger.is_constant
        below = next(filter(is_constant, self.ends[index::-1]), -sympy.oo)
        above = next(filter(is_constant, self.ends[index:]), sympy.oo)
        return Unknown(symbol, Role.BORDER, (below, above))

    def label(self, region: int) -> str:
        """A Roman numeral, as a letter would be taken for a radius. A sole region has none."""
        tens, ones = divmod(region + 1, 10)
        return ("X" * tens + NUMERALS[ones]) * (len(self.plan.parts) > 1)

    def looks_back(self, region: int) -> bool:
        """Whether earlier fields are needed in a region, which is then cut where they change."""
        outputs = self.shelf.problem.outputs.values()
        formulas = [*self.plan.parts[region].formulas, *self.plan.conditions, *outputs]
        return any(map(is_earlier, fields_in(*formulas)))

    def left_in(self, piece: Piece | None) -> dict[sympy.Expr, sympy.Expr]:
        """The fields that an earlier piece left. Before the first phase all are zero."""
        if not self.past.pieces:
            return dict.fromkeys(map(earlier, self.shelf.notation.fields.values()), sympy.S.Zero)
        return {earlier(field): x for field, x in piece.fields.items()} if piece else {}

    def before(self, formula: sympy.Expr) -> sympy.Expr | None:
        """The formula with the loads and unknowns that were left; None if one was not."""
        known = {s: x for s, x in self.scalars.items() if is_earlier(s)} | dict(self.past.scalars)
        if formula.atoms(sympy.Symbol) & (self.scalars.keys() - known.keys()):
            return None
        return formula.xreplace(known)

    def solved(self, region: int, beneath: Sequence[Piece | None]) -> Solved:
        """The general solution of a region that lies over these pieces of the past."""
        pairs = self.plan.parts[region].equations
        held = fields_in(*(side for pair in pairs for side in pair))
        fields = [field for field in self.shelf.notation.fields.values() if field in held]
        tables = [self.left_in(piece) for piece in beneath]
        for field in filter(is_earlier, sorted(held, key=str)):
            if not all(field in table for table in tables):
                raise InputError(f"the phase before has no {own_name(field)} in all of it")
        changes: tuple[Pair, ...] = ()
        if self.past.pieces and any(map(is_earlier, held)):
            kept = [f for f in fields if all(earlier(f) in table for table in tables)]
            pairs = changes = tuple(self._change(pair, kept, beneath) for pair in pairs)
            fields = [change(field) if field in kept else field for field in fields]
        equations = [compact((left - right).xreplace(self.scalars)) for left, right in pairs]
        forms = {tuple(compact(inserted(e, table)) for e in equations) for table in tables}
        if len(forms) > 1:
            raise InputError(
                "its equations differ between the regions of the phase before; cut it at their "
                "borders, with previous(...)"
            )
        return Solved(self.shelf.general(forms.pop(), fields), changes)

    def _change(
        self, pair: Pair, fields: Sequence[sympy.Expr], beneath: Sequence[Piece | None]
    ) -> Pair:
        """An equation for the changes. If it held when the phase began, that is taken off."""
        now = [inserted(side, {f: earlier(f) + change(f) for f in fields}) for side in pair]
        first, second = (self.before(inserted(x, {f: earlier(f) for f in fields})) for x in pair)
        residual = None if first is None or second is None else first - second
        if residual is not None and all(self._held(residual, piece) for piece in beneath):
            now = [now[0] - first, now[1] - second]
        known = {s: x for s, x in self.scalars.items() if is_earlier(s)}
        left, right = (compact(side.xreplace(known).expand(deep=False)) for side in now)
        if any(map(is_earlier, fields_in(left) & fields_in(right))):
            return compact(left - right), sympy.S.Zero
        return left, right

    def _held(self, residual: sympy.Expr, piece: Piece | None) -> bool:
        residual, ledger, x = inserted(residual, self.left_in(piece)), self.ledger, self.shelf.x
        if piece is None or fields_in(residual):
            return False
        points = across(piece, ledger.at({}), (0.23, 0.71))
        return all(is_zero(residual, ledger.at({x.name: point})) for point in points)

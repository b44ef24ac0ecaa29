"""The equations of a phase, for one order of its borders among the fixed points of the body."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import pairwise

import sympy

from symplast.algebra.compact import compact, factors, size, symbols_in
from symplast.engines.regions.matching.ledger import Values
from symplast.engines.regions.matching.system import Formulas, System, Unknown
from symplast.engines.regions.matching.terms import gathered
from symplast.engines.regions.problem.linear import ORIGIN
from symplast.engines.regions.problem.magnitudes import IDENTICAL, is_zero, largest
from symplast.engines.regions.problem.notation import change, earlier, fields_in, is_earlier
from symplast.engines.regions.problem.profile import Piece, Reader, Unbounded
from symplast.engines.regions.problem.request import Pair
from symplast.engines.regions.problem.setting import Setting, Solved
from symplast.errors import InputError, SymplastError
from symplast.model.messages import located


@dataclass(frozen=True)
class Match:
    """A condition: as `stated`, and with the general solutions in its `sides`.

    One of continuity has the index of the `piece` that ends there. If it held when the phase
    began, the sides may be `changes` since then.
    """

    stated: Pair
    sides: Pair
    piece: int | None = None
    changes: bool = False

    @property
    def equation(self) -> sympy.Expr:
        return compact(self.sides[0] - self.sides[1])


class Arrangement:
    """`values` holds numbers for the borders and the argument, which only have to be in order.

    `general` holds each region's solution with its own constants, and `regular` those constants
    that are fixed by the demand for finite values at the origin.
    """

    def __init__(self, setting: Setting, values: Values) -> None:
        self.setting, self.values, self.shelf = setting, values, setting.shelf
        self.pieces: list[Piece] = []
        self.solved: list[Solved] = []
        self.general: list[Formulas] = []
        self.constants: list[list[sympy.Symbol]] = []
        self.regular: dict[sympy.Expr, sympy.Expr] = {}
        for region in range(len(setting.plan.parts)):
            with located(f"region {region + 1}"):
                self._add(region)
        with located("conditions"):
            self.matches = self._regular_matches()
            self.bounds = [self._read(high - low) for low, high in setting.plan.bounds]
        self.quantities = {load.name: x for load, x in setting.course.loads.items()}
        for name, formula in self.shelf.problem.outputs.items():
            with located(f"output {name}"):
                self.quantities[name] = self._output(name, formula)
        equations = [self._cleared(match.equation) for match in self.matches]
        equations += [compact(self.quantities[k] - x) for k, x in setting.controls.items()]
        self.quantities |= setting.controls
        free = [c for group in self.constants for c in group if c not in self.regular]
        self.system = System((*setting.unknowns, *map(Unknown, free)), tuple(equations))
        self._count(len(free))

    def _add(self, region: int) -> None:
        setting, x = self.setting, self.shelf.x
        stretches = list(self._stretches(region))
        solved = setting.solved(region, [beneath for *_, beneath in stretches])
        constants = self.shelf.constants(len(solved.general.constants), setting.label(region))
        names = dict(zip(solved.general.constants, constants, strict=True))
        ends = setting.ends[region : region + 2]
        names[ORIGIN] = min(ends, key=lambda end: (end != 0, not setting.ledger.is_constant(end)))
        alone = tuple((a.xreplace(names), b.xreplace(names)) for a, b in solved.general.solved)
        general = {f: gathered(y.xreplace(names), x) for f, y in solved.general.fields.items()}
        for start, end, beneath in stretches:
            fields = setting.left_in(beneath)
            for field in self.shelf.notation.fields.values():
                if change(field) in general:
                    fields[field] = fields[earlier(field)] + general[change(field)]
                elif field in general:
                    fields[field] = general[field]
            self.pieces.append(Piece(region, start, end, fields))
        self.solved.append(replace(solved, general=replace(solved.general, solved=alone)))
        self.general.append(general)
        self.constants.append(constants)

    def _stretches(self, region: int) -> Iterator[tuple[sympy.Expr, sympy.Expr, Piece | None]]:
        """The parts of a region, each with the piece of the past on which it lies."""
        setting, values = self.setting, self.values
        (start, end), past = setting.ends[region : region + 2], setting.past.pieces
        if not past or not setting.looks_back(region):
            yield start, end, None
            return
        slack = IDENTICAL * largest(map(values, setting.ends))
        if min(values(start - past[0].start), values(past[-1].end - end)) < -slack:
            raise InputError("it reaches beyond the regions of the phase before")
        for piece in past:
            if values(piece.end - start) > slack and values(end - piece.start) > slack:
                low = piece.start if values(piece.start - start) > slack else start
                yield low, piece.end if values(end - piece.end) > slack else end, piece

    def _read(self, formula: sympy.Expr) -> sympy.Expr:
        return self.reader.read(formula.xreplace(self.setting.scalars))

    def _regular_matches(self) -> list[Match]:
        """The conditions. A value that is asked for at the origin must be finite there."""
        shelf, setting = self.shelf, self.setting
        continuous = [formula.xreplace(setting.scalars) for formula in setting.plan.continuous]
        while True:
            self.reader = Reader(
                shelf.calculus, shelf.notation, self.pieces, self.values, continuous
            )
            try:
                matches = [*map(self._match, setting.plan.equations), *self._continuity()]
                return [match for match in matches if match.equation != 0]
            except Unbounded as case:
                held = [c for c in self.constants[case.region] if c in symbols_in(case.coefficient)]
                if not held or (slope := case.coefficient.diff(held[-1])).has(held[-1]):
                    raise InputError(
                        f"no constant makes the fields finite at {shelf.x} = 0"
                    ) from None
                fixed = {held[-1]: compact(-case.coefficient.xreplace({held[-1]: 0}) / slope)}
                self.regular = {c: x.xreplace(fixed) for c, x in self.regular.items()} | fixed
                self.pieces = [
                    replace(piece, fields={f: y.xreplace(fixed) for f, y in piece.fields.items()})
                    for piece in self.pieces
                ]

    def _match(self, stated: Pair) -> Match:
        left, right = map(self._read, stated)
        plain, (first, second) = Match(stated, (left, right)), map(self._formerly, stated)
        if first is None or second is None or not is_zero(first - second, self.values):
            return plain
        changes = Match(stated, (compact(left - first), compact(right - second)), changes=True)
        return changes if size(changes.equation) <= size(plain.equation) else plain

    def _formerly(self, formula: sympy.Expr) -> sympy.Expr | None:
        """What a formula was when the phase began, if regions are solved for their changes."""
        shelf, setting = self.shelf, self.setting
        if any(solved.changes for solved in self.solved):
            then = setting.before(formula)
            if then is not None and not any(map(is_earlier, fields_in(then))):
                past = setting.past.pieces, shelf.ledger.at({}), setting.plan.continuous
                with suppress(SymplastError):
                    return Reader(shelf.calculus, shelf.notation, *past).read(then)
        return None

    def _output(self, name: str, formula: sympy.Expr) -> sympy.Expr:
        """An output, if that is shorter as its earlier value and its change."""
        now = self._read(formula)
        if (then := self._formerly(formula)) is None or name not in self.setting.past.state:
            return now
        if not is_zero((before := self.setting.past.state[name]) - then, self.values):
            return now
        return min(now, before + compact(now - then), key=size)

    def _continuity(self) -> Iterator[Match]:
        reader, setting = self.reader, self.setting
        for index, pieces in enumerate(pairwise(self.pieces)):
            for stated in setting.plan.continuous * (pieces[0].region != pieces[1].region):
                formula, point = stated.xreplace(setting.scalars), pieces[0].end
                left, right = (reader.value(p, reader.within(p, formula), point) for p in pieces)
                yield Match((stated, stated), (left, right), index)

    def _cleared(self, equation: sympy.Expr) -> sympy.Expr:
        """Without the divisors that hold constants of integration, and so hide a plain solution."""
        own = [constant for group in self.constants for constant in group]
        parts = (factors(equation) or (1, []))[1]
        kept = [base**power for base, power in parts if power > 0 or not base.has(*own)]
        return equation if len(kept) == len(parts) else sympy.Mul(*kept)

    def _count(self, constants: int) -> None:
        setting = self.setting
        others = [s.name for s in setting.free] + [setting.course.by] * bool(setting.course.by)
        wanted, stated = constants + len(others), len(self.system.equations)
        if stated != wanted:
            names = f", and {', '.join(others)}, which the sample lacks" * bool(others)
            leg = " (the leg's among them)" * bool(setting.controls)
            raise InputError(
                f"there are {stated} conditions{leg} for {wanted} unknowns: {constants} constants "
                f"of integration{names}"
            )

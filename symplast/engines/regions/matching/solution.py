"""The formulas of one stage: choose the running variable, and solve for all else in terms of it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import sympy
from flint import arb

from symplast.algebra.angles import joined
from symplast.algebra.compact import compact, size, symbols_in
from symplast.derivation import Abbreviation, CoupledRoot
from symplast.engines.regions.matching.blocks import blocks_of, effort
from symplast.engines.regions.matching.elimination import Elimination, rounded
from symplast.engines.regions.matching.ledger import Ledger
from symplast.engines.regions.matching.newton import ZERO, sign
from symplast.engines.regions.matching.system import Formulas, Point, System, Unknown, named
from symplast.engines.regions.matching.tracing import Trace
from symplast.engines.regions.matching.twins import without_twins
from symplast.errors import OutOfReach

_SAME, _AGREES, _NOTHING = (arb(10) ** -digits for digits in (10, 18, 45))
READABLE = 60


@dataclass(frozen=True)
class Argument:
    """What a leg prescribes: the user's `symbol` is `scale` times the dimensionless `unknown`."""

    symbol: sympy.Symbol
    scale: sympy.Expr
    unknown: sympy.Symbol
    stem: str


class Solution:
    """`found` gives each unknown of the system by the running `variable`, which stands for `lead`.

    `known` are constants, among them the values that unknowns have where the stage starts. If
    the stage ends where something `turns`, nothing that turns there can lead.
    """

    def __init__(
        self,
        ledger: Ledger,
        system: System,
        trace: Trace,
        number: int,
        argument: Argument,
        known: Sequence[sympy.Expr],
        turns: bool = False,
    ) -> None:
        self.ledger, self.trace, self.number, self.argument = ledger, trace, number, argument
        self.system = without_twins(ledger, system, trace.points)
        self.starts = _starts(ledger, self.system, trace.points[0], known)
        self.lead = self._lead(turns)
        self.sense = sign(
            trace.points[-1][self.lead.name] - trace.points[0][self.lead.name], arb(0)
        )
        self.names = self.named([*self.system.defined, *(u.symbol for u in self.system.unknowns)])
        self.found: Formulas = {}
        self.entries: list[str] = []
        if self.lead.symbol == argument.unknown:
            self.variable, self.unit = argument.symbol, argument.scale
            self._leading = ledger.name(argument.stem, argument.symbol / argument.scale)
        else:
            self.variable = self._leading = ledger.reserve(self.names[self.lead.symbol].name)
            self.unit = sympy.S.One

    def named(
        self, symbols: Sequence[sympy.Expr], suffix: str = ""
    ) -> dict[sympy.Expr, sympy.Expr]:
        """The stage's own names for placeholders."""
        own = sympy.Symbol(f"<{self.argument.stem} >")
        stems = {symbol: own if symbol == self.argument.unknown else symbol for symbol in symbols}
        return {s: named(self.ledger, stem, self.number, suffix) for s, stem in stems.items()}

    def solve(self, ending: Formulas | None = None) -> None:
        """Enter the formulas in the ledger. The values at the end serve to guess coupled roots."""
        kept, names = len(self.ledger.entries), self.names
        elimination = elimination_of(self, self.system.unknowns, names, self.trace.points)
        for point in elimination.points:
            point[self.variable.name] = (
                self.ledger.number(self.unit) * point[names[self.lead.symbol].name]
            )
        elimination.found = {names[self.lead.symbol]: self._leading}
        elimination.guesses = {names[u]: guess for u, guess in self._guesses(ending).items()}
        found = elimination.solve([equation.xreplace(names) for equation in self.system.equations])
        self.found = {u.symbol: found[names[u.symbol]] for u in self.system.unknowns}
        self.entries, self.points = list(self.ledger.entries)[kept:], elimination.points
        self.ledger.typical |= dict.fromkeys(self.entries, self.middle)

    @property
    def middle(self) -> Point:
        return self.points[len(self.points) // 2]

    @property
    def shown(self) -> dict[sympy.Expr, sympy.Expr]:
        """The name under which each placeholder is printed."""
        return self.names | {self.lead.symbol: self._leading}

    def essential(self, point: Point) -> Point:
        """Of one of the `points`, the running variable and the roots: formulas give the rest."""
        entries = self.ledger.entries
        roots = [name for name in self.entries if not isinstance(entries[name], Abbreviation)]
        return {name: point[name] for name in (self.variable.name, *roots)}

    def confirm(self, residuals: Sequence[sympy.Expr]) -> None:
        """Raise `ArithmeticError`, a defect, unless these solved equations hold along the stage."""
        for point in self.points[1:-1][::2]:
            values = self.ledger.at(self.essential(point))
            for residual in residuals:
                scale = sum((abs(values(term)) for term in sympy.Add.make_args(residual)), arb(1))
                if not abs(values(residual)) < scale * _AGREES:
                    raise ArithmeticError(f"stage {self.number} fails a matching condition")

    @property
    def is_coupled(self) -> bool:
        return any(isinstance(self.ledger.entries[name], CoupledRoot) for name in self.entries)

    def reduced(self, formula: sympy.Expr) -> sympy.Expr:
        """A formula in the system's unknowns and defined quantities, in the unknowns alone."""
        return formula.xreplace(self.system.defined)

    def vanishes(self, formula: sympy.Expr) -> bool:
        """Whether the equations make a factor of the formula zero all through the stage."""
        own = {unknown.symbol for unknown in self.system.unknowns}
        places = self.trace.places[1:-1]
        for factor in sympy.Mul.make_args(self.reduced(formula)):
            terms = sympy.Add.make_args(factor)
            held = symbols_in(factor)
            if held & own and self.ledger.is_constant(sympy.Add(*(held - own))):
                sums = (sum(abs(p.here(x)) for x in terms) + (factor in own) for p in places)
                pairs = zip(places, sums, strict=True)
                if all(abs(p.here(factor)) <= _NOTHING * total for p, total in pairs):
                    return True
        return False

    def write(self, formula: sympy.Expr, limit: int = READABLE) -> sympy.Expr:
        """The formula in the running variable, written out if that leaves it readable."""
        if self.vanishes(formula):
            return sympy.S.Zero
        written = self.reduced(formula).xreplace(self.found)
        return joined(self.ledger.plain(written, self.entries, limit))

    def _lead(self, turns: bool) -> Unknown:
        unknowns, places, options = self.system.unknowns, self.trace.places, []
        preferred = [u.symbol for u in sorted(unknowns, key=lambda u: (not u.bounds, u.role))]
        for unknown in unknowns:
            numbers = [point[unknown.name] for point in self.trace.points]
            steps = {sign(b - a, ZERO) for a, b in pairwise(numbers)}
            steps |= {sign(p.direction[unknown.name], p.noise) for p in places[:-1]} - {0}
            if steps not in ({1}, {-1}) or unknown.symbol not in self.starts:
                continue
            if not self.trace.events and self.limit_of(unknown) is None:
                continue
            others = [u.symbol for u in unknowns if u is not unknown]
            if (blocks := blocks_of(self.system.equations, others)) is not None:
                unfit = turns and abs(places[-1].direction[unknown.name]) < _AGREES
                options.append(((unfit, *effort(blocks, preferred), unknown.role), unknown))
        if not options:
            raise OutOfReach("no quantity of this stage can serve as its running variable")
        return min(options, key=lambda option: option[0])[1]

    def limit_of(self, unknown: Unknown) -> sympy.Expr | None:
        """What an unknown tends to in a stage without end, if that is infinite or a bound."""
        last = self.trace.points[-1][unknown.name]
        if abs(last) > 10**9:
            return sign(last) * sympy.oo
        near = (b for b in unknown.bounds if abs(self.ledger.number(b) - last) < _SAME * 1000)
        return next(near, None)

    def _finite_limits(self, *unknowns: Unknown) -> list[sympy.Expr]:
        """The limits of all these unknowns; none unless each tends to a bound."""
        limits = [x for u in unknowns if (x := self.limit_of(u)) is not None and x.is_finite]
        return limits if len(limits) == len(unknowns) else []

    def _guesses(self, ending: Formulas | None) -> dict[sympy.Expr, sympy.Expr]:
        """Parabolas from the start to the end, or else what the sample suggests far out."""
        lead, points, guesses = self.lead, self.trace.points, {}
        first, middle, last = points[0], points[len(points) // 2], points[-1]
        gone = self._leading - self.starts[lead.symbol]
        for unknown in self.system.unknowns:
            name, start = (
                unknown.name,
                self.starts.get(unknown.symbol, rounded(first[unknown.name])),
            )
            change, span = last[name] - first[name], last[lead.name] - first[lead.name]
            if ending and {unknown.symbol, lead.symbol} <= ending.keys():
                share = gone / (ending[lead.symbol] - self.starts[lead.symbol])
                s = (middle[lead.name] - first[lead.name]) / span
                bulge = rounded((middle[name] - first[name] - s * change) / (s * (1 - s)))
                rise = ending[unknown.symbol] - start
                guesses[unknown.symbol] = start + share * (rise + bulge * (1 - share))
            elif not self.trace.events and (ends := self._finite_limits(unknown, lead)):
                share = gone / (ends[1] - self.starts[lead.symbol])
                guesses[unknown.symbol] = start + share * (ends[0] - start)
            elif self.trace.events or abs(last[name]) > 10**9 or not abs(span) > 10**9:
                guesses[unknown.symbol] = start + rounded(change / span) * gone
            else:
                fading = rounded(abs(first[lead.name]) + arb(1) / 100)
                far = rounded(last[name]) if abs(last[name]) > 10**-6 else 0
                guesses[unknown.symbol] = far + (start - far) * fading / (
                    fading + self.sense * gone
                )
        return guesses


def elimination_of(
    solution: Solution, unknowns: Sequence[Unknown], names: Formulas, points: Sequence[Point]
) -> Elimination:
    """An elimination of the unknowns under these names."""
    return Elimination(
        solution.ledger,
        [replace(unknown, symbol=names[unknown.symbol]) for unknown in unknowns],
        [{names[u.symbol].name: point[u.name] for u in unknowns} for point in points],
        str(solution.number),
        starts={names[u]: start for u, start in solution.starts.items() if u in names},
    )


def _starts(
    ledger: Ledger, system: System, point: Point, known: Sequence[sympy.Expr]
) -> dict[sympy.Expr, sympy.Expr]:
    """The path begins a tiny step into the stage, so a start is the known constant next to it."""
    starts = {}
    for unknown in system.unknowns:
        options = [*known, *unknown.bounds, sympy.S.Zero]
        gaps = [abs(ledger.number(option) - point[unknown.name]).mid() for option in options]
        gaps = [gap if gap.is_finite() else arb(1) for gap in gaps]
        if (least := min(gaps)) < _SAME:
            equal = (x for x, gap in zip(options, gaps, strict=True) if gap < least + ZERO)
            starts[unknown.symbol] = compact(min(equal, key=size))
    return starts

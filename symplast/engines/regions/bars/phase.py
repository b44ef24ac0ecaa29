"""A truss as a body for the walk, and the pieces of their laws that its bars follow in a stage."""

from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import sympy
from flint import arb

from symplast.algebra.compact import compact, size
from symplast.derivation import Step
from symplast.engines.regions.bars.brackets import stops_of
from symplast.engines.regions.bars.conditions import thin_out
from symplast.engines.regions.bars.demands import Demands, demands_of
from symplast.engines.regions.bars.laws import rods_of
from symplast.engines.regions.bars.piece import Limit, is_zero
from symplast.engines.regions.bars.reach import refuse_joint_roots, refuse_many_bars
from symplast.engines.regions.bars.report import general_steps, stage_steps
from symplast.engines.regions.bars.senses import Setoff, setoff
from symplast.engines.regions.bars.statics import Statics
from symplast.engines.regions.bars.terms import with_ratios
from symplast.engines.regions.bars.truss import Landmark, Truss
from symplast.engines.regions.course import Course, T
from symplast.engines.regions.matching.events import Event
from symplast.engines.regions.matching.ledger import Ledger
from symplast.engines.regions.matching.solution import Solution
from symplast.engines.regions.matching.system import (
    Formulas,
    Point,
    Role,
    Solver,
    System,
    Unknown,
    condensed,
)
from symplast.engines.regions.matching.tracing import Place
from symplast.engines.regions.matching.twins import independent
from symplast.engines.regions.protocol import Happening, Report
from symplast.errors import OutOfReach
from symplast.model import Model

TIE = arb(2) ** -90
UNSETTLED = "it cannot be settled which bars lengthen and which shorten"


@dataclass(frozen=True)
class Bars:
    """The body that a truss is to the walk. The stages add to the `stops` of roots."""

    truss: Truss
    stops: dict[str, sympy.Expr]
    has_yielded: bool = False
    is_rigid: bool = False

    @staticmethod
    def of(ledger: Ledger, model: Model, stops: dict[str, sympy.Expr]) -> "Bars":
        statics, rods = Statics(ledger, model), rods_of(ledger, model)
        return Bars(Truss(statics, rods, {name: rod.virgin for name, rod in rods.items()}), stops)

    def scale(self, name: str) -> tuple[str, sympy.Expr]:
        return self.truss.scale(name)

    def steps(self) -> Sequence[Step]:
        return general_steps(self.truss)

    def phase(self, course: Course) -> "Arrangement":
        found = setoff(self.truss, course)
        if not course.by:
            if found is None:
                raise OutOfReach(f"in leg {course.number}, {UNSETTLED}")
            if found.unbounded:
                self.truss.statics.require_mechanism(found.senses)
        return Arrangement(self, course, None if found is None or found.unbounded else found)


class Arrangement:
    """The bars that have no piece stand still. Without a `start`, the system has no solution."""

    quantities: Mapping[str, sympy.Expr]
    forces: Mapping[str, sympy.Expr]
    known: Sequence[sympy.Expr]

    def __init__(self, body: Bars, course: Course, start: Setoff | None) -> None:
        self.body, self.course, self.start = body, course, start
        self.truss = truss = body.truss
        self.ledger = truss.ledger
        # The redundant bars come first, since with their forces given all else is explicit.
        senses = start.senses if start else {}
        names = sorted(senses, key=lambda name: name not in truss.statics.redundant)
        self.pieces = {n: truss.piece(n, senses[n]) for n in names}
        self.flows = any(piece.flows for piece in self.pieces.values())
        states = {**truss.states, **{n: (p.stress, p.strain) for n, p in self.pieces.items()}}
        self._states = states
        self.system = System(tuple(course.unknowns), (sympy.S.One,) * len(course.unknowns))
        self.guess: Point = {u.name: arb(0) for u in course.unknowns}
        self.implied: list[sympy.Expr] = []
        if start:
            self._assemble(truss.equations(course, states), start.point)
        self.quantities, self.forces = (
            {name: x.xreplace(self.system.defined) for name, x in table.items()}
            for table in truss.quantities(course, states)
        )
        self.known = [*(piece.start for piece in self.pieces.values()), *truss.targets]
        self._ends = {
            (name, limit): piece.margin(limit)
            for name, piece in self.pieces.items()
            for limit in piece.limits
        }
        self._demands, self._entered = Demands(), len(self.ledger.entries)

    def _assemble(self, equations: list[sympy.Expr], point: Point) -> None:
        """Bars that stand still, or flow in an idle mechanism, leave some equations implied."""
        truss, pieces = self.truss, self.pieces
        perfect = [name for name, piece in pieces.items() if piece.is_perfectly_plastic]
        for motion in truss.statics.idle_motions(perfect, self.course.by) if perfect else ():
            weights = {term.name: x * truss.rods[term.name].strain for term, x in motion.items()}
            unit = next(iter(weights.values()))
            flows = {name: pieces[name].strain - truss.memories[name].strain for name in weights}
            equations.append(sympy.Add(*(compact(x / unit) * flows[b] for b, x in weights.items())))
        # A bar's stress leads a driven stage better than the load does: no root then holds another.
        unknowns = [
            replace(u, role=Role.CONSTANT) if u.role is Role.LOAD else u
            for u in self.course.unknowns
        ]
        unknowns += [Unknown(p.unknown, Role.GAUGE, p.bounds) for p in pieces.values()]
        solver = Solver(self.ledger, System(tuple(unknowns), tuple(equations)))
        chosen = independent(solver.jacobian(point, solver.names[1:]))
        kept, defined = [equations[k] for k in chosen], dict[sympy.Expr, sympy.Expr]()
        if perfect:
            # Their strains grow as a power of the load, far beyond what a path can follow.
            kept, defined = condensed(self.ledger, kept, [pieces[b].unknown for b in perfect])
        self.implied = [x.xreplace(defined) for k, x in enumerate(equations) if k not in chosen]
        left = tuple(unknown for unknown in unknowns if unknown.symbol not in defined)
        self.system = with_ratios(self.ledger, System(left, tuple(kept), defined))
        refuse_many_bars(self.system, self.course)
        self.guess = {unknown.name: point[unknown.name] for unknown in left}

    def revised(self, point: Point) -> None:
        return None

    def alternatives(self) -> Iterator["Arrangement"]:
        """A failure must not pass for collapse."""
        if self.start:
            raise OutOfReach(UNSETTLED)
        return iter(())

    def watch(self, place: Place) -> dict[Hashable, arb]:
        margins: dict[Hashable, arb] = {key: place.here(x) for key, x in self._ends.items()}
        for name, piece in self.pieces.items():
            if piece.flows:
                x = piece.unknown.xreplace(self.system.defined)
                margins[name, None] = place.rate(lambda values: values(x))  # noqa: B023
        for equation in self.implied:
            terms = (abs(place.here(term)) for term in sympy.Add.make_args(equation))
            if abs(place.here(equation)) > TIE * sum(terms, arb(1)):
                raise OutOfReach(f"in leg {self.course.number}, {UNSETTLED}")
        return margins

    def happening(self, key: Hashable, place: Place) -> Happening:
        assert isinstance(key, tuple)
        name, limit = key
        tied = [k for k, x in self.watch(place).items() if abs(x) < TIE and isinstance(k, tuple)]
        unknown = self.pieces[name].unknown
        if limit is None:
            bars = sorted(
                {name, *(b for b, other in tied if other is None and self._turns(b, place))}
            )
            text = _phrase(bars, "reverses", "reverse")
            return Happening(text, Event(unknown, stationary=True), commits=True)
        alike = (
            b for b, end in tied if end and end.one == limit.one and self._nears(b, end, place)
        )
        return Happening(
            _phrase(sorted({name, *alike}), limit.one, limit.many),
            Event(self._ends[key]),
            yields=limit.yields,
            commits=True,
            settles={unknown: limit.value, **self._landmarks(place)},
        )

    def _turns(self, name: str, place: Place) -> bool:
        """A bar whose rate is zero at the event, and not one that has yet to get going."""
        piece = self.pieces[name]
        return bool(place.here((piece.unknown - piece.start).xreplace(self.system.defined)) > TIE)

    def _nears(self, name: str, limit: Limit, place: Place) -> bool:
        return bool(place.rate(lambda values: values(self._ends[name, limit])) < 0)

    def _landmarks(self, place: Place) -> Formulas:
        """A loop closes at the load of an earlier reversal, or at its mirror image."""
        course, found = self.course, dict[sympy.Expr, sympy.Expr]()
        units = {T: (course.argument.symbol.name, course.argument.scale)}
        if course.follower:
            units[course.follower] = course.by, self.truss.scale(course.by)[1]
        for symbol, (name, unit) in units.items():
            pasts = (past.quantities.get(name, sympy.S.Zero) for past in self.truss.landmarks)
            for value in (side * past / unit for past in pasts for side in (1, -1)):
                if abs(place.here(symbol - value)) < TIE:
                    found.setdefault(symbol, compact(value))
        return found

    def margins(self, place: Place) -> Sequence[sympy.Expr]:
        return self._demands.at_end

    def report(self, solution: Solution, index: int) -> Report:
        refuse_joint_roots(solution, self.course)
        balances = self.truss.equations(self.course, self._states, short=False)
        solution.confirm([solution.reduced(x).xreplace(solution.found) for x in balances])
        names = list(self.ledger.entries)[self._entered :]
        self.body.stops.update(stops_of(self.ledger, self.ledger.at(solution.middle), names))
        self._demands = demands = demands_of(self.pieces, solution, self.course)
        thin_out(self.ledger)
        return Report(
            stage_steps(self.truss, self.pieces, solution, index),
            growing=tuple(dict.fromkeys(demands.growing)),
            throughout=tuple(dict.fromkeys(demands.throughout)),
        )

    def committed(self, ending: Formulas, happenings: Sequence[Happening]) -> Bars:
        ledger, truss, course = self.ledger, self.truss, self.course
        targets = truss.targets
        arrives = course.target is not None and is_zero(ledger, ending[T] - course.target)
        if arrives and course.target:
            targets = (*targets, target := self._named_target(course.target))
            shares = {u: compact(x / course.target) for u, x in ending.items()}
            ending = {
                u: shares[u] * target if size(shares[u]) < size(x) else x for u, x in ending.items()
            }

        def ended(formula: sympy.Expr) -> sympy.Expr:
            return compact(formula.xreplace(self.system.defined).xreplace(ending))

        for left in map(ended, self._demands.at_end):
            if not (is_zero(ledger, left) or ledger.is_bracket(left)):
                ledger.require(left)
        thin_out(ledger)
        memories = {name: piece.after(ended(piece.unknown)) for name, piece in self.pieces.items()}
        controlled = {name: value for name, (value, _) in course.controls.items()}
        quantities = {name: ended(x) for name, x in {**self.quantities, **controlled}.items()}
        truss = replace(truss, memories={**truss.memories, **memories}, targets=targets)
        landmarks = (*truss.landmarks, Landmark(quantities, truss.states))
        return Bars(
            replace(truss, landmarks=landmarks, turn=truss.states if arrives else truss.turn),
            self.body.stops,
            self.body.has_yielded or self.flows,
        )

    def _named_target(self, target: sympy.Expr) -> sympy.Expr:
        """Later formulas read best in w_leg1 = W_1/(A*sigma_y), as they are in w."""
        for earlier in self.truss.targets:
            if (share := compact(target / self.ledger.unfolded(earlier))).is_Rational:
                return share * earlier
        side = -1 if target.could_extract_minus_sign() else 1
        name = f"{self.course.argument.stem}_leg{self.course.number}"
        return side * self.ledger.name(name, side * target)


def _phrase(bars: Sequence[str], one: str, many: str) -> str:
    *others, last = bars
    return f"{', '.join(others)} and {last} {many}" if others else f"{last} {one}"

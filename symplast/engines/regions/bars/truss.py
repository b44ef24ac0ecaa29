"""A truss with its past, and its relations in the unknowns of a stage."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import chain, count

import sympy

from symplast.algebra.compact import compact, size
from symplast.engines.hinges.superposition import DEAD, Action
from symplast.engines.regions.bars.laws import Rod
from symplast.engines.regions.bars.piece import Memory, Piece, is_zero
from symplast.engines.regions.bars.statics import Relation, Statics
from symplast.engines.regions.course import Course
from symplast.engines.regions.matching.ledger import Ledger
from symplast.model import Model, Response

# The stress and the strain of each bar, in its own units.
States = Mapping[str, tuple[sympy.Expr, sympy.Expr]]
Quantities = Mapping[str, sympy.Expr]


@dataclass(frozen=True)
class Landmark:
    """The load variables and outputs, and the bars, at the end of a stage."""

    quantities: Quantities
    states: States


@dataclass(frozen=True)
class Truss:
    """`targets` holds the dimensionless argument at the end of each leg so far.

    `turn` holds the bars at the end of the last one.
    """

    statics: Statics
    rods: Mapping[str, Rod]
    memories: Mapping[str, Memory]
    landmarks: Sequence[Landmark] = ()
    targets: Sequence[sympy.Expr] = ()
    turn: States | None = None

    @property
    def ledger(self) -> Ledger:
        return self.statics.ledger

    @property
    def states(self) -> States:
        return {name: (memory.stress, memory.strain) for name, memory in self.memories.items()}

    def piece(self, name: str, sense: int) -> Piece:
        """An elastic bar is counted from the leg's start, as those that reversed there are."""
        piece = self.memories[name].piece(self.rods[name].unknown, sense)
        return piece.counted_from(self.ledger, *self.turn[name]) if self.turn else piece

    def unit(self, term: Action) -> sympy.Expr:
        rod = self.rods[term.name]
        return rod.strain if term.kind == "strain" else rod.force

    def scale(self, name: str) -> tuple[str, sympy.Expr]:
        """The simplest size at which a load variable or an output is a unit of some bar."""
        statics, load, sizes = self.statics, Action("load", name), []
        if name in statics.model.outputs:
            relation = self.output(name)[1]
            sizes = [x * self.unit(term) for term, x in relation.items() if _is_bar(term)]
        else:
            for relation in (*statics.equilibrium.values(), *statics.compatibility.values()):
                terms = (term for term in relation if _is_bar(term) and load in relation)
                sizes += [relation[term] * self.unit(term) / relation[load] for term in terms]
        units = [compact(x).as_independent(*x.free_symbols, as_Add=False)[1] for x in sizes]
        unit = min(units, key=size, default=sympy.S.One)
        return _letters(statics.model)[name], unit * self.ledger.decide(unit, strict=True)

    def output(self, name: str) -> tuple[sympy.Expr, Relation]:
        """The constant part and the other terms of an output that is linear."""
        model = self.statics.model
        parts: dict[sympy.Expr, Relation] = {
            v: {Action("load", v.name): sympy.S.One} for v in model.load_variables
        }
        parts |= {r: self.statics.responses[r] for r in model.outputs[name].atoms(Response)}
        unknowns = {part: sympy.Dummy() for part in sorted(parts, key=str)}
        output, terms = model.outputs[name].xreplace(unknowns), dict[Action, sympy.Expr]()
        for part, unknown in unknowns.items():
            for term, x in parts[part].items():
                terms[term] = terms.get(term, 0) + output.diff(unknown) * x
        constant = output.xreplace(dict.fromkeys(unknowns.values(), sympy.S.Zero))
        return constant, {term: y for term, x in terms.items() if (y := compact(x)) != 0}

    def quantities(self, course: Course, states: States) -> tuple[Quantities, Quantities]:
        """The load variables and outputs, and the member forces."""
        loads = {variable.name: value for variable, value in course.loads.items()}
        responses = {}
        for response, relation in self.statics.responses.items():
            unit = self._size(relation)
            own = unit * self._of_bars(relation, states, unit)
            responses[response] = own + _of_loads(relation, loads, course.dead, sympy.S.One)
        outputs = self.statics.model.outputs.items()
        return (
            loads | {name: x.xreplace({**responses, **course.loads}) for name, x in outputs},
            {str(force): responses[force] for force in self.statics.forces},
        )

    def equations(self, course: Course, states: States, *, short: bool = True) -> list[sympy.Expr]:
        """Equilibrium, the controls and compatibility, without dimensions."""
        values = {variable.name: value for variable, value in course.loads.items()}
        values |= {name: value for name, (value, _) in course.controls.items()}

        def equation(relation: Relation, output: str = "") -> sympy.Expr:
            unit = self._divisor(relation)
            fixed = self.output(output)[0] if output else sympy.S.Zero

            def rest(given: Quantities, dead: sympy.Expr = sympy.S.One) -> sympy.Expr:
                prescribed = compact((fixed - given[output]) / unit) if output else 0
                return _of_loads(relation, given, dead, unit) + prescribed

            own = self._of_bars(relation, states, unit)
            if short:
                earlier = [
                    (self._of_bars(relation, past.states, unit), rest(past.quantities))
                    for past in self.landmarks
                ]
                own = self._shortened(own, earlier)
            return own + rest(values, course.dead)

        return [
            *map(equation, self.statics.equilibrium.values()),
            *(equation(self.output(name)[1], name) for name in course.controls),
            *map(equation, self.statics.compatibility.values()),
        ]

    def _shortened(
        self, own: sympy.Expr, earlier: Sequence[tuple[sympy.Expr, sympy.Expr]]
    ) -> sympy.Expr:
        """The bars' part of a relation, whose two parts added up to zero at each landmark.

        So what the past has left in the bars often comes to no more than an earlier load.
        """
        moving = [s for s in own.free_symbols if not self.ledger.is_constant(s)]
        constant, varying = own.as_independent(*moving, as_Add=True) if moving else (own, 0)
        options = [sympy.S.Zero, *(side * loads for _, loads in earlier for side in (-1, 1))]
        options += [constant - bars - loads for bars, loads in reversed(earlier)]
        equal = (x for x in options if is_zero(self.ledger, x - constant))
        return varying + min([*equal, constant], key=lambda x: (x != 0, size(x)))

    def _sizes(self, relation: Relation) -> list[sympy.Expr]:
        return [compact(x * self.unit(term)) for term, x in relation.items() if _is_bar(term)]

    def _size(self, relation: Relation) -> sympy.Expr:
        return min(self._sizes(relation), key=size, default=sympy.S.One)

    def _divisor(self, relation: Relation) -> sympy.Expr:
        """The size that leaves the fewest symbols in denominators."""
        sizes = self._sizes(relation)

        def below(unit: sympy.Expr) -> int:
            return sum(len(sympy.denom(compact(x / unit)).free_symbols) for x in sizes)

        return min(sizes, key=lambda unit: (below(unit), size(unit)), default=sympy.S.One)

    def _of_bars(self, relation: Relation, states: States, unit: sympy.Expr) -> sympy.Expr:
        terms = []
        for term in filter(_is_bar, relation):
            factor = compact(relation[term] * self.unit(term) / unit)
            parts = sympy.Add.make_args(states[term.name][term.kind == "strain"])
            terms += [factor * part for part in parts]
        return sympy.Add(*terms)


def _letters(model: Model) -> dict[str, str]:
    """A different letter for each load variable and driven output: w for W, h for H, and eta."""
    loads = [variable.name for variable in model.load_variables]
    driven = dict.fromkeys(x for leg in model.history for x in leg.targets if x in model.outputs)
    # s is a bar's stress, and t the argument of a leg.
    taken, letters = {"s", "t", *map(str, model.sample), *model.outputs, *loads}, {}
    for name in (*loads, *driven):
        usual = ["eta", "zeta", "xi"] if name in driven else [name[0].lower(), "w", "p", "q"]
        options = chain(usual, (f"{usual[-1]}{k}" for k in count(2)))
        letters[name] = next(x for x in options if x not in taken)
        taken.add(letters[name])
    return letters


def _is_bar(term: Action) -> bool:
    return term.kind not in ("dead", "load")


def _of_loads(
    relation: Relation, loads: Quantities, dead: sympy.Expr, unit: sympy.Expr
) -> sympy.Expr:
    acting = {DEAD: dead} | {Action("load", name): value for name, value in loads.items()}
    return sympy.Add(*(compact(x * acting[k] / unit) for k, x in relation.items() if k in acting))

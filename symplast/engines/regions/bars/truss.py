"""A truss with its past, and its relations in the unknowns of a stage."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import sympy

from symplast.algebra.compact import compact, size
from symplast.engines.hinges.superposition import DEAD, Action
from symplast.engines.regions.bars.laws import Rod
from symplast.engines.regions.bars.piece import Memory, is_zero
from symplast.engines.regions.bars.statics import Relation, Statics
from symplast.engines.regions.course import Course
from symplast.engines.regions.matching.ledger import Ledger
from symplast.model import Response

# The stress and the strain of each bar, in its own units.
States = Mapping[str, tuple[sympy.Expr, sympy.Expr]]
Quantities = Mapping[str, sympy.Expr]


@dataclass(frozen=True)
class Truss:
    """`landmarks` holds the load variables and outputs at the end of each stage so far.

    `targets` holds the dimensionless argument at the end of each leg.
    """

    statics: Statics
    rods: Mapping[str, Rod]
    memories: Mapping[str, Memory]
    landmarks: Sequence[Quantities] = ()
    targets: Sequence[sympy.Expr] = ()

    @property
    def ledger(self) -> Ledger:
        return self.statics.ledger

    def unit(self, term: Action) -> sympy.Expr:
        rod = self.rods[term.name]
        return rod.strain if term.kind == "strain" else rod.force

    def scale(self, name: str) -> tuple[str, sympy.Expr]:
        """The simplest size at which a load variable or an output is a unit of some bar."""
        statics, load, sizes = self.statics, Action("load", name), []
        if name in statics.model.outputs:
            letter, relation = "eta", self.output(name)[1]
            sizes = [x * self.unit(term) for term, x in relation.items() if _is_bar(term)]
        else:
            letter = "w"
            for relation in (*statics.equilibrium.values(), *statics.compatibility.values()):
                terms = (term for term in relation if _is_bar(term) and load in relation)
                sizes += [relation[term] * self.unit(term) / relation[load] for term in terms]
        units = [compact(x).as_independent(*x.free_symbols, as_Add=False)[1] for x in sizes]
        unit = min(units, key=size, default=sympy.S.One)
        return letter, unit * self.ledger.decide(unit, strict=True)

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

    def equations(self, course: Course, states: States) -> list[sympy.Expr]:
        """Equilibrium, the controls and compatibility, without dimensions."""
        statics, loads = self.statics, {v.name: value for v, value in course.loads.items()}

        def equation(relation: Relation, name: str = "") -> sympy.Expr:
            unit = self._divisor(relation)
            fixed = self.output(name)[0] if name else sympy.S.Zero

            def rest(values: Quantities, dead: sympy.Expr) -> sympy.Expr:
                prescribed = compact((fixed - values[name]) / unit) if name else 0
                return _of_loads(relation, values, dead, unit) + prescribed

            own = self._of_bars(relation, states, unit)
            moving = [s for s in own.free_symbols if not self.ledger.is_constant(s)]
            constant, varying = own.as_independent(*moving, as_Add=True) if moving else (own, 0)
            # What the past left in the bars often satisfies the relation at earlier loads.
            earlier = (
                side * rest(past, sympy.S.One) for past in self.landmarks for side in (1, -1)
            )
            equal = (x for x in (sympy.S.Zero, *earlier) if is_zero(self.ledger, x - constant))
            constant = min([*equal, constant], key=lambda x: (x != 0, size(x)))
            values = loads | {key: value for key, (value, _) in course.controls.items()}
            return varying + constant + rest(values, course.dead)

        return [
            *map(equation, statics.equilibrium.values()),
            *(equation(self.output(name)[1], name) for name in course.controls),
            *map(equation, statics.compatibility.values()),
        ]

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


def _is_bar(term: Action) -> bool:
    return term.kind not in ("dead", "load")


def _of_loads(
    relation: Relation, loads: Quantities, dead: sympy.Expr, unit: sympy.Expr
) -> sympy.Expr:
    acting = {DEAD: dead} | {Action("load", name): value for name, value in loads.items()}
    return sympy.Add(*(compact(x * acting[k] / unit) for k, x in relation.items() if k in acting))

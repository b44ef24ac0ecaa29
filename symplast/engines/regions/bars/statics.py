"""The force method: equilibrium and compatibility as linear relations, whatever the laws.

Every bar is cut, so its force and its strain are both terms of the relations. Rigid members and
elastic beams are eliminated, in exact arithmetic.
"""

from collections.abc import Iterable, Mapping, Sequence
from typing import TypeAlias

import sympy

from symplast.algebra.balls import precision
from symplast.algebra.exact import Exact, dot
from symplast.algebra.field import Field
from symplast.algebra.linear import LinearSystem
from symplast.algebra.tidy import Writer
from symplast.derivation import Abbreviation
from symplast.engines.hinges.elastic import Elastic
from symplast.engines.hinges.superposition import DEAD, Action, Effect, Form, Key, combined
from symplast.engines.regions.matching.ledger import Ledger
from symplast.errors import InputError, OutOfReach
from symplast.model import Bar, Beam, M, Model, N, Response, RigidPlastic

Relation: TypeAlias = Mapping[Action, sympy.Expr]


def force_of(bar: str) -> Action:
    return Action("redundant", bar)


def strain_of(bar: str) -> Action:
    return Action("strain", bar)


class Statics:
    """`equilibrium` and `compatibility` hold relations that are zero, each by a bar's name.

    `responses` gives the member forces, and all that the outputs name.
    """

    def __init__(self, ledger: Ledger, model: Model) -> None:
        self.ledger, self.model = ledger, model
        self.bars = sorted(name for name, bar in model.members.items() if isinstance(bar, Bar))
        self.forces = [N(name) for name in self.bars]
        for name, beam in sorted(model.members.items()):
            if isinstance(beam, Beam):
                self.forces += [
                    M(name, n) for n in (beam.first, beam.second) if n not in beam.release
                ]
        sample = {p: x for p, x in ledger.sample.items() if not ledger.number(p).is_zero()}
        with precision():
            self._field = field = Field(sample, taken=ledger.taken)
            self._write = Writer(field)
            self._refuse_what_is_open()
            self._elastic = elastic = Elastic(model, field, self.bars)
            self.redundant = elastic.redundant
            causes = [DEAD, *(Action("load", variable.name) for variable in model.load_variables)]
            causes += [*map(strain_of, self.bars), *map(force_of, self.redundant)]
            self._units = {cause: elastic.snapshot({cause: field.one}) for cause in causes}
            self._gaps = {b: self._linear({Effect("gap", b): field.one}) for b in self.redundant}
            self._balances = {
                b: combined((1, {force_of(b): field.one}), (-1, self._linear(elastic.form(N(b)))))
                for b in self.bars
                if b not in self.redundant
            }
            wanted = {r for output in model.outputs.values() for r in output.atoms(Response)}
            self.responses = {
                r: self._written(self._response(r))
                for r in sorted({*wanted, *self.forces}, key=str)
            }
            self.equilibrium = {b: self._written(form) for b, form in self._balances.items()}
            self.compatibility = {b: self._written(form) for b, form in self._gaps.items()}
            self.lengths = {name: self._write(elastic.axes[name].length) for name in self.bars}
        relations = (self.responses, self.equilibrium, self.compatibility)
        formulas = [x for table in relations for each in table.values() for x in each.values()]
        self._enter([*formulas, *self.lengths.values()])

    def _refuse_what_is_open(self) -> None:
        members = self.model.members
        for name, beam in sorted(members.items()):
            if isinstance(beam, Beam) and beam.Mp is not None:
                raise OutOfReach(
                    f"[members] {name}: beside bars with a curved law, a beam must be rigid or "
                    "elastic; leave out Mp, or give the bars a multilinear law"
                )
        laws = (bar.material for bar in members.values() if isinstance(bar, Bar))
        rigid = any(isinstance(law, RigidPlastic) for law in laws)
        if rigid and (redundant := Elastic(self.model, self._field).redundant):
            raise OutOfReach(
                f"[members] {redundant[0]}: beside bars with a curved law, rigid-plastic bars must "
                "not be redundant among themselves; give them a modulus E"
            )

    def _linear(self, form: Form) -> dict[Key, Exact]:
        return {cause: x for cause, unit in self._units.items() if (x := unit(form))}

    def _response(self, response: Response) -> Form:
        """Of the forms that compatibility makes equal, one with few terms."""
        if response.kind == "N" and response.place[0] in self.bars:
            return {force_of(response.place[0]): self._field.one}
        form = self._elastic.form(response)
        outputs = (name for name, x in self.model.outputs.items() if x.has(response))
        for name in outputs:
            if not all(self._elastic.is_determinate(form, unit) for unit in self._units.values()):
                raise InputError(
                    f"[outputs] {name}: {response} is not determined, since members that do not "
                    "deform share that force; give the beams EA, or free a support"
                )
        best = self._linear(form)
        for gap in self._gaps.values():
            others = [combined((1, best), (-best[k] / gap[k], gap)) for k in gap if k in best]
            best = min([best, *others], key=lambda form: sum(x.size for x in form.values()))
        return best

    def _written(self, form: Form) -> Relation:
        return {key: self._write(x) for key, x in form.items() if isinstance(key, Action)}

    def _enter(self, formulas: Iterable[sympy.Expr]) -> None:
        """Hand the names in these formulas, and the signs that were relied on, to the ledger."""
        field, ledger = self._field, self.ledger
        with precision():
            wholes = [(field.whole(f.polynomial), strict) for f, strict in field.required.items()]
            signs = {self._write(x * x.sign): strict for x, strict in wholes}
            definitions = self._write.definitions([*formulas, *signs])
        for symbol, formula in definitions.items():
            if symbol.name not in ledger.entries:
                ledger.enter(Abbreviation(symbol, formula))
        for formula, strict in signs.items():
            ledger.decide(formula, strict=strict)

    def idle_motions(self, bars: Sequence[str], load: str) -> list[Relation]:
        """The strains of these bars alone that are compatible, and draw no work from a load."""
        with precision():
            rows: list[Form] = []
            if load:
                unit, axes = self._units[Action("load", load)], self._elastic.axes
                rows = [{strain_of(b): unit[Effect("N", b)] * axes[b].length ** 2 for b in bars}]
            motions = [self._written(motion) for motion in self._mechanisms(bars, rows)]
        self._enter(x for motion in motions for x in motion.values())
        return motions

    def require_mechanism(self, senses: Mapping[str, int]) -> None:
        """Record that these bars can flow in these senses while no other deforms."""
        field = self._field
        with precision():
            motions = self._mechanisms(list(senses), [])
            wanted: Form = {strain_of(b): field.integer(sense) for b, sense in senses.items()}

            def product(first: Form, second: Form) -> Exact:
                return dot(field, ((x, second[k]) for k, x in first.items() if k in second))

            # The mechanism nearest to unit rates; where there is only one, that one.
            rows = [{j: product(a, b) for j, b in enumerate(motions)} for a in motions]
            right = {i: product(motion, wanted) for i, motion in enumerate(motions)}
            shares = LinearSystem(field, rows, range(len(motions))).solve(right)
            nearest = combined(*((shares[j], motion) for j, motion in enumerate(motions)))
            rates = [nearest.get(key, field.zero) * sense for key, sense in wanted.items()]
            if any(rate.sign < 0 for rate in rates):
                raise OutOfReach("the mechanism of collapse is not unique, and cannot be settled")
            for rate in rates:
                field.require(rate)
        self._enter(())

    def _mechanisms(self, bars: Sequence[str], further: Sequence[Form]) -> list[Form]:
        keys: list[Key] = [strain_of(bar) for bar in bars]
        forms = (*self._gaps.values(), *self._balances.values(), *further)
        rows = [{key: form[key] for key in keys if key in form} for form in forms]
        return [combined((1, v)) for v in LinearSystem(self._field, rows, keys).null_vectors()]

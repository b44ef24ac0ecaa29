"""The argument of a stage, as a paper gives it."""

from collections.abc import Iterable, Iterator

import sympy

from symplast.derivation import Equation, Step
from symplast.engines.regions.matching.forms import tidy
from symplast.engines.regions.problem.notation import fields_in, is_earlier, own_name
from symplast.engines.regions.problem.passage import Passage
from symplast.engines.regions.problem.profile import Past
from symplast.engines.regions.problem.request import Pair, Problem


def definitions(problem: Problem) -> list[Step]:
    """What the outputs mean."""
    shown = ((sympy.Symbol(k), problem.notation.shown(x)) for k, x in problem.outputs.items())
    plain = (
        pair
        for pair in shown
        if not any(map(is_earlier, pair[1].atoms(sympy.Symbol) | fields_in(pair[1])))
    )
    equations = tuple(Equation(name, x) for name, x in plain if name.name != str(x))
    return [Step("The outputs are", equations)] * bool(equations)


class Narrator:
    """`told` names, for the equations of a region, the stage that stated them first."""

    def __init__(self, passage: Passage, told: dict[tuple[Pair, ...], int]) -> None:
        self.passage, self.told, self.index = passage, told, passage.number - 1
        self.arrangement, self.setting = passage.arrangement, passage.setting
        self.words, self.x = passage.demands.words, passage.x
        constants = [constant for group in self.arrangement.constants for constant in group]
        self.names = passage.solution.named(constants) | passage.solution.shown

    def steps(self) -> Iterator[Step]:
        for region in range(len(self.setting.plan.parts)):
            yield from self._region(region)
        if regular := self.arrangement.regular:
            yield self._step(f"The fields are finite at {self.x} = 0, so that", regular.items())
        yield from self._matches()
        for name, value in self.setting.controls.items():
            stated = self.arrangement.shelf.problem.outputs[name]
            yield self._step(f"The leg prescribes {name}:", [(stated, value)])
        yield self._result()
        if (
            (event := self.passage.event)
            and not event.stationary
            and self.passage.happenings[0].text
        ):
            zeros = [(x, sympy.S.Zero) for x in (event.equation, *event.auxiliary)]
            self.names |= {unknown.symbol: self.x for unknown in event.extra}
            text = f"That end is where {self.passage.happenings[0].text}:"
            yield self._step(text, zeros, concludes=True)

    def fields_left(self, past: Past, when: str) -> Iterator[Step]:
        for piece in past.pieces:
            span = f"{self.words(piece.start)} < {self.x} < {self.words(piece.end)}"
            yield self._step(f"{when} in {span} are", piece.fields.items(), concludes=True)

    def _step(self, text: str, pairs: Iterable[Pair], concludes: bool = False) -> Step:
        equations = (Equation(self._shown(left), self._shown(right)) for left, right in pairs)
        return Step(text, tuple(equations), self.index, concludes)

    def _shown(self, formula: sympy.Expr) -> sympy.Expr:
        number = self.setting.past.number
        names = {s: x for s, x in self.setting.scalars.items() if is_earlier(s)} | self.names
        for field in filter(is_earlier, fields_in(formula)):
            names[field] = sympy.Function(f"{own_name(field)}_{number}")(*field.args)
        return self.arrangement.shelf.notation.shown(formula.xreplace(names))

    def _region(self, region: int) -> Iterator[Step]:
        setting, solved = self.setting, self.arrangement.solved[region]
        part, number = setting.plan.parts[region], setting.past.number
        start, end = map(self.words, setting.ends[region : region + 2])
        name = f"Region {label}" if (label := setting.label(region)) else "The one region"
        text = f"{name}, from {start} to {end}: {part.state}."
        holds = list(self._inequalities(part.bounds))
        holds += [f"{self.words(formula)} does not fall" for formula in part.growing]
        text += f" All over it, {'; '.join(holds)}." * bool(holds)
        constants = self.arrangement.constants[region]
        general = [
            (f, tidy(y, [*constants, self.x])) for f, y in self.arrangement.general[region].items()
        ]
        if not solved.changes and part.equations in self.told:
            text += f" Its equations are as in stage {self.told[part.equations]}, and so"
            yield self._step(text, general)
            return
        self.told.setdefault(part.equations, self.passage.number)
        if solved.changes:
            text += f" The changes since the end of stage {number} obey"
            stated = self._step(text, solved.changes)
        else:
            stated = self._step(f"{text} Its equations are", part.equations)
        yield stated
        if solved.general.solved and len(part.equations) > 1:
            yield self._step("With the other fields eliminated,", solved.general.solved)
        found = self._step(f"The {'general ' * bool(solved.general.solved)}solution is", general)
        if found.equations != stated.equations:
            yield found

    def _inequalities(self, bounds: tuple[Pair, ...]) -> Iterator[str]:
        waiting = list(bounds)
        while waiting:
            low, high = waiting.pop(0)
            if both := waiting[:1] == [(-high, low)]:
                waiting.pop(0)
            yield f"{'|' * both}{self.words(low)}{'|' * both} ≤ {self.words(high)}"

    def _matches(self) -> Iterator[Step]:
        matches, pieces = self.arrangement.matches, self.arrangement.pieces
        if stated := [match for match in matches if match.piece is None]:
            yield self._step("The conditions", (match.stated for match in stated))
            changes = any(match.changes for match in stated)
            text = "become, less what they were before," if changes else "become"
            yield self._step(text, (match.sides for match in stated))
        for match in matches:
            if match.piece is not None:
                point, what = self.words(pieces[match.piece].end), self.words(match.stated[0])
                yield self._step(f"At {self.x} = {point}, {what} is continuous:", [match.sides])

    def _result(self) -> Step:
        passage, solution = self.passage, self.passage.solution
        unknowns = [unknown.symbol for unknown in self.arrangement.system.unknowns]
        given = {*self.arrangement.quantities, *passage.ledger.entries, solution.variable.name}
        pairs = [(u, passage.running(u)) for u in unknowns if self.names[u].name not in given]
        text = (
            f"These conditions give the unknowns in terms of {solution.variable}. Substituted "
            "back, they satisfy each region's equations and each condition."
        )
        return self._step(text + " Besides those that follow," * bool(pairs), pairs)

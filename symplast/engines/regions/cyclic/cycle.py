"""The three legs of a steady cycle: up the skeleton curve, down the loop, and up it again."""

from collections.abc import Mapping
from dataclasses import replace

import sympy

from symplast.algebra.compact import compact, size
from symplast.derivation import Abbreviation, Derivation, Equation, Stage, State, Step, Zone
from symplast.engines.regions.cyclic import argument
from symplast.engines.regions.cyclic.amplitude import Amplitude, locate
from symplast.engines.regions.cyclic.body import Body, Split, Tip
from symplast.engines.regions.cyclic.cantilever import X
from symplast.engines.regions.cyclic.forms import LEVEL
from symplast.engines.regions.cyclic.law import ZERO
from symplast.engines.regions.sections.naming import named

Values = Mapping[sympy.Expr, sympy.Expr]
Formulas = Mapping[str, sympy.Expr]
# The plastic part of delta is not delta_p, which is measured from a beam that stays elastic.
PLASTIC = {"epsilon": "epsilon_pa", "delta": "delta_r"}


class Cycle:
    """`peak` is the amplitude of the load, and `tip` the state there, with names for its level."""

    def __init__(self, body: Body, amplitude: Amplitude) -> None:
        self.body, self.law, self.ledger = body, body.law, body.law.ledger
        self.load, self.amplitude = sympy.Symbol(body.load), amplitude
        self.phase, self.level = locate(body, amplitude)
        self.peak = amplitude.value
        if amplitude.name != body.load:
            self.peak = named(self.ledger, f"{body.load}_a", body.unit * self.level)
        self.tip = self._tip(self.phase, self.level, "xi_a")

    def derivation(self) -> Derivation:
        stages, steps = [], [*self.body.opening, *argument.law_steps(self.law)]
        for phase in range(self.phase + 1):
            stage, passing = self._skeleton(phase)
            stages.append(stage)
            steps += (replace(step, stage=phase) for step in passing.steps)
        plastic = self._plastic_parts()
        conjugate = plastic[self.body.conjugate]
        each = self._each_cycle(self.peak * conjugate, plastic["epsilon"])
        tip = {self.body.load: self.peak, **{k: x.whole for k, x in self.tip.outputs.items()}}
        tip[self.amplitude.name] = self.amplitude.value
        steady = tip | each
        each["w"] = named(self.ledger, "w_a", each["w"], 3)
        if each.get("D", ZERO) != 0:
            each["D"] = steady["D"] = 1 / self._enter("N_c", 1 / each["D"])
        for leg, direction in ((2, -1), (3, 1)):
            stages.append(self._branch(leg, direction, plastic, each))
        last = self.phase + 1
        steps += argument.loop_steps(self.body, self.peak, conjugate, last)
        return Derivation(
            title=self.body.title,
            sample=self.ledger.sample,
            load_variables=(self.body.load,),
            outputs=(*self.tip.outputs, *each),
            stages=tuple(stages),
            results={"steady_cycle": State(steady)},
            ends={1: State(steady), **self._tips(tip, each)},
            steps=tuple(steps),
            notes=(*argument.notes(self.law), *self.body.notes),
        )

    def _tips(self, tip: Formulas, each: Formulas) -> dict[int, State]:
        """The ends of the two branches, by the names of the amplitudes."""
        short = {
            k: named(self.ledger, f"{k}a" if "_" in k else f"{k}_a", x, 2) for k, x in tip.items()
        }
        return {
            leg: State({**{k: side * x for k, x in short.items()}, **each})
            for leg, side in ((2, -1), (3, 1))
        }

    def _enter(self, name: str, formula: sympy.Expr) -> sympy.Symbol:
        """A name of its own, even if another stage has one for the same formula."""
        self.ledger.enter(Abbreviation(symbol := self.ledger.symbol(name), formula))
        return symbol

    def _tip(self, phase: int, level: sympy.Expr, border: str) -> Tip:
        tip, values = self.body.tip(phase), {LEVEL: level}
        for symbol, formula in tip.borders.items():
            values[symbol] = self._enter(border, formula.xreplace(values))
        return Tip(
            outputs={name: split.replaced(values) for name, split in tip.outputs.items()},
            strain=tip.strain.xreplace(values),
            regions=tuple(
                region._replace(
                    start=region.start.xreplace(values),
                    end=region.end.xreplace(values),
                    deflection=region.deflection.replaced(values),
                )
                for region in tip.regions
            ),
            steps=tuple(_replaced(step, values) for step in tip.steps),
        )

    def _skeleton(self, phase: int) -> tuple[Stage, Tip]:
        body, level = self.body, self.load / self.body.unit
        if body.tip(phase).strain != 0:
            level = self._enter(body.letter, level)
        tip = self._tip(phase, level, "xi")
        plastic = tip.outputs[body.conjugate]
        work = sympy.powsimp(body.unit * level * plastic.unit * plastic.plastic, combine="exp")
        formulas = {body.load: self.load, **{k: x.whole for k, x in tip.outputs.items()}}
        start, end = compact(body.unit * body.phases[phase].start), self.peak
        event = "the amplitude is reached"
        if phase < self.phase:
            following = body.phases[phase + 1]
            end, event = compact(body.unit * following.start), following.event
        state = State(formulas | self._each_cycle(work, tip.strain))
        zones = _zones(tip, [region.deflection.whole for region in tip.regions])
        return Stage(1, body.load, self.load, start, end, 1, event, state, zones=zones), tip

    def _each_cycle(self, work: sympy.Expr, strain: sympy.Expr) -> dict[str, sympy.Expr]:
        """`work` is the product of the amplitudes of the load and of the plastic displacement."""
        found = {"w": work * self.law.area()}
        if self.law.fatigue:
            found["D"] = self.law.fatigue.damage(strain)
        return found

    def _plastic_parts(self) -> dict[str, sympy.Expr]:
        """Outputs with the same plastic part share its name."""
        return {
            name: named(self.ledger, PLASTIC[name.split("_")[0]], split.unit * split.plastic)
            for name, split in self.tip.outputs.items()
        }

    def _branch(self, leg: int, direction: int, plastic: Formulas, each: Formulas) -> Stage:
        shape = ZERO
        if self.tip.strain != 0:
            share = self._enter(f"t_{leg}", (self.peak + direction * self.load) / (2 * self.peak))
            shape = self.law.falling(share)
        formulas = {self.body.load: self.load}
        for name, split in self.tip.outputs.items():
            linear = self._linear(split)
            formulas[name] = linear + sympy.Mul(-direction, plastic[name], shape)
        fields = [
            self._linear(split) + sympy.Mul(-direction, split.unit, split.plastic, shape)
            for split in (region.deflection for region in self.tip.regions)
        ]
        event = "the opposite tip is reached" if direction < 0 else "the loop closes"
        start, end = -direction * self.peak, direction * self.peak
        state, zones = State({**formulas, **each}), _zones(self.tip, fields)
        return Stage(
            leg, self.body.load, self.load, start, end, direction, event, state, zones=zones
        )

    def _linear(self, split: Split) -> sympy.Expr:
        """The elastic part within the loop, where the borders stay as the tip has set them."""
        now = split.unit * split.elastic.xreplace({self.level: self.load / self.body.unit})
        return min(now, self.ledger.unfolded(now, [str(self.law.strain)]), key=size)


def _zones(tip: Tip, fields: list[sympy.Expr]) -> tuple[Zone, ...]:
    return tuple(
        Zone("the beam", region.state, X, region.start, region.end, {"v": deflection})
        for region, deflection in zip(tip.regions, fields, strict=True)
    )


def _replaced(step: Step, values: Values) -> Step:
    equations = (Equation(line.left, line.right.xreplace(values)) for line in step.equations)
    return replace(step, equations=tuple(equations))

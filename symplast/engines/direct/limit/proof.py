"""The two bounds, written out: the work equation of the mechanism, and the admissible forces."""

from collections.abc import Iterator

import sympy

from symplast.algebra.exact import Exact
from symplast.algebra.relations import factored
from symplast.algebra.tidy import Writer
from symplast.derivation import Equation, State, Step
from symplast.derivation.findings import Finding
from symplast.engines.direct.programme import ONE, Form, Key, Optimum, Witness, combined
from symplast.engines.direct.statics import Freedom, Loading, Statics, Yield, mechanism_of
from symplast.model.messages import listed

# With more hinges, bars and loads than this, only the totals of the work are written.
MOST_TERMS = 16
MOST_LISTED = 8


def finding_of(statics: Statics, loading: Loading, optimum: Optimum, witness: Witness) -> Finding:
    write, (factor,) = witness.write, optimum.programme.maximise
    scale = _scale(optimum)
    mechanism = mechanism_of(write, statics, optimum, scale)
    forces = {name: witness(form) for name, form in statics.forces().items()}
    work = _Work(write, statics, loading, optimum)
    steps = (
        *work.places(),
        *work.upper_bound(scale),
        Step(
            f"The forces at collapse are in equilibrium with the loads at this {factor}, and "
            "under the conditions they exceed the strength nowhere"
            + (", not between the nodes either" if optimum.programme.parabolas else "")
            + f". So this {factor} is a lower bound too, and thus the collapse load."
        ),
    )
    return Finding(
        title="Collapse load",
        verdict=verdict(list(optimum.multipliers)),
        steps=steps,
        states={"forces at collapse": State({}, forces=forces)},
        mechanisms={"mechanism": mechanism},
    )


def verdict(flowing: list[Yield]) -> str:
    """Such as "Hinges form at A and inside AB, and tie yields in tension."""
    hinges = [name.site.label for name in flowing if name.site.kind != "bar"]
    parts = [f"{'hinges' if hinges[1:] else 'a hinge'} {_listed(hinges)}"] if hinges else []
    for sign, sense in ((1, "tension"), (-1, "compression")):
        if bars := [n.site.label for n in flowing if n.site.kind == "bar" and n.sign == sign]:
            parts.append(f"{_listed(bars)} yielding in {sense}")
    return f"The structure collapses with {', and with '.join(parts)}."


def _listed(labels: list[str]) -> str:
    if len(labels) > MOST_LISTED:
        labels = [*labels[: MOST_LISTED - 2], f"{len(labels) - MOST_LISTED + 2} more"]
    return listed(labels)


def _scale(optimum: Optimum) -> Exact:
    """The factor that makes one rotation 1, or else one velocity, and the others shortest."""
    turns = [x for name, x in optimum.multipliers.items() if name.site.kind != "bar"]
    rates = {repr(x): x * x.sign for x in (*optimum.multipliers.values(), *optimum.prices.values())}
    units = {repr(x): x * x.sign for x in turns or optimum.prices.values()}
    candidates = sorted(units.values(), key=lambda x: x.value.mid())[:4]
    some = list(rates.values())[:MOST_TERMS]

    def length(unit: Exact) -> int:
        forms = (factored(x / unit) for x in some)
        return sum(
            f.size + sum(len(p.terms) - 1 for p, n in f.powers.items() if n < 0) for f in forms
        )

    return 1 / min(candidates, key=length)


class _Work:
    def __init__(self, write: Writer, statics: Statics, loading: Loading, optimum: Optimum) -> None:
        self.write, self.statics, self.loading, self.optimum = write, statics, loading, optimum
        (self.factor,) = optimum.programme.maximise
        self.symbol = next(v for v in statics.model.load_variables if v.name == self.factor)
        self.inside = [name for name in optimum.multipliers if name.site.kind == "inside"]

    def _load(self, form: Form) -> sympy.Expr:
        return sympy.Add(
            *(self.write(c) * (1 if k is ONE else self.symbol) for k, c in form.items())
        )

    def _span(self, name: Yield) -> tuple[sympy.Expr, sympy.Symbol, sympy.Expr]:
        """The load across a beam per length, the place of its hinge, and its length."""
        length = self.statics.axes[member := name.site.member].length
        load = self._load(combined((8 / length**2, self.loading.sags[member])))
        return load, sympy.Symbol(f"x({member})"), self.write(length)

    def places(self) -> Iterator[Step]:
        equations = []
        for name in self.inside[:MOST_LISTED]:
            member, (load, x, length) = name.site.member, self._span(name)
            beam, peak = self.statics.model.members[member], name.site.strengths[name.sign][ONE]
            for node, arm in ((beam.first, x), (beam.second, length - x)):
                end = (
                    sympy.Symbol(f"M({member}, {node})") if self.statics.moment(member, node) else 0
                )
                equations.append(Equation(self.write(peak * name.sign) - end, load * arm**2 / 2))
        if equations:
            yield Step(
                "A hinge inside a beam lies at the peak of the moment, where the shear force is "
                "zero. That is also the place for which the mechanism needs the least load. "
                "Moments about each end of the beam give"
                + (", for the first few of them:" if self.inside[MOST_LISTED:] else ":"),
                tuple(equations),
            )

    def upper_bound(self, scale: Exact) -> Iterator[Step]:
        optimum, write, field = self.optimum, self.write, self.write.field
        moved: dict[Freedom, Form] = {
            freedom: form
            for freedom in optimum.prices
            if (form := self.loading.forces.get(freedom[:2]))
        }
        works: list[tuple[Exact, Form]] = [
            (optimum.prices[f] * scale, form) for f, form in moved.items()
        ]
        for name in self.inside:
            x, turn = optimum.positions[name], optimum.multipliers[name] * scale * name.sign
            works.append((4 * x * (1 - x) * turn, self.loading.sags[name.site.member]))
        strengths: dict[Key, Exact] = {
            n: n.site.strengths[n.sign].get(ONE, field.zero) for n in optimum.multipliers
        }
        dissipated = sum(
            (x * strengths[name] for name, x in optimum.multipliers.items()), field.zero
        )
        equations = [
            Equation(self._load(combined(*works)), write(dissipated * scale)),
            Equation(self.symbol, write(optimum.value)),
        ]
        if len(works) + len(strengths) <= MOST_TERMS:
            equations.insert(0, self._term_by_term(moved, strengths))
        halves = (
            " A uniform load works with half its sum at each end of its beam"
            + (", and with the kink at a hinge inside it." if self.inside else ".")
        ) * bool(self.loading.sags)
        yield Step(
            "In the mechanism, the work of the loads equals that of the strengths on the plastic "
            f"flow.{halves} This makes {self.factor} an upper bound on the collapse load:",
            tuple(equations),
        )

    def _term_by_term(self, moved: dict[Freedom, Form], strengths: dict[Key, Exact]) -> Equation:
        external = [
            self._load(form) * sympy.Symbol(f"{f.way}({f.node})") for f, form in moved.items()
        ]
        for name in self.inside:
            load, x, length = self._span(name)
            external.append(load * x * (length - x) * sympy.Symbol(name.site.name) / 2)
        internal = []
        for name, strength in strengths.items():
            if name.site.kind == "bar":
                strength *= self.statics.axes[name.site.member].length
            internal.append(self.write(strength * name.sign) * sympy.Symbol(name.site.name))
        return Equation(sympy.Add(*external), sympy.Add(*internal))

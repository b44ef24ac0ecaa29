"""The zones of a stage and the steps that lead to it, and the check of its solution."""

from collections.abc import Sequence
from itertools import groupby

import sympy
from flint import arb

from symplast.algebra.compact import compact, size
from symplast.algebra.printing import as_text
from symplast.derivation import Equation, Step, Zone
from symplast.engines.regions.matching.elimination import Elimination
from symplast.engines.regions.matching.solution import Solution
from symplast.engines.regions.matching.system import Role, Unknown
from symplast.engines.regions.matching.waves import Waves, X
from symplast.engines.regions.members.bends import Bend
from symplast.engines.regions.members.demands import Demands
from symplast.engines.regions.members.equations import Equations
from symplast.engines.regions.members.setting import Condition
from symplast.engines.regions.members.shapes import Shape
from symplast.engines.regions.protocol import Report
from symplast.engines.regions.sections import GAUGE

FIELD, STEP, AGREES = 30, arb(2) ** -50, arb(10) ** -9


def report_of(
    equations: Equations,
    demands: Demands,
    tying: Sequence[Condition],
    solution: Solution,
    index: int,
) -> Report:
    """Raises `ArithmeticError` if the solution does not satisfy its equations: a defect."""
    writer = _Writer(equations, solution, index)
    zones, steps = [], []
    for shape, margins, growing in zip(
        equations.shapes, demands.margins, demands.growing, strict=True
    ):
        zones.append(writer.zone(shape, [margin.waves for margin in margins], growing))
        steps += writer.region_steps(shape)
    conditions = [*equations.statical, *equations.matching, *tying]
    solution.confirm([writer.written(condition.equation) for condition in conditions])
    for text, group in groupby(conditions, key=lambda condition: condition.text):
        stated = [Equation(writer.shown(c.left), writer.shown(c.right)) for c in group]
        steps.append(Step(text[0].upper() + text[1:] + ":", tuple(stated), index))
    steps.append(writer.result())
    return Report(steps, tuple(zones), tuple(map(solution.write, demands.turns)))


def _short(waves: Waves) -> sympy.Expr:
    return Waves.of((wave, compact(value)) for wave, value in waves.terms.items()).formula


class _Writer:
    def __init__(self, equations: Equations, solution: Solution, index: int) -> None:
        self.equations, self.solution, self.index = equations, solution, index
        self.line, self.ledger = equations.line, solution.ledger
        self.xi, self.m, self.eta = self.line.notation
        self.values = {symbol: self._defined(symbol) for symbol in solution.system.defined}
        self.values |= {**solution.found, X: self.xi}
        self.point = solution.middle
        self.along: list[tuple[Bend, Shape, sympy.Expr]] = []

    def _defined(self, symbol: sympy.Expr) -> sympy.Expr:
        """A short formula such as 1 - lambda as it is, and a longer one under its name."""
        solution = self.solution
        written = solution.write(symbol, FIELD)
        if written != 0 and size(direct := solution.reduced(symbol).xreplace(solution.found)) < 3:
            return direct
        return self.ledger.name(solution.names[symbol].name, written, 4)

    def shown(self, formula: sympy.Expr) -> sympy.Expr:
        """With the unknowns under their names."""
        return formula.xreplace({**self.solution.shown, X: self.xi})

    def written(self, formula: sympy.Expr) -> sympy.Expr:
        """With the unknowns solved for."""
        return formula.xreplace(self.values)

    def zone(self, shape: Shape, margins: Sequence[Waves], growing: Sequence[Waves]) -> Zone:
        line, region = self.line, shape.region

        def gauge(bend: Bend, x: sympy.Expr) -> sympy.Expr:
            return self._gauge(shape, bend) if x == X else self.equations.gauges.at(bend, x)

        deflection, curvature = shape.deflection(X, gauge), _short(shape.curvature)
        for bend in shape.bends:
            curvature += bend.weight * bend.branch.curvature.xreplace({GAUGE: gauge(bend, X)})
        self._check_region(shape, self.written(deflection), self.written(curvature))
        fields = {
            "deflection": line.curvature * line.length**2 * deflection,
            "slope": line.curvature * line.length * shape.rotation(X, gauge),
            "curvature": line.curvature * curvature,
            "moment": line.moment * shape.moment.formula,
        }
        return Zone(
            body=line.spans[region.span].name,
            state=f"{region.label}: {region.state}" if region.label else region.state,
            coordinate=self.xi,
            start=self.written(region.start),
            end=self.written(region.end),
            fields={name: self.written(formula) for name, formula in fields.items()},
            margins=tuple(dict.fromkeys(self.written(waves.formula) for waves in margins)),
            growing=tuple(dict.fromkeys(self.written(waves.formula) for waves in growing)),
        )

    def _gauge(self, shape: Shape, bend: Bend) -> sympy.Expr:
        """The gauge of a bend as a function of the position."""
        if not bend.driver.degree:
            return self.equations.gauges.at(bend, shape.region.start)
        for other, _, symbol in self.along:
            if other == bend:
                return symbol
        symbol, driver = (
            self.ledger.symbol(f"g_{self.index + 1}{shape.region.label}"),
            self.written(bend.driver.formula),
        )
        point = self._inside(shape, arb(1) / 2)
        point[symbol.name] = bend.gauge_value(self.ledger, self.ledger.at(point)(driver))
        unknown = Unknown(symbol, Role.GAUGE, (bend.branch.start, bend.branch.end))
        elimination = Elimination(self.ledger, [unknown], [point], str(self.index + 1))
        found = elimination.solve([bend.branch.moment.xreplace({GAUGE: symbol}) - driver])[symbol]
        self.along.append((bend, shape, found))
        return found

    def _inside(self, shape: Shape, share: arb) -> dict[str, arb]:
        """The running variable, the position and the roots: formulas must give the rest."""
        point = self.solution.essential(self.point)
        start, end = (
            self.ledger.at(point)(self.written(x)) for x in (shape.region.start, shape.region.end)
        )
        point[self.xi.name] = (start + (end - start) * share).mid()
        for bend, _, symbol in self.along:
            if symbol.is_Symbol and bend in shape.bends:
                moment = self.ledger.at(point)(self.written(bend.driver.formula))
                point[symbol.name] = bend.gauge_value(self.ledger, moment)
        return point

    def _check_region(self, shape: Shape, deflection: sympy.Expr, curvature: sympy.Expr) -> None:
        """The deflection's second difference is the curvature that the law gives for the moment."""
        below, here, above = (
            self.ledger.at(self._inside(shape, 0.5 + k * STEP)) for k in (-1, 0, 1)
        )
        step, wanted = here[self.xi.name] - below[self.xi.name], here(curvature)
        found = (below(deflection) - 2 * here(deflection) + above(deflection)) / step**2
        rough = deflection.has(sympy.Integral)
        if (
            not abs(found - wanted) < AGREES * (1 + abs(wanted)) * 1000**rough
            and abs(step) > STEP * AGREES
        ):
            raise ArithmeticError(
                f"region {shape.region.label} of stage {self.index + 1} fails its equation"
            )

    def region_steps(self, shape: Shape) -> list[Step]:
        region, xi, m, eta = shape.region, self.xi, self.m(self.xi), self.eta(self.xi)
        start, end = (as_text(self.shown(x)) for x in (region.start, region.end))
        name = f"Region {region.label}" if region.label else "The one region"
        law = region.flexibility * m + self.shown(_short(region.offset))
        stated = []
        for k, bend in enumerate(shape.bends, 1):
            g = sympy.Function(self.ledger.symbol(f"g_{k}" if len(shape.bends) > 1 else "g").name)(
                xi
            )
            law += bend.weight * bend.branch.curvature.xreplace({GAUGE: g})
            stated.append(
                Equation(bend.branch.moment.xreplace({GAUGE: g}), self.shown(bend.driver.formula))
            )
        stated.insert(0, Equation(eta.diff(xi, 2), law))
        moment = Equation(m, self.shown(shape.moment.formula))
        if shape.thrust.side:
            statics = self.equations.setting.statics[region.span]
            forcing = self.shown(_short(region.offset * shape.thrust.value + statics.slope.slope))
            stated.append(
                Equation(
                    m.diff(xi, 2) - shape.thrust.side * self.shown(shape.number) ** 2 * m, forcing
                )
            )
            solved = [
                moment,
                Equation(
                    eta, (m - self.shown(compact(statics.formula))) / self.shown(shape.thrust.value)
                ),
            ]
        else:
            general = shape.deflection(
                X,
                lambda bend, x: (
                    self._gauge(shape, bend) if x == X else self.equations.gauges.at(bend, x)
                ),
            )
            stated.append(moment)
            solved = [Equation(eta, self.shown(general))]
        return [
            Step(
                f"{name}, from {start} to {end}: {region.state}. Its law and equilibrium give",
                tuple(stated),
                self.index,
            ),
            Step("The general solution is", tuple(solved), self.index),
        ]

    def result(self) -> Step:
        solution = self.solution
        pairs = (
            (solution.shown[symbol], value) for symbol, value in self.values.items() if symbol != X
        )
        stated = tuple(Equation(name, value) for name, value in pairs if name != value)
        text = (
            f"These conditions give the unknowns in terms of {solution.variable}. Substituted "
            "back, they satisfy each region's equation and each condition."
        )
        return Step(
            text + " Besides those defined elsewhere, they give" * bool(stated),
            stated,
            self.index,
        )

"""Single steps of the static analysis, and a way to take them back."""

from typing import NamedTuple

from symplast.export.opensees.runtime.settings import ops
from symplast.export.opensees.runtime.structure import FREEDOMS, Loads, Structure

# Tried in turn. The first iteration is elastic, or unloading would set off along the plateau.
# "intial" is how OpenSees spells that option, and it passes over the right spelling in silence.
ALGORITHMS = (
    ("Newton", "-intialThenCurrent"),
    ("Newton",),
    # A trace of the elastic stiffness keeps two hinges side by side from acting as a mechanism.
    ("Newton", "-hall", 1e-3, 1.0),
    ("Newton", "-hall", 1e-5, 1.0),
    ("NewtonLineSearch", "-type", "Bisection", "-maxIter", 40, "-minEta", 1e-12, "-maxEta", 1.0),
)
DEAD = "dead load"


class Failure(Exception):
    """The analysis cannot go on."""


class Control(NamedTuple):
    """The load variable `by` is to move the displacement `kind` of `node` by `increment`."""

    by: str
    kind: str
    node: str
    increment: float


class Analysis:
    """`factors` has the load variables, and the factor on the dead load."""

    def __init__(self, structure: Structure) -> None:
        self.structure, self.model = structure, structure.model
        self.steps: list[tuple[dict[str, float], Control | None, tuple[object, ...]]] = []
        self.restart()

    def restart(self) -> None:
        """Build the structure anew, and run the steps so far again. OpenSees cannot undo one."""
        self.structure.build()
        self.factors = dict.fromkeys([DEAD, *self.model.variables], 0.0)
        ops.timeSeries("Constant", 1)
        ops.timeSeries("Linear", 2)
        ops.constraints("Transformation")
        ops.numberer("RCM")
        ops.system("BandGeneral")
        if self.model.second_order:
            # A change of axial force leaves a lateral residual, which does no work on that change.
            ops.test("NormDispIncr", 1e-8 * max(map(self.structure.typical, ("ux", "rz"))), 25)
        else:
            ops.test("EnergyIncr", self.structure.tolerance, 25)
        ops.algorithm(*ALGORITHMS[0])
        ops.integrator("LoadControl", 0.0)
        ops.analysis("Static")
        for changes, control, first in self.steps:
            if not any(self.solve(changes, control, x) for x in (first, *ALGORITHMS)):
                raise Failure("a step that had converged did not do so again")

    def step(self, changes: dict[str, float], control: Control | None = None) -> bool:
        """Go to other factors. If no algorithm converges, the state stays as it was."""
        for algorithm in ALGORITHMS:
            if not self.solve(changes, control, algorithm):
                continue
            if self.structure.is_balanced() and self.structure.is_compatible():
                self.steps.append((changes, control, algorithm))
                return True
            self.restart()
        return False

    def take_back(self) -> None:
        self.steps.pop()
        self.restart()

    def solve(
        self, changes: dict[str, float], control: Control | None, algorithm: tuple[object, ...]
    ) -> bool:
        """Pattern 1 holds the loads in full, and pattern 2 the change that a `control` finds."""
        factors = self.factors | changes
        for pattern in ops.getPatterns():
            ops.remove("loadPattern", pattern)
        ops.setTime(0.0)
        ops.pattern("Plain", 1, 1)
        self.structure.apply(self.loads(factors))
        ops.algorithm(*algorithm)
        if control is None:
            ops.integrator("LoadControl", 0.0)
        else:
            # DisplacementControl takes all that is out of balance at a time of 1 for its reference
            # load. A large pattern keeps the change in the other loads out of that.
            scale = 1e9 * self.typical(control.by)
            ops.pattern("Plain", 2, 2)
            self.structure.apply({k: x for k, x in self.loads({control.by: scale}).items() if x})
            node, freedom = self.structure.tags[control.node], FREEDOMS[control.kind]
            ops.integrator("DisplacementControl", node, freedom, control.increment)
        if ops.analyze(1) != 0:
            return False
        if control is not None:
            factors[control.by] += scale * ops.getTime()
        self.factors = factors
        return True

    def loads(self, factors: dict[str, float]) -> Loads:
        """The loads at some factors; the others are zero."""
        dead = self.model.loads(*[0.0] * len(self.model.variables))
        whole = self.model.loads(*(factors.get(name, 0.0) for name in self.model.variables))
        return {key: whole[key] - (1 - factors.get(DEAD, 0.0)) * dead[key] for key in whole}

    def typical(self, variable: str) -> float:
        """The size of a load variable at about yield."""
        loads = self.loads({variable: 1.0}).items()
        sizes = [self.structure.typical(kind) / abs(value) for (kind, _), value in loads if value]
        return min(sizes, default=1.0)

    def value(self, name: str) -> float:
        """A load variable or an output, in the present state."""
        if name in self.factors:
            return self.factors[name]
        variables = (self.factors[variable] for variable in self.model.variables)
        return self.model.outputs[name](self.structure.read, *variables)

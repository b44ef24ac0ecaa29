"""Single steps of OpenSees' static analysis, and a way to take them back."""

from typing import NamedTuple

from symplast.export.opensees.runtime.settings import ops
from symplast.export.opensees.runtime.structure import FREEDOMS, Loads, Structure

# Tried in turn. The first iteration is elastic, or unloading would set off along the plateau.
ALGORITHMS = (
    ("Newton", "-initialThenCurrent"),
    ("NewtonLineSearch", "-type", "Bisection", "-maxIter", 40, "-minEta", 1e-12, "-maxEta", 1.0),
    ("KrylovNewton", "-iterate", "initial", "-increment", "initial", "-maxDim", 20),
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
        self.steps: list[tuple[dict[str, float], Control | None]] = []
        self.start()

    def start(self) -> None:
        self.factors = dict.fromkeys([DEAD, *self.model.variables], 0.0)
        ops.timeSeries("Constant", 1)
        ops.timeSeries("Linear", 2)
        ops.constraints("Transformation")
        ops.numberer("RCM")
        ops.system("BandGeneral")
        ops.test("EnergyIncr", self.structure.tolerance, 40)
        ops.algorithm(*ALGORITHMS[0])
        ops.integrator("LoadControl", 0.0)
        ops.analysis("Static")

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

    def step(self, changes: dict[str, float], control: Control | None = None) -> bool:
        """Go to other factors. If no algorithm converges, the state stays as it was."""
        factors = self.factors | changes
        for pattern in ops.getPatterns():
            ops.remove("loadPattern", pattern)
        ops.setTime(0.0)
        ops.pattern("Plain", 1, 1)
        self.structure.apply(self.loads(factors))
        scale = 0.0
        if control:
            # DisplacementControl takes all that is out of balance at a time of 1 for its reference
            # load. A large pattern keeps the change in the other loads out of that.
            scale = 1e9 * self.typical(control.by)
            ops.pattern("Plain", 2, 2)
            loads = self.loads({control.by: scale})
            self.structure.apply({key: value for key, value in loads.items() if value})
            place = self.structure.tags[control.node], FREEDOMS[control.kind]
            ops.integrator("DisplacementControl", *place, control.increment)
        else:
            ops.integrator("LoadControl", 0.0)
        for algorithm in ALGORITHMS:
            ops.algorithm(*algorithm)
            if ops.analyze(1) == 0:
                if control:
                    factors[control.by] += scale * ops.getTime()
                self.factors = factors
                self.steps.append((changes, control))
                return True
        return False

    def take_back(self) -> None:
        """Undo the last step. OpenSees cannot, so the steps before it are run again."""
        earlier, self.steps = self.steps[:-1], []
        self.structure.build()
        self.start()
        if not all(self.step(*step) for step in earlier):
            raise Failure("a step that had converged did not do so again")

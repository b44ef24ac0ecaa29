"""The steps of the argument for a truss."""

from collections import defaultdict
from collections.abc import Mapping

import sympy

from symplast.derivation import Equation, Step
from symplast.engines.hinges.superposition import DEAD, Action
from symplast.engines.regions.bars.piece import Piece
from symplast.engines.regions.bars.statics import Relation, force_of, strain_of
from symplast.engines.regions.bars.truss import Truss
from symplast.engines.regions.matching.solution import Solution

MASING = (
    "A bar of a curved law has the stress s and the strain f(s), in units of yield stress and of "
    "yield stress over E. From a reversal on, they change by twice s and twice f(s), which is "
    "Masing's rule. When a loop closes, the bar goes on along the curve that it had left."
)


def general_steps(truss: Truss) -> list[Step]:
    statics, redundant = truss.statics, truss.statics.redundant
    text = "The truss is statically determinate in its bars. Equilibrium gives their forces:"
    if redundant:
        text = f"With {', '.join(redundant)} as redundant, equilibrium gives the other bar forces:"
    forces = (
        Equation(f"N({bar})", _symbol(force_of(bar)) - _written(relation))
        for bar, relation in statics.equilibrium.items()
    )
    steps = [Step(text, tuple(forces))]
    if redundant:
        fits = tuple(Equation(_written(x), sympy.S.Zero) for x in statics.compatibility.values())
        steps.append(Step("Compatibility of the strains, at each redundant bar:", fits))
    motions = tuple(
        Equation(sympy.Symbol(str(response)), _written(relation))
        for response, relation in statics.responses.items()
        if response not in statics.forces
    )
    steps += [Step("What the outputs name follows from these:", motions)] * bool(motions)
    return [*steps, Step(MASING)]


def _symbol(term: Action) -> sympy.Expr:
    names = {"load": "{}", "strain": "epsilon({})", "redundant": "N({})"}
    return sympy.S.One if term == DEAD else sympy.Symbol(names[term.kind].format(term.name))


def _written(relation: Relation) -> sympy.Expr:
    return sympy.Add(*(x * _symbol(term) for term, x in relation.items()))


def stage_steps(
    truss: Truss, pieces: Mapping[str, Piece], solution: Solution, index: int
) -> list[Step]:
    def shown(formula: sympy.Expr) -> sympy.Expr:
        return formula.xreplace(solution.system.defined).xreplace(solution.shown)

    groups, laws = defaultdict(list), []
    for name, piece in sorted(pieces.items()):
        groups[piece.state].append(name)
        laws += [
            Equation(_symbol(term), truss.unit(term) * shown(x))
            for term, x in ((force_of(name), piece.stress), (strain_of(name), piece.strain))
        ]
    groups["unchanged"] = [name for name in truss.rods if name not in pieces]
    text = "; ".join(f"{state}: {', '.join(bars)}" for state, bars in groups.items() if bars)
    steps = [Step(f"{text[0].upper()}{text[1:]}.", tuple(laws), index)]
    if equations := tuple(Equation(shown(x), sympy.S.Zero) for x in solution.system.equations):
        steps.append(Step("Equilibrium, compatibility and the leg then ask:", equations, index))
    short = tuple(
        Equation(solution.shown[unknown], formula)
        for unknown, formula in solution.found.items()
        if formula != solution.shown[unknown]
    )
    return steps + [Step("Of these unknowns:", short, index)] * bool(short)

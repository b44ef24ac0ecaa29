"""The steps of the argument: governing equations, yield conditions, the mechanism."""

from collections.abc import Iterator, Mapping, Sequence

import sympy

from symplast.algebra.exact import Exact
from symplast.derivation import Equation, Step
from symplast.engines.hinges.sections import Hinge, Section, Surface
from symplast.engines.hinges.superposition import DEAD, ONE, Action, Form, Key
from symplast.engines.hinges.walk import Walk

# The equations of a larger structure fill pages and explain nothing.
MOST_EQUATIONS = 24

Causes = Mapping[Action, sympy.Expr]


def steps_of(walk: Walk) -> tuple[Step, ...]:
    elastic = walk.elastic
    loads = {DEAD: sympy.S.One} | {Action("load", v.name): v for v in elastic.model.load_variables}
    yielded = _fixed_sections([passage.flowing for passage in walk.passages])
    flows = {Action("plastic", section.name): sympy.Symbol(section.name) for section in yielded}
    forces, equations = len(elastic.strains), len(elastic.freedoms)
    steps = [
        Step(
            f"The structure has {forces} independent member forces and {equations} equations of "
            f"equilibrium, so its degree of static indeterminacy is {forces - equations}. "
            "Equilibrium is taken on the undeformed shape."
        )
    ]
    if forces + equations <= MOST_EQUATIONS:
        steps += _governing(walk, loads, flows)
    reached = _fixed_sections([*walk.arrivals, *(passage.flowing for passage in walk.passages)])
    reached = list({section.force_name: section for section in reached}.values())
    steps += _laws(walk)
    if not elastic.redundant and 0 < len(reached) * (len(loads) + len(flows)) <= 2 * MOST_EQUATIONS:
        steps.append(_influence(walk, reached, loads | flows))
    return (*steps, *_stages(walk), *_mechanism(walk))


def _laws(walk: Walk) -> Iterator[Step]:
    if any(surface.section.corner > 1 for surface in walk.surfaces):
        yield Step(
            "A multilinear bar is a spring in series with one slider for each corner of its law, "
            "numbered in order. Each slider hardens kinematically, which gives Masing's rule. "
            "The plastic strain of the bar is the sum of theirs."
        )
    if walk.elastic.redundant:
        yield Step(
            "The rigid-plastic bars are redundant among themselves. Their plastic strains must be "
            "compatible, so a bar may stay at its strength without flowing until others join it."
        )


def _fixed_sections(groups: Sequence[Sequence[Surface]]) -> list[Section]:
    return list({s.section: None for group in groups for s in group if not isinstance(s, Hinge)})


def _written(walk: Walk, form: Form, scale: Exact | int = 1) -> sympy.Expr:
    """A form in the reader's symbols, which has axial forces and not forces per length."""

    def term(key: Key, coefficient: Exact) -> sympy.Expr:
        if isinstance(key, Action):
            return walk.write(coefficient) * (1 if key == ONE else sympy.Symbol(key.name))
        length = walk.elastic.axes[key.name].length if key.kind == "N" else 1
        name = f"{key.kind}({', '.join(filter(None, key[1:]))})"
        return walk.write(coefficient / length) * sympy.Symbol(name)

    return sympy.Add(*(term(key, coefficient * scale) for key, coefficient in form.items()))


def _governing(walk: Walk, loads: Causes, flows: Causes) -> Iterator[Step]:
    elastic, causes = walk.elastic, {**loads, **flows}
    sides = {action: elastic.right_side(action)[1] for action in causes}

    def right(row: int, scale: Exact | int = 1) -> sympy.Expr:
        return sympy.Add(*(walk.write(sides[a][row] * scale) * x for a, x in causes.items()))

    rows = range(len(elastic.freedoms))
    if balance := tuple(Equation(_written(walk, elastic.equations[i]), right(i)) for i in rows):
        yield Step("Equilibrium of the nodes, in each direction that is free:", balance)
    fits = []
    for row, (force, strain) in enumerate(elastic.strains.items(), len(rows)):
        scale = 1 / elastic.axes[force.name].length if force.kind == "N" else 1
        moved = {key: c for key, c in strain.items() if key not in elastic.held}
        deformation = _written(walk, elastic.flexibility[force], scale) + right(row, scale)
        if moved or deformation != 0:
            fits.append(Equation(_written(walk, moved, scale), deformation))
    text = (
        "Compatibility: the elongation of each member, and the rotation of each beam end against "
        "its chord, is elastic plus imposed plus plastic."
    )
    if any(passage.positions for passage in walk.passages):
        text += (
            " A plastic rotation inside a beam adds to its two end rotations, as a load at that "
            "place would be shared between the ends. Those terms are not written out here."
        )
    yield Step(text, tuple(fits))


def _influence(walk: Walk, sections: Sequence[Section], causes: Causes) -> Step:
    units = {x: walk.elastic.snapshot({action: walk.field.one}) for action, x in causes.items()}
    forces = (
        Equation(s.force_name, sympy.Add(*(walk.write(u(s.force)) * x for x, u in units.items())))
        for s in sections
    )
    text = "The elastic solution gives the force at each section that comes to yield"
    inside = any(passage.positions for passage in walk.passages)
    return Step(
        text + (", before any hinge turns inside a beam:" if inside else ":"), tuple(forces)
    )


def _at_strength(walk: Walk, text: str, surfaces: Sequence[Surface], index: int) -> Step:
    equations, remark = [], ""
    for surface in surfaces:
        strength, label = surface.strength, surface.section.label
        if any(key.kind == "reverse" for key in strength):
            names = {"plastic": f"epsilon_t({label})", "reverse": f"epsilon_c({label})"}
            strength = {Action(k.kind, names.get(k.kind, "")): c for k, c in strength.items()}
            remark = ", with t and c for the plastic strain summed in tension and in compression"
        equations.append(Equation(surface.section.force_name, _written(walk, strength)))
    return Step(f"{text}{remark}:", tuple(equations), index)


def _stages(walk: Walk) -> Iterator[Step]:
    for index, (passage, arrivals) in enumerate(zip(walk.passages, walk.arrivals, strict=True)):
        if passage.flowing:
            text = "The sections that flow stay at their strength, which fixes their deformation"
            yield _at_strength(walk, text, passage.flowing, index)
        else:
            rigid = ", and rigid-plastic bars keep their length" * bool(walk.elastic.cut)
            yield Step(f"No section flows, so the response is elastic{rigid}.", stage=index)
        if passage.travel:
            text = (
                "A hinge stays at the peak of the moment, where the shear force is zero, and each "
                "increment of its rotation stays where it arose. In terms of its position, as a "
                "fraction of the beam's length, that leaves:"
            )
            yield Step(text, tuple(passage.travel), index)
        if arrivals:
            text = "The stage goes on until this yield condition is met"
            yield _at_strength(walk, text, arrivals, index)


def _mechanism(walk: Walk) -> Iterator[Step]:
    if (collapse := walk.collapse) is None or not collapse.stages:
        return
    rates = {s.section.name: collapse.mechanism(s.section.deformation) for s in collapse.flowing}
    rates = {name: rate for name, rate in rates.items() if rate}
    (unit_name, unit), *others = sorted(rates.items(), key=lambda x: abs(x[1].value).mid())
    change = {name: sympy.Derivative(sympy.Symbol(name), sympy.Symbol(unit_name)) for name in rates}
    yield Step(
        "The structure is then a mechanism. That changes no force, and each section flows in the "
        "sense of its force, so the load is both a lower and an upper bound on the collapse load."
        + (" The sections flow in these ratios:" if others else ""),
        tuple(Equation(change[name], walk.write(rate / unit)) for name, rate in others),
        collapse.stages - 1,
        concludes=True,
    )

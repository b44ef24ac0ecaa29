"""A deflection at collapse from the forces alone, by a unit load that the yielded sections shun."""

from collections.abc import Iterator

import sympy

from symplast.algebra.exact import Exact, dot
from symplast.algebra.linear import Inconsistent, LinearSystem
from symplast.derivation import Equation, Step
from symplast.engines.direct.ultimate.collapse import Collapse
from symplast.engines.hinges.sections import Hinge
from symplast.engines.hinges.superposition import Effect, Form, Key

# With more member forces than this, the sums fill pages and explain nothing.
MOST_FORCES = 30


def virtual_work(collapse: Collapse) -> Iterator[Step]:
    elastic = collapse.elastic
    motions = {
        name: form
        for name, form in collapse.forms.items()
        if form and form.keys() <= set(elastic.freedoms)
    }
    if not motions:
        return
    yield Step(
        "A displacement follows by virtual work. Take a unit load in its direction, and any forces "
        "n and moments m that carry it and vanish wherever there is plastic deformation. The "
        "displacement is then their work on the elastic and imposed deformations alone. A "
        "member's share delta is n times its elongation plus the integral of m times its "
        "curvature, under the forces at collapse. It includes the work on any settlement."
    )
    for name, form in motions.items() if len(elastic.strains) <= MOST_FORCES else ():
        if (virtual := _virtual_forces(collapse, form)) is not None:
            yield from _steps(collapse, name, virtual)


def _virtual_forces(collapse: Collapse, motion: Form) -> dict[Key, Exact] | None:
    """None for a motion that the yielded sections leave open."""
    elastic, zero = collapse.elastic, collapse.field.zero
    rows: list[Form] = [*elastic.equations[: len(elastic.freedoms)]]
    for surface in {s.identity: s for each in collapse.loading for s in each.flowing}.values():
        if isinstance(surface, Hinge):
            shares = zip(surface.span.ends, (1 - surface.position, surface.position), strict=True)
            rows.append({end: share for end, share in shares if end in elastic.strains})
        else:
            rows.append(surface.section.force)
    right = {i: motion.get(freedom, zero) for i, freedom in enumerate(elastic.freedoms)}
    try:
        return LinearSystem(collapse.field, rows, elastic.strains).solve(right)
    except Inconsistent:
        return None


def _steps(collapse: Collapse, output: str, virtual: dict[Key, Exact]) -> Iterator[Step]:
    elastic, state, write = collapse.elastic, collapse.state, collapse.write
    imposed = [
        (amount, elastic.right_side(action)[1])
        for action, amount in state.amplitudes.items()
        if action.kind in ("dead", "load")
    ]
    forces, shares = [], dict[str, Exact]()
    for row, force in enumerate(elastic.strains, len(elastic.freedoms)):
        if virtual[force]:
            strain = dot(collapse.field, ((amount, side[row]) for amount, side in imposed))
            work = virtual[force] * (strain + state(elastic.flexibility[force]))
            shares[force.name] = work + shares.get(force.name, 0)
    shares = {name: share for name, share in shares.items() if share}
    for force in elastic.strains:
        # An axial force does no work in a member that keeps its length.
        if virtual[force] and force.name in shares and _is_shown(collapse, force):
            length = elastic.axes[force.name].length if force.kind == "N" else 1
            key = f"{force.kind.lower()}({', '.join(filter(None, force[1:]))})"
            forces.append(Equation(key, write(virtual[force] * length)))
    if not shares:
        return
    yield Step(f"For {output}, the unit load causes, where it does work:", tuple(_merged(forces)))
    parts = [Equation(f"delta({name})", write(share)) for name, share in shares.items()]
    total = Equation(output, write(sum(shares.values(), collapse.field.zero)))
    yield Step(f"The members' shares add up to {output}:", (*_merged(parts), total))


def _is_shown(collapse: Collapse, force: Effect) -> bool:
    elastic = collapse.elastic
    bends = any(f.name == force.name and f.kind == "M" for f in elastic.strains)
    return force.kind == "M" or not bends or bool(elastic.flexibility[force])


def _merged(equations: list[Equation]) -> Iterator[Equation]:
    """A long formula stands once."""
    seen: dict[sympy.Expr, sympy.Expr] = {}
    for equation in equations:
        yield Equation(equation.left, seen.get(equation.right, equation.right))
        if equation.right.free_symbols:
            seen.setdefault(equation.right, sympy.Symbol(str(equation.left)))

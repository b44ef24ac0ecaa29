"""The words of a derivation: events, notes, and the steps of the argument."""

from collections.abc import Iterable, Iterator, Sequence

import sympy

from symplast.algebra.exact import Exact
from symplast.derivation import Equation, Step
from symplast.engines.hinges.sections import Hinge, Surface
from symplast.engines.hinges.superposition import DEAD, ONE, Action, Effect, Form, Key
from symplast.engines.hinges.walk import Walk
from symplast.model import Response

# The equations of a larger structure fill pages and explain nothing.
MOST_EQUATIONS = 24


def event_of(walk: Walk, index: int) -> str:
    passage, arrivals = walk.passages[index], walk.arrivals[index]
    if passage.end is None:
        return "no further event"
    following = [p for p in walk.passages[index + 1 : index + 2] if p.course is passage.course]
    parts = _phrases(arrivals, "yield")
    for after in following:
        still = {surface.identity for surface in after.flowing}
        begin = [
            s for s in after.flowing if isinstance(s, Hinge) and after.travel and not passage.travel
        ]
        begin = [s for s in begin if s.identity not in {a.identity for a in arrivals}]
        left = {end for s in begin for end in s.span.ends}
        stop = [
            s for s in passage.flowing if s.identity not in still and not left & {*s.section.ends}
        ]
        parts += _phrases(stop, "unload")
        parts += [f"the hinge starts to travel {surface.section.label}" for surface in begin]
    if index + 1 in walk.collapsed_after and (arrivals or passage.travel):
        approached = passage.last is not None and passage.last.unbounded is not None
        parts.append("the collapse load is approached" if approached else "collapse")
    elif not following and passage.course.number in walk.ends:
        parts.append("end of the leg" if passage.course.number else "the dead load is on")
    return "; ".join(parts) or "the plastic flow changes"


def _phrases(surfaces: Sequence[Surface], what: str) -> list[str]:
    phrases = []
    for sign, sense in ((1, "tension"), (-1, "compression")):
        bars = [s.section.label for s in surfaces if _is_bar(s) and s.sign == sign]
        if bars:
            verb = what if len(bars) > 1 else f"{what}s"
            phrases.append(f"{_listed(bars)} {verb}" + (f" in {sense}" if what == "yield" else ""))
    if places := [s.section.label for s in surfaces if not _is_bar(s)]:
        one, many = {
            "yield": ("a hinge forms {}", "hinges form {}"),
            "unload": ("the hinge {} closes", "the hinges {} close"),
        }[what]
        phrases.append((many if len(places) > 1 else one).format(_listed(places)))
    return phrases


def _is_bar(surface: Surface) -> bool:
    return not (isinstance(surface, Hinge) or surface.section.ends)


def _listed(words: Iterable[str]) -> str:
    *others, last = words
    return f"{', '.join(others)} and {last}" if others else last


def notes_of(walk: Walk) -> tuple[str, ...]:
    elastic, first = walk.elastic, dict[str, int]()
    for number, passage in enumerate(walk.passages, 1):
        joints = [s.section.ends[0].node for s in passage.flowing if len(s.section.ends) == 2]
        for name, output in elastic.model.outputs.items():
            responses = map(elastic.form, output.atoms(Response))
            for form in [walk.forms[name]] if name in walk.forms else responses:
                if any(motion(form) for motion in passage.free_motions) or any(
                    Effect("rz", node) in form for node in joints
                ):
                    first.setdefault(name, number)
    return tuple(
        f"From stage {number} on, perfect plasticity does not fix {name}. The formulas give the "
        "solution with the least sum of squared plastic rates, which keeps any symmetry."
        for name, number in first.items()
    )


def steps_of(walk: Walk) -> tuple[Step, ...]:
    return (*_elastic_steps(walk), *_stage_steps(walk), *_collapse_step(walk))


def _symbol(walk: Walk, key: Key) -> tuple[sympy.Expr, Exact]:
    """The symbol that a reader knows, and the unknown that one unit of it amounts to."""
    one = walk.field.one
    if isinstance(key, Action):
        return (sympy.S.One if key in (ONE, DEAD) else sympy.Symbol(key.name)), one
    symbol = sympy.Symbol(f"{key.kind}({', '.join(filter(None, key[1:]))})")
    return symbol, 1 / walk.elastic.axes[key.name].length if key.kind == "N" else one


def _written(walk: Walk, form: Form, scale: Exact | int = 1) -> sympy.Expr:
    terms = ((*_symbol(walk, key), coefficient) for key, coefficient in form.items())
    return sympy.Add(*(walk.write(c * unit * scale) * symbol for symbol, unit, c in terms))


def _elastic_steps(walk: Walk) -> Iterator[Step]:
    elastic, field = walk.elastic, walk.field
    loads = {DEAD: sympy.S.One} | {Action("load", v.name): v for v in elastic.model.load_variables}
    sections = list(
        {s.section: None for p in walk.passages for s in p.flowing if not isinstance(s, Hinge)}
    )
    redundancy = len(elastic.strains) - len(elastic.freedoms)
    yield Step(
        f"The structure has {len(elastic.strains)} independent member forces and "
        f"{len(elastic.freedoms)} equations of equilibrium, so its degree of static "
        f"indeterminacy is {redundancy}. Equilibrium is taken on the undeformed shape."
    )
    if len(elastic.equations) <= MOST_EQUATIONS:
        sides = {load: elastic.right_side(load)[1] for load in loads}

        def loading(row: int, scale: Exact) -> sympy.Expr:
            return sympy.Add(*(walk.write(sides[a][row] * scale) * v for a, v in loads.items()))

        balance = [
            Equation(_written(walk, elastic.equations[row]), loading(row, field.one))
            for row in range(len(elastic.freedoms))
        ]
        if balance:
            yield Step("Equilibrium of the nodes, in each direction that is free:", tuple(balance))
        fits = []
        for row, force in enumerate(elastic.strains, len(elastic.freedoms)):
            scale = 1 / elastic.axes[force.name].length if force.kind == "N" else field.one
            moved = {key: c for key, c in elastic.strains[force].items() if key not in elastic.held}
            right = _written(walk, elastic.flexibility[force], scale) + loading(row, scale)
            for section in sections:
                mode = Action("plastic", section.name)
                share = elastic.dislocations[mode].get(force, field.zero)
                right += _written(walk, {mode: share}, scale)
            if moved or right != 0:
                fits.append(Equation(_written(walk, moved, scale), right))
        inside = (
            " A plastic rotation at a fraction x of a beam's length adds 1 - x of itself at the "
            "first end, and x at the second."
        )
        yield Step(
            "Compatibility: the elongation of each member and the rotation of each beam end against "
            "its chord are elastic plus imposed plus plastic."
            + (inside if any(p.positions for p in walk.passages) else ""),
            tuple(fits),
        )
    reached = {
        s.section for arrivals in walk.arrivals for s in arrivals if not isinstance(s, Hinge)
    }
    causes = loads | {Action("plastic", s.name): sympy.Symbol(s.name) for s in sections}
    influence = [
        Equation(
            section.force_name,
            sympy.Add(
                *(
                    walk.write(elastic.snapshot({a: field.one})(section.force)) * v
                    for a, v in causes.items()
                )
            ),
        )
        for section in dict.fromkeys(s.section for s in walk.surfaces)
        if section in reached or section in sections
    ]
    if 0 < len(influence) * len(causes) <= 2 * MOST_EQUATIONS:
        yield Step("These give the force at each section that comes to yield:", tuple(influence))


def _at_strength(walk: Walk, surface: Surface) -> Equation:
    """The yield condition, with hardening in terms of the bar's plastic strains."""
    names = {key: key for key in surface.strength}
    if any(key.kind == "reverse" for key in names):
        label = surface.section.label
        names |= {
            k: Action(k.kind, f"epsilon_{'c' if k.kind == 'reverse' else 't'}({label})")
            for k in names
            if k != ONE
        }
    strength = _written(walk, {names[key]: c for key, c in surface.strength.items()})
    return Equation(surface.section.force_name, strength)


def _stage_steps(walk: Walk) -> Iterator[Step]:
    for index, passage in enumerate(walk.passages):
        conditions = tuple(_at_strength(walk, surface) for surface in passage.flowing)
        if not conditions:
            yield Step("No section flows, so the response is elastic.", stage=index)
        else:
            text = "The sections that flow stay at their strength, which fixes their plastic deformation:"
            yield Step(text, conditions, index)
        if passage.travel:
            text = (
                "The hinge stays at the peak of the moment, where the shear force is zero, and each "
                "increment of its rotation stays where it arose. Solving for all else leaves one "
                "equation in its position, as a fraction of the length:"
            )
            yield Step(text, tuple(passage.travel), index)
        if arrivals := walk.arrivals[index]:
            ending = tuple(_at_strength(walk, surface) for surface in arrivals)
            yield Step("The stage ends when", ending, index)


def _collapse_step(walk: Walk) -> Iterator[Step]:
    if (collapse := walk.collapse) is None or not collapse.stages:
        return
    mechanism = collapse.mechanism
    rates = {s.section.name: mechanism(s.section.deformation) for s in collapse.flowing}
    rates = {name: rate for name, rate in rates.items() if rate}
    unit = min((rate * rate.sign for rate in rates.values()), key=lambda rate: rate.value.mid())
    yield Step(
        "Then the structure is a mechanism. It changes no force, and at each section it flows in the "
        "sense of the force, so the load is both a lower and an upper bound. Its rates are as",
        tuple(Equation(name, walk.write(rate / unit)) for name, rate in rates.items()),
        collapse.stages - 1,
    )

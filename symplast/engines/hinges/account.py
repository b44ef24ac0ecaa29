"""Write what a walk found as a `Derivation`."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace

import sympy

from symplast.algebra.conditions import state_conditions
from symplast.algebra.exact import Exact
from symplast.algebra.field import Implicit
from symplast.derivation import Abbreviation, Derivation, Root, Stage, State
from symplast.engines.hinges.records import Passage, Point
from symplast.engines.hinges.sections import Section
from symplast.engines.hinges.steps import steps_of
from symplast.engines.hinges.superposition import DEAD, Action, Form
from symplast.engines.hinges.walk import Walk
from symplast.engines.hinges.wording import event_of, notes_of
from symplast.errors import InputError
from symplast.model import Bar, Beam, M, Model, N, Response


def account_of(walk: Walk, unfinished: str = "") -> Derivation:
    model, write = walk.elastic.model, walk.write
    _refuse_indeterminate(walk)
    ends = {number: _point(walk, point) for number, point in walk.ends.items()}
    points = {
        "first_yield": walk.first_yield,
        "collapse": walk.collapse and walk.collapse.point,
        "residual": _last_unloaded(walk),
    }
    draft = Derivation(
        title=model.title,
        source=model.source,
        sample=model.sample,
        load_variables=tuple(map(str, model.load_variables)),
        outputs=tuple(model.outputs),
        results={name: _point(walk, point) for name, point in points.items() if point},
        stages=tuple(_stage(walk, index) for index in range(len(walk.passages))),
        ends=ends,
        steps=steps_of(walk),
        notes=notes_of(walk),
        unfinished=unfinished,
        model=model,
    )
    draft = replace(draft, conditions=state_conditions(write, walk.eithers, _subjects(model)))
    where = tuple(
        Root(symbol, meaning.equation, meaning.start, meaning.stop, _digits(walk, symbol))
        if isinstance(meaning, Implicit)
        else Abbreviation(symbol, meaning)
        for symbol, meaning in write.definitions(_formulas(draft)).items()
    )
    return replace(draft, where=where)


def _subjects(model: Model) -> dict[sympy.Symbol, int]:
    """A condition reads best as a bound on a target such as W_1, or else on a ratio of loads."""
    loads = [x for load in model.loads for x in vars(load).values() if isinstance(x, sympy.Expr)]
    targets = [t for leg in model.history for t in leg.targets.values() if not isinstance(t, str)]
    subjects = {}
    for formulas, preference in ((loads, 2), (targets, 100)):
        for formula in formulas:
            if len(parameters := formula.free_symbols & model.sample.keys()) == 1:
                subjects[parameters.pop()] = preference
    return subjects


def _digits(walk: Walk, symbol: sympy.Symbol) -> sympy.Float:
    return sympy.Float(walk.field.values[symbol].str(45, radius=False), 40)


def _formulas(derivation: Derivation) -> Iterator[sympy.Basic]:
    stages = derivation.stages
    for state in (
        *derivation.results.values(),
        *derivation.ends.values(),
        *(s.formulas for s in stages),
    ):
        for table in (state.quantities, state.forces, state.plastic, state.positions):
            yield from table.values()
    for stage in stages:
        yield from (x for x in (stage.start, stage.end, *stage.throughout) if x is not None)
    for step in derivation.steps:
        yield from (equation.right for equation in step.equations)
        yield from (e.left for e in step.equations if not isinstance(e.left, str))
    yield from derivation.conditions


def _refuse_indeterminate(walk: Walk) -> None:
    elastic = walk.elastic
    parts = [part for passage in walk.passages for part in passage.parts]
    for name, output in elastic.model.outputs.items():
        for form in walk.forms_in(name):
            if not all(elastic.is_determinate(form, part) for part in parts):
                raise InputError(
                    f"[outputs] {name}: {output} is not determined, since members that do not "
                    "deform share that force; give the beams EA, or free a support"
                )


def _last_unloaded(walk: Walk) -> Point | None:
    loads = [Action("load", variable.name) for variable in walk.elastic.model.load_variables]
    for number, point in reversed(walk.ends.items()):
        yielded = any(p.flowing for p in walk.passages if p.course.number <= number)
        if number and yielded and not any(point.state[load] for load in loads):
            return point
    return None


def _stage(walk: Walk, index: int) -> Stage:
    passage, write = walk.passages[index], walk.write
    argument = passage.course.argument
    explicit = {argument.name: argument} if passage.variable == argument else {}
    state = _state(walk, passage.formula, _yielded(walk, walk.passages[: index + 1]), explicit)
    if not explicit and argument.name not in state:
        factor = passage.formula({DEAD: walk.field.one})
        state = replace(state, quantities={**state.quantities, argument.name: factor})
    return Stage(
        leg=passage.course.number,
        argument=argument.name,
        variable=passage.variable,
        start=write(passage.start),
        end=None if passage.end is None else write(passage.end),
        direction=passage.direction,
        event=event_of(walk, index),
        formulas=replace(state, positions=_distances(walk, passage.positions)),
        throughout=tuple(passage.throughout),
    )


def _point(walk: Walk, point: Point) -> State:
    def formula(form: Form) -> sympy.Expr:
        growth = point.unbounded(form).sign if point.unbounded else 0
        return growth * sympy.oo if growth else walk.write(point.state(form))

    count = next((i for i, p in enumerate(walk.passages, 1) if p.last is point), 0)
    known = {name: walk.write(value) for name, value in point.controlled.items()}
    state = _state(walk, formula, _yielded(walk, walk.passages[:count]), known)
    positions = {
        span.member: hinge.position
        for span in walk.spans
        if (hinge := span.hinge(point.state)) and hinge.end is None
    }
    return replace(state, positions=_distances(walk, positions))


def _distances(walk: Walk, positions: Mapping[str, Exact]) -> dict[str, sympy.Expr]:
    """The hinges' distances from the first nodes of their beams, from fractions of the lengths."""
    axes = walk.elastic.axes
    return {f"x({name})": walk.write(x * axes[name].length) for name, x in positions.items()}


def _yielded(walk: Walk, passages: list[Passage]) -> list[Section]:
    return list(
        {s.section.whole or s.section: None for passage in passages for s in passage.flowing}
    )


def _state(
    walk: Walk,
    formula: Callable[[Form], sympy.Expr],
    yielded: list[Section],
    known: dict[str, sympy.Expr],
) -> State:
    elastic, model = walk.elastic, walk.elastic.model
    quantities: dict[str, sympy.Expr] = {}
    for name in (*map(str, model.load_variables), *model.outputs):
        if name in walk.forms:
            quantities[name] = known[name] if name in known else formula(walk.forms[name])
        else:
            output = model.outputs[name]
            terms = {
                response: formula(elastic.form(response)) for response in output.atoms(Response)
            }
            quantities[name] = output.xreplace(
                terms | {v: quantities[v.name] for v in model.load_variables}
            )
    forces = []
    for name, member in sorted(model.members.items()):
        if isinstance(member, Bar):
            forces.append(N(name))
        elif isinstance(member, Beam):
            forces += [M(name, n) for n in (member.first, member.second) if n not in member.release]
    return State(
        quantities,
        forces={str(force): formula(elastic.form(force)) for force in forces},
        plastic={section.name: formula(section.deformation) for section in yielded},
    )

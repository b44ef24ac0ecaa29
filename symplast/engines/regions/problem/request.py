"""Check what the user states, and bring it into normal form."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import sympy
from sympy.core.function import AppliedUndef

from symplast.engines.regions.problem.description import Phase, Region
from symplast.engines.regions.problem.notation import At, Notation, fields_in, is_earlier
from symplast.errors import InputError
from symplast.model import Leg
from symplast.model.messages import located, require_identifier, require_known, suggestion
from symplast.model.quantities import exact
from symplast.model.sample import Sample

Pair = tuple[sympy.Expr, sympy.Expr]


@dataclass(frozen=True)
class Part:
    """A region. Each of its `equations` is two equal sides; in `bounds` the first is the lower."""

    state: str
    start: sympy.Expr
    end: sympy.Expr
    equations: tuple[Pair, ...]
    bounds: tuple[Pair, ...]
    growing: tuple[sympy.Expr, ...]

    @property
    def formulas(self) -> list[sympy.Expr]:
        return [*(x for pair in (*self.equations, *self.bounds) for x in pair), *self.growing]


@dataclass(frozen=True)
class Plan:
    """The phase of this `number`, with its conditions sorted into `equations` and `bounds`."""

    number: int
    parts: tuple[Part, ...]
    equations: tuple[Pair, ...]
    bounds: tuple[Pair, ...]
    continuous: tuple[sympy.Expr, ...]
    leg: int
    event: str

    @property
    def ends(self) -> list[sympy.Expr]:
        return [self.parts[0].start, *(part.end for part in self.parts)]

    @property
    def conditions(self) -> list[sympy.Expr]:
        return [*(x for pair in (*self.equations, *self.bounds) for x in pair), *self.continuous]

    @property
    def formulas(self) -> list[sympy.Expr]:
        return [*self.ends, *self.conditions, *(x for part in self.parts for x in part.formulas)]


@dataclass(frozen=True)
class Problem:
    """All that was stated. `names` holds each name that the user has taken."""

    notation: Notation
    plans: tuple[Plan, ...]
    history: tuple[Leg, ...]
    load_variables: tuple[sympy.Symbol, ...]
    outputs: Mapping[str, sympy.Expr]
    sample: Mapping[sympy.Symbol, sympy.Expr]
    names: frozenset[str]

    @property
    def targets(self) -> set[sympy.Symbol]:
        """The parameters that say how far a leg goes, such as p_1."""
        values = (x for leg in self.history for x in leg.targets.values() if not isinstance(x, str))
        return {symbol for x in values if len(x.free_symbols) == 1 for symbol in x.free_symbols}


def checked(fields: Any, phases: Any, sample: Any, history: Any, outputs: Any) -> Problem:
    """Raises `InputError`, which names the phase, the region and the cause."""
    with located("sample"):
        values = Sample({s: exact(x) for s, x in _mapping(sample, "symbols to numbers").items()})
    with located("fields"):
        notation = _notation(_listed(fields, sympy.Expr, "a field such as u(r)"), values)
    with located("phases"):
        phases = _listed(phases, Phase, "a Phase")
    plans = []
    for number, phase in enumerate(phases, 1):
        with located(f"phase {number}"):
            plans.append(_plan(number, phase, notation, values))
    with located("outputs"):
        pairs = _mapping(outputs, "names to formulas").items()
    read = {}
    for name, formula in pairs:
        with located(f"output {name}"):
            require_identifier(str(name))
            read[str(name)] = _global(notation.normal(formula), notation)
    formulas = [*(x for plan in plans for x in plan.formulas), *read.values()]
    symbols = _symbols([*formulas, *values.values, notation.x])
    for name, formula in read.items():
        if name in (*symbols, *notation.fields) and (
            formula != symbols.get(name) or name in values.names
        ):
            raise InputError(f"output {name}: that is the name of something else")
    legs, loads = _history(history, plans, symbols.keys() - {*values.names, notation.x.name}, read)
    for number, leg in enumerate(legs, 1):
        with located(f"leg {number}"):
            for target in (x for x in leg.targets.values() if not isinstance(x, str)):
                values.value(target)
                _symbols([target, *values.values])
    names = frozenset({*symbols, *read, *notation.fields})
    variables = tuple(symbols[name] for name in loads)
    return Problem(notation, tuple(plans), legs, variables, read, values.values, names)


def _mapping(given: Any, what: str) -> Mapping[Any, Any]:
    if not isinstance(given, Mapping):
        raise InputError(f"expected a mapping from {what}, not {given!r}")
    return given


def _listed(given: Any, kind: Any = object, each: str = "") -> list[Any]:
    if isinstance(given, str) or not isinstance(given, Sequence):
        raise InputError(f"expected a list, not {given!r}")
    if each and not given:
        raise InputError(f"expected at least {each}")
    for entry in given:
        if not isinstance(entry, kind):
            raise InputError(f"expected {each}, not {entry!r}")
    return list(given)


def _notation(fields: list[sympy.Expr], sample: Sample) -> Notation:
    calls = all(isinstance(field, AppliedUndef) and len(field.args) == 1 for field in fields)
    if not calls or len({field.args for field in fields}) > 1 or not fields[0].args[0].is_Symbol:
        raise InputError("each is an unknown function of the same one symbol, such as u(r)")
    x = fields[0].args[0]
    names = [*(field.name for field in fields), x.name]
    for name in names:
        require_identifier(name)
        if names.count(name) > 1 or name in sample.names:
            raise InputError(f"{name} names two things")
    return Notation(x, {field.name: field for field in fields}, tuple(sample.values))


def _symbols(formulas: Sequence[sympy.Expr]) -> dict[str, sympy.Symbol]:
    symbols: dict[str, sympy.Symbol] = {}
    for symbol in sorted({s for x in formulas for s in x.atoms(sympy.Symbol)}, key=str):
        if not is_earlier(symbol):
            require_identifier(symbol.name)
            if symbols.setdefault(symbol.name, symbol) != symbol:
                raise InputError(f"two symbols are named {symbol}, with different assumptions")
    return symbols


def _plan(number: int, phase: Phase, notation: Notation, sample: Sample) -> Plan:
    with located("regions"):
        regions = _listed(phase.regions, Region, "a Region")
    parts = []
    for index, region in enumerate(regions, 1):
        with located(f"region {index}"):
            parts.append(_part(region, notation, sample))
    for index, (first, second) in enumerate(pairwise(parts), 2):
        if first.end != second.start:
            raise InputError(
                f"region {index} starts at {notation.words(second.start)}, but the one before it "
                f"ends at {notation.words(first.end)}"
            )
    with located("conditions"):
        given = _listed(phase.conditions)
        unequal = [each for each in given if isinstance(each, sympy.Rel) and not each.is_Equality]
        equations = [_equation(each, notation) for each in given if each not in unequal]
        bounds = [pair for each in unequal for pair in _bounds(each, notation)]
        for side in (side for pair in (*equations, *bounds) for side in pair):
            _global(side, notation)
    with located("continuous"):
        continuous = [_local(notation.normal(x), notation) for x in _listed(phase.continuous)]
    if not isinstance(phase.leg, int) or not isinstance(phase.event, str):
        raise InputError("leg is a whole number, and event is text")
    stated = tuple(equations), tuple(bounds), tuple(continuous)
    return Plan(number, tuple(parts), *stated, phase.leg, phase.event)


def _part(region: Region, notation: Notation, sample: Sample) -> Part:
    if not isinstance(region.state, str):
        raise InputError(f'its state is text such as "elastic", not {region.state!r}')
    start, end = (notation.normal(each) for each in (region.start, region.end))
    for each in (start, end):
        moving = [s for s in each.free_symbols if s.name not in sample.names and not is_earlier(s)]
        if fields_in(each) or each.has(notation.x) or (moving and not each.is_Symbol):
            raise InputError(
                f"{notation.words(each)} is no formula in the parameters and no border's symbol"
            )
    with located("equations"):
        equations = tuple(_equation(each, notation) for each in _listed(region.equations))
    with located("hold"):
        bounds = tuple(pair for each in _listed(region.hold) for pair in _bounds(each, notation))
    with located("growing"):
        growing = tuple(map(notation.normal, _listed(region.growing)))
    part = Part(region.state, start, end, equations, bounds, growing)
    for formula in part.formulas:
        _local(formula, notation)
    own = [f for f in notation.fields.values() if any(x.has(f) for pair in equations for x in pair)]
    if len(own) != len(equations):
        names = ", ".join(field.name for field in own) or "none"
        raise InputError(f"it has {len(equations)} equations for {len(own)} fields ({names})")
    return part


def _equation(given: object, notation: Notation) -> Pair:
    if isinstance(given, bool | sympy.logic.boolalg.BooleanAtom):
        raise InputError(
            f"one is plainly {given}: write Eq(left, right), not left == right, with unequal sides"
        )
    if isinstance(given, sympy.Rel) and not given.is_Equality:
        raise InputError(f"{given} is no equation; an inequality belongs in hold")
    left, right = given.args if isinstance(given, sympy.Eq) else (given, 0)
    return notation.normal(left), notation.normal(right)


def _bounds(given: object, notation: Notation) -> Iterator[Pair]:
    if given is sympy.true:  # The symbols' assumptions have settled it.
        return
    if not isinstance(given, sympy.Le | sympy.Lt | sympy.Ge | sympy.Gt):
        raise InputError(f"expected an inequality such as abs(tau(r)) <= tau_y, not {given!r}")
    factor, rest = given.lts.as_coeff_Mul()
    if isinstance(rest, sympy.Abs) and factor > 0:
        inner, limit = notation.normal(factor * rest.args[0]), notation.normal(given.gts)
        yield from ((inner, limit), (-limit, inner))
    else:
        yield notation.normal(given.lts), notation.normal(given.gts)


def _local(formula: sympy.Expr, notation: Notation) -> sympy.Expr:
    if formula.has(At, sympy.Integral):
        raise InputError(
            f"{notation.words(formula)} holds a value at a point or an integral; write a symbol "
            "for that, and define the symbol among the conditions"
        )
    return formula


def _global(formula: sympy.Expr, notation: Notation) -> sympy.Expr:
    bound = {term: sympy.Dummy() for term in formula.atoms(At, sympy.Integral)}
    if formula.xreplace(bound).has(notation.x):
        raise InputError(
            f"{notation.words(formula)} changes with {notation.x}; take it at a point, or integrate"
        )
    return formula


def _history(
    history: Any, plans: Sequence[Plan], free: set[str], outputs: Mapping[str, sympy.Expr]
) -> tuple[tuple[Leg, ...], list[str]]:
    """The legs, and the names of the load variables."""
    with located("history"):
        legs = tuple(_listed(history, Leg, "a Leg"))
    loads: list[str] = []
    for number, leg in enumerate(legs, 1):
        with located(f"leg {number}"):
            driven = [name for name in leg.targets if name in outputs]
            if not leg.targets or len(driven) != (leg.by is not None) or leg.by in leg.targets:
                raise InputError("its targets are loads, or one is an output and `by` is a load")
            for name in (*(n for n in leg.targets if n not in driven), *filter(None, [leg.by])):
                require_known(name, free - outputs.keys(), "load variable")
                loads += [name] * (name not in loads)
            if number < len(legs) and any(isinstance(x, str) for x in leg.targets.values()):
                raise InputError("has no end, so no leg can follow it")
            if all(plan.leg != number for plan in plans):
                raise InputError(f"no phase belongs to it; give one leg={number}")
    for before, plan in zip([plans[0], *plans], plans, strict=False):
        if not before.leg <= plan.leg <= len(legs) or plan.leg < 1:
            known = suggestion(plan.leg, range(max(before.leg, 1), len(legs) + 1))
            raise InputError(f"phase {plan.number}: it cannot belong to leg {plan.leg}{known}")
    return legs, loads

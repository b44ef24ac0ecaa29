"""Whether the parts of a loaded derivation fit together: what each name means, and how large."""

from collections.abc import Iterator
from dataclasses import fields, is_dataclass

import sympy
from flint import arb

from symplast.derivation.dependence import names_in
from symplast.derivation.parts import Abbreviation, CoupledRoot, Entry
from symplast.derivation.result import Derivation
from symplast.derivation.saved.bounds import Magnitudes
from symplast.errors import InputError
from symplast.model.messages import located
from symplast.model.sample import Sample


def check_consistency(derivation: Derivation) -> None:
    """Refuse a name with no meaning or with two, and a formula too large at the sample."""
    Sample(derivation.sample)
    given = [symbol.name for symbol in derivation.sample]
    defined = [entry.symbol.name for entry in derivation.where]
    running = {stage.variable.name for stage in derivation.stages}
    running |= {zone.coordinate.name for stage in derivation.stages for zone in stage.zones}
    if len({*given, *defined}) < len(given) + len(defined):
        raise InputError("a parameter or an entry of where is defined twice")
    parts = derivation.where, derivation.conditions, derivation.stages
    tables = [(f.states, f.mechanisms, f.polygons) for f in derivation.findings.values()]
    formulas = list(_formulas((*parts, derivation.results, derivation.ends, *tables)))
    if unknown := names_in(*formulas) - {*given, *defined, *running}:
        raise InputError(f"{min(unknown)} is used, but not defined")
    _check_entries(derivation.where)
    for number, step in enumerate(derivation.steps, 1):
        if step.stage is not None and step.stage >= len(derivation.stages):
            raise InputError(f"steps: entry {number}: leads to a stage that is not there")
    _check_magnitudes(derivation, formulas)


def _check_entries(where: tuple[Entry, ...]) -> None:
    later = {entry.symbol.name: entry for entry in where}
    groups = {entry.symbol: entry.group for entry in where if isinstance(entry, CoupledRoot)}
    for entry in where:
        with located(f"where: {entry.symbol}"):
            if isinstance(entry, Abbreviation):
                if early := names_in(entry.formula) & later.keys():
                    raise InputError(f"uses {min(early)} before it is defined")
            elif entry.value is not None and not entry.value.is_Number:
                raise InputError("its value is not a number")
            if isinstance(entry, CoupledRoot) and (
                entry.symbol not in entry.group
                or any(groups.get(other) != entry.group for other in entry.group)
            ):
                raise InputError("the roots of its group do not agree on it")
        del later[entry.symbol.name]


def _check_magnitudes(derivation: Derivation, formulas: list[sympy.Basic]) -> None:
    known: dict[str, arb] = {}
    magnitude = Magnitudes(known)
    known.update({symbol.name: magnitude(number) for symbol, number in derivation.sample.items()})
    for entry in derivation.where:
        meaning = entry.formula if isinstance(entry, Abbreviation) else entry.value
        if meaning is not None:
            with located(f"where: {entry.symbol}"):
                known[entry.symbol.name] = magnitude(meaning)
    for formula in formulas:
        magnitude(formula)


def _formulas(part: object) -> Iterator[sympy.Basic]:
    if isinstance(part, sympy.Basic):
        yield part
    elif is_dataclass(part):
        # An `original` only tells the reader what is repeated, and need not be in `where`.
        names = (field.name for field in fields(part) if field.name != "original")
        yield from _formulas(tuple(getattr(part, name) for name in names))
    elif isinstance(part, tuple | dict):
        for entry in part.values() if isinstance(part, dict) else part:
            yield from _formulas(entry)

"""The JSON document of `symplast derive --json`."""

import math
from collections.abc import Mapping
from typing import Any

import sympy

from symplast.algebra.printing import as_text
from symplast.derivation import (
    Abbreviation,
    CoupledRoot,
    Derivation,
    Finding,
    Root,
    Stage,
    State,
    Step,
    Zone,
)
from symplast.derivation.values import Values
from symplast.export.integrals import with_named_integrals
from symplast.export.legs import quantity_names
from symplast.export.ownership import Ownership, formulas_of


def to_json(derivation: Derivation) -> dict[str, Any]:
    """The derivation as plain data, with formulas in Python syntax and no NaN or infinity."""
    derivation = with_named_integrals(derivation)
    values, names = Values(derivation), quantity_names(derivation)
    ownership = Ownership(derivation, values.dependence)

    def quantities(state: State) -> dict[str, Any]:
        return _valued({name: state[name] for name in names if name in state}, values)

    def sections(state: State) -> dict[str, Any]:
        return {part: _valued(table, values) for part, table in _sections(state).items()}

    return {
        "format": 1,
        "title": derivation.title,
        "source": derivation.source,
        "sample": {symbol.name: _number(symbol, values) for symbol in derivation.sample},
        "load_variables": list(derivation.load_variables),
        "outputs": list(derivation.outputs),
        "where": [
            [entry.symbol.name, as_text(entry.formula)]
            for entry in derivation.where
            if isinstance(entry, Abbreviation)
        ],
        "roots": _constant_roots(ownership, values),
        "originals": {e.symbol.name: e.original.name for e in derivation.where if e.original},
        "conditions": [as_text(condition) for condition in derivation.conditions],
        "stages": [
            _stage(stage) | {"side_equations": _side_equations(number, ownership, values)}
            for number, stage in enumerate(derivation.stages, 1)
        ],
        "results": {
            name: _valued(state, values) if name in derivation.findings else quantities(state)
            for name, state in derivation.results.items()
        },
        "findings": {key: _finding(each, values) for key, each in derivation.findings.items()},
        "sections": {name: sections(state) for name, state in derivation.results.items()},
        "ends": [
            {"leg": leg, "quantities": quantities(state), **sections(state)}
            for leg, state in sorted(derivation.ends.items())
        ],
        "steps": [_step(step) for step in derivation.steps],
        "notes": list(derivation.notes),
        "unfinished": derivation.unfinished or None,
    }


def _stage(stage: Stage) -> dict[str, Any]:
    formulas = {name: x for name, x in stage.formulas.items() if name != stage.variable.name}
    return {
        "leg": stage.leg,
        "argument": stage.argument,
        "variable": stage.variable.name,
        "from": as_text(stage.start),
        "to": None if stage.end is None else as_text(stage.end),
        "direction": stage.direction,
        "event": stage.event,
        "formulas": _printed(formulas),
        **{part: _printed(table) for part, table in _sections(stage.formulas).items()},
        "throughout": [as_text(comparison) for comparison in stage.throughout],
        "growing": list(map(as_text, stage.growing)),
        "zones": list(map(_zone, stage.zones)),
    }


def _finding(finding: Finding, values: Values) -> dict[str, Any]:
    def tables(parts: Mapping[str, Mapping[str, sympy.Expr]]) -> dict[str, Any]:
        return {part: _valued(table, values) for part, table in parts.items()}

    return {
        "title": finding.title,
        "verdict": finding.verdict,
        "steps": [_step(step) for step in finding.steps],
        "states": {
            name: tables({"quantities": state, **_sections(state)})
            for name, state in finding.states.items()
        },
        "mechanisms": {name: tables(vars(each)) for name, each in finding.mechanisms.items()},
        "polygons": {
            name: {
                "variables": list(polygon.variables),
                "corners": [
                    _valued(dict(zip(polygon.variables, corner, strict=True)), values)
                    for corner in polygon.corners
                ],
                "edges": list(polygon.edges),
            }
            for name, polygon in finding.polygons.items()
        },
    }


def _sections(state: State) -> dict[str, Mapping[str, sympy.Expr]]:
    return {"forces": state.forces, "plastic": state.plastic, "positions": state.positions}


def _step(step: Step) -> dict[str, Any]:
    equations = [
        [e.left if isinstance(e.left, str) else as_text(e.left), as_text(e.right)]
        for e in step.equations
    ]
    return {"text": step.text, "equations": equations, "stage": step.stage}


def _root(root: Root | CoupledRoot, values: Values) -> dict[str, Any]:
    if isinstance(root, Root):
        search: dict[str, Any] = {
            "from": as_text(root.start),
            "to": as_text(root.stop),
            "single": root.single,
        }
    else:
        search = {"group": [symbol.name for symbol in root.group], "guess": as_text(root.guess)}
    through = values.dependence.loop[root.symbol.name]
    return {"equation": as_text(root.equation), **search, "through": list(through)}


def _constant_roots(ownership: Ownership, values: Values) -> dict[str, Any]:
    """All numbers with no closed form, so that a reader can go on from their values."""
    roots = {}
    for name, entry in ownership.dependence.entries.items():
        if ownership.runs(name):
            continue
        if not isinstance(entry, Abbreviation):
            roots[name] = _root(entry, values) | {"value": _number(entry.symbol, values)}
        elif entry.formula.has(sympy.Integral):
            equation = f"{name} - ({as_text(entry.formula)})"
            roots[name] = {"equation": equation, "value": _number(entry.symbol, values)}
    return roots


def _side_equations(number: int, ownership: Ownership, values: Values) -> dict[str, Any]:
    names = values.dependence.of(*formulas_of(ownership.derivation.stages[number - 1]))
    return {
        name: _root(entry, values)
        for name, entry in values.dependence.entries.items()
        if not isinstance(entry, Abbreviation)
        and (name in names or ownership.stage.get(name) == number)
        and ownership.runs(name)
    }


def _zone(zone: Zone) -> dict[str, Any]:
    return {
        "body": zone.body,
        "state": zone.state,
        "coordinate": zone.coordinate.name,
        "from": as_text(zone.start),
        "to": as_text(zone.end),
        "fields": _printed(zone.fields),
        "margins": list(map(as_text, zone.margins)),
        "growing": list(map(as_text, zone.growing)),
    }


def _printed(formulas: Mapping[str, sympy.Expr]) -> dict[str, str]:
    return {name: as_text(formula) for name, formula in formulas.items()}


def _valued(formulas: Mapping[str, sympy.Expr], values: Values) -> dict[str, Any]:
    table: dict[str, Any] = {}
    for name, formula in formulas.items():
        table[name] = {"formula": as_text(formula), "value": _number(formula, values)}
        entry = values.dependence.entries.get(formula.name) if formula.is_Symbol else None
        if isinstance(entry, Root | CoupledRoot):
            table[name] |= {
                "formula": None,
                "equation": as_text(entry.equation),
                "root": formula.name,
            }
    return table


def _number(formula: sympy.Expr, values: Values) -> float | None:
    number = float(values(formula))
    return number if math.isfinite(number) else None

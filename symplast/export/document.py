"""The JSON document of `symplast derive --json`."""

import math
from collections.abc import Mapping
from typing import Any

import sympy

from symplast.algebra.printing import as_text
from symplast.derivation import Abbreviation, Derivation, Root, Stage, State, Step
from symplast.derivation.values import Values
from symplast.export.legs import quantity_names


def to_json(derivation: Derivation) -> dict[str, Any]:
    """The derivation as plain data, with formulas in Python syntax and no NaN or infinity."""
    values, names = Values(derivation), quantity_names(derivation)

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
        "roots": {
            entry.symbol.name: _root(entry, values)
            for entry in derivation.where
            if isinstance(entry, Root)
        },
        "conditions": [as_text(condition) for condition in derivation.conditions],
        "stages": [_stage(stage) for stage in derivation.stages],
        "results": {name: quantities(state) for name, state in derivation.results.items()},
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
    }


def _sections(state: State) -> dict[str, Mapping[str, sympy.Expr]]:
    return {"forces": state.forces, "plastic": state.plastic, "positions": state.positions}


def _step(step: Step) -> dict[str, Any]:
    equations = [
        [e.left if isinstance(e.left, str) else as_text(e.left), as_text(e.right)]
        for e in step.equations
    ]
    return {"text": step.text, "equations": equations, "stage": step.stage}


def _root(root: Root, values: Values) -> dict[str, Any]:
    return {
        "equation": as_text(root.equation),
        "value": _number(root.symbol, values),
        "from": as_text(root.start),
        "to": as_text(root.stop),
    }


def _printed(formulas: Mapping[str, sympy.Expr]) -> dict[str, str]:
    return {name: as_text(formula) for name, formula in formulas.items()}


def _valued(formulas: Mapping[str, sympy.Expr], values: Values) -> dict[str, Any]:
    table: dict[str, Any] = {}
    for name, formula in formulas.items():
        table[name] = {"formula": as_text(formula), "value": _number(formula, values)}
        entry = values.dependence.entries.get(formula.name) if formula.is_Symbol else None
        if isinstance(entry, Root):
            table[name] |= {
                "formula": None,
                "equation": as_text(entry.equation),
                "root": formula.name,
            }
    return table


def _number(formula: sympy.Expr, values: Values) -> float | None:
    number = float(values(formula))
    return number if math.isfinite(number) else None

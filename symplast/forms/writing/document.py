"""A form as JSON. No key that holds a derivation's formulas stands at the top of it."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any

import sympy

from symplast.algebra.printing import as_text
from symplast.derivation import Abbreviation, CoupledRoot, Root
from symplast.derivation.values import Values
from symplast.forms.parts import Line, Lines
from symplast.forms.writing.outline import statement_of, title_of
from symplast.forms.writing.plain import Plain, summed

if TYPE_CHECKING:
    from symplast.forms.form import Form


def document(form: Form) -> dict[str, Any]:
    """Plain data, with formulas in Python syntax and no NaN or infinity."""
    old, medium = form.derivation, Plain(form)
    values = medium.values

    def table(lines: Lines) -> dict[str, Any]:
        return {name: _line(line, values, form.kind) for name, line in lines.lines.items()}

    stages = [
        {"leg": was.leg, "variable": was.variable.name, "fixed": stage.fixed, "event": was.event}
        | {"start": None, "end": None, **table(stage.borders)}
        | {"quantities": table(stage.formulas), "remark": stage.remark or None}
        for was, stage in zip(old.stages, form.stages, strict=False)
    ]
    body = {
        "parameter": form.parameter.name,
        **_approach(form),
        "statement": statement_of(form, medium),
        "sample": {p.name: _number(p, values) for p in old.sample},
        "where": [
            [e.symbol.name, as_text(e.formula)] for e in form.where if isinstance(e, Abbreviation)
        ],
        "roots": {
            e.symbol.name: _root(e, values) for e in form.where if not isinstance(e, Abbreviation)
        },
        "conditions": list(map(as_text, form.conditions)),
        "stages": stages,
        "results": {name: table(lines) for name, lines in form.results.items()},
        "ends": [{"leg": leg, "quantities": table(x)} for leg, x in sorted(form.ends.items())],
        "notes": [*form.notes, *old.notes],
        "unfinished": form.unfinished or None,
    }
    return {"format": 1, "title": title_of(form, medium), "form": form.kind, form.kind: body}


def _approach(form: Form) -> dict[str, Any]:
    if (approach := form.approach) is None:
        return {}
    verdict = form.verdict
    lists = {"failed": verdict.failed, "on_border": verdict.level, "kept": verdict.kept}
    return {
        "point": as_text(approach.point),
        "side": approach.side,
        **({} if approach.order is None else {"order": approach.order}),
        "holds": form.holds,
        **{key: list(map(as_text, comparisons)) for key, comparisons in lists.items()},
    }


def _line(line: Line, values: Values, kind: str) -> dict[str, Any]:
    entry = {"formula": summed(line, as_text), "value": _number(line.formula, values)}
    remainder = None if line.remainder is None else as_text(line.remainder)
    return entry | ({"remainder": remainder} if kind == "series" else {})


def _root(root: Root | CoupledRoot, values: Values) -> dict[str, Any]:
    entry = {"equation": as_text(root.equation), "value": _number(root.symbol, values)}
    if isinstance(root, Root):
        return entry | {"from": as_text(root.start), "to": as_text(root.stop)}
    return entry | {"group": [symbol.name for symbol in root.group]}


def _number(formula: sympy.Expr, values: Values) -> float | None:
    """None for a formula that holds a stage's variable, or is infinite."""
    if not values.dependence.of(formula) <= {*values.known, *values.dependence.entries}:
        return None
    number = float(values(formula))
    return number if math.isfinite(number) else None

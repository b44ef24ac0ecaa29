"""Checks of the analyses that need no history."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

import sympy

from symplast.errors import InputError
from symplast.model.analyses import WEIGHT, Design, Limit, SafeDomain, Shakedown, Ultimate
from symplast.model.history import Name
from symplast.model.messages import located, require_known, suggestion
from symplast.model.sample import Sample
from symplast.model.validation.symbols import is_affine, load_place, quantities

if TYPE_CHECKING:
    from symplast.model.structure import Model

STRENGTHS = ("Mp", "area", "Nt", "Nc")


def check_analysis_names(model: Model, sample: Sample) -> None:
    seen = set()
    for analysis in model.analyses:
        place = f"[{analysis.key}]"
        if analysis.key in seen:
            raise InputError(f"{place}: a model has at most one analysis of a kind")
        seen.add(analysis.key)
        match analysis:
            case Limit() | Ultimate():
                _require_variables(model, sample, f"{place} factor", [analysis.factor])
            case SafeDomain():
                _require_variables(model, sample, f"{place} variables", analysis.variables)
            case Shakedown():
                _require_variables(model, sample, f"{place} ranges", list(analysis.ranges))
                _check_factor(model, sample, str(analysis.factor))
            case Design():
                _check_unknowns(model, analysis)
                for number, case in enumerate(analysis.cases, 1):
                    _require_variables(model, sample, f"{place} case {number}", list(case))


def check_analyses(model: Model, sample: Sample) -> None:
    for analysis in model.analyses:
        if isinstance(analysis, Shakedown):
            _check_ranges(analysis, sample)
        for number, case in enumerate(analysis.cases if isinstance(analysis, Design) else (), 1):
            for name, quantity in case.items():
                with located(f"[design] case {number}, {name}"):
                    sample.value(quantity)


def _require_variables(model: Model, sample: Sample, place: str, names: Sequence[Name]) -> None:
    variables = [str(variable) for variable in model.load_variables]
    with located(place):
        _refuse_repeats(names)
        for name in map(str, names):
            if name in sample.names:
                raise InputError(f"{name} is a parameter; to vary it, take it out of [parameters]")
            if not variables:
                raise InputError(f"{name} is no load variable: it stands in none of the [[loads]]")
            require_known(name, variables, "load variable")


def _refuse_repeats(names: Sequence[Name]) -> None:
    for index, name in enumerate(names):
        if name in names[:index]:
            raise InputError(f"{name} is named twice")


def _check_factor(model: Model, sample: Sample, name: str) -> None:
    with located("[shakedown] factor"):
        if name in sample.names:
            raise InputError(f"{name} is a parameter; to find it, take it out of [parameters]")
        if name in map(str, model.load_variables):
            raise InputError(
                f"{name} is a load variable; the factor is a new name that stands in the ranges, "
                f'as in factor = "{name}_s" with ranges = {{ {name} = [0, "{name}_s"] }}'
            )
        if name in model.outputs:
            raise InputError(f"{name} is already an output; give the factor another name")


def _check_ranges(analysis: Shakedown, sample: Sample) -> None:
    factor: sympy.Symbol = analysis.factor
    if not analysis.ranges:
        raise InputError("[shakedown] ranges: give the range of at least one load variable")
    grows = False
    for name, ends in analysis.ranges.items():
        with located(f"[shakedown] ranges, {name}"):
            low, high = (_line(end, factor, sample) for end in ends)
            slope, offset = (sample.value(b - a) for a, b in zip(low, high, strict=True))
            if slope.is_negative or (slope.is_zero and offset.is_negative):
                raise InputError(
                    f"give the lower end first: {ends[0]} lies above {ends[1]} at the sample"
                )
            grows |= not (sample.value(low[0]).is_zero and sample.value(high[0]).is_zero)
    if not grows:
        raise InputError(f"[shakedown] factor: no range changes with {factor}")


def _line(end: sympy.Expr, factor: sympy.Symbol, sample: Sample) -> tuple[sympy.Expr, sympy.Expr]:
    """The slope of a range's end in the factor, and its value where that is zero."""
    sample.require_parameters(end, [factor.name])
    if not is_affine(end, {factor}):
        raise InputError(f"{end} is not linear in {factor}")
    sample.require_real_coefficients(end)
    line = end.diff(factor), end.xreplace({factor: sympy.S.Zero})
    for part in line:
        sample.value(part)
    return line


def _check_unknowns(model: Model, design: Design) -> None:
    sized = {
        symbol.name
        for member in model.members.values()
        for key, quantity in quantities(member)
        if key in STRENGTHS
        for symbol in quantity.free_symbols
    }
    with located("[design] unknowns"):
        if not design.unknowns:
            raise InputError("name at least one plastic moment or area")
        _refuse_repeats(design.unknowns)
        for name in map(str, design.unknowns):
            if name == WEIGHT:
                raise InputError(f"{WEIGHT} is the name of the sum; call the unknown otherwise")
            if name not in sized:
                hint = suggestion(name, sized - set(map(str, model.sample)))
                raise InputError(f"{name} stands in no member's {', '.join(STRENGTHS)}{hint}")
    parts: list[tuple[str, object]] = [(load_place(load), load) for load in model.loads]
    parts += [(f"[nodes] {name}", position) for name, position in model.nodes.items()]
    parts += [
        (f"[members] {name}, {key}", getattr(member, key, None))
        for name, member in model.members.items()
        for key in ("material", "section")
    ]
    parts += [("[design] cases", tuple(design.cases))]
    for place, part in parts:
        for _, quantity in quantities(part):
            if found := quantity.free_symbols & set(design.unknowns):
                raise InputError(
                    f"{place}: {min(found, key=str)} is an unknown of [design], which may stand "
                    "only in a member's strength or stiffness"
                )

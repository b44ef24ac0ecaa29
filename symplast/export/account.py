"""What is worth showing to a reader. The text and the report show the same."""

from dataclasses import dataclass

import sympy

from symplast.derivation import Derivation, Stage, State
from symplast.derivation.values import Values
from symplast.export.legs import DerivedLeg, is_parametric, quantity_names

Rows = list[tuple[list[str], sympy.Expr]]


@dataclass(frozen=True)
class Result:
    """A state under a heading. `residual` says that the structure is unloaded in it."""

    heading: str
    state: State
    residual: bool


def leg_heading(leg: DerivedLeg) -> str:
    """What to call a leg."""
    if leg.number == 0:
        return f"Leg 0: the dead load, times {leg.argument}"
    return f"Leg {leg.number}" if leg.stages else f"Leg {leg.number}: nothing moves"


def stage_rows(derivation: Derivation, leg: DerivedLeg, number: int, values: Values) -> Rows:
    """The outputs, the loads that change, and what flows."""
    stage, before = leg.stages[number], leg.stages.get(number - 1)
    state = stage.formulas

    def moves(formula: sympy.Expr) -> bool:
        return stage.variable.name in values.dependence.of(formula)

    rows = {stage.argument: state[stage.argument]} if is_parametric(stage) else {}
    for name in quantity_names(derivation):
        new = state[name] != (before.formulas[name] if before else 0)
        if name != stage.variable.name and (
            name in derivation.outputs or new or moves(state[name])
        ):
            rows[name] = state[name]
    rows |= {key: x for key, x in state.positions.items() if x != stage.variable}
    rows |= {key: x for key, x in state.plastic.items() if moves(x)}
    return merged(rows or dict(state.forces))


def meaning(stage: Stage) -> str:
    """The key of the hinge position that a parametric stage runs in, if it runs in one."""
    return next((k for k, x in stage.formulas.positions.items() if x == stage.variable), "")


def continues(leg: DerivedLeg, number: int) -> bool:
    """Whether a stage starts at the very formula at which the one before it ended."""
    stage, before = leg.stages[number], leg.stages.get(number - 1)
    return before is not None and (before.variable, before.end) == (stage.variable, stage.start)


def results_of(derivation: Derivation) -> list[Result]:
    """The history's named states, then the ends of legs. A state that is both appears once."""
    ends, found = dict(derivation.ends), []
    for name, state in derivation.results.items():
        if name in derivation.findings:
            continue
        heading = "Residual state" if name == "residual" else name.replace("_", " ").capitalize()
        same = [k for k, end in ends.items() if (end, end.plastic) == (state, state.plastic)]
        if same:
            del ends[same[-1]]
            heading += f", at the end of leg {same[-1]}"
        found.append((same[-1] if same else 0.5, Result(heading, state, name == "residual")))
    found += [(k, Result(f"End of leg {k}", end, False)) for k, end in ends.items()]
    return [result for _, result in sorted(found, key=lambda pair: pair[0])]


def not_derived(derivation: Derivation) -> list[str]:
    """The tables of the model's analyses that were out of reach."""
    analyses = derivation.model.analyses if derivation.model else ()
    return [f"[{each.key}]" for each in analyses if each.key not in derivation.findings]


def result_rows(derivation: Derivation, result: Result, report: bool) -> Rows:
    """The loads and outputs of a result; its sections if unloaded, or at collapse in a report."""
    state = result.state
    names = derivation.outputs if result.residual else quantity_names(derivation)
    rows = {name: state[name] for name in names if name in state} | dict(state.positions)
    if result.residual or (report and state is derivation.collapse):
        rows |= {key: x for key, x in {**state.forces, **state.plastic}.items() if x != 0}
    return merged(rows)


def merged(formulas: dict[str, sympy.Expr]) -> Rows:
    """One row for all section quantities of a kind that have the same formula."""
    rows: dict[tuple[str, sympy.Expr], list[str]] = {}
    for name, formula in formulas.items():
        rows.setdefault(("".join(name.partition("(")[:2]), formula), []).append(name)
    return [(names, formula) for (_, formula), names in rows.items()]


def number(values: Values, formula: sympy.Expr) -> str:
    """The value at the sample, to six digits; empty if it has none or the formula shows it."""
    known = values.dependence.of(formula) <= {*values.known, *values.dependence.entries}
    if not known or formula.is_Integer or formula.is_infinite:
        return ""
    return f"{float(values(formula)):.6g}"


def sample_value(given: sympy.Expr) -> sympy.Expr | str:
    """A sample value as the decimal that the user wrote, or else as a formula."""
    if given.is_Rational and sympy.Rational(text := f"{float(given):.15g}") == given:
        return text
    return given

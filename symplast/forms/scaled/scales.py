"""What each quantity is divided by, and which parameters are values of a quantity."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping

import sympy

from symplast.algebra.compact import size, symbols_in
from symplast.derivation import Derivation
from symplast.derivation.bracketing import mp
from symplast.derivation.values import Values
from symplast.forms.scaled.groups import Groups
from symplast.forms.scaled.scaling import field_name
from symplast.forms.tidying import Tidier, is_monomial
from symplast.forms.traversal import states_of, tables_of


def first_yield_scales(derivation: Derivation) -> dict[str, sympy.Expr]:
    """The load variables and outputs at first yield, but for those that are zero or infinite."""
    values, state = Values(derivation), dict(derivation.first_yield or {})
    names = (*derivation.load_variables, *derivation.outputs)
    return {n: state[n] for n in names if n in state and 0 < abs(values(state[n])) < mp.inf}


def targets_of(derivation: Derivation) -> dict[sympy.Symbol, str]:
    """The parameters such as W_1 at which a leg ends, each with the quantity that reaches it."""
    driven = {*derivation.load_variables, *(stage.argument for stage in derivation.stages)}
    found: dict[sympy.Symbol, str] = {}
    for state in derivation.ends.values():
        for name, formula in state.items():
            if name in driven and (target := formula.as_coeff_Mul()[1]) in derivation.sample:
                found.setdefault(target, name)
    return found


def section_scales(derivation: Derivation, groups: Groups, tidy: Tidier) -> dict[str, sympy.Expr]:
    """A scale for each section quantity and field: the factor that those of its kind most have.

    That is M_y for a moment that is mostly written as M_y times a pure number.
    """
    factors: dict[tuple[str, sympy.Expr], Counter[sympy.Expr]] = defaultdict(Counter)
    kinds = {}
    for key, formula in _sections(derivation):
        unit = groups.unit(key)
        kinds[key] = kind = "M" if key == field_name("moment") else key.partition("(")[0], unit
        parts = (tidy.written_out(part) for part in sympy.Mul.make_args(formula))
        factor = sympy.Mul(*(x for x in parts if _scales(x, derivation.sample, groups)))
        if unit != 1 and _unit(factor, groups) == unit and (sign := tidy.signs(factor)):
            factors[kind][sign * factor] += 1

    def best(kind: tuple[str, sympy.Expr]) -> sympy.Expr:
        counts = factors[kind]
        return max(counts, key=lambda x: (counts[x], -size(x)), default=kind[1])

    return {key: best(kind) for key, kind in kinds.items()}


def _sections(derivation: Derivation) -> Iterator[tuple[str, sympy.Expr]]:
    for state in states_of(derivation):
        yield from (item for table in tables_of(state)[1:] for item in table.items())
    for zone in (zone for stage in derivation.stages for zone in stage.zones):
        yield from ((field_name(key), formula) for key, formula in zone.fields.items())


def _scales(factor: sympy.Expr, sample: Mapping[sympy.Symbol, sympy.Expr], groups: Groups) -> bool:
    plain = is_monomial(factor) and symbols_in(factor) <= sample.keys()
    return plain and _unit(factor, groups) != 1


def _unit(monomial: sympy.Expr, groups: Groups) -> sympy.Expr:
    if monomial.is_Symbol:
        return groups.unit(monomial.name)
    if monomial.is_Pow:
        return _unit(monomial.base, groups) ** monomial.exp
    return sympy.Mul(*(_unit(part, groups) for part in monomial.args))

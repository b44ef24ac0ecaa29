"""What a user passes to a form: the name of a parameter, and formulas in the parameters."""

from typing import TypeAlias

import sympy

from symplast.algebra.printing import as_text
from symplast.derivation import Abbreviation, Derivation
from symplast.derivation.bracketing import mp
from symplast.derivation.values import Values
from symplast.errors import InputError, OutOfReach
from symplast.model.messages import require_known, suggestion
from symplast.model.quantities import Quantity, exact
from symplast.model.sample import formula_in

Name: TypeAlias = str | sympy.Symbol
Formula: TypeAlias = Quantity | str


def parameter_of(derivation: Derivation, name: Name) -> sympy.Symbol:
    """The derivation's own symbol for a parameter."""
    parameters = {symbol.name: symbol for symbol in derivation.sample}
    if not parameters:
        raise InputError(f"{name} is no parameter: this derivation has none")
    require_known(name.name if isinstance(name, sympy.Symbol) else name, parameters, "parameter")
    return parameters[str(name)]


def formula_of(derivation: Derivation, given: Formula) -> sympy.Expr:
    """A number, an expression or its text, in the parameters. Abbreviations are written out."""
    meanings = {e.symbol: e.formula for e in derivation.where if isinstance(e, Abbreviation)}
    own = {symbol.name: symbol for symbol in (*derivation.sample, *meanings)}
    formula = formula_in(own.values(), given) if isinstance(given, str) else exact(given)
    formula = formula.xreplace({x: own.get(x.name, x) for x in formula.free_symbols})
    while formula.free_symbols & meanings.keys():
        formula = formula.xreplace(meanings)
    if others := sorted(map(str, formula.free_symbols - set(derivation.sample))):
        raise InputError(f"{others[0]} is no parameter{suggestion(others[0], derivation.sample)}")
    if not mp.isfinite(Values(derivation)(formula)):
        raise InputError(f"{given} is not a real number at the sample")
    return formula


def free_parameter(derivation: Derivation, name: Name) -> sympy.Symbol:
    """A parameter that the formulas hold for other values of, not only at its sample."""
    parameter, values = parameter_of(derivation, name), Values(derivation)
    advice = f"derive again with another sample of {parameter}"
    if values(parameter) == 0:
        raise OutOfReach(f"the formulas hold only for {parameter} = 0, as in the sample; {advice}")
    for tie in derivation.conditions:
        if tie.rel_op == "==" and parameter.name in values.dependence.of(tie):
            case = f"{as_text(tie.lhs)} = {as_text(tie.rhs)}"
            raise OutOfReach(f"the formulas hold only in the special case {case}; {advice}")
    return parameter


def require_derivation(given: object) -> None:
    """Refuse what is no derivation, such as a model or the result of another form.

    So too one whose findings have only tables, since a form covers none of those.
    """
    if not isinstance(given, Derivation):
        raise InputError(f"a form is made of a Derivation, not of a {type(given).__name__}")
    if given.findings and not (given.stages or given.ends or any(given.results.values())):
        raise OutOfReach(
            "a form covers stages and results, and this derivation has only the tables of a "
            "finding, such as the corners of a load domain"
        )


def notes_on_tables(derivation: Derivation) -> list[str]:
    """What a form says of the findings that it leaves out altogether."""
    return [
        f'This form leaves out "{finding.title}", which has only tables.'
        for key, finding in derivation.findings.items()
        if not derivation.results.get(key)
    ]

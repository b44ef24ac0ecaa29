"""The formulas of a stage at one value of its variable."""

from dataclasses import replace

import sympy

from symplast.derivation import Derivation, Entry, Stage, State
from symplast.derivation.bracketing import Real, mp
from symplast.derivation.dependence import Dependence
from symplast.derivation.values import Values
from symplast.forms.names import Names
from symplast.forms.traversal import changed_entry, changed_state, items_of

# No simple fractions, at which a formula might happen to be right.
SHARES = (mp.mpf("0.2113"), mp.mpf("0.7887"))


def at_end(
    derivation: Derivation, stage: Stage, state: State, names: Names
) -> tuple[State, list[Entry]]:
    """Formulas of a stage at its end, and the entries that they need beyond the derivation's."""
    dependence = Dependence(derivation.where)
    moving = [
        entry
        for entry in dependence.needed(*items_of(state).values())
        if dependence.varies(entry.symbol.name, [stage.variable.name])
    ]
    copies = {entry.symbol: names.fresh(entry.symbol.name, "_last") for entry in moving}

    def there(formula: sympy.Expr) -> sympy.Expr:
        return formula.xreplace({**copies, stage.variable: stage.end})

    entries = [
        replace(changed_entry(e, there, copies[e.symbol]), original=e.symbol) for e in moving
    ]
    return changed_state(state, there), entries


def along(stage: Stage, values: Values, share: Real) -> Real:
    """The variable at a share of a stage; of one without end, at a share of twice its start."""
    start, stop = values.span(stage)
    if mp.isinf(stop):
        return start + stage.direction * 2 * (abs(start) or 1) * share
    return start + (stop - start) * share


def is_parametric(stage: Stage) -> bool:
    """Whether the stage runs in a variable other than its leg's argument."""
    return bool(stage.variable.name != stage.argument)


def as_rational(number: Real, digits: int = 100) -> sympy.Rational:
    """A number in the form in which a sample holds it."""
    return sympy.Rational(mp.nstr(number, digits))

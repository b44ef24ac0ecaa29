"""Scripts whose regimes are known beforehand, and cost nothing to derive."""

from types import SimpleNamespace

import sympy

from symplast import Derivation, InputError, Script, State

x, y, z, c = sympy.symbols("x y z c")
SAMPLE = {x: sympy.Rational(1, 2), y: sympy.Rational(1, 2), z: sympy.S.One, c: sympy.Integer(2)}


def script(*regimes, where=()):
    """Each regime is a formula and its conditions. An error in place of the formula is raised."""

    def derivation(sample):
        at = {**sample}
        for entry in where:
            at[entry.symbol] = entry.formula.xreplace(at)
        for formula, *conditions in regimes:
            if all(condition.xreplace(at) for condition in conditions):
                if isinstance(formula, Exception):
                    raise formula
                results = {"limit": State({"W": sympy.sympify(formula)})}
                return Derivation(
                    sample=sample,
                    load_variables=("W",),
                    where=tuple(where),
                    conditions=tuple(conditions),
                    results=results,
                )
        raise InputError(f"nothing holds at {float(sample[x]):g}")

    return script_of(derivation)


def script_of(derivation):
    return Script("Made up", "", SAMPLE, (), SimpleNamespace(derivation=derivation))


def split(gap):
    """Two regimes, on either side of the zeros of a formula."""
    return script((1, sympy.Le(gap, 0, evaluate=False)), (2, sympy.Ge(gap, 0, evaluate=False)))

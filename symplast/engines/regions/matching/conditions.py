"""The inequalities that a ledger recorded, as a reader wants them."""

from collections.abc import Mapping

import sympy

from symplast.algebra import conditions as polynomial
from symplast.algebra.balls import precision
from symplast.algebra.compact import compact, factors, size
from symplast.algebra.field import Field
from symplast.algebra.tidy import Writer
from symplast.derivation import Abbreviation, Root
from symplast.engines.regions.matching.ledger import Ledger, Singular
from symplast.engines.regions.matching.newton import ZERO, sign
from symplast.engines.regions.matching.orientation import oriented
from symplast.errors import OutOfReach

PROVED_UP_TO = 150


def state_conditions(
    ledger: Ledger, subjects: Mapping[sympy.Symbol, int] | None = None
) -> tuple[sympy.Rel, ...]:
    """The conditions. Of those that are algebraic in the parameters, implied ones are dropped.

    `subjects` says by how many terms a condition may grow to be solved for a particular symbol.
    Call it before `Ledger.where`, since it may add entries.
    """
    algebraic: dict[sympy.Expr, bool] = {}
    others: dict[sympy.Expr, bool] = {}
    for formula, strict in ledger.requirements.items():
        implicit = ledger.has_roots(formula)
        written = formula if implicit else ledger.plain(formula, ledger.entries, PROVED_UP_TO)
        if is_algebraic(ledger, written):
            algebraic[written] = strict or algebraic.get(written, False)
        elif strict and implicit and formula.is_Symbol:
            others[formula] = True  # It says that the root exists.
        elif (essential := _essential(ledger, formula)) is not None:
            others[essential] = strict or others.get(essential, False)
    stated = _proved(ledger, algebraic, subjects or {})
    if stated is None:
        essentials = (
            (_essential(ledger, formula), strict) for formula, strict in algebraic.items()
        )
        stated, others = (), {x: strict for x, strict in essentials if x is not None} | others
    return (*stated, *(_comparison(ledger, formula, strict) for formula, strict in others.items()))


def is_algebraic(ledger: Ledger, formula: sympy.Expr) -> bool:
    """Whether the formula is made of parameters by arithmetic and square roots."""
    powers = formula.atoms(sympy.Pow)
    return (
        formula.free_symbols <= ledger.sample.keys()
        and not formula.has(sympy.Function, sympy.Integral)
        and all(power.exp.is_Rational and power.exp.q <= 2 for power in powers)
    )


def _proved(
    ledger: Ledger, required: Mapping[sympy.Expr, bool], subjects: Mapping[sympy.Symbol, int]
) -> tuple[sympy.Rel, ...] | None:
    """The shortest list that the prover finds; None if its step from the sample meets a tie."""
    sample = {p: x for p, x in ledger.sample.items() if any(f.has(p) for f in required)}
    for attempt in range(8):
        with precision():
            field = Field(sample, taken=[*ledger.taken, *ledger.entries], attempt=attempt)
            try:
                for formula, strict in required.items():
                    field.require(field.read(formula), strict=strict)
                stated = polynomial.state_conditions(write := Writer(field), (), subjects)
            except OutOfReach:
                continue
            except polynomial.Degenerate as case:
                other = ledger.sample[case.symbol] if case.formula is None else case.formula
                raise Singular(case.symbol - other) from None
            definitions = write.definitions(stated)
        for symbol, formula in definitions.items():
            ledger.enter(Abbreviation(symbol, formula))
        return stated
    return None


def _essential(ledger: Ledger, formula: sympy.Expr) -> sympy.Expr | None:
    """The formula without its factors of known sign; None if that leaves nothing to require."""
    kept = sympy.S.One
    for base, power in (factors(formula) or (1, [(formula, 1)]))[1]:
        if power % 2 and not _has_known_sign(ledger, base):
            kept *= base
    if kept == 1:
        return None
    side = sign(ledger.number(kept), ZERO) or sign(ledger.number(kept / formula), ZERO) or 1
    return side * kept


def _has_known_sign(ledger: Ledger, formula: sympy.Expr) -> bool:
    """Whether the parameters' signs, the premises and the roots' brackets fix its sign."""
    if formula.is_number or formula in ledger.sample or {formula, -formula} & ledger.premises:
        return True
    if formula.is_Symbol:
        entry = ledger.entries[formula.name]
        if isinstance(entry, Root):
            return _is_on_one_side(ledger, entry)
        return isinstance(entry, Abbreviation) and _has_known_sign(ledger, entry.formula)
    if formula.is_Pow:
        return not formula.exp.is_odd or _has_known_sign(ledger, formula.base)
    if formula.is_Add and len({sign(ledger.number(term)) for term in formula.args}) > 1:
        return False
    if formula.is_Add or formula.is_Mul:
        return all(_has_known_sign(ledger, part) for part in formula.args)
    if isinstance(formula, sympy.sinh | sympy.tanh):
        return _has_known_sign(ledger, formula.args[0])
    return isinstance(formula, sympy.cosh | sympy.exp)


def _is_on_one_side(ledger: Ledger, root: Root) -> bool:
    """Whether the whole bracket of a root lies on one side of zero."""
    ends = [end for end in (root.start, root.stop) if end != 0]
    if not all(ledger.is_constant(end) and _has_known_sign(ledger, end) for end in ends):
        return False
    return len({bool(end > 0 if end.is_number else ledger.number(end) > 0) for end in ends}) == 1


def _by_names(ledger: Ledger, formula: sympy.Expr) -> sympy.Expr:
    """With each angle that has a name under that name."""
    names = [
        e.symbol
        for n, e in ledger.entries.items()
        if n in ledger.constants and n not in ledger.typical
    ]
    angles = (call.args[0] for call in formula.atoms(sympy.sin, sympy.cos))
    pairs = ((angle, name) for angle in angles for name in reversed(names))
    return formula.xreplace({a: name for a, name in pairs if not sign(ledger.number(a - name))})


def _comparison(ledger: Ledger, formula: sympy.Expr, strict: bool) -> sympy.Rel:
    formula = _by_names(ledger, formula)
    if formula.is_Mul and len(formula.args) == 2 and formula.args[0] == -1:
        formula = sympy.expand_mul(formula, deep=False)
    terms = sympy.Add.make_args(formula)
    negative = [term for term in terms if ledger.number(term) < 0]
    left, right = compact(formula - sympy.Add(*negative)), compact(-sympy.Add(*negative))
    left, right = oriented((left, right), ledger.at({}))
    if left.is_number or (0 < size(right) < size(left) and not right.is_number):
        return sympy.Rel(right, left, "<" if strict else "<=", evaluate=False)
    return sympy.Rel(left, right, ">" if strict else ">=", evaluate=False)

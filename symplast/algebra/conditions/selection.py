"""Drop each condition that the others can be proved to imply."""

from collections.abc import Mapping, Sequence

import sympy

from symplast.algebra.conditions.certificates import Prover, linear_variables
from symplast.algebra.conditions.claims import Claim, claim_of, dimensionless, within
from symplast.algebra.conditions.intervals import narrowed
from symplast.algebra.conditions.witnesses import covering, refuted, where_true
from symplast.algebra.field import Field
from symplast.algebra.ring import Factor, Generator, Terms

# Counted in coefficients and not in seconds, so that the result is the same on every machine.
EFFORT = 6_000_000


def select(
    field: Field, required: Mapping[Factor, bool], wanted: Sequence[Factor]
) -> tuple[dict[Factor, bool], set[Factor]]:
    """The conditions that imply all that are `required`, and those of `wanted` that they imply."""
    variables = [g for g in field.generators if not (g.is_number or g.running)]
    claims = {f: claim_of(f.terms, variables, strict) for f, strict in required.items()}
    needed = narrowed(field, {f: required[f] for f in claims if not claims[f].is_evident}, variables)
    # Plain bounds such as a < l stay to the end even if others are tighter, since they help proofs.
    needed |= {f: True for f in claims if required[f] and len(f.terms) == 2 and not claims[f].is_evident}
    optional = [f for f in wanted if f not in required]
    factors = sorted({*needed, *optional}, key=lambda f: (len(f.terms), str(f.polynomial)))
    facts = _facts(field, variables, {g for factor in factors for g in factor.generators})
    every = dimensionless([claim_of(f.terms, variables, needed.get(f, False)) for f in factors] + facts)
    linear = linear_variables(every)
    usable = [i for i in range(len(every)) if i >= len(factors) or factors[i] in needed]
    bounds = [i for i in _absorb_bounds(every, usable, linear) if i < len(factors)]
    given = [fact for fact in every[len(factors) :] if not fact.is_evident]
    pending = [i for i, f in enumerate(factors) if f in needed and not every[i].is_evident]
    prover = Prover(linear, EFFORT)
    true = where_true(field, factors) if factors else None

    def follows(i: int, others: Sequence[int]) -> bool:
        if every[i].is_evident:
            return True
        assert true is not None
        if refuted(true, i, [*bounds, *others]):
            return False
        return prover.implied(every[i], [*given, *(every[j] for j in sorted(others))])

    kept: list[int] = []
    if pending and true is not None:
        inside = true[bounds].all(axis=0)
        costs = [len(factors[i].terms) for i in pending]
        kept = [pending[i] for i in covering(true[pending][:, inside], costs)]
    for i in pending:
        if i not in kept and not follows(i, kept):
            kept.append(i)
    for i in sorted(kept, reverse=True):
        if follows(i, [j for j in kept if j != i]):
            kept.remove(i)
    implied = {f for f in optional if follows(factors.index(f), kept)} | set(required)
    chosen = {factors[i]: needed[factors[i]] for i in sorted(bounds + kept)}
    return narrowed(field, chosen, variables), implied


def _facts(field: Field, variables: Sequence[Generator], used: set[Generator]) -> list[Claim]:
    """What holds without saying: each root squares to its radicand, and no cosine exceeds one."""
    facts: list[tuple[Terms, bool]] = []
    for generator in (g for g in variables if g in used):
        if generator.square is not None:
            relation = field.variable(generator) ** 2 - field.current(generator.square)
            facts += [(field.terms(relation), False), (field.terms(-relation), False)]
        if isinstance(generator.expression.as_coeff_Mul()[1], sympy.cos | sympy.sin):
            facts.append((field.terms(1 - field.variable(generator)), True))
    return [claim_of(terms, variables, strict) for terms, strict in facts]


def _absorb_bounds(claims: list[Claim], usable: Sequence[int], linear: Sequence[int]) -> list[int]:
    """Build plain bounds such as a < l into the variables, in place. Return those used.

    Most of the other claims then have positive coefficients only.
    """
    used: list[int] = []
    for _ in range(len(usable)):
        candidates = (
            (i, variable)
            for i in usable
            if claims[i].strict and len(claims[i].terms) == 2 and not claims[i].is_evident
            and not any(claims[i].degrees[j] for j in linear)
            for variable, degree in enumerate(claims[i].degrees)
            if degree == 1
        )
        if (choice := next(candidates, None)) is None:
            break
        bound = claims[choice[0]]
        claims[:] = [within(each, bound, choice[1]) for each in claims]
        used.append(choice[0])
    return used

"""Drop each condition that the others can be proved to imply."""

from collections.abc import Mapping, Sequence

from symplast.algebra.conditions.claims import Claim, claim_of, dimensionless, within
from symplast.algebra.conditions.intervals import narrowed
from symplast.algebra.conditions.prover import Prover, linear_variables
from symplast.algebra.conditions.witnesses import covering, refuted, where_true
from symplast.algebra.field import Field
from symplast.algebra.ring import Factor, Generator, Terms

# Counted in coefficients and not in seconds, so that the result is the same on every machine.
EFFORT = 3_000_000


def select(
    field: Field, required: Mapping[Factor, bool], wanted: Sequence[Factor]
) -> tuple[dict[Factor, bool], set[Factor]]:
    """The conditions that imply all that are `required`, and those of `wanted` that they imply."""
    variables = _variables(field, [*required, *wanted])
    claims = {f: claim_of(f.terms, variables, strict) for f, strict in required.items()}
    needed = narrowed(
        field, {f: required[f] for f in claims if not claims[f].is_evident}, variables
    )
    # Plain bounds such as a < l stay to the end even if others are tighter, since they help proofs.
    needed |= {
        f: True for f in claims if required[f] and len(f.terms) == 2 and not claims[f].is_evident
    }
    optional = [f for f in wanted if f not in required]
    factors = sorted({*needed, *optional}, key=lambda f: (len(f.terms), str(f.polynomial)))
    facts = _facts(field, variables)
    every = dimensionless(
        [claim_of(f.terms, variables, needed.get(f, False)) for f in factors] + facts
    )
    linear = linear_variables(every)
    usable = [i for i in range(len(every)) if i >= len(factors) or factors[i] in needed]
    bounds = [i for i in _absorb_bounds(every, usable, linear) if i < len(factors)]
    given = [fact for fact in every[len(factors) :] if not fact.is_evident]
    pending = [i for i, f in enumerate(factors) if f in needed and not every[i].is_evident]
    prover = Prover(linear, EFFORT)
    true = where_true(field, factors)

    def follows(i: int, others: Sequence[int]) -> bool:
        if every[i].is_evident:
            return True
        if refuted(true, i, [*bounds, *others]):
            return False
        return prover.implied(every[i], [*given, *(every[j] for j in sorted(others))])

    kept: list[int] = []
    if pending:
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


def not_implied(
    field: Field, targets: Mapping[Factor, bool], given: Mapping[Factor, bool]
) -> list[Factor]:
    """Those of the targets that do not follow from what is given and from each other."""
    if not targets:
        return []
    premises = {**given, **targets}
    factors = [f for f in premises if all(g.known for g in f.generators)]
    variables = _variables(field, factors)
    every = dimensionless([claim_of(f.terms, variables, premises[f]) for f in factors])
    linear = linear_variables(every)
    _absorb_bounds(every, [i for i, f in enumerate(factors) if f not in targets], linear)
    prover, true = Prover(linear, EFFORT // 20), where_true(field, factors)
    kept = list(range(len(factors)))
    for i in sorted(kept, key=lambda i: -len(factors[i].terms)):
        others = [j for j in kept if j != i]
        if factors[i] in targets and (every[i].is_evident or not refuted(true, i, others)):
            useful = [every[j] for j in others if not every[j].is_evident]
            kept = others if prover.implied(every[i], useful) else kept
    return [f for f in targets if f not in factors or factors.index(f) in kept]


def _variables(field: Field, factors: Sequence[Factor]) -> list[Generator]:
    """The generators that occur, and those under their roots."""
    used = {generator for factor in factors for generator in factor.generators}
    for generator in reversed(field.generators):
        if generator in used and generator.square is not None:
            used.update(field.generators_in(generator.square))
    return [
        generator for generator in field.generators if generator in used and not generator.is_number
    ]


def _facts(field: Field, variables: Sequence[Generator]) -> list[Claim]:
    """What holds without saying: each root squares to its radicand, and no cosine exceeds one."""
    facts: list[tuple[Terms, bool]] = []
    for generator in variables:
        if generator.square is not None:
            relation = field.variable(generator) ** 2 - field.current(generator.square)
            facts += [(field.terms(relation), False), (field.terms(-relation), False)]
        if generator.is_below_one:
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
            if claims[i].strict
            and len(claims[i].terms) == 2
            and not claims[i].is_evident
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

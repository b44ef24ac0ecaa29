"""Choose the multiples of claims among which a certificate is sought, within a budget."""

from collections.abc import Iterator, Sequence
from itertools import product
from math import prod
from operator import add

from symplast.algebra.conditions.certificates import Certificate, Column
from symplast.algebra.conditions.claims import Claim, claim

MOST_ROWS = 700
MOST_COLUMNS = 2500


def linear_variables(claims: Sequence[Claim]) -> list[int]:
    """A set of variables in which all claims are jointly linear, as strengths and loads are."""
    monomials = {exponents for each in claims for exponents in each.terms}
    chosen: list[int] = []
    for i in range(len(min(monomials, default=()))):
        if all(e[i] + sum(e[j] for j in chosen) <= 1 for e in monomials):
            chosen.append(i)
    return chosen


class Prover:
    """Gives up once the costs of its searches add up to `effort`."""

    def __init__(self, linear: Sequence[int], effort: int) -> None:
        self._linear = linear
        self._effort = effort

    def implied(self, target: Claim, premises: Sequence[Claim]) -> bool:
        if target.is_evident:
            return True
        for left, right in self._attempts(target, premises) if self._effort > 0 else ():
            certificate = Certificate(left, right, strict=target.strict)
            self._effort -= certificate.cost
            if certificate.is_confirmed():
                return True
        return False

    def _attempts(
        self, target: Claim, premises: Sequence[Claim]
    ) -> Iterator[tuple[list[Column], list[Column]]]:
        """Multiples of the target and of the premises that fit in ever larger boxes of degrees."""
        own = target.degrees
        near = [p for p in premises if all(a or not b for a, b in zip(own, p.degrees, strict=True))]
        for chosen, spare, products in (
            (near, 0, False),
            (premises, 1, False),
            (premises, 2, True),
        ):
            if not chosen:
                continue
            highest = [max(column) for column in zip(*(p.degrees for p in chosen), strict=True)]
            box = [
                max(a, b) + spare * min(b, 1 + a // 2) for a, b in zip(own, highest, strict=True)
            ]
            rows = prod(n + 1 for i, n in enumerate(box) if i not in self._linear)
            rows *= 1 + sum(box[i] > 0 for i in self._linear)
            if rows > MOST_ROWS:
                continue
            targets = [target]
            if products:
                plain = [p for p in chosen if not any(p.degrees[i] for i in self._linear)][:6]
                targets += [_times(target, p) for p in plain if p.strict]
                chosen = [*chosen, *(_times(p, q) for p in plain for q in chosen)]
            left, right = self._multiples(targets, box), self._multiples(chosen, box)
            if left and right:
                yield left, right[:MOST_COLUMNS]

    def _multiples(self, claims: Sequence[Claim], box: Sequence[int]) -> list[Column]:
        columns = []
        for each in claims:
            degrees = each.degrees
            room = [range(n - d + 1) for n, d in zip(box, degrees, strict=True)]
            free = [] if any(degrees[i] for i in self._linear) else self._linear
            for raised in (None, *(i for i in free if box[i])):
                shifts = [
                    [int(i == raised)] if i in self._linear else r for i, r in enumerate(room)
                ]
                columns += [(each, shift) for shift in product(*shifts)]
        return columns


def _times(a: Claim, b: Claim) -> Claim:
    terms = ((tuple(map(add, e, f)), c * d) for e, c in a.terms.items() for f, d in b.terms.items())
    return claim(terms, a.strict and b.strict)

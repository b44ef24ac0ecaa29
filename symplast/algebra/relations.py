"""Put the relations between generators to use: the simplest factored form of a quantity."""

from collections import Counter
from dataclasses import dataclass

from flint import fmpz_mpoly

from symplast.algebra.exact import Exact, quotient
from symplast.algebra.ring import Factor, Generator, Ring

# Clearing n surds from a denominator can multiply the number of terms by 2**n.
MOST_SURDS = 3
# Past this many terms no rewriting makes a formula readable, so none is tried.
MOST_TERMS = 400


@dataclass(frozen=True)
class Factored:
    """`number` times the product of the `powers`. Only the number can be negative."""

    number: Exact
    powers: dict[Factor, int]

    @property
    def size(self) -> int:
        return self.number.size + sum(len(factor.terms) for factor in self.powers)

    def product(self) -> Exact:
        total = self.number
        for factor, exponent in self.powers.items():
            total *= total.ring.whole(factor.polynomial, factor.value) ** exponent
        return total


def factored(quantity: Exact) -> Factored:
    """Factor a quantity, in whichever of its equal forms is shortest."""
    ring = quantity.ring
    if not quantity:
        return Factored(quantity, {})
    above, below = quantity.numerator, quantity.denominator
    present = {*ring.generators_in(above, below)}
    roots = [
        root
        for root in ring.generators
        if root.square is not None and not root.is_surd
        if root in present or present.issuperset(ring.generators_in(root.square))
    ]
    forms = [_split(ring, above, below)]
    if not roots or quantity.size > MOST_TERMS:
        return forms[0]
    reduced = quantity
    if not present.isdisjoint(roots):
        reduced = quotient(ring, lowered(ring, above), lowered(ring, below), quantity.value)
        if reduced.size > 4 * quantity.size:
            return forms[0]
        forms.append(_split(ring, reduced.numerator, reduced.denominator))
        if len(roots) <= MOST_SURDS and reduced.size <= MOST_TERMS // 10:
            # A conjugate can vanish where the quantity is regular, so it must cancel again.
            cleared = _rationalised(reduced)
            form = _split(ring, cleared.numerator, cleared.denominator)
            inside = {f for root in roots if root.square for f, _ in ring.factor(root.square)[1]}
            poles = {f for f, n in form.powers.items() if n < 0}
            forms += [form] if poles <= {*forms[0].powers, *inside} else []
    pair = lower = reduced.numerator, reduced.denominator
    for root in roots:
        pair = _restored(ring, pair[0], root), _restored(ring, pair[1], root)
    forms += [_split(ring, *pair)] if pair != lower else []
    return min(forms, key=lambda form: form.size)


def simplest(quantity: Exact) -> Exact:
    return factored(quantity).product()


def lowered(ring: Ring, polynomial: fmpz_mpoly, *, surds_only: bool = False) -> fmpz_mpoly:
    """Replace the square of each root by what it stands for."""
    polynomial = ring.current(polynomial)
    degrees = polynomial.degrees()
    for root in reversed(ring.generators):
        if (
            root.square is not None
            and degrees[ring.slot(root)] > 1
            and (root.is_surd or not surds_only)
        ):
            polynomial %= ring.variable(root) ** 2 - ring.current(root.square)
            degrees = polynomial.degrees()
    return polynomial


def _restored(ring: Ring, polynomial: fmpz_mpoly, root: Generator) -> fmpz_mpoly:
    """Write `root**2` where its radicand is a factor of a term, as `sin**2` for `1 - cos**2`."""
    assert root.square is not None
    if len(root.square) == 1:
        return polynomial
    square, total = ring.current(root.square), ring.constant(0)
    for power, coefficient in enumerate(ring.coefficients(polynomial, root)):
        while not coefficient.is_zero() and (coefficient % square).is_zero():
            coefficient, power = coefficient / square, power + 2
        total += coefficient * ring.variable(root) ** power
    return total


def _rationalised(quantity: Exact) -> Exact:
    """Multiply above and below by conjugates, until no root is left below."""
    ring, above, below = quantity.ring, quantity.numerator, quantity.denominator
    above, below = lowered(ring, above), lowered(ring, below)
    while roots := [g for g in ring.generators_in(below) if g.square is not None]:
        even, odd = ring.coefficients(below, roots[0])
        conjugate = even - odd * ring.variable(roots[0])
        if ring.evaluate(conjugate).contains(0):
            return quantity
        above, below = lowered(ring, above * conjugate), lowered(ring, below * conjugate)
    return quotient(ring, above, below, quantity.value)


def _split(ring: Ring, above: fmpz_mpoly, below: fmpz_mpoly) -> Factored:
    """Factor first and lower the surds after, since lowering hides factors."""
    number, powers = ring.one, Counter[Factor]()
    for polynomial, side in ((above, 1), (below, -1)):
        content, factors = ring.factor(polynomial)
        number *= ring.integer(content) ** side
        for factor, multiplicity in factors:
            factor.lowered = factor.lowered or _without_surd_content(ring, factor)
            scale, parts = factor.lowered
            if scale is not ring.one:
                number *= scale ** (side * multiplicity)
            for part, times in parts:
                powers[part] += side * multiplicity * times
    return Factored(_plainest(number), {f: n for f, n in powers.items() if n})


def _plainest(number: Exact) -> Exact:
    ring = number.ring
    surds = ring.generators_in(number.numerator, number.denominator)
    if not surds:
        return number
    number = quotient(ring, lowered(ring, number.numerator), lowered(ring, number.denominator))
    if len(surds) > MOST_SURDS:
        return number
    cleared = _rationalised(number)
    return cleared if len(repr(cleared)) <= 2 * len(repr(number)) else number


def _without_surd_content(ring: Ring, factor: Factor) -> tuple[Exact, list[tuple[Factor, int]]]:
    """A number and the factors that remain, in a form that all multiples of them share."""
    if not any(generator.is_surd for generator in factor.generators):
        return ring.one, [(factor, 1)]
    content, parts = ring.factor(lowered(ring, factor.polynomial, surds_only=True))
    number, remaining = ring.integer(content), []
    for part, multiplicity in parts:
        whole = ring.whole(part.polynomial, part.value)
        if all(generator.is_surd for generator in part.generators):
            number *= whole**multiplicity
            continue
        scale, normal = _normalised(whole, part)
        content, pieces = ring.factor(normal)
        number *= (scale * content) ** multiplicity
        for piece, times in pieces:
            if all(generator.is_surd for generator in piece.generators):
                number *= ring.whole(piece.polynomial, piece.value) ** (times * multiplicity)
            else:
                remaining.append((piece, times * multiplicity))
    return number, remaining


def _normalised(whole: Exact, factor: Factor) -> tuple[Exact, fmpz_mpoly]:
    """Divide by the one of its first coefficients that leaves the shortest polynomial."""
    ring = whole.ring
    surds = sum(generator.is_surd for generator in factor.generators)
    if not 0 < surds <= MOST_SURDS or len(factor.terms) << surds > MOST_TERMS:
        return ring.one, whole.numerator
    coefficients: dict[tuple[tuple[int, int], ...], fmpz_mpoly] = {}
    for integer, monomial in factor.terms:
        term = ring.constant(integer)
        for generator, exponent in monomial:
            term *= ring.variable(generator) ** exponent if generator.is_surd else 1
        key = tuple((g.index, exponent) for g, exponent in monomial if not g.is_surd)
        coefficients[key] = coefficients.get(key, ring.constant(0)) + term
    forms = [(ring.one, whole.numerator)]
    for key in sorted(coefficients)[:4]:
        coefficient = ring.whole(coefficients[key])
        if coefficient:
            inverse = _rationalised(1 / coefficient).numerator
            content, multiple = lowered(
                ring, whole.numerator * inverse, surds_only=True
            ).primitive()
            forms.append((int(content) / ring.whole(inverse), multiple))
    shortest = min(forms[1:], key=lambda form: len(str(form[1]).lstrip("-")))
    old, new = (max(abs(int(c)) for c in form[1].coeffs()) for form in (forms[0], shortest))
    plain = new <= 10 * old and len(str(shortest[1])) <= 1.5 * len(str(forms[0][1]))
    return shortest if plain else forms[0]

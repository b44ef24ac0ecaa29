"""Write each quantity in the shortest form that the equations of the places allow."""

from collections.abc import Iterable, Iterator, Mapping

import sympy
from flint import fmpz_mpoly

from symplast.algebra.exact import Exact, quotient
from symplast.algebra.field import Field
from symplast.algebra.relations import factored, lowered, simplest
from symplast.algebra.ring import Generator, Monomial, Ring
from symplast.algebra.tidy import Writer
from symplast.algebra.univariate import depends, substitute

# A quantity with more terms than this is not searched for a shorter form.
MOST_REDUCED = 60
# The same for its terms times those of its places, when these are written out.
MOST_WRITTEN_OUT = 200


class Ledger(Field):
    """A field that also keeps what the programmes in it have found out.

    `relations` are polynomials that the places make zero, and `places` the generators for those
    with names. It is `narrowed` once more has been required than an admissible point needs.
    """

    relations: tuple[fmpz_mpoly, ...] = ()
    places: tuple[Generator, ...] = ()
    narrowed = False

    def relate(self, equations: list[Exact], solution: Mapping[Generator, Exact]) -> None:
        """An `Exact` that is zero forgets its terms, so the solution goes into bare polynomials."""
        used = self.generators_in(*(x.numerator for x in solution.values()))
        named = (g for g in used if g.square is None and g.expression in self.definitions)
        self.places = tuple(dict.fromkeys([*self.places, *named]))
        for equation in equations:
            polynomial = equation.numerator
            for unknown, x in solution.items():
                parts = self.coefficients(polynomial, unknown)
                terms = (
                    part * x.numerator**n * x.denominator ** (len(parts) - 1 - n)
                    for n, part in enumerate(parts)
                )
                polynomial = sum(terms, self.constant(0))
            if not (polynomial := lowered(self, polynomial)).is_zero():
                self.relations += (polynomial,)


class Shortener(Writer):
    """Gives equal quantities one formula. Conditions and definitions are for the `plain` writer."""

    def __init__(self, field: Ledger) -> None:
        super().__init__(field)
        self.ledger, self.plain = field, Writer(field)
        self._offered: dict[float, list[Exact]] = {}
        self._chosen: dict[float, list[Exact]] = {}

    def offer(self, quantities: Iterable[Exact]) -> None:
        """Make known the forms that these have, before the first of them is written."""
        for size in (x * x.sign for x in quantities if self._is_ambiguous(x)):
            self._offered.setdefault(float(size.value), []).append(size)

    def __call__(self, quantity: Exact) -> sympy.Expr:
        if not self._is_ambiguous(quantity):
            return self.plain(quantity)
        size = quantity * quantity.sign
        if not (chosen := _equal(size, self._chosen)):
            forms = {repr(x): x for x in (size, *_equal(size, self._offered))}.values()
            chosen = [min(map(self._shortest, forms), key=self._cost)]
            self._chosen.setdefault(float(size.value), []).extend(chosen)
        return self.plain(chosen[0] * quantity.sign)

    def _is_ambiguous(self, quantity: Exact) -> bool:
        used = self.field.generators_in(quantity.numerator, quantity.denominator)
        related = any(g.is_radical or g in self.ledger.places for g in used)
        return related and not any(g.running for g in used)

    def _shortest(self, quantity: Exact) -> Exact:
        """No form is taken that divides by anything new, so none needs a condition of its own."""
        if quantity.size > MOST_REDUCED or not depends(quantity, *self.ledger.places):
            return quantity
        poles = {factor for factor, n in factored(quantity).powers.items() if n < 0}

        def is_safe(form: Exact) -> bool:
            new = (f for f, n in factored(form).powers.items() if n < 0 and f not in poles)
            return all(
                f.generators <= {*self.field.parameters.values()} and len(f.terms) == 1 for f in new
            )

        while True:
            best = min([quantity, *filter(is_safe, self._forms(quantity))], key=self._cost)
            if best is quantity:
                return quantity
            quantity = best

    def _cost(self, quantity: Exact) -> int:
        """The symbols and numbers in a formula. A place counts double, as it must be looked up."""
        form, places = factored(quantity), self.ledger.places
        terms = (term for factor in form.powers for term in factor.terms)
        return form.number.size + sum(
            len(str(abs(c))) + (abs(c) > 1) + sum(1 + (g in places) for g, _ in monomial)
            for c, monomial in terms
        )

    def _forms(self, quantity: Exact) -> Iterator[Exact]:
        """With the places written out, if no name is left, or less a multiple of one relation."""
        field, places = self.field, self.ledger.places
        meanings = {g: field.definitions[g.expression] for g in places}
        closed = {g: x for g, x in meanings.items() if isinstance(x, Exact)}
        if (
            quantity.size * sum(x.size for g, x in closed.items() if depends(quantity, g))
            <= MOST_WRITTEN_OUT
        ):
            whole = simplest(substitute(quantity, closed))
            used = field.generators_in(whole.numerator, whole.denominator)
            if not any(g.expression in field.definitions for g in used):
                yield whole
        present = by_places(field, quantity.numerator, places)
        for relation in map(field.current, self.ledger.relations):
            for monomial, lead in by_places(field, relation, places).items():
                if monomial and monomial in present and not field.evaluate(lead).contains(0):
                    above = quantity.numerator * lead - relation * present[monomial]
                    yield simplest(quotient(field, above, quantity.denominator * lead))


def _equal(quantity: Exact, known: Mapping[float, list[Exact]]) -> list[Exact]:
    near = known.get(float(quantity.value), ())
    return [x for x in near if x.value.overlaps(quantity.value) and not x - quantity]


def by_places(
    ring: Ring, polynomial: fmpz_mpoly, places: tuple[Generator, ...]
) -> dict[Monomial, fmpz_mpoly]:
    """The coefficient of each product of powers of the places."""
    parts: dict[Monomial, fmpz_mpoly] = {(): polynomial}
    for place in places:
        parts = {
            (*monomial, (place, n)) if n else monomial: part
            for monomial, whole in parts.items()
            for n, part in enumerate(ring.coefficients(whole, place))
            if not part.is_zero()
        }
    return parts

"""A profile in named proportions, with the constants that turn its integrals into a curve."""

from dataclasses import dataclass
from itertools import count

import sympy

from symplast.algebra.compact import compact, factors, size
from symplast.algebra.compiled import Numbers
from symplast.engines.regions.matching.ledger import Ledger
from symplast.engines.regions.matching.newton import sign
from symplast.engines.regions.sections.naming import named, upright
from symplast.engines.regions.sections.powers import Terms, total
from symplast.engines.regions.sections.profile import Level, Profile, profile_of
from symplast.model.sections import Section

LONG = 12


@dataclass(frozen=True)
class Shape:
    """All in the units of the `profile`, whose top is the compressed side.

    `reach` is the distance from the `centroid` to the farthest fibre. `modulus` is the section
    modulus, inertia/reach, and `written` is that with no name of its own.
    """

    ledger: Ledger
    profile: Profile
    sense: int
    area: sympy.Expr
    centroid: sympy.Expr
    reach: sympy.Expr
    modulus: sympy.Expr
    written: sympy.Expr

    def decide(self, formula: sympy.Expr, *, strict: bool = False) -> int:
        """As `Ledger.decide`, for a formula of order one, which names may hide an identity in."""
        return sign(self.ledger.number(formula)) and self.ledger.decide(formula, strict=strict)

    def level(self, y: sympy.Expr, point: Numbers | None = None) -> Level:
        """The band of a height whose place among the edges is known from earlier decisions."""
        values, edges = self.ledger.at(point or {}), self.profile.edges
        below = sum(sign(values(y - edge)) > 0 for edge in edges)
        return self.profile.top if not sign(values(y - edges[-1])) else Level(y, below - 1)

    def per_modulus(self, formula: sympy.Expr) -> sympy.Expr:
        """A constant moment in units of the yield moment."""
        number, rest = compact(formula).as_content_primitive()
        return min(compact(formula / self.written), number / self.modulus * rest, key=size)

    def named(self, terms: Terms, letter: str = "a") -> sympy.Expr:
        """The sum of the terms, with names for long coefficients."""
        short = {power: self.short(letter, value) for power, value in self.real(terms).items()}
        return upright(self.ledger, total(short))

    def real(self, terms: Terms) -> Terms:
        """The terms without those that vanish through an identity behind the names."""
        return {power: value for power, value in terms.items() if sign(self.ledger.number(value))}

    def short(self, letter: str, formula: sympy.Expr, longer_than: int = LONG) -> sympy.Expr:
        """A constant, under a numbered name if it is long."""
        formula = upright(self.ledger, compact(formula))
        if size(formula) <= longer_than:
            return formula
        names = (f"{letter}_{k}" for k in count(1))
        return named(
            self.ledger, next(n for n in names if self.ledger.symbol(n).name == n), formula
        )


def shape_of(ledger: Ledger, section: Section, sense: int) -> Shape:
    """The shape as bending in this sense sees it."""
    dummy = ledger.symbol("upsilon")
    profile = profile_of(section, ledger.name, dummy)
    area, inertia = compact(profile.whole(0)), profile.whole(2)
    centroid, reach = sympy.S.Zero, sympy.S.One
    if not profile.symmetric:
        centroid = profile.whole(1) / area
        lower = ledger.decide(1 + 2 * centroid) >= 0
        reach = named(ledger, "eta", compact(1 + centroid if lower else -centroid))
        centroid = reach - 1 if lower else -reach
        ledger.premises.add(reach)
        inertia -= area * centroid**2
    modulus = written = compact(inertia / reach)
    if size(written) > 4 and written.free_symbols:
        number = (factors(written) or (sympy.S.One,))[0]
        number *= sympy.pi if profile.round else 1
        rest = compact(written / abs(number))
        rest = named(
            ledger, "j", min(rest, sympy.expand(rest), key=size) if profile.round else rest
        )
        modulus = abs(number) * rest
        ledger.premises.add(rest)
    ledger.premises.update(1 - edge for edge in profile.edges[1:-1])
    facing = profile.facing(sense)
    return Shape(ledger, facing, sense, area, sense * centroid, reach, modulus, written)

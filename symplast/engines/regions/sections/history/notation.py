"""From the units of a curve to the user's symbols."""

import sympy

from symplast.algebra.compact import compact, size
from symplast.derivation import Abbreviation, State, Zone
from symplast.engines.regions.sections.branches import Properties
from symplast.engines.regions.sections.history.course import HEIGHT, Cell, Specimen
from symplast.engines.regions.sections.naming import named, upright
from symplast.engines.regions.sections.powers import terms_of
from symplast.model import RambergOsgood, RigidPlastic

NAMES = ("M", "kappa", "epsilon_0", "sigma_top", "sigma_bottom", "y", "sigma")
KAPPA, Y = sympy.symbols("kappa y")


class Notation:
    """Knows which names it has brought in, and writes them out where that is shorter."""

    def __init__(self, specimen: Specimen, constants: Properties) -> None:
        self.specimen, self.ledger, self.constants = specimen, specimen.ledger, constants
        self.gauges: set[str] = set()
        self.ends: set[str] = set()
        shape, material = specimen.shape, specimen.material
        self.length = shape.profile.length
        upper = self.ledger.number(specimen.top + specimen.bottom) > 0
        self.reach = constants.top if upper else constants.bottom
        self.yield_strain = constants.stress / constants.modulus
        self.yield_moment = constants.yield_moment
        self.yield_curvature = compact(self.yield_strain / self.reach)
        if constants.elastic:
            if self.yield_moment not in map(sympy.Symbol, self.ledger.entries):
                self.yield_moment = named(self.ledger, "M_y", self.yield_moment)
            self.yield_curvature = named(self.ledger, "kappa_y", self.yield_curvature)
        self.units = {str(self.yield_moment), str(self.yield_curvature)}
        self.mapped = not (shape.profile.lumped or isinstance(material, RambergOsgood))
        stresses = () if isinstance(material, RigidPlastic) else ("sigma_top", "sigma_bottom")
        self.outputs = (
            ("kappa", *stresses[:1]) if specimen.still else ("kappa", "epsilon_0", *stresses)
        )

    def enter(self, name: str, formula: sympy.Expr) -> sympy.Symbol:
        """A name that belongs to one stage."""
        self.ledger.enter(Abbreviation(symbol := self.ledger.symbol(name), formula))
        return symbol

    def shortest(self, formula: sympy.Expr, *, ends: bool = False) -> sympy.Expr:
        """With `ends`, the names for the ends of legs may be written out too."""
        choices = [self.gauges, self.gauges | self.units]
        if ends:
            choices += [self.ends, self.ends | self.gauges, self.ends | self.gauges | self.units]
        forms = dict.fromkeys([formula, *(self.ledger.unfolded(formula, c) for c in choices)])
        brief = (form for form in forms if size(form) <= 4 * size(formula) + 12)
        short = [way(form) for form in brief for way in (compact, _termwise)]
        return upright(self.ledger, min(short, key=size))

    def moment(self, moment: sympy.Expr) -> sympy.Expr:
        """The moment at the last turning point stays apart from the change since."""
        moment = moment.replace(_is_inverted, lambda power: (1 / power.base) ** -power.exp)
        terms = sympy.Add.make_args(moment)
        apart = [term for term in terms if term.has(1 / self.yield_moment)]
        rest = moment - sympy.Add(*apart)
        below = set.intersection(*(_divisors(term) for term in sympy.Add.make_args(rest)))
        if rest.is_Add and (common := sympy.Mul(*below)) != 1:
            rest = sympy.Add(*(term * common for term in rest.args)) / common
        return sympy.Add(*(self.yield_moment * term for term in apart), self.yield_moment * rest)

    def height(self, height: sympy.Expr) -> sympy.Expr:
        known = {
            self.specimen.top: self.constants.top,
            self.specimen.bottom: -self.constants.bottom,
        }
        return known[height] if height in known else self.shortest(self.length * height)

    def stress(self, stress: sympy.Expr) -> sympy.Expr:
        """A formula in the height, power by power."""
        unit, scaled = self.constants.stress, Y / self.length
        if not stress.is_polynomial(HEIGHT):
            return unit * stress.xreplace({HEIGHT: scaled})
        terms = terms_of(stress, HEIGHT).items()
        parts = ((power.xreplace({HEIGHT: scaled}), factor) for power, factor in terms)
        return sympy.Add(*(self.shortest(unit * factor * power) for power, factor in parts))

    def zones(self, cells: tuple[Cell, ...]) -> tuple[Zone, ...]:
        return tuple(
            Zone(
                "the section",
                state,
                Y,
                self.height(low),
                self.height(high),
                {"sigma": self.stress(stress)},
            )
            for low, high, stress, state, _ in (cells if self.mapped else ())
        )

    def state(
        self,
        curvature: sympy.Expr,
        moment: sympy.Expr,
        strain: sympy.Expr,
        cells: tuple[Cell, ...],
        *,
        ends: bool = False,
    ) -> State:
        """The curvature and the moment are in the user's symbols already."""
        specimen, unit = self.specimen, self.constants.stress
        others = {
            "epsilon_0": self.yield_strain * strain,
            "sigma_top": unit * cells[-1].at(specimen.top),
            "sigma_bottom": unit * cells[0].at(specimen.bottom),
        }
        found = {name: self.shortest(others[name], ends=ends) for name in self.outputs[1:]}
        return State({"M": moment, "kappa": curvature, **found})

    def distribution(self, state: State, cells: tuple[Cell, ...]) -> State:
        """The state with the height of each border between zones, and the stress there."""
        forces, positions = {}, {}
        for number, cell in enumerate(cells[1:] if self.mapped else (), 1):
            stress = self.constants.stress * min(
                cell.at(cell.low), cells[number - 1].at(cell.low), key=size
            )
            forces[f"sigma(border_{number})"] = self.shortest(stress, ends=True)
            positions[f"y(border_{number})"] = self.height(cell.low)
        return State(state.quantities, forces, positions=positions)


def _is_inverted(part: sympy.Expr) -> bool:
    """Such as (kappa_y/kappa)**(-1/n), which reads better the other way up."""
    return bool(part.is_Pow and part.base.is_Mul and part.exp.could_extract_minus_sign())


def _divisors(term: sympy.Expr) -> set[sympy.Expr]:
    factors = (factor.as_base_exp() for factor in sympy.Mul.make_args(term))
    return {base for base, power in factors if power == -1}


def _termwise(formula: sympy.Expr) -> sympy.Expr:
    """As a sum of short terms, where factoring would put all over one denominator."""
    terms = sympy.Add.make_args(sympy.expand_mul(formula, deep=False))
    return sympy.Add(*map(compact, terms))

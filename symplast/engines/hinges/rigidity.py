"""Rigid-plastic bars, as the limit of a vanishing compliance.

Rigidity leaves open the forces in redundant bars, and the load at which a driven output stands
still. So the rates of each stage are found for a compliance that is a symbol, and tiny at the
sample, and the limit is taken at once. The states never hold that symbol.
"""

from dataclasses import dataclass

from symplast.algebra.balls import power_of_two
from symplast.algebra.exact import Exact
from symplast.algebra.field import generic
from symplast.algebra.ring import Generator
from symplast.algebra.univariate import coefficients, depends
from symplast.engines.hinges.elastic import Elastic
from symplast.engines.hinges.superposition import Action, Effect, Form, Snapshot
from symplast.model import Bar

# Far below the step beside the sample, and far above the hardening of the rate problem.
COMPLIANCE = power_of_two(-500)


@dataclass(frozen=True)
class Rigidity:
    """The `equations` fix the `unknowns`: the bars' elastic strains, and the redundant forces."""

    unknowns: tuple[Action, ...] = ()
    equations: tuple[Form, ...] = ()
    compliance: Generator | None = None

    def leading(self, quantity: Exact) -> Exact:
        """The coefficient of the lowest power of the compliance, which gives the sign."""
        return self._lowest(quantity)[1]

    def limit(self, rate: Snapshot) -> tuple[Snapshot, bool]:
        """The limit of a rate, and whether it is finite. If not, its direction alone is given."""
        terms = {action: self._lowest(amount) for action, amount in rate.amplitudes.items()}
        order = min(power for power, _ in terms.values())
        return rate.like({a: x for a, (power, x) in terms.items() if power == order}), order == 0

    def _lowest(self, quantity: Exact) -> tuple[int, Exact]:
        if self.compliance is None or not quantity or not depends(quantity, self.compliance):
            return 0, quantity
        (m, above), (n, below) = (
            next((k, x) for k, x in enumerate(coefficients(quantity.ring, p, self.compliance)) if x)
            for p in (quantity.numerator, quantity.denominator)
        )
        return m - n, above / below


def rigidity_of(elastic: Elastic, *, driven: bool) -> Rigidity:
    """Under given loads, bars that are not redundant need nothing."""
    if not elastic.redundant and not (driven and elastic.cut):
        return Rigidity()
    field = elastic.field
    compliance = field.running(field.fresh("compliance"), COMPLIANCE * generic("compliance"))
    equations: list[Form] = [{Effect("gap", name): field.one} for name in elastic.redundant]
    for name in elastic.cut:
        bar = elastic.model.members[name]
        assert isinstance(bar, Bar)
        stress = elastic.axes[name].length / field.read(bar.area)
        equations.append(
            {
                Action("strain", name): -field.one,
                Effect("N", name): field.element(compliance) * stress,
            }
        )
    unknowns = [Action("strain", name) for name in elastic.cut]
    unknowns += [Action("redundant", name) for name in elastic.redundant]
    return Rigidity(tuple(unknowns), tuple(equations), compliance)

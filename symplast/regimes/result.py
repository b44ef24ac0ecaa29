"""The regimes of a model over ranges of its parameters."""

import os
from typing import TYPE_CHECKING, Any

import sympy

from symplast.derivation import State
from symplast.errors import OutOfReach
from symplast.model.messages import require_known
from symplast.regimes.likeness import states_of
from symplast.regimes.output import chooser, document, maps, report, text, writing
from symplast.regimes.output.wording import has_demands
from symplast.regimes.parts import Atlas
from symplast.regimes.search.solving import in_parameters
from symplast.regimes.search.survey import precedence
from symplast.verification import Verification

if TYPE_CHECKING:
    from matplotlib.figure import Figure

LONGEST = 20_000


class Regimes(Atlas):
    """Derivations whose conditions together cover `ranges`, with the rest at `sample`.

    Each of `regimes` has a `number`, a `description` and the indices of its `derivations`. If one
    parameter varies, `borders` lists where they meet: each has a `value`, and a `formula` or else
    an `equation`. `gaps` are the parts without formulas, each with its `cause`. `proved` says that
    there is certainly none, and `coverage` says in words how far that is known.
    """

    def __repr__(self) -> str:
        return self.to_text()

    def _repr_markdown_(self) -> str:
        return report.cell(self)

    def piecewise(self, result: str, name: str | sympy.Symbol) -> sympy.Piecewise:
        """One formula for a quantity of a result, such as `piecewise("collapse", W)`.

        Each piece has all the conditions of its derivations, so that it is right for any values of
        the parameters that have the signs of `sample`. It is NaN where none holds.
        """
        require_known(result, self.pieces, "result")
        require_known(str(name), self.pieces[result], "quantity")
        pieces = []
        for k in precedence(self.derivations):
            derivation, number = self.derivations[k], self.number_of(k)
            formula = states_of(derivation).get(result, State({})).get(str(name), sympy.nan)
            signs = [
                sympy.Rel(p, 0, ("==", ">", "<")[sympy.sign(derivation.sample[p])])
                for p in self.ranges
            ]
            parts = [
                in_parameters(x, derivation, LONGEST) for x in (formula, *derivation.conditions)
            ]
            if has_demands(derivation) or None in parts:
                raise OutOfReach(
                    f"regime {number} needs roots, long abbreviations or demands throughout a "
                    "stage, which a SymPy formula cannot hold: use to_python()"
                )
            pieces.append((parts[0], sympy.And(*signs, *parts[1:])))
        return sympy.Piecewise(*pieces)

    def to_text(self) -> str:
        """The regimes, their borders, and each result in pieces."""
        return text.to_text(self)

    def to_json(self) -> dict[str, Any]:
        """Plain data, with the usual document of each derivation under "regimes"."""
        return document.to_json(self)

    def to_latex(self) -> str:
        """The borders and each result in `cases`, to `\\input`."""
        return report.equations(self)

    def to_python(self) -> str:
        """The source of a NumPy module whose functions choose the regime for each element."""
        return chooser.to_python(self)

    def to_figure(self) -> "Figure":
        """The results against one parameter, or the areas of the regimes in the plane of two."""
        return maps.to_figure(self)

    def write(self, folder: str | os.PathLike[str]) -> tuple[Verification, ...]:
        """Write a report, the map and the code, and a folder for each derivation as `write` does.

        Returns the verification of each derivation.
        """
        return writing.write(self, folder)

"""Names that a derivation does not use yet."""

from itertools import count

import sympy

from symplast.derivation import Derivation
from symplast.derivation.dependence import names_in
from symplast.export.ownership import sides_of
from symplast.forms.traversal import running_variables, states_of


class Names:
    """Hands out each name once. Those in the steps are taken, since a reader meets them there."""

    def __init__(self, derivation: Derivation) -> None:
        symbols = (*derivation.sample, *running_variables(derivation))
        self.taken = {symbol.name for symbol in symbols}
        self.taken |= {entry.symbol.name for entry in derivation.where}
        self.taken |= {*derivation.load_variables, *derivation.outputs}
        self.taken |= {name for state in states_of(derivation) for name in state}
        self.taken |= names_in(*sides_of(derivation.steps))

    def fresh(self, stem: str, suffix: str = "") -> sympy.Symbol:
        """The stem and the suffix, with a number between them if that is taken."""
        numbered = (f"{stem}_{k}{suffix}" for k in count(2))
        name = stem + suffix
        while name in self.taken:
            name = next(numbered)
        self.taken.add(name)
        return sympy.Symbol(name)

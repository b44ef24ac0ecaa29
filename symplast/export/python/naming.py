"""Python identifiers for the user's names."""

import keyword
import re
import unicodedata
from collections.abc import Callable

from symplast.derivation import Derivation
from symplast.export.legs import legs_of

# The module's own names, as far as they are used where the user's names are in scope.
RESERVED = re.compile(
    r"np|__debug__|_(Leg|Solution|Stage|all|at_most|coupled|equal|floats|follow|history)"
    r"|_(integral|inverse|margin|real|root|throughout)"
    r"|_(c|equation|found|inside|margin|sections|stage|state|zone)_\d+"
)


def identifiers(derivation: Derivation) -> dict[str, str]:
    """The identifier of each parameter, running variable and abbreviation, by its name.

    A name that Python or the module has a use for gets an underscore: `lambda_`, `np_`.
    """
    return chosen(variable_names(derivation), spelled, _is_reserved)


def variable_names(derivation: Derivation) -> list[str]:
    """The names of the parameters, the running variables and the abbreviations."""
    names = [symbol.name for symbol in derivation.sample]
    names += [leg.argument for leg in legs_of(derivation)]
    names += [stage.variable.name for stage in derivation.stages]
    names += [zone.coordinate.name for stage in derivation.stages for zone in stage.zones]
    return names + [entry.symbol.name for entry in derivation.where]


def chosen(
    names: list[str],
    spell: Callable[[str], str],
    reserved: Callable[[str], bool],
    same: Callable[[str], str] = str,
) -> dict[str, str]:
    """A different identifier for each name. Those that can stay as they are come first.

    Two identifiers collide if `same` makes them equal.
    """
    found: dict[str, str] = {}
    taken: set[str] = set()
    for renaming in (False, True):
        for name in names:
            identifier = spell(name)
            while reserved(identifier) or same(identifier) in taken:
                identifier += "_"
            if name not in found and (renaming or identifier == name):
                found[name] = identifier
                taken.add(same(identifier))
    return found


def spelled(name: str) -> str:
    """A name with the characters that Python allows."""
    # Python reads identifiers in this normal form, in which the micro sign is the letter mu.
    letters = unicodedata.normalize("NFKC", name)
    text = "".join(letter if f"_{letter}".isidentifier() else "_" for letter in letters)
    return text if text.isidentifier() else f"_{text}"


def _is_reserved(identifier: str) -> bool:
    return keyword.iskeyword(identifier) or bool(RESERVED.fullmatch(identifier))

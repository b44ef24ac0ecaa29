"""Python identifiers for the user's names."""

import keyword
import re
import unicodedata
from collections.abc import Iterable

from symplast.derivation import Derivation
from symplast.export.legs import legs_of

# The module's own names, as far as they are used where the user's names are in scope.
RESERVED = re.compile(
    r"np|__debug__|_(Leg|Solution|Stage|all|at_most|coupled|equal|floats|follow|history)"
    r"|_(integral|inverse|margin|real|root|throughout)"
    r"|_(c|equation|inside|margin|sections|stage|state|zone)_\d+"
)


def identifiers(derivation: Derivation) -> dict[str, str]:
    """The identifier of each parameter, running variable and abbreviation, by its name.

    A name that Python or the module has a use for gets an underscore: `lambda_`, `np_`.
    """
    names = [symbol.name for symbol in derivation.sample]
    names += [leg.argument for leg in legs_of(derivation)]
    names += [stage.variable.name for stage in derivation.stages]
    names += [zone.coordinate.name for stage in derivation.stages for zone in stage.zones]
    names += [entry.symbol.name for entry in derivation.where]
    chosen = {name: name for name in names if _spelled(name) == name and _free(name, ())}
    taken = set(chosen)
    for name in names:
        if name not in chosen:
            identifier = _spelled(name)
            while not _free(identifier, taken):
                identifier += "_"
            chosen[name] = identifier
            taken.add(identifier)
    return chosen


def _spelled(name: str) -> str:
    # Python reads identifiers in this normal form, in which the micro sign is the letter mu.
    letters = unicodedata.normalize("NFKC", name)
    text = "".join(letter if f"_{letter}".isidentifier() else "_" for letter in letters)
    return text if text.isidentifier() else f"_{text}"


def _free(identifier: str, taken: Iterable[str]) -> bool:
    return not (
        keyword.iskeyword(identifier) or RESERVED.fullmatch(identifier) or identifier in taken
    )

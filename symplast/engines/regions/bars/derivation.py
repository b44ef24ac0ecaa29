"""From a truss with a curved law to its derivation."""

from dataclasses import replace

from symplast.derivation import Derivation
from symplast.engines.regions.bars.phase import Bars
from symplast.engines.regions.bars.powers import tidy
from symplast.engines.regions.derivation import derive_body
from symplast.engines.regions.matching.orientation import mapped
from symplast.errors import OutOfReach
from symplast.model import Model


def derive(model: Model) -> Derivation:
    """Raises `OutOfReach`, with the stages so far, where the history cannot be followed."""
    try:
        return _tidied(derive_body(model, Bars.of))
    except OutOfReach as reason:
        raise OutOfReach(str(reason), reason.partial and _tidied(reason.partial)) from None


def _tidied(derivation: Derivation) -> Derivation:
    parts = ("where", "conditions", "stages", "results", "ends", "steps")
    return replace(derivation, **{part: mapped(getattr(derivation, part), tidy) for part in parts})

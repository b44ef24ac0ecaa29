"""Which engine derives a model."""

from collections.abc import Sequence

from symplast.derivation import Derivation
from symplast.engines import hinges
from symplast.errors import InputError, OutOfReach
from symplast.model import Bar, Leg, Model, PowerLaw, RambergOsgood, SectionBeam

__all__ = ["derive"]


def derive(model: Model, history: Sequence[Leg] | None = None) -> Derivation:
    """Derive the response of a model to its history, or to the one given here.

    Raises `InputError` for a structure that is a mechanism, or a history that it cannot follow.
    Raises `OutOfReach`, with the stages so far, where the history leaves what has a closed form.
    """
    if history is not None:
        model = model.with_history(history)
    if model.load_variables and not model.history:
        raise InputError(
            f"[[loads]]: {model.load_variables[0]} has no sample in [parameters], "
            "and there is no [[history]] to vary it"
        )
    if any(isinstance(member, SectionBeam) for member in model.members.values()):
        from symplast.engines.regions.derivation import derive_body
        from symplast.engines.regions.members.phase import Members

        return derive_body(model, Members.of)
    if model.second_order:
        raise OutOfReach(
            "second_order: the axial force acts on the deflection only in members with a section "
            "and a material, not in bars or in beams with plastic hinges"
        )
    laws = (member.material for member in model.members.values() if isinstance(member, Bar))
    if any(isinstance(law, PowerLaw | RambergOsgood) for law in laws):
        from symplast.engines.regions.bars.derivation import derive as derive_bars

        return derive_bars(model)
    return hinges.derive(model)

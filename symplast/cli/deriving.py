"""From what MODEL names to its derivation."""

from __future__ import annotations

from typing import TYPE_CHECKING

import symplast

if TYPE_CHECKING:
    from symplast.cli.arguments import Subject


def derive_whole(model: Subject) -> symplast.Derivation:
    if isinstance(model, symplast.Derivation):
        if model.unfinished:
            raise symplast.OutOfReach(model.unfinished, model)
        return model
    return model.derive() if isinstance(model, symplast.Script) else symplast.derive(model)


def derive_as_far_as_possible(model: Subject) -> tuple[symplast.Derivation, str]:
    """Return the derivation, and why it stops early if it does."""
    try:
        return derive_whole(model), ""
    except symplast.OutOfReach as error:
        if error.partial is None:
            raise
        return error.partial, str(error)

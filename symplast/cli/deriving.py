"""From a model or a script of the catalogue to its derivation."""

import symplast


def derive_whole(model: "symplast.Model | symplast.Script") -> "symplast.Derivation":
    return model.derive() if isinstance(model, symplast.Script) else symplast.derive(model)


def derive_as_far_as_possible(
    model: "symplast.Model | symplast.Script",
) -> "tuple[symplast.Derivation, str]":
    """Return the derivation, and why it stops early if it does."""
    try:
        return derive_whole(model), ""
    except symplast.OutOfReach as error:
        if error.partial is None:
            raise
        return error.partial, str(error)

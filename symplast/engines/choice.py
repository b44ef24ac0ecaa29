"""Which engines derive a model."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from importlib import import_module

from symplast.derivation import Derivation
from symplast.engines import hinges
from symplast.engines.combination import combined
from symplast.errors import InputError, OutOfReach
from symplast.model import Analysis, Bar, Design, Leg, Model, PowerLaw, RambergOsgood, SectionBeam

__all__ = ["derive"]


def derive(
    model: Model,
    history: Sequence[Leg] | None = None,
    *,
    analyses: Sequence[Analysis] | None = None,
) -> Derivation:
    """Derive a model's history and its analyses, or those given here in their place.

    Raises `InputError` for a structure that is a mechanism, or a history that it cannot follow.
    Raises `OutOfReach`, with all that could be derived, where something has no closed form.
    """
    if history is not None and analyses is not None:
        # Both at once, since either may be what varies a load variable.
        published = () if model.history or model.analyses else model.published
        model = replace(model, history=history, analyses=analyses, published=published)
    elif history is not None:
        model = model.with_history(history)
    elif analyses is not None:
        model = model.with_analyses(analyses)
    if model.analyses:
        return _derive_all(_ready_for_design(model) if model.unknowns else model)
    if model.load_variables and not model.history:
        raise InputError(
            f"[[loads]]: {model.load_variables[0]} has no sample in [parameters], "
            "and there is no [[history]] or analysis to vary it"
        )
    return _derive_history(model)


def _ready_for_design(model: Model) -> Model:
    """The model without a sample of any unknown, since the result does not depend on it."""
    others = [f"[{each.key}]" for each in model.analyses if not isinstance(each, Design)]
    if others := ["[[history]]"] * bool(model.history) + others:
        raise InputError(
            f"[design]: cannot be derived together with {others[0]}, which needs the sizes that "
            "the design is to find; derive the design first, then give its result to the members"
        )
    sample = {symbol: x for symbol, x in model.sample.items() if symbol not in model.unknowns}
    return model if sample == model.sample else replace(model, sample=sample)


def _derive_all(model: Model) -> Derivation:
    """Each part by its own engine. One that is out of reach does not cost the others."""
    tasks = {"[[history]]": partial(_derive_history, model)} if model.history else {}
    tasks |= {f"[{each.key}]": partial(_derive_analysis, model, each) for each in model.analyses}
    parts, obstacles, notes = [], [], []
    for table, task in tasks.items():
        try:
            parts.append(task())
        except OutOfReach as error:
            reason = str(error).removeprefix(f"{table}: ")
            obstacles.append(reason if reason.startswith(table) else f"{table}: {reason}")
            if error.partial is None:
                notes.append(f"{table} was not derived: {reason.rstrip('.')}.")
            else:
                parts.append(error.partial)
    derivation = combined(model, parts)
    if obstacles:
        derivation = replace(derivation, notes=(*notes, *derivation.notes))
        raise OutOfReach("; ".join(obstacles), derivation if parts else None)
    return derivation


def _derive_analysis(model: Model, analysis: Analysis) -> Derivation:
    if model.second_order:
        raise OutOfReach(
            "it takes equilibrium on the undeformed shape, but the model has second_order"
        )
    engine = import_module(f"symplast.engines.direct.{analysis.key}")
    derivation: Derivation = engine.derive(model, analysis)
    return derivation


def _derive_history(model: Model) -> Derivation:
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

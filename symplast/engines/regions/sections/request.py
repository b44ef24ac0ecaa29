"""What the public functions for a section share: checks before the work, names after it."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import fields, is_dataclass, replace
from typing import Any

import sympy

from symplast.derivation import Derivation
from symplast.engines.regions.matching.ledger import Ledger
from symplast.engines.regions.matching.system import Formulas
from symplast.engines.regions.sections.conditions import short_conditions
from symplast.errors import InputError
from symplast.model import ElasticPlastic, Leg
from symplast.model.materials import Material
from symplast.model.messages import located, require_known
from symplast.model.quantities import Quantity, exact
from symplast.model.sample import Sample
from symplast.model.sections import Section
from symplast.model.validation.materials import check_material
from symplast.model.validation.sections import check_section


def checked_sample(
    section: Section,
    material: Material,
    sample: Mapping[sympy.Symbol, Quantity],
    reserved: Collection[str],
) -> Sample:
    """The sample in exact numbers, at which the section and the material make sense."""
    values = checked_material(material, sample, reserved)
    check_section(section, values, "section")
    return values


def checked_material(
    material: Material, sample: Mapping[sympy.Symbol, Quantity], reserved: Collection[str]
) -> Sample:
    """The sample in exact numbers, at which the material makes sense, and yields."""
    if not isinstance(sample, Mapping):
        raise InputError(f"sample: expected a mapping from symbols to numbers, not {sample!r}")
    with located("sample"):
        values = Sample({symbol: exact(number) for symbol, number in sample.items()})
    if clashes := values.names & set(reserved):
        raise InputError(f"sample: {min(clashes)} is the name of a result; rename the parameter")
    check_material(material, values, "material")
    if isinstance(material, ElasticPlastic) and material.yield_stress is None:
        raise InputError("material: give a yield stress; without one nothing yields")
    return values


def checked_history(history: Sequence[Leg], sample: Sample) -> Sequence[Leg]:
    """Legs with one target each, of which only the last may be without end."""
    if not isinstance(history, Sequence) or not history:
        raise InputError('history: expected a list of legs, such as [Leg({"kappa": kappa_1})]')
    for number, leg in enumerate(history, 1):
        with located(f"leg {number}"):
            if not isinstance(leg, Leg) or len(leg.targets) != 1 or leg.by not in (None, "M"):
                raise InputError("expected a Leg with one target, for kappa or for M")
            ((name, target),) = leg.targets.items()
            require_known(name, ("kappa", "M"), "quantity of a section")
            if not isinstance(target, str):
                sample.value(target)
            elif number < len(history):
                raise InputError("has no end, so no leg can follow it")
    return history


def specialised(part: Any, fixed: Formulas) -> Any:
    """A description with some parameters replaced."""
    if isinstance(part, sympy.Expr):
        return part.xreplace(fixed)
    if isinstance(part, tuple):
        return tuple(specialised(entry, fixed) for entry in part)
    if isinstance(part, Mapping):
        return {key: specialised(entry, fixed) for key, entry in part.items()}
    if is_dataclass(part) and not isinstance(part, type):
        return replace(
            part, **{f.name: specialised(getattr(part, f.name), fixed) for f in fields(part)}
        )
    return part


def completed(
    ledger: Ledger, draft: Derivation, subjects: Mapping[sympy.Symbol, int] | None = None
) -> Derivation:
    """The derivation with its conditions, and with the entries that it uses."""
    conditions = short_conditions(ledger, subjects)
    parts = draft.stages, draft.results, draft.ends, draft.steps, conditions
    return replace(draft, conditions=conditions, where=ledger.where(_formulas(parts))[0])


def _formulas(part: object) -> Iterator[sympy.Basic]:
    if isinstance(part, sympy.Basic):
        yield part
    elif is_dataclass(part):
        yield from _formulas(tuple(vars(part).values()))
    elif isinstance(part, tuple | Mapping):
        for entry in part.values() if isinstance(part, Mapping) else part:
            yield from _formulas(entry)

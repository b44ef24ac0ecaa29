"""Checks of published values, for a model or for a derivation that has none."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

import sympy

from symplast.errors import InputError
from symplast.model.analyses import KEYS
from symplast.model.messages import located, require_identifier, require_known, suggestion
from symplast.model.notation import Basis, Notation
from symplast.model.published import STATES, Along, Published, Reading
from symplast.model.responses import Response
from symplast.model.sample import Sample


@dataclass(frozen=True)
class Subject:
    """What published values may speak of. `legs` is their number, or 0 if it is not known."""

    sample: Sample
    quantities: Collection[str]
    legs: int
    states: Collection[str] = STATES


def check_published(entries: Sequence[Published], subject: Subject) -> None:
    for entry in entries:
        place = f"[published] {entry.what}"
        for name in entry.where:
            with located(f"{place}, where, {name}"):
                require_identifier(name)
                if name in subject.sample.names or name in subject.quantities:
                    raise InputError(f"{name} is a name of the model already; choose another")
        _check_formulas(entry, subject, place)
        _check_tolerance(entry, place)
        _check_point(entry, subject, place)
        for name, number in entry.sample.items():
            with located(f"{place}, {name}"):
                require_known(name, subject.sample.names, "parameter")
                if number.free_symbols:
                    raise InputError(f"a sample is a number or a constant, not {number}")
                subject.sample.value(number)


def _check_formulas(entry: Published, subject: Subject, place: str) -> None:
    notation, used = Notation(entry.where), set[str]()
    for key in ("quantity", "printed", "corrected"):
        if (formula := getattr(entry, key)) is None:
            continue
        with located(f"{place}, {key}"):
            basis = notation.basis(formula)
            _require_names(basis, entry, subject)
            derived = basis.borders or not basis.names.isdisjoint(subject.quantities)
            derived = derived or _holds_a_field(formula, basis, entry)
            if formula.has(Response) or (key == "quantity" and not derived):
                raise InputError("must be a formula in load variables and outputs, by their names")
            if not derived and not basis.definitions:
                subject.sample.value(formula)
            used |= basis.definitions
    for name in sorted(used):
        if isinstance(reading := entry.where[name], Reading):
            _check_point(reading, subject, f"{place}, where, {name}")


def _holds_a_field(formula: sympy.Expr, basis: Basis, entry: Published) -> bool:
    meanings = (formula, *(entry.where[name] for name in basis.definitions))
    return any((m.quantity if isinstance(m, Reading) else m).has(Along) for m in meanings)


def _require_names(basis: Basis, entry: Published, subject: Subject) -> None:
    known = {*subject.sample.names, *subject.quantities}
    if unknown := basis.names - known:
        hint = suggestion(min(unknown), {*known, *entry.where})
        nor = ", and `where` does not define it" if entry.where else ""
        raise InputError(f"{min(unknown)} has no sample in [parameters]{nor}{hint}")


def _check_tolerance(entry: Published, place: str) -> None:
    with located(f"{place}, tolerance"):
        if entry.tolerance is None:
            if entry.measured:
                raise InputError("is missing, and a measured value needs it")
        elif not isinstance(entry.tolerance, sympy.Rational) or not 0 < entry.tolerance < 1:
            raise InputError("is relative, so it must be a number between 0 and 1")


def _check_point(point: Published | Reading, subject: Subject, place: str) -> None:
    if (point.state is None) == (point.leg is None):
        raise InputError(f"{place}: give either a state ({', '.join(subject.states)}) or a leg")
    if point.leg is None:
        with located(f"{place}, state"):
            key = str(point.state).partition(":")[0]
            require_known(key if key in KEYS else point.state, subject.states, "state")
        if point.at is not None:
            raise InputError(f"{place}, at: goes with a leg, not with a state")
    elif point.leg < 0 or 0 < subject.legs < point.leg:
        raise InputError(f"{place}, leg: the history has no leg {point.leg}")
    if point.at is not None:
        with located(f"{place}, at"):
            require_known(point.at[0], subject.quantities, "load variable or output")
            subject.sample.value(point.at[1])

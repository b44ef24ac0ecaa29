"""`steady_loop` and `steady_beam_loop`: from a law and an amplitude to a derivation."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import sympy

from symplast.derivation import Derivation
from symplast.engines.regions.cyclic.amplitude import Amplitude
from symplast.engines.regions.cyclic.body import Body
from symplast.engines.regions.cyclic.cantilever import Cantilever
from symplast.engines.regions.cyclic.cycle import Cycle
from symplast.engines.regions.cyclic.law import CyclicLaw, Fatigue, Skeleton
from symplast.engines.regions.cyclic.specimen import Specimen
from symplast.engines.regions.matching.attempts import attempted
from symplast.engines.regions.matching.ledger import Ledger
from symplast.engines.regions.matching.system import Formulas
from symplast.engines.regions.sections.constants import assume_positive, properties
from symplast.engines.regions.sections.request import (
    checked_material,
    checked_sample,
    completed,
    specialised,
)
from symplast.errors import InputError, OutOfReach
from symplast.model import RambergOsgood, Sandwich
from symplast.model.history import Name
from symplast.model.materials import Material
from symplast.model.messages import located, require_known
from symplast.model.quantities import Quantity, exact
from symplast.model.sample import Sample
from symplast.model.sections import Section

SPECIMEN = ("sigma", "epsilon", "epsilon_p", "w", "D")
BEAM = ("Q", "delta", "delta_p", "sigma", "epsilon", "w", "D", "x", "v")


def steady_loop(
    skeleton: Material,
    sample: Mapping[sympy.Symbol, Quantity],
    amplitude: Mapping[Name, Quantity],
    *,
    exponent: Quantity | None = None,
    life: Sequence[Quantity] | None = None,
) -> Derivation:
    """The skeleton curve of a material, its steady loop, and the energy `w` of one cycle.

    `amplitude` prescribes "sigma", "epsilon" or "epsilon_p". Along a branch of the loop, the change
    of plastic strain goes as the change of stress to the power `exponent`; for `RambergOsgood` the
    default is its own n, which is Masing's rule. `life` holds the ductility and the exponent of
    Manson and Coffin's law, and adds the damage `D` of one cycle: 1 over the cycles to a crack.
    """
    values = checked_material(skeleton, sample, SPECIMEN)
    request = _checked(skeleton, values, amplitude, SPECIMEN[:3], exponent, life)
    return _derived(request, values, SPECIMEN, lambda law, _: Specimen(law))


def steady_beam_loop(
    section: Section,
    length: Quantity,
    skeleton: Material,
    sample: Mapping[sympy.Symbol, Quantity],
    amplitude: Mapping[Name, Quantity],
    *,
    exponent: Quantity | None = None,
    life: Sequence[Quantity] | None = None,
    elastic_limit: Quantity | None = None,
    area_ratio: Quantity = 1,
) -> Derivation:
    """As `steady_loop`, for a sandwich cantilever whose end force "Q" or deflection "delta" cycles.

    Where the stress never passes `elastic_limit`, the flanges stay elastic whatever the skeleton
    says. Their area there is that of the `section` over `area_ratio`, so that one sandwich can
    stand for the elastic part of a real beam and another for the part that yields.
    """
    values = checked_sample(section, skeleton, sample, BEAM)
    request = _checked(skeleton, values, amplitude, BEAM[:2], exponent, life)
    span, ratio = _positive(values, "length", length), _positive(values, "area_ratio", area_ratio)
    limit = None if elastic_limit is None else _positive(values, "elastic_limit", elastic_limit)
    if limit is None and ratio != 1:
        raise InputError("area_ratio: give the elastic_limit too, up to which it applies")
    if not isinstance(section, Sandwich):
        raise OutOfReach(
            "a steady loop is derived only for a Sandwich; in other sections the stresses are not "
            "in proportion to the moment"
        )

    def cantilever(law: CyclicLaw, fixed: Formulas) -> Body:
        constants = properties(law.ledger, *specialised((section, skeleton), fixed))
        return Cantilever(law, constants, *specialised((span, limit, ratio), fixed))

    return _derived(request, values, BEAM, cantilever)


@dataclass(frozen=True)
class Request:
    skeleton: Skeleton
    exponent: sympy.Expr
    fatigue: Fatigue | None
    name: str
    value: sympy.Expr


def _checked(
    skeleton: Material,
    sample: Sample,
    amplitude: Mapping[Name, Quantity],
    quantities: Sequence[str],
    exponent: Quantity | None,
    life: Sequence[Quantity] | None,
) -> Request:
    if not isinstance(skeleton, Skeleton):
        raise OutOfReach("a steady loop needs a law with an elastic modulus")
    with located("amplitude"):
        if not isinstance(amplitude, Mapping) or len(amplitude) != 1:
            raise InputError(
                f'expected one entry, such as {{"{quantities[0]}": {quantities[0]}_a}}'
            )
        ((name, value),) = amplitude.items()
        require_known(str(name), quantities, "quantity")
    if exponent is None:
        if not isinstance(skeleton, RambergOsgood):
            raise InputError("exponent: is missing; only RambergOsgood has one for its loops")
        exponent = skeleton.n
    power = _positive(sample, "exponent", exponent)
    if not sample.value(power - 1).is_positive:
        raise InputError(f"exponent: must exceed 1, but {sample.describe(power)} at the sample")
    if life is not None and (not isinstance(life, tuple | list) or len(life) != 2):
        raise InputError("life: expected the ductility and the exponent, such as (0.27, 0.53)")
    fatigue = None if life is None else Fatigue(*(_positive(sample, "life", x) for x in life))
    return Request(skeleton, power, fatigue, str(name), _positive(sample, "amplitude", value))


def _positive(sample: Sample, place: str, quantity: Quantity) -> sympy.Expr:
    with located(place):
        sample.require_positive(formula := exact(quantity))
    return formula


def _derived(
    request: Request,
    sample: Sample,
    names: Sequence[str],
    body: Callable[[CyclicLaw, Formulas], Body],
) -> Derivation:
    def work(ledger: Ledger, fixed: Formulas) -> Derivation:
        asked: Request = specialised(request, fixed)
        law = CyclicLaw(ledger, asked.skeleton, asked.exponent, asked.fatigue)
        assume_positive(ledger, [asked.value])
        draft = Cycle(body(law, fixed), Amplitude(asked.name, asked.value)).derivation()
        return completed(ledger, draft, {asked.value: 100} if asked.value.is_Symbol else None)

    return attempted(sample.values, names, work)

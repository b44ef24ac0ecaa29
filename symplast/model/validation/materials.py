"""Checks of the material laws."""

from typing import get_args

import sympy

from symplast.errors import InputError, OutOfReach
from symplast.model.materials import (
    ElasticPlastic,
    Material,
    Multilinear,
    PowerLaw,
    RambergOsgood,
    RigidPlastic,
)
from symplast.model.messages import located, require_known
from symplast.model.sample import Sample

_POSITIVE = {"E": "E", "yield_stress": "yield", "r": "r"}


def check_material(material: Material, sample: Sample, place: str) -> None:
    if not isinstance(material, Material):
        kinds = ", ".join(kind.__name__ for kind in get_args(Material))
        raise InputError(f"{place}: expected a material ({kinds}), not {material!r}")
    for field, key in _POSITIVE.items():
        optional = field == "yield_stress" and isinstance(material, ElasticPlastic)
        if hasattr(material, field) and not (optional and getattr(material, field) is None):
            with located(f"{place} {key}"):
                sample.require_positive(getattr(material, field))
    match material:
        case ElasticPlastic() | RigidPlastic():
            _check_hardening(material, sample, place)
        case Multilinear():
            with located(f"{place} corners"):
                _check_corners(material, sample)
        case PowerLaw() | RambergOsgood():
            with located(f"{place} n"):
                sample.require_positive(material.n)
                if not sample.value(material.n - 1).is_positive:
                    raise InputError(
                        f"must exceed 1, but {sample.describe(material.n)} at the sample; "
                        "the strain grows as the stress to the power n"
                    )


def _check_hardening(material: ElasticPlastic | RigidPlastic, sample: Sample, place: str) -> None:
    with located(f"{place} Et"):
        _refuse_softening(material.Et, sample)
        if isinstance(material, ElasticPlastic) and sample.value(material.E - material.Et) <= 0:
            raise InputError("the slope after yield must be less than E at the sample")
    with located(f"{place} hardening"):
        require_known(material.hardening, ("kinematic", "isotropic"), "kind of hardening")


def _check_corners(material: Multilinear, sample: Sample) -> None:
    if not material.corners:
        raise InputError("give at least one, as [stress, slope after it]")
    last_stress, last_slope = sympy.S.Zero, material.E
    for number, (stress, slope) in enumerate(material.corners, 1):
        with located(f"corner {number}"):
            if not sample.value(stress - last_stress).is_positive:
                raise InputError(
                    f"the stresses must rise from 0, but {sample.shown(stress)} "
                    f"follows {sample.shown(last_stress)} at the sample"
                )
            if not sample.value(last_slope - slope).is_positive:
                raise InputError(
                    f"the slopes must fall from E, but {sample.shown(slope)} "
                    f"follows {sample.shown(last_slope)} at the sample"
                )
            _refuse_softening(slope, sample)
        last_stress, last_slope = stress, slope


def _refuse_softening(slope: sympy.Expr, sample: Sample) -> None:
    if sample.value(slope).is_negative:
        raise OutOfReach("softening, a negative slope after yield, is not supported")

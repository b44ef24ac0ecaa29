"""Closed-form elastic-plastic formulas for structures.

The names in `__all__` are the public API. They load on first use, so that the command line starts
without waiting for SymPy.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from symplast.derivation import Derivation, Stage, State, evaluate, value
    from symplast.derivation.saved import load, save
    from symplast.engines.choice import derive
    from symplast.engines.direct.shakedown import Influence, influence_matrix
    from symplast.engines.regions.cyclic import steady_beam_loop, steady_loop
    from symplast.engines.regions.problem import Phase, Region, derive_regions, previous
    from symplast.engines.regions.sections import derive_section, interaction
    from symplast.errors import InputError, OutOfReach, SymplastError
    from symplast.export import (
        to_code,
        to_equations,
        to_figure,
        to_html,
        to_json,
        to_latex,
        to_markdown,
        to_opensees,
        to_python,
        to_text,
    )
    from symplast.forms import Form, derivative_of, dimensionless, limit_of, series_of
    from symplast.incremental import Simulation, simulate
    from symplast.model import (
        Bar,
        Beam,
        Box,
        Circle,
        Design,
        ElasticPlastic,
        Fall,
        Force,
        ISection,
        Leg,
        Limit,
        M,
        Model,
        Multilinear,
        N,
        PowerLaw,
        Published,
        RambergOsgood,
        Reading,
        Rectangle,
        Rigid,
        RigidPlastic,
        Rise,
        Rx,
        Ry,
        SafeDomain,
        Sandwich,
        Script,
        SectionBeam,
        Settlement,
        Shakedown,
        Stack,
        Strain,
        TSection,
        Tube,
        Ultimate,
        UniformLoad,
        along,
        border,
        catalogue,
        continuous_beam,
        read_model,
        regular_frame,
        rz,
        ux,
        uy,
        vierendeel_girder,
    )
    from symplast.regimes import Regimes, find_regimes
    from symplast.verification import (
        Comparison,
        Verification,
        assert_agrees,
        compare,
        verify,
        write,
    )

__all__ = [
    "Bar",
    "Beam",
    "Box",
    "Circle",
    "Comparison",
    "Derivation",
    "Design",
    "ElasticPlastic",
    "Fall",
    "Force",
    "Form",
    "ISection",
    "Influence",
    "InputError",
    "Leg",
    "Limit",
    "M",
    "Model",
    "Multilinear",
    "N",
    "OutOfReach",
    "Phase",
    "PowerLaw",
    "Published",
    "RambergOsgood",
    "Reading",
    "Rectangle",
    "Regimes",
    "Region",
    "Rigid",
    "RigidPlastic",
    "Rise",
    "Rx",
    "Ry",
    "SafeDomain",
    "Sandwich",
    "Script",
    "SectionBeam",
    "Settlement",
    "Shakedown",
    "Simulation",
    "Stack",
    "Stage",
    "State",
    "Strain",
    "SymplastError",
    "TSection",
    "Tube",
    "Ultimate",
    "UniformLoad",
    "Verification",
    "along",
    "assert_agrees",
    "border",
    "catalogue",
    "compare",
    "continuous_beam",
    "derivative_of",
    "derive",
    "derive_regions",
    "derive_section",
    "dimensionless",
    "evaluate",
    "find_regimes",
    "influence_matrix",
    "interaction",
    "limit_of",
    "load",
    "previous",
    "read_model",
    "regular_frame",
    "rz",
    "save",
    "series_of",
    "simulate",
    "steady_beam_loop",
    "steady_loop",
    "to_code",
    "to_equations",
    "to_figure",
    "to_html",
    "to_json",
    "to_latex",
    "to_markdown",
    "to_opensees",
    "to_python",
    "to_text",
    "ux",
    "uy",
    "value",
    "verify",
    "vierendeel_girder",
    "write",
]

_PACKAGES = (
    "errors",
    "model",
    "derivation",
    "engines.choice",
    "derivation.saved",
    "export",
    "incremental",
    "verification",
    "engines.regions.sections",
    "engines.regions.cyclic",
    "engines.regions.problem",
    "engines.direct.shakedown",
    "forms",
    "regimes",
)


def __getattr__(name: str) -> object:
    for package in _PACKAGES if name in __all__ else ():
        module = import_module(f"symplast.{package}")
        if name in getattr(module, "__all__", vars(module)):
            globals()[name] = found = getattr(module, name)
            return found
    raise AttributeError(f"module 'symplast' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__

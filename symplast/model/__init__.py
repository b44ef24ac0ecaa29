"""Descriptions of structures, loads and histories. No mechanics lives here."""

from symplast.model.analyses import Analysis, Design, Limit, SafeDomain, Shakedown, Ultimate
from symplast.model.builders import continuous_beam, regular_frame, vierendeel_girder
from symplast.model.catalogue import catalogue
from symplast.model.file import read_model
from symplast.model.history import Fall, Leg, Rise
from symplast.model.loads import Force, Load, Settlement, Strain, UniformLoad
from symplast.model.materials import (
    ElasticPlastic,
    Material,
    Multilinear,
    PowerLaw,
    RambergOsgood,
    RigidPlastic,
)
from symplast.model.members import Bar, Beam, Member, Rigid, SectionBeam
from symplast.model.published import Published, Reading, along, border
from symplast.model.responses import M, N, Response, Rx, Ry, rz, ux, uy
from symplast.model.script import Script
from symplast.model.sections import (
    Box,
    Circle,
    ISection,
    Rectangle,
    Sandwich,
    Section,
    Stack,
    TSection,
    Tube,
)
from symplast.model.structure import Model

__all__ = [
    "Analysis",
    "Bar",
    "Beam",
    "Box",
    "Circle",
    "Design",
    "ElasticPlastic",
    "Fall",
    "Force",
    "ISection",
    "Leg",
    "Limit",
    "Load",
    "M",
    "Material",
    "Member",
    "Model",
    "Multilinear",
    "N",
    "PowerLaw",
    "Published",
    "RambergOsgood",
    "Reading",
    "Rectangle",
    "Response",
    "Rigid",
    "RigidPlastic",
    "Rise",
    "Rx",
    "Ry",
    "SafeDomain",
    "Sandwich",
    "Script",
    "Section",
    "SectionBeam",
    "Settlement",
    "Shakedown",
    "Stack",
    "Strain",
    "TSection",
    "Tube",
    "Ultimate",
    "UniformLoad",
    "along",
    "border",
    "catalogue",
    "continuous_beam",
    "read_model",
    "regular_frame",
    "rz",
    "ux",
    "uy",
    "vierendeel_girder",
]

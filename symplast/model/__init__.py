"""Descriptions of structures, loads and histories. No mechanics lives here."""

from symplast.model.catalogue import catalogue
from symplast.model.file import read_model
from symplast.model.history import Fall, Leg, Rise
from symplast.model.loads import Force, Load, Settlement, Strain, UniformLoad
from symplast.model.materials import ElasticPlastic
from symplast.model.members import Bar, Beam, Member, Rigid
from symplast.model.published import Published
from symplast.model.responses import M, N, Response, Rx, Ry, rz, ux, uy
from symplast.model.structure import Model

__all__ = [
    "Bar",
    "Beam",
    "ElasticPlastic",
    "Fall",
    "Force",
    "Leg",
    "Load",
    "M",
    "Member",
    "Model",
    "N",
    "Published",
    "Response",
    "Rigid",
    "Rise",
    "Rx",
    "Ry",
    "Settlement",
    "Strain",
    "UniformLoad",
    "catalogue",
    "read_model",
    "rz",
    "ux",
    "uy",
]

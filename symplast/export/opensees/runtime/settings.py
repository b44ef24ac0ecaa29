"""The numbers that decide how closely OpenSees follows the model."""

import itertools

import openseespy.opensees as ops  # type: ignore

__all__ = ["DEPTH", "ELEMENTS", "HARDENING", "LAYERS", "PARTS", "PENALTY", "RUNAWAY", "SPACING"]
__all__ += ["RIGID_FIBRES", "TAGS", "TYPICAL_STRAIN", "ops"]

PENALTY = 1e6  # what is rigid, over the stiffest thing that is not
RIGID_FIBRES = 1e4  # the same for rigid-plastic fibres, which do not converge at PENALTY
HARDENING = 1e-8  # the slope of a plateau, over the elastic slope
ELEMENTS = 32  # in a member that is subdivided
LAYERS = 32  # over the depth of a section
SPACING = 0.05  # of the corners of a curved law, in the logarithm of the strain
TYPICAL_STRAIN = 1e-3  # sets tolerances where a member names no yield strain
PARTS = 8  # into which a step is split if it fails
DEPTH = 6  # how often a part is split again
RUNAWAY = 1e4  # a motion of this many times that at yield is collapse
TAGS = itertools.count(1)

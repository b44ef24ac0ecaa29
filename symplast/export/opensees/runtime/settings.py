"""OpenSees itself, and the numbers that decide how closely a script follows its model."""

import itertools

import openseespy.opensees as ops  # type: ignore

__all__ = ["ELEMENTS", "HARDENING", "LAYERS", "PENALTY", "SPACING", "TAGS", "TYPICAL_STRAIN", "ops"]

PENALTY = 1e6  # what is rigid, over the stiffest thing that is not
HARDENING = 1e-8  # the slope of a plateau, over the elastic slope
ELEMENTS = 16  # in a member that is subdivided
LAYERS = 16  # over the depth of a section
SPACING = 0.1  # of the corners of a curved law, in the logarithm of the strain
TYPICAL_STRAIN = 1e-3  # sets tolerances where a member names no yield strain
TAGS = itertools.count(1)

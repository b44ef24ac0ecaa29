"""Trusses in which some bars have a curved law."""

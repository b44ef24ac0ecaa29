"""Limits and series in a parameter."""

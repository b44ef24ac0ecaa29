"""Regimes as text, JSON, a report, a map and code."""

"""Formulas in and out, exact arithmetic, signs and conditions, tidy forms."""

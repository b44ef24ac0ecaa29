"""Closed-form elastic-plastic formulas for structures."""

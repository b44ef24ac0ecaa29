"""Forms that papers use. Each takes a derivation and returns one, so that they compose."""

from symplast.forms.ratios import dimensionless

__all__ = ["dimensionless"]

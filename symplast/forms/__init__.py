"""Forms that papers use. `dimensionless` returns a derivation, and the others a `Form`."""

from symplast.forms.expansion.limits import limit_of, series_of
from symplast.forms.form import Form
from symplast.forms.rates.derivative import derivative_of
from symplast.forms.scaled.ratios import dimensionless

__all__ = ["Form", "derivative_of", "dimensionless", "limit_of", "series_of"]
